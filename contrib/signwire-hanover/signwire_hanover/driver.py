"""The Display and the Driver. The core draws everything, and the sign gets whole frames."""

from typing import TYPE_CHECKING

from signwire import Colors, Profile
from signwire.sdk import Driver, FrameDisplay, lazy, pixels

from . import codec

if TYPE_CHECKING:
    from PIL.Image import Image


class HanoverDisplay(FrameDisplay[None]):
    async def _show_frame(self, image: "Image") -> None:
        address = self.url.options.address
        packet = codec.picture(1 if address is None else address, pixels.pack_columns(image))
        await self.channel.send(codec.encode(packet))


# A byte of eight dots travels as two hex digits.
FLIPDOT = Profile(model="flipdot", width=96, height=16, colors=Colors.MONO, pixel_bits=2)

DRIVER = Driver(
    name="hanover",
    summary="Hanover flip-dot bus signs",
    models={FLIPDOT.model: FLIPDOT},
    display=HanoverDisplay,
    framer=codec.Framer,
    card=lazy("signwire_hanover.card:HanoverCard"),
    decoder=lazy("signwire_hanover.decoder:HanoverDecoder"),
    bauds=(4800, 38400),
    addresses=range(1, 16),
    broadcasts=(codec.ALL_SIGNS,),
)
