"""A poll of a kept sign: is it there, has it its content, and is its clock right?"""

import asyncio
import contextlib
from typing import Any

from signwire.display.display import Display
from signwire.errors import DecodeError, InputError, RefusedError
from signwire.fleet.agenda import Timekeeping
from signwire.fleet.routine import RoutineKeeper
from signwire.fleet.tracker import Tracker
from signwire.model import timing
from signwire.model.profile import Ability


class Upkeep:
    """The questions and settings that no caller asked for."""

    def __init__(self, tracker: Tracker, routine: RoutineKeeper) -> None:
        self._sign, self._routine = tracker.sign, routine
        self._loop = asyncio.get_running_loop()
        self.time = Timekeeping(self._loop.time(), timing.timestamp())
        #: Whether the card has not been looked at since the start, or since it was offline.
        self.first_contact = True

    async def look(self, display: Display[Any]) -> bool | None:
        await display.profile()
        return await self._sign.intact()

    async def tend(self, display: Display[Any]) -> None:
        """Set the clock and follow the schedules if that is due. Learn whether the LEDs are on."""
        abilities, now = (await display.profile()).abilities, self._loop.time()
        offset = timing.now(display.url.options.timezone).utcoffset()
        first, self.first_contact = self.first_contact, False
        if Ability.CLOCK in abilities and (first or self.time.due(now, offset)):
            self.time.set(now, offset)
            # A host without a clock starts in a year that no card has. Its step is waited for.
            with contextlib.suppress(InputError):
                await display.sync_clock()
        if first:
            self._routine.lost()
        await self._routine.apply(display)
        if Ability.POWER in abilities and (first or self._sign.screen.dark):
            with contextlib.suppress(InputError, RefusedError, DecodeError):
                await self._sign.state()
