import contextlib
import io
import socket
import struct

import pytest
from PIL import Image

import signwire

URL = "cpower+emu://?size=128x32&color=rgb"


class Log(list):
    """A trace that keeps the frames sent."""

    def __call__(self, way, frame):
        if way == "sent":
            self.append(frame)

    def __bool__(self):
        return True


@pytest.fixture
def sent():
    return Log()


@pytest.fixture
def opened(sent):
    """Opens virtual signs with further options, which last until the test ends."""
    with contextlib.ExitStack() as signs:

        def open_sign(**options):
            sign = signs.enter_context(signwire.open(URL, trace=sent, **options))
            sign.profile()
            sent.clear()  # The question about its fonts.
            return sign

        yield open_sign


@pytest.fixture
def sign(opened):
    return opened()


@pytest.fixture
def card(sign):
    return sign.virtual


@pytest.fixture
def framed():
    """Makes a serial frame by the manual's rules, from the hex of its body without the sum."""

    def frame(body):
        data = bytes.fromhex(body)
        data += (sum(data) % 65536).to_bytes(2, "little")
        pairs = {0xA5: b"\xaa\x05", 0xAA: b"\xaa\x0a", 0xAE: b"\xaa\x0e"}
        return b"\xa5" + b"".join(pairs.get(byte, bytes([byte])) for byte in data) + b"\xae"

    return frame


@pytest.fixture
def enveloped(framed):
    """Makes the frame of a window command for card 1."""

    def frame(payload, number=0, last=0):
        size = len(bytes.fromhex(payload)).to_bytes(2, "little").hex()
        return framed(f"6832017b01 {size} {number:02x} {last:02x} {payload}")

    return frame


@pytest.fixture
def gif():
    def make(color, size=(8, 8)):
        file = io.BytesIO()
        Image.new("RGB", size, color).save(file, "GIF")
        return file.getvalue()

    return make


@pytest.fixture
def udp_port():
    with socket.socket(type=socket.SOCK_DGRAM) as spare:
        spare.bind(("127.0.0.1", 0))
        return spare.getsockname()[1]


def program(item, block=b""):
    """A program file of one window and one item, as the vendor's library lays it out."""
    head = b"LP\0\1" + struct.pack("<2H8x4I8x2HB3x", 1, 1, 48, 64, 80, 88, 128, 32, 7)
    window = struct.pack("<2B5HI", 0, 1, 0, 0, 128, 32, 1, 0)
    return head + window + item + len(block).to_bytes(3, "little") + b"\3" + bytes(4) + block


@pytest.fixture
def playbill_files():
    """Program 1 says HI, and program 2 shows variable 7. Each lasts 5 s."""
    text = program(struct.pack("<5HB5x", 3, 0, 0, 1, 5, 2), bytes.fromhex("01 120048 120049"))
    variable = program(bytes.fromhex("0f00ffff 00 07 02 00ff00 0500 00000000"))
    names = [b"00010000.lpb", b"00020000.lpb"]
    listing = b"LL\0\1" + struct.pack("<3H2B4x", 2, 128, 32, 7, 0)
    listing += b"".join(name + b"\1\0\0\0" for name in names)
    return {"playbill.lpp": listing, names[0].decode(): text, names[1].decode(): variable}
