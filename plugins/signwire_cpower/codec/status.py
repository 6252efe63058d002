"""The basic commands that only ask: versions, sensors, and what is playing."""

import contextlib
from typing import TYPE_CHECKING, Annotated, Any

from signwire.sdk import wire
from signwire_cpower.codec.command import FAILED, Command, Result

if TYPE_CHECKING:
    from random import Random

#: Card types whose versions lie differently: the 6200 and 7200, and the new series 2 and 3.
_LARGE_CARDS, _NEW_SERIES = (0x62, 0x72), 0x30
_SIGN, _SIXTEENTHS = 0x8000, 16
_BELOW_ZERO = 0x40
_TEXT_FORM_SIZE = 14
#: The selectors of command 70. A reply starts with that of its request.
_PLAYING, _FONTS, PLAY_STATUS = b"\x01", b"\x02", b"\x0b"


def _version(base: wire.Int) -> wire.Adapt:
    """A version such as "3.2", with the major number in the upper half."""
    half = 1 << 4 * base.size

    def encode(version: str) -> int:
        major, minor = map(int, version.split("."))
        return major * half + base.within(0, half - 1).check(minor)

    return wire.Adapt(base, lambda code: "{}.{}".format(*divmod(code, half)), encode)


def _sign_and_size(base: wire.Int, sign: int, steps: int) -> wire.Adapt:
    def decode(code: int) -> float:
        return (-(code - sign) if code & sign else code) / steps

    def encode(value: float) -> int:
        return base.within(0, sign - 1).check(round(abs(value) * steps)) | sign * (value < 0)

    return wire.Adapt(base, decode, encode)


def _digits(size: int) -> wire.Adapt:
    """A number as text. A card without the sensor may write anything else there."""

    def decode(text: str) -> float | None:
        with contextlib.suppress(ValueError):
            if not any(map(str.isalpha, text)):
                return float(text)
        return None

    return wire.Adapt(
        wire.Str(size),
        decode,
        lambda value: "" if value is None else f"{value:g}",
        lambda random: float(random.randint(-99, 99)),
    )


_SHORT_VERSION, _LONG_VERSION = _version(wire.U8), _version(wire.U16)


class _EitherVersion(wire.Wire):
    """Minor and major in a byte each, as the vendor's library reads them.

    The manual has both in the first byte, and the second reserved: zero, or left off the end.
    """

    def read(self, reader: wire.Reader) -> Any:
        raw = reader.take(2 if reader.left > 1 else 1)
        return (_LONG_VERSION if any(raw[1:]) else _SHORT_VERSION).read(wire.Reader(raw))

    def write(self, out: bytearray, value: Any) -> None:
        _LONG_VERSION.write(out, value)

    def sample(self, random: "Random") -> Any:
        return f"{random.randint(1, 255)}.{random.randint(0, 255)}"


def _selector(expected: bytes) -> wire.Adapt:
    def decode(found: bytes) -> bool:
        if found != expected:
            raise ValueError(f"the selector {expected.hex()} is expected, not {found.hex()}")
        return True

    return wire.Adapt(wire.Bytes(1), decode, lambda ok: expected, lambda random: True)


_Short = Annotated[str, _SHORT_VERSION]
_Long = Annotated[str, _LONG_VERSION]
_Spaced = Annotated[str, _LONG_VERSION, wire.Skip(2)]
_Tenths = Annotated[float, wire.Scaled(wire.BE32, 0.1)]
_Degrees = Annotated[float, _sign_and_size(wire.BE16, _SIGN, _SIXTEENTHS)]
_TemperatureTrim = Annotated[float, _sign_and_size(wire.MoreBits(0, 7), _BELOW_ZERO, 1)]
_HumidityTrim = Annotated[float, _sign_and_size(wire.Bits(0, 7), _BELOW_ZERO, 1)]


class Version(wire.Struct):
    card_type: Annotated[int, wire.Skip(b"\x01"), wire.U8]
    logic: _Short
    bios: Annotated[str, _EitherVersion(), wire.Skip(2)]
    app: Annotated[str, _EitherVersion(), wire.Skip(2)]


class ShortVersion(wire.Struct):
    """The manual's form of `Version`, which reads it too."""

    card_type: Annotated[int, wire.Skip(1), wire.U8]
    logic: _Short
    bios: _Short
    app: Annotated[str, wire.Skip(3), _SHORT_VERSION, wire.Skip(1)]


class _LargeCardLogic(wire.Struct):
    """A large card has this version in a byte that is reserved on the others."""

    logic: Annotated[str, wire.Skip(5), _SHORT_VERSION]


