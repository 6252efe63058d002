import zlib

from signwire.testing import Conformance
from signwire_bx6e.codec import MESSAGES

_BODY = bytes.fromhex(
    "00 50303037 00 00 01 0000 00000000000000000000 FF FFFF0101 99201231 00 00 00 00"
)


class WithFile(Conformance):
    #: A program with no areas, which suits any panel.
    sample_file = ("P007", _BODY + zlib.crc32(_BODY).to_bytes(4, "little"))


class TestThreeColours(WithFile):
    url = "bx6e+emu://?size=64x16&color=rgb"
    messages = tuple(MESSAGES.values())


class TestFullColour(WithFile):
    url = "bx6q+emu://?size=64x16&color=full"


class TestOldFirmware(WithFile):
    url = "bx6q+emu://?size=64x16&color=full&firmware=old"


class TestSilentOldFirmware(WithFile):
    url = "bx6q+emu://?size=64x16&color=full&firmware=old-silent&timeout=0.1"
