"""Whose turn it is on a wire. This only decides; `lock` makes tasks wait for it."""

import collections
from typing import Generic, TypeVar

_T = TypeVar("_T")


class Turns(Generic[_T]):
    """First come, first served, but one silent sign at most is ahead of one that answers."""

    def __init__(self) -> None:
        self._line: collections.deque[_T] = collections.deque()
        #: Only the first of these stands in the line.
        self._silent: collections.deque[_T] = collections.deque()

    def add(self, waiter: _T, *, silent: bool) -> None:
        if not (silent and self._silent):
            self._line.append(waiter)
        if silent:
            self._silent.append(waiter)

    def remove(self, waiter: _T) -> None:
        if waiter in self._line:
            self._line.remove(waiter)
        if waiter in self._silent:
            was_first = self._silent[0] is waiter
            self._silent.remove(waiter)
            if was_first and self._silent:
                self._line.append(self._silent[0])

    def next(self) -> _T | None:
        """Take the waiter whose turn it is."""
        if not self._line:
            return None
        self.remove(waiter := self._line[0])
        return waiter
