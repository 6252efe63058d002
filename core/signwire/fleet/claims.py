"""What a sign should show now. This only decides; the keeper acts."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import tzinfo
from typing import NamedTuple

from signwire.content.scene import Scene, as_scene
from signwire.errors import InputError
from signwire.fleet.claim import Claim
from signwire.fleet.held import Held, HeldMessage, HeldValue
from signwire.fleet.values import Values, push

#: A priority, and what keeps the messages of one priority apart: a sent one, one that waits for its
#: start, and each of the fleet file's, which go by their names.
_Slot = tuple[int | None, int | str]
_SENT, _WAITING = 0, 1


class Check(NamedTuple):
    """The claims that the change of one turn touches, to be tried against the sign's profile."""

    turn: int
    claims: list[Claim]


class Claims:
    """The messages of one sign. What a change replaces is kept until the sign has shown it."""

    def __init__(
        self, idle: Scene | None, values: Mapping[str, object], zone: tzinfo | None = None
    ) -> None:
        self.values, self._zone = Values(values), zone
        self.owns_screen = False
        #: Whether the screen is left to a stored program.
        self.released = False
        #: Counts the messages that have ended by themselves.
        self.expired = 0
        self._stacks: dict[_Slot, list[Claim]] = {}
        self.stand(idle, ())

    def stand(self, idle: Scene | None, standing: Sequence[Claim]) -> None:
        """Take the fleet file's content in place of what it had. What is the same stays up."""
        before = {
            slot: stack[0] for slot, stack in self._stacks.items() if isinstance(slot[1], str)
        }
        self._keep(lambda claim: claim.standing is None)
        idling = [Claim(HeldMessage(0, idle, None, proven=True))] if idle else []
        for place, claim in enumerate([*idling, *standing]):
            slot = claim.message.priority, claim.message.name or ""
            same = slot in before and before[slot].message == claim.message
            self._stacks[slot] = [claim := before[slot] if same else claim]
            claim.standing = place
        # Or one whose period ended while the host was down would stay.
        self.owns_screen |= bool(standing) and not self.released

    def follow_file(self, values: Mapping[str, object], scenes: Mapping[str, Scene]) -> None:
        """Take new default values, and new scenes for named messages."""
        news, self.values.defaults = values != self.values.defaults, values
        for claim in self._all():
            scene = scenes.get(claim.message.name or "", claim.message.scene)
            if edited := claim.standing is None and scene != claim.message.scene:
                claim.message = claim.message._replace(scene=scene)
            if news or edited:
                claim.set_aside, claim.checked, claim.scene = False, None, None

    def held(self) -> Held:
        messages = [each.message for each in self._all() if each.standing is None]
        return Held(
            tuple(sorted(messages, key=lambda message: message.turn)),
            tuple(sorted(self.values, key=lambda value: value.turn)),
            self.owns_screen,
        )

    def top(self, now: float, timestamp: float) -> Claim | None:
        """The claim that is to be up. It has no scene until it has been checked."""
        best = None
        for slot in [slot for slot in self._stacks if slot[1] == _WAITING]:
            self._start(slot, timestamp)
        for claim in self._all():
            if claim.until <= now + 0.001 and claim.message.expires:
                self._end(claim, now, claim.message.expires - timestamp)
        for slot, (*_, claim) in list(self._stacks.items()):
            if claim.until > now + 0.001:
                claim.look(now, timestamp, self._zone)
                if claim.on and not claim.set_aside and (best is None or claim.rank > best.rank):
                    best = claim
            # One that was never checked may yet prove bad, and so not have replaced anything.
            elif claim.scene or claim.message.proven:
                del self._stacks[slot]
                self.owns_screen, self.expired = True, self.expired + 1
        self.released &= not (best and best.standing is None)
        return None if self.released else best

    def next_change(self, now: float, timestamp: float) -> float:
        """When, on the loop's clock, a message next ends, or comes into its times or out."""
        lasting = (claim for claim in self._newest() if claim.until > now + 0.001)
        ends = (min(claim.until, now + claim.settled[1] - timestamp) for claim in lasting)
        return min(ends, default=math.inf)

    def listed(self) -> list[Claim]:
        """The messages that are held, the highest first."""
        held = (claim for claim in self._newest() if claim.message.priority is not None)
        current = (claim for claim in held if claim.message.expires != 0)
        return sorted(current, key=lambda claim: (claim.rank[:2], claim.on), reverse=True)

    def waiting(self, priority: int | None) -> Claim | None:
        """The message of a priority that waits for its start."""
        return self._stacks.get((priority, _WAITING), [None])[-1]

    def find(self, turn: int) -> Claim | None:
        """The message of this turn, unless it has gone or been replaced."""
        return next((claim for claim in self._newest() if claim.message.turn == turn), None)

    def add(self, claim: Claim) -> None:
        message = claim.message
        slot = message.priority, _WAITING if message.starts else _SENT
        push(self._stacks.setdefault(slot, []), claim)
        self.released &= bool(message.starts or message.when)

    def withdraw(self, priority: int | None) -> None:
        """Drop the messages of one priority, or of all."""
        self._keep(
            lambda claim: (
                claim.standing is not None or priority not in (None, claim.message.priority)
            )
        )
        self.owns_screen, self.released = True, False

    def withdraw_one(self, turn: int) -> None:
        """Drop the message of this turn, and what it had replaced."""
        for slot, (*_, claim) in list(self._stacks.items()):
            if claim.standing is None and claim.message.turn == turn:
                del self._stacks[slot]
                self.owns_screen |= claim.on

    def release(self, turn: int) -> None:
        """Leave the screen to the stored program of this turn, unless there is newer content."""
        self._keep(lambda claim: claim.standing is not None or claim.message.turn > turn)
        self.released = all(claim.standing is not None for claim in self._all())
        self.owns_screen &= not self.released

    def follow_clock(self, now: float, timestamp: float) -> None:
        """After the host's clock has been set: a date keeps its time of day, a ttl its length."""
        for claim in self._all():
            claim.settled = (math.inf, claim.settled[1])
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
        return sorted(
            (c for c in self._newest() if not c.set_aside), key=lambda c: c.rank, reverse=True
        )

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
        if claim and claim in (stack := self._stacks.get((claim.message.priority, _SENT), [])):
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

    def _start(self, slot: _Slot, timestamp: float) -> None:
        """Let a message that waits take the place of the older one, or give way to a newer one."""
        *_, claim = waiting = self._stacks[slot]
        sent = self._stacks.get((slot[0], _SENT), [])
        if sent and sent[-1].message.turn > claim.message.turn and sent[-1].scene:
            del self._stacks[slot]
        elif due := [each for each in waiting if _has_started(each, waiting, timestamp)]:
            self._stacks[slot[0], _SENT] = sorted(sent + due, key=lambda each: each.message.turn)
            self._stacks[slot] = waiting[waiting.index(due[-1]) + 1 :]
            self._keep(lambda _: True)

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
            self._keep(lambda each: each is not claim)
        return claim.message

    def _alters(self, claim: Claim, turn: int) -> bool | None:
        """Whether the values of this turn change the claim. None if it lacked one before."""
        try:
            return self.filled(claim, turn - 1) != self.filled(claim, turn)
        except InputError:
            return None

    def _checked_up_to(self) -> float:
        return min((claim.checked or claim.message.turn for claim in self.live()), default=math.inf)

    def _keep(self, test: Callable[[Claim], bool]) -> None:
        stacks = {key: [c for c in old if test(c)] for key, old in self._stacks.items()}
        self._stacks = {key: stack for key, stack in stacks.items() if stack}

    def _all(self) -> Iterator[Claim]:
        return (claim for stack in self._stacks.values() for claim in stack)

    def _newest(self) -> list[Claim]:
        return [stack[-1] for stack in self._stacks.values()]


def _has_started(claim: Claim, waiting: list[Claim], timestamp: float) -> bool:
    """One that was replaced while it waited never starts."""
    later = waiting[waiting.index(claim) + 1 :]
    return claim.is_due((later[0].message.sent or timestamp) if later else timestamp)


def _turn(check: Check) -> int:
    return check.turn
