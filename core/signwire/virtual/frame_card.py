"""The virtual card of a sign that takes only finished frames."""

from typing import TYPE_CHECKING

from signwire.model.plan import Bitmap, Box, Layer
from signwire.virtual.card import VirtualCard

if TYPE_CHECKING:
    from PIL.Image import Image


class FrameCard(VirtualCard):
    """Implement `handle`, and call `show` with the picture that a frame holds.

    As it is, it reads no bytes, and stands in for the card of a driver that has none.
    """

    _shown: Layer | None = None

    def handle(self, frame: bytes) -> bytes | None:
        return None

    def show(self, image: "Image | None") -> None:
        """Put up an `image` of the whole panel, or with None go dark."""
        self._shown = (
            Layer(Box(0, 0, *image.size), [Bitmap.of(image)], self.uptime) if image else None
        )

    def layers(self) -> list[Layer]:
        shown, life = self._shown, self.profile.forgets_after
        return [shown] if shown and not (life and self.uptime - shown.since >= life) else []

    def restart(self) -> None:
        self._shown = None
