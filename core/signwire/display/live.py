"""Showing a scene from RAM, and sharing the work on it between the card and the host."""

import asyncio
import itertools
import math
from collections.abc import Awaitable, Callable
from typing import TypeVar

from signwire.content.scene import Scene
from signwire.display.capabilities import Capabilities
from signwire.display.clock import ClockSetter
from signwire.display.ledger import round_end
from signwire.display.planner import Planner
from signwire.display.redraw import Redrawer, Showing
from signwire.display.screen import Screen
from signwire.display.terms import Terms, adaptations, card_ttl, overrun
from signwire.errors import InputError
from signwire.model.reports import Receipt

_R = TypeVar("_R")
#: A life with a deadline is this much longer, so that what follows is up before it goes dark.
_GRACE_SECONDS = 1


class ExpiredError(InputError):
    """The content's deadline passed before it could be sent."""


class Live:
    """A sign's live content. Call it in the sign's turn."""

    def __init__(
        self,
        capabilities: Capabilities,
        planner: Planner,
        screen: Screen,
        redrawer: Redrawer,
        clock: ClockSetter,
    ) -> None:
        self._capabilities, self._planner = capabilities, planner
        self._screen, self._redrawer, self._clock = screen, redrawer, clock
        self._loop = asyncio.get_running_loop()
        self._deadline: float | None = None

    async def show(self, scene: Scene, terms: Terms) -> Receipt:
        can, screen, redrawer = self._capabilities, self._screen, self._redrawer
        profile = (can.sized and can.known) or await can.profile_for(scene)
        ages = redrawer.ages(scene, self._loop.time())
        ages = (terms.elapsed,) * len(scene.zones) if terms.elapsed else ages
        plan = await self._planner.plan(scene, profile, ages, transliterate=terms.transliterate)
        plan = await screen.review(plan, profile)
        now, deadline = self._loop.time(), terms.deadline
        if deadline is not None and deadline <= now:
            raise ExpiredError("the content expired before the sign was free to take it.")
        ttl = terms.ttl if deadline is None else deadline - now + _GRACE_SECONDS
        timed = terms if deadline is None else terms._replace(ttl=ttl)
        notes, mark = adaptations(plan, profile, timed), screen.mark()
        life = card_ttl(ttl, profile)
        # A redraw starts the card's timer again, with what is left rounded up to its steps.
        drifts = plan.due is not None and profile.ttl_step > 1
        host_ends = bool(ttl and (life is None or drifts or overrun(ttl, profile)))
        if terms.force:
            screen.ledger.forget()
        try:
            renew = not terms.kept or deadline != self._deadline
            if terms.kept and profile.confirms_content and not (ttl or terms.force):
                await screen.adopt(plan)
            sent = await screen.put(plan, profile, life, renew=renew, new=True)
        except BaseException:
            if ttl and life is None and screen.mark() != mark:
                redrawer.freeze(profile, now + ttl)  # The card may have it, and cannot time it.
            raise
        self._deadline = deadline
        self._planner.keep_only(scene)
        redrawer.stop()
        refresh_at = math.inf if terms.kept else self._put_off_refresh(now)
        if plan.due is not None or host_ends or refresh_at < math.inf:
            now = self._loop.time()
            aged = zip(scene.zones, ages or itertools.repeat(0), strict=False)
            since, until = {zone: now - age for zone, age in aged}, now + (ttl or math.inf)
            showing = Showing(
                profile, scene, terms.transliterate, since, until, bool(life), host_ends, refresh_at
            )
            redrawer.start(showing, plan.due, dark=plan.dark)
        if not terms.kept:  # A kept fleet sees to the clock by itself.
            notes += await self._clock.set_for(plan, profile)
        return screen.receipt(mark, notes + screen.remarks(), sent=sent)

    async def replace(self, call: Callable[[], Awaitable[_R]]) -> _R:
        """Run a call that puts something else in place of the live content."""
        result = await self._screen.replace(call)
        self._planner.keep_only(None)
        self._redrawer.stop()
        return result

    def _put_off_refresh(self, started: float) -> float:
        """When to send what was left out: the rest of a split zone, or a stale one in mid-round."""
        ledger, lead = self._screen.ledger, self._screen.whole_seconds
        if ledger.oldest < started and ledger.stale(started):
            earliest = self._loop.time()
        elif self._screen.patched:  # After a power cut, the part that was sent would stand alone.
            earliest = ledger.stale_at
        else:
            return math.inf
        return round_end(*ledger.longest_round(), earliest + lead) - lead
