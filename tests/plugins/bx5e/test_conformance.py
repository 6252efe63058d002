from signwire.testing import Conformance
from signwire_bx5e.codec import MESSAGES
from signwire_onbon.dynamic.codec import frame


class TestTwoColours(Conformance):
    url = "bx5e+emu://?size=128x32&color=rg"
    messages = (*MESSAGES.values(), *frame.HEADERS.values(), frame.RequestHead, frame.ReplyHead)


class TestFullColour(Conformance):
    url = "bx5q+emu://?size=64x16&color=full"


class TestOldFirmware(Conformance):
    url = "bx5e+emu://?size=128x32&color=rg&firmware=old"


class TestSilentOldFirmware(Conformance):
    url = "bx5e+emu://?size=128x32&color=rg&firmware=old-silent&timeout=0.1"
