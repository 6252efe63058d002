import enum
import itertools
from typing import Annotated

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from signwire import DecodeError, InputError
from signwire.drivers.decoding import from_hex
from signwire.sdk import pixels, wire


class Mode(enum.IntEnum):
    OFF = 0
    ON = 1


class Point(wire.Struct):
    x: Annotated[int, wire.BE16]


class Sample(wire.Struct):
    mode: Annotated[Mode, wire.Const(b"\xaa"), wire.U8]
    level: Annotated[int | None, wire.U8.within(0, 15), wire.When("mode", Mode.ON)] = None
    low: Annotated[int, wire.Bits(0, 4)]
    high: Annotated[bool, wire.MoreBits(7)]
    name: Annotated[str, wire.Skip(1), wire.Str(4)]
    points: Annotated[tuple[Point, ...], wire.Repeat(Point, wire.U8)]
    data: Annotated[bytes, wire.Sized(wire.U16, wire.Bytes())]


MESSAGE = Sample(
    mode=Mode.ON, level=9, low=5, high=True, name="AB", points=(Point(x=258),), data=b"z"
)
BYTES = bytes.fromhex("aa01 09 85 0041420000 010102 01007a")


def test_a_message_lies_on_the_wire_as_declared():
    assert MESSAGE.encode() == BYTES
    assert Sample.decode(BYTES + b"!") == (MESSAGE, b"!")


def test_a_value_out_of_range_names_its_field():
    with pytest.raises(InputError, match="level: 16 is not a whole number from 0 to 15"):
        MESSAGE.replace(level=16).encode()


@pytest.mark.parametrize("length", range(len(BYTES)))
def test_a_cut_message_is_a_decode_error(length):
    with pytest.raises(DecodeError):
        Sample.decode(BYTES[:length])


@given(st.lists(st.integers(0, 20), max_size=6))
def test_frames_are_found_between_noise_in_any_pieces(cuts):
    stream, framer = b"x]y[[one]z[cut[two]]", wire.Delimited(ord("["), ord("]"), 16)
    edges = [0, *sorted(cuts), len(stream)]
    found = [frame for a, b in itertools.pairwise(edges) for frame in framer.feed(stream[a:b])]
    assert found == [b"[[one]", b"[two]"]


def test_an_oversized_frame_is_not_buffered():
    framer = wire.Delimited(ord("["), ord("]"), 16)
    assert framer.feed(b"[" + bytes(99)) + framer.feed(b"][ok]") == [b"[ok]"]


@pytest.mark.parametrize(
    "text",
    [
        "A5 01 5a",
        "a5015A",
        "0xA5, 0x1, 0x5A",
        "{0xA5,0x01,0x5A};",
        r"\xa5\x01\x5a",
        "A5-01-5A",
        "{0xA5, 1, 90}",
        "000000 a5 01\n000002 5a  >Z<\n000003\n",
        "00000000: a501 5a  ..be",
        "00000000  a5 01  5a  |..ad|",
        "A5h 01h 5Ah",
        "[12:30:45.123] TX: A5 01\r\n5A (sent)",
    ],
)
def test_hex_is_read_as_people_paste_it(text):
    assert from_hex(text) == b"\xa5\x01\x5a"


def test_planes_and_rgb565_have_the_known_bytes():
    image = Image.frombytes("RGB", (3, 1), bytes.fromhex("ff0000 00ff00 0000ff"))
    assert pixels.pack_planes(image, 3) == [b"\x80", b"\x40", b"\x20"]
    assert pixels.pack_planes(image, 1, indent=2, word=16, lit=0) == [b"\xdf\xff"]
    assert pixels.pack_rgb565(image) == bytes.fromhex("00f8 e007 1f00")
    assert pixels.unpack_rgb565(pixels.pack_rgb565(image, big=True), 3, 1, big=True) == image
