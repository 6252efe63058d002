"""A virtual card's settings, network port, voice and relays."""

from collections import deque
from typing import TYPE_CHECKING

import attrs

from signwire.sdk import Period
from signwire_bx5k import markup
from signwire_bx5k.codec import extras, network, settings, status
from signwire_bx5k.codec.frame import TCP_PORT, Message
from signwire_bx5k.files.config import Config, Controller, Scan, ScanPattern
from signwire_onbon.fields import SpeechEncoding
from signwire_onbon.refusals import Error, refusal

if TYPE_CHECKING:
    from signwire_bx5k.card import Bx5kCard

_RELAYS_AT_POWER_UP = {0: True, 1: False, 2: False}
_MOST_PIXELS = 2**21


class Settings:
    def __init__(self, card: "Bx5kCard") -> None:
        self._card = card
        #: The brightness in equal parts of the day.
        self.levels: tuple[int, ...] = (status.TOP_BRIGHTNESS,)
        #: What the temperature escapes show.
        self.celsius = 21.5
        #: The last texts that were spoken, oldest first.
        self.spoken: deque[str] = deque(maxlen=100)
        self.barcode = (card.options.barcode or "SIGNWIRE00000001") if card.model.sixth else None
        self.mac = "02:00:00:00:00:01"
        self.firmware = "F000"
        self.client_info = ""
        self.startup_info = True
        self.startup_wait = 0
        self.screen_tests = 0
        self.prompts: tuple[extras.Prompt, ...] = ()
        self.network = network.SetNetwork(
            mode=network.ConnectMode.STATIC,
            ip="127.0.0.1",
            mask="255.0.0.0",
            gateway="0.0.0.0",
            port=TCP_PORT,
            dial_in=card.options.id is not None,
            server="0.0.0.0",
            server_port=0,
            password="",
            heartbeat=20,
            network_id=_printable(card.options.id or "BX-NET000001")[: network.ID_LENGTH],
        )
        self._controller: Controller | None = None
        self._scan = ScanPattern()
        self._stored_roles = 0
        self._stored_speech: extras.Speak | None = None
        self.restart()

    def restart(self) -> None:
        self._roles, self._relays = self._stored_roles, dict(_RELAYS_AT_POWER_UP)
        if speech := self._stored_speech:
            self.say(speech.text, speech.encoding.codec)

    def level(self) -> int:
        clock = self._card.clock
        return self.levels[(60 * clock.hour + clock.minute) * len(self.levels) // (24 * 60)]

    def relay(self, number: int) -> bool:
        """Whether a relay is closed. Number 0 is the one on the board."""
        return self._relays.get(number, False) if self._roles >> number & 1 else self._card.power

    def say(self, text: bytes, encoding: str) -> None:
        if encoding == SpeechEncoding.UNICODE.codec:
            text, encoding = text.decode(encoding, "replace").encode("gbk", "replace"), "gbk"
        parts = markup.parse(text, encoding, spoken=True)
        self.spoken.append("".join(part for part in parts if isinstance(part, str)))

    def controller(self) -> Controller:
        card = self._card
        return self._controller or Controller(
            width=card.profile.width,
            height=card.profile.height,
            colors=card.profile.colors,
            green_first=bool(card.options.green_first),
        )

    def configure(self, file: Config | Scan) -> None:
        if isinstance(file, Scan):
            self._scan = file.pattern
            return
        card, new = self._card, file.controller
        if new.width * new.height > _MOST_PIXELS:
            raise refusal(Error.MEMORY)
        self._controller, card.address = new, new.address
        card.profile = attrs.evolve(
            card.profile, width=new.width, height=new.height, colors=new.colors
        )

    def heartbeat(self) -> network.Heartbeat:
        mine = self.network
        return network.Heartbeat(
            ip=mine.ip,
            mask=mine.mask,
            gateway=mine.gateway,
            port=mine.port,
            mac=self.mac,
            network_id=mine.network_id,
            barcode_bytes=bytes(network.BEFORE_BARCODE) + self.barcode.encode()
            if self.barcode
            else b"",
        )

    @staticmethod
    def complaint(kind: type[Message]) -> Error:
        """The error for a request whose fields are wrong. Only times have a code of their own."""
        timed = kind in (settings.SetClock, settings.SetPowerSchedule)
        return Error.DATE_FORMAT if timed else Error.COMMAND

    def obey(self, request: Message) -> Message | None:
        card = self._card
        match request:
            case status.ReadParameters():
                return self._parameters()
            case status.ReadFirmware():
                return status.Firmware(name=self.firmware, version="virtual", built="")
            case settings.ReadAddress():
                return settings.Address(address=card.address)
            case settings.ReadClientInfo():
                return settings.ClientInfo(text=self.client_info)
            case network.Search():
                return self.heartbeat()
            case settings.SetClock():
                if not 1900 <= request.clock.year <= 2099:
                    raise refusal(Error.DATE_FORMAT)
                card.clock = request.clock
            case settings.SetPower():
                card.power = request.on
            case settings.SetBrightness():
                self.levels = (
                    request.levels if request.timed and request.levels else (request.level,)
                )
            case settings.RunScreenTest():
                self.screen_tests += 1
            case extras.SetRelay():
                self._relays[0] = request.closed
            case extras.SetRelays():
                for number, state in enumerate(request.states):
                    if state is not extras.Relay.UNUSED:
                        self._relays[number] = state is extras.Relay.CLOSED
            case extras.SetRelayRoles(store=False):
                self._roles = request.manual
            case extras.Speak(store=False):
                self.say(request.text, request.encoding.codec)
            case _:
                self._keep(request)
                card.flash_writes += 1
        return None

    def _keep(self, request: Message) -> None:
        card = self._card
        match request:
            case settings.SetAddress():
                card.address = request.address
            case settings.SetPowerSchedule():
                card.power_schedule = [Period(timer.on, timer.off) for timer in request.timers]
            case settings.CancelPowerSchedule():
                card.power_schedule = ()
            case settings.SetStartupInfo():
                self.startup_info = request.shown
            case settings.SetStartupWait():
                self.startup_wait = request.time
            case settings.WriteClientInfo():
                if self.client_info and not request.overwrite:
                    raise refusal(Error.FILE_EXISTS)
                self.client_info = request.text
            case network.SetNetwork():
                self.network = request.replace(network_id=_printable(request.network_id))
            case network.SetMac():
                self.mac = request.mac
            case extras.SetRelayRoles():
                self._roles = self._stored_roles = request.manual
            case extras.Speak():
                self._stored_speech = request
                self.say(request.text, request.encoding.codec)
            case extras.SetPrompts():
                self.prompts = request.prompts
            case extras.DeletePrompts():
                self.prompts = ()

    def _parameters(self) -> status.Parameters:
        card, mine = self._card, self.controller()
        return status.Parameters(
            address=card.address,
            device_type=card.model.device_type,
            baud=mine.baud,
            width=mine.width,
            height=mine.height,
            color=next(code for code, colors in status.PANELS.items() if colors is mine.colors),
            data_active_high=mine.data_active_high,
            oe_active_high=mine.oe_active_high,
            clock_divider=mine.clock_divider,
            row_order=mine.row_order,
            mirror=mine.mirror,
            oe_angle=mine.oe_angle,
            scan=self._scan.scan,
            scan_number=self._scan.number,
            green_first=mine.green_first if card.model.sixth else None,
        )


def _printable(text: str) -> str:
    """What a sender left in a name field, as far as it can be sent back."""
    return "".join(c for c in text if c.isascii() and c.isprintable())
