from signwire.testing import Conformance
from signwire_ntcip.codec.codes import Activation, MessageId


class TestFullMatrix(Conformance):
    url = "ntcip+emu://?size=96x32&color=full"
    messages = (Activation, MessageId)


class TestClassicColours(Conformance):
    url = "ntcip+emu://?size=45x18&color=rgb&fonts=7&community=Other&priority=9"


class TestLineMatrix(Conformance):
    url = "ntcip+emu://?model=line-matrix"


class TestCharacterMatrix(Conformance):
    url = "ntcip+emu://?model=character-matrix"
