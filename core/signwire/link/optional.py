"""Commands that older firmware lacks, and may refuse, ignore or answer oddly."""

import asyncio
import contextlib
import math
from collections.abc import Awaitable, Callable
from typing import TypeVar

from signwire.errors import DecodeError, NoReplyError, RefusedError, SignError
from signwire.link.station import Station

_R = TypeVar("_R")
#: The shortest wait for the reply to a command that the card may not know.
_SHORT_SECONDS = 0.4
#: Silence may be a lost frame, so after this long the command gets a second try, and a later one.
_FIRST_SILENCE_SECONDS, _SILENCE_SECONDS = 120, 3600
_ADVICE = ". Check the address"
MAY_HAVE_ACTED = " The card may have acted, so it was not asked again."


class LackingError(Exception):
    """The card does not carry the command out."""


class OptionalCommands:
    """What one card has turned out to know."""

    def __init__(self, station: Station) -> None:
        self._station = station
        self._works: set[str] = set()
        self._lacks_until: dict[str, float] = {}

    async def run(self, name: str, request: Callable[[], Awaitable[_R]]) -> _R:
        """Raises LackingError, or a LinkError if the card answers nothing at all."""
        now = self._station.link.loop.time()
        if now < self._lacks_until.get(name, 0):
            raise LackingError
        try:
            found = await (request() if name in self._works else self._first_time(request))
        except (LackingError, RefusedError, DecodeError) as error:
            silent = isinstance(error, LackingError)
            if not (name in self._works or getattr(error, "transient", False)):
                rest = _SILENCE_SECONDS if name in self._lacks_until else _FIRST_SILENCE_SECONDS
                self._lacks_until[name] = now + rest if silent else math.inf
            cause = "it is ignored" if silent else getattr(error, "message", "")
            self._station.log.debug("doing without %s: %s", name, cause)
            raise LackingError from None
        self._works.add(name)
        return found

    async def _first_time(self, request: Callable[[], Awaitable[_R]]) -> _R:
        station, link = self._station, self._station.link
        if station.health.failures:
            await self._ping()  # Silence would say nothing about the command.
        while True:
            wait = self._short_wait()
            station.tentative = asyncio.current_task(), wait
            try:
                with contextlib.suppress(NoReplyError):
                    return await request()
            finally:
                station.tentative = None
            # Cards answer in order, so the ping tells as much as waiting out a late reply would.
            link.late_replies.forget(station.sender)
            await self._ping()
            # But a late reply may have passed for the ping's, whose own is then still to come.
            now, lag = link.loop.time(), 1.25 * (wait + (station.health.latency or 0))
            lag = max(lag, link.late_replies.wait(station.sender, now))
            link.late_replies.expect(station.sender, now + lag)
            if self._short_wait() <= wait * 1.1:  # Or else the card is just slow.
                raise LackingError

    def _short_wait(self) -> float:
        station = self._station
        return min(station.url.options.timeout, max(_SHORT_SECONDS, station.health.usual_wait))

    async def _ping(self) -> None:
        with contextlib.suppress(RefusedError):  # A refusal is an answer too.
            await self._station.ping()


async def explain_silence(station: Station, error: NoReplyError, *, ask: bool) -> None:
    """Take the advice to check the address out of an error, if the card answers there."""
    said, advice, _ = error.message.partition(_ADVICE)
    if not advice:
        return
    # On a shared line, a question for the sake of a message would cost the other signs time.
    ask &= station.health.failures == 1 and not station.link.shared
    if ask and await _answers(station):
        cause = ", but the card answers a ping. Its firmware may lack this command."
    elif station.health.answers:
        cause = ", though the card has answered before. Check its power and its cable."
    else:
        return
    error.message = said + cause + error.message.partition(MAY_HAVE_ACTED)[1]
    error.args = (error.message,)


async def _answers(station: Station) -> bool:
    link, timeout = station.link, station.url.options.timeout
    link.late_replies.forget(station.sender)  # A late reply would prove as much as the ping's own.
    station.tentative = asyncio.current_task(), min(timeout, _SHORT_SECONDS)
    try:
        await station.ping()
    except SignError as error:
        return isinstance(error, RefusedError)
    else:
        return True
    finally:
        station.tentative = None
        link.late_replies.expect(station.sender, link.loop.time() + 2 * timeout)
