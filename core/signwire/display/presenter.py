"""The work behind a Display: taking turns, fitting, sending changes, and keeping them current."""

import asyncio
import itertools
import logging
import math
from collections.abc import Awaitable, Callable, Iterable, Mapping
from typing import Any, NamedTuple, TypeVar

from signwire.content.scene import Scene
from signwire.content.zone import Zone, place
from signwire.display.backend import Backend
from signwire.display.facts import Facts
from signwire.display.ledger import Ledger
from signwire.errors import FitError, InputError, RefusedError, SignError, UnsupportedError
from signwire.fitting.scene import changes_with_time, fit
from signwire.link.channel import Channel
from signwire.model import timing
from signwire.model.plan import Plan
from signwire.model.profile import Ability, Profile
from signwire.model.reports import Receipt
from signwire.model.transfer import Progress

_R = TypeVar("_R")
_log = logging.getLogger("signwire")
_RETRY_SECONDS = 5
#: A life with a deadline is this much longer, so that what follows is up before it goes dark.
_GRACE_SECONDS = 1


class _Showing(NamedTuple):
    """What the host must see to while the sign is open."""

    #: None if nothing is to be redrawn.
    scene: Scene | None = None
    transliterate: bool = False
    #: When each zone came up.
    since: Mapping[Zone, float] = {}
    until: float = math.inf
    #: Whether the card drops the content by itself when its time is up.
    self_timed: bool = False


