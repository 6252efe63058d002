"""One open sign, as the core sees it."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Iterable
from typing import TYPE_CHECKING, Any, TypeVar

from signwire.content.scene import Scene
from signwire.display.backend import Backend
from signwire.display.capabilities import Capabilities
from signwire.display.clock import ClockSetter
from signwire.display.hooks import Hooks
from signwire.display.live import Live
from signwire.display.planner import Planner
from signwire.display.programs import Programs
from signwire.display.redraw import Redrawer
from signwire.display.screen import Screen
from signwire.display.terms import Terms, adaptations
from signwire.display.turn import Turn
from signwire.drivers.url import Panel
from signwire.errors import UnsupportedError
from signwire.link.station import Station, doing
from signwire.link.turns import Work
from signwire.model.profile import Ability, Profile
from signwire.model.reports import Receipt, State
from signwire.model.transfer import Progress

if TYPE_CHECKING:
    from signwire.display.player import Player

_R = TypeVar("_R")


class Sign:
    """What a Display, a fleet, discovery, previews and the command line use of a sign.

    Each coroutine takes the sign's turn, and hands the work to the part whose job it is.
    """

    def __init__(self, backend: Backend, station: Station) -> None:
        self.station = station
        self._hooks = hooks = Hooks(backend)
        station.ping = hooks.ping
        self.capabilities = Capabilities(hooks, station.url)
        self._turn = Turn(station)
        self._planner = planner = Planner(hooks, station)
        #: Only a whole-frame sign has one.
        self.player: Player | None = None
        if hooks.takes_frames:
            from signwire.display import player

            self.player = player.Player(hooks, station, self._turn)
        self.screen = Screen(hooks, station, self.player)
        self._redrawer = Redrawer(planner, self.screen, self._turn)
        self.clock = clock = ClockSetter(hooks, station)
        self._live = Live(self.capabilities, planner, self.screen, self._redrawer, clock)
        self._programs = Programs(hooks, self.capabilities, planner, self.screen, self._live, clock)

    async def connect(self) -> None:
        await self.ask(None, self.station.connect)

    async def close(self) -> None:
        if self.station.home.lost:
            return
        self.station.home.check()
        await self._turn.refuse_self_wait()
        try:
            await self._redrawer.leave_lit()
            if self.player:
                await self.player.leave_lit()
            await self._turn.close()
            if redrawing := self._redrawer.stop():
                await asyncio.wait([redrawing])
        finally:
            self._redrawer.stop()
            if self.player:
                self.player.stop()
            await self.station.close()

    async def profile(self) -> Profile:
        if not self.station.home.here and (known := self.capabilities.known):
            return known
        if await self._turn.is_ours():
            return await self.capabilities.profile()
        return await self.ask(None, self.capabilities.profile)

    async def probe(self) -> Panel:
        """What the card tells of itself, whatever its URL says."""
        return await self.ask(None, self._hooks.probe)

    async def state(self) -> State:
        state = await self.ask(None, self._hooks.state)
        self.screen.dark = self.screen.dark if state.power is None else not state.power
        return state

    async def ping(self) -> float:
        station = self.station
        async with self._turn:
            start, unconfirmed = station.link.loop.time(), station.unconfirmed
            self._turn.pinging = True
            await self._hooks.ping()
            if station.unconfirmed > unconfirmed:
                raise UnsupportedError("no card answers at this address, so it cannot be pinged.")
            return station.link.loop.time() - start

    async def ask(
        self, ability: Ability | None, call: Callable[..., Awaitable[_R]], *arguments: Any
    ) -> _R:
        """Run a call that needs an ability, and return its answer."""
        async with self._turn:
            await self.capabilities.need(ability)
            return await call(*arguments)

    async def change(
        self,
        ability: Ability | None,
        call: Callable[..., Awaitable[Iterable[str] | None]],
        *arguments: Any,
    ) -> Receipt:
        """Run a call that changes the card, and may return adaptations."""
        async with self._turn:
            await self.capabilities.need(ability)
            mark = self.screen.mark()
            notes = await call(*arguments)
            return self.screen.receipt(mark, tuple(notes or ()))

    async def replace(
        self, ability: Ability | None, call: Callable[[], Awaitable[None]]
    ) -> Receipt:
        """A change that puts something else in place of the live content."""
        return await self.change(ability, self._live.replace, call)

    async def show(self, scene: Scene, terms: Terms) -> Receipt:
        async with self._turn:
            if self.station.log.isEnabledFor(logging.DEBUG):
                from signwire.content.words import words

                self.station.log.debug("showing %r", words(scene))
            return await self._live.show(scene, terms)

    async def store(
        self, scene: Scene, terms: Terms, program: int | None, progress: Progress | None
    ) -> Receipt:
        async with self._turn:
            with doing(Work.TRANSFER):
                return await self._programs.store(scene, terms, program, progress)

    async def intact(self) -> bool | None:
        """Ask whether the live content is still there. None if that cannot be told."""
        return await self.ask(None, self.screen.intact, self.capabilities.known)

    def is_heavy(self, scene: Scene, profile: Profile) -> bool:
        """Whether the scene is one for `check` rather than `check_now`."""
        return self._planner.is_heavy(scene, profile)

    async def check(self, scene: Scene, profile: Profile, terms: Terms) -> None:
        """Raise what `show` would. It needs no turn, and makes the `show` that follows quick."""
        plan = await self._planner.plan(scene, profile, transliterate=terms.transliterate)
        adaptations(plan, profile, terms)

    def check_now(self, scene: Scene, profile: Profile, terms: Terms) -> None:
        plan = self._planner.plan_now(scene, profile, transliterate=terms.transliterate)
        adaptations(plan, profile, terms)

    def freeze(self) -> None:
        """Redraw nothing more, because what is up is out of date."""
        if profile := self.capabilities.known:
            self._redrawer.freeze(profile)
        if self.player:
            self.player.stop()
            self.screen.ledger.forget()
