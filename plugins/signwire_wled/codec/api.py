"""The parts of WLED's JSON API that a sign needs."""

from collections.abc import Mapping
from typing import Any, Self, TypeVar

import attrs

from signwire import DecodeError

INFO, STATE = "/json/info", "/json/state"
MAX_BRIGHTNESS = 255
#: The most LEDs that any build of WLED drives.
MAX_LEDS = 16384
#: Unless it is held, a frame lasts this many seconds. The owner can change that.
LIVE_SECONDS = 2.5
_T = TypeVar("_T", int, bool, str)


@attrs.frozen(kw_only=True)
class DeviceInfo:
    """What a device is. It has a `matrix`, a width and a height, only if it is set up as 2D."""

    version: str
    name: str
    mac: str
    leds: int
    matrix: tuple[int, int] | None
    #: Whether it shows pixels from the network, by which protocol, and from whom.
    live: bool
    protocol: str
    sender: str

    @classmethod
    def read(cls, body: Mapping[str, Any]) -> Self:
        width, height = (_field(body, f"leds.matrix.{side}", int, 0) for side in "wh")
        if min(width, height) < 0 or width * height > MAX_LEDS:
            raise DecodeError(f"no WLED device has a matrix of {width}x{height}.")
        return cls(
            version=_field(body, "ver", str),
            name=_field(body, "name", str, ""),
            mac=_field(body, "mac", str, ""),
            leds=_field(body, "leds.count", int),
            matrix=(width, height) if width and height else None,
            live=_field(body, "live", bool, False),
            protocol=_field(body, "lm", str, ""),
            sender=_field(body, "lip", str, ""),
        )


@attrs.frozen(kw_only=True)
class DeviceState:
    """How a device is set. With `override`, it silently ignores pixels from the network."""

    on: bool
    brightness: int  # 1 to 255
    override: bool

    @classmethod
    def read(cls, body: Mapping[str, Any]) -> Self:
        if not 0 <= (brightness := _field(body, "bri", int)) <= MAX_BRIGHTNESS:
            raise DecodeError(f"no WLED device has a brightness of {brightness}.")
        override = _field(body, "lor", int, 0) != 0
        return cls(on=_field(body, "on", bool), brightness=brightness, override=override)


def _field(body: Mapping[str, Any], path: str, kind: type[_T], default: _T | None = None) -> _T:
    value: Any = body
    for key in path.split("."):
        value = value.get(key) if isinstance(value, dict) else None
    value = default if value is None else value
    if type(value) is not kind:
        raise DecodeError(f"the field {path} is missing, or is no {kind.__name__}.")
    return value
