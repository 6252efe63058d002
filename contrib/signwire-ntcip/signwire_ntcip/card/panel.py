"""The face of the sign: its size, its cells and its colours."""

from collections.abc import Sequence

import attrs
from PIL import Image

from signwire.sdk import Color

from ..codec.colors import CLASSIC, LIT, unpack_bits
from ..codec.enums import ColorScheme
from .graphics import Graphic


@attrs.frozen
class Panel:
    size: tuple[int, int]
    #: The width and height of a character cell. 0 is free.
    cell: tuple[int, int]
    scheme: ColorScheme

    @property
    def full_matrix(self) -> bool:
        return not any(self.cell)

    @property
    def lit(self) -> int:
        """The number of the colour that text has as shipped."""
        return LIT.get(self.scheme, len(CLASSIC) - 1)

    def color(self, values: Sequence[int]) -> Color:
        """The colour of one number or of three. A ValueError if the sign does not have it."""
        if len(values) == 3 and self.scheme is ColorScheme.COLOR_24:
            return Color(*values)
        if len(values) != 1 or values[0] > self.lit:
            raise ValueError("no such colour")
        if self.scheme in LIT:
            return Color(values[0] * 255 // self.lit, 0, 0)
        return CLASSIC[values[0]]

    def picture(self, graphic: Graphic, ink: Color) -> Image.Image:
        """A graphic as RGBA. One of a bit a pixel is `ink` on black."""
        size, pixels = (graphic.width, graphic.height), graphic.pixels
        if graphic.kind == ColorScheme.COLOR_24:
            image = Image.frombytes("RGB", size, pixels, "raw", "BGR")
        else:
            if graphic.kind == ColorScheme.MONO_1:
                pixels = unpack_bits(pixels, size).point([0] + [1] * 255, "L").tobytes()
                palette = [CLASSIC[0], ink]
            else:
                palette = [self.color([number]) for number in range(max(pixels) + 1)]
            image = Image.frombytes("P", size, pixels)
            image.putpalette(b"".join(map(bytes, palette)))
        if graphic.transparent:
            color = tuple(graphic.color)
            image.info["transparency"] = color if image.mode == "RGB" else color[0]
        return image.convert("RGBA")
