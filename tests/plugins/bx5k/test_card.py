import random
from datetime import date, datetime, time

import pytest

from signwire import InputError, RefusedError
from signwire.sdk import Period
from signwire_bx5k import files, markup
from signwire_bx5k.codec import frame, messages, special
from signwire_bx5k.codec.area import Place, RunMode, Sound, TextArea, Voice
from signwire_bx5k.codec.extras import Relay
from signwire_bx5k.codec.network import ConnectMode
from signwire_bx5k.files.config import Controller, ScanPattern
from signwire_bx5k.files.program import Playing
from signwire_onbon.envelope import crc16, wrap


def area(text=b"A", place=Place(0, 0, 128, 16), **fields):  # noqa: B008
    return TextArea(place=place, text=text, **{"id": 0} | fields)


def program(name, **playing):
    return files.Program(name=name, areas=(area(name.encode()),), playing=Playing(**playing))


@pytest.mark.parametrize(
    ("areas", "code"),
    [
        ([area(place=Place(64, 0, 128, 16))], 4),
        ([area(id=8)], 4),
        ([area(b"8" * 486)], 4),
        ([area(rb"\FE007A")], 12),
        ([area(rb"A\FE001B")], 12),
        ([area(rb"\T000star|")], 6),
    ],
)
def test_a_bad_area_is_refused_and_changes_nothing(tap, areas, code):
    tapped = tap()
    tapped.sign.show("OLD")
    with pytest.raises(RefusedError) as refused:
        tapped.native.update_areas(tuple(areas), delete_all=True)
    assert (refused.value.code, tapped.card.text()) == (code, "OLD")


@pytest.mark.parametrize(
    ("model", "call"),
    [
        ("5k1", lambda card: card.set_special_area(0, 0, 8, 8)),
        ("5k2", lambda card: card.delete_special_area()),
        ("6k3", lambda card: card.delete_special_area()),
        ("5k2", lambda card: card.read_network()),
        ("6k3", lambda card: card.speak("1")),
    ],
)
def test_a_model_knows_only_its_own_commands(tap, model, call):
    with pytest.raises(RefusedError, match="does not know the command"):
        call(tap(f"model={model}").native)


def field_frame(*places, speed="00", length=None):
    records = "".join(
        f"1c00 00 {place} 0{number} 00000000000000 020101 00 {speed} 00 01000000 41"
        for number, place in enumerate(places)
    )
    data = bytes.fromhex(f"a306 01 0000 ff 0{len(places)} {records}")
    body = bytes.fromhex("0100 0080 000000000000 fe02") + bytes([length or len(data), 0]) + data
    return wrap(body + crc16(body).to_bytes(2, "little"))


@pytest.mark.parametrize(
    ("data", "warning"),
    [
        (field_frame("0080 0000 4080 1000"), "in pixels"),
        (field_frame("0000 0000 0800 1000", "0400 0000 0400 1000"), "overlap"),
        (field_frame("0000 0000 0800 1000", speed="32"), "speed"),
        (field_frame("0000 0000 0800 1000", length=0x2D), "length"),
    ],
    ids=["pixels", "overlap", "speed", "length"],
)
def test_what_published_clients_send_is_shown_with_a_warning(tap, data, warning):
    card = tap("model=5k1").card
    assert frame.decode(card.handle(field_frame("0000 1000 0800 1000"))).flag == 0
    assert not card.warnings
    assert frame.decode(card.handle(data)).flag == 0
    assert [warning in each for each in card.warnings] == [True]
    assert card.image().getbbox()[3] <= 16


def test_a_speed_that_is_read_is_still_not_sent(tap):
    with pytest.raises(InputError, match="speed"):
        tap().native.update_areas((area(speed=50),))


def test_a_5k_does_not_take_unchecked_frames(tap):
    with pytest.raises(RefusedError, match="checksum"):
        tap("check=none&retries=0").sign.ping()


def test_pages_of_the_special_area_are_written_and_deleted(tap):
    tapped = tap()
    tapped.native.set_special_area(0, 0, 128, 16, pages=2)
    tapped.native.write_page(0, "ONE")
    tapped.native.write_page(1, "TWO")
    tapped.native.delete_page(0)
    assert (tapped.card.text(), tapped.native.read_status().special_pages) == ("TWO", 2)
    with pytest.raises(RefusedError):
        tapped.native.write_page(2, "THREE")


def test_dots_must_fill_their_area_exactly(tap):
    tapped = tap()
    tapped.native.set_special_area(0, 0, 8, 2)
    for size in (3, 5):
        with pytest.raises(RefusedError):
            tapped.native.write_dots(bytes(size))
    tapped.native.write_dots(bytes.fromhex("7fff fffe"))
    image = tapped.card.image()
    assert (image.getpixel((0, 0)), image.getpixel((7, 1))) == ((255, 0, 0), (0, 255, 0))


@pytest.mark.parametrize(("mode", "lit"), [(RunMode.STAY, True), (RunMode.ONCE, False)])
def test_the_run_mode_says_what_follows_the_last_page(tap, mode, lit):
    tapped = tap()
    tapped.native.update_areas((area(rb" \nB", run_mode=mode, stay=10),))
    tapped.card.advance(25)
    assert bool(tapped.card.image().getbbox()) is lit


def test_temperature_and_speech_in_an_area_are_acted_on(tap):
    tapped = tap("model=6k3-yy")
    text = markup.encode(markup.Say.NUMBERS_AS_DIGITS, "T ", markup.Temperature(True, tenths=True))
    tapped.native.update_areas((area(text, sound=Sound.SHOWN_TEXT, voice=Voice()),))
    assert (tapped.card.text(), list(tapped.card.settings.spoken)) == ("T 70.7", ["T "])


