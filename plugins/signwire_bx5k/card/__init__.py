"""A virtual card: the other end of the protocol."""

import ipaddress
from collections.abc import Callable, Iterator
from contextlib import suppress

from signwire import DecodeError, RefusedError
from signwire.sdk import Layer, SignURL, VirtualCard, level
from signwire_bx5k.card.flash import Flash
from signwire_bx5k.card.memory import LiveAreas
from signwire_bx5k.card.player import Player
from signwire_bx5k.card.settings import Settings
from signwire_bx5k.card.typesetter import Typesetter
from signwire_bx5k.codec import extras, frame, live, messages, network, special, status, storage
from signwire_bx5k.codec.frame import Check, Header, Message, Packet
from signwire_bx5k.models import ANY_DEVICE, MODELS
from signwire_bx5k.options import Bx5kOptions
from signwire_onbon.dial_in import modem_login
from signwire_onbon.refusals import Error, refusal

#: A reply, and its flag.
_Answer = tuple[Message, int]
#: What the manual had gained by December 2015 or later, and what no manual has.
_LATER = frozenset(
    {0xA109, 0xA10A, 0xA10B, 0xA204, 0xA205, *range(0xA208, 0xA213), 0xA303, 0xA307, 0xA310}
)


class _ShortStatus(status.Status):
    """Without the two bytes that the manuals mark as not supported by the 5K1."""

    def encode(self) -> bytes:
        data = bytearray(super().encode())
        del data[status.SPECIAL_FIELDS]
        return bytes(data)


class Bx5kCard(VirtualCard):
    def __init__(self, url: SignURL) -> None:
        self.options = Bx5kOptions.of(url)
        self.model = MODELS[url.profile().model]
        self.settings = Settings(self)
        super().__init__(url)
        self.flash = Flash(self)
        self.typesetter = Typesetter(self)
        self.live = LiveAreas(self)
        self.player = Player(self)

    @property
    def brightness(self) -> int:
        return round(100 * self.settings.level() / status.TOP_BRIGHTNESS)

    @brightness.setter
    def brightness(self, percent: int) -> None:
        self.settings.levels = (level(percent, status.TOP_BRIGHTNESS),)

    def handle(self, frame: bytes) -> bytes | None:
        return self._answer(frame, self._obey)

    def busy(self, frame: bytes) -> bytes | None:
        return self._answer(frame, lambda packet: (live.Nack(), Error.BUSY))

    def layers(self) -> Iterator[Layer]:
        if not self.flash.awaits_files:
            if not self.live.hides_programs():
                yield from self.player.layers()
            yield from self.live.layers()

    def restart(self) -> None:
        self.live = LiveAreas(self)
        self.flash.restart()
        self.player.restart()
        self.settings.restart()

    def heartbeat(self) -> bytes:
        if not self.model.ethernet:
            return modem_login(self.settings.network.network_id)
        header = Header(destination=frame.HOSTS[0], source=self.address)
        return frame.encode(header, self.settings.heartbeat())

    def search_port(self, *, announce: bool) -> int | None:
        return frame.UDP_PORT if announce and self.model.ethernet else None

    def answer_search(self, datagram: bytes, host: str, port: int) -> bytes | None:
        with suppress(ValueError):  # A host name or IPv6 has no place in a heartbeat.
            ip = str(ipaddress.IPv4Address(host))
            self.settings.network = self.settings.network.replace(ip=ip)
        self.settings.network = self.settings.network.replace(port=port)
        return self.handle(datagram)

    def _answer(self, data: bytes, obey: Callable[[Packet], _Answer]) -> bytes | None:
        try:
            packet = frame.decode(data)
            damaged = packet.header.check_mode is Check.NONE and not self.model.sixth
        except frame.ChecksumError as error:
            packet, damaged = error.packet, True
        except DecodeError:
            return None
        header = packet.header
        if not self._is_for_me(header) or messages.is_reply(packet):
            return None
        if self.silent and not self._knows(messages.REQUESTS.get(packet.code)):
            return None
        try:
            reply, flag = (live.Nack(), Error.CHECKSUM) if damaged else obey(packet)
        except RefusedError as error:
            reply, flag = live.Nack(), error.code or Error.COMMAND
        except DecodeError:
            reply, flag = live.Nack(), Error.COMMAND
        if header.destination == frame.ALL_CARDS or packet.flag == frame.NO_ANSWER:
            return None
        back = header.replace(
            destination=header.source,
            source=header.destination,
            barcode=header.barcode and self.settings.barcode,
        )
        return frame.encode(back, reply, flag)

    def _is_for_me(self, header: Header) -> bool:
        model, wanted = self.model, header.destination
        # On a network, the manual lets a sender use any of the hosts' own addresses.
        networked = wanted in frame.HOSTS and self.url.transport in ("tcp", "udp", "listen")
        return (
            (wanted in (self.address, frame.ANY_CARD, frame.ALL_CARDS) or networked)
            and header.device_type in (ANY_DEVICE, model.device_type, *model.replaces)
            and (header.barcode is None or header.barcode == self.settings.barcode)
        )

    def _obey(self, packet: Packet) -> _Answer:
        kind = messages.REQUESTS.get(packet.code)
        if kind is None or not self._knows(kind):
            groups = {code >> 8 for code in messages.REQUESTS}
            raise refusal(Error.COMMAND if packet.code >> 8 in groups else Error.GROUP)
        if packet.wrong_length:
            self.warn("the header announces another length than the frame has")
        if len(packet.body) > frame.MOST_DATA:
            raise refusal(Error.MEMORY)
        try:
            request = packet.read(kind)[0]
        except DecodeError:
            raise refusal(self.settings.complaint(kind)) from None
        reply: Message | None = None
        match request:
            case live.Ping():
                pass
            case live.UpdateAreas():
                self.live.update(request, packet.header.display_mode)
            case live.ClearScreen():
                self.live = LiveAreas(self)
            case status.ReadStatus():
                reply = self._status()
            case storage.LockProgram():
                self.player.lock(request)
            case storage.WriteBlock():
                return self.flash.write(request)
            case _ if kind.__module__ == special.__name__:
                self.live.obey_special(request)
            case _ if kind.__module__ == storage.__name__:
                reply = self.flash.obey(request)
            case _:
                reply = self.settings.obey(request)
        reply = reply or live.Ack()
        return reply, reply.fine[0]

    def _knows(self, kind: type[Message] | None) -> bool:
        model = self.model
        if kind is None or (self.old and kind.code in _LATER):
            return False
        if kind is special.DeleteSpecialArea:
            return model.special_area and model.ethernet and not model.sixth
        if kind is extras.Speak:
            return model.speech
        optional = {special.__name__: model.special_area, network.__name__: model.ethernet}
        return optional.get(kind.__module__, True)

    def _status(self) -> status.Status:
        area, playing = self.live.special_area(), self.player.current()
        kind = _ShortStatus if self.old and not self.model.special_area else status.Status
        return kind(
            power=self.power,
            brightness=self.settings.level(),
            clock=self.clock,
            programs=len(self.flash.programs()),
            playing=playing[0].name if playing else self.player.locked or "",
            special_area=area is not None,
            special_pages=area.pages if area else 0,
            areas=tuple(sorted(self.live.dynamic())),
            barcode=None if self.old else self.settings.barcode,
            network_id=self.settings.network.network_id if self.settings.network.dial_in else "",
        )
