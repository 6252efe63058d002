"""Wire types that are made of others."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from signwire.wire.scalars import U8, Int, Reader, Wire
from signwire.wire.struct import Struct, as_wire

if TYPE_CHECKING:
    from random import Random


class Sized(Wire):
    """An `inner` value after its `length` in bytes. The length also counts `extra` more."""

    def __init__(self, length: Int, inner: Wire | type[Struct], *, extra: int = 0) -> None:
        self._length, self._inner, self._extra = length, inner, extra

    def read(self, reader: Reader) -> Any:
        size = self._length.read(reader) - self._extra
        return as_wire(self._inner).read(Reader(reader.take(size)))

    def write(self, out: bytearray, value: Any) -> None:
        body = bytearray()
        as_wire(self._inner).write(body, value)
        if len(body) + self._extra > self._length.high:
            raise ValueError(
                f"{len(body)} bytes exceed the {self._length.high - self._extra} allowed"
            )
        self._length.write(out, len(body) + self._extra)
        out += body

    def sample(self, random: "Random") -> Any:
        return as_wire(self._inner).sample(random)


class Terminated(Wire):
    """An `inner` value that ends with NUL. A sender that leaves the NUL off is forgiven."""

    def __init__(self, inner: Wire) -> None:
        self._inner = inner

    def read(self, reader: Reader) -> Any:
        end = reader.data.find(0, reader.at)
        body = reader.take(reader.left if end < 0 else end + 1 - reader.at)
        return self._inner.read(Reader(body.removesuffix(b"\0")))

    def write(self, out: bytearray, value: Any) -> None:
        start = len(out)
        self._inner.write(out, value)
        if out.find(0, start) >= 0:
            raise ValueError("a NUL inside would end it early")
        out.append(0)

    def sample(self, random: "Random") -> Any:
        return self._inner.sample(random)


class Repeat(Wire):
    """A tuple of values of the type `item`.

    `count` is the type of a number that goes before them, or a fixed number. Without it, they run
    to the end.
    """

    def __init__(self, item: Wire | type[Struct], count: Int | int | None = None) -> None:
        self._item, self._count = item, count

    def read(self, reader: Reader) -> tuple[Any, ...]:
        item = as_wire(self._item)
        count = self._count.read(reader) if isinstance(self._count, Int) else self._count
        if count is not None:
            return tuple(item.read(reader) for _ in range(count))
        items = []
        while reader.left:
            items.append(item.read(reader))
        return tuple(items)

    def write(self, out: bytearray, value: Any) -> None:
        if not isinstance(value, tuple | list):
            raise ValueError(f"a tuple is needed, not {value!r}")
        count = self._count
        if isinstance(count, Int):
            if not count.low <= len(value) <= count.high:
                raise ValueError(f"{count.low} to {count.high} items are needed, not {len(value)}")
            count.write(out, len(value))
        elif count is not None and len(value) != count:
            raise ValueError(f"{count} items are needed, not {len(value)}")
        item = as_wire(self._item)
        for each in value:
            item.write(out, each)

    def sample(self, random: "Random") -> tuple[Any, ...]:
        count = U8 if self._count is None else self._count
        if isinstance(count, Int):
            count = random.randint(count.low, min(count.high, count.low + 3))
        return tuple(as_wire(self._item).sample(random) for _ in range(count))


class Maybe(Wire):
    """A value of the type `inner`, or None, after a byte that says which."""

    def __init__(self, inner: Wire | type[Struct]) -> None:
        self._inner = inner

    def read(self, reader: Reader) -> Any:
        return as_wire(self._inner).read(reader) if U8.read(reader) else None

    def write(self, out: bytearray, value: Any) -> None:
        out.append(value is not None)
        if value is not None:
            as_wire(self._inner).write(out, value)

    def sample(self, random: "Random") -> Any:
        return as_wire(self._inner).sample(random) if random.random() < 0.5 else None


class Switch(Wire):
    """One of the Structs in `cases`, after a `tag` that holds its key."""

    def __init__(self, tag: Wire, cases: Mapping[Any, type[Struct]]) -> None:
        self._tag, self._cases = tag, cases

    def read(self, reader: Reader) -> Any:
        if (tag := self._tag.read(reader)) not in self._cases:
            raise ValueError(f"{tag!r} is not a known kind")
        return as_wire(self._cases[tag]).read(reader)

    def write(self, out: bytearray, value: Any) -> None:
        for tag, kind in self._cases.items():
            if type(value) is kind:
                self._tag.write(out, tag)
                as_wire(kind).write(out, value)
                return
        names = ", ".join(kind.__name__ for kind in self._cases.values())
        raise ValueError(f"one of {names} is needed, not {value!r}")

    def sample(self, random: "Random") -> Any:
        return random.choice(list(self._cases.values())).sample(random)
