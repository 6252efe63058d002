"""Judging what a card's status says about its live content."""

import asyncio
import math

#: A card counts whole seconds on a clock of its own, so it may drop content this much early.
_EARLY_SECONDS, _EARLY_SHARE = 2, 0.001


class Presence:
    """Reports a loss once. Content that seems to stay missing means a misread status.

    If not `trusted`, a loss counts only after the status has once shown the content.
    """

    def __init__(self, *, trusted: bool) -> None:
        self._was_there = trusted
        self._until = math.inf

    def sending(self, ttl: int | None) -> None:
        self._until = math.inf
        if ttl:
            life = ttl * (1 - _EARLY_SHARE) - _EARLY_SECONDS
            self._until = asyncio.get_running_loop().time() + life

    @property
    def expired(self) -> bool:
        """Whether the card's own timer may have removed the content, which is no loss."""
        return asyncio.get_running_loop().time() >= self._until

    def lost(self, *, there: bool) -> bool:
        """Take the status of one poll."""
        was_there, self._was_there = self._was_there, there
        return was_there and not there
