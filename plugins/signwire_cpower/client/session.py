"""Sending commands to one card, and telling its replies from everything else on the line."""

import asyncio
import functools
from collections.abc import Awaitable, Callable
from typing import Any, TypeVar

from signwire import RefusedError, UnsupportedError
from signwire.sdk import Channel, Progress, wire
from signwire_cpower import codec
from signwire_cpower.client.route import Route
from signwire_cpower.codec import envelope, frame
from signwire_cpower.codec.command import Command, Result
from signwire_cpower.codec.envelope import Packet, ReturnCode
from signwire_cpower.codec.fields import OLD_MODEL
from signwire_cpower.codec.frame import EVERY_CARD, WANTS_REPLY, Frame, Framing

_R = TypeVar("_R")
DEFAULT_CARD_ID = 1
#: Seconds more for a command that writes flash.
FLASH_PATIENCE = 2
#: Without a reply to wait for, other clients give a card this long to take a packet.
_BROADCAST_GAP = 0.1
_REFUSALS: dict[int, str] = {
    ReturnCode.BAD_CHECKSUM: "the frame reached it damaged",
    ReturnCode.PACKET_OUT_OF_ORDER: "a packet came out of order",
    ReturnCode.NO_SUCH_PROGRAM: "it has no such program",
    ReturnCode.NO_SUCH_WINDOW: "it has no such window",
    ReturnCode.OUTSIDE_THE_SCREEN: "an area lies outside its screen. Check the option size",
    ReturnCode.NOT_IN_TEMPLATE_MODE: "it is not in the template mode",
}
_FIRST_TEMPLATE_COMMAND = b"\x81"
_TEMPLATE_REFUSALS = _REFUSALS | {
    ReturnCode.BAD_CHECKSUM: "it has no template in use, or the frame reached it damaged",
    ReturnCode.NO_SUCH_WINDOW: "it has no such window, program or plan",
}


