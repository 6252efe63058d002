"""Zones, and where they lie on a screen."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import attrs

from signwire.content.base import Content, setting
from signwire.content.text import Text
from signwire.errors import FitError, InputError
from signwire.model.plan import MAX_PAGES, Box

MAX_ZONES = 64

Pages = Content | str | float | Sequence[Content | str]


def _pages(value: Pages) -> tuple[Content, ...]:
    pages = value if isinstance(value, list | tuple) else (value,)
    if not 0 < len(pages) <= MAX_PAGES:
        raise InputError(f"a zone holds 1 to {MAX_PAGES} pages, not {len(pages)}.")
    return tuple(page if isinstance(page, Content) else Text(page) for page in pages)


def _length(value: Any) -> int | str:
    text = str(value).replace(" ", "")
    if re.fullmatch(r"[0-9]{1,5}(\.0*)?", text):
        return int(float(text))
    if re.fullmatch(r"[0-9]{1,3}(\.[0-9]+)?%", text):
        return text
    raise InputError(f"{value!r} is neither whole pixels from 0 nor a percentage such as '50%'.")


def _edges(start: int | str, length: int | str | None, screen: int) -> tuple[int, int]:
    """The start and the length in pixels. Edges are rounded, so neighbours still meet."""

    def pixels(value: int | str) -> float:
        return value if isinstance(value, int) else float(value[:-1]) * screen / 100

    # The nudge keeps an edge at exactly half a pixel on one side, however it was added up.
    first = int(pixels(start) + 0.500001)
    last = screen if length is None else int(pixels(start) + pixels(length) + 0.500001)
    return first, last - first


@attrs.frozen
class Zone:
    """A rectangle with one content or a list of pages. With no size it reaches the edges."""

    pages: tuple[Content, ...] = attrs.field(converter=_pages)
    x: int | str = setting(0, _length)
    y: int | str = setting(0, _length)
    width: int | str | None = setting(None, _length)
    height: int | str | None = setting(None, _length)


def _box(zone: Zone, width: int, height: int) -> Box:
    if not (zone.x or zone.y) and zone.width is None and zone.height is None:
        return Box(0, 0, width, height)
    x, across = _edges(zone.x, zone.width, width)
    y, down = _edges(zone.y, zone.height, height)
    return Box(x, y, across, down)


def place(zones: Sequence[Zone], width: int, height: int) -> list[Box]:
    """Each zone's pixels on a screen of this size, or the reason why they do not fit."""
    boxes: list[Box] = []
    for number, zone in enumerate(zones, 1):
        box = _box(zone, width, height)
        if not box.within(width, height):
            fault = "is off" if box.right > width or box.x >= width else "has no pixels on"
            fault = "is off" if box.bottom > height or box.y >= height else fault
            raise FitError(f"zone {number} ({box}) {fault} the {width}x{height} screen.")
        for earlier, other in enumerate(boxes, 1):
            if box.overlaps(other):
                raise FitError(f"zone {number} ({box}) overlaps zone {earlier} ({other}).")
        boxes.append(box)
    return boxes


def as_rows(contents: Sequence[Pages], weights: Sequence[float] | None) -> list[Zone]:
    return [Zone(pages, y=at, height=size) for pages, at, size in _share(contents, weights)]


def as_columns(contents: Sequence[Pages], weights: Sequence[float] | None) -> list[Zone]:
    return [Zone(pages, x=at, width=size) for pages, at, size in _share(contents, weights)]


def _share(
    contents: Sequence[Pages], weights: Sequence[float] | None
) -> Iterable[tuple[Pages, str, str]]:
    weights = [1] * len(contents) if weights is None else weights
    if len(weights) != len(contents) or not all(
        isinstance(weight, int | float) and weight > 0 for weight in weights
    ):
        raise InputError(f"weights: {len(contents)} numbers above 0 are needed, not {weights!r}.")
    at, total = 0.0, sum(weights)
    for pages, weight in zip(contents, weights, strict=True):
        yield pages, f"{100 * at / total:.10f}%", f"{100 * weight / total:.10f}%"
        at += weight
