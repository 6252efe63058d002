"""What a card answers to queries, or sends as its heartbeat."""

import enum
import struct
from datetime import datetime
from typing import Annotated, Any, Self

from signwire import Colors, DecodeError
from signwire.sdk import wire
from signwire_onbon.dynamic.codec.general import BrightnessMode
from signwire_onbon.fields import CLOCK

_COLOR_CODES = {Colors.MONO: 1, Colors.RG: 3, Colors.RGB: 7, Colors.FULL: 255}
_COLORS_BY_CODE = {code: colors for colors, code in _COLOR_CODES.items()} | {254: Colors.FULL}
_COLORS = wire.Adapt(wire.U8, _COLORS_BY_CODE.get, ({None: 0} | _COLOR_CODES).__getitem__)
_BAUD = wire.Adapt(wire.U8, {1: 9600, 2: 57600}.get, {None: 0, 9600: 1, 57600: 2}.__getitem__)
_NO_VALUE = 0xFFFF
_RAW_SENSORS = struct.Struct("<3s3sHH")
_MODE = wire.Choice(BrightnessMode, lenient=True)
#: Cards report 1 to 16 for the levels that are set as 0 to 15.
_LEVEL = wire.Adapt(wire.U8, lambda step: max(0, step - 1), lambda level: level + 1)


class _RunningClock(wire.Wire):
    """The card's time, or None. A clock with a flat battery holds anything."""

    _RAW = wire.Bytes(8)

    def read(self, reader: wire.Reader) -> Any:
        raw = self._RAW.read(reader)
        try:
            return CLOCK.read(wire.Reader(raw))
        except ValueError:
            return None

    def write(self, out: bytearray, value: Any) -> None:
        if value is None:
            self._RAW.write(out, bytes(8))
        else:
            CLOCK.write(out, value)

    def sample(self, random: Any) -> Any:
        return CLOCK.sample(random)


class Tail(wire.Wire):
    """A late part of a report. One that is cut short or unreadable spoils nothing before it."""

    def __init__(self, item: wire.Wire, otherwise: object = None) -> None:
        self._item, self._otherwise = item, otherwise

    def read(self, reader: wire.Reader) -> Any:
        try:
            return self._item.read(reader)
        except ValueError:
            reader.take(reader.left)
            return self._otherwise

    def write(self, out: bytearray, value: Any) -> None:
        self._item.write(out, value)

    def sample(self, random: Any) -> Any:
        return self._item.sample(random)


def _read_celsius(raw: bytes) -> float | None:
    tenths = int.from_bytes(raw[1:], "little")
    return None if tenths == _NO_VALUE else (-tenths if raw[0] else tenths) / 10


def _write_celsius(degrees: float | None) -> bytes:
    if degrees is None:
        return b"\xff" * 3
    return bytes([degrees < 0]) + round(10 * abs(degrees)).to_bytes(2, "little")


#: A byte that is 0 for plus, and then tenths.
_CELSIUS = wire.Adapt(wire.Bytes(3), _read_celsius, _write_celsius)
_TENTHS = wire.Adapt(
    wire.U16,
    lambda tenths: None if tenths == _NO_VALUE else tenths / 10,
    lambda value: _NO_VALUE if value is None else round(10 * value),
)


class Sensors(wire.Struct):
    """None stands for a sensor that gives no value."""

    celsius_1: Annotated[float | None, _CELSIUS] = None
    celsius_2: Annotated[float | None, _CELSIUS] = None
    #: Percent.
    humidity: Annotated[float | None, _TENTHS] = None
    noise: Annotated[float | None, _TENTHS] = None


class Screen(wire.Struct):
    """The card and its panel."""

    device_type: Annotated[int, wire.U16]
    firmware: Annotated[str, wire.Str(8)]
    #: Whether screen parameters were loaded. If not, what follows are the card's defaults.
    configured: Annotated[bool, wire.U8] = True
    address: Annotated[int, wire.U16]
    baud: Annotated[int | None, _BAUD] = None
    width: Annotated[int, wire.U16]
    height: Annotated[int, wire.U16]
    colors: Annotated[Colors | None, _COLORS]


class Identity(Screen):
    """The answer to a ping. Each generation adds to it."""

    level: Annotated[int, _LEVEL]
    power: Annotated[bool, wire.U8]
    scan_configuration: Annotated[int, wire.U16] = 0
    rows_per_channel: Annotated[int, wire.U8] = 16
    grey: Annotated[bool, wire.U8, wire.Trailing] = False
    unit_width: Annotated[int, Tail(wire.U16, 0), wire.Trailing] = 0


class Firmware(wire.Struct):
    name: Annotated[str, wire.Str(4)]
    version: Annotated[str, wire.Str(8)]
    built: Annotated[str, wire.Str(19)]


class ControllerId(wire.Struct):
    #: Eight bytes in the fifth generation, and sixteen in the sixth.
    id: Annotated[bytes, wire.Bytes()]


