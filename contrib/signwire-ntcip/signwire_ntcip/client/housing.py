"""What a sign has beside its messages: brightness, a clock, thermometers and a state."""

import contextlib
from datetime import UTC, datetime

from signwire import RefusedError, UnsupportedError
from signwire.sdk import State, level

from ..codec import objects
from ..codec.codes import FOR_EVER
from ..codec.enums import BrightnessMode, ControlMode, Fault, SignType, Source
from ..codec.multi import ENCODING
from ..codec.objects import Object
from ..codec.snmp import NUMBERS, Status
from .control import CURRENT
from .session import Session, SnmpError

#: In the order in which they are tried. Version 1 has only the second.
_MANUAL = (BrightnessMode.MANUAL_DIRECT, BrightnessMode.MANUAL, BrightnessMode.MANUAL_BY_TABLE)
_THERMOMETERS = {
    "outside": (objects.OUTSIDE_MIN, objects.OUTSIDE_MAX),
    "housing": (objects.HOUSING_MIN, objects.HOUSING_MAX),
    "cabinet": (objects.CABINET_MIN, objects.CABINET_MAX),
}
#: A reading at either end of its range stands for no thermometer.
_CELSIUS = range(-127, 127)
_MOST_MODULES = 4


async def set_brightness(session: Session, percent: float) -> None:
    before, levels = await session.get(objects.BRIGHTNESS_MODE, objects.BRIGHTNESS_LEVELS)
    if before not in _MANUAL[:2]:
        await _set_mode(session, *_MANUAL)
    try:
        # The level 0 is dark.
        await session.set(objects.BRIGHTNESS_MANUAL.to(max(1, level(percent, levels))))
    except SnmpError:
        with contextlib.suppress(SnmpError):
            await session.set(objects.BRIGHTNESS_MODE.to(before))
        raise


async def follow_photocell(session: Session) -> None:
    await _set_mode(session, BrightnessMode.PHOTOCELL)


async def _set_mode(session: Session, *modes: BrightnessMode) -> None:
    for mode in modes:
        try:
            return await session.set(objects.BRIGHTNESS_MODE.to(mode))
        except SnmpError as error:
            if error.status not in (Status.BAD_VALUE, Status.GEN_ERR):
                raise
    names = " or ".join(f"'{BrightnessMode.say(mode)}'" for mode in modes)
    raise RefusedError(f"the sign does not take the brightness mode {names}.")


async def set_clock(session: Session, seconds: int) -> None:
    if not 0 <= seconds < 2**32:
        raise UnsupportedError("the sign's clock runs from 1970 to 2106.")
    # Editions of NTCIP 1201 differ in the object's type, and a set must use the sign's.
    (now,) = await session.get_varbinds([objects.TIME.oid])
    await session.set(objects.TIME.to(seconds, now.tag if now.tag in NUMBERS else None))


async def temperatures(session: Session) -> dict[str, list[int]]:
    """The least and the most degrees Celsius in each place that has thermometers."""
    found = {}
    for place, (least, most) in _THERMOMETERS.items():
        if (high := await session.optional(most)) is not None and high in _CELSIUS:
            low = await session.optional(least)
            found[place] = [low if low is not None and low in _CELSIUS else high, high]
    return found


async def read_state(session: Session, sign_type: int) -> State:
    async def words(each: Object[bytes]) -> str | None:
        value = await session.optional(each)
        return None if value is None else value.decode(ENCODING)

    async def meaning(
        each: Object[int], kind: type[ControlMode | Source | BrightnessMode | Fault]
    ) -> str | None:
        value = await session.optional(each)
        return None if value is None else kind.say(value)

    modules = []
    for row in range(1, min(await session.optional(objects.MODULE_ROWS) or 0, _MOST_MODULES) + 1):
        columns = (objects.MODULE_MAKE, objects.MODULE_MODEL, objects.MODULE_VERSION)
        modules.append(" ".join(filter(None, [await words(each[row]) for each in columns])))
    now, levels, seconds, minutes = [
        await session.optional(each)
        for each in (
            objects.BRIGHTNESS_NOW,
            objects.BRIGHTNESS_LEVELS,
            objects.TIME,
            objects.MINUTES_LEFT,
        )
    ]
    clock = None if seconds is None else datetime.fromtimestamp(seconds % 2**32, UTC)
    details = {
        "type": SignType.say(sign_type),
        "faults": await meaning(objects.FAULTS, Fault),
        "control": await meaning(objects.CONTROL_MODE, ControlMode),
        "brightness_mode": await meaning(objects.BRIGHTNESS_MODE, BrightnessMode),
        "celsius": await temperatures(session) or None,
        "message": await words(objects.MESSAGE_MULTI[CURRENT]),
        "owner": await words(objects.MESSAGE_OWNER[CURRENT]) or None,
        "priority": await session.optional(objects.MESSAGE_PRIORITY[CURRENT]),
        "source": await meaning(objects.SOURCE, Source),
        "minutes_left": None if minutes == FOR_EVER else minutes,
    }
    return State(
        firmware="; ".join(filter(None, modules)) or None,
        brightness=min(100, max(0, round(100 * now / levels)))
        if levels and now is not None
        else None,
        clock=clock and clock.astimezone(session.url.options.timezone).replace(tzinfo=None),
        details={name: value for name, value in details.items() if value is not None},
    )
