"""Brightness and power by the time of day: on the card if it can, and else from the host."""

import contextlib
import logging
import math
import re
from collections.abc import Awaitable, Callable, Mapping
from datetime import time
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from signwire.display.display import Display
from signwire.errors import InputError, RefusedError
from signwire.fleet import times
from signwire.inputs import parse
from signwire.model import schedule
from signwire.model.profile import Ability
from signwire.model.when import When

if TYPE_CHECKING:
    from signwire.fleet.tracker import Tracker

_log = logging.getLogger("signwire")
Level = float | Literal["auto"]


class Routine(NamedTuple):
    """What a fleet file asks for. Empty leaves the card alone."""

    #: Each level lasts until the next, round the clock.
    brightness: tuple[tuple[time, Level], ...] = ()
    #: The times to be on.
    power: tuple[schedule.Period, ...] = ()


def parse_brightness(value: Any) -> tuple[tuple[time, Level], ...]:
    """A table of times and levels, or a text such as 07:00=100 21:00=30."""
    if isinstance(value, str):
        words = re.sub(r"\s*=\s*", "=", value).replace("%", "")
        pairs = parse.pairs(re.findall(r"[^\s,;]+", words), "TIME=PERCENT")
    elif isinstance(value, Mapping):
        pairs = list(value.items())
    else:
        raise InputError('a table such as { "07:00" = 100, "21:00" = 30 } is needed.')
    steps = {parse.time_of_day(at): schedule.brightness(level) for at, level in pairs}
    if len(steps) < len(pairs) or any(at.tzinfo or at.microsecond for at in steps):
        raise InputError("each time stands once, in the sign's own time and in whole seconds.")
    return tuple(sorted(steps.items()))


def parse_power(value: Any) -> tuple[schedule.Period, ...]:
    """Periods such as 06:00-23:00. None at all, or the whole day, is no schedule."""
    try:
        return When(hours=value or None).hours
    except InputError as error:
        raise InputError(error.message.removeprefix("hours: ")) from None


class _Setting:
    """Brightness or power at one sign."""

    def __init__(self) -> None:
        #: What it is to be now. None if there is no schedule.
        self.wanted: Any = None
        #: Whether the card has the schedule; None until it has been offered.
        self.on_card: bool | None = None
        self.owed = False
        #: Whether it was set by hand, which holds until the next step.
        self.by_hand = False

    def step(self, wanted: object) -> None:
        if wanted != self.wanted:
            self.owed |= self.by_hand or not self.on_card
            self.wanted, self.by_hand = wanted, False


class RoutineKeeper:
    """`advance` decides, and `apply` tells the card."""

    def __init__(self, tracker: "Tracker") -> None:
        self._tracker, self._zone = tracker, tracker.member.url.options.timezone
        self._routine, self._dropped = Routine(), Routine()
        self.brightness, self.power = _Setting(), _Setting()
        self._settled = (-math.inf, math.inf)
        self.follow(tracker.member.routine)

    @property
    def next_step(self) -> float:
        return self._settled[1]

    @property
    def blank(self) -> bool:
        """Whether a card that cannot be switched off is to show nothing instead."""
        if self.power.wanted is not False:
            return False
        profile = self._tracker.sign.capabilities.known or self._tracker.member.url.profile()
        return not (self.power.on_card or Ability.POWER in profile.abilities)

    def follow(self, routine: Routine) -> None:
        before, self._routine = self._routine, routine
        if routine.brightness != before.brightness:
            self._dropped = self._dropped._replace(brightness=before.brightness)
            self.brightness = _Setting()
        if routine.power != before.power:
            self._dropped = self._dropped._replace(power=before.power)
            self.power = _Setting()
        if routine != before:
            self._settled = (math.inf, -math.inf)

    def advance(self, timestamp: float) -> bool:
        """Returns whether the card has something new to be told."""
        if self._settled[0] <= (timestamp := timestamp + 0.001) < self._settled[1]:
            return False
        (steps, periods), now = self._routine, times.local(timestamp, self._zone).time()
        edges = [at for at, _ in steps] + [edge for period in periods for edge in period]
        end = times.next_edge(edges, self._zone, timestamp) if edges else math.inf
        self._settled = (timestamp, end)
        if steps:
            self.brightness.step([steps[-1], *(each for each in steps if each[0] <= now)][-1][1])
        if periods:
            self.power.step(any(period.covers(now) for period in periods))
        return True

    def lost(self) -> None:
        """The card may have restarted, and forgotten what the host set."""
        for setting in (self.brightness, self.power):
            setting.owed |= setting.on_card is False and not setting.by_hand

    async def apply(self, display: Display[Any]) -> None:
        (steps, periods), dropped = self._routine, self._dropped
        # A schedule that has left the file must not live on in the card, or leave it dark.
        with contextlib.suppress(InputError, RefusedError):
            if dropped.brightness and not steps:
                levels = [level for _, level in dropped.brightness]
                await display.set_brightness("auto" if "auto" in levels else max(levels))
        if dropped.power:
            with contextlib.suppress(InputError, RefusedError):
                await display.set_power_schedule([])
            with contextlib.suppress(InputError, RefusedError):
                if not periods:
                    await display.set_power(True)
                    self._tracker.note(power=True)
        if dropped == self._dropped:
            self._dropped = Routine()
        curve: Any = dict(steps)
        await self._keep(
            "brightness",
            self.brightness,
            lambda: display.set_brightness_schedule(curve),
            display.set_brightness,
        )
        await self._keep(
            "power", self.power, lambda: display.set_power_schedule(periods), display.set_power
        )

    async def _keep(
        self,
        name: str,
        setting: _Setting,
        set_schedule: Callable[[], Awaitable[object]],
        set_now: Callable[[Any], Awaitable[object]],
    ) -> None:
        if (wanted := setting.wanted) is None or setting.by_hand:
            return
        if setting.owed and setting.on_card is not False:
            try:
                await set_schedule()
            except (InputError, RefusedError):
                setting.on_card = False
            else:
                setting.on_card = True
        if setting.owed and not setting.on_card:
            try:
                await set_now(wanted)
            except (InputError, RefusedError) as error:
                setting.owed = False
                if not (name == "power" and isinstance(error, InputError)):  # That is `blank`.
                    _log.warning("the %s schedule is not kept: %s", name, error)
                    return
        setting.owed &= setting.wanted != wanted
        self._tracker.note(**{name: wanted})
