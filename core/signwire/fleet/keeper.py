"""Holds what one sign should show, and makes it so."""

import asyncio
import math
from collections.abc import Mapping
from datetime import timedelta
from typing import Any, NamedTuple

import attrs

from signwire.content.scene import Scene, as_scene
from signwire.display.display import Display
from signwire.errors import InputError, SignError
from signwire.fleet.reports import Outcome, Result
from signwire.fleet.sign import Sign
from signwire.model import timing
from signwire.model.profile import Ability
from signwire.model.reports import Receipt

_CLOCK_SECONDS = 3600

Answer = asyncio.Future[Result[Receipt]]


class Claim(NamedTuple):
    """Content that is to be up while no higher priority is. Idle content has no priority."""

    template: Scene
    values: Mapping[str, object]
    #: The template, filled in.
    scene: Scene
    priority: int | None = None
    until: float = math.inf
    strict: bool = False
    transliterate: bool = False
    #: Counts up from one call to the next.
    turn: int = 0


def _same(one: Claim | None, other: Claim | None) -> bool:
    """Whether a sign that has the one has the other."""
    faces = [claim and (claim.scene, claim.priority, claim.until) for claim in (one, other)]
    return faces[0] == faces[1]


class Keeper:
    """One task a sign. It sends only the newest wish, so nothing queues however slow the card."""

    def __init__(self, sign: Sign, poll: float, offset: float) -> None:
        self._sign, self._poll = sign, poll
        self._presenter = sign.display._presenter
        self._loop = asyncio.get_running_loop()
        self.values = sign.member.values
        self._claims: dict[int | None, Claim] = {}
        if idle := sign.member.idle:
            self._claims[None] = Claim(idle, {}, as_scene(idle, self.values))
        #: What the sign last took. With `_owed`, it must be sent something even so.
        self._up: Claim | None = None
        self._owed = self._released = False
        self._receipt: Receipt | None = None
        #: The calls that wait for the next delivery: the newest of each priority and kind.
        self._waiting: dict[int | str | None, Answer] = {}
        self._sent_at = self._clock_at = -math.inf
        self._clock_offset: timedelta | None = None
        self._poll_at = self._retry_at = self._loop.time()
        self._spread = offset
        self._alarm: asyncio.Future[None] | None = None
        sign.channel.longest_rest = min(sign.channel.longest_rest, poll / 2)
        self._task = self._loop.create_task(self._run())

    def claim(self, claim: Claim, *, wait: bool) -> Answer:
        """Take `claim` in place of the one of its priority, unless the sign cannot show it."""
        try:
            self._claims[claim.priority] = self._checked(claim, self.values)
        except InputError as error:
            return self._answer("failed", error)
        self._released = False
        if self._wanted() is not self._claims.get(claim.priority):
            self._settle({claim.priority: self._waiting.pop(claim.priority, None)}, "superseded")
            self._wake()
            return self._answer("covered")
        return self._changed(claim.priority, wait)

    def set_values(self, values: Mapping[str, object], *, wait: bool) -> Answer:
        merged, claims = {**self.values, **values}, {}
        try:
            for priority, claim in self._claims.items():
                own = {name: value for name, value in claim.values.items() if name not in values}
                claims[priority] = self._checked(claim._replace(values=own), merged)
        except InputError as error:
            return self._answer("failed", error)
        self.values, self._claims = merged, claims
        return self._changed("values", wait) if self._wanted() else self._answer("done")

    def clear(self, priority: int | None, *, wait: bool) -> Answer:
        """Withdraw the content of one priority, or of all."""
        for each in [each for each in self._claims if each is not None]:
            if priority in (None, each):
                del self._claims[each]
        self._owed, self._released = self._owed or not self._wanted(), False
        return self._changed(f"clear {priority}", wait)

    def release(self, turn: int) -> None:
        """Leave the screen to the stored program of this turn, until there is newer content."""
        self._claims = {
            key: each for key, each in self._claims.items() if key is None or each.turn > turn
        }
        self._up, self._owed, self._released = None, False, self._claims.keys() <= {None}
        if self._released:
            self._sign.pending = False
            self._settle(self._waiting, "superseded")
        self._wake()

    def stop(self) -> asyncio.Task[None]:
        self._task.cancel()
        self._settle(self._waiting, "pending")
        return self._task

    def _checked(self, claim: Claim, values: Mapping[str, object]) -> Claim:
        scene = as_scene(claim.template, {**values, **claim.values})
        ttl = None if claim.until == math.inf else claim.until - self._loop.time()
        self._presenter.check(scene, ttl, claim.strict, claim.transliterate)
        return claim._replace(scene=scene)

    def _wanted(self) -> Claim | None:
        now = self._loop.time() + 0.001
        for priority in [each for each, claim in self._claims.items() if claim.until <= now]:
            del self._claims[priority]
        top = max((each for each in self._claims if each is not None), default=None)
        return None if self._released else self._claims.get(top)

    def _changed(self, call: int | str | None, wait: bool) -> Answer:
        sign = self._sign
        self._settle({call: self._waiting.pop(call, None)}, "superseded")
        if self._receipt and not (self._owed or sign.pending) and _same(self._wanted(), self._up):
            return self._answer("done", receipt=attrs.evolve(self._receipt, bytes_sent=0))
        self._retry_at, sign.pending = 0, True
        self._wake()
        if sign.health == "offline" or not wait:
            return self._answer("pending", sign.error if sign.health == "offline" else None)
        self._waiting[call] = self._loop.create_future()
        return self._waiting[call]

    def _answer(
        self, state: Outcome, error: SignError | None = None, receipt: Receipt | None = None
    ) -> Answer:
        if error:
            error.sign = error.sign or self._sign.channel.label
        answer: Answer = self._loop.create_future()
        answer.set_result(Result(self._sign.member.name, state, receipt, error))
        return answer

    def _settle(self, calls: dict[Any, Any], outcome: Outcome | Result[Receipt]) -> None:
        result = Result(self._sign.member.name, outcome) if isinstance(outcome, str) else outcome
        while calls:
            if (answer := calls.popitem()[1]) and not answer.done():
                answer.set_result(result)

    def _wake(self) -> None:
        if self._alarm and not self._alarm.done():
            self._alarm.set_result(None)

    async def _run(self) -> None:
        while True:
            wanted, now = self._wanted(), self._loop.time() + 0.001
            self._sign.pending |= self._owed or not _same(wanted, self._up)
            pace = self._presenter.facts.known.min_interval if self._presenter.facts.known else 0
            send_at = max(self._sent_at + pace, self._retry_at)
            if self._sign.pending and now >= send_at:
                was_online = self._sign.health == "online"
                await self._deliver(wanted)
                if not was_online and self._sign.health == "online":
                    self._clock_at = -math.inf
                    await self._check(ask=False)  # It has just been sent everything.
                elif not self._owed and self._loop.time() >= self._poll_at + self._poll / 2:
                    await self._check()  # A stream of updates must not starve the polls.
            elif not self._sign.pending and now >= self._poll_at:
                await self._check()
            else:
                due = send_at if self._sign.pending else self._poll_at
                await self._sleep(min(due, wanted.until if wanted else math.inf))

    async def _sleep(self, until: float) -> None:
        self._alarm = self._loop.create_future()
        timer = self._loop.call_at(until, self._wake)
        try:
            await self._alarm
        finally:
            timer.cancel()

    async def _deliver(self, claim: Claim | None) -> None:
        sign, start, priority = self._sign, self._loop.time(), claim.priority if claim else None
        waiting, self._waiting = self._waiting, {}
        for other in [each for each in waiting if isinstance(each, int) and each != priority]:
            self._settle(
                {other: waiting.pop(other)}, "covered" if other in self._claims else "superseded"
            )
        result = Result[Receipt](sign.member.name, "pending")
        # If this fails, the card may still have taken it, so something is owed until one succeeds.
        self._owed, self._retry_at = True, start + self._poll
        try:
            result = await sign.run(lambda display: self._put(display, claim))
            if result.value:
                self._up, self._owed, self._receipt = claim, False, result.value
                self._sent_at = self._loop.time() if result.value.bytes_sent else self._sent_at
            elif claim and isinstance(result.error, InputError):
                if self._claims.get(priority) is claim:
                    del self._claims[priority]
                # A caller who hears of it finds the sign as it was. Else, what is there is stale.
                self._owed = self._up is not None or not waiting
            else:
                if not _same(claim, self._up):
                    self._presenter.freeze()
                result = attrs.evolve(result, state="pending")
                return
            self._retry_at = 0
            sign.pending = self._owed or bool(self._waiting) or not _same(self._wanted(), self._up)
            sign.took(self._up.scene if self._up else None, self._up.priority if self._up else None)
        finally:
            self._settle(waiting, result)

    async def _put(self, display: Display[Any], claim: Claim | None) -> Receipt:
        if claim is None:
            return await display.clear()
        deadline = None if claim.until == math.inf else claim.until
        return await self._presenter.show(
            claim.scene, None, claim.strict, claim.transliterate, deadline=deadline
        )

    async def _check(self, *, ask: bool = True) -> None:
        """Poll the sign. After the first time, polls are spread over the period."""
        start = self._loop.time()
        self._poll_at, self._spread = start + self._poll * (self._spread or 1), 0
        sign, was_offline = self._sign, self._sign.health == "offline"
        result = await sign.run(self._look) if ask else Result(sign.member.name, "done", True)
        stale = start - self._sent_at >= sign.member.url.options.refresh
        if self._up and (stale or not result.value):
            self._owed = True
            self._retry_at = self._poll_at if sign.health == "offline" else 0
        if was_offline or (self._up and not result.value):
            self._clock_at = -math.inf  # What lost its content may have lost the time too.
        if result.ok:
            await sign.run(self._keep_time)

    async def _look(self, display: Display[Any]) -> bool:
        await display.profile()
        return await self._presenter.intact()

    async def _keep_time(self, display: Display[Any]) -> None:
        profile, now = await display.profile(), self._loop.time()
        offset = timing.now(display.url.options.timezone).utcoffset()
        due = offset != self._clock_offset or now >= self._clock_at + _CLOCK_SECONDS
        if due and Ability.CLOCK in profile.abilities:
            await display.sync_clock()
            self._clock_at, self._clock_offset = now, offset
