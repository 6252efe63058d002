"""Setting the clock of a card."""

import contextlib
from datetime import datetime

from signwire.display.hooks import Hooks
from signwire.errors import SignError
from signwire.link.optional import LackingError, OptionalCommands
from signwire.link.station import Station
from signwire.model import timing
from signwire.model.plan import CardClock, GlyphClock, Plan
from signwire.model.profile import Ability, Profile


class ClockSetter:
    """Call it in the sign's turn."""

    def __init__(self, hooks: Hooks, station: Station) -> None:
        self._hooks, self._zone = hooks, station.url.options.timezone
        self._optional = OptionalCommands(station)
        self._is_set = False

    async def set(self, when: datetime | None = None) -> None:
        """Set it to `when`, or to the time now in the sign's time zone."""
        moment = when or timing.now(self._zone)
        moment = moment.astimezone(self._zone) if self._zone and moment.tzinfo else moment
        await self._hooks.set_clock(moment.replace(tzinfo=None, microsecond=0))
        self._is_set = True

    async def set_for(self, plan: Plan, profile: Profile) -> tuple[str, ...]:
        """Set it the first time that it is on show."""
        clocks = (isinstance(area.pages[0], CardClock | GlyphClock) for area in plan.areas)
        if self._is_set or not any(clocks):
            return ()
        return await self.set_once(profile)

    async def set_once(self, profile: Profile) -> tuple[str, ...]:
        """Set it unless that has been done. A failure is only a remark for the receipt."""
        if self._is_set or Ability.CLOCK not in profile.abilities:
            return ()
        with contextlib.suppress(LackingError, SignError):
            await self._optional.run("setting the clock", self.set)
        return () if self._is_set else ("the card's clock could not be set, and may be wrong",)
