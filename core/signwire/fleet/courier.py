"""The task that makes one sign show what its keeper wishes, and keeps it so."""

import asyncio
import math
from typing import Any

from signwire.display.display import Display
from signwire.display.live import ExpiredError
from signwire.display.terms import Terms
from signwire.errors import InputError, OverruledError, RefusedError, SignError
from signwire.fitting.scene import changes_with_time
from signwire.fleet.agenda import Agenda, Job
from signwire.fleet.claim import Claim, Wish
from signwire.fleet.keeper import Keeper
from signwire.fleet.reports import Result
from signwire.fleet.upkeep import Upkeep
from signwire.link.station import AbandonedError, doing
from signwire.link.turns import Work
from signwire.model import timing
from signwire.model.reports import Receipt


class Courier:
    """It sends only the newest wish, so nothing queues however slow the card."""

    def __init__(self, keeper: Keeper, poll: float, offset: float) -> None:
        self._keeper, self._tracker = keeper, keeper.tracker
        self._sign, self._station = keeper.tracker.sign, keeper.tracker.sign.station
        self._loop, link = asyncio.get_running_loop(), self._station.link
        self._agenda = Agenda(poll, offset, link.polls, link.refreshes)
        self._upkeep = Upkeep(keeper.tracker, keeper.routine)
        #: What is being sent, and why.
        self._under_way: tuple[Job, Wish] | None = None
        #: After a failed delivery, the number of calls then. The next waits for one more, or for a
        #: poll that is answered.
        self._blocked_at: int | None = None
        #: Whether a poll has found the content gone, and whether someone else has the sign.
        self._lost = self._overruled = False
        self._prepared: Claim | None = None
        self._alarm: asyncio.Future[None] | None = None
        health = self._station.health
        health.longest_rest = min(health.longest_rest, poll / 2)
        keeper.on_update = self._react
        self._task = self._loop.create_task(self._run())

    def stop(self) -> list[asyncio.Task[None]]:
        """Returns the tasks to wait for."""
        tasks = [task for task in (self._task, self._keeper.checker.task) if task]
        for task in tasks:
            task.cancel()
        self._keeper.close()
        return tasks

    def _owed(self) -> bool:
        """Whether there is something to send, or a profile to be learnt for it."""
        keeper = self._keeper
        if not self._tracker.pending or self._blocked_at == keeper.calls:
            return False
        return keeper.wish is not None or not self._sign.capabilities.at_hand()

    def _react(self) -> None:
        top, owed = self._keeper.top, self._owed()
        priority = (top.message.priority or 0) if top else 0
        self._station.urge(priority if owed else None)
        stuck = self._blocked_at is not None or self._tracker.health == "offline"
        if stuck and not self._under_way and self._keeper.wish != self._keeper.up:
            self._sign.freeze()  # Or what has been withdrawn would be redrawn after the outage.
        if self._under_way:
            job, wish = self._under_way
            outranked = priority > (wish.priority or 0) or job == "refresh"
            if (owed and outranked) or self._keeper.claims.released:
                self._station.abandoned = self._task
        self._wake()

    def _wake(self) -> None:
        if self._alarm and not self._alarm.done():
            self._alarm.set_result(None)

    async def _run(self) -> None:
        keeper, agenda, job = self._keeper, self._agenda, None
        while True:
            now, timestamp = self._loop.time(), timing.timestamp()
            if self._upkeep.time.stepped(now, timestamp):
                self._follow_clock(now)
            if keeper.routine.advance(timestamp):
                agenda.poll_now(now)
            keeper.update()
            known, wish, up = self._sign.capabilities.known, keeper.wish, keeper.up
            steady = wish and up and wish.priority == up.priority and not keeper.in_doubt
            if not (up and up.scene) or self._tracker.health == "offline":
                agenda.drop_refresh()
            job, due = agenda.next(
                now,
                self._sign.screen.ledger,
                pending=self._owed(),
                pace=known.min_interval if known else 0,
                may_wait=job == "deliver" and bool(steady),
            )
            if now + 0.001 < due:
                job = None
                await self._sleep(min(due, keeper.next_change(now, timestamp), now + agenda.period))
            elif job == "deliver":
                await self._deliver()
            else:
                with doing(Work.UPKEEP):
                    await (self._poll() if job == "poll" else self._refresh())

    async def _sleep(self, until: float) -> None:
        self._alarm = self._loop.create_future()
        timer = self._loop.call_at(until, self._wake)
        try:
            await self._alarm
        finally:
            timer.cancel()

    def _follow_clock(self, now: float) -> None:
        keeper = self._keeper
        keeper.follow_clock()
        keeper.in_doubt |= bool(
            keeper.up and keeper.up.scene and changes_with_time(keeper.up.scene)
        )
        self._agenda.poll_now(now)

    async def _deliver(self) -> None:
        keeper, calls, was_online = self._keeper, self._keeper.calls, self._online()
        claim, wish = keeper.top, keeper.wish
        if wish is None:
            assert claim is not None
            await self._learn(claim, calls)
        elif not (claim and self._prepare(claim)):
            turn = claim.checked if claim else None
            self._blocked_at = None
            keeper.begin_delivery()
            result = await self._send("deliver", claim, wish)
            if result.value:
                self._lost = self._overruled = False
                keeper.delivered(claim, turn, wish, result)
            else:
                self._undelivered(claim, turn, result.error, calls)
        if self._online() and not was_online:
            self._upkeep.first_contact = True
            self._agenda.poll_now(self._loop.time())

    def _online(self) -> bool:
        return self._tracker.health == "online"

    def _prepare(self, claim: Claim) -> bool:
        """Have heavy content that comes back up fitted first, so that this task stays free."""
        profile = self._sign.capabilities.at_hand()
        if claim is self._prepared:
            self._prepared = None
        elif profile and claim.scene and self._sign.is_heavy(claim.scene, profile):
            self._prepared, claim.checked, claim.scene = claim, None, None
            return True
        return False

    async def _learn(self, claim: Claim, calls: int) -> None:
        """Ask the card what it is, without which nothing can be checked."""
        sign, scene = self._sign, claim.message.scene
        self._keeper.begin_delivery()
        result = await self._tracker.run(
            lambda _: sign.ask(None, sign.capabilities.profile_for, scene)
        )
        self._undelivered(claim, 0, result.error, calls)

    async def _refresh(self) -> None:
        keeper, calls = self._keeper, self._keeper.calls
        claim, wish = keeper.top, keeper.wish
        self._agenda.drop_refresh()
        if claim and wish:
            turn = claim.checked
            result = await self._send("refresh", claim, wish)
            if not result.value:
                self._undelivered(claim, turn, result.error, calls)
            elif wish != keeper.up:  # It has carried a change that was waiting.
                keeper.delivered(claim, turn, wish, result)

    async def _send(self, job: Job, claim: Claim | None, wish: Wish) -> Result[Any]:
        """A result with neither value nor error means that the wish was overtaken."""

        async def put(display: Display[Any]) -> Receipt:
            if claim is None or wish.scene is None:
                return await display.clear()
            terms = Terms(
                strict=claim.message.strict,
                transliterate=claim.message.transliterate,
                force=job == "refresh" or claim.force,
                kept=True,
                deadline=None if wish.until == math.inf else wish.until,
            )
            return await self._sign.show(wish.scene, terms)

        async def persist(display: Display[Any]) -> Receipt | None:
            try:
                try:
                    return await put(display)
                except SignError as error:
                    if not _is_refusal(error):
                        raise
                return await put(display)  # Only a second refusal is one for good.
            except (AbandonedError, ExpiredError):
                return None

        self._under_way = job, wish
        try:
            result = await self._tracker.run(persist)
        finally:
            self._under_way = self._station.abandoned = None
        if result.value and not result.value.unchanged:
            self._agenda.sent_at = self._loop.time()
        return result

    def _undelivered(
        self, claim: Claim | None, turn: int | None, error: SignError | None, calls: int
    ) -> None:
        keeper = self._keeper
        if error and claim and _is_lasting(error):
            keeper.fail(keeper.claims.refused(claim, turn or 0), error)
            error = None
        elif error:
            self._blocked_at = calls
        keeper.not_delivered(error)
        if error and _is_overruled(error):
            self._stand_back(error)

    def _stand_back(self, error: SignError) -> None:
        """Someone else has the sign. The content is held, and offered again after each poll."""
        self._sign.freeze()
        self._tracker.overruled(error, news=not self._overruled, displaced=self._lost)
        self._overruled = True

    async def _poll(self) -> None:
        keeper, tracker, station, upkeep = self._keeper, self._tracker, self._station, self._upkeep
        start, before, calls = self._loop.time(), station.wire_seconds, keeper.calls
        result = await tracker.run(upkeep.look)
        cost, first_contact = station.wire_seconds - before, upkeep.first_contact
        lit = bool(keeper.up and keeper.up.scene)
        if tracker.health == "offline":
            self._blocked_at, upkeep.first_contact = calls, True
            keeper.in_doubt |= lit
        else:
            self._blocked_at = None
            if first_contact or result.value is False:
                keeper.claims.reconsider()
            if lit:
                self._judge(result.value)
        keeper.update()
        if result.ok and not (self._owed() and keeper.top and keeper.top.message.priority):
            await tracker.run(upkeep.tend)
            cost = cost if first_contact else station.wire_seconds - before
        self._agenda.polled(start, self._on_a_bus(cost))

    def _judge(self, intact: bool | None) -> None:
        now, screen = self._loop.time(), self._sign.screen
        known = self._sign.capabilities.known
        if intact and known and known.confirms_content:
            self._agenda.drop_refresh()
        elif intact is False:
            self._keeper.in_doubt = self._lost = True
            self._keeper.routine.lost()
        elif not self._upkeep.first_contact and (intact is None or screen.ledger.stale(now)):
            self._agenda.doubt(now, self._on_a_bus(screen.whole_seconds))
        if not (intact or self._overruled):
            self._upkeep.time.lost()  # What lost its content may have lost the time too.

    def _on_a_bus(self, seconds: float) -> float:
        """Time on a card's own network connection costs nobody anything."""
        return 0 if self._station.direct else seconds


def _is_overruled(error: BaseException | None) -> bool:
    return any(isinstance(each, OverruledError) for each in (error, error and error.__cause__))


def _is_refusal(error: BaseException | None) -> bool:
    """Whether the card has said no, and not just not now. A transfer wraps what stopped it."""
    return not _is_overruled(error) and any(
        isinstance(each, RefusedError) and not each.transient
        for each in (error, error and error.__cause__)
    )


def _is_lasting(error: SignError) -> bool:
    crashed = type(error) is SignError and error.__cause__ is not None
    return crashed or isinstance(error, InputError) or _is_refusal(error)
