"""Which framing a card takes."""

import asyncio
import contextlib
from collections.abc import Awaitable, Callable
from typing import TypeVar

from signwire import LinkError, RefusedError
from signwire.sdk import Channel, Search
from signwire_cpower import codec
from signwire_cpower.codec.frame import Framing, Wrapping
from signwire_cpower.options import options_of

_R = TypeVar("_R")


class Route:
    """The framing for one card: by its URL, or else by what the card answers to."""

    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        self._options = options = options_of(channel.url)
        framing = options.framing
        if framing is None and channel.serial_line:
            framing = Framing.SERIAL
        elif framing is None and options.id:
            framing = Framing.MAC
        self.wrapping = Wrapping(framing or Framing.NETWORK, options.id_code, options.id or "")
        open_question = framing is None or (framing is Framing.MAC and not options.id)
        self.settled = not (open_question and channel.host)

    async def settle(self, request: Callable[[], Awaitable[_R]]) -> _R:
        """Make a request that is safe to repeat, and learn the framing on the way."""
        if self.wrapping.framing is Framing.NETWORK:
            sent = self._channel.bytes_sent
            probing = asyncio.create_task(self._probe())
            try:
                return await self._try_network(request, probing)
            except (LinkError, TimeoutError) as error:
                reached = self._channel.bytes_sent > sent or isinstance(error, TimeoutError)
                answer = await probing if reached else None
                if not (answer and codec.probe.Protocol.MAC in answer.in_use):
                    raise
                self._channel.expect_no_reply()
            finally:
                probing.cancel()
                await asyncio.wait([probing])
        elif not (answer := await self._probe()):
            raise self._error(
                "the card did not tell its device ID. Add it to the URL, as in id=00606edfd2c5."
            )
        if codec.probe.Protocol.AES in answer.in_use:
            raise self._error("the card wants encrypted frames, which are not supported.")
        self.wrapping, self.settled = Wrapping(Framing.MAC, device_id=answer.device_id), True
        return await request()

    async def _try_network(
        self,
        request: Callable[[], Awaitable[_R]],
        probing: "asyncio.Task[codec.probe.Answer | None]",
    ) -> _R:
        """The request in the older framing, given up as soon as the probe shows it to be vain."""
        url, waiting = self._channel.url, True

        def give_up(_: object) -> None:
            answer = probing.result() if waiting and not probing.cancelled() else None
            # An answer with another port may be from another card behind the same router.
            if answer and answer.port in (None, url.endpoint(url.driver.tcp_port)[1]):
                if codec.probe.Protocol.MAC in answer.in_use:
                    patience.reschedule(0)

        try:
            async with asyncio.timeout(None) as patience:
                probing.add_done_callback(give_up)
                reply = await request()
        except RefusedError:
            self.settled = True  # A refusal is an answer too.
            raise
        finally:
            waiting = False
        self.settled = True
        return reply

    async def _probe(self) -> "codec.probe.Answer | None":
        search = Search(host=self._channel.host, timeout=self._options.timeout)
        answers = search.ask(self._options.probe_port or codec.probe.PORT, codec.probe.QUESTION)
        with contextlib.suppress(LinkError):  # Such as a host that has no IPv4 address.
            async with contextlib.aclosing(answers):
                async for datagram, _ in answers:
                    if answer := codec.probe.Answer.find(datagram):
                        return answer
        return None

    def _error(self, message: str) -> LinkError:
        return LinkError(message).about(self._channel.label)
