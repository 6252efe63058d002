"""How long moving content takes to come round to its start, as far as can be estimated."""

from collections.abc import Sequence
from typing import NamedTuple

from signwire.model.font import GlyphFont, rows_in
from signwire.model.motion import Motion
from signwire.model.plan import Area, CardText

_SHORTEST_PAGE = 0.02
_WAYS = {"left": (-1, 0), "right": (1, 0), "up": (0, -1), "down": (0, 1)}


class Step(NamedTuple):
    """A page's time: it rests, and then `motion` carries it off."""

    rest: float
    travel: float
    motion: Motion


def way(motion: Motion) -> tuple[int, int]:
    """The direction of a move, across and down."""
    return _WAYS.get(motion.effect.value.partition("-")[2], (0, 0))


def steps(pages: Sequence[tuple[Motion, int]], height: int) -> list[Step]:
    """For pages, each with its motion and its width. A slide belongs to the page that comes in."""
    found = []
    for index, (own, width) in enumerate(pages):
        scrolls = own.effect.startswith("scroll")
        motion = own if scrolls else pages[(index + 1) % len(pages)][0]
        across, down = way(motion)
        distance = width if across else height if down else 0
        rest = 0 if scrolls else max(own.hold, _SHORTEST_PAGE)
        found.append(Step(rest, distance / motion.speed, motion))
    return found


def line_width(text: CardText) -> int:
    """The pixels of the one line of a sideways scroll."""
    font, words = text.font, "".join(run.text for run in text.lines[0])
    if isinstance(font, GlyphFont):
        return font.width(words)
    return sum(font.narrow if each.isascii() else font.wide or font.narrow for each in words)


def scroll_length(line: int, width: int) -> int:
    """The pixels from one start of a scrolling line of card text to the next."""
    return max(width, line + width // 4)


def cycle(area: Area) -> float:
    """The seconds of one round; 0 if all of the area is in view at once."""
    first, (_, _, width, height) = area.pages[0], area.box
    if len(area.pages) > 1 and not area.bitmaps:  # Pages of the whole screen.
        return sum(page.motion.hold for page in area.pages)
    if not isinstance(first, CardText):
        pages = [(page.motion, page.used or width) for page in area.bitmaps]
    elif first.motion.effect.runs_sideways:
        pages = [(first.motion, scroll_length(line_width(first), width))]
    else:
        rows = max(1, rows_in(height, first.font))
        pages = [(first.motion, width)] * -(-len(first.lines) // rows)
    if len(pages) < 2 and not first.motion.effect.startswith("scroll"):
        return 0
    return sum(step.rest + step.travel for step in steps(pages, height))
