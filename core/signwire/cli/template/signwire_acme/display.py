"""From fitted areas to the card's messages."""

from PIL import Image

from signwire import Display, FitError, Profile
from signwire.sdk import Update, pixels

from . import codec
from .client import Client


class AcmeDisplay(Display[Client]):
    async def _apply(self, update: Update, profile: Profile) -> None:
        if 2 * pixels.plane_size(profile.width, profile.height) + 8 > codec.MAX_FRAME:
            raise FitError(f"a screen of this size exceeds a frame of {codec.MAX_FRAME} bytes.")
        # The card has no zones, so all areas go into one picture.
        screen = Image.new("RGB", (profile.width, profile.height))
        for area in update.areas.values():
            screen.paste(area.bitmaps[0].image, (area.box.x, area.box.y))
        await self.native.show(pixels.pack_planes(screen, 1)[0])

    async def _clear(self) -> None:
        await self.native.clear()

    async def _ping(self) -> None:
        await self.native.ping()
