"""Wire types for single values. All of them complain with ValueError."""

import enum
import ipaddress
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from random import Random


class Reader:
    """A position in the bytes `data`, which are being decoded."""

    __slots__ = ("at", "data")

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.at = 0

    @property
    def left(self) -> int:
        """The number of bytes that have not been taken."""
        return len(self.data) - self.at

    def take(self, size: int) -> bytes:
        """The next `size` bytes, or a ValueError if there are fewer."""
        start, end = self.at, self.at + size
        if not start <= end <= len(self.data):
            raise ValueError(f"{size} bytes are needed and {self.left} are left")
        self.at = end
        return self.data[start:end]


class Wire(ABC):
    """How one Python value lies in bytes."""

    #: Whether it writes into the byte before it.
    shares_byte = False

    @abstractmethod
    def read(self, reader: Reader) -> Any:
        """Take the value from `reader`."""

    @abstractmethod
    def write(self, out: bytearray, value: Any) -> None:
        """Check `value` and append it to `out`."""

    @abstractmethod
    def sample(self, random: "Random") -> Any:
        """A valid value that is chosen by `random`, for property tests."""


class Int(Wire):
    """A whole number of `size` bytes, `signed` or not, low byte first unless `big`."""

    def __init__(self, size: int, *, big: bool = False, signed: bool = False) -> None:
        self.size = size
        self.order: Literal["big", "little"] = "big" if big else "little"
        self.signed = signed
        self.low = -(1 << 8 * size - 1) if signed else 0
        self.high = self.low + (1 << 8 * size) - 1

    def within(self, low: int, high: int) -> "Int":
        """The same type, limited to the range from `low` to `high`."""
        limited = Int(self.size, big=self.order == "big", signed=self.signed)
        limited.low, limited.high = low, high
        return limited

    def check(self, value: Any) -> int:
        """Return `value`, or raise ValueError if it is no number in the range."""
        if not isinstance(value, int) or not self.low <= value <= self.high:
            raise ValueError(f"{value!r} is not a whole number from {self.low} to {self.high}")
        return value

    def read(self, reader: Reader) -> int:
        return self.check(int.from_bytes(reader.take(self.size), self.order, signed=self.signed))

    def write(self, out: bytearray, value: Any) -> None:
        out += self.check(value).to_bytes(self.size, self.order, signed=self.signed)

    def sample(self, random: "Random") -> int:
        return random.choice((self.low, self.high, random.randint(self.low, self.high)))


U8, U16, U32 = Int(1), Int(2), Int(4)
BE16, BE32 = Int(2, big=True), Int(4, big=True)


class Bits(Int):
    """`count` bits of a new byte, from bit `shift` up, for a number up to `high`."""

    def __init__(self, shift: int, count: int = 1, *, high: int | None = None) -> None:
        super().__init__(1)
        self.shift = shift
        self.mask = (1 << count) - 1
        self.high = self.mask if high is None else high

    def read(self, reader: Reader) -> int:
        return self.check(reader.take(1)[0] >> self.shift & self.mask)

    def write(self, out: bytearray, value: Any) -> None:
        out.append(self.check(value) << self.shift)


class MoreBits(Bits):
    """Further bits of the byte that the field before began."""

    shares_byte = True

    def read(self, reader: Reader) -> int:
        reader.at -= 1
        return super().read(reader)

    def write(self, out: bytearray, value: Any) -> None:
        out[-1] |= self.check(value) << self.shift


class Bytes(Wire):
    """`size` bytes, or with no size all that are left."""

    def __init__(self, size: int | None = None) -> None:
        self.size = size

    def read(self, reader: Reader) -> bytes:
        return reader.take(reader.left if self.size is None else self.size)

    def write(self, out: bytearray, value: Any) -> None:
        if not isinstance(value, bytes | bytearray):
            raise ValueError(f"bytes are needed, not {type(value).__name__}")
        if self.size is not None and len(value) != self.size:
            raise ValueError(f"{self.size} bytes are needed, not {len(value)}")
        out += value

    def sample(self, random: "Random") -> bytes:
        return random.randbytes(random.randrange(12) if self.size is None else self.size)


