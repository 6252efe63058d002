"""Brightness and power by the time of day, as users give them and as cards take them."""

import itertools
from collections.abc import Iterable, Mapping
from datetime import time
from typing import Literal, NamedTuple

from signwire.errors import InputError
from signwire.inputs import parse

percent = parse.number(0, 100)


def brightness(value: object) -> float | Literal["auto"]:
    """A percentage, or the word for following the light sensor."""
    return "auto" if str(value).strip().lower() == "auto" else percent(value)


def level(share: float, top: int) -> int:
    """The percentage `share` on a card's scale from 0 to `top`."""
    return round(share * top / 100)


class Period(NamedTuple):
    """A part of each day, from the time `on` to the time `off`. It may run past midnight."""

    on: time
    off: time

    def covers(self, moment: time) -> bool:
        """Whether the time of day `moment` lies in it."""
        if self.on <= self.off:
            return self.on <= moment < self.off
        return moment >= self.on or moment < self.off


def periods(given: Iterable[tuple[time | str, time | str]]) -> tuple[Period, ...]:
    try:
        pairs = [(on, off) for on, off in given]
    except (TypeError, ValueError):
        raise InputError(
            "a power schedule is a list of pairs such as ('07:00', '22:00')."
        ) from None
    found = tuple(Period(parse.time_of_day(on), parse.time_of_day(off)) for on, off in pairs)
    if any(period.on == period.off for period in found):
        raise InputError("a period of a power schedule must not end when it starts.")
    return found


class DayCurve:
    """Brightness through the day. `steps` are percentages by time, each until the next."""

    def __init__(self, steps: Mapping[time | str, float]) -> None:
        if not isinstance(steps, Mapping) or not steps:
            raise InputError("a brightness schedule maps times to percentages: {'07:00': 100}.")
        self._steps = sorted((parse.time_of_day(at), percent(share)) for at, share in steps.items())

    def levels(self, slots: int, top: int) -> tuple[int, ...]:
        """The day in so many equal `slots` from midnight, on a card's scale from 0 to `top`."""
        minutes = 24 * 60 // slots
        starts = [time(*divmod(slot * minutes, 60)) for slot in range(slots)]
        for at, _ in self._steps:
            if at not in starts:
                raise InputError(
                    f"the card changes brightness every {minutes} minutes, not at {at:%H:%M}."
                )
        shares = dict(self._steps)
        day = itertools.accumulate(
            starts, lambda now, at: shares.get(at, now), initial=self._steps[-1][1]
        )
        return tuple(level(share, top) for share in list(day)[1:])
