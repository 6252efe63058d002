"""What goes on the wire, against the manual's examples and the encoder of alphasignpy."""

from datetime import datetime

import pytest
from alphasign import protocol, text_format
from alphasign.commands.special import ReadSpecialFunction, WriteSpecialFunction
from alphasign.commands.text import WriteText
from alphasign.packet import Packet
from alphasign.protocol import Color, DayOfWeek, DisplayMode, DisplayPosition, SpecialFunction

import signwire
from signwire import Clock, DecodeError, Span, Text
from signwire_alpha import codec
from signwire_alpha.decoder import AlphaDecoder

NORMAL, RED = text_format.speed(3), Color.RED.value


def marked(*commands, address="00"):
    """Their packet, with their marks for the pauses still in it."""
    packet = Packet(address=address)
    for command in commands:
        packet.add(command)
    return packet.to_bytes()


def theirs(*commands, address="00"):
    return marked(*commands, address=address).replace(protocol.DELAY, b"")


def text_file(content, mode=DisplayMode.HOLD, label="0"):
    return WriteText(content, label, DisplayPosition.MIDDLE_LINE, mode)


def ours(action, options="confirm=off"):
    frames = []
    with signwire.open(f"alpha+emu://?{options}", trace=lambda *each: frames.append(each)) as sign:
        action(sign)
    return [frame for way, frame in frames if way == "sent"]


def shown(content, options="confirm=off"):
    return ours(lambda sign: sign.show(content), options)


@pytest.mark.parametrize(
    ("effect", "mode"),
    [
        ("static", "HOLD"),
        ("scroll-left", "ROTATE"),
        ("blink", "FLASH"),
        ("slide-up", "ROLL_UP"),
        ("slide-down", "ROLL_DOWN"),
        ("slide-left", "ROLL_LEFT"),
        ("slide-right", "ROLL_RIGHT"),
        ("wipe", "WIPE_RIGHT"),
        ("random", "AUTOMODE"),
    ],
)
def test_an_effect_is_its_mode(effect, mode):
    expected = theirs(text_file(NORMAL + RED + b"HI", DisplayMode[mode]))
    assert shown(Text("HI", effect=effect)) == [expected]


@pytest.mark.parametrize(
    ("level", "speed"), list(enumerate(["slowest", "slow", "normal", "fast", "fastest"], 1))
)
def test_the_five_speeds_are_the_signs_five(level, speed):
    expected = theirs(text_file(text_format.speed(level) + RED + b"HI"))
    assert shown(Text("HI", speed=speed)) == [expected]


def test_spans_have_their_colours():
    content = NORMAL + RED + b"A" + Color.GREEN.value + b"B" + Color.AMBER.value + b"C"
    text = Text(["A", Span("B", "green"), Span("C", "yellow")])
    assert shown(text) == [theirs(text_file(content))]


def test_accents_and_the_degree_sign_have_the_signs_codes():
    assert shown("É 21°") == [theirs(text_file(NORMAL + RED + b"\x90 21\xa9"))]


def test_the_url_chooses_the_address_and_the_file():
    expected = theirs(text_file(NORMAL + RED + b"HI", label="A"), address="1A")
    assert shown("HI", "confirm=off&address=26&file=A") == [expected]


def test_a_confirmed_write_lies_between_clearing_and_reading_the_error_register():
    commands = (
        WriteSpecialFunction.clear_error_status(),
        text_file(NORMAL + RED + b"HI"),
        ReadSpecialFunction(SpecialFunction.SERIAL_ERROR_STATUS),
    )
    [packet] = shown("HI", "confirm=on")
    assert packet == theirs(*commands)
    with_marks = bytearray(packet)
    for offset in sorted(codec.pauses(packet), reverse=True):
        with_marks[offset:offset] = protocol.DELAY
    assert with_marks == marked(*commands)


@pytest.mark.parametrize(("day", "weekday"), [(6, DayOfWeek.SATURDAY), (7, DayOfWeek.SUNDAY)])
def test_the_clock_is_set_with_time_date_and_weekday(day, weekday):
    expected = theirs(
        WriteSpecialFunction.set_time(9, 5),
        WriteSpecialFunction.set_date(3, day, 27),
        WriteSpecialFunction.set_day_of_week(weekday),
    )
    assert ours(lambda sign: sign.sync_clock(datetime(2027, 3, day, 9, 5))) == [expected]


def test_a_clock_asks_for_24_hours_and_calls_the_time():
    assert shown(Clock("%H:%M"))[:-1] == [  # The last packet sets the time.
        theirs(WriteSpecialFunction.set_time_format(protocol.TimeFormat.MILITARY)),
        theirs(text_file(NORMAL + RED + b"\x13")),
    ]


@pytest.mark.parametrize("gap", "/-. ")
@pytest.mark.parametrize("order", ["mdy", "dmy"])
def test_a_date_is_called_in_its_format(gap, order):
    call = text_format.date_code(gap.join(letter * 2 for letter in order))
    clock = Clock(gap.join(f"%{letter}" for letter in order))
    assert shown(clock)[:-1] == [theirs(text_file(NORMAL + RED + call))]


def test_clear_is_the_bare_write_that_ends_a_priority_message():
    assert ours(lambda sign: sign.clear()) == [b"\0\0\0\0\0\x01Z00\x02A0\x030076\x04"]


def test_the_checksum_is_that_of_the_manuals_example():
    packet = codec.encode(0, codec.WriteText(label="A", content=b"HELLO"))
    assert packet == b"\0\0\0\0\0\x01Z00\x02AAHELLO\x0301FB\x04"


def test_the_manuals_reply_is_decoded():
    found = AlphaDecoder().describe(bytes(20) + b"\x01000\x02E&6\x0300A6\x04")
    assert (found.direction, found.command) == ("reply", "WriteSpecial")
    assert found.fields == {"commands": [{"function": "weekday", "data": b"6".hex()}]}


def test_the_decoder_hands_on_what_it_does_not_know():
    found = AlphaDecoder().describe(b"\x01Z00\x02G1DATA\x04")
    assert (found.command, found.rest) == ("unknown", b"G1DATA")


@pytest.mark.parametrize(
    "frame", [b"\x01Z00\x02AAHELLO\x0301FC\x04", b"\x01Z0\x02AA\x04", b"\x01Z00\x02A\x04"]
)
def test_a_damaged_packet_is_refused(frame):
    with pytest.raises(DecodeError):
        codec.decode(frame)
