"""A deadline that is set for every request, and hardly ever reached."""

import asyncio
from collections.abc import Callable


class Alarm:
    """It leaves its timer running between uses, since making one is much of a quick request."""

    def __init__(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._timer: asyncio.TimerHandle | None = None
        self._rings_at = self._due = 0.0
        #: What is called at the deadline. None switches the alarm off.
        self.action: Callable[[], None] | None = None

    def set(self, due: float, action: Callable[[], None]) -> None:
        self._due, self.action = due, action
        if self._timer is None or due < self._rings_at:
            self.stop()
            self._timer, self._rings_at = self._loop.call_at(due, self._ring), due

    def stop(self) -> None:
        """Take the timer off the loop."""
        if self._timer:
            self._timer.cancel()
            self._timer = None

    def _ring(self) -> None:
        self._timer = None
        if self.action and self._due > self._rings_at:
            self.set(self._due, self.action)
        elif self.action:
            self.action()
