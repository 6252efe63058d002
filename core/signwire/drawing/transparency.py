"""Showing a logo that was drawn for white paper on the black of a panel."""

import functools

from PIL import Image, ImageChops

from signwire.drawing.inks import below, neighbours, peak
from signwire.drawing.palette import Filter

#: A colour with no channel at this level is hard to see, and one with none below the next is pale.
_DARK, _PALE = 100, 200


def lightener(sample: Image.Image) -> Filter | None:
    """What lightens RGBA images like the sample, if their dark parts would be lost on black."""
    clear = below(sample.getchannel("A"), 128)
    dark = ImageChops.subtract(below(peak(sample), _DARK), clear)
    bright = ImageChops.invert(ImageChops.lighter(dark, clear))
    # A dark outline, or dark letters on a bright plate, can be seen by what is around them.
    if _border(dark, clear) <= 1.5 * _border(dark, bright):
        return None
    pale = ImageChops.subtract(bright, below(_floor(sample), _PALE))
    return _greyed if 4 * _border(pale, clear) > _border(dark, clear) else _lightness_reversed


def _border(one: Image.Image, other: Image.Image) -> int:
    """How many pixel edges two masks share."""
    pairs = [(one, each) for each in neighbours(other)] + [
        (other, each) for each in neighbours(one)
    ]
    return sum(ImageChops.darker(*pair).histogram()[255] for pair in pairs)


def _floor(image: Image.Image) -> Image.Image:
    return functools.reduce(ImageChops.darker, image.split()[:3])


def _lightness_reversed(image: Image.Image) -> Image.Image:
    """Black and white change places, and hues stay."""
    low, room = _floor(image), ImageChops.invert(peak(image))
    bands = [ImageChops.add(ImageChops.subtract(band, low), room) for band in image.split()[:3]]
    return Image.merge("RGBA", [*bands, image.getchannel("A")])


def _greyed(image: Image.Image) -> Image.Image:
    """Black becomes grey, for a picture whose white parts must not go dark instead."""
    lit = image.copy()
    lit.paste((144, 144, 144), None, below(peak(image), _DARK))
    lit.putalpha(image.getchannel("A"))
    return lit
