"""From a fitted program to the card's own."""

import math
from datetime import date, time

from signwire import FitError, When, sdk
from signwire.sdk import Box, GlyphClock, Program
from signwire_onbon.dynamic.codec.areas import Area
from signwire_onbon.dynamic.codec.clocks import UNITS, ClockArea, Unit, UnitPlace
from signwire_onbon.dynamic.codec.programs import (
    LAST_DAY,
    LAST_SECOND,
    MOST_PERIODS,
    PlayPeriod,
    StoredProgram,
    Timetable,
    Turn,
)
from signwire_onbon.dynamic.effects import pages_for

_FIRST_DAY = date(2000, 1, 1)


def program_for(program: Program, *, fixed_units: bool) -> StoredProgram:
    """With `fixed_units`, a clock's fixed words are units as well as part of its backdrop."""
    timetable = _timetable(program.when) if program.when else Timetable()
    # A clock has no pages that could be played through, so clocks alone need a time.
    only_clocks = all(isinstance(area.pages[0], GlyphClock) for area in program.areas)
    holds = [area.pages[0].motion.hold for area in program.areas if only_clocks]
    turn = Turn(priority=int(bool(timetable.periods)), seconds=math.ceil(max(holds, default=0)))
    return StoredProgram([_area(area, fixed_units) for area in program.areas], timetable, turn)


def _area(area: sdk.Area, fixed_units: bool) -> Area | ClockArea:
    if isinstance(clock := area.pages[0], GlyphClock):
        return _clock(clock, area.box, fixed_units)
    return Area(area.box, pages_for(area))


def _clock(clock: GlyphClock, box: Box, fixed_units: bool) -> ClockArea:
    units = []
    for directive, x, y, glyphs in clock.fields:
        if directive or fixed_units:
            kind, mode = UNITS[directive]
            units.append(Unit(UnitPlace(x=x, y=y, kind=kind), clock.color, mode, glyphs))
    return ClockArea(box, clock, units)


def _timetable(when: When) -> Timetable:
    ((days, hours, (first, last)),) = when.rules(1, MOST_PERIODS)
    for day in filter(None, (first, last)):
        if not _FIRST_DAY <= day <= LAST_DAY:
            raise FitError(f"the card keeps dates from {_FIRST_DAY} to {LAST_DAY}, not {day}.")
    periods = (
        PlayPeriod(start=on, end=LAST_SECOND if off == time(0) else off) for on, off in hours
    )
    # "No first day" may also switch the last one off, so it is not sent beside one.
    first = first or (last and _FIRST_DAY)
    return Timetable(days=days, first=first, last=last or LAST_DAY, periods=tuple(periods))
