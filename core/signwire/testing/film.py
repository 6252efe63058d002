"""Reading movement from a film: the screen at even intervals."""

import functools
import itertools
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TypeVar

from PIL import ImageChops
from PIL.Image import Image

_T = TypeVar("_T")
_WAYS = {"left": (-1, 0), "right": (1, 0), "up": (0, -1), "down": (0, 1)}
_LONGEST_STEP = 16
_ENOUGH_STEPS = 4


def shots(film: Iterable[_T]) -> list[tuple[_T, int]]:
    """Each picture in turn, with the number of frames for which it stays."""
    return [(picture, len(list(frames))) for picture, frames in itertools.groupby(film)]


def direction(film: Sequence[Image]) -> str | None:
    """The way in which the picture mostly travels, or None if it only stands or jumps."""
    pictures = [picture for picture, _ in shots(film)]
    # A zone may be smaller than the screen, and what crosses its edge is gone.
    stage = functools.reduce(ImageChops.lighter, pictures).getbbox()
    votes = Counter[str]()
    for before, after in itertools.pairwise(picture.crop(stage) for picture in pictures):
        votes.update(_steps(before, after))
        if max(votes.values(), default=0) == _ENOUGH_STEPS:
            break
    return next((way for way, count in votes.most_common(1) if count > 1), None)


def _steps(before: Image, after: Image) -> list[str]:
    """The ways of the shortest step that turns one picture into the other."""
    for distance in range(1, _LONGEST_STEP + 1):
        found = [
            way
            for way, (across, down) in _WAYS.items()
            if _moved(before, after, across * distance, down * distance)
        ]
        if found:
            return found
    return []


def _moved(before: Image, after: Image, across: int, down: int) -> bool:
    width, height = before.size
    if 2 * abs(across) > width or 2 * abs(down) > height:
        return False

    def kept(picture: Image, x: int, y: int) -> Image:
        return picture.crop((max(0, x), max(0, y), width + min(0, x), height + min(0, y)))

    part = kept(after, across, down)
    return bool(part.getbbox()) and part == kept(before, -across, -down)
