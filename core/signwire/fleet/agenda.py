"""What a keeper does next, and when. This only decides; the keeper acts."""

import math
from datetime import timedelta
from typing import Literal

from signwire.display.ledger import Ledger, round_end
from signwire.link.budget import Budget

Job = Literal["deliver", "poll", "refresh"]

_CLOCK_SECONDS = 3600
#: A change of the host's clock by more than this is a step, and not drift.
_STEP_SECONDS = 1
#: A refresh that is this late for the end of a round waits for the next.
_SLACK_SECONDS = 0.25
#: Content that keeps being started anew by changes gets its refresh after this many rounds.
_MOST_ROUNDS = 4


class Agenda:
    """Deliveries come first, at the card's pace. Upkeep fills the gaps, within its budgets."""

    def __init__(self, poll: float, offset: float, polls: Budget, refreshes: Budget) -> None:
        """After the first poll, the next comes at `offset` of the period, to spread a fleet's."""
        self.period, self._offset = poll, offset
        self._polls, self._refreshes = polls, refreshes
        self.sent_at = -math.inf
        self._poll_at, self._poll_cost, self._poll_booked = -math.inf, 0.0, False
        #: What was sent before this is to be sent again, from the time that is booked for it.
        self._doubt_at, self._refresh_from = -math.inf, math.inf
        self._refresh_cost = 0.0

    def next(
        self, now: float, ledger: Ledger, *, pending: bool, pace: float, may_wait: bool
    ) -> tuple[Job, float]:
        """`may_wait` lets overdue upkeep go first, so that a stream of updates cannot starve it."""
        if now >= self._poll_at and not self._poll_booked:
            self._poll_at, self._poll_booked = self._polls.book(now, self._poll_cost), True
        refresh_at = max(self._refresh_at(now, ledger), self.sent_at + pace)
        job: Job = "poll" if self._poll_at <= refresh_at else "refresh"
        due = min(self._poll_at, refresh_at)
        if not pending:
            return job, due
        if may_wait and (now >= refresh_at or now >= self._poll_at + self.period / 2):
            return job, due
        return "deliver", self.sent_at + pace

    def poll_now(self, now: float) -> None:
        self._poll_at, self._poll_booked = now, True

    def polled(self, start: float, cost: float) -> None:
        """`cost` is the time on the wire that a poll is taken to need."""
        self._poll_at, self._offset = start + self.period * (self._offset or 1), 0
        self._poll_cost, self._poll_booked = cost, False

    def doubt(self, now: float, cost: float) -> None:
        """Have the content sent again, which takes `cost` on the wire."""
        if self._refresh_from == math.inf:
            self._doubt_at, self._refresh_cost = now, cost
            self._refresh_from = self._refreshes.book(now, cost)

    def drop_refresh(self) -> None:
        self._refresh_from = math.inf

    def _refresh_at(self, now: float, ledger: Ledger) -> float:
        """Timed so that the content arrives where its round ends."""
        if self._refresh_from < math.inf and ledger.oldest > self._doubt_at:
            self.drop_refresh()  # A change has sent it all.
        if self._refresh_from == math.inf:
            return math.inf
        (length, start), lead = ledger.longest_round(), self._refresh_cost
        earliest = max(self._refresh_from, now - _SLACK_SECONDS)
        latest = self._refresh_from + _MOST_ROUNDS * length
        return min(round_end(length, start, earliest + lead) - lead, latest)


class Timekeeping:
    """When a card's clock is to be set, and whether the host's own has been."""

    def __init__(self, now: float, timestamp: float) -> None:
        self._host_offset = timestamp - now
        self._set_at = -math.inf
        self._utc_offset: timedelta | None = None

    def stepped(self, now: float, timestamp: float) -> bool:
        if abs(timestamp - now - self._host_offset) <= _STEP_SECONDS:
            return False
        self._host_offset = timestamp - now
        self.lost()
        return True

    def due(self, now: float, utc_offset: timedelta | None) -> bool:
        return utc_offset != self._utc_offset or now >= self._set_at + _CLOCK_SECONDS

    def set(self, now: float, utc_offset: timedelta | None) -> None:
        self._set_at, self._utc_offset = now, utc_offset

    def lost(self) -> None:
        self._set_at = -math.inf