class Str(Wire):
    """ASCII text, padded with NUL to `size` bytes, or with no size all that is left."""

    def __init__(self, size: int | None = None) -> None:
        self.size = size

    def read(self, reader: Reader) -> str:
        raw = reader.take(reader.left if self.size is None else self.size)
        # Cards leave anything in their name fields, and that must not fail a whole reply.
        return raw.partition(b"\0")[0].decode("latin-1")

    def write(self, out: bytearray, value: Any) -> None:
        if not (isinstance(value, str) and value.isascii() and value.isprintable()):
            raise ValueError(f"{value!r} is not printable ASCII text")
        if self.size is not None and len(value) > self.size:
            raise ValueError(f"{value!r} is longer than {self.size} characters")
        out += value.encode().ljust(self.size or 0, b"\0")

    def sample(self, random: "Random") -> str:
        length = random.randint(1, self.size or 8)
        return "".join(random.choices("ABCXYZabc0189._", k=length))


class Adapt(Wire):
    """The wire type `inner`, seen through the conversions `decode` and `encode`.

    `sample` makes a random valid value, if those of the inner type will not do.
    """

    def __init__(
        self,
        inner: Wire,
        decode: Callable[[Any], Any],
        encode: Callable[[Any], Any],
        sample: Callable[["Random"], Any] | None = None,
    ) -> None:
        self._inner, self._decode, self._encode, self._sample = inner, decode, encode, sample
        self.shares_byte = inner.shares_byte

    def read(self, reader: Reader) -> Any:
        return self._decode(self._inner.read(reader))

    def write(self, out: bytearray, value: Any) -> None:
        try:
            converted = self._encode(value)
        except (TypeError, AttributeError, LookupError, OverflowError):
            raise ValueError(f"{value!r} is not a value of this field") from None
        self._inner.write(out, converted)

    def sample(self, random: "Random") -> Any:
        return self._sample(random) if self._sample else self._decode(self._inner.sample(random))


class Flag(Adapt):
    """A bool as the code `true` or `false`, sent as `base`. Any other code reads as true."""

    def __init__(self, true: int = 1, false: int = 0, base: Wire = U8) -> None:
        codes = {True: true, False: false}
        super().__init__(
            base, false.__ne__, codes.__getitem__, lambda random: random.random() < 0.5
        )


class Choice(Adapt):
    """A member of the enum `kind`, sent as `base`. If `lenient`, other codes stay numbers."""

    def __init__(self, kind: type[enum.Enum], base: Wire = U8, *, lenient: bool = False) -> None:
        def decode(code: Any) -> Any:
            try:
                return kind(code)
            except ValueError:
                if lenient:
                    return code
                raise

        def encode(value: Any) -> Any:
            found = decode(value)
            return getattr(found, "value", found)

        super().__init__(base, decode, encode, lambda random: random.choice(list(kind)))


class Scaled(Adapt):
    """A quantity such as seconds, sent in the type `base` as a count of `unit`."""

    def __init__(self, base: Int, unit: float) -> None:
        def encode(value: float) -> int:
            count = round(value / unit)
            if not base.low <= count <= base.high:
                raise ValueError(
                    f"{value!r} is not from {base.low * unit:g} to {base.high * unit:g}"
                )
            return count

        super().__init__(base, lambda count: round(count * unit, 6), encode)


IPV4 = Adapt(
    Bytes(4),
    lambda raw: str(ipaddress.IPv4Address(raw)),
    lambda text: ipaddress.IPv4Address(text).packed,
)
MAC = Adapt(
    Bytes(6),
    lambda raw: raw.hex(":"),
    lambda text: bytes.fromhex(text.replace(":", "").replace("-", "")),
)
