"""A virtual BX-6E or BX-6Q."""

import zlib
from collections import deque

from signwire.sdk import SignURL, wire
from signwire_bx6e.codec.areas import SpokenArea, UpdateAreas
from signwire_bx6e.codec.general import LockProgram, SearchNetwork
from signwire_bx6e.codec.speech import InsertSpeech, QueuePlace, ReplaceSpeech
from signwire_onbon.dynamic.card import DynamicCard
from signwire_onbon.dynamic.card.port import Outcome
from signwire_onbon.dynamic.codec import general, reports
from signwire_onbon.dynamic.codec.areas import Area
from signwire_onbon.dynamic.codec.files import program_of
from signwire_onbon.dynamic.codec.pixels import Rgb565

_MOST_TEXTS = 255
_BARCODE_LENGTH = 16


class Card(DynamicCard):
    def __init__(self, url: SignURL) -> None:
        stated = url.options.id or ""
        #: The URL's `id` if that has a barcode's length, or else made from the whole URL.
        self.barcode = f"VIRTUAL0{zlib.crc32(url.text.encode()):08X}"
        if len(stated) == _BARCODE_LENGTH and stated.isascii():
            self.barcode = stated
        super().__init__(url)
        #: The texts that the card was last given to say, in the order in which it says them.
        self.spoken: deque[str] = deque(maxlen=_MOST_TEXTS)
        self._stored_speech: list[str] = []

    def restart(self) -> None:
        super().restart()
        self.spoken = deque(self._stored_speech, _MOST_TEXTS)

    def _obey(self, request: wire.Struct) -> Outcome:
        match request:
            case UpdateAreas():
                return self._update(request)
            case SearchNetwork():
                return self._search_result()
            case ReplaceSpeech():
                self.spoken = deque((entry.speech.text for entry in request.entries), _MOST_TEXTS)
            case InsertSpeech() if request.place is QueuePlace.LAST:
                self.spoken.append(request.speech.text)
            case InsertSpeech():
                self.spoken.appendleft(request.speech.text)
            case _:
                return super()._obey(request)
        if request.keep:
            self._stored_speech = list(self.spoken)
            self.flash_writes += 1
        return None

    def _took(self, area: Area) -> None:
        if isinstance(area, SpokenArea):
            self.spoken.append(area.speech.text)

    def _stated_id(self) -> str | None:
        return None if self.options.id == self.barcode else self.options.id

    def _lock_seconds(self, request: general.LockProgram) -> float:
        if isinstance(request, LockProgram) and request.plays is not None:
            return request.plays * self._player.seconds(program_of(request.name))
        return super()._lock_seconds(request)

    def _identity(self, **more: object) -> reports.Identity:
        rgb565 = isinstance(self.options.pixel_format(self.profile.colors, None), Rgb565)
        return super()._identity(rgb565=rgb565, has_barcode=True, barcode=self.barcode, **more)

    def _status(self, **more: object) -> reports.Status:
        return super()._status(network_id=self.network_id, barcode=self.barcode, **more)

    def _network(self) -> reports.Network:
        return super()._network().replace(barcode=self.barcode)

    def _controller_id(self) -> bytes:
        return self.barcode.encode()

    def _search_result(self) -> reports.SearchResult:
        network, status = self._network(), self._status()
        known = vars(self._identity()) | vars(status)
        shared = {name: known[name] for name in reports.Condition.__annotations__ if name in known}
        return reports.SearchResult(
            mac=network.mac,
            interface=network.interface,
            server_mode=self.url.transport == "listen",
            network_id=self.network_id,
            barcode=self.barcode,
            screen=self._screen(),
            condition=reports.Condition(**shared, sensors=status.sensors),
        )
