import zlib

from signwire.testing import Conformance
from signwire_bx5e.codec import MESSAGES
from signwire_onbon.dynamic.codec import frame

_BODY = bytes.fromhex("00 50303037 00 00 01 0000 FF FFFF0101 99201231 00 00 00 00")


class WithFile(Conformance):
    #: A program with no areas, which suits any panel.
    sample_file = ("P007", _BODY + zlib.crc32(_BODY).to_bytes(4, "little"))


class TestTwoColours(WithFile):
    url = "bx5e+emu://?size=128x32&color=rg"
    messages = (*MESSAGES.values(), *frame.HEADERS.values(), frame.RequestHead, frame.ReplyHead)


class TestFullColour(WithFile):
    url = "bx5q+emu://?size=64x16&color=full"


class TestOldFirmware(WithFile):
    url = "bx5e+emu://?size=128x32&color=rg&firmware=old"


class TestSilentOldFirmware(WithFile):
    url = "bx5e+emu://?size=128x32&color=rg&firmware=old-silent&timeout=0.1"