class Status(wire.Struct):
    power: Annotated[bool, wire.U8]
    power_scheduled: Annotated[bool, wire.U8]
    brightness_mode: Annotated[BrightnessMode | int, _MODE]
    level: Annotated[int, _LEVEL]
    programs: Annotated[int, wire.U16]
    program: Annotated[str, wire.Str(4)]
    screen_locked: Annotated[bool, wire.U8]
    program_locked: Annotated[bool, wire.U8]
    running_mode: Annotated[int, wire.U8] = 0
    clock_healthy: Annotated[bool, wire.U8] = True
    clock: Annotated[datetime | None, _RunningClock()]
    # The sensors' values as they came. `sensors` reads them.
    temperature_1: Annotated[bytes, wire.Bytes(3), wire.Trailing] = b"\xff" * 3
    temperature_2: Annotated[bytes, wire.Bytes(3), wire.Trailing] = b"\xff" * 3
    humidity: Annotated[int, wire.U16, wire.Trailing] = _NO_VALUE
    noise: Annotated[int, wire.U16, wire.Trailing] = _NO_VALUE
    test_button: Annotated[bool, wire.U8, wire.Trailing] = False

    @property
    def sensors(self) -> Sensors:
        raw = _RAW_SENSORS.pack(self.temperature_1, self.temperature_2, self.humidity, self.noise)
        return Sensors.decode(raw)[0]

    def with_sensors(self, sensors: Sensors) -> Self:
        first, second, humidity, noise = _RAW_SENSORS.unpack(sensors.encode())
        return self.replace(
            temperature_1=first, temperature_2=second, humidity=humidity, noise=noise
        )


class Brightness(wire.Struct):
    #: The sensor's reading. It means nothing unless the sensor is in charge.
    light: Annotated[int, wire.U32]
    mode: Annotated[BrightnessMode | int | None, _MODE, wire.Trailing] = None
    level: Annotated[int | None, wire.U8, wire.Skip(1), wire.Trailing] = None


class Interface(wire.Struct):
    ip: Annotated[str, wire.IPV4]
    mask: Annotated[str, wire.IPV4] = "255.255.255.0"
    gateway: Annotated[str, wire.IPV4] = "0.0.0.0"
    port: Annotated[int, wire.U16]


class Network(wire.Struct):
    """The network settings, which are also the heartbeat of a card in server mode."""

    password: Annotated[str, wire.Str(8)] = ""
    interface: Interface
    mac: Annotated[str, wire.MAC]
    network_id: Annotated[str, wire.Str(12)]
    #: The sixth generation only. A count of events follows it.
    barcode: Annotated[str | None, wire.Str(16), wire.Skip(2), wire.Trailing] = None


class IpMode(enum.IntEnum):
    DHCP = 1
    STATIC = 2


class WebAccount(wire.Struct):
    user: Annotated[str, wire.Str(128)]
    group: Annotated[int, wire.U32]
    uses_domain: Annotated[bool, wire.U8]
    domain: Annotated[str, wire.Str(128)]
    name: Annotated[str, wire.Str(128)]


class Condition(wire.Struct):
    """The end of a search result: what a ping and the status tell, in another order."""

    brightness_mode: Annotated[BrightnessMode | int, _MODE]
    level: Annotated[int, _LEVEL]
    power_scheduled: Annotated[bool, wire.Bits(0)]
    power: Annotated[bool, wire.U8]
    scan_configuration: Annotated[int, wire.U16]
    rows_per_channel: Annotated[int, wire.U8]
    grey: Annotated[bool, wire.U8]
    unit_width: Annotated[int, wire.U16]
    rgb565: Annotated[bool, wire.U8]
    udp_packet_mode: Annotated[int, wire.U8]
    packet_mode: Annotated[int, wire.U8]
    has_barcode: Annotated[bool, wire.Bits(0)]
    programs: Annotated[int, wire.U16]
    program: Annotated[str, wire.Str(4)]
    screen_locked: Annotated[bool, wire.Bits(0)]
    program_locked: Annotated[bool, wire.Bits(0)]
    running_mode: Annotated[int, wire.U8]
    clock_healthy: Annotated[bool, wire.U8]
    clock: Annotated[datetime | None, _RunningClock()]
    sensors: Sensors
    has_logo: Annotated[bool, wire.Skip(1), wire.U8] = False
    power_on_delay: Annotated[int, wire.U16, wire.Skip(32)] = 0


def _read_condition(raw: bytes) -> Condition | None:
    try:
        return Condition.decode(raw)[0]
    except DecodeError:
        return None


# It takes all that is left, so that the fields which later firmware adds are passed over.
_CONDITION = wire.Adapt(wire.Bytes(), _read_condition, Condition.encode, Condition.sample)


class SearchResult(wire.Struct):
    """The sixth generation's longer heartbeat. One listener reads it for both generations."""

    mac: Annotated[str, wire.MAC]
    interface: Interface
    ip_mode: Annotated[IpMode | int, wire.Choice(IpMode, lenient=True)] = IpMode.STATIC
    ip_assigned: Annotated[bool, wire.U8] = True
    server_mode: Annotated[bool, wire.Bits(0)] = False
    web_mode: Annotated[bool, wire.MoreBits(1)] = False
    server_ip: Annotated[str, wire.IPV4] = "0.0.0.0"
    server_port: Annotated[int, wire.U16] = 0
    password: Annotated[str, wire.Str(8)] = ""
    heartbeat_seconds: Annotated[int, wire.U16] = 20
    network_id: Annotated[str, wire.Str(12)]
    web: Annotated[WebAccount | None, wire.When("web_mode", True)] = None
    barcode: Annotated[str, wire.Str(16)] = ""
    screen: Screen
    condition: Annotated[Condition | None, _CONDITION, wire.Trailing] = None
