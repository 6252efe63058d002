"""Sending a request to one card, and knowing its reply."""

import asyncio
import functools
import math
from collections.abc import Callable, Container
from typing import TypeVar

from signwire import DecodeError, RefusedError, UnsupportedError
from signwire.sdk import Channel
from signwire_bx5k.codec import frame
from signwire_bx5k.codec.frame import (
    ALL_CARDS,
    ANY_CARD,
    DisplayMode,
    Header,
    Message,
    Packet,
)
from signwire_bx5k.codec.live import Ack, Nack, Ping
from signwire_bx5k.options import Bx5kOptions
from signwire_onbon.refusals import Error, refusal

_M = TypeVar("_M", bound=Message)
#: The refusals of a card that lacks a command. None stands for a bare ACK to a question.
UNKNOWN = frozenset({Error.GROUP, Error.COMMAND, None})
#: The refusals of a card that has the command, and means no rather than not now.
FINAL = frozenset(range(256)) - UNKNOWN - {Error.BUSY, Error.CHECKSUM}
#: For how long after a write a busy card is waited for, and the pause between tries.
_BUSY_SECONDS, _BUSY_PAUSE = 10, 0.25


class Session:
    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        self._options = options = Bx5kOptions.of(channel.url)
        self._busy_until = -math.inf
        # On a network the host already picks the card. On a bus a wildcard would pick them all.
        self._aim(options.address or (frame.CARDS[0] if channel.serial_line else ANY_CARD))

    def _aim(self, address: int) -> None:
        self._header = Header(
            destination=address,
            barcode=self._options.barcode,
            check_mode=self._options.check,
            device_type=self._options.device_type,
        )
        self._headers = {self._header.display_mode: self._header}
        self._ping_frame = frame.encode(self._header, Ping())
        #: The last plain ACK, which spares decoding the next.
        self._ack: tuple[bytes, Packet] | None = None

    async def ping(self) -> None:
        """Make the card answer."""
        if self._header.destination == ALL_CARDS:
            await self._tell(Ping())
        else:
            await self._exchange(self._ping_frame, self._match)

    async def _tell(
        self,
        request: Message,
        answer: type[Message] = Ack,
        *,
        header: Header | None = None,
        tolerated: Container[int] = (),
        repeatable: bool = True,
        patience: float = 0,
    ) -> Packet | None:
        """The card's reply, which is None for a broadcast. A `tolerated` refusal is a reply too."""
        header = header or self._header
        if header.destination == ALL_CARDS:
            await self._channel.send(frame.encode(header, request, frame.NO_ANSWER))
            return None
        match = functools.partial(
            self._match, answer=answer, sender=header.destination, tolerated=tolerated
        )
        data = frame.encode(header, request)
        reply = await self._exchange(data, match, repeatable=repeatable, patience=patience)
        if request.writes_flash:
            self._busy_until = asyncio.get_running_loop().time() + _BUSY_SECONDS
        return reply

    async def _exchange(
        self,
        data: bytes,
        match: Callable[[bytes], Packet | None],
        *,
        repeatable: bool = True,
        patience: float = 0,
    ) -> Packet:
        while True:
            try:
                return await self._channel.exchange(
                    data, match, repeatable=repeatable, patience=patience
                )
            except RefusedError as error:
                # A busy card has not acted, so any request may go again.
                if error.code != Error.BUSY or asyncio.get_running_loop().time() > self._busy_until:
                    raise
            await asyncio.sleep(_BUSY_PAUSE)

    async def _ask(self, request: Message, answer: type[_M], header: Header | None = None) -> _M:
        if (header or self._header).destination == ALL_CARDS:
            raise UnsupportedError("no card answers at the address 0xFFFF, so none can be asked.")
        return self._answer(request, await self._tell(request, answer, header=header), answer)

    def _answer(self, request: Message, packet: Packet | None, answer: type[_M]) -> _M:
        if packet is None or packet.code != answer.code:
            raise RefusedError(f"the card only acknowledged {frame.spell(request.code)}.").about(
                self._channel.label
            )
        return self._read(packet, answer)

    def _read(self, packet: Packet, kind: type[_M]) -> _M:
        try:
            return packet.read(kind)[0]
        except DecodeError as error:
            error.about(self._channel.label)
            raise

    @property
    def _to_any_card(self) -> Header:
        return self._header.replace(destination=ANY_CARD)

    def _in_mode(self, mode: DisplayMode) -> Header:
        if mode not in self._headers:
            self._headers[mode] = self._header.replace(display_mode=mode)
        return self._headers[mode]

    @property
    def _encoding(self) -> str:
        return self._channel.url.profile().encoding

    def _match(
        self,
        data: bytes,
        answer: type[Message] = Ack,
        sender: int | None = None,
        tolerated: Container[int] = (),
    ) -> Packet | None:
        if self._ack and data == self._ack[0] and sender in (None, self._header.destination):
            return self._ack[1]
        packet, sender = frame.decode(data), sender or self._header.destination
        header = packet.header
        kinds: dict[int, type[Message]] = {Ack.code: Ack, Nack.code: Nack, answer.code: answer}
        kind = kinds.get(packet.code)
        if kind is None or header.source in frame.HOSTS:
            return None
        # The manual's only ACK comes from the wildcard. On a bus it may be a neighbour's.
        unnamed = header.source == ANY_CARD and self._options.address is None
        if sender not in (ANY_CARD, header.source) and not unnamed:
            return None
        if header.barcode and self._header.barcode not in (None, header.barcode):
            return None
        if packet.flag not in kind.fine:
            if packet.flag not in tolerated:
                raise refusal(packet.flag)
        elif kind is Ack and sender == self._header.destination:
            self._ack = (data, packet)
        return packet
