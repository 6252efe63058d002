"""A virtual C-Power card."""

from collections.abc import Iterable

from signwire import DecodeError
from signwire.sdk import Layer, SignURL, VirtualCard, level, wire
from signwire_cpower.card import leniency
from signwire_cpower.card.camera import Camera
from signwire_cpower.card.disks import Disks
from signwire_cpower.card.refusal import RefusalError
from signwire_cpower.card.settings import Settings
from signwire_cpower.card.stage import Stage
from signwire_cpower.codec import (
    envelope,
    files,
    frame,
    messages,
    probe,
    screenshot,
    settings,
    status,
)
from signwire_cpower.codec.command import Result
from signwire_cpower.codec.envelope import Packet, ReturnCode
from signwire_cpower.codec.fields import BRIGHTEST, OLD_MODEL
from signwire_cpower.codec.frame import EVERY_CARD, WANTS_REPLY, Frame, Framing
from signwire_cpower.codec.windows import Batch
from signwire_cpower.options import options_of

#: What old firmware lacks. The reply to a file command could not be told from a success, so
#: those are ignored even by a card that refuses the others.
_LATER = {
    kind.code
    for kind in (status.QueryAllVersions, status.QueryFonts, status.QuerySensors, settings.SetPower)
}
_LATER_FOR_FILES = {
    kind.code
    for kind in (files.ListFiles, files.OpenFile, files.Read, files.QueryFile, files.CloseFile)
}
_TEMPLATE_LEADS = {kind.lead for kind in messages.FOR_TEMPLATES}
#: No manual has a return code for an unknown command.
_UNKNOWN_COMMAND = 0xFF


