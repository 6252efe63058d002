"""Telling a wait that will end from one in which a task would wait for itself."""

import asyncio
from contextvars import ContextVar
from typing import Any

#: A task may be started first and awaited later, so the question is asked again this often.
_RECHECK_SECONDS = 0.02
_holds = ContextVar[tuple["Hold", ...]]("holds", default=())


class Hold:
    """Notes that this task has taken a lock. The tasks that it starts inherit the note."""

    __slots__ = ("lock", "task")

    def __init__(self, lock: object) -> None:
        self.lock: object = lock
        self.task = asyncio.current_task()
        _holds.set((*[hold for hold in _holds.get() if hold.task], self))

    def end(self) -> None:
        self.lock = self.task = None


async def waits_for_itself(lock: object) -> bool:
    """Whether this task has the lock, or was started by its holder and is awaited.

    One that was started and left to run is no danger. It is kept here until the holder is done.
    """
    for hold in _holds.get():
        while hold.lock is lock:
            task = asyncio.current_task()
            if task is hold.task or _is_awaited(task):
                return True
            await asyncio.sleep(_RECHECK_SECONDS)
    return False


def _is_awaited(task: asyncio.Task[Any] | None) -> bool:
    # Every way to wait for a task adds a callback, but asyncio has no public list of them.
    if not hasattr(task, "_callbacks"):
        return True
    # A set's `discard` only keeps a background task alive.
    owners = [getattr(call, "__self__", None) for call, _ in getattr(task, "_callbacks", ()) or ()]
    return any(not isinstance(owner, set | list) for owner in owners)
