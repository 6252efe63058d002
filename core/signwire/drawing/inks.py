"""Finding the few colours that a sign or a logo is made of, under its soft edges and JPEG noise."""

import functools
import itertools
import math
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, cast

from PIL import Image, ImageChops

from signwire.model.color import Color

_MOST_INKS = 8
#: In a picture of full contrast, colours this close are one ink,
_SAME = 64
#: and neighbouring pixels this close are a flat area.
_FLAT = 10
#: A colour needs this share of the picture to be an ink.
_LEAST_SHARE = 0.002
#: In artwork, no more than this share of the flat areas, or of the outlines, is shaded.
_MOST_SHADED = 0.15
#: The points on the way from one ink to another at which their blends are looked for.
_BLENDS = (1 / 8, 3 / 8, 5 / 8, 7 / 8)
#: An ink with fewer pixels than this for each pixel of its outline is a line, not an area.
_THIN = 1.25

_Between = Callable[[Color, Color, Color], bool]


class Inks:
    """Some colours, and which of them each pixel of an image belongs to."""

    def __init__(self, colors: Sequence[Color]) -> None:
        self.colors = tuple(colors)
        # Without the blends, the grey edge of black on white could be taken for a third ink.
        shades = [(color, number) for number, color in enumerate(colors)]
        for (first, one), (second, other) in itertools.combinations(tuple(shades), 2):
            for share in _BLENDS:
                blend = Color(
                    *(round(a + (b - a) * share) for a, b in zip(first, second, strict=True))
                )
                owner = one if share < 0.5 else other
                thirds = (color for color in colors if color not in (first, second))
                if all(math.dist(blend, third) > _SAME / 2 for third in thirds):
                    shades.append((blend, owner))
        self._owners = [owner for _, owner in shades]
        self._palette = Image.new("P", (1, 1))
        self._palette.putpalette([level for shade, _ in shades for level in shade])

    def paint(self, image: Image.Image, colors: Sequence[Color]) -> Image.Image:
        """The image with each ink replaced by its counterpart in `colors`."""
        shaded = self._shaded(image)
        shaded.putpalette([level for owner in self._owners for level in colors[owner]])
        return shaded.convert("RGB")

    def numbers(self, image: Image.Image) -> Image.Image:
        """The number of each pixel's ink."""
        numbered = [Color(number, 0, 0) for number in range(len(self.colors))]
        return self.paint(image, numbered).getchannel(0)

    def borders(self, image: Image.Image) -> Counter[tuple[int, int]]:
        """How many pixel edges each two inks share, by their numbers, the lower first."""
        numbers = self.numbers(image)
        found: Counter[tuple[int, int]] = Counter()
        for beside in neighbours(numbers):
            for count, (one, other) in _counts(Image.merge("LA", (numbers, beside))):
                if one != other:
                    found[min(one, other), max(one, other)] += count
        return found

    def misfit(self, image: Image.Image) -> Image.Image:
        """How far each pixel is from all inks and their blends."""
        return peak(ImageChops.difference(image, self._shaded(image).convert("RGB")))

    def _shaded(self, image: Image.Image) -> Image.Image:
        return image.quantize(palette=self._palette, dither=Image.Dither.NONE)


