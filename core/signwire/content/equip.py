"""Giving a plugin's class of content what the core's own have: checked fields and motion.

The class is written by others, with attrs, as a dataclass or by hand, so its `__init__` and
`__eq__` are wrapped when it is first used.
"""

import contextlib
import functools
import inspect
import sys
import types
import typing
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple, TypeVar

import attrs

from signwire.content.annotations import UnfilledError, checked
from signwire.content.placeholders import has_placeholder
from signwire.errors import InputError, PluginError, SignError, unknown
from signwire.inputs import parse
from signwire.model.motion import SPEEDS, Effect

_T = TypeVar("_T")
_NAMED = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)


def _speed(value: Any) -> float:
    if isinstance(value, str) and value.strip()[:1].isalpha():
        return SPEEDS[parse.one_of(*SPEEDS)(value)]
    return parse.number(SPEEDS["slowest"], SPEEDS["fastest"])(value)


MOTION_SETTINGS: dict[str, Callable[[Any], Any]] = {
    "effect": parse.member(Effect),
    "speed": _speed,
    "hold": parse.seconds(0, 86400),
}


class ContentError(PluginError, InputError):
    """A plugin's content has failed. As with any wrong content, the sign is left as it was."""


class Extras(NamedTuple):
    """What the core keeps in a plugin's content."""

    #: Those of `effect`, `speed` and `hold` that were given.
    motion: Mapping[str, Any] = {}
    #: The arguments, if there are placeholders in them.
    template: Mapping[str, Any] | None = None


def extras_of(content: object) -> Extras:
    return getattr(content, "_core_extras", None) or Extras()


def set_extras(content: object, extras: Extras) -> None:
    object.__setattr__(content, "_core_extras", extras)


def clone(content: _T) -> _T:
    """A shallow copy with its extras, which a frozen class's own way of copying would drop."""
    twin = object.__new__(type(content))
    state: Any = object.__getstate__(content)
    for part in state if isinstance(state, tuple) else (state,):
        for name, value in (part or {}).items():
            object.__setattr__(twin, name, value)
    return twin


@contextlib.contextmanager
def blaming(kind: type, doing: str) -> Iterator[None]:
    """Turn whatever a plugin's code raises into a SignError."""
    try:
        yield
    except SignError:
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {error}".rstrip(".")
        raise ContentError(f"the content {kind.__name__} failed {doing}: {cause}.") from error


def holds_placeholder(value: object) -> bool:
    if isinstance(value, list | tuple):
        return any(map(holds_placeholder, value))
    return has_placeholder(value)


class Fields:
    """The arguments of a class of content."""

    def __init__(self, kind: type[Any]) -> None:
        self._kind, self._init = kind, inspect.unwrap(kind.__init__)
        listed = list(inspect.signature(self._init).parameters.values())[1:]
        listed = [] if self._init is object.__init__ else listed
        self._signature = inspect.Signature(listed)
        self._named = {each.name: each for each in listed if each.kind in _NAMED}
        self._hints = {name: self._hint(each.annotation) for name, each in self._named.items()}
        #: A converter hides its field's annotation from `__init__`.
        self._numbers = {
            each.alias
            for each in (attrs.fields(kind) if attrs.has(kind) else ())
            if each.converter and self._hint(each.type) in (int, float, int | None, float | None)
        }
        #: With `*args` or `**kwargs`, a call cannot be written as keywords, and is left as it is.
        self.plain = len(self._named) == len(listed)
        #: The settings that the class has no meaning of its own for.
        self._motion = [name for name in MOTION_SETTINGS if name not in self._named]
        self.names = [*(each.name for each in listed), *self._motion * self.plain]

    def _hint(self, annotation: Any) -> Any:
        if annotation is inspect.Parameter.empty:
            return Any
        holder = types.SimpleNamespace(__annotations__={"it": annotation})
        for base in self._kind.__mro__:
            with contextlib.suppress(Exception):
                names = vars(sys.modules[base.__module__])
                return typing.get_type_hints(holder, names, include_extras=True)["it"]
        return Any  # Such as a name that is imported only for type checkers.

    def bind(self, args: tuple[Any, ...], keywords: Mapping[str, Any]) -> dict[str, Any]:
        """All the arguments by name."""
        if strange := [name for name in keywords if name not in self.names]:
            raise unknown(f"setting of {self._kind.__name__}", strange[0], self.names)
        motion = {name: keywords[name] for name in self._motion if keywords.get(name) is not None}
        own = {name: value for name, value in keywords.items() if name not in self._motion}
        try:
            return self._signature.bind(*args, **own).arguments | motion
        except TypeError as error:
            raise InputError(f"{self._kind.__name__}: {error}.") from None

    def check(self, name: str, value: Any, *, may_wait: bool = False) -> Any:
        if name in self._motion:
            return parse.named(name, MOTION_SETTINGS[name], value)
        if value is self._named[name].default:
            return value
        if may_wait and name in self._numbers and has_placeholder(value):
            raise UnfilledError
        check = functools.partial(checked, hint=self._hints[name], may_wait=may_wait)
        return parse.named(name, check, value)

    def initialise(self, content: Any, args: tuple[Any, ...], keywords: Mapping[str, Any]) -> None:
        if not self.plain:
            self._init(content, *args, **keywords)
            return
        given = {name: self.check(name, each) for name, each in self.bind(args, keywords).items()}
        template = dict(given) if any(map(holds_placeholder, given.values())) else None
        motion = {name: given.pop(name) for name in self._motion if name in given}
        try:
            self._init(content, **given)
        except InputError:
            raise
        except (TypeError, ValueError) as error:  # How validators and converters complain.
            complaint = str(error.args[0] if error.args else error).rstrip(".")
            raise InputError(f"{complaint}.") from error
        if motion or template:
            set_extras(content, Extras(motion, template))


def equip(kind: type[Any]) -> Fields:
    """Wrap the class's methods, unless that has been done."""
    fields: Fields | None = vars(kind).get("_core_fields")
    if fields is None:
        fields = Fields(kind)
        kind.__init__ = _checking(kind, fields, inspect.unwrap(kind.__init__))
        kind.__eq__ = _minding_motion(inspect.unwrap(kind.__eq__))
        kind._core_fields = fields  # noqa: SLF001
    return fields


def _checking(kind: type, fields: Fields, init: Callable[..., None]) -> Any:
    @functools.wraps(init)
    def checking(self: Any, /, *args: Any, **keywords: Any) -> None:
        if type(self) is not kind:  # A subclass calls it, and has done the checking.
            init(self, *args, **keywords)
            return
        with blaming(kind, "when it was made"):
            fields.initialise(self, args, keywords)

    return checking


def _minding_motion(equals: Callable[..., Any]) -> Any:
    """Or the cached pages of one content would serve for the same with another effect."""

    @functools.wraps(equals)
    def minding(self: object, other: object) -> Any:
        same = equals(self, other)
        return extras_of(self).motion == extras_of(other).motion if same is True else same

    return minding
