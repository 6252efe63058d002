"""The window commands 8A to 8D, which say when the programs of the template mode play."""

from datetime import date, datetime, time
from typing import Annotated

from signwire.sdk import Period, wire
from signwire_cpower.codec import times
from signwire_cpower.codec.command import WindowCommand
from signwire_cpower.codec.fields import PLANS, PROGRAMS
from signwire_cpower.codec.templates import Chosen, Tag

FIRST_DAY, LAST_DAY = date(2000, 1, 1), date(2099, 12, 31)
#: A plan stays within one day, so this stands for midnight.
END_OF_DAY = time(23, 59, 59)
EVERY_DAY = frozenset(range(1, 8))
TOP_PRIORITY = 15

_PLAN = wire.U8.within(1, PLANS)
_PLAN_LIST = wire.Repeat(_PLAN, wire.U8)
_PERIOD = wire.Adapt(wire.Repeat(times.TIME, 2), Period._make, tuple)
_MOMENTS = wire.Repeat(times.moment("ymdHMS"), 2)


def _weekday_mask(days: frozenset[int]) -> int:
    if not set(days) <= EVERY_DAY:
        raise ValueError(f"{sorted(days)} are not days from 1 for Monday to 7 for Sunday")
    return sum(1 << day % 7 for day in set(days))


#: Bit 0 is Sunday.
_WEEKDAYS = wire.Adapt(
    wire.U8, lambda mask: frozenset(day for day in EVERY_DAY if mask >> day % 7 & 1), _weekday_mask
)


class SetProgramProperties(WindowCommand):
    lead = b"\x8a"
    programs: Chosen
    has_level: Annotated[bool, wire.Bits(0)] = False
    has_loops: Annotated[bool, wire.MoreBits(1)] = False
    has_minutes: Annotated[bool, wire.MoreBits(2)] = False
    has_validity: Annotated[bool, wire.MoreBits(3)] = False
    period_count: Annotated[int, wire.Bits(0, 5, high=4)] = 0
    #: The highest plays.
    level: Annotated[int | None, wire.U8.within(1, 3), wire.When("has_level", True)] = None
    #: 0 keeps a program from playing.
    loops: Annotated[int | None, wire.BE16.within(0, 255), wire.When("has_loops", True)] = None
    #: From now. 0 is no limit.
    minutes: Annotated[int | None, wire.BE16, wire.When("has_minutes", True)] = None
    validity: Annotated[tuple[datetime, ...] | None, _MOMENTS, wire.When("has_validity", True)] = (
        None
    )
    periods: Annotated[tuple[Period, ...], wire.Repeat(_PERIOD)] = ()

    def check(self) -> None:
        if len(self.periods) != self.period_count:
            raise ValueError(f"{self.period_count} periods are announced, not {len(self.periods)}")


class Plan(wire.Struct):
    """One period on some days, and the programs that play in it. The highest priority wins."""

    priority: Annotated[int, wire.Bits(4, 4)] = 0
    format: Annotated[int, wire.MoreBits(0, 4)] = 1
    #: Monday is 1.
    days: Annotated[frozenset[int], _WEEKDAYS] = EVERY_DAY
    first: Annotated[date, times.DATE] = FIRST_DAY
    last: Annotated[date, times.DATE] = LAST_DAY
    start: Annotated[time, times.TIME] = time()
    end: Annotated[time, times.TIME] = END_OF_DAY
    programs: Annotated[
        tuple[int, ...], wire.Repeat(wire.U8.within(1, PROGRAMS), wire.U8.within(0, PROGRAMS))
    ]


class PlanChanged(wire.Struct):
    tag: Tag
    #: The number of the plan that was set, or the count of those deleted.
    number: Annotated[int, wire.U8]


class SetPlan(WindowCommand):
    lead, reply = b"\x8b", PlanChanged
    tag: Tag = 0
    number: Annotated[int, _PLAN]
    plan: Plan


class DeletePlans(WindowCommand):
    """With no numbers, all. The vendor's library leaves off the byte that confirms that."""

    lead, reply = b"\x8c", PlanChanged
    tag: Tag = 0
    numbers: Annotated[tuple[int, ...], _PLAN_LIST]
    all: Annotated[bool | None, wire.Flag(true=0xFF), wire.When("numbers", ()), wire.Trailing] = (
        None
    )


class PlansTold(wire.Struct):
    tag: Tag
    detail: Annotated[bool, wire.U8]
    numbers: Annotated[tuple[int, ...] | None, _PLAN_LIST, wire.When("detail", False)] = None
    number: Annotated[int | None, _PLAN, wire.When("detail", True)] = None
    plan: Annotated[Plan | None, wire.When("detail", True)] = None


class QueryPlans(WindowCommand):
    """The numbers of all plans, or with `detail` one plan."""

    lead, reply = b"\x8d", PlansTold
    tag: Tag = 0
    detail: Annotated[bool, wire.U8] = False
    number: Annotated[int, wire.U8.within(0, PLANS)] = 0
