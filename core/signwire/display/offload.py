"""Heavy work on a thread, so that the event loop stays free for the other signs."""

import asyncio
import weakref
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from signwire.link.lock import TurnLock
from signwire.link.turns import Standing, Ticket

_R = TypeVar("_R")


class _Queue:
    """One job at a time, since each further thread would take the interpreter from the loop."""

    def __init__(self) -> None:
        self.processor = TurnLock()
        self.jobs: dict[Hashable, asyncio.Task[Any]] = {}
        self.exit = asyncio.Lock()

    async def run(self, work: Callable[[], _R], standing: Standing) -> _R:
        await self.processor.acquire(Ticket(standing))
        try:
            return await asyncio.to_thread(work)
        finally:
            self.processor.release()


_queues = weakref.WeakValueDictionary[asyncio.AbstractEventLoop, _Queue]()


async def offload(key: Hashable, work: Callable[[], _R], standing: Standing) -> _R:
    """The result of `work`, in the order of priority. Callers with equal keys share one run."""
    queue = _queues.setdefault(asyncio.get_running_loop(), _Queue())
    if (job := queue.jobs.get(key)) is None:
        job = queue.jobs[key] = asyncio.create_task(queue.run(work, standing))
        job.add_done_callback(lambda _: queue.jobs.pop(key).cancelled() or job.exception())
    result: _R = await asyncio.shield(job)
    # Each caller has its encoding still to do, so they go on one by one, with I/O in between.
    async with queue.exit:
        await asyncio.sleep(0)
    return result
