"""Reducing images to a panel's colours, so that a figure stays apart from its ground.

Artwork is repainted ink by ink. A photograph is cut where its tones part most clearly. Every
choice is made once for all frames, or an animation would flicker between two of them.
"""

import itertools
import math
import operator
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple, cast

from PIL import Image, ImageChops

from signwire.drawing.inks import Inks, find_inks, lightness, peak
from signwire.model.color import BLACK, NAMED, Color, Colors

Filter = Callable[[Image.Image], Image.Image]

#: Choices are made from about this many pixels, and at least the second number of each frame.
_SAMPLE_PIXELS, _FRAME_PIXELS = 40_000, 576
#: An ink below this level is dark, if another is twice as bright.
_SHADOW = 72
#: Two groups of tones that are closer than this are one tone and its noise.
_NOISE = 6
_FULL_OR_DARK = bytes([0, *[255] * 255])
_BAYER = (0, 8, 2, 10), (12, 4, 14, 6), (3, 11, 1, 9), (15, 7, 13, 5)


def is_exact(rgb: bytes, colors: Colors) -> bool:
    """Whether the panel has the colour of every pixel."""
    if colors is Colors.FULL:
        return True
    dark = bytes(len(rgb) // 3)
    unused = (rgb[band::3] for band in range(colors.channels, 3))
    return all(band == dark for band in unused) and rgb.translate(_FULL_OR_DARK) == rgb


def reduce_colors(image: Image.Image, colors: Colors, *, dither: bool = False) -> Image.Image:
    """The RGB image in the panel's colours; the same object if it has no others."""
    if is_exact(image.tobytes(), colors):
        return image
    sample = sample_of([image])
    if dither:
        return ditherer(sample, colors, animated=False)(image)
    return (repainter(sample, colors) or cutter(sample, colors))(image)


def sample_of(frames: Sequence[Image.Image]) -> Image.Image:
    """Small copies of the frames, one below the other. No new colours are mixed for them."""
    width, height = frames[0].size
    pixels = max(_FRAME_PIXELS, _SAMPLE_PIXELS / len(frames))
    scale = min(1, math.sqrt(pixels / (width * height)))
    width, height = math.ceil(width * scale), math.ceil(height * scale)
    sample = Image.new(frames[0].mode, (width, height * len(frames)))
    for index, frame in enumerate(frames):
        sample.paste(frame.resize((width, height), Image.Resampling.NEAREST), (0, height * index))
    return sample


def repainter(sample: Image.Image, colors: Colors) -> Filter | None:
    """What puts artwork like the sample into the panel's colours. None if it is not artwork."""
    if (inks := find_inks(sample)) is None:
        return None
    chosen = _choose(inks, inks.borders(sample), colors)
    return lambda image: inks.paint(image, chosen)


def _choose(inks: Inks, borders: Counter[tuple[int, int]], colors: Colors) -> list[Color]:
    """Each ink gets its nearest colour, or goes dark or lit where that saves an outline."""
    shadow = min(_SHADOW, max(map(max, inks.colors)) / 2)
    offers = []
    for ink in inks.colors:
        lit = colors.nearest(ink if any(ink) else NAMED["white"])
        # Prices are in lost outlines. Of two inks that would merge, the darker gives way.
        if max(ink) <= shadow:
            offers.append([(BLACK, 0.0), (lit, 0.45 - lightness(ink) / 4)])
        else:
            offers.append([(lit, 0.0), (BLACK, 0.03 + 0.3 * lightness(ink) ** 3)])
    outlines = [
        sum(length for pair, length in borders.items() if number in pair)
        for number in range(len(offers))
    ]

    blues = {number for number, ink in enumerate(inks.colors) if ink.blue > max(ink[:2])}

    def merging(one: int, other: int, shown: set[Color]) -> float:
        # Green only stands in for blue, and yellow is hard to read on it.
        faint = shown == {NAMED["green"], NAMED["yellow"]} and not blues.isdisjoint((one, other))
        return 1 if len(shown) == 1 else 0.25 * faint

    def cost(choice: Sequence[tuple[Color, float]]) -> float:
        lost = (
            merging(one, other, {choice[one][0], choice[other][0]})
            * length
            / min(outlines[one], outlines[other])
            for (one, other), length in borders.items()
        )
        return sum(lost) + sum(price for _, price in choice)

    return [color for color, _ in min(itertools.product(*offers), key=cost)]


class _Cut(NamedTuple):
    """The best place to part a histogram in two, by Otsu's method."""

    #: The first level of the brighter part.
    level: int
    #: The variance between the parts.
    clarity: float

    @classmethod
    def of(cls, counts: Sequence[int]) -> "_Cut":
        total, mass = sum(counts), sum(level * count for level, count in enumerate(counts))
        best, under, under_mass = cls(128, 0), 0, 0
        for level, count in enumerate(counts):
            under, under_mass = under + count, under_mass + level * count
            if count and under < total:
                dark, light = under_mass / under, (mass - under_mass) / (total - under)
                clarity = under * (total - under) * ((light - dark) / total) ** 2
                if light - dark >= _NOISE and clarity > best.clarity:
                    best = cls(math.ceil((dark + light) / 2), clarity)
        return best


def cutter(sample: Image.Image, colors: Colors) -> Filter:
    """What switches each LED on or off for images like the sample, by its brightness."""
    tone = _clearest_tone(sample) if colors is Colors.MONO else peak
    histograms = [band.histogram() for band in _bands(sample, colors, tone)]
    cuts = [_Cut.of(counts) for counts in histograms]
    # A channel with little to tell would add only noise, so it is cut where the others are.
    shared = _Cut.of([sum(counts) for counts in zip(*histograms, strict=True)])
    least = max(cut.clarity for cut in cuts) / 16
    levels = [(cut if cut.clarity > least else shared).level for cut in cuts]
    tables = [[0] * level + [255] * (256 - level) for level in levels]
    return lambda image: _merge(
        [band.point(table) for band, table in zip(_bands(image, colors, tone), tables, strict=True)]
    )


def sharpener(sample: Image.Image) -> Filter:
    """What removes the blends from images in a panel's colours that were scaled down."""
    # A stroke that has become thinner than a pixel is faint, and a cut at half would lose it.
    levels = [_Cut.of(band.histogram()).level for band in sample.split()]
    table = [255 * (each >= level) for level in levels for each in range(256)]
    return lambda image: image.point(table)


def _clearest_tone(sample: Image.Image) -> Filter:
    """Lightness, unless the picture's contrast is in its colours."""
    tones: list[tuple[float, Filter]] = [(2, lambda image: image.convert("L")), (1.2, peak)]
    tones += [(1, operator.methodcaller("getchannel", band)) for band in "RGB"]
    return max(tones, key=lambda tone: tone[0] * _Cut.of(tone[1](sample).histogram()).clarity)[1]


def ditherer(sample: Image.Image, colors: Colors, *, animated: bool) -> Filter:
    """What shows the tones of images like the sample as patterns of dots."""
    # One colour goes by lightness, scaled so that a picture all in blue is not faint.
    brightest, lightest = (
        cast(int, band.getextrema()[1]) for band in (peak(sample), sample.convert("L"))
    )
    gain = [min(255, level * brightest // max(1, lightest)) for level in range(256)]

    def dots(band: Image.Image) -> Image.Image:
        if not animated:
            return band.convert("1").convert("L")
        # Diffused errors would crawl from frame to frame, and a fixed pattern stands still.
        rows = [(bytes(16 * n + 8 for n in row) * band.width)[: band.width] for row in _BAYER]
        pattern = Image.frombytes("L", band.size, b"".join(rows) * (band.height // 4 + 1))
        return ImageChops.subtract(band, pattern, scale=1 / 256)

    def tone(image: Image.Image) -> Image.Image:
        return image.convert("L").point(gain)

    return lambda image: _merge([dots(band) for band in _bands(image, colors, tone)])


def _bands(image: Image.Image, colors: Colors, tone: Filter) -> Sequence[Image.Image]:
    """How bright each of the panel's LEDs should be. `tone` says it for a panel of one colour."""
    if colors is Colors.MONO:
        return [tone(image)]
    red, green, blue = image.split()
    return [red, ImageChops.lighter(green, blue)] if colors is Colors.RG else [red, green, blue]


def _merge(bands: list[Image.Image]) -> Image.Image:
    return Image.merge("RGB", bands + [Image.new("L", bands[0].size)] * (3 - len(bands)))


def inverted(image: Image.Image, colors: Colors) -> Image.Image:
    """The image with each of the panel's LEDs the other way round."""
    return _merge([ImageChops.invert(band) for band in image.split()[: colors.channels]])
