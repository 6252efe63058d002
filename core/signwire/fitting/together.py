"""Choosing zones to draw as one picture, for a card that has too few areas."""

import functools
from collections.abc import Collection, Iterable, Sequence

from signwire.model.plan import Box


def around(boxes: Iterable[Box]) -> Box:
    """The smallest box that holds all of these."""
    lefts, tops, rights, bottoms = zip(*[(b.x, b.y, b.right, b.bottom) for b in boxes], strict=True)
    return Box(min(lefts), min(tops), max(rights) - min(lefts), max(bottoms) - min(tops))


@functools.lru_cache(maxsize=64)
def gather(
    boxes: tuple[Box, ...], still: frozenset[int], excess: int, most_pixels: int | None
) -> tuple[frozenset[int], ...]:
    """Groups of the `still` zones that save `excess` areas, or none if that was not found.

    The box around a group covers no other zone. Groups are made as large as they can be, so that
    neighbours do not end up in different fonts.
    """
    by_rows = sorted(still, key=lambda index: (boxes[index].y, boxes[index].x))
    for order in (by_rows, sorted(still, key=boxes.__getitem__)):
        groups = sorted(_groups(boxes, order, most_pixels), key=len, reverse=True)
        saved = 0
        for count, group in enumerate(groups, 1):
            saved += len(group) - 1
            if saved >= excess:
                return tuple(groups[:count])
    return ()


def _groups(
    boxes: Sequence[Box], order: list[int], most_pixels: int | None
) -> Iterable[frozenset[int]]:
    free, taken = order, list[Box]()
    while free:
        group = frozenset(free[:1])
        for index in free:
            if index not in group:
                grown, box = _covered(boxes, group | {index})
                small = not most_pixels or box.width * box.height <= most_pixels
                if small and grown.issubset(free) and not any(map(box.overlaps, taken)):
                    group = grown
        yield group
        taken.append(around(boxes[index] for index in group))
        free = [index for index in free if index not in group]


def _covered(boxes: Sequence[Box], group: Collection[int]) -> tuple[frozenset[int], Box]:
    """The group with every zone that it would cover, and the box around them."""
    while True:
        box = around(boxes[index] for index in group)
        grown = frozenset(index for index, other in enumerate(boxes) if other.overlaps(box))
        if len(grown) <= len(group):
            return frozenset(group), box
        group = grown