class Session:
    """One card, or with ID 255 all. Those take changes in silence, but still answer questions."""

    def __init__(self, channel: Channel) -> None:
        self.channel = channel
        self.card_id = channel.url.options.address or DEFAULT_CARD_ID
        self.encoding = channel.url.options.encoding or "ascii"
        #: Whether it is one card, of a model that is worth asking the later questions.
        self.may_be_recent = self.card_id != EVERY_CARD and channel.url.options.model != OLD_MODEL
        #: Whether the card has answered a command that only recent firmware has.
        self.recent = False
        self._route = Route(channel)
        # Pings and acknowledgements hardly vary, so each is built or taken apart only once.
        self._ping = self._ping_reply = b""
        self._acknowledged = (b"", b"")

    async def ping(self) -> None:
        query = codec.status.QueryVersion
        if not self._route.settled:
            await self._exchange(query.code, WANTS_REPLY, query.lead, self._match_ping, True, 0)
            return
        if not self._ping:
            self._ping = self._encode(query.code, WANTS_REPLY, query.lead)
        await self.channel.exchange(self._ping, self._match_ping)

    async def optional(self, name: str, request: Callable[[], Awaitable[_R]]) -> _R | None:
        """The result of a request that older firmware may lack, or None if this card does."""
        if not self._route.settled:
            await self.ping()  # Or else silence could also mean the wrong framing.
        return await self.channel.optional(name, request)

    async def require(self, name: str, request: Callable[[], Awaitable[_R]]) -> _R:
        """Like `optional`, where nothing can stand in. `name` completes "the card cannot"."""

        async def boxed() -> tuple[_R]:
            return (await request(),)

        if found := await self.optional(name, boxed):
            return found[0]
        if self.recent:  # Then it is more likely that a frame was lost.
            return await request()
        raise UnsupportedError(f"the card cannot {name}. Its firmware seems to lack the command.")

    async def ask(
        self, command: Command, *, what: str = "", patience: float = 0, flag: int = WANTS_REPLY
    ) -> Any:
        """The reply to a basic command. `what` completes "the card failed to"."""
        match = functools.partial(self._match_basic, type(command), what or "do it")
        return await self._exchange(
            command.code, flag, command.data(), match, command.repeatable, patience
        )

    async def query(self, command: Command) -> Any:
        """The reply to a window command that asks a question."""
        packet = Packet(command.data())

        def match(raw: bytes) -> wire.Struct | None:
            if not self._match_packet(packet, command.lead, raw):
                return None
            payload = Packet.decode(frame.decode(raw).data).payload
            return command.reply.decode(payload.removeprefix(command.lead))[0]

        return await self._exchange(envelope.CODE, WANTS_REPLY, packet.encode(), match, True, 0)

    async def tell(self, command: Command, *, what: str = "", patience: float = 0) -> None:
        """Have the card obey a command of either kind."""
        if command.code == envelope.CODE:
            await self.deliver(command.data(), repeatable=command.repeatable, patience=patience)
        elif self.card_id == EVERY_CARD:
            await self._broadcast(command.code, command.data())
        else:
            await self.ask(command, what=what, patience=patience)

    async def post(self, code: int, data: bytes) -> None:
        """Send a frame that asks for no reply."""
        if not self._route.settled:
            await self.ping()
        await self.channel.send(self._encode(code, 0, data))

    async def deliver(
        self,
        message: bytes,
        *,
        repeatable: bool = True,
        patience: float = 0,
        progress: Progress | None = None,
    ) -> None:
        """Send the data of a window command, in as many packets as they need."""
        packets, lead = envelope.split(message), message[:1]
        if len(packets) == 1 and not progress:
            return await self._send_packet(packets[0], lead, repeatable, patience)
        number, restarts, doubted = 0, self.channel.url.options.retries, False
        async with self.channel.turn(give_way=True):
            while number < len(packets):
                final = number == len(packets) - 1  # Only this one makes the card act.
                safe = repeatable or not final
                try:
                    await self._send_packet(packets[number], lead, safe, patience)
                    doubted = False
                except RefusedError as error:
                    if error.code != ReturnCode.PACKET_OUT_OF_ORDER or not (safe and restarts):
                        raise
                    # Most likely the packet went twice because its reply got lost, and then the
                    # card takes the next. If not, only packet 0 mends it.
                    if final or doubted or number == 0:
                        number, restarts, doubted = 0, restarts - 1, False
                        continue
                    doubted = True
                number += 1
                if progress:
                    progress(min(len(message), number * envelope.PACKET_SIZE), len(message))
        return None

    async def _send_packet(
        self, packet: Packet, lead: bytes, repeatable: bool, patience: float
    ) -> None:
        if self.card_id == EVERY_CARD:
            await self._broadcast(envelope.CODE, packet.encode())
        else:
            match = functools.partial(self._match_packet, packet, lead)
            await self._exchange(
                envelope.CODE, WANTS_REPLY, packet.encode(), match, repeatable, patience
            )

    async def _broadcast(self, code: int, data: bytes) -> None:
        async with self.channel.turn():
            await self.post(code, data)
            await asyncio.sleep(_BROADCAST_GAP)

    async def _exchange(
        self,
        code: int,
        flag: int,
        data: bytes,
        match: Callable[[bytes], _R | None],
        repeatable: bool,
        patience: float,
    ) -> _R:
        async def request() -> _R:
            return await self.channel.exchange(
                self._encode(code, flag, data), match, repeatable=repeatable, patience=patience
            )

        if not self._route.settled:
            # Other tasks wait, rather than each probing.
            async with self.channel.turn(give_way=True):
                if not self._route.settled:
                    if repeatable:
                        return await self._route.settle(request)
                    await self.ping()
        return await request()

    def _encode(self, code: int, flag: int, data: bytes) -> bytes:
        return Frame(self._route.wrapping, False, self.card_id, code, flag, data).encode()

    def _from_card(self, raw: bytes, code: int) -> Frame | None:
        if frame.Heartbeat.find(raw) or (found := frame.decode(raw)).code != code:
            return None
        if self.card_id in (found.card_id, EVERY_CARD):
            return found
        # On its own network port, a card has been seen to answer under another ID.
        alone = self.channel.direct and found.wrapping.framing is not Framing.SERIAL
        return found if alone else None

    def _match_basic(self, kind: type[Command], what: str, raw: bytes) -> wire.Struct | None:
        found = self._from_card(raw, kind.code)
        if found is None or not found.is_reply:
            return None
        reply, _ = kind.read_reply(found.data)
        if isinstance(reply, Result) and not reply.ok:
            raise RefusedError(f"the card failed to {what}.")
        return reply

    def _match_ping(self, raw: bytes) -> bool | None:
        if raw != self._ping_reply:
            found = self._from_card(raw, codec.status.QueryVersion.code)
            if found is None or not found.is_reply:
                return None
            self._ping_reply = raw
        return True

    def _match_packet(self, sent: Packet, lead: bytes, raw: bytes) -> bool | None:
        if (lead, raw) == self._acknowledged:
            return True
        if (found := self._from_card(raw, envelope.CODE)) is None:
            return None
        packet = Packet.decode(found.data)
        if not found.is_reply:
            echo = found.flag == WANTS_REPLY and (packet == sent or packet.payload != lead)
            if echo or not envelope.is_old_reply(found, packet):
                return None
        if found.flag != ReturnCode.DONE:
            causes = _TEMPLATE_REFUSALS if lead >= _FIRST_TEMPLATE_COMMAND else _REFUSALS
            cause = causes.get(found.flag, f"return code {found.flag:#04x}")
            damaged = found.flag == ReturnCode.BAD_CHECKSUM
            raise RefusedError(f"the card refused: {cause}.", found.flag, transient=damaged)
        if packet.payload.startswith(lead):
            self._acknowledged = (lead, raw)
            return True
        # No source shows what the reply to a later packet holds.
        return True if sent.number else None


class Commands:
    """The base of each group of the client's methods."""

    def __init__(self, session: Session) -> None:
        self.session = session

    async def _tell(self, command: Command, *, patience: float = 0) -> None:
        await self.session.tell(command, patience=patience)