def find_inks(image: Image.Image) -> Inks | None:
    """The inks of artwork. None for a photograph, or anything else with shading."""
    if (used := image.getcolors(_MOST_INKS)) is not None:
        every = Inks([Color(*color) for _, color in cast("Any", used)])
        return _without_edges(every, image, _is_blend)
    spread = max(high - low for low, high in cast("Any", image.getextrema()))
    same = max(_FLAT, min(_SAME, spread // 2))
    least = max(3, _LEAST_SHARE * image.width * image.height)
    flat = _flat(image, _FLAT * same // _SAME + 2)

    colors: list[Color] = []
    for count, color in _commonest(image, flat):
        if count < least or len(colors) > _MOST_INKS:
            break
        if all(math.dist(color, other) > same for other in colors):
            colors.append(color)
    # Thin strokes have no flat area, so they are found as what the other inks do not explain.
    while 0 < len(colors) <= _MOST_INKS:
        misfit = (inks := Inks(colors)).misfit(image)
        counts = misfit.histogram()
        if sum(counts[same:]) < least:
            shaded = _is_shaded(image, inks.paint(image, colors), flat, same // 4 + 4)
            return None if shaded else _without_edges(inks, image, _is_smear)
        furthest = next(level for level in range(255, 0, -1) if sum(counts[level:]) >= least)
        colors.append(_commonest(image, ImageChops.invert(below(misfit, furthest)))[0][1])
    return None


def _flat(image: Image.Image, step: int) -> Image.Image:
    """A mask of the pixels that differ from their neighbours by less than the step."""
    steps = (peak(ImageChops.difference(image, each)) for each in neighbours(image))
    return below(functools.reduce(ImageChops.lighter, steps), step)


def _is_shaded(image: Image.Image, inked: Image.Image, flat: Image.Image, noise: int) -> bool:
    """Whether the flat areas stray from their inks, or fade from one into another."""
    off = peak(ImageChops.difference(image, inked)).histogram(flat)
    outlines = flat.histogram(ImageChops.invert(_flat(inked, 1)))
    strays = sum(off[noise:]) > _MOST_SHADED * sum(off)
    return strays or outlines[255] > _MOST_SHADED * sum(outlines)


def _without_edges(inks: Inks, image: Image.Image, between: _Between) -> Inks:
    """Drop each ink that is only the soft edge where two others meet, the thinnest first."""
    while len(inks.colors) > 2:
        borders, areas, edges = inks.borders(image), inks.numbers(image).histogram(), []
        for number, color in enumerate(inks.colors):
            lengths = {sum(pair) - number: n for pair, n in borders.items() if number in pair}
            outline = sum(lengths.values())
            touched = [inks.colors[other] for other, n in lengths.items() if n > outline / 16]
            if areas[number] < _THIN * outline and any(
                between(one, color, other) for one, other in itertools.combinations(touched, 2)
            ):
                edges.append((areas[number] / outline, color))
        if not edges:
            break
        inks = Inks([color for color in inks.colors if color != min(edges)[1]])
    return inks


def _is_blend(one: Color, color: Color, other: Color) -> bool:
    return math.dist(one, color) + math.dist(color, other) < 1.02 * math.dist(one, other)


def _is_smear(one: Color, color: Color, other: Color) -> bool:
    """JPEG keeps the lightness of an edge, and smears its hue."""
    low, high = sorted(map(lightness, (one, other)))
    return low - 0.1 < lightness(color) < high + 0.1


def lightness(color: Color) -> float:
    """How light a colour looks, from 0 to 1."""
    return (0.299 * color.red + 0.587 * color.green + 0.114 * color.blue) / 255


def _commonest(image: Image.Image, mask: Image.Image) -> list[tuple[int, Color]]:
    """The colours under the mask, a little rounded, with their counts and the commonest first."""
    rounded = image.point([round(level / 8.5) * 17 // 2 for level in range(256)] * 3)
    rounded.putalpha(mask)
    found = ((count, Color(*rgb)) for count, (*rgb, alpha) in _counts(rounded) if alpha)
    return sorted(found, reverse=True)


def _counts(image: Image.Image) -> list[tuple[int, Any]]:
    return cast("list[tuple[int, Any]]", image.getcolors(image.width * image.height))


def neighbours(image: Image.Image) -> list[Image.Image]:
    """The image moved a pixel to the right, and a pixel down. Its edge stays."""
    moved = [image.copy(), image.copy()]
    moved[0].paste(image, (1, 0))
    moved[1].paste(image, (0, 1))
    return moved


def peak(image: Image.Image) -> Image.Image:
    """The strongest of red, green and blue at each pixel."""
    return functools.reduce(ImageChops.lighter, image.split()[:3])


def below(band: Image.Image, level: int) -> Image.Image:
    """A mask of the pixels that are darker than the level."""
    return band.point([255] * level + [0] * (256 - level))
