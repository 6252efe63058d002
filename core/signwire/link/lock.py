"""Making tasks wait for their turn on a wire."""

import asyncio

from signwire.link.turns import Turns


class TurnLock:
    """A lock that is granted in the order that `Turns` decides."""

    def __init__(self) -> None:
        self._turns = Turns[asyncio.Future[None]]()
        self._held = False

    async def acquire(self, *, silent: bool = False) -> None:
        if not self._held:
            self._held = True
            return
        granted = asyncio.get_running_loop().create_future()
        self._turns.add(granted, silent=silent)
        try:
            await granted
        except asyncio.CancelledError:
            if granted.cancelled():
                self._turns.remove(granted)
            else:
                self.release()
            raise

    def release(self) -> None:
        while (granted := self._turns.next()) is not None:
            if not granted.cancelled():
                granted.set_result(None)
                return
        self._held = False
