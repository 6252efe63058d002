"""The abstract Content, and what its kinds share."""

import functools
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime
from typing import TYPE_CHECKING, Any, ClassVar, Self, cast

import attrs

from signwire.content.annotations import UnfilledError, checked
from signwire.content.equip import (
    MOTION_SETTINGS,
    blaming,
    clone,
    equip,
    extras_of,
    holds_placeholder,
)
from signwire.content.placeholders import fill_placeholders
from signwire.drawing.canvas import Canvas
from signwire.errors import InputError
from signwire.inputs import parse
from signwire.model.motion import SPEEDS, Effect, EffectName, Motion, Speed
from signwire.model.plan import Bitmap
from signwire.model.timing import Seconds


class _MotionSetting:
    """Reads what was given. The class has no such attribute, which would pass for a default."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, content: object, owner: type) -> Any:
        if content is None:
            raise AttributeError(self._name)
        return extras_of(content).motion.get(self._name)


class Content(ABC):
    """Something to show. A subclass is frozen and hashable, since its pages are cached.

    Its arguments are checked against their annotations and may hold placeholders. It also takes
    the keywords `effect`, `speed` and `hold`.
    """

    __slots__ = ("_core_extras",)

    #: Whether strangers may set its fields, because none of them names a file or a URL.
    self_contained: ClassVar[bool] = False

    if not TYPE_CHECKING:
        effect, speed, hold = _MotionSetting(), _MotionSetting(), _MotionSetting()

        def __new__(cls, /, *args, **keywords):
            if Moving in cls.__mro__ or cls is Unfilled:
                return object.__new__(cls)
            with blaming(cls, "when it was made"):
                return _unfilled(cls, args, keywords) or object.__new__(cls)

    __copy__ = clone

    @abstractmethod
    def draw(self, canvas: Canvas) -> Sequence[Bitmap]:
        """The content as one or more pages of pixels, of the size of `canvas`.

        `canvas.page(image)` makes a page.
        """

    @property
    def period(self) -> int | None:
        """The seconds between changes, for content that changes with the time of day."""
        return None

    def at(self, now: datetime) -> "Content":
        """What content that has a `period` shows at the moment `now`."""
        return self

    def filled(self, values: Mapping[str, object]) -> Self:
        """The content with its `{name}` placeholders replaced by these `values`."""
        if (template := extras_of(self).template) is None:
            return self
        return type(self)(**_fill(type(self), template, tuple(template), values))


@attrs.frozen
class Unfilled(Content):
    """Stands for a plugin's content that has placeholders where it takes no text."""

    kind: type[Content]
    arguments: tuple[tuple[str, Any], ...]
    #: The names of those arguments.
    waiting: tuple[str, ...]

    @property
    def fills_own_text(self) -> bool:
        """Whether the class has a `filled` of its own, which must still be called."""
        return self.kind.filled is not Content.filled

    def draw(self, canvas: Canvas) -> Sequence[Bitmap]:
        name = self.waiting[0]
        value = dict(self.arguments)[name]
        raise InputError(f"{name}: {value!r:.60} has a placeholder, and no value fills it.")

    def filled(self, values: Mapping[str, object]) -> Self:
        given = dict(self.arguments)
        names = self.waiting if self.fills_own_text else given
        content = self.kind(**_fill(self.kind, given, names, values))
        return cast("Self", content)


def _unfilled(kind: type[Content], args: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    fields = equip(kind)
    if not (fields.plain and holds_placeholder([*args, *keywords.values()])):
        return None
    given, waiting = fields.bind(args, keywords), []
    for name, value in given.items():
        try:
            given[name] = fields.check(name, value, may_wait=True)
        except UnfilledError:
            given[name] = checked(value, Any, may_wait=False)
            waiting.append(name)
    return Unfilled(kind, tuple(sorted(given.items())), tuple(waiting)) if waiting else None


def _fill(
    kind: type[Content],
    given: Mapping[str, Any],
    names: Iterable[str],
    values: Mapping[str, object],
) -> dict[str, Any]:
    def fill(value: Any) -> Any:
        if not holds_placeholder(value):
            return value
        return (
            fill_placeholders(value, values) if isinstance(value, str) else tuple(map(fill, value))
        )

    # Checked here, so that a value which looks like a placeholder is not taken for one.
    return {**given, **{name: equip(kind).check(name, fill(given[name])) for name in names}}


def setting(default: Any, parser: Callable[[Any], Any]) -> Any:
    """A keyword field that parses what it is given, and names itself in a complaint."""

    def convert(value: Any, field: "attrs.Attribute[Any]") -> Any:
        return value if value is default else parse.named(field.name, parser, value)

    converter = attrs.Converter(convert, takes_field=True)
    return attrs.field(default=default, kw_only=True, converter=converter)


@attrs.frozen(kw_only=True)
class Moving(Content):
    """Content with an effect, a speed and a hold time."""

    #: How it comes up or moves. By default it stands still, unless it must scroll to fit.
    effect: Effect | EffectName | None = setting(None, MOTION_SETTINGS["effect"])
    #: Of the effect: a word, or 8 to 128 pixels a second.
    speed: float | Speed = setting(SPEEDS["normal"], MOTION_SETTINGS["speed"])
    #: The seconds for which a page rests; 3 by default.
    hold: Seconds | None = setting(None, MOTION_SETTINGS["hold"])


def motion_of(content: Moving, hold: float = 3.0) -> Motion:
    """The content's motion, with `hold` if it has none of its own."""
    own = cast("float | None", content.hold)
    return _motion(content.effect, content.speed, hold if own is None else own)


@functools.lru_cache(maxsize=256)
def _motion(effect: Effect | str | None, speed: float | str, hold: float) -> Motion:
    return Motion(Effect(effect or Effect.STATIC), float(speed), hold)