class CPowerCard(VirtualCard):
    """Takes all three framings, unless its URL says framing=mac.

    As the model 1200 or with old firmware, it marks its window replies as requests. The
    manuals give no return code for a malformed command, so that is met with silence.
    """

    def __init__(self, url: SignURL) -> None:
        self.settings = Settings(self, url)
        super().__init__(url)
        self._options = options_of(url)
        # By default a MAC from the range that is never given to a maker.
        self.device_id = self._options.id or f"02{self.address:010x}"
        self.old_firmware = self.old or self.profile.model == OLD_MODEL
        self.disks = Disks(self)
        self.stage = Stage(self, self.disks)
        self._camera = Camera(self)
        self._assembler = envelope.Assembler()

    @property
    def brightness(self) -> int:
        """Percent, in this hour. The light sensor always finds it day."""
        step = self.settings.levels[self.clock.hour]
        return 100 if step is None else round(100 * step / BRIGHTEST)

    @brightness.setter
    def brightness(self, percent: int) -> None:
        self.settings.levels = (level(percent, BRIGHTEST),) * settings.HOURS

    def handle(self, frame: bytes) -> bytes | None:
        request, intact = self._overhear(frame)
        if request is None:
            return None
        try:
            if request.code == envelope.CODE:
                return self._take_packet(request) if intact else self._complain(request)
            return self._take_basic(request) if intact else None
        except DecodeError:
            return None

    def busy(self, frame: bytes) -> bytes | None:
        # The protocol has no word for busy. This is its one refusal that invites another try.
        request, _ = self._overhear(frame)
        return self._complain(request) if request and request.code == envelope.CODE else None

    def layers(self) -> Iterable[Layer]:
        return self.stage.layers()

    def restart(self) -> None:
        self._assembler = envelope.Assembler()
        self.disks.restart()
        self.stage.restart()
        self._camera.restart()

    def heartbeat(self) -> bytes:
        return frame.Heartbeat(self.device_id).encode()

    def search_port(self, *, announce: bool) -> int | None:
        options = self._options
        needed = announce or options.framing is Framing.MAC
        return options.probe_port or (probe.PORT if needed else None)

    def answer_search(self, datagram: bytes, host: str, port: int) -> bytes | None:
        if datagram != probe.QUESTION:
            return None
        newer = self._options.framing is Framing.MAC
        offered = probe.Protocol.NETWORK | probe.Protocol.MAC
        used = probe.Protocol.MAC if newer else probe.Protocol.NETWORK
        return probe.Answer(host, self.device_id, "virtual", offered, used, port).encode()

    def _overhear(self, raw: bytes) -> tuple[Frame | None, bool]:
        """The frame if it is a request to this card, and whether its checksum is right."""
        try:
            found, intact = frame.decode(raw), True
        except frame.ChecksumError as error:
            found, intact = error.frame, False
        except DecodeError:
            return None, False
        framing, id_code, device_id = found.wrapping
        if framing is Framing.MAC:
            named = device_id.lower() in ("", self.device_id.lower())
        else:
            named = self._options.framing is not Framing.MAC and (
                framing is Framing.SERIAL or id_code == self.settings.network.id_code
            )
        ours = named and not found.is_reply and found.card_id in (self.address, EVERY_CARD)
        return found if ours else None, intact

    def _take_basic(self, request: Frame) -> bytes | None:
        command, _ = messages.read(request.code, request.data)
        reply: wire.Struct | None
        match command:
            case _ if self.old and request.code in _LATER | _LATER_FOR_FILES:
                reply = Result(ok=False) if request.code in _LATER and not self.silent else None
            case None:
                return None
            case settings.Restart() | settings.RestartApp():
                self.restart()
                reply = Result() if command.reply is Result else settings.AppRestarting()
            case status.QueryPlaying():
                reply = self.stage.programs.playing()
            case _ if self.old_firmware and command.lead.startswith(status.PLAY_STATUS):
                return None
            case status.QueryPlayStatus():
                reply = self.stage.play_status()
            case screenshot.TakeScreenshot():
                reply = self._camera.take(command.piece_size, self.stage.play_status())
            case screenshot.ReadScreenshot():
                reply = self._camera.piece(command.number)
            case _:
                reply = self.settings.obey(command) or self.disks.obey(command, request.flag)
        # The flag of this one command is the kind of file, and it is always answered.
        if reply and (request.flag & WANTS_REPLY or isinstance(command, files.EndQuickUpload)):
            return request._replace(is_reply=True, flag=1, data=reply.encode()).encode()
        return None

    def _take_packet(self, request: Frame) -> bytes | None:
        packet = leniency.read_packet(request.data, self.warn)
        if not 0 < len(packet.payload) <= envelope.PACKET_SIZE:
            return None
        lead = self._assembler.lead if packet.number else packet.payload[:1]
        if (self.old and lead == Batch.lead) or (self.old_firmware and lead in _TEMPLATE_LEADS):
            return None if self.silent else self._answer(request, _UNKNOWN_COMMAND, lead)
        if not self._assembler.expects(packet):
            return self._answer(request, ReturnCode.PACKET_OUT_OF_ORDER, lead or b"\0")
        told = None
        try:
            if message := self._assembler.add(packet):
                for command in leniency.read_commands(message, self.warn):
                    if command.lead not in _TEMPLATE_LEADS:
                        self.stage.obey(command)
                    elif (reply := self.stage.templates.obey(command)) and command.lead == lead:
                        told = reply
        except RefusalError as refusal:
            return self._answer(request, refusal.code, lead)
        return self._answer(request, ReturnCode.DONE, lead + (told.encode() if told else b""))

    def _complain(self, request: Frame) -> bytes | None:
        try:
            lead = Packet.decode(request.data).payload[:1]
        except DecodeError:
            lead = b"\0"
        return self._answer(request, ReturnCode.BAD_CHECKSUM, lead)

    def _answer(self, request: Frame, code: int, payload: bytes) -> bytes | None:
        if not request.flag & WANTS_REPLY:
            return None
        data = Packet(payload).encode()
        return request._replace(is_reply=not self.old_firmware, flag=code, data=data).encode()
