"""Replies that may still come. Unless requests are numbered, one would answer the next."""

from collections.abc import Hashable


class LateReplies:
    """For each sender, the time until which it must not be asked anything new."""

    def __init__(self) -> None:
        self._owed: dict[Hashable, tuple[float, object]] = {}

    def __bool__(self) -> bool:
        return bool(self._owed)

    def expect(self, sender: Hashable, until: float, request: object = None) -> None:
        if sender is not None:
            self._owed[sender] = until, request

    def forget(self, sender: Hashable) -> None:
        self._owed.pop(sender, None)

    def clear(self) -> None:
        self._owed.clear()

    def wait(self, sender: Hashable, now: float, request: object = None) -> float:
        """The seconds until `request` may go. A repeat need not wait: its late reply is true."""
        until, owed_to = self._owed.get(sender, (now, None))
        if until - now <= 0.001:
            self.forget(sender)
            return 0
        return 0 if request is not None and request is owed_to else until - now
