"""The zone that content is drawn for."""

from typing import TYPE_CHECKING

import attrs

from signwire.errors import InputError
from signwire.model.color import RED, Color, Colors
from signwire.model.motion import Motion
from signwire.model.plan import Bitmap

if TYPE_CHECKING:
    from PIL.Image import Image


@attrs.define
class Canvas:
    """The zone that content is drawn for: its `width`, `height` and `colors`.

    `transliterate` says whether text may be respelt. `adaptations` gathers notes for the receipt.
    """

    width: int
    height: int
    colors: Colors
    #: Whether pages can move here. If not, long text must be cut into pages.
    can_scroll: bool = True
    transliterate: bool = False
    #: How many pages of pixels the card has room for, if it has a limit.
    max_pages: int | None = None
    adaptations: list[str] = attrs.Factory(list)
    #: How to have long text scroll where it cannot now, for the note that it became pages.
    scroll_hint: str = attrs.field(default="", kw_only=True)

    def adapt(self, note: str) -> None:
        """Add a `note` to the receipt, that something is not shown as it was asked for."""
        self.adaptations.append(note)

    def color(self, wanted: Color | None, colors: Colors | None = None) -> Color:
        """The colour nearest to `wanted` that the sign has, or that is among `colors`.

        None stands for red, which every sign has.
        """
        if wanted is None:
            return RED
        found = (colors or self.colors).nearest(wanted)
        if found != wanted:
            self.adapt(f"{wanted} is shown as {found}")
        return found

    def page(self, image: "Image", motion: Motion | None = None, *, dither: bool = False) -> Bitmap:
        """A page with this `motion`, from an `image` of the canvas's size.

        It is reduced to the sign's colours, by patterns of dots if `dither`.
        """
        from signwire.drawing.palette import reduce_colors

        if image.size != (self.width, self.height):
            raise InputError(f"a page must be {self.width}x{self.height}, not {image.size}.")
        image = image if image.mode == "RGB" else image.convert("RGB")
        reduced = reduce_colors(image, self.colors, dither=dither)
        if reduced is not image and not dither:
            self.adapt(f"the picture is reduced to the sign's colours ({self.colors})")
        return Bitmap.of(reduced, motion)
