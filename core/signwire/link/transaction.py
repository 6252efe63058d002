"""One request on its way: each try takes the wire, sends, and waits for the reply."""

import asyncio
from typing import Any

from signwire.errors import LinkError, RefusedError
from signwire.link.attempt import Attempt, DroppedError, GaveWayError, Request
from signwire.link.station import Station
from signwire.link.turns import Work

#: A sign that is down gets a full time-out for one poll in this many, in case it is now slow.
_FULL_POLL_EVERY = 8


class Transaction:
    """On a shared wire, a try whose reply is late gives way, and is made again at the back."""

    def __init__(self, station: Station, request: Request) -> None:
        self._station, self._request = station, request
        self._task = asyncio.current_task()
        self.ticket = station.ticket(self._task)
        trial = station.tentative
        #: Whether silence may just mean that the card does not know the command.
        self.tentative = trial is not None and trial[0] is self._task
        wait = trial[1] if trial and self.tentative else station.url.options.timeout
        self._timeout = wait + request.patience
        #: How often the request has gone out; and the last time, with its moment.
        self._copies = 0
        self._attempt: Attempt
        self._start: float

    def may_have_acted(self, sent_before: int) -> bool:
        """Whether the request has gone out since the sign had been sent this many bytes."""
        return self._station.bytes_sent > sent_before

    async def try_once(self) -> Any:
        station, ticket = self._station, self.ticket
        link, held = station.link, self._task is station.holder
        if link.late_replies or not (held or link.lock.take(ticket)):
            await station.queue(ticket, held=held)
        while True:
            try:
                return await self._exchange(may_give_way=link.shared and not held)
            except GaveWayError:
                station.log.debug("the reply is late, so another sign gets the line")
                ticket.cuts += 1
                if ticket.purpose is Work.UPKEEP and station.health.failures % _FULL_POLL_EVERY:
                    raise
            finally:
                if not held:
                    link.lock.release()
            if late := await self._queue_again():
                return late.result()

    async def _exchange(self, *, may_give_way: bool) -> Any:
        station, ticket = self._station, self.ticket
        link, health, url = station.link, station.health, station.url
        data, match, repeatable, patience, pauses = self._request
        station.check(self._task)
        if not repeatable:
            await link.wait_for_hang_up()
        if not link.ready:
            await link.connect(url.options.timeout, station.log)
        usual = None
        # Where replies name no sender, no neighbour could use the wire meanwhile.
        if may_give_way and repeatable and not url.driver.anonymous_replies:
            usual = health.usual_wait + patience
            ticket.patient |= not (station.retries or ticket.priority)
        station.sending(data)
        self._attempt = Attempt(data, match, url.driver.framer(), url.options.echo, station.trace)
        self._start, self._copies = link.loop.time(), self._copies + 1
        try:
            reply = await link.exchange(self._attempt, self._timeout, pauses, usual)
        except (LinkError, asyncio.CancelledError) as error:
            self._unanswered(error)
            raise
        except RefusedError:
            self._answered()
            raise
        self._answered()
        return reply

    def _answered(self) -> None:
        station = self._station
        station.health.latency = took = station.link.loop.time() - self._start
        station.wire_seconds += took
        if not self._request.patience:
            station.health.measured(took - station.link.wire_time(len(self._request.data)))
        if self.ticket.missed:  # The reply that we took may be the earlier one, with ours to come.
            self._expect_late_reply(self._station.url.options.timeout)

    def _unanswered(self, error: BaseException) -> None:
        station, ticket = self._station, self.ticket
        link, health = station.link, station.health
        gave_way, waited = isinstance(error, GaveWayError), link.loop.time() - self._start
        # A wait that would have given way has kept nobody from the wire.
        usual = link.longest_wire_time(len(self._request.data)) + health.usual_wait
        station.wire_seconds += waited if ticket.patient else min(waited, usual)
        link.went_unanswered(expected=gave_way or health.failures > 0 or ticket.cuts > 0)
        if not (gave_way or self.tentative):
            station.upsets += 1
        if isinstance(error, DroppedError) and station.direct and not ticket.missed:
            # Most likely a card that had hung up, which has not heard the request.
            if not error.reused:
                self._expect_late_reply(health.usual_wait)
            return
        ticket.missed = True
        self._expect_late_reply(station.url.options.timeout)

    def _expect_late_reply(self, timeout: float) -> None:
        link, request = self._station.link, self._request
        until = self._start + link.wire_time(len(request.data)) + request.patience + 2 * timeout
        link.late_replies.expect(self._station.sender, until, self.ticket)

    async def _queue_again(self) -> asyncio.Future[Any] | None:
        """Take the wire again, or return the late reply if that comes first."""
        station, ticket, attempt = self._station, self.ticket, self._attempt
        link, health = station.link, station.health
        # A wildcard would take any card's reply for its own.
        if station.standing.address is None:
            await station.queue(ticket)
            return None
        attempt.reply, attempt.trace = link.loop.create_future(), None
        link.listeners.append(attempt)
        try:
            if await link.lock.acquire(ticket, unless=attempt.reply):
                if not link.late_replies.wait(station.sender, link.loop.time(), ticket):
                    return None
                link.lock.release()
                await station.queue(ticket)
                return None
        finally:
            link.listeners.remove(attempt)
        health.latency = link.loop.time() - self._start
        health.measured(health.latency)
        if self._copies == 1:
            link.late_replies.forget(station.sender)
        return attempt.reply
