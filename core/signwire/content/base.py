"""The abstract Content, and what its kinds share."""

import functools
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from typing import Any, ClassVar, Self

import attrs

from signwire.drawing.canvas import Canvas
from signwire.inputs import parse
from signwire.model.motion import SPEEDS, Effect, Motion
from signwire.model.plan import Bitmap


class Content(ABC):
    """Something to show. A subclass is frozen and hashable, since its pages are cached."""

    __slots__ = ()

    #: Whether strangers may set its fields, because none of them names a file or a URL.
    self_contained: ClassVar[bool] = False

    @abstractmethod
    def draw(self, canvas: Canvas) -> Sequence[Bitmap]:
        """The content as one or more pages of pixels; see `Canvas.page`."""

    @property
    def period(self) -> int | None:
        """The seconds between changes, for content that changes with the time of day."""
        return None

    def at(self, now: datetime) -> "Content":
        """What content with a period shows at this moment."""
        return self

    def filled(self, values: Mapping[str, object]) -> Self:
        """The content with its `{name}` placeholders replaced."""
        return self


def setting(default: Any, parser: Callable[[Any], Any]) -> Any:
    """A keyword field that parses what it is given, and names itself in a complaint."""

    def convert(value: Any, field: "attrs.Attribute[Any]") -> Any:
        return value if value is default else parse.named(field.name, parser, value)

    converter = attrs.Converter(convert, takes_field=True)
    return attrs.field(default=default, kw_only=True, converter=converter)


def _speed(value: Any) -> float:
    if isinstance(value, str) and value.strip()[:1].isalpha():
        return SPEEDS[parse.one_of(*SPEEDS)(value)]
    return parse.number(SPEEDS["slowest"], SPEEDS["fastest"])(value)


@attrs.frozen(kw_only=True)
class Moving(Content):
    """Content with an effect, a speed and a hold time."""

    effect: Effect | str | None = setting(None, parse.member(Effect))
    speed: float | str = setting(SPEEDS["normal"], _speed)
    hold: float | None = setting(None, parse.number(0, 86400))


def motion_of(content: Moving, hold: float = 3.0) -> Motion:
    """The content's motion, with `hold` if it has none of its own."""
    return _motion(content.effect, content.speed, hold if content.hold is None else content.hold)


@functools.lru_cache(maxsize=256)
def _motion(effect: Effect | str | None, speed: float | str, hold: float) -> Motion:
    return Motion(Effect(effect or Effect.STATIC), float(speed), hold)
