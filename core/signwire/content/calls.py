"""How the core calls content, so that a fault in a plugin's is a SignError."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime

import attrs

from signwire.content.base import Content, Moving, Unfilled
from signwire.content.equip import blaming, clone, extras_of, set_extras
from signwire.drawing.canvas import Canvas
from signwire.model.plan import Bitmap


def _is_ours(content: Content) -> bool:
    return isinstance(content, Moving) and type(content).__module__.startswith("signwire.")


def admit(content: Content) -> Content:
    """Try what the core relies on wherever content goes."""
    if not _is_ours(content):
        with blaming(type(content), "to be hashed. It must be frozen, and so must its fields"):
            hash(content)
        with blaming(type(content), "to give its period"):
            period = content.period
            if period and not (isinstance(period, int | float) and period > 0):
                raise TypeError(f"{period!r} is not a number of seconds")
    return content


def draw(content: Content, canvas: Canvas) -> Sequence[Bitmap]:
    if _is_ours(content):
        return content.draw(canvas)
    motion, size = extras_of(content).motion, (canvas.width, canvas.height)
    with blaming(type(content), "to draw"):
        drawn = content.draw(canvas)
        pages = list(drawn) if isinstance(drawn, Iterable) else [drawn]
        if not all(isinstance(page, Bitmap) for page in pages):
            raise TypeError("draw must return a list of what canvas.page() gives")
        if any((page.width, page.height) != size for page in pages):
            raise ValueError(f"a page must be {canvas.width}x{canvas.height}")
        return [attrs.evolve(page, motion=attrs.evolve(page.motion, **motion)) for page in pages]


def at(content: Content, now: datetime) -> Content:
    if _is_ours(content):
        return content.at(now)
    with blaming(type(content), "to say what it shows now"):
        return _in_place_of(content, content.at(now))


def filled(content: Content, values: Mapping[str, object]) -> Content:
    if _is_ours(content):
        return content.filled(values)
    if isinstance(content, Unfilled):
        with blaming(content.kind, "to take its values"):
            made = content.filled(values)
        return filled(made, values) if content.fills_own_text else made
    with blaming(type(content), "to take its values"):
        return _in_place_of(content, content.filled(values))


def _in_place_of(content: Content, result: object) -> Content:
    """What a method of the content returned, with the content's motion."""
    if not isinstance(result, Content):
        raise TypeError(f"it returned {type(result).__name__}, not content")
    motion, extras = extras_of(content).motion, extras_of(result)
    if motion and isinstance(result, Moving):
        result = attrs.evolve(result, **motion)
    elif motion and motion != extras.motion:
        result = clone(result)  # The plugin may hand out the same object again.
        set_extras(result, extras._replace(motion={**extras.motion, **motion}))
    return admit(result)
