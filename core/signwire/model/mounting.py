"""How a panel hangs, and what that does to places, pixels and directions."""

from typing import TYPE_CHECKING, NamedTuple

from signwire.model.motion import Effect
from signwire.model.plan import Box

if TYPE_CHECKING:
    from PIL.Image import Image

_CLOCKWISE = ("up", "right", "down", "left")


class Mounting(NamedTuple):
    """From what the viewer sees to what the card holds: mirrored, and then turned clockwise."""

    rotate: int = 0
    mirror: bool = False

    @property
    def reverse(self) -> "Mounting":
        """The way from the card back to the viewer. A reflection undoes itself."""
        return self if self.mirror else Mounting(-self.rotate % 360)

    def size(self, width: int, height: int) -> tuple[int, int]:
        return (height, width) if self.rotate % 180 else (width, height)

    def box(self, box: Box, width: int, height: int) -> Box:
        """Where a box of a screen of this size ends up."""
        if self.mirror:
            box = box._replace(x=width - box.right)
        for _ in range(self.rotate // 90):
            box = Box(height - box.bottom, box.x, box.height, box.width)
            width, height = height, width
        return box

    def image(self, image: "Image") -> "Image":
        from PIL import ImageOps

        return (ImageOps.mirror(image) if self.mirror else image).rotate(-self.rotate, expand=True)

    def effect(self, effect: Effect) -> Effect:
        kind, _, way = effect.value.partition("-")
        if not way:
            return effect
        quarters = _CLOCKWISE.index(way) * (-1 if self.mirror else 1) + self.rotate // 90
        return Effect(f"{kind}-{_CLOCKWISE[quarters % 4]}")

    def __str__(self) -> str:
        options = [f"rotate={self.rotate}"] * bool(self.rotate) + ["mirror"] * self.mirror
        return " and ".join(options)


UPRIGHT = Mounting()
