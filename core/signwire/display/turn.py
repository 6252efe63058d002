"""One call at a time at a sign."""

import asyncio

from signwire.errors import InputError, NoReplyError, PluginError, SignError
from signwire.link.baud import find_baud
from signwire.link.holds import Hold, waits_for_itself
from signwire.link.optional import explain_silence
from signwire.link.station import Station


class Turn:
    """Use it in `async with`. An error that leaves it names the sign."""

    def __init__(self, station: Station) -> None:
        self.closed = False
        #: Whether this turn's call is a ping, so that another would tell nothing.
        self.pinging = False
        self._station = station
        self._lock = asyncio.Lock()
        self._hold: Hold

    async def is_ours(self) -> bool:
        """Whether the caller works for the call that has the turn, as a driver's method does."""
        return self._lock.locked() and await waits_for_itself(self)

    async def __aenter__(self) -> None:
        self._station.home.check()
        if self._lock.locked():
            await self.refuse_self_wait()
        await self._lock.acquire()
        self._hold = Hold(self)
        self._station.owner = self._hold.task
        try:
            if self.closed:
                raise InputError("the sign has been closed.")
            if self._station.url.options.baud == "auto":
                await find_baud(self._station)
        except BaseException as error:
            await self.__aexit__(None, error, None)
            raise

    async def __aexit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        try:
            if isinstance(error, NoReplyError):
                await explain_silence(self._station, error, ask=not self.pinging)
        finally:
            self._station.owner, self.pinging = None, False
            self._hold.end()
            self._lock.release()
        if isinstance(error, SignError):
            error.about(self._station.label)

    async def refuse_self_wait(self) -> None:
        if await self.is_ours():
            raise PluginError(
                "a call to this sign was made from within another, and would wait for itself. "
                "A driver's method may use `self.native`, `self.profile()` and its other methods "
                "that start with an underscore."
            ).about(self._station.label)

    async def close(self) -> None:
        """Let the calls that are under way finish, and refuse all later ones."""
        try:
            async with self._lock:
                pass
        finally:
            self.closed = True
