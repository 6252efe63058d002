from signwire.testing import Conformance
from signwire_wled.codec import ddp


class TestMatrix(Conformance):
    url = "wled+emu://?size=64x32"
    acknowledges = False
    messages = (ddp.Head,)


class TestWiredStrip(Conformance):
    url = "wled+emu://?size=32x8&zigzag&columns&start=bottom-right"
    acknowledges = False
