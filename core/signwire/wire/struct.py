"""Messages: attrs classes whose annotations carry wire types."""

import enum
import functools
import typing
from collections.abc import Callable, Mapping
from datetime import date, time
from typing import TYPE_CHECKING, Any, NamedTuple, Self, dataclass_transform

import attrs

from signwire.errors import DecodeError, InputError
from signwire.wire.scalars import Choice, Flag, Int, Reader, Wire

if TYPE_CHECKING:
    from random import Random


class Const(Wire):
    """The bytes `data` beside a field, which are always the same. Others are refused."""

    def __init__(self, data: bytes) -> None:
        self.data = data

    def read(self, reader: Reader) -> None:
        if (found := reader.take(len(self.data))) != self.data:
            raise ValueError(f"{self.data.hex()} is expected, not {found.hex()}")

    def write(self, out: bytearray, value: Any) -> None:
        out += self.data

    def sample(self, random: "Random") -> None:
        return None


class Skip(Const):
    """Reserved bytes beside a field: sent as zeros or as `data`, and ignored when read.

    Senders often leave them off the end of a message, so there they may be missing.
    """

    def __init__(self, data: int | bytes) -> None:
        super().__init__(bytes(data))

    def read(self, reader: Reader) -> None:
        reader.take(min(len(self.data), reader.left))


class When:
    """Marks a field that is present only if the earlier `field` has one of `values`.

    Otherwise it is None.
    """

    def __init__(self, field: str, *values: object) -> None:
        self.field, self.values = field, values


class Trailing:
    """Marks a field that some senders leave off the end. It then has its default."""


class _Field(NamedTuple):
    name: str
    wire: Wire
    steps: tuple[Wire, ...]  # The field's own type, and the constants on both sides of it.
    when: When | None
    trailing: bool


@dataclass_transform(kw_only_default=True, frozen_default=True, field_specifiers=(attrs.field,))
class Struct:
    """A message or a record. Its fields lie on the wire in the order of their declaration.

    A field is `Annotated[type, wire type]`, or another Struct. A bool or an enum over a
    number is converted. Override `check` for a rule that spans fields.
    """

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        # Comparison and repr are written once below: generating them slows every start-up.
        attrs.frozen(slots=False, kw_only=True, eq=False, repr=False, match_args=False)(cls)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash((type(self), *vars(self).values()))

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in vars(self).items())
        return f"{type(self).__name__}({fields})"

    def replace(self, **changes: Any) -> Self:
        """A copy with these `changes` to its fields."""
        return type(self)(**vars(self) | changes)

    def check(self) -> None:
        """Raise ValueError if the fields contradict each other."""

    def encode(self) -> bytes:
        """The message as bytes, or an InputError that names the field at fault."""
        out = bytearray()
        try:
            _layout(type(self)).write(out, self)
        except ValueError as error:
            raise InputError(f"{type(self).__name__}: {error}.") from None
        return bytes(out)

    @classmethod
    def decode(cls, data: bytes) -> tuple[Self, bytes]:
        """The message at the start of `data`, and the bytes after it."""
        reader = Reader(data)
        try:
            return _layout(cls).read(reader), data[reader.at :]
        except ValueError as error:
            raise DecodeError(f"{cls.__name__}: {error}.") from None

    @classmethod
    def sample(cls, random: "Random") -> Self:
        """A valid message that is chosen by `random`, for property tests."""
        return typing.cast(Self, _layout(cls).sample(random))


class _Layout(Wire):
    """The wire type of a Struct."""

    def __init__(self, kind: Any) -> None:
        self.kind = kind
        hints = typing.get_type_hints(kind, include_extras=True)
        self.fields = [_field(field.name, hints[field.name]) for field in attrs.fields(kind)]
        #: A number's last bytes, since most fields repeat from one message to the next.
        self._last: dict[str, tuple[object, bytearray] | None] = {
            field.name: None for field in self.fields if not field.wire.shares_byte
        }

    def read(self, reader: Reader) -> Any:
        values: dict[str, Any] = {}
        for name, wire, steps, when, trailing in self.fields:
            if when and values[when.field] not in when.values:
                values[name] = None
            elif not trailing or reader.left:
                try:
                    for step in steps:
                        value = step.read(reader)
                        if step is wire:
                            values[name] = value
                except ValueError as error:
                    raise ValueError(f"{name}: {error}") from None
        message = self.kind(**values)
        message.check()
        return message

    def write(self, out: bytearray, value: Any) -> None:
        if not isinstance(value, self.kind):
            raise ValueError(f"a {self.kind.__name__} is needed, not {value!r}")
        values, last = vars(value), self._last
        for name, _, steps, when, trailing in self.fields:
            given = values[name]
            if when and values[when.field] not in when.values:
                continue
            if trailing and given is None:
                break
            if (before := last.get(name)) and before[0] is given:
                out += before[1]
                continue
            start = len(out)
            try:
                for step in steps:
                    step.write(out, given)
            except ValueError as error:
                raise ValueError(f"{name}: {error}") from None
            if name in last and isinstance(given, int | float | enum.Enum):
                last[name] = (given, out[start:])
        value.check()

    def sample(self, random: "Random") -> Any:
        for _ in range(1000):
            values: dict[str, Any] = {}
            for name, wire, _, when, _ in self.fields:
                absent = when and values[when.field] not in when.values
                values[name] = None if absent else wire.sample(random)
            message = self.kind(**values)
            try:
                self.write(bytearray(), message)
            except ValueError:
                continue
            return message
        raise ValueError(f"no sample of {self.kind.__name__} passes its checks")


_layout: Callable[[Any], _Layout] = functools.cache(_Layout)


def as_wire(item: Wire | type[Struct]) -> Wire:
    return item if isinstance(item, Wire) else _layout(item)


def _field(name: str, hint: Any) -> _Field:
    kind, *marks = typing.get_args(hint) if hasattr(hint, "__metadata__") else (hint,)
    kind = next(iter(typing.get_args(kind)), kind) if type(None) in typing.get_args(kind) else kind
    steps = [mark for mark in marks if isinstance(mark, Wire)]
    if all(isinstance(step, Const) for step in steps):
        if not (isinstance(kind, type) and issubclass(kind, Struct)):
            raise TypeError(f"the field {name} has no wire type")
        steps.append(as_wire(kind))
    index, wire = next(item for item in enumerate(steps) if not isinstance(item[1], Const))
    if isinstance(wire, Int) and kind is bool:
        wire = steps[index] = Flag(base=wire)
    elif isinstance(wire, Int) and isinstance(kind, enum.EnumMeta):
        wire = steps[index] = Choice(kind, wire)  # type: ignore[arg-type]
    when = next((mark for mark in marks if isinstance(mark, When)), None)
    return _Field(name, wire, tuple(steps), when, Trailing in marks)


def plain(value: Any) -> Any:
    """A message or any other `value` as JSON-ready data: names for enums, hex for bytes."""
    if isinstance(value, enum.Enum):
        return (value.name or str(value.value)).lower().replace("_", "-")
    if isinstance(value, bytes | bytearray):
        return value.hex()
    if isinstance(value, date | time):
        return value.isoformat()
    if attrs.has(type(value)):
        return plain(attrs.asdict(value, recurse=False))
    if isinstance(value, tuple) and hasattr(value, "_asdict"):
        return plain(value._asdict())
    if isinstance(value, Mapping):
        return {str(plain(key)): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | set | frozenset):
        items = [plain(item) for item in value]
        return sorted(items) if isinstance(value, set | frozenset) else items
    return value if value is None or isinstance(value, int | float | str) else str(value)
