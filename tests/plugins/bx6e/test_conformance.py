from signwire.testing import Conformance
from signwire_bx6e.codec import MESSAGES


class TestThreeColours(Conformance):
    url = "bx6e+emu://?size=64x16&color=rgb"
    messages = tuple(MESSAGES.values())


class TestFullColour(Conformance):
    url = "bx6q+emu://?size=64x16&color=full"


class TestOldFirmware(Conformance):
    url = "bx6q+emu://?size=64x16&color=full&firmware=old"


class TestSilentOldFirmware(Conformance):
    url = "bx6q+emu://?size=64x16&color=full&firmware=old-silent&timeout=0.1"
