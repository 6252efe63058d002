"""A call of a driver's own library, which takes the place of a frame and its reply."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Any

from signwire.errors import LinkError, NoReplyError, RefusedError, SignError
from signwire.link.attempt import Request
from signwire.link.station import Station
from signwire.link.transaction import Transaction


class Call(Transaction):
    """It waits for its turn as a frame does, but leaves the transport alone."""

    def __init__(
        self,
        station: Station,
        request: Request,
        function: Callable[[], Awaitable[Any]],
        errors: tuple[type[Exception], ...],
    ) -> None:
        super().__init__(station, request)
        self._function = function
        self._errors: tuple[type[Exception], ...] = (OSError, EOFError, *errors)

    def may_have_acted(self, sent_before: int) -> bool:
        return self._copies > 0  # Only the library knows how far it came.

    async def _exchange(self, *, may_give_way: bool) -> Any:
        station = self._station
        station.check(self._task)
        if self._request.data:
            station.sending(self._request.data)
        self._start, self._copies = station.link.loop.time(), self._copies + 1
        try:
            result = await self._run()
        except RefusedError:
            self._answered()
            raise
        except (SignError, asyncio.CancelledError):
            station.wire_seconds += station.link.loop.time() - self._start
            station.upsets += not self.tentative
            raise
        self._answered()
        return result

    async def _run(self) -> Any:
        try:
            async with asyncio.timeout(self._timeout):
                return await self._function()
        except SignError:
            raise
        except TimeoutError:
            raise NoReplyError(
                f"no reply in {self._timeout:g} s. Check the address and the driver."
            ) from None
        except self._errors as error:
            cause = str(error).rstrip(".") or type(error).__name__
            raise LinkError(f"the request failed: {cause}.") from error
