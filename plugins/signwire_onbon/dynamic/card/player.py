"""What a virtual card makes of its stored programs."""

from collections.abc import Callable, Iterator, Mapping
from datetime import datetime, time

import attrs

from signwire.sdk import Bitmap, Box, Dates, Layer, Period, Rule
from signwire_onbon.dynamic.card.border import draw_border
from signwire_onbon.dynamic.codec.areas import Area, Page
from signwire_onbon.dynamic.codec.clocks import UNITS, ClockArea, Unit
from signwire_onbon.dynamic.codec.programs import LAST_SECOND, StoredProgram, Timetable
from signwire_onbon.dynamic.effects import motion_for

#: How long a program plays that has neither pages nor a time, and the areas after the last one.
PROGRAM_SECONDS = 10
_LETTERS = {unit: letter for letter, unit in UNITS.items()}


class Player:
    """The programs in flash, and the plain pictures with which a test stands in for others."""

    def __init__(
        self,
        stored: Mapping[int, StoredProgram],
        pictures: Mapping[int, Bitmap],
        clock: Callable[[], datetime],
    ) -> None:
        self._stored, self._pictures, self._clock = stored, pictures, clock

    @property
    def numbers(self) -> list[int]:
        return sorted({*self._stored, *self._pictures})

    def due(self) -> list[int]:
        """The programs whose timetables are on."""
        now, stored = self._clock(), self._stored
        return [n for n in self.numbers if n not in stored or _covers(stored[n].timetable, now)]

    def seconds(self, number: int | None) -> float:
        """How long a program's turn is."""
        if number is None or (program := self._stored.get(number)) is None:
            return PROGRAM_SECONDS
        rounds = (
            sum(page_seconds(moving(page)) for page in area.pages)
            for area in program.areas
            if isinstance(area, Area)
        )
        played = max(1, program.turn.plays) * max(rounds, default=0)
        return program.turn.seconds or played or PROGRAM_SECONDS

    def layers(self, number: int, since: float, now: float) -> Iterator[Layer]:
        if number not in self._stored:
            picture = self._pictures[number]
            yield Layer(Box(0, 0, picture.width, picture.height), [picture])
            return
        for area in self._stored[number].areas:
            if isinstance(area, ClockArea):
                yield Layer(area.box, [_draw_clock(area, self._clock())])
                continue
            if area.border:
                yield Layer(area.box, [draw_border(area.border, area.box, now - since)])
            yield Layer(area.inside, [moving(page) for page in area.pages], since)


def moving(page: Page) -> Bitmap:
    used = min(page.transition.used, page.picture.width) or None
    return attrs.evolve(page.picture, motion=motion_for(page.transition), used=used)


def page_seconds(page: Bitmap) -> float:
    kind, _, way = page.motion.effect.partition("-")
    distance = (page.used or page.width) if way in ("left", "right") else page.height * bool(way)
    return distance / page.motion.speed + (0 if kind == "scroll" else page.motion.hold)


def _covers(timetable: Timetable, now: datetime) -> bool:
    hours = tuple(
        Period(each.start, time.max if each.end == LAST_SECOND else each.end)
        for each in timetable.periods
    )
    return Rule(timetable.days, hours, Dates(timetable.first, timetable.last)).covers(now)


def _draw_clock(area: ClockArea, now: datetime) -> Bitmap:
    sheet = area.backdrop.image
    for unit in area.units:
        x = unit.place.x
        for index in _glyph_numbers(unit, now + area.shift):
            for glyph in unit.glyphs[index : index + 1]:
                sheet.paste(unit.color, (x, unit.place.y), glyph.image.getchannel(0))
                x += glyph.width
    return Bitmap.of(sheet)


def _glyph_numbers(unit: Unit, now: datetime) -> list[int]:
    """Fixed words and the lunar calendar show their first glyph."""
    match _LETTERS.get((unit.place.kind, unit.mode)):
        case None | "":
            return [0]
        case "a" | "A":
            return [now.weekday()]
        case "b" | "B":
            return [now.month - 1]
        case "p":
            return [now.hour // 12]
        case letter:
            return [int(digit) for digit in f"{now:%{letter}}"]
