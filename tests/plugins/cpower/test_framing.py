import random

import pytest

from signwire import DecodeError
from signwire.drivers.decoding import decode
from signwire_cpower.codec import envelope, frame, messages, probe
from signwire_cpower.driver import DRIVER

SERIAL = bytes.fromhex("a56832017601011301ae")
ESCAPED_SUM = bytes.fromhex("a56832017b010d0000001200000127000502ff00004100aa0502ae")
# Its text holds AA and AE, which this framing does not escape.
NETWORK = bytes.fromhex(
    "ffffffff2b0000006832ff7b012000000012010b0502000302ff0000"
    "c577aaefa44ab3f5a141bdd0a4c5b8f2a8aea143008510"
)
MAC = bytes.fromhex("a530303630366564666432633500e832ff7b0001000000029702ae")
HEARTBEAT = b"\xa500606edfd2c5\0\x11\xae"
FRAMES = [SERIAL, NETWORK, MAC, HEARTBEAT, ESCAPED_SUM]


@pytest.mark.parametrize("piece", [1, 2, 7, 1000])
def test_all_framings_are_found_among_noise_in_any_pieces(piece):
    stream, framer = b"\xa5\0\xae\xa5".join([b"", *FRAMES, b""]), frame.Framer()
    pieces = (stream[at : at + piece] for at in range(0, len(stream), piece))
    assert [found for each in pieces for found in framer.feed(each)] == FRAMES


@pytest.mark.parametrize("cut", [SERIAL[:6], MAC[:18], NETWORK[:14]])
def test_a_frame_that_was_cut_short_does_not_swallow_the_next(cut):
    assert frame.Framer().feed(cut + ESCAPED_SUM + NETWORK) == [ESCAPED_SUM, NETWORK]


def test_a_frame_inside_a_frame_is_only_data():
    inner = frame.Frame(frame.Wrapping(frame.Framing.NETWORK), False, 1, 0x32, 1, SERIAL).encode()
    outer = frame.Frame(frame.SERIAL, False, 1, 0x32, 1, inner).encode()
    assert frame.Framer().feed(inner + outer) == [inner, outer]


@pytest.mark.parametrize("opening", [b"", SERIAL[:3], bytes.fromhex("ffffffff001000006832")])
def test_the_framer_holds_little_of_an_endless_frame(opening):
    framer = frame.Framer()
    for piece in [opening, *[b"x" * 1000] * 50]:
        framer.feed(piece)
        assert len(framer._held) < 10_000
    assert framer.feed(SERIAL) == [SERIAL]


@pytest.mark.parametrize("raw", [SERIAL, NETWORK, MAC, ESCAPED_SUM])
def test_a_frame_is_written_as_it_was_read(raw):
    assert frame.decode(raw).encode() == raw


@pytest.mark.parametrize(
    ("raw", "cause"),
    [
        ("a56832017601011401ae", "checksum is 0114"),
        ("a5683201760101aa1301ae", "escape"),
        ("a5683201ae", "too short"),
        ("ffffffff090000006832ff2d0100c701", "claims 9 bytes"),
        ("a5a5a5a50100008000005a", "not a C-Power"),
    ],
)
def test_a_damaged_frame_is_refused_with_its_cause(raw, cause):
    with pytest.raises(DecodeError, match=cause):
        frame.decode(bytes.fromhex(raw))


def test_the_decoder_gives_a_split_command_with_its_last_packet(enveloped):
    parts = enveloped("1200000003000502ff", 0, 1) + enveloped("0000486900", 1, 1)
    first, last = decode(DRIVER, parts)
    assert (first.command, first.fields) == ("show-text", {"part": "1200000003000502ff"})
    assert (last.command, last.fields["text"], last.fields["size"]) == ("show-text", "Hi", 16)


def test_a_packet_without_its_beginning_keeps_its_bytes(enveloped):
    [found] = decode(DRIVER, enveloped("0000486900", 1, 1))
    assert (found.valid, found.command, found.rest) == (True, "unknown", b"\0\0Hi\0")


def test_the_decoder_tells_old_replies_from_requests(framed, enveloped):
    replies = [framed(f"6832017b00 01000000 {lead}") for lead in ("06", "02")]
    found = decode(DRIVER, replies[0] + enveloped("06") + replies[0] + replies[1])
    assert [each.direction for each in found] == ["request", "request", "reply", "reply"]


def test_a_reply_is_read_in_the_light_of_its_request(framed):
    answer = framed("e832014701 01 3b2713060f090c")
    [alone] = decode(DRIVER, answer)
    _, after_set = decode(DRIVER, framed("6832014701 00 3b2713060f090c") + answer)
    assert alone.fields == {"ok": True, "when": "2012-09-15T19:39:59"}
    assert (after_set.command, after_set.fields) == ("set-time", {"ok": True})


def test_the_decoder_names_heartbeats():
    beat, answer = decode(DRIVER, HEARTBEAT + HEARTBEAT.replace(b"\x11", b"\x91"))
    assert (beat.command, beat.fields) == ("heartbeat", {"device_id": "00606edfd2c5"})
    assert (beat.direction, answer.direction) == ("request", "reply")


@pytest.mark.parametrize(
    ("tail", "in_use", "port"),
    [
        ("8003\t0002\t0010\t1450\0", probe.Protocol.MAC, 5200),
        ("8003\t8002\t0010\t1450", probe.Protocol.MAC | probe.Protocol.AES, 5200),
        ("8003\t0001", probe.Protocol.NETWORK, None),
        ("2", probe.Protocol.MAC, None),
    ],
)
def test_a_probe_answer_tells_the_framing(tail, in_use, port):
    answer = probe.Answer.find(f"CP~:192.0.2.7\t00606edfd2c5\tCPB0306215\t{tail}".encode())
    assert (answer.device_id, answer.in_use, answer.port) == ("00606edfd2c5", in_use, port)


def test_any_command_with_a_right_sum_leaves_card_and_decoder_standing(card):
    chance, decoder = random.Random(0), DRIVER.decoder()
    for kind in messages.COMMANDS * 25:
        data = bytearray(kind.sample(chance).data())
        for _ in range(chance.randrange(3)):
            if data:
                data[chance.randrange(len(data))] = chance.choice((0, 1, 8, chance.randrange(256)))
        if kind.code == envelope.CODE:
            data = envelope.Packet(bytes(data)).encode()
        for is_reply in (False, True):
            raw = frame.Frame(frame.SERIAL, is_reply, 255, kind.code, 1, bytes(data)).encode()
            reply = card.handle(raw)
            assert (found := decoder.explain(raw)).valid or found.error
            assert reply is None or decoder.explain(reply).valid
        assert card.image().size == (128, 32)
