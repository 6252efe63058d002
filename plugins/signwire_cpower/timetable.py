"""Deciding which plans the card is to have, with no I/O.

A timetable is a plan for each period. The programs without one share a plan that always applies,
and a program that is to play alone has such a plan at the top priority. Unlike the properties of a
program, plans can be read back, so only what differs is written.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import time
from typing import NamedTuple

from signwire import FitError, When
from signwire.sdk import Period
from signwire_cpower.codec.fields import PLANS
from signwire_cpower.codec.plans import END_OF_DAY, FIRST_DAY, LAST_DAY, TOP_PRIORITY, Plan

_ALL_DAY = Period(time(), time())


class Changes(NamedTuple):
    written: dict[int, Plan]
    deleted: list[int]


def plans_for(program: int, when: When) -> list[Plan]:
    plans = []
    for days, hours, dates in when.rules(most_periods=1):
        if any(day and not FIRST_DAY <= day <= LAST_DAY for day in dates):
            raise FitError(f"the card knows the years 2000 to 2099, and so cannot keep {when}.")
        [(start, end)] = hours or [_ALL_DAY]
        plans.append(
            Plan(
                days=days,
                first=dates.first or FIRST_DAY,
                last=dates.last or LAST_DAY,
                start=start,
                end=END_OF_DAY if end == time() else end,
                programs=(program,),
            )
        )
    _check_room(len(plans))
    return plans


def playing_alone(held: Iterable[Plan]) -> int | None:
    return next((p.programs[0] for p in held if p.programs and _always(p, TOP_PRIORITY)), None)


def without(plans: Iterable[Plan], program: int) -> list[Plan]:
    return [p.replace(programs=tuple(n for n in p.programs if n != program)) for p in plans]


def arrange(plans: Iterable[Plan], programs: Collection[int], alone: int | None) -> list[Plan]:
    """The timetables among `plans`, and a plan for the program `alone` or for all the rest."""
    timed = [p for p in plans if p.programs and not (_always(p, 0) or _always(p, TOP_PRIORITY))]
    _check_room(len(timed))
    if alone is not None:
        return [*timed, Plan(priority=TOP_PRIORITY, programs=(alone,))]
    rest = set(programs).difference(*(plan.programs for plan in timed))
    return [*timed, Plan(programs=tuple(sorted(rest)))] if rest else timed


def changes(held: Mapping[int, Plan], wanted: Sequence[Plan]) -> Changes:
    """A plan that the card has keeps its number, and a new one overwrites one that must go."""
    missing, spare = list(wanted), []
    for number, plan in held.items():
        if plan in missing:
            missing.remove(plan)
        else:
            spare.append(number)
    free = spare + [number for number in range(1, PLANS + 1) if number not in held]
    return Changes(dict(zip(free, missing, strict=False)), spare[len(missing) :])


def _always(plan: Plan, priority: int) -> bool:
    return plan == Plan(priority=priority, programs=plan.programs)


def _check_room(periods: int) -> None:
    if periods >= PLANS:  # The last plan is the one that `arrange` adds.
        raise FitError(
            f"the card keeps {PLANS - 1} periods for all its programs, and this makes {periods}. "
            "A period counts once for each range of dates, and twice if it passes midnight."
        )
