"""Whose turn it is on a wire. This only decides; `lock` makes tasks wait for it."""

import enum
import itertools

import attrs

#: A ticket that has been passed over for this long may jump the queue.
_OVERDUE_SECONDS = 3
#: Jumpers get at most this share of the wire's time.
_JUMPERS_SHARE = 0.2
#: A request that has been cut short this often gets its full time-out.
_MOST_CUTS = 2


class Work(enum.IntEnum):
    """What a request is for, in the order in which equal priorities go."""

    CHANGE = 0
    TRANSFER = 1
    #: Polls, refreshes and setting clocks.
    UPKEEP = 2


@attrs.define(eq=False)
class Standing:
    """What the order depends on, for one sign. It may change while the sign's tickets wait."""

    family: str = ""
    #: None for a wildcard or a broadcast, which any card of the family may act on.
    address: int | None = None
    #: The priority of the change that waits for this sign. What is in its way inherits it.
    priority: int | None = None
    #: Whether its last request went unanswered.
    silent: bool = False

    def overlaps(self, other: "Standing") -> bool:
        """Whether one card may act on the frames of both."""
        addresses = (self.address, other.address)
        return self.family == other.family and (None in addresses or len({*addresses}) == 1)


class Ticket:
    """One request's claim to the wire, through all of its tries."""

    __slots__ = ("cuts", "missed", "number", "patient", "session", "since", "standing", "work")

    def __init__(
        self, standing: Standing, work: Work = Work.CHANGE, session: "Ticket | None" = None
    ) -> None:
        self.standing, self.work = standing, work
        #: The reservation that this request is a part of.
        self.session = session
        #: Whether a try went unanswered, and how many were cut short.
        self.missed, self.cuts = False, 0
        #: Whether only a higher priority may cut its wait for a reply short.
        self.patient = False
        self.number, self.since = 0, 0.0

    @property
    def priority(self) -> int:
        return self.standing.priority or 0

    @property
    def purpose(self) -> Work:
        in_the_way = self.work is Work.UPKEEP and self.standing.priority is not None
        return Work.CHANGE if in_the_way else self.work

    def rank(self) -> tuple[bool, int, bool, Work, int]:
        """The lowest goes first."""
        number = (self.session or self).number if not self.missed else self.number
        return self.missed, -self.priority, self.standing.silent, self.purpose, number

    def may_cut(self, holder: "Ticket") -> bool:
        """Whether to take the wire from a holder whose reply is later than usual."""
        if self.missed:
            return False
        if self.priority > holder.priority:
            return True
        if holder.patient or holder.cuts >= _MOST_CUTS:
            return False
        if not holder.missed:
            return self.purpose <= holder.purpose
        return self.priority == holder.priority and (
            self.priority > 0 or self.purpose < holder.purpose
        )


class Turns:
    """The queue for one wire.

    Tickets go by priority, then signs that answer before silent ones, then by their work, then as
    they came. One that has missed a reply goes behind all that have not.
    """

    def __init__(self) -> None:
        self.holder: Ticket | None = None
        self.waiting: list[Ticket] = []
        #: Transfers under way. Between their frames the wire is free, but not for their card.
        self.sessions: list[Ticket] = []
        self._numbers = itertools.count(1)
        self._jumped_at: float | None = None
        self._next_jump = 0.0

    def add(self, ticket: Ticket, now: float) -> None:
        ticket.number, ticket.since = next(self._numbers), now
        self.waiting.append(ticket)

    def grant(self, now: float) -> Ticket | None:
        """Give the free wire to the ticket whose turn it is."""
        if not (eligible := self._eligible()):
            return None
        chosen = min(eligible, key=Ticket.rank)
        if now >= self._next_jump and (overdue := self._overdue(eligible, chosen, now)):
            chosen, self._jumped_at = overdue, now
            chosen.patient = True
        self.waiting.remove(chosen)
        self.holder = chosen
        return chosen

    def release(self, now: float) -> None:
        if self._jumped_at is not None:
            self._next_jump = self._jumped_at + (now - self._jumped_at) / _JUMPERS_SHARE
        self.holder = self._jumped_at = None

    def promote(self, standing: Standing, now: float) -> None:
        """A sign's priority has risen. What its tickets earned by waiting does not rise with it."""
        for each in [self.holder, *self.waiting]:
            if each and each.standing is standing:
                each.since, each.cuts, each.patient = now, 0, False

    def holder_must_give_way(self) -> bool:
        """For a holder whose reply is late."""
        holder = self.holder
        return holder is not None and any(each.may_cut(holder) for each in self._eligible())

    def _eligible(self) -> list[Ticket]:
        if not self.sessions:
            return self.waiting
        return [
            each
            for each in self.waiting
            if not any(
                session is not each.session and session.standing.overlaps(each.standing)
                for session in self.sessions
            )
        ]

    @staticmethod
    def _overdue(eligible: list[Ticket], best: Ticket, now: float) -> Ticket | None:
        """So that a busy wire starves nobody. Nothing jumps a higher priority."""
        for each in eligible:  # The oldest is first.
            if each is best:
                return None
            if now - each.since < _OVERDUE_SECONDS:
                continue
            if each.priority >= best.priority and each.rank()[:-1] != best.rank()[:-1]:
                return each
        return None
