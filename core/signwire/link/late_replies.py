"""Replies that may still come. No request is numbered, so one would answer the next request."""

from collections.abc import Hashable


class LateReplies:
    """For each sender, the time until which it must not be asked anything new."""

    def __init__(self) -> None:
        self._until: dict[Hashable, float] = {}

    def __bool__(self) -> bool:
        return bool(self._until)

    def expect(self, sender: Hashable, until: float) -> None:
        self._until[sender] = until

    def forget(self, sender: Hashable) -> None:
        self._until.pop(sender, None)

    def clear(self) -> None:
        self._until.clear()

    def wait(self, sender: Hashable, now: float) -> float:
        """The seconds until a reply from `sender` can be believed again."""
        if (left := self._until.get(sender, now) - now) > 0.001:
            return left
        self.forget(sender)
        return 0
