"""The order in which a line of mixed directions is seen, by Unicode's bidirectional algorithm."""

import itertools
import re
from typing import NamedTuple

from bidi import get_display
from bidi.mirror import MIRRORED

_MIRRORS = str.maketrans(MIRRORED)


class Stretch(NamedTuple):
    """Characters that run one way. An odd level runs leftwards."""

    start: int
    end: int
    level: int


def stretches(text: str, *, leftwards: bool) -> list[Stretch]:
    """The stretches of a line from left to right, in a paragraph that runs `leftwards` or not."""
    found, start = [], 0
    for level, same in itertools.groupby(_levels(text, leftwards=leftwards)):
        end = start + len(list(same))
        found.append(Stretch(start, end, level))
        start = end
    # Rule L2: from the deepest level up, each sequence at that level or deeper is reversed.
    for depth in range(max((each.level for each in found), default=0), 0, -1):
        found = _reversed_from(depth, found)
    return found


def _reversed_from(depth: int, found: list[Stretch]) -> list[Stretch]:
    groups = itertools.groupby(found, lambda stretch: stretch.level >= depth)
    return [stretch for deep, group in groups for stretch in list(group)[:: -1 if deep else 1]]


def mirrored(text: str) -> str:
    """Brackets and their like, as they face in text that runs leftwards."""
    return text.translate(_MIRRORS)


def _levels(text: str, *, leftwards: bool) -> list[int]:
    if not text:
        return []
    # Shaping needs levels, not reordered text. python-bidi gives them only in its report, one for
    # each byte of UTF-8; its other, open algorithm knows neither paired brackets nor isolates.
    report = str(get_display(text, base_dir="R" if leftwards else "L", debug=True))
    levels = re.findall(r"\d+", report[report.rindex("levels:") : report.rindex("paragraphs:")])
    starts = itertools.accumulate((len(character.encode()) for character in text[:-1]), initial=0)
    return [int(levels[start]) for start in starts]
