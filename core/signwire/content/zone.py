"""Zones, and where they lie on a screen."""

import math
import re
from collections.abc import Sequence
from typing import Any

import attrs

from signwire.content.base import Content, setting
from signwire.content.calls import admit
from signwire.content.text import Text
from signwire.errors import FitError, InputError
from signwire.model.plan import MAX_PAGES, Box

MAX_ZONES = 64

Pages = Content | str | float | Sequence[Content | str]


def _pages(value: Pages) -> tuple[Content, ...]:
    pages = value if isinstance(value, list | tuple) else (value,)
    if not 0 < len(pages) <= MAX_PAGES:
        raise InputError(f"a zone holds 1 to {MAX_PAGES} pages, not {len(pages)}.")
    if any(isinstance(page, Zone) or hasattr(page, "zones") for page in pages):
        raise InputError("a page is one content. Nest scenes with Scene.rows or Scene.columns.")
    return tuple(admit(page) if isinstance(page, Content) else Text(page) for page in pages)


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
    """A rectangle of the screen. `pages` is one content, or a list that is shown in turn.

    `x`, `y`, `width` and `height` are pixels, or shares of the screen such as "50%". With no size,
    it reaches the right and bottom edges.
    """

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


def stack(
    layout: str, parts: Sequence[Sequence[Zone]], weights: Sequence[float] | None
) -> list[Zone]:
    """The zones of each part, moved into its share of the screen's "rows" or "columns"."""
    weights = [1] * len(parts) if weights is None else weights
    if len(weights) != len(parts) or not all(
        isinstance(weight, int | float) and 0 < weight < math.inf for weight in weights
    ):
        raise InputError(f"weights: {len(parts)} numbers above 0 are needed, not {weights!r}.")
    start, length = ("y", "height") if layout == "rows" else ("x", "width")
    zones, at, total = [], 0.0, sum(weights)
    for part, weight in zip(parts, weights, strict=True):
        for zone in part:
            first = _fraction(zone, start, 0)
            share = _fraction(zone, length, 1 - first)
            if first + share > 1.000001 or share <= 0:
                raise InputError(f"a zone lies outside its share of the {layout}.")
            moved: dict[str, Any] = {
                start: f"{100 * (at + first * weight) / total:.10f}%",
                length: f"{100 * share * weight / total:.10f}%",
            }
            zones.append(attrs.evolve(zone, **moved))
        at += weight
    return zones


def _fraction(zone: Zone, name: str, default: float) -> float:
    value = getattr(zone, name)
    if isinstance(value, str):
        return float(value[:-1]) / 100
    if value:
        raise InputError(f"{name}: inside rows or columns, give a percentage, not {value} pixels.")
    return default if value is None else 0
