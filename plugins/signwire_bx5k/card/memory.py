"""What a virtual card keeps in RAM: its dynamic areas and its special area."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from signwire.sdk import Bitmap, Layer
from signwire_bx5k.codec import dots, live, special
from signwire_bx5k.codec.area import FASTEST, RunMode, Sound, TextArea
from signwire_bx5k.codec.frame import DisplayMode, Message
from signwire_onbon.refusals import Error, refusal

if TYPE_CHECKING:
    from signwire_bx5k.card import Bx5kCard


class _Held(NamedTuple):
    area: TextArea
    updated: float
    #: When its pages began to turn.
    since: float


class LiveAreas:
    def __init__(self, card: "Bx5kCard") -> None:
        self._card = card
        self._dynamic: dict[int, _Held] = {}
        self._mode = DisplayMode.NORMAL
        self._set_special(None)

    def dynamic(self) -> dict[int, _Held]:
        return {
            number: held
            for number, held in self._dynamic.items()
            if not self._has_lapsed(held.area, held.updated)
        }

    def special_area(self) -> special.SetSpecialArea | None:
        if self._special and self._has_lapsed(self._special, self._special_updated):
            self._set_special(None)
        return self._special

    def hides_programs(self) -> bool:
        return self._mode is DisplayMode.DYNAMIC and bool(self.dynamic())

    def layers(self) -> Iterator[Layer]:
        typesetter = self._card.typesetter
        for area, updated, since in self.dynamic().values():
            layer = typesetter.layer(area, since)
            timed_out = self._card.uptime >= updated + area.timeout
            if area.run_mode is RunMode.LOGO_AT_TIME_OUT and timed_out:
                layer = layer._replace(end="stay")
            yield layer
        if not (setup := self.special_area()):
            return
        pages = [
            page
            for _, text in sorted(self._pages.items())
            for page in typesetter.layer(_as_area(setup, text), 0).pages
        ]
        if shown := [self._picture] if self._picture else pages:
            end = "stay" if setup.run_mode is RunMode.STAY else "loop"
            yield Layer(setup.place.box, shown, self._special_updated, end)

    def update(self, request: live.UpdateAreas, mode: DisplayMode) -> None:
        card, now = self._card, self._card.uptime
        delete = request.delete
        held = {} if delete == "all" else self.dynamic()
        held = {number: each for number, each in held.items() if number not in tuple(delete)}
        for area in request.areas:
            size = len(area.replace(speed=FASTEST).encode())  # Its own may be out of range.
            if area.id >= card.model.dynamic_areas or size > card.model.buffer:
                raise refusal(Error.MEMORY)
            card.typesetter.check(area)
            before = held.get(area.id)
            goes_on = before and before.area == area and not request.restart
            restarts = area.run_mode in (RunMode.ONCE, RunMode.COUNT, RunMode.LOGO_AT_TIME_OUT)
            since = before.since if before and goes_on and not restarts else now
            held[area.id] = _Held(area, now, since)
        card.typesetter.check_apart(each.area for each in held.values())
        self._dynamic, self._mode = held, mode
        for area in request.areas:
            if area.sound is not Sound.NONE:
                card.settings.say(area.spoken or area.text, card.profile.encoding)

    def obey_special(self, request: Message) -> None:
        setup = self.special_area()
        match request:
            case special.SetSpecialArea():
                self._card.typesetter.check_place(request.place)
                if request.dots and self._dots_size(request) > special.CAPACITY:
                    raise refusal(Error.MEMORY)
                self._set_special(request)
            case special.DeleteSpecialArea():
                self._set_special(None)
            case special.WritePage() if setup and request.page < setup.pages:
                if len(request.text) > special.CAPACITY // setup.pages:
                    raise refusal(Error.MEMORY)
                self._card.typesetter.check(_as_area(setup, request.text))
                self._pages[request.page] = request.text
            case special.DeletePage() if setup and request.page < setup.pages:
                self._pages.pop(request.page, None)
            case special.WriteDots() if setup and setup.dots:
                self._write_dots(request, setup)
            case _:
                raise refusal(Error.COMMAND)
        self._special_updated = self._card.uptime

    def _set_special(self, setup: special.SetSpecialArea | None) -> None:
        self._special, self._special_updated = setup, self._card.uptime
        self._pages: dict[int, bytes] = {}
        self._dots = b""
        self._picture: Bitmap | None = None

    def _write_dots(self, block: special.WriteDots, setup: special.SetSpecialArea) -> None:
        data, size = self._dots[: block.offset] + block.data, self._dots_size(setup)
        if len(block.data) > special.LONGEST_PART or len(data) > size:
            raise refusal(Error.MEMORY)
        if block.offset > len(self._dots) or (block.last and len(data) < size):
            raise refusal(Error.FILE_BLOCK)
        self._dots = data
        if block.last:  # Until then the picture from before stays up.
            image = dots.unpack(
                data,
                setup.place.width,
                setup.place.height,
                self._card.profile.colors.channels,
                green_first=self._card.settings.controller().green_first,
            )
            self._picture = Bitmap.of(image)

    def _dots_size(self, setup: special.SetSpecialArea) -> int:
        return dots.size(setup.place.width, setup.place.height, self._card.profile.colors.channels)

    def _has_lapsed(self, area: TextArea | special.SetSpecialArea, updated: float) -> bool:
        return area.run_mode is RunMode.TIME_OUT and self._card.uptime >= updated + area.timeout


def _as_area(setup: special.SetSpecialArea, text: bytes) -> TextArea:
    return TextArea(
        place=setup.place, single_line=bool(setup.single_line), stay=setup.stay, text=text
    )
