from signwire.testing import Conformance
from signwire_bx5k import files
from signwire_bx5k.codec import frame, messages
from signwire_bx5k.files.config import Controller, ScanPattern
from signwire_bx5k.files.program import Playing

FONT = files.FontFile(name="E009", width=8, height=8, glyphs=bytes(range(256)) * 8).encode()


class Bx5k(Conformance):
    sample_file = ("E009", FONT)


class TestWithTheSpecialArea(Bx5k):
    url = "bx5k+emu://?size=128x32&color=rg"
    messages = (
        *messages.REQUESTS.values(),
        *messages.REPLIES.values(),
        *(frame.Header, Controller, ScanPattern, Playing),
    )


class TestTextOnly(Bx5k):
    url = "bx5k+emu://?size=128x32&color=mono&model=5k1&encoding=gbk"


class TestPicturesInFlash(Bx5k):
    url = "bx5k+emu://?size=128x32&color=rg&model=5k1&flash=on"


class TestSixthGeneration(Bx5k):
    url = "bx5k+emu://?size=128x32&color=rgb&model=6k3-yy"


class TestOldFirmware(Bx5k):
    url = "bx5k+emu://?size=128x32&color=rg&model=6k3-yy&firmware=old"


class TestOldSilentFirmware(Bx5k):
    url = "bx5k+emu://?size=128x32&color=rg&model=5k1&flash=on&firmware=old-silent&timeout=0.05"
