"""How strict the virtual card is. Requests are written out from the manual's tables."""

import random

import pytest
from PIL import Image

import signwire
from signwire.drivers.url import SignURL
from signwire.sdk import Bitmap, Box
from signwire_onbon.dynamic.codec import frame
from signwire_onbon.dynamic.codec.areas import Area, Page, Rule
from signwire_onbon.envelope import crc16, wrap


def card_at(url):
    url = SignURL.parse(url)
    return url.driver.card(url)


@pytest.fixture
def card():
    return card_at("bx5e+emu://?size=16x2&color=mono")


def request(data, to="0100", device_type="5402", length=None):
    data = bytes.fromhex(data)
    head = bytes.fromhex(f"{to} 0080 f000 {device_type} 00000000")
    body = head + (length or len(data)).to_bytes(4, "little") + data
    return wrap(body + crc16(body).to_bytes(2, "little"))


def sized(data):
    return len(bytes.fromhex(data)).to_bytes(4, "little").hex() + data


def update(area="00", run="00", x="0000", effect="02", pixels="7f", pages=1):
    page = sized(f"00 {effect} 00 01 6400 01 0800 00000000 {pixels}")
    count = pages.to_bytes(2, "little").hex()
    rule = f"{area} {run} 0000 01 0000 01 00000000"
    return "01 a700 0000" + sized(f"{rule} 10 {x} 0000 0800 0100 00 {count}" + page * pages)


def error_of(reply):
    return frame.unpack(reply).head.error


def test_an_update_is_drawn_and_acknowledged_as_the_manual_says(card):
    reply = card.handle(request(update()))
    assert reply[8:-3].hex() == "00800100f00054020000000009000000" + "00a000000000000000"
    assert card.image().getbbox() == (0, 0, 1, 1)


@pytest.mark.parametrize(
    ("data", "error"),
    [
        ("01 a900 0000", 1),
        ("01 a77f 0000", 2),
        ("01 a205 0100 01", 2),
        (update(pages=17_100), 4),
        (update(x="0900", pixels="ffff"), 18),
        (update(pixels="7f7f"), 18),
        (update(x="0100"), 18),
        (update(area="04"), 25),
        (update(run="05"), 25),
        (update(effect="29"), 25),
        (update(pages=0), 25),
        (update()[:-2], 25),
        (update() + "00", 25),
        ("01 a701 0000 01 04", 25),
        ("01 a207 3100 00" + "10" * 48, 25),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_wrong_request_is_refused_with_the_cards_own_code(card, data, error):
    assert error_of(card.handle(request(data))) == error
    assert not card.image().getbbox()


def test_areas_that_overlap_are_taken_with_a_warning_where_the_manual_forbids_it(generation):
    with signwire.open(f"{generation}+emu://?size=64x16") as sign:
        dot = Image.new("RGB", (8, 8), "red")
        for number, x in enumerate((0, 8, 15)):
            assert not sign.virtual.warnings
            area = Area(Box(x, 0, 8, 8), [Page(Bitmap.of(dot))], Rule(id=number))
            sign.native.update_areas([area])
        assert list(sign.virtual.areas) == [0, 1, 2]
        assert sign.virtual.warnings == ["two areas overlap"] * (generation == "bx6e")


def test_a_wrong_length_in_a_command_is_taken_with_a_warning(card):
    assert error_of(card.handle(request("01 a207 0000 00" + "00" * 48))) == 0
    assert (card.brightness, card.warnings) == (0, ["SetBrightness states 0 bytes and has 49"])


@pytest.mark.parametrize("address", [1, 0xFFFE, 0xFFFF])
def test_a_reply_mirrors_the_addresses_and_the_sequence_of_the_request(driver, address):
    card = card_at(f"{driver}+emu://")
    version, ping = card.generation.header.VERSION, bytes.fromhex("01 a200 0000")
    asked = frame.pack(version, ping, destination=address, source=0x8001, sequence=0x1234)
    header = frame.unpack(card.handle(asked)).header
    assert (header.source, header.destination, header.sequence) == (address, 0x8001, 0x9234)


def test_a_damaged_frame_is_refused_as_such(card):
    assert error_of(card.handle(request(update()).replace(b"\x7f", b"\x7e", 1))) == 5
    assert error_of(card.handle(request("01 a200 0000", length=6))) == 5


def test_a_date_that_does_not_exist_is_refused(card):
    data = bytes.fromhex("01 a202 0800 2420 02 30 13 45 56 05")
    assert error_of(card.handle(frame.pack(0x05, data, destination=1))) == 14


@pytest.mark.parametrize(
    "foreign",
    [
        request(update(), to="0200"),
        request(update(), device_type="7402"),
        request("00 a000 0000 0000 0000"),
        bytes.fromhex("a5feff00800700740200000400ff00960000000000000005001e7800fe01a20000005a"),
        wrap(bytes.fromhex("01000080000000000000fe020500a20001000068f8")),
    ],
    ids=["another address", "another series", "a reply", "another generation", "a font card's"],
)
def test_the_card_is_silent_on_what_is_not_for_it(card, foreign):
    assert card.handle(foreign) is None
    assert card.busy(foreign) is None
    assert not card.areas


def test_a_request_that_wants_no_reply_is_obeyed_in_silence(card):
    assert card.handle(request("00" + update()[2:])) is None
    assert card.areas


@pytest.mark.parametrize(("name", "version"), [("bx5e", 0x05), ("bx6q", 0x07)])
def test_the_c_sdks_probe_is_answered_under_the_generations_header(name, version):
    probe = bytes.fromhex("a5a5a5a5a5a5a5a5feff00800000fe010200040023b8e3a20000005a")
    header, head, _ = frame.unpack(card_at(f"{name}+emu://").handle(probe))
    assert (header.version, header.protocol_type, head.code) == (version, name == "bx6q", 0xA280)


def test_any_message_with_a_sound_crc_gets_an_answer(driver):
    card, chance = card_at(f"{driver}+emu://?size=32x8"), random.Random(0)
    requests = {
        code: kind
        for code, kind in card.generation.messages.items()
        if code >> 8 != 0xA0 and not code & 0x80
    }
    for code, kind in [*requests.items()] * 25:
        body = bytearray(kind.sample(chance).encode())
        if body and chance.random() < 0.5:
            body[chance.randrange(len(body))] = chance.randrange(256)
        version = 0xF0 if code >> 8 == 0xA7 else card.generation.header.VERSION
        assert card.handle(frame.pack(version, frame.request_data(code, body), destination=1))
        card.image()
