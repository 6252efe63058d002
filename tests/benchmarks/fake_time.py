"""A clock that does not wait. The tests use it too."""

import asyncio
import selectors
from datetime import UTC, datetime, timedelta
from unittest.mock import patch

from signwire.model import timing


class FakeTimeLoop(asyncio.SelectorEventLoop):
    """Jumps to its next timer instead of waiting. Only for emu://, since sockets take real time."""

    def __init__(self):
        self.now, self.threads = 1000.0, set()
        self.wall_at_zero = datetime(2026, 3, 2, 12, 0, tzinfo=UTC) - timedelta(seconds=self.now)
        selector = selectors.DefaultSelector()
        wait = selector.select

        def jump(timeout):
            if self.threads and timeout != 0:  # Work on a thread takes no fake time.
                return wait(None)
            events = wait(None if timeout is None else 0)
            self.now += 0 if events else timeout
            return events

        selector.select = jump
        super().__init__(selector)
        self._clock_resolution = 1e-7  # After months, a float has no room for a nanosecond.

    def time(self):
        return self.now

    def run_in_executor(self, *arguments):
        self.threads.add(work := super().run_in_executor(*arguments))
        work.add_done_callback(self.threads.discard)
        return work

    async def shutdown_default_executor(self, timeout=None):
        await super().shutdown_default_executor()  # A time-out would be jumped to at once.

    def wall(self, zone=None):
        return (self.wall_at_zero + timedelta(seconds=self.now)).astimezone(zone)


def run_on_fake_time(work):
    with (
        asyncio.Runner(loop_factory=FakeTimeLoop) as runner,
        patch.object(timing, "now", runner.get_loop().wall),
    ):
        return runner.run(work)
