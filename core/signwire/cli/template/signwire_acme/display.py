"""The core draws, scrolls and turns pages. This sends each finished picture."""

from PIL.Image import Image

from signwire.sdk import FrameDisplay, pixels

from . import codec


class AcmeDisplay(FrameDisplay[None]):
    async def _show_frame(self, image: Image) -> None:
        message = codec.Show(columns=pixels.pack_columns(image))
        await self.channel.send(codec.encode(codec.address_of(self.url), message))
