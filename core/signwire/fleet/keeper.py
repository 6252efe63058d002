"""Makes one sign show what its claims say."""

import asyncio
import math
from collections.abc import Hashable, Mapping
from typing import Any

import attrs

from signwire.display.display import Display
from signwire.display.terms import Terms
from signwire.errors import InputError
from signwire.fleet.agenda import Agenda
from signwire.fleet.callers import Answer, Callers
from signwire.fleet.claims import Claim, Claims, same
from signwire.fleet.reports import Result
from signwire.fleet.tracker import Tracker
from signwire.model import timing
from signwire.model.profile import Ability
from signwire.model.reports import Receipt


class Keeper:
    """One task a sign. It sends only the newest wish, so nothing queues however slow the card."""

    def __init__(self, tracker: Tracker, poll: float, offset: float) -> None:
        self._tracker, self._sign = tracker, tracker.sign
        self._loop = asyncio.get_running_loop()
        self._claims = Claims(tracker.member.idle, tracker.member.values, self._check)
        self._agenda = Agenda(self._loop.time(), poll, offset)
        self._callers = Callers(tracker.member.name)
        #: What the sign last took. With `_owed`, it must be sent something even so.
        self._up: Claim | None = None
        self._owed = False
        self._receipt: Receipt | None = None
        self._alarm: asyncio.Future[None] | None = None
        health = self._sign.station.health
        health.longest_rest = min(health.longest_rest, poll / 2)
        self._task = self._loop.create_task(self._run())

    @property
    def values(self) -> Mapping[str, object]:
        return self._claims.values

    def claim(self, claim: Claim, *, wait: bool) -> Answer:
        """Take `claim` in place of the one of its priority, unless the sign cannot show it."""
        try:
            self._claims.add(claim)
        except InputError as error:
            return self._callers.at_once("failed", error.about(self._sign.station.label))
        if self._wanted() is not self._claims.get(claim.priority):
            self._callers.tell(claim.priority, "superseded")
            self._wake()
            return self._callers.at_once("covered")
        return self._changed(claim.priority, wait=wait)

    def set_values(self, values: Mapping[str, object], *, wait: bool) -> Answer:
        try:
            self._claims.set_values(values)
        except InputError as error:
            return self._callers.at_once("failed", error.about(self._sign.station.label))
        if not self._wanted():
            return self._callers.at_once("done")
        return self._changed("values", wait=wait)

    def clear(self, priority: int | None, *, wait: bool) -> Answer:
        """Withdraw the content of one priority, or of all."""
        self._claims.withdraw(priority)
        self._owed, self._claims.released = self._owed or not self._wanted(), False
        return self._changed(f"clear {priority}", wait=wait)

    def release(self, turn: int) -> None:
        """Leave the screen to the stored program of this turn, until there is newer content."""
        self._claims.release(turn)
        self._up, self._owed = None, False
        if self._claims.released:
            self._tracker.pending = False
            self._callers.tell_all("superseded")
        self._wake()

    def stop(self) -> asyncio.Task[None]:
        self._task.cancel()
        self._callers.tell_all("pending")
        return self._task

    def _check(self, claim: Claim) -> None:
        ttl = None if claim.until == math.inf else claim.until - self._loop.time()
        self._sign.check(claim.scene, Terms(ttl, claim.strict, claim.transliterate))

    def _wanted(self) -> Claim | None:
        return self._claims.wanted(self._loop.time())

    def _changed(self, call: Hashable, *, wait: bool) -> Answer:
        tracker, callers = self._tracker, self._callers
        callers.tell(call, "superseded")
        if self._receipt and not (self._owed or tracker.pending) and same(self._wanted(), self._up):
            return callers.at_once("done", receipt=attrs.evolve(self._receipt, bytes_sent=0))
        self._agenda.retry()
        tracker.pending = True
        self._wake()
        if tracker.health == "offline":
            return callers.at_once("pending", tracker.error)
        return callers.wait(call) if wait else callers.at_once("pending")

    def _wake(self) -> None:
        if self._alarm and not self._alarm.done():
            self._alarm.set_result(None)

    async def _run(self) -> None:
        tracker, agenda = self._tracker, self._agenda
        while True:
            wanted, known = self._wanted(), self._sign.capabilities.known
            tracker.pending |= self._owed or not same(wanted, self._up)
            job, due = agenda.next(pending=tracker.pending, pace=known.min_interval if known else 0)
            if self._loop.time() + 0.001 < due:
                await self._sleep(min(due, wanted.until if wanted else math.inf))
            elif job == "poll":
                await self._poll()
            else:
                was_online = tracker.health == "online"
                await self._deliver(wanted)
                if not was_online and tracker.health == "online":
                    agenda.clock_lost()
                    await self._poll(ask=False)  # It has just been sent everything.
                elif not self._owed and agenda.poll_overdue(self._loop.time()):
                    await self._poll()  # A stream of updates must not starve the polls.

    async def _sleep(self, until: float) -> None:
        self._alarm = self._loop.create_future()
        timer = self._loop.call_at(until, self._wake)
        try:
            await self._alarm
        finally:
            timer.cancel()

    async def _deliver(self, claim: Claim | None) -> None:
        tracker, priority = self._tracker, claim.priority if claim else None
        callers, self._callers = self._callers, Callers(tracker.member.name)
        for other in [each for each in callers if isinstance(each, int) and each != priority]:
            callers.tell(other, "covered" if self._claims.get(other) else "superseded")
        result = Result[Receipt](tracker.member.name, "pending")
        # If this fails, the card may still have taken it, so something is owed until one succeeds.
        self._owed = True
        self._agenda.retry_after_poll(self._loop.time())
        try:
            result = await tracker.run(lambda display: self._put(display, claim))
            if result.value:
                self._up, self._owed, self._receipt = claim, False, result.value
                if result.value.bytes_sent:
                    self._agenda.sent(self._loop.time())
            elif claim and isinstance(result.error, InputError):
                self._claims.drop(claim)
                # A caller who hears of it finds the sign as it was. Else, what is there is stale.
                self._owed = self._up is not None or not callers
            else:
                if not same(claim, self._up):
                    self._sign.freeze()
                result = attrs.evolve(result, state="pending")
                return
            self._agenda.retry()
            up = self._up
            tracker.pending = self._owed or bool(self._callers) or not same(self._wanted(), up)
            tracker.took(up.scene if up else None, up.priority if up else None)
        finally:
            callers.tell_all(result)

    async def _put(self, display: Display[Any], claim: Claim | None) -> Receipt:
        if claim is None:
            return await display.clear()
        deadline = None if claim.until == math.inf else claim.until
        terms = Terms(strict=claim.strict, transliterate=claim.transliterate, deadline=deadline)
        return await self._sign.show(claim.scene, terms)

    async def _poll(self, *, ask: bool = True) -> None:
        tracker, agenda, start = self._tracker, self._agenda, self._loop.time()
        agenda.polled(start)
        was_offline = tracker.health == "offline"
        result = await tracker.run(self._look) if ask else Result(tracker.member.name, "done", True)
        stale = agenda.since_sent(start) >= tracker.member.url.options.refresh
        if self._up and (stale or not result.value):
            self._owed = True
            agenda.retry()
            if tracker.health == "offline":
                agenda.retry_after_poll()
        if was_offline or (self._up and not result.value):
            agenda.clock_lost()  # What lost its content may have lost the time too.
        if result.ok:
            await tracker.run(self._keep_time)

    async def _look(self, display: Display[Any]) -> bool:
        await display.profile()
        return await self._sign.intact()

    async def _keep_time(self, display: Display[Any]) -> None:
        profile, now = await display.profile(), self._loop.time()
        offset = timing.now(display.url.options.timezone).utcoffset()
        if self._agenda.clock_due(now, offset) and Ability.CLOCK in profile.abilities:
            await display.sync_clock()
            self._agenda.clock_set(now, offset)
