from signwire_acme import codec

from signwire.testing import Conformance


class TestAcme(Conformance):
    url = "acme+emu://?size=64x16"
    messages = tuple(codec.MESSAGES.values())


def test_ping_is_the_frame_in_the_manual():
    # Take expected bytes from the vendor: a driver and a card that share a mistake agree.
    assert codec.encode(1, codec.Ping()) == b":010102\n"
