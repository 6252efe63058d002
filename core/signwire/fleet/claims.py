"""What a sign should show now. This only decides; the keeper acts."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import attrs

from signwire.content.scene import Scene, as_scene
from signwire.errors import InputError
from signwire.fleet.held import Held, HeldMessage, HeldValue
from signwire.fleet.values import Values, push


@attrs.define(eq=False)
class Claim:
    """A message at one sign."""

    message: HeldMessage
    #: Its end on the loop's clock.
    until: float = math.inf
    #: Whether its end is a time of day, which follows the host's clock, or a ttl, which does not.
    dated: bool = False
    #: Whether it is still to be sent whole, whatever the card was last given.
    force: bool = False
    #: The turn up to which its values have passed the check, and the scene that they give.
    checked: int | None = None
    scene: Scene | None = None
    #: Whether the sign has shown it before and now cannot, so that it waits for another chance.
    set_aside: bool = False


class Wish(NamedTuple):
    """What a screen is to be. With no scene, dark."""

    scene: Scene | None = None
    priority: int | None = None
    until: float = math.inf


class Check(NamedTuple):
    """The claims that the change of one turn touches, to be tried against the sign's profile."""

    turn: int
    claims: list[Claim]


class Claims:
    """The messages of one sign. What a change replaces is kept until the sign has shown it."""

    def __init__(self, idle: Scene | None, values: Mapping[str, object]) -> None:
        self.values = Values(values)
        self.owns_screen = False
        #: Whether the screen is left to a stored program.
        self.released = False
        #: Counts the messages that have ended by themselves.
        self.expired = 0
        self._stacks: dict[int | None, list[Claim]] = {}
        if idle:
            self._stacks[None] = [Claim(HeldMessage(0, idle, None, proven=True))]

    def held(self) -> Held:
        messages = [each.message for each in self._all() if each.message.priority is not None]
        return Held(
            tuple(sorted(messages, key=lambda message: message.turn)),
            tuple(sorted(self.values, key=lambda value: value.turn)),
            self.owns_screen,
        )

    def top(self, now: float, timestamp: float) -> Claim | None:
        """The claim that is to be up. It has no scene until it has been checked."""
        best = None
        for claim in self._all():
            if claim.until <= now + 0.001 and claim.message.expires:
                self._end(claim, now, claim.message.expires - timestamp)
        for claim in self._newest():
            if claim.until > now + 0.001:
                if not claim.set_aside and (best is None or _rank(claim) > _rank(best)):
                    best = claim
            # One that was never checked may yet prove bad, and so not have replaced anything.
            elif claim.scene or claim.message.proven:
                del self._stacks[claim.message.priority]
                self.owns_screen, self.expired = True, self.expired + 1
        return None if self.released else best

    def next_end(self, now: float) -> float:
        ends = (claim.until for claim in self._newest() if claim.until > now + 0.001)
        return min(ends, default=math.inf)

    def find(self, turn: int) -> Claim | None:
        """The message of this turn, unless it has gone or been replaced."""
        return next((claim for claim in self._newest() if claim.message.turn == turn), None)

    def add(self, claim: Claim) -> None:
        push(self._stacks.setdefault(claim.message.priority, []), claim)
        self.released = False

    def withdraw(self, priority: int | None) -> None:
        """Drop the messages of one priority, or of all."""
        for each in [each for each in self._stacks if each is not None]:
            if priority in (None, each):
                del self._stacks[each]
        self.owns_screen, self.released = True, False

    def release(self, turn: int) -> None:
        """Leave the screen to the stored program of this turn, unless there is newer content."""
        self._keep(lambda message: message.priority is None or message.turn > turn)
        self.released = self._stacks.keys() <= {None}
        self.owns_screen &= not self.released

    def follow_clock(self, now: float, timestamp: float) -> None:
        """After the host's clock has been set: a date keeps its time of day, a ttl its length."""
        for claim in self._all():
            if (expires := claim.message.expires) is not None and claim.dated:
                claim.until = now + expires - timestamp
            elif expires is not None:
                claim.message = claim.message._replace(expires=timestamp + claim.until - now)

    def filled(self, claim: Claim, turn: float = math.inf) -> Scene:
        """The claim's scene with the values as they were after `turn`."""
        message = claim.message
        return as_scene(message.scene, self.values.at(turn, message.values, message.turn))

    def live(self) -> list[Claim]:
        """What would be up if nothing covered it, the highest first."""
        return sorted((c for c in self._newest() if not c.set_aside), key=_rank, reverse=True)

    def checks(self) -> Iterator[Check]:
        """What is still to be checked, as if each change had been when it came."""
        # A bad value must be found out before it is blamed on a later message.
        checks = list(self._checks())
        return iter(sorted(checks, key=_turn) if checks and self.values.unproven() else checks)

    def _checks(self) -> Iterator[Check]:
        waiting = dict[int, list[Claim]]()
        for claim in self.live():
            if claim.checked is None:
                yield Check(max(claim.message.turn, self.values.last_proven()), [claim])
            elif (turn := self.values.after(claim.checked)) is not None:
                waiting.setdefault(turn, []).append(claim)
        if waiting:
            yield Check(min(waiting), waiting[min(waiting)])

    def checking(self, turn: int) -> bool:
        """Whether the change of this turn may still fail a check."""
        if claim := self.find(turn):
            return claim.checked is None and not claim.set_aside
        unproven = any(value.turn == turn for value in self.values.unproven())
        return unproven and self._checked_up_to() < turn

    def shown(self, claim: Claim | None, turn: float) -> bool:
        """The sign has the claim, with the values up to `turn`. Returns whether that is news."""
        news = bool(claim and not claim.message.proven)
        if claim and claim in (stack := self._stacks.get(claim.message.priority, [])):
            claim.message = claim.message._replace(proven=True)
            del stack[: stack.index(claim)]
        self.owns_screen |= news
        turn = min(turn, self._checked_up_to())
        changes = {value.turn for value in self.values.unproven() if value.turn <= turn}
        if not changes:
            return news
        for each in self._newest():
            if each.set_aside and any(self._alters(each, at) is not False for at in changes):
                each.set_aside, each.checked, each.scene = False, None, None
        for value in self.values.prove(turn):
            for each in self._all():
                own = each.message.values
                if value.text is not None and value.name in own and each.message.turn < value.turn:
                    rest = {name: text for name, text in own.items() if name != value.name}
                    each.message = each.message._replace(values=rest)
        return True

    def unfit(self, claim: Claim, turn: int) -> HeldMessage | HeldValue:
        """The claim has failed its check for this turn. Returns the change that is taken back."""
        if claim.checked is not None:
            for value in self.values.unproven():
                if value.turn == turn:
                    return self.take_back(value)
        return self._give_up(claim)

    def refused(self, claim: Claim, turn: int) -> HeldMessage | HeldValue:
        """The card will not take the claim with the values up to `turn`."""
        if claim.message.proven:
            for value in sorted(self.values.unproven(), key=lambda each: -each.turn):
                if claim.message.turn < value.turn <= turn and self._alters(claim, value.turn):
                    return self.take_back(value)
        return self._give_up(claim)

    def take_back(self, value: HeldValue) -> HeldValue:
        self.values.take_back(value.turn)
        for claim in self._all():
            if claim.checked is not None and claim.checked >= value.turn:
                claim.checked = claim.scene = None
        return value

    def reconsider(self) -> None:
        """Give what was set aside another chance."""
        for claim in self._all():
            if claim.set_aside:
                claim.set_aside, claim.checked, claim.scene = False, None, None

    def _end(self, claim: Claim, now: float, left: float) -> None:
        """End it so that no step of the host's clock brings it back, unless one has just done."""
        if claim.dated and left > 0.001:
            claim.until = now + left
        else:
            claim.message, claim.dated = claim.message._replace(expires=0.0), True
            self.expired += 1

    def _give_up(self, claim: Claim) -> HeldMessage:
        # What the sign has shown before is not at fault, so it is not thrown away.
        if claim.message.proven:
            claim.set_aside = True
        else:
            self._keep(lambda message: message is not claim.message)
        return claim.message

    def _alters(self, claim: Claim, turn: int) -> bool | None:
        """Whether the values of this turn change the claim. None if it lacked one before."""
        try:
            return self.filled(claim, turn - 1) != self.filled(claim, turn)
        except InputError:
            return None

    def _checked_up_to(self) -> float:
        return min((claim.checked or claim.message.turn for claim in self.live()), default=math.inf)

    def _keep(self, test: Callable[[HeldMessage], bool]) -> None:
        stacks = {key: [c for c in old if test(c.message)] for key, old in self._stacks.items()}
        self._stacks = {key: stack for key, stack in stacks.items() if stack}

    def _all(self) -> Iterator[Claim]:
        return (claim for stack in self._stacks.values() for claim in stack)

    def _newest(self) -> list[Claim]:
        return [stack[-1] for stack in self._stacks.values()]


def _turn(check: Check) -> int:
    return check.turn


def _rank(claim: Claim) -> int:
    return -1 if claim.message.priority is None else claim.message.priority
