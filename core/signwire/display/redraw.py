"""Doing on the host what the card cannot: clocks, turning pages, blinking, and timing a ttl."""

import asyncio
import logging
import math
from collections.abc import Mapping
from typing import NamedTuple

from signwire.content.scene import Scene
from signwire.content.zone import Zone
from signwire.display.planner import Planner
from signwire.display.screen import Screen
from signwire.display.terms import card_ttl
from signwire.display.turn import Turn
from signwire.errors import SignError
from signwire.link.station import doing
from signwire.link.turns import Work
from signwire.model.profile import Profile

_log = logging.getLogger("signwire")
_RETRY_SECONDS = 5


class Showing(NamedTuple):
    """What the host must see to while the sign is open."""

    profile: Profile
    #: None if nothing is to be redrawn.
    scene: Scene | None = None
    transliterate: bool = False
    #: When each zone came up.
    since: Mapping[Zone, float] = {}
    until: float = math.inf
    #: Whether the card drops the content by itself when its time is up.
    self_timed: bool = False
    #: Whether the host clears it then, because the card would not, or would be late.
    host_ends: bool = True
    #: When all of it is to be sent again.
    refresh_at: float = math.inf


class Redrawer:
    """One task, which runs only while there is something to see to."""

    def __init__(self, planner: Planner, screen: Screen, turn: Turn) -> None:
        self._planner, self._screen, self._turn = planner, screen, turn
        self._loop = asyncio.get_running_loop()
        self._task: asyncio.Task[None] | None = None
        self._showing: Showing | None = None
        #: Whether the card may be in the dark half of a blink.
        self._dark = False

    def ages(self, scene: Scene, now: float) -> tuple[float, ...]:
        """How long each zone has been up, so that one which stays goes on turning its pages."""
        since = self._showing and self._showing.since
        return tuple(now - since.get(zone, now) for zone in scene.zones) if since else ()

    def start(self, showing: Showing, due: float | None, *, dark: bool = False) -> None:
        """`due` is the seconds until the first redraw."""
        self.stop()
        self._dark = dark
        with doing(Work.CHANGE):  # A task inherits what its maker is doing.
            self._showing, self._task = showing, self._loop.create_task(self._run(showing, due))

    def stop(self) -> asyncio.Task[None] | None:
        if task := self._task:
            self._task = self._showing = None
            task.cancel()
        return task

    async def leave_lit(self) -> None:
        """Before closing: end a blink with its content up, and not in the dark."""
        if self._showing is None or self._turn.closed:
            return
        try:
            async with self._turn:
                showing = self._showing
                if showing and self._loop.time() < showing.until:
                    self.stop()
                    if self._dark:
                        await self._redraw(showing)  # With no ages now, so at the start of a blink.
        except SignError as error:
            _log.warning("%s", error)

    def freeze(self, profile: Profile, until: float = math.inf) -> None:
        """Redraw nothing more, but still clear the sign when its content expires or at `until`."""
        if self._showing and self._showing.host_ends:
            until = min(until, self._showing.until)
        self.stop()
        if until < math.inf and not self._turn.closed:
            self.start(Showing(profile, until=until), None)

    async def _run(self, showing: Showing, due: float | None) -> None:
        while True:
            left = showing.until - self._loop.time()
            wait = math.inf if due is None else max(due + 0.005, showing.profile.min_interval / 2)
            wait = min(wait, showing.refresh_at - self._loop.time())
            await asyncio.sleep(min(wait, left if left > 0 or due is None else _RETRY_SECONDS))
            try:
                async with self._turn:
                    if self._loop.time() >= showing.until - 0.001:
                        if showing.host_ends:
                            await self._screen.clear()
                        return
                    if self._loop.time() >= showing.refresh_at - 0.001:
                        showing = showing._replace(refresh_at=math.inf)
                        self._screen.ledger.forget()
                    due = await self._redraw(showing)
            except SignError as error:
                _log.warning("%s", error)
                if showing.self_timed and self._loop.time() >= showing.until - 0.001:
                    return  # The card's own timer will see to it.
                due = _RETRY_SECONDS

    async def _redraw(self, showing: Showing) -> float | None:
        """Returns the seconds until it is due again."""
        profile, scene, now = showing.profile, showing.scene, self._loop.time()
        if scene is None:
            return None
        ages = self.ages(scene, now)
        plan = await self._planner.plan(scene, profile, ages, transliterate=showing.transliterate)
        ttl = card_ttl(showing.until - now, profile) if showing.self_timed else None
        self._dark |= plan.dark
        await self._screen.put(plan, profile, ttl, renew=False)
        self._dark = plan.dark
        return None if plan.due is None else max(0, plan.due - (self._loop.time() - now))
