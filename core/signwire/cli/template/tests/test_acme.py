from signwire_acme import codec

from signwire.testing import Conformance


class TestAcme(Conformance):
    url = "acme+emu://?size=64x16"
    answers = False
    messages = tuple(codec.MESSAGES.values())


def test_a_picture_is_the_frame_in_the_manual():
    # Take expected bytes from the vendor: a driver and a card that share a mistake agree.
    assert codec.encode(1, codec.Show(columns=b"\x7f")) == b":01017f81\n"
