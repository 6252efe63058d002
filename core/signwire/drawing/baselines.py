"""Where lines of text sit in a zone, so that they stay there when their letters change."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from signwire.drawing.typeset import offset


class Reach(NamedTuple):
    """The rows that ink takes above a baseline, and below it."""

    above: int
    below: int


class Metrics(NamedTuple):
    """How far a font reaches: with capitals, with plain letters, with accents and brackets."""

    capitals: Reach
    letters: Reach
    accents: Reach


def closest(inks: Sequence[Reach], pitch: int, gap: int) -> list[int]:
    """Baselines from row 0 on, `pitch` apart, or more to keep `gap` rows between the inks."""
    baselines = [ink.above for ink in inks[:1]]
    for upper, lower in itertools.pairwise(inks):
        baselines.append(baselines[-1] + max(pitch, upper.below + gap + lower.above))
    return baselines


def steady(
    inks: Sequence[Reach], metrics: Metrics, pitch: int, gap: int, height: int, valign: str
) -> list[int]:
    """The baselines of lines that fit in `height` rows when they are `pitch` apart.

    They follow from the font and the zone. The lines' own ink moves them only where it would
    otherwise be cut off or touch another line.
    """
    capitals, letters, accents = metrics
    gaps = len(inks) - 1
    roomy = min(sum(accents) + 1, (height - sum(letters)) // max(1, gaps))
    for step in range(max(pitch, roomy), pitch - 1, -1):
        baselines = closest(inks, step, gap)
        if baselines[-1] + inks[-1].below <= height:
            break
    # The rows above the first baseline and below the last, together.
    room = height - (baselines[-1] - baselines[0])
    first = capitals.above + offset(valign, room - capitals.above)
    # Each claim on the room overrules those before it.
    first = max(min(first, room - accents.below), accents.above)
    first = max(min(first, room - letters.below), letters.above)
    first = max(min(first, room - inks[-1].below), inks[0].above)
    return [first + baseline - baselines[0] for baseline in baselines]
