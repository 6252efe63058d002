"""The general commands, which are the same in both generations."""

import enum
import re
from datetime import datetime
from typing import Annotated

from signwire.sdk import wire
from signwire_onbon.fields import CLOCK, Timer

TOP_LEVEL = 15
HALF_HOURS = 48
PROGRAM_NAME = re.compile("P[0-9]{3}")
#: The light at which each level starts, as the manual suggests it.
USUAL_THRESHOLDS = (
    10, 24, 60, 148, 280, 437, 550, 693, 873, 1100, 1793, 3336, 6207, 11551, 21495, 40000,
)  # fmt: skip
ALL_LEVELS = tuple(range(TOP_LEVEL + 1))

_LEVEL = wire.U8.within(0, TOP_LEVEL)
FOR_EVER = 0xFFFFFFFF
DURATION = wire.Adapt(
    wire.U32,
    lambda ticks: None if ticks == FOR_EVER else ticks / 100,
    lambda seconds: FOR_EVER if seconds is None else round(seconds * 100),
)


class Ack(wire.Struct):
    pass


class Nack(wire.Struct):
    """The error's code stands in the reply's head."""


class Ping(wire.Struct):
    pass


class Restart(wire.Struct):
    pass


class SetClock(wire.Struct):
    when: Annotated[datetime, CLOCK]


class ReadFirmware(wire.Struct):
    pass


class SetPower(wire.Struct):
    on: Annotated[bool, wire.U8]


class SetPowerSchedule(wire.Struct):
    timers: Annotated[tuple[Timer, ...], wire.Repeat(Timer, wire.U8.within(1, 255))]


class CancelPowerSchedule(wire.Struct):
    pass


class BrightnessMode(enum.IntEnum):
    MANUAL = 0
    TIMED = 1
    #: By the light sensor and the card's own table.
    SENSOR = 2
    #: By the light sensor and the table that is sent.
    SENSOR_TABLE = 3


BY_CLOCK = (BrightnessMode.MANUAL, BrightnessMode.TIMED)
_BY_SENSOR = wire.When("mode", BrightnessMode.SENSOR, BrightnessMode.SENSOR_TABLE)


class SetBrightness(wire.Struct):
    mode: Annotated[BrightnessMode, wire.U8]
    half_hours: Annotated[
        tuple[int, ...] | None, wire.Repeat(_LEVEL, HALF_HOURS), wire.When("mode", *BY_CLOCK)
    ] = None
    thresholds: Annotated[
        tuple[int, ...] | None, wire.Repeat(wire.U16, len(ALL_LEVELS)), _BY_SENSOR
    ] = None
    levels: Annotated[tuple[int, ...] | None, wire.Repeat(_LEVEL, len(ALL_LEVELS)), _BY_SENSOR] = (
        None
    )


class ReadControllerId(wire.Struct):
    pass


class LockScreen(wire.Struct):
    #: Whether it outlasts a power cut.
    keep: Annotated[bool, wire.U8] = False
    locked: Annotated[bool, wire.U8]


class LockProgram(LockScreen):
    name: Annotated[str, wire.Str(4)]
    seconds: Annotated[float | None, DURATION] = None


class ReadStatus(wire.Struct):
    pass


class ReadBrightness(wire.Struct):
    pass


class ReadNetwork(wire.Struct):
    pass


def program_name(number: int) -> str:
    return f"P{number:03}"
