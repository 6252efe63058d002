"""What a keeper does next, and when. This only decides; the keeper acts."""

import math
from datetime import timedelta
from typing import Literal

_CLOCK_SECONDS = 3600


class Agenda:
    """Deliveries come first, at the card's pace. Polls and the card's clock fill the gaps."""

    def __init__(self, now: float, poll: float, offset: float) -> None:
        """After the first poll, the next comes at `offset` of the period, to spread a fleet's."""
        self._poll, self._offset = poll, offset
        self._poll_at = self._retry_at = now
        self._sent_at = self._clock_at = -math.inf
        self._utc_offset: timedelta | None = None

    def next(self, *, pending: bool, pace: float) -> tuple[Literal["deliver", "poll"], float]:
        if pending:
            return "deliver", max(self._sent_at + pace, self._retry_at)
        return "poll", self._poll_at

    def poll_overdue(self, now: float) -> bool:
        return now >= self._poll_at + self._poll / 2

    def polled(self, now: float) -> None:
        self._poll_at, self._offset = now + self._poll * (self._offset or 1), 0

    def retry(self, at: float = 0) -> None:
        self._retry_at = at

    def retry_after_poll(self, now: float | None = None) -> None:
        self._retry_at = self._poll_at if now is None else now + self._poll

    def sent(self, now: float) -> None:
        self._sent_at = now

    def since_sent(self, now: float) -> float:
        return now - self._sent_at

    def clock_due(self, now: float, utc_offset: timedelta | None) -> bool:
        return utc_offset != self._utc_offset or now >= self._clock_at + _CLOCK_SECONDS

    def clock_set(self, now: float, utc_offset: timedelta | None) -> None:
        self._clock_at, self._utc_offset = now, utc_offset

    def clock_lost(self) -> None:
        self._clock_at = -math.inf