class Presenter:
    """Drives one Backend. As a context manager it is one turn at the sign."""

    def __init__(self, backend: Backend, channel: Channel) -> None:
        self.channel = channel
        self._backend = backend
        self._options = channel.url.options
        self._loop = asyncio.get_running_loop()
        self._lock = asyncio.Lock()
        self._ledger = Ledger(self._options.refresh)
        self._tender: asyncio.Task[None] | None = None
        self._showing = _Showing()
        self._deadline: float | None = None
        self._closed = False
        self.facts = Facts(backend, channel.url)

    async def __aenter__(self) -> None:
        await self._lock.acquire()
        self.channel.owner = asyncio.current_task()
        try:
            if self._closed:
                raise InputError("the sign has been closed.")
            if self._options.baud == "auto":
                await self.channel._find_baud(self._backend._ping)
        except BaseException as error:
            await self.__aexit__(None, error, None)
            raise

    async def __aexit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        self.channel.owner = None
        self._lock.release()
        if isinstance(error, SignError):
            error.sign = error.sign or self.channel.label

    async def connect(self) -> None:
        async with self:
            await self.channel.connect()

    async def close(self) -> None:
        try:
            async with self._lock:  # An update that is under way is finished first.
                self._closed, tender = True, self._stop_tending()
            if tender:
                await asyncio.wait([tender])
        finally:
            self._closed = True
            self._stop_tending()
            await self.channel.close()

    async def profile(self) -> Profile:
        async with self:
            return await self.facts.profile()

    async def ping(self) -> float:
        async with self:
            start, unconfirmed = self._loop.time(), self.channel.unconfirmed
            await self._backend._ping()
            if self.channel.unconfirmed > unconfirmed:
                raise UnsupportedError("no card answers at this address, so it cannot be pinged.")
            return self._loop.time() - start

    async def ask(
        self, ability: Ability | None, call: Callable[..., Awaitable[_R]], *arguments: Any
    ) -> _R:
        async with self:
            await self.facts.need(ability)
            return await call(*arguments)

    async def change(
        self,
        ability: Ability | None,
        call: Callable[..., Awaitable[Iterable[str] | None]],
        *arguments: Any,
    ) -> Receipt:
        async with self:
            await self.facts.need(ability)
            mark = self._mark()
            notes = await call(*arguments)
            return self._receipt(mark, tuple(notes or ()))

    async def replace(
        self, ability: Ability | None, call: Callable[..., Awaitable[None]], *arguments: Any
    ) -> Receipt:
        """A change that puts something else in place of the live content."""

        async def replacing() -> None:
            self._ledger.forget()
            await call(*arguments)
            self._ledger.areas.clear()
            self._stop_tending()

        return await self.change(ability, replacing)

    async def show(
        self,
        scene: Scene,
        ttl: float | None,
        strict: bool,
        transliterate: bool,
        *,
        deadline: float | None = None,
        elapsed: float = 0,
    ) -> Receipt:
        """A `deadline` on the loop's clock takes the place of `ttl`. `elapsed` is for previews."""
        async with self:
            profile = (self.facts.sized and self.facts.known) or await self.facts.profile_for(scene)
            now, since = self._loop.time(), self._showing.since
            if deadline is not None and deadline <= now:
                raise InputError("the content expired before the sign was free to take it.")
            ttl = ttl if deadline is None else deadline - now + _GRACE_SECONDS
            self_timed = ttl is not None and ttl <= profile.max_ttl
            # A zone that stays goes on turning its pages.
            ages = (
                tuple(elapsed or now - since.get(zone, now) for zone in scene.zones)
                if since or elapsed
                else ()
            )
            plan = self._plan(scene, profile, ages, transliterate)
            notes, mark = _notes(plan, profile, ttl, strict), self._mark()
            renew = deadline is None or deadline != self._deadline
            try:
                await self._put(
                    plan, profile, math.ceil(ttl) if ttl and self_timed else None, renew=renew
                )
            except BaseException:
                if ttl and not self_timed and self._mark() != mark:
                    self.freeze(now + ttl)  # The card may have it, and cannot time it out.
                raise
            self._deadline = deadline
            self._stop_tending()
            if plan.due is not None or (ttl and not self_timed):
                now = self._loop.time()
                since = {
                    zone: now - age
                    for zone, age in zip(scene.zones, ages or itertools.repeat(0), strict=False)
                }
                self._start_tending(
                    _Showing(scene, transliterate, since, now + (ttl or math.inf), self_timed),
                    plan.due,
                )
            return self._receipt(mark, notes)

    def freeze(self, until: float = math.inf) -> None:
        """Redraw nothing more, but still clear the sign when its content expires or at `until`."""
        until = until if self._showing.self_timed else min(until, self._showing.until)
        self._stop_tending()
        if until < math.inf and not self._closed:
            self._start_tending(_Showing(until=until), None)

    def check(self, scene: Scene, ttl: float | None, strict: bool, transliterate: bool) -> None:
        """Raise what `show` would, as far as that is known without asking the card."""
        options, url = self._options, self.channel.url
        profile = self.facts.known if self.facts.sized else None
        profile = profile or (url.profile() if self.facts.settled() else None)
        if profile:
            _notes(self._plan(scene, profile, (), transliterate), profile, ttl, strict)
        elif options.size:
            place(scene.zones, *options.size)

    async def store(
        self,
        scene: Scene,
        program: int | None,
        strict: bool,
        transliterate: bool,
        progress: Progress | None,
    ) -> Receipt:
        async with self:
            profile = await self.facts.profile_for(scene)
            await self.facts.need(Ability.STORE)
            plan = self._plan(scene, profile, (), transliterate)
            if plan.due is not None:
                raise FitError(
                    "this cannot be stored, because the host must keep its clock or pages going."
                )
            _notes(plan, profile, None, strict)
            mark = self._mark()
            self._ledger.forget()
            await self._backend._store(plan.areas, profile, program, progress)
            self._ledger.areas.clear()
            self._stop_tending()
            return self._receipt(mark, plan.adaptations)

    async def intact(self) -> bool:
        """Ask whether the live content is still there. If in doubt, the next show sends it all."""
        async with self:
            try:
                held = await self._backend._holds(self._ledger.areas)
            except UnsupportedError:  # A broadcast, or a line that goes only one way.
                held = False
            if held is None:
                # A card that lost power has also lost its own TCP connection.
                held = self.channel.direct and self.channel.url.transport == "tcp"
            if not held:
                self._ledger.forget()
            return self._ledger.holds(self.channel.epoch)

    def _plan(
        self, scene: Scene, profile: Profile, ages: tuple[float, ...], transliterate: bool
    ) -> Plan:
        now = timing.now(self._options.timezone) if changes_with_time(scene) else None
        plan = fit(scene, profile, now, ages, transliterate or self._options.transliterate)
        notes = [note for area in plan.areas for note in self._backend._review(area, profile)]
        return (
            plan._replace(adaptations=tuple(dict.fromkeys([*plan.adaptations, *notes])))
            if notes
            else plan
        )

    async def _put(self, plan: Plan, profile: Profile, ttl: int | None, *, renew: bool) -> None:
        while True:
            epoch, now = self.channel.epoch, self._loop.time()
            update = self._ledger.compare(plan.areas, epoch, now, ttl, renew=renew)
            self._ledger.forget()
            if update.changed or update.removed or update.relayout:
                try:
                    await self._backend._apply(update, profile)
                except RefusedError as error:
                    if update.unknown or error.transient:
                        raise
                    continue  # A card that has restarted refuses a part of what it has lost.
            self._ledger.record(update, epoch, now)
            # If the connection turned out to be new, the zones that were left out may be gone.
            if update.unknown or self.channel.epoch == epoch:
                return

    def _start_tending(self, showing: _Showing, due: float | None) -> None:
        self._showing, self._tender = showing, self._loop.create_task(self._tend(showing, due))

    async def _tend(self, showing: _Showing, due: float | None) -> None:
        """Redraw what the card cannot keep going, and clear what it cannot time out."""
        profile = self.facts.known
        assert profile is not None
        while True:
            left = showing.until - self._loop.time()
            wait = math.inf if due is None else max(due + 0.005, profile.min_interval / 2)
            await asyncio.sleep(min(wait, left if left > 0 or due is None else _RETRY_SECONDS))
            try:
                async with self:
                    if self._loop.time() >= showing.until - 0.001:
                        if not showing.self_timed:
                            self._ledger.forget()
                            await self._backend._clear()
                        return
                    due = await self._redraw(showing, profile)
            except SignError as error:
                _log.warning("%s", error)
                due = _RETRY_SECONDS

    async def _redraw(self, showing: _Showing, profile: Profile) -> float | None:
        """Returns the seconds until it is due again."""
        if showing.scene is None:
            return None
        now = self._loop.time()
        ages = tuple(now - showing.since[zone] for zone in showing.scene.zones)
        plan = self._plan(showing.scene, profile, ages, showing.transliterate)
        ttl = math.ceil(showing.until - now) if showing.self_timed else None
        await self._put(plan, profile, ttl, renew=False)
        return None if plan.due is None else max(0, plan.due - (self._loop.time() - now))

    def _stop_tending(self) -> asyncio.Task[None] | None:
        if tender := self._tender:
            self._tender, self._showing = None, _Showing()
            tender.cancel()
        return tender

    def _mark(self) -> tuple[int, int]:
        return self.channel.bytes_sent, self.channel.unconfirmed

    def _receipt(self, mark: tuple[int, int], notes: tuple[str, ...] = ()) -> Receipt:
        acknowledged = self.channel.unconfirmed == mark[1]
        if not acknowledged:
            self._ledger.forget()  # Nobody knows what arrived.
        return Receipt(acknowledged, self.channel.bytes_sent - mark[0], notes)


def _notes(plan: Plan, profile: Profile, ttl: float | None, strict: bool) -> tuple[str, ...]:
    notes = plan.adaptations
    if ttl is not None and ttl > profile.max_ttl:
        notes += ("the ttl is kept by the host, and only while the sign is open",)
    if strict and notes:
        raise FitError(f"strict forbids these adaptations: {'; '.join(notes)}.")
    return notes
