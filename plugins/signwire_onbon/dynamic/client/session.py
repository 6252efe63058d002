"""Addressing one card, telling its replies from others, and learning what it is."""

import contextlib
import functools
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from typing import NamedTuple, TypeVar

from signwire import DecodeError, InputError, Profile, RefusedError, UnsupportedError
from signwire.sdk import Channel, Panel, cached, wire
from signwire_onbon.dynamic.codec import frame, general
from signwire_onbon.dynamic.codec.messages import IN_THE_MANUAL, Generation
from signwire_onbon.dynamic.codec.pixels import PixelFormat
from signwire_onbon.dynamic.codec.reports import Identity
from signwire_onbon.dynamic.series import driver_for, parts_of
from signwire_onbon.refusals import Error, refusal

_M = TypeVar("_M", bound=wire.Struct)
_R = TypeVar("_R")
_UNKNOWN = (Error.GROUP, Error.COMMAND)
_SHORT_FRAME = 128
# A card sends the same few acknowledgements again and again.
_unpack_short = functools.lru_cache(maxsize=256)(frame.unpack)


class Request(NamedTuple):
    """A message that has been checked and encoded."""

    code: int
    body: bytes

    @classmethod
    def of(cls, message: wire.Struct, generation: Generation) -> "Request":
        if len(body := message.encode()) > frame.MAX_DATA:
            raise InputError(
                f"the message has {len(body):,} bytes, and a frame takes {frame.MAX_DATA:,}."
            )
        return cls(generation.codes[type(message)], body)

    def data(self, address: int) -> bytes:
        return frame.request_data(self.code, self.body, reply_wanted=address != frame.EVERY_CARD)


@cached(4 * 2**20, lambda data, request, *_: len(data) + len(request.body))
def _area_frame(request: Request, address: int, device_type: int) -> bytes:
    """Cached, because the signs of a fleet mostly get the very same frame."""
    return frame.pack(
        frame.AreaHeader.VERSION,
        request.data(address),
        destination=address,
        device_type=device_type,
    )