class QueryVersion(Command):
    code, lead, reply = 0x2E, b"\0", Version

    @classmethod
    def read_reply(cls, data: bytes) -> tuple[wire.Struct, bytes]:
        version, rest = Version.decode(data)
        if version.card_type in _LARGE_CARDS:
            if (logic := _LargeCardLogic.decode(data)[0].logic) != "0.0":
                version = version.replace(logic=logic)
        return version, rest


class AllVersions(Result):
    boot: _Long
    logic: _Long
    #: One version, or on older cards two. See `by_part`.
    nxp: Annotated[bytes, wire.Bytes(2)]
    card_type: Annotated[int, wire.U8, wire.Skip(1)]
    bios: _Spaced
    app: _Spaced
    scan: _Spaced
    net: _Spaced
    font: _Spaced

    def by_part(self) -> dict[str, str]:
        """The versions under the names that they have on this type of card."""
        parts = {"boot": self.boot, "bios": self.bios, "app": self.app, "font": self.font}
        nxp, large = wire.Reader(self.nxp), self.card_type in _LARGE_CARDS
        if large or self.card_type == _NEW_SERIES:
            parts["nxp"] = _LONG_VERSION.read(nxp)
        else:
            parts |= {"nxp": _SHORT_VERSION.read(nxp), "logic": _SHORT_VERSION.read(nxp)}
        if large:
            return parts | {"logic": self.logic, "bas": self.scan, "graph": self.net}
        return parts | {"scan": self.scan, "net": self.net}


class QueryAllVersions(Command):
    code, lead, reply = 0x4B, b"\0", AllVersions


class Sensors(wire.Struct):
    has_temperature: Annotated[bool, wire.Bits(0)]
    has_humidity: Annotated[bool, wire.MoreBits(1)]
    celsius: _Degrees
    fahrenheit: _Degrees
    trim_in_fahrenheit: Annotated[bool, wire.Bits(7)] = False
    temperature_trim: _TemperatureTrim = 0
    humidity: Annotated[int, wire.U8]
    humidity_trim: _HumidityTrim = 0


class SensorsAsText(wire.Struct):
    has_temperature: Annotated[bool, wire.Bits(0)]
    has_humidity: Annotated[bool, wire.MoreBits(1)]
    celsius: Annotated[float | None, _digits(4)]
    fahrenheit: Annotated[float | None, _digits(4)]
    trim_in_fahrenheit: Annotated[bool, wire.Bits(7)] = False
    temperature_trim: _TemperatureTrim = 0
    humidity: Annotated[float | None, _digits(3)]
    humidity_trim: _HumidityTrim = 0


class QuerySensors(Command):
    code, reply = 0x75, Sensors
    temperature: Annotated[bool, wire.Bits(0)] = True
    humidity: Annotated[bool, wire.MoreBits(1)] = True

    @classmethod
    def read_reply(cls, data: bytes) -> tuple[wire.Struct, bytes]:
        return (SensorsAsText if len(data) >= _TEXT_FORM_SIZE else Sensors).decode(data)


class Echoed(wire.Struct):
    payload: Annotated[bytes, wire.Bytes()]


class Echo(Command):
    code, reply = 0x01, Echoed
    payload: Annotated[bytes, wire.Bytes()]


class Playing(Result):
    ok: Annotated[bool, _selector(_PLAYING)] = True
    play_type: Annotated[int, wire.U8]
    programs: Annotated[int, wire.BE16]
    current: Annotated[int, wire.BE16]


class QueryPlaying(Command):
    code, lead, reply = 0x70, _PLAYING, Playing


class PlayStatus(wire.Struct):
    #: Names the picture that a screenshot would fetch.
    snapshot: Annotated[bytes, wire.Const(PLAY_STATUS), wire.Bytes(6)] = bytes(6)
    #: From 1. It is 0 while windows show, and while nothing does.
    program: Annotated[int, wire.BE16] = 0
    item: Annotated[int, wire.BE16] = 0
    program_seconds: _Tenths = 0
    item_seconds: _Tenths = 0


class QueryPlayStatus(Command):
    code, lead, reply = 0x70, PLAY_STATUS + b"\0", PlayStatus

    @classmethod
    def read_reply(cls, data: bytes) -> tuple[wire.Struct, bytes]:
        return (Result if data.startswith(FAILED) else PlayStatus).decode(data)


class Fonts(Result):
    """The sizes are masks, which seem to have a bit for each font size from the smallest."""

    ok: Annotated[bool, _selector(_FONTS)] = True
    font_type: Annotated[int, wire.U8, wire.Skip(1)]
    ascii_sizes: Annotated[int, wire.BE16]
    extended_sizes: Annotated[int, wire.BE16]


class QueryFonts(Command):
    code, lead, reply = 0x70, _FONTS, Fonts
