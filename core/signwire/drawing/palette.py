"""Reducing an image to a panel's colours."""

import functools
from typing import cast

from PIL import Image, ImageChops

from signwire.model.color import Color, Colors

#: An image with no more colours than this is artwork, in which even a dim colour is meant.
_FLAT_COLORS = 16
#: In any other image, pixels below this level are shadow or the blur of an edge.
_SHADOW = 96
_FULL_OR_DARK = bytes([0, *[255] * 255])


def is_exact(rgb: bytes, colors: Colors) -> bool:
    """Whether the panel has the colour of every pixel."""
    if colors is Colors.FULL:
        return True
    dark = bytes(len(rgb) // 3)
    unused = (rgb[band::3] for band in range(colors.channels, 3))
    return all(band == dark for band in unused) and rgb.translate(_FULL_OR_DARK) == rgb


def reduce_colors(image: Image.Image, colors: Colors, *, dither: bool = False) -> Image.Image:
    """The RGB image in the panel's colours; the same object if it has no others."""
    if colors is Colors.FULL:
        return image
    used = cast("list[tuple[int, tuple[int, int, int]]] | None", image.getcolors(_FLAT_COLORS))
    if used and all(colors.nearest(Color(*color)) == color for _, color in used):
        return image
    bands = list(image.split())
    peak = functools.reduce(ImageChops.lighter, bands)
    dark = Image.new("L", image.size)
    if dither:
        if colors is Colors.RG:
            bands = [bands[0], ImageChops.lighter(bands[1], bands[2]), dark]
        elif colors is Colors.MONO:
            bands = [peak, dark, dark]
        return Image.merge("RGB", [band.convert("1").convert("L") for band in bands])

    # The same rule as Colors.nearest, for all pixels at once.
    brightest = cast(int, peak.getextrema()[1])
    floor = 1 if used else max(1, min(_SHADOW, brightest // 2))
    lit = peak.point(lambda level: 255 * (level >= floor))
    half = peak.point(lambda level: level // 2)
    red, green, blue = (
        ImageChops.darker(lit, ImageChops.subtract(band, half).point(lambda over: 255 * (over > 0)))
        for band in bands
    )
    if colors is Colors.MONO:
        return Image.merge("RGB", (lit, dark, dark))
    if colors is Colors.RG:
        return Image.merge(
            "RGB", (red, ImageChops.lighter(green, ImageChops.subtract(lit, red)), dark)
        )
    return Image.merge("RGB", (red, green, blue))