class Session:
    """What the client and the Display talk through."""

    def __init__(self, channel: Channel) -> None:
        self.channel = channel
        self.series, self.options = parts_of(channel.url)
        self.generation = self.series.generation
        self._address = self.options.address or frame.ANY
        self.broadcast = self._address == frame.EVERY_CARD
        #: What the card last told of itself.
        self.identity: Identity | None = None
        #: The type that the card named. None until it has been asked.
        self._device_type: int | None = frame.ANY if self.broadcast else None
        self._knows_general_header = False
        self._general_frames = 0
        self._ack = self.generation.codes[general.Ack]
        self._ping = self.request(general.Ping())
        self._match_ping = self._matcher(frame.reply_code(self._ping.code), self._ack)
        self._match_ack = self._matcher(self._ack)

    def request(self, message: wire.Struct) -> Request:
        return Request.of(message, self.generation)

    async def ping(self) -> None:
        data = self._frame(self._ping, frame.ANY)
        if self.broadcast:
            await self.channel.send(data)
        else:
            await self.channel.exchange(data, self._match_ping)

    async def order(
        self, message: wire.Struct, *, repeatable: bool = True, patience: float = 0
    ) -> None:
        """Send a command, and wait for its acknowledgement: `patience` seconds more than usual."""
        request = self.request(message)
        await self._deliver(self._frame(request, await self._type()), repeatable, patience)

    async def send(self, requests: Sequence[Request], *, repeatable: bool = True) -> None:
        """Send commands with no other to this card between them, once all frames are built."""
        device_type = await self._type()
        frames = [self._frame(request, device_type) for request in requests]
        if len(frames) == 1:
            return await self._deliver(frames[0], repeatable)
        async with self.channel.turn(give_way=True):
            for each in frames:
                await self._deliver(each, repeatable)
        return None

    async def query(self, message: wire.Struct, kind: type[_M]) -> _M:
        self.need_answers()
        request = self.request(message)
        data = self._frame(request, await self._type())
        # A system file's replies may come under their own codes, or under an ordinary file's.
        codes = (code for code, each in self.generation.messages.items() if issubclass(each, kind))
        match = self._matcher(frame.reply_code(request.code), *codes)
        reply = await self.channel.exchange(data, match)
        return self._read(reply, kind)

    async def identify(self) -> Identity:
        """Ping under the general header, whose answer the vendor's software relies on."""
        self.need_answers()
        data = self._frame(self._ping, frame.ANY, self.generation.header.VERSION)
        reply = await self.channel.exchange(data, self._match_ping)
        if reply.head.code == self._ack:
            raise RefusedError(
                "the card only acknowledged the ping. State its size in the URL."
            ).about(self.channel.label)
        identity = self._note(self._read(reply, Identity))
        self._knows_general_header = True
        return identity

    async def probe(self) -> bool:
        """Learn what the card is, and tell whether it answered under the general header."""
        if await self.channel.optional("the general header", self.identify):
            return True
        data = self._frame(self._ping, frame.ANY, frame.AreaHeader.VERSION)
        try:
            reply = await self.channel.exchange(data, self._match_ping)
        except RefusedError as error:
            if error.transient:
                raise
            self._note_type(frame.ANY)  # The manual has had a ping only since 2018.
            return False
        try:
            self._note(self._read(reply, Identity))
        except DecodeError:  # The manual promises only that something comes back.
            self._note_type(reply.header.device_type or frame.ANY)
        return False

    async def optional(self, name: str, call: Callable[[], Awaitable[_R]]) -> _R | None:
        """The result of a call, or None if the card does not carry its command out."""
        await self._type()  # Or the wait for this answer would count against the command.
        return await self.channel.optional(name, call)

    async def require(self, what: str, command: Callable[[], Awaitable[object]]) -> None:
        """Send a repeatable command that is not in the manual, or raise UnsupportedError."""

        async def attempt() -> RefusedError | bool:
            try:
                await command()
            except RefusedError as error:
                if error.code in _UNKNOWN:
                    raise
                return error  # The card knows the command, so it must not be noted as lacking.
            return True

        await self._type()
        outcome = None
        # A short try may just get lost, so it takes two to give up: this one and the probe.
        if not (self.broadcast or self._knows_general_header):
            outcome = await self.optional(what, attempt)
        if not outcome and (self.broadcast or self._knows_general_header or await self.probe()):
            with contextlib.suppress(RefusedError):
                outcome = await attempt()
        if isinstance(outcome, RefusedError):
            raise outcome
        if not outcome:
            raise UnsupportedError(f"the card's firmware has no command to {what}.")

    @contextlib.asynccontextmanager
    async def needing(self, what: str) -> AsyncIterator[None]:
        """As `require`, around work that is too long for a short try, or needs answers."""
        self.need_answers()
        await self._type()
        if not self._knows_general_header:
            await self.require(what, self.identify)
        try:
            yield
        except RefusedError as error:
            if error.code not in _UNKNOWN:
                raise
            raise UnsupportedError(f"the card's firmware has no command to {what}.") from error

    async def panel(self) -> Panel:
        """The card's model, size and colours. It is asked once."""
        if self._device_type is None:
            await self.probe()
        if not (self.identity or self.options.size or self.broadcast):
            # Nothing can be shown without a size, so one lost frame must not settle that.
            await self.channel.optional("the size", self.identify)
        told, model = self.identity, self.series.model_of(self._device_type or frame.ANY)
        if told and told.configured and told.width and told.height:
            return Panel(model, (told.width, told.height), told.colors)
        return Panel(model)

    async def profile(self) -> Profile:
        """The sign's profile, with all known that its pixel format depends on."""
        panel = Panel() if self.options.complete else await self.panel()
        if not (self.options.size or panel.size):
            raise InputError("the card cannot tell its size. Add it to the URL, as in size=128x32.")
        return self.channel.url.profile(panel)

    def pixel_format(self, profile: Profile) -> PixelFormat:
        return self.options.pixel_format(profile.colors, self.identity)

    async def _type(self) -> int:
        """The card's own type, since the vendor's software sends the wildcard only in a ping."""
        if self.options.model:
            return self.series.device_types[self.options.model]
        if self._device_type is None:
            await self.probe()
        return self._device_type or frame.ANY

    def _note(self, identity: Identity) -> Identity:
        self._note_type(identity.device_type)
        self.identity = identity
        return identity

    def _note_type(self, device_type: int) -> None:
        driver = driver_for(device_type)
        if device_type != frame.ANY and driver != self.series.name:
            advice = f"Use the driver {driver}" if driver else "It is not known to have such areas"
            raise UnsupportedError(
                f"the card is of type {device_type:04X}, which is no {self.series.name}. {advice}."
            )
        self._device_type = device_type

    def need_answers(self) -> None:
        if self.broadcast:
            raise UnsupportedError("no card answers a broadcast, so nothing can be asked.")

    def _frame(self, request: Request, device_type: int, version: int | None = None) -> bytes:
        if version is None:
            kind = self.generation.messages[request.code]
            by_manual = kind in IN_THE_MANUAL and self.options.header == "manual"
            in_area_group = request.code >> 8 == frame.AREA_GROUP
            header = frame.AreaHeader if by_manual or in_area_group else self.generation.header
            version = header.VERSION
        if version == frame.AreaHeader.VERSION:
            return _area_frame(request, self._address, device_type)
        sequence = frame.SEQUENCES[self._general_frames % len(frame.SEQUENCES)]
        self._general_frames += 1
        return frame.pack(
            version,
            request.data(self._address),
            destination=self._address,
            device_type=device_type,
            protocol_type=self.series.protocol_type,
            sequence=sequence,
        )

    async def _deliver(self, data: bytes, repeatable: bool, patience: float = 0) -> None:
        if self.broadcast:
            await self.channel.send(data)
        else:
            await self.channel.exchange(
                data, self._match_ack, repeatable=repeatable, patience=patience
            )

    def _matcher(self, *codes: int) -> Callable[[bytes], frame.Packet | None]:
        """Takes a reply with one of these codes under any header, as the Java SDKs do."""
        address, nack = self._address, self.generation.codes[general.Nack]

        def match(data: bytes) -> frame.Packet | None:
            packet = _unpack_short(data) if len(data) <= _SHORT_FRAME else frame.unpack(data)
            header, head, _ = packet
            if not isinstance(head, frame.ReplyHead) or address not in (header.source, frame.ANY):
                return None
            if head.code == nack or (head.failed and head.code in codes):
                if head.error == Error.MODEL:
                    self._device_type = None  # The card may have been replaced.
                raise refusal(head.error)
            return packet if head.code in codes else None

        return match

    def _read(self, reply: frame.Packet, kind: type[_M]) -> _M:
        try:
            message, _ = self.generation.messages[reply.head.code].decode(reply.body)
            if not isinstance(message, kind):
                raise DecodeError(f"the card answered with {type(message).__name__}.")
        except DecodeError as error:
            error.about(self.channel.label)
            raise
        return message
