from signwire.sdk import Box
from signwire.testing import Conformance
from signwire_cpower.codec import image, messages, status
from signwire_cpower.codec.zones import TextZone


class CPower(Conformance):
    def show_variable(self, sign, number):
        sign.native.set_zones([TextZone(box=Box(0, 0, 64, 16), first=number, last=number)])


class TestTwoColours(CPower):
    url = "cpower+emu://?size=128x32&color=rg"
    messages = (
        *messages.COMMANDS,
        *dict.fromkeys(command.reply for command in messages.COMMANDS),
        status.SensorsAsText,
        status.ShortVersion,
        image.SimpleImage,
    )


class TestFullColourInTheNetworkFraming(CPower):
    url = "cpower+emu://?size=96x16&color=full&framing=network"


class TestChineseInTheMacFraming(CPower):
    url = "cpower+emu://?size=128x32&color=rgb&framing=mac&id=00606edfd2c5&encoding=gbk"


class TestTheOldModel(CPower):
    url = "cpower+emu://?size=64x16&color=mono&model=1200"


class TestFirmwareThatRefuses(CPower):
    url = "cpower+emu://?size=128x32&color=rg&firmware=old&timeout=0.1"


class TestFirmwareThatIgnores(CPower):
    url = "cpower+emu://?size=128x32&color=rg&firmware=old-silent&timeout=0.1"
