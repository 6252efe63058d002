"""Takes the changes for one sign, and tells their callers what came of them."""

import asyncio
import logging
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Literal

import attrs

from signwire.content.words import words
from signwire.errors import InputError, SignError
from signwire.fleet import times
from signwire.fleet.callers import Answer, Caller, Callers
from signwire.fleet.checker import Checker
from signwire.fleet.claim import Claim, Wish
from signwire.fleet.claims import Claims
from signwire.fleet.held import FleetObserver, Held, HeldMessage, HeldValue
from signwire.fleet.history import History
from signwire.fleet.named import NamedMessage, times_of
from signwire.fleet.reports import Result
from signwire.fleet.routine import RoutineKeeper
from signwire.fleet.tracker import Tracker
from signwire.model import timing
from signwire.model.reports import Receipt

_log = logging.getLogger("signwire")


class Keeper:
    """It never waits. Its courier does the sending, and reports back."""

    def __init__(
        self, tracker: Tracker, observers: Sequence[FleetObserver], history: History
    ) -> None:
        self.tracker, self._sign, self._observers = tracker, tracker.sign, observers
        self._history, self._zone = history, tracker.member.url.options.timezone
        self.claims = Claims(None, tracker.member.values, self._zone)
        self.routine = RoutineKeeper(tracker)
        self.checker = Checker(self._sign, self.claims, self.fail, self.update)
        self._callers = Callers(tracker.member.name)
        self._loop = asyncio.get_running_loop()
        #: The claim that is to be up; and the screen that is, unless it is to be left alone or
        #: that claim has not been checked yet.
        self.top: Claim | None = None
        self.wish: Wish | None = None
        #: What the sign last took. If that is `in_doubt`, it must be sent its wish even so.
        self.up: Wish | None = None
        self.in_doubt = False
        #: Counts the calls, so that the courier can tell that there has been one.
        self.calls = 0
        self.on_update: Callable[[], None] = lambda: None
        self._receipt = Receipt(True, 0)
        self._sending = self._taking = False
        tracker.count_held = lambda: len(self.claims.listed())
        self._stand()

    def show(self, claim: Claim, *, wait: bool) -> Answer:
        message = claim.message
        notes: tuple[str, ...] = ()
        if (waiting := self.claims.waiting(message.priority)) and waiting.message.starts:
            start = times.local(waiting.message.starts, self._zone)
            notes = (
                f"it replaces a message of its priority that was to start {start:%Y-%m-%d %H:%M}",
            )
        caller = self._callers.add("show", message.priority, message.turn, waits=wait, notes=notes)
        try:
            self._sign.capabilities.check_layout(self.claims.filled(claim))
        except InputError as error:
            self._report(message, error)
            return caller.answer
        self.claims.add(claim)
        return self._take(caller)

    def set_values(self, turn: int, values: Sequence[HeldValue], *, wait: bool) -> Answer:
        self.claims.values.add(values)
        return self._take(self._callers.add("values", None, turn, waits=wait))

    def clear(self, turn: int, priority: int | None, *, wait: bool) -> Answer:
        """Withdraw the content of one priority, or of all."""
        self.claims.withdraw(priority)
        self.in_doubt |= self.claims.top(self._loop.time(), timing.timestamp()) is None
        return self._take(self._callers.add("clear", priority, turn, waits=wait))

    def withdraw(self, turn: int, message: int, *, wait: bool) -> Answer:
        """Withdraw the one message that has this turn."""
        self.claims.withdraw_one(message)
        return self._take(self._callers.add("clear", None, turn, waits=wait))

    def release(self, turn: int) -> None:
        """Leave the screen to the stored program of this turn, until there is newer content."""
        self.claims.release(turn)
        self.up = None
        if self.claims.released:
            self._callers.tell_all("superseded")
        self._announce()
        self.update()

    def restore(self, held: Held) -> None:
        now, timestamp = self._loop.time(), timing.timestamp()
        self.claims.values.add(held.values)
        for message in held.messages:
            until = math.inf if message.expires is None else now + message.expires - timestamp
            self.claims.add(Claim(message, until, dated=True))
        self.claims.owns_screen |= held.owns_screen
        self.calls += 1
        self.update()

    def follow_file(self, named: Mapping[str, NamedMessage]) -> None:
        """Take what the fleet file now says of this sign."""
        member = self.tracker.member
        self.claims.follow_file(member.values, {name: each.scene for name, each in named.items()})
        self.routine.follow(member.routine)
        self._stand()
        self.update()

    def _stand(self) -> None:
        now, timestamp, standing = self._loop.time(), timing.timestamp(), []
        for each in self.tracker.member.standing:
            given = times_of(each)
            end, _ = given.end(self._zone, timestamp) or (None, None)
            message = HeldMessage(0, each.scene, each.priority, each.values, end, proven=True)
            message = message._replace(
                starts=given.start(self._zone), when=each.when, name=each.name
            )
            standing.append(Claim(message, now + (end or math.inf) - timestamp, dated=True))
        self.claims.stand(self.tracker.member.idle, standing)

    def next_change(self, now: float, timestamp: float) -> float:
        """When, on the loop's clock, there is next something to decide."""
        return min(
            self.claims.next_change(now, timestamp), now + self.routine.next_step - timestamp
        )

    def why_not_up(self, claim: Claim) -> Literal["covered", "scheduled"]:
        return "covered" if claim.on and not self.routine.blank else "scheduled"

    def follow_clock(self) -> None:
        self.claims.follow_clock(self._loop.time(), timing.timestamp())
        self._announce()

    def close(self) -> None:
        self._callers.tell_all("pending")

    def update(self) -> None:
        """Decide what the sign is to show now, and answer whoever can be answered."""
        claims, tracker, expired = self.claims, self.tracker, self.claims.expired
        self.checker.run()
        self.top = top = claims.top(self._loop.time(), timing.timestamp())
        if self.routine.blank and not claims.released:
            self.top, self.wish = (top := None), Wish()
        elif top:
            profile = self._sign.capabilities.at_hand() if top.message.when else None
            until = top.end_for(profile.max_ttl) if profile else top.until
            self.wish = Wish(top.scene, top.message.priority, until) if top.scene else None
        else:
            ours = not claims.released and (claims.owns_screen or self.up is not None)
            self.wish = Wish() if ours else None
        owed = self.wish is not None and (
            self.in_doubt or bool(top and top.force) or self.wish != self.up
        )
        tracker.pending = owed or self._sending or (top is not None and top.scene is None)
        if not tracker.pending:
            self._prove(top, top.checked if top else None)
            tracker.settled()
        if claims.expired > expired:
            self._announce()
        for caller in self._callers.open():
            self._answer(caller)
        self.on_update()

    def begin_delivery(self) -> None:
        """The wish is on its way, and those who asked for it will hear how that ends."""
        callers = self._callers
        callers.served = [each for each in callers.open() if not self.claims.checking(each.turn)]
        callers.waiting = [each for each in callers.waiting if each not in callers.served]
        self._sending, self.in_doubt = True, False

    def delivered(
        self, claim: Claim | None, turn: int | None, wish: Wish, result: Result[Receipt]
    ) -> None:
        """The sign has taken the claim, with the values up to `turn`."""
        assert result.value is not None
        remarks = self._sign.screen.remarks()
        notes = tuple(note for note in result.value.adaptations if note not in remarks)
        self._receipt = attrs.evolve(result.value, adaptations=notes, bytes_sent=0, unchanged=True)
        self.up, self._sending = wish, False
        if claim:
            claim.force = False
        self._prove(claim, turn)
        while self._callers.served:
            self._callers.served.pop().hear(result)
        self.tracker.showing, self.tracker.priority = wish.scene, wish.priority
        self.update()
        self.tracker.settled()

    def not_delivered(self, error: SignError | None) -> None:
        """With an `error`, the callers hear that their change is held. Else they go on waiting."""
        callers = self._callers
        for caller in callers.served if error else ():
            caller.tell("pending", error)
        callers.waiting, callers.served = callers.served + callers.waiting, []
        self._sending, self.in_doubt = False, True  # The card may have a part of it, or all.
        self.update()

    def fail(self, change: HeldMessage | HeldValue, error: SignError) -> None:
        """A change has been taken back, or set aside."""
        heard = self._report(change, error)
        if not (heard and self._taking):
            self.tracker.complain(error)
        if not heard:
            # Whoever asked believes that the old screen has gone, so it must not stay for want of
            # something else.
            self.claims.owns_screen |= isinstance(change, HeldMessage) and change.turn > 0
            self._record(change, error)
            for observer in self._observers:
                observer.failed(self.tracker.member.name, change.tag, error)
        self._announce()

    def _record(self, change: HeldMessage | HeldValue, error: SignError) -> None:
        results = {self.tracker.member.name: "failed"}
        if isinstance(change, HeldValue):
            self._history.add("failed", results, f"{change.name}={change.text}", error=error)
        else:
            what, priority, sender = words(change.scene), change.priority, change.sender
            self._history.add(
                "failed", results, what, priority=priority, sender=sender, error=error
            )

    def _report(self, change: HeldMessage | HeldValue, error: SignError) -> bool:
        """Returns whether the caller has heard of it."""
        if isinstance(change, HeldValue):
            what = "a change of values"
        elif change.priority is None:
            what = "the idle content"
        else:
            what = f"a message of priority {change.priority}"
        _log.warning("%s cannot be shown: %s", what, error.about(self._sign.station.label))
        return self._callers.fail(change.turn, error)

    def _take(self, caller: Caller) -> Answer:
        self._taking = True
        self.checker.run()
        self._taking = False
        if not caller.answer.done():
            self.calls += 1
            self.in_doubt |= self.tracker.pending and not self._sending  # What is owed stays so.
            self._callers.supersede(caller)
            self._announce()
        self.update()
        return caller.answer

    def _answer(self, caller: Caller) -> None:
        tracker, claim = self.tracker, self.claims.find(caller.turn)
        if caller.waits and self.checker.task and self.claims.checking(caller.turn):
            return
        if caller.kind == "show" and (claim is None or claim is not self.top):
            held = claim and claim.until > self._loop.time() + 0.001
            caller.tell(self.why_not_up(claim) if claim and held else "superseded")
        elif caller.kind == "values" and self.top is None:
            caller.tell("done")
        elif not tracker.pending:
            notes = self._receipt.adaptations + self._sign.screen.remarks() * bool(self.top)
            caller.tell("done", receipt=attrs.evolve(self._receipt, adaptations=notes))
        elif tracker.health == "offline":
            caller.tell("pending", tracker.error)
        elif not caller.waits:
            caller.tell("pending")

    def _prove(self, claim: Claim | None, turn: int | None) -> None:
        if self.claims.shown(claim, math.inf if turn is None else turn):
            self._announce(proof_only=True)

    def _announce(self, *, proof_only: bool = False) -> None:
        for observer in self._observers:
            observer.changed(self.tracker.member.name, proof_only=proof_only)