def test_an_uploaded_font_is_drawn_with_its_own_glyphs(tap):
    tapped, glyphs = tap(), bytes(ord("A") * 2) + b"\x80\x01" + bytes(190 * 2)
    tapped.native.write_file(files.FontFile(name="E000", width=8, height=2, glyphs=glyphs).encode())
    tapped.native.update_areas((area(rb"\C2AA"),))
    image = tapped.card.image()
    assert [image.getpixel(at) for at in ((0, 0), (7, 1), (8, 0), (15, 1))] == [(0, 255, 0)] * 4
    assert (tapped.card.text(), min(image.getcolors())[0]) == ("AA", 4)


@pytest.mark.parametrize("erase", ["format", "erase_all_files"])
def test_erasing_takes_the_fonts_too(tap, erase):
    tapped = tap()
    getattr(tapped.native, erase)()
    assert tapped.native.read_fonts() == ()
    with pytest.raises(RefusedError, match="font is not on the card"):
        tapped.sign.show("12")


def test_deleting_the_programs_keeps_the_fonts(tap):
    tapped = tap()
    tapped.native.write_file(program("P001").encode())
    tapped.native.delete_programs()
    assert (tapped.native.read_status().programs, len(tapped.native.read_fonts())) == (0, 6)


def test_a_file_is_refused_if_it_exists_or_is_damaged(tap):
    tapped, data = tap(), program("P001").encode()
    tapped.native.write_file(data)
    with pytest.raises(RefusedError, match="exists already"):
        tapped.native.write_file(data, overwrite=False)
    tapped.native.start_file("P001", len(data))
    with pytest.raises(RefusedError, match="file's checksum"):
        tapped.native.write_block("P001", 0, 0, data[:-2] + b"??", last=True)


@pytest.mark.parametrize(
    ("moment", "shown"),
    [
        (datetime(2030, 1, 7, 9), True),
        (datetime(2030, 1, 7, 19), False),
        (datetime(2030, 1, 8, 9), False),
        (datetime(2030, 2, 4, 9), False),
    ],
)
def test_a_program_plays_in_its_days_and_hours(tap, moment, shown):
    tapped = tap()
    when = {"last_day": date(2030, 1, 31), "weekdays": {1}, "hours": Period(time(8), time(18))}
    tapped.native.write_file(program("P001", **when).encode())
    tapped.sign.sync_clock(moment)
    assert bool(tapped.card.text()) is shown


def test_the_logo_shows_only_at_power_up(tap):
    tapped = tap()
    tapped.native.begin_files()
    for name in ("LOGO", "P001"):
        tapped.native.write_file(program(name).encode())
    texts = [tapped.card.text()]
    for step in (tapped.native.end_files, tapped.card.power_cycle, lambda: tapped.card.advance(4)):
        step()
        texts.append(tapped.card.text())
    assert texts == ["", "P001", "LOGO", "P001"]


def test_configuration_files_change_what_the_card_reports(tap):
    tapped = tap("address=0xFFFE")
    controller = Controller(width=64, height=16, colors="mono", address=5)
    tapped.native.write_system_file(files.Config(controller=controller).encode())
    tapped.native.write_system_file(files.Scan(pattern=ScanPattern(scan=4)).encode())
    told = tapped.native.read_parameters()
    assert (told.width, told.color, told.address, told.scan) == (64, 1, 5, 4)
    assert tapped.card.image().size == (64, 16)


def test_firmware_is_written_and_activated(tap):
    native = tap().native
    native.write_system_file(b"code" + crc16(b"code").to_bytes(2, "little"), name="F001")
    native.activate_firmware("F001")
    assert native.read_firmware().name == "F001"


def test_settings_read_back(tap):
    native = tap("model=6k3").native
    native.write_client_info("gate 3")
    native.set_mac("02-00-00-00-00-09")
    native.set_network(ConnectMode.STATIC, "127.0.0.9", "255.0.0.0", "127.0.0.1", network_id="G3")
    beat = native.read_network()
    assert (beat.ip, beat.mac, beat.network_id) == ("127.0.0.9", "02:00:00:00:00:09", "G3")
    assert (native.read_client_info(), beat.barcode) == ("gate 3", "SIGNWIRE00000001")


def test_a_relay_follows_the_power_until_it_is_given_to_commands(tap):
    tapped = tap("model=6k3")
    tapped.native.set_relays(Relay.OPEN, Relay.OPEN)
    tapped.native.set_relay_roles(0b10)
    assert (tapped.card.settings.relay(0), tapped.card.settings.relay(1)) == (True, False)


@pytest.mark.parametrize("model", ["5k1", "6k3-yy"])
def test_no_request_with_a_sound_checksum_makes_the_card_raise(tap, model):
    card, chance = tap(f"model={model}").card, random.Random(1)

    class Raw(frame.Message):
        reserved = 0

        def encode(self):
            return body

    for kind in chance.choices(list(messages.REQUESTS.values()), k=1500):
        body, Raw.code = bytearray(bytes(kind.reserved) + kind.sample(chance).encode()), kind.code
        if body and chance.random() < 0.5:
            body[chance.randrange(len(body))] = chance.randrange(256)
        assert card.handle(frame.encode(frame.Header(), Raw()))
        if kind in (special.WritePage, special.WriteDots):
            card.image()
