from signwire.testing import Conformance
from signwire_cpower.codec import image, messages, status


class TestTwoColours(Conformance):
    url = "cpower+emu://?size=128x32&color=rg"
    messages = (
        *messages.COMMANDS,
        *dict.fromkeys(command.reply for command in messages.COMMANDS),
        status.SensorsAsText,
        status.ShortVersion,
        image.SimpleImage,
    )


class TestFullColourInTheNetworkFraming(Conformance):
    url = "cpower+emu://?size=96x16&color=full&framing=network"


class TestChineseInTheMacFraming(Conformance):
    url = "cpower+emu://?size=128x32&color=rgb&framing=mac&id=00606edfd2c5&encoding=gbk"


class TestTheOldModel(Conformance):
    url = "cpower+emu://?size=64x16&color=mono&model=1200"


class TestFirmwareThatRefuses(Conformance):
    url = "cpower+emu://?size=128x32&color=rg&firmware=old&timeout=0.1"


class TestFirmwareThatIgnores(Conformance):
    url = "cpower+emu://?size=128x32&color=rg&firmware=old-silent&timeout=0.1"
