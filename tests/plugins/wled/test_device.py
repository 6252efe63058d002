"""The virtual device does what WLED's source does. Packets are written out from DDP's table."""

import json

import pytest

from signwire.virtual import VirtualBus
from signwire_wled.codec.framer import Framer

RED, BLUE, DARK = (255, 0, 0), (0, 0, 255), (0, 0, 0)
FIRST_RED = "41 01 0b 01 00000000 0003 ff0000"


@pytest.fixture
def card():
    return VirtualBus(["wled+emu://?size=2x1"]).cards[0]


def shown(card, *packets):
    for packet in packets:
        for frame in Framer().feed(bytes.fromhex(packet)):
            assert card.handle(frame) is None
    return [card.image().getpixel((x, 0)) for x in range(2)]


def post(card, **fields):
    body = json.dumps(fields)
    head = f"POST /json/state HTTP/1.1\r\nHost: x\r\nContent-Length: {len(body)}\r\n\r\n"
    assert card.handle((head + body).encode()).endswith(b'{"success":true}')


@pytest.mark.parametrize(
    ("packet", "pixels"),
    [
        (FIRST_RED, [RED, DARK]),
        ("81 00 01 ff 00000000 0003 ff0000", [RED, DARK]),  # Any version, an old type, to all.
        ("51 01 0b 01 00000003 0003 12345678 0000ff", [DARK, BLUE]),  # With a time code.
        ("41 01 1b 01 00000000 0008 ff000011 0000ff22", [RED, BLUE]),  # RGBW
        ("41 01 0b 01 00000004 0006 ff0000 0000ff", [DARK, RED]),  # Off the grid, and too long.
        ("41 01 0b 01 00000030 0003 ff0000", [DARK, DARK]),
        ("41 01 0b 01 00000000 0006 ff0000", [DARK, DARK]),  # Cut short.
        ("43 01 0b 01 00000000 0003 ff0000", [DARK, DARK]),  # A query.
        ("45 01 0b 01 00000000 0003 ff0000", [DARK, DARK]),  # A reply.
        ("41 01 0b fb 00000000 0003 ff0000", [DARK, DARK]),  # For the status.
    ],
)
def test_a_packet_is_taken_or_dropped(card, packet, pixels):
    assert shown(card, packet) == pixels


def test_packets_show_at_once_only_until_the_first_push(card):
    assert shown(card, "40 01 0b 01 00000000 0003 ff0000") == [RED, DARK]
    assert shown(card, "41 01 0b 01 00000003 0003 ff0000") == [RED, RED]
    assert shown(card, "40 02 0b 01 00000000 0003 0000ff") == [RED, RED]
    assert shown(card, "41 02 0b 01 00000000 0000") == [BLUE, RED]


def test_a_frame_lasts_two_and_a_half_seconds_and_the_next_stream_starts_blank(card):
    shown(card, FIRST_RED)
    card.advance(2)
    assert shown(card) == [RED, DARK]
    card.advance(0.6)
    assert shown(card) == [DARK, DARK]
    assert shown(card, "41 02 0b 01 00000003 0003 0000ff") == [DARK, BLUE]


def test_packets_do_not_shorten_a_hold(card):
    post(card, live=True)
    shown(card, FIRST_RED)
    card.advance(10**6)
    assert shown(card) == [RED, DARK]
    post(card, live=False)
    assert shown(card) == [DARK, DARK]


def test_a_stream_or_a_brightness_lights_a_device_that_is_off(card):
    post(card, on=False)
    assert (shown(card, FIRST_RED), card.on) == ([RED, DARK], False)
    post(card, bri=51)
    assert (card.on, card.brightness) == (True, 20)


def test_the_owners_settings_drop_and_shift_pixels(card):
    card.skips_late, card.live_offset = True, 1
    assert shown(card, FIRST_RED, "41 0c 0b 01 00000000 0003 0000ff") == [DARK, RED]
    assert shown(card, "41 0b 0b 01 00000000 0003 0000ff") == [DARK, BLUE]
    post(card, lor=1)
    assert shown(card, FIRST_RED) == [DARK, DARK]
