"""Connections and timers work only in the process, and on the event loop, that made them."""

import asyncio
import os
import threading
from collections.abc import Callable

from signwire.errors import InputError


class Home:
    """Where a sign or a fleet was opened. Its errors name the sign by its `label`."""

    def __init__(self, what: str, label: str | None = None) -> None:
        self._what, self._label = what, label
        self._loop, self._process = asyncio.get_running_loop(), os.getpid()

    @property
    def here(self) -> bool:
        return asyncio.get_running_loop() is self._loop

    @property
    def lost(self) -> bool:
        """Whether nothing can run there any more, so that there is nothing to close either."""
        return not self.here and (os.getpid() != self._process or self._loop.is_closed())

    def check(self) -> None:
        """Raise unless the caller is there."""
        if self.here:
            return
        if os.getpid() != self._process:
            raise InputError(
                f"the {self._what} was opened before a fork, and belongs to the parent process. "
                "Open it after the fork, or let all workers use one gateway (signwire serve)."
            ).about(self._label)
        opener = "signwire.open_fleet" if self._what == "fleet" else "signwire.open"
        raise InputError(
            f"the {self._what} was opened on another event loop. Open and use it within one "
            f"asyncio.run(), or open it with {opener}(), which works from any loop and thread."
        ).about(self._label)


def after_fork(action: Callable[[], object]) -> None:
    """Run `action` in each forked child, which has none of its parent's threads."""
    if hasattr(os, "register_at_fork"):  # Windows cannot fork.
        os.register_at_fork(after_in_child=action)


def lasting_lock() -> threading.Lock:
    """A lock for the life of the process, which a forked child always finds free."""
    lock = threading.Lock()

    def free() -> None:
        if lock.locked():
            lock.release()

    after_fork(free)
    return lock
