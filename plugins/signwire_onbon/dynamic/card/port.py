"""A virtual card's port: which frames are meant for it, and how it answers them."""

from abc import abstractmethod
from collections.abc import Callable

from signwire import DecodeError
from signwire.sdk import SignURL, VirtualCard, wire
from signwire_onbon.dynamic.codec import frame, general
from signwire_onbon.dynamic.codec.messages import IN_THE_MANUAL
from signwire_onbon.dynamic.series import driver_for, parts_of
from signwire_onbon.refusals import Error

#: A reply, an error to refuse with, or None for a plain acknowledgement.
Outcome = wire.Struct | Error | None


class CardPort(VirtualCard):
    def __init__(self, url: SignURL) -> None:
        self.series, self.options = parts_of(url)
        self.generation = self.series.generation
        super().__init__(url)
        self.device_type = self.series.device_types[self.profile.model]

    @abstractmethod
    def _obey(self, request: wire.Struct) -> Outcome:
        """Carry out a request that is well formed and meant for this card."""

    def handle(self, frame: bytes) -> bytes | None:
        return self._answer(frame, self._obey)

    def busy(self, frame: bytes) -> bytes | None:
        return self._answer(frame, lambda request: Error.BUSY)

    def _answer(self, data: bytes, obey: Callable[[wire.Struct], Outcome]) -> bytes | None:
        try:
            header, head, body = frame.unpack(data)
        except frame.ChecksumError as damaged:
            # Nobody can tell whether a reply was wanted, so only a card that was named complains.
            header = damaged.header
            named = self._is_addressed(header) and header.destination != frame.EVERY_CARD
            return self._reply(Error.CHECKSUM, header) if named else None
        except DecodeError:
            return None
        if isinstance(head, frame.ReplyHead) or not self._is_addressed(header):
            return None
        if self.old and not isinstance(header, frame.AreaHeader):
            return self._reply(Error.COMMAND, header) if head.reply_wanted else None
        request = self._read(header, head, body)
        if self.silent and request in (Error.GROUP, Error.COMMAND):
            return None
        outcome = request if isinstance(request, Error) else obey(request)
        return self._reply(outcome, header) if head.reply_wanted else None

    def _is_addressed(self, header: frame.AnyHeader) -> bool:
        if header.destination not in (self.address, frame.ANY, frame.EVERY_CARD):
            return False
        if self.silent and not isinstance(header, frame.AreaHeader):
            return False
        if isinstance(header, frame.ProbeHeader):
            return header.device_type == frame.ANY & 0xFF
        ours = header.device_type == frame.ANY or driver_for(header.device_type) == self.series.name
        return ours and isinstance(header, (frame.AreaHeader, self.generation.header))

    def _read(
        self, header: frame.AnyHeader, head: frame.RequestHead, body: bytes
    ) -> wire.Struct | Error:
        messages, group = self.generation.messages, head.code >> 8
        if group not in {known >> 8 for known in messages}:
            return Error.GROUP
        kind = messages.get(head.code)
        if isinstance(header, frame.ProbeHeader):
            return general.Ping() if kind is general.Ping else Error.COMMAND
        if header.device_type not in (frame.ANY, self.device_type):
            return Error.MODEL
        # Only what a manual or the vendor's software sends under a header is taken under it.
        under_area_header = isinstance(header, frame.AreaHeader)
        fitting = kind in IN_THE_MANUAL or under_area_header == (group == frame.AREA_GROUP)
        if kind is None or not fitting:
            return Error.COMMAND
        try:
            request, rest = kind.decode(self.generation.as_meant(head, body))
        except DecodeError:
            return Error.DATE_FORMAT if kind is general.SetClock else Error.PARAMETER
        if rest:
            return Error.PARAMETER
        if group != frame.AREA_GROUP and head.length != len(body):
            self.warn(f"{kind.__name__} states {head.length} bytes and has {len(body)}")
        return request

    def _reply(self, outcome: Outcome, asked: frame.AnyHeader | None = None) -> bytes:
        """A frame under the header of the request, or else under the general one."""
        error = outcome if isinstance(outcome, Error) else Error.NONE
        message = general.Nack() if isinstance(outcome, Error) else outcome or general.Ack()
        by_manual = isinstance(asked, frame.AreaHeader) or (self.old and asked)
        return frame.pack(
            (frame.AreaHeader if by_manual else self.generation.header).VERSION,
            frame.reply_data(self.generation.codes[type(message)], message.encode(), error),
            destination=asked.source if asked else frame.HOST,
            # The Java SDK drops a reply unless it mirrors the request's addresses, even a wildcard.
            source=asked.destination if asked else self.address,
            device_type=self.device_type,
            protocol_type=self.series.protocol_type,
            sequence=getattr(asked, "sequence", 0) | frame.REPLY_SEQUENCE,
        )
