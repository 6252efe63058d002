"""How a scene is to be shown."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from signwire.errors import FitError, InputError
from signwire.inputs import parse
from signwire.model.plan import Plan
from signwire.model.profile import Profile
from signwire.model.when import When

parse_ttl = parse.seconds(0.001, 10**9)
parse_program = parse.whole(0, 65535)


def parse_when(value: object) -> When | None:
    """A timetable, or its parts by name."""
    if isinstance(value, Mapping):
        return When.from_data(value)
    if value is not None and not isinstance(value, When):
        raise InputError(f"a When(days=, hours=, dates=) is needed, not {value!r}.")
    return value


def timetable_for(store: bool | int, when: object) -> When | None:
    """The checked `when` of a call to `show`."""
    timetable = None if when is None else parse.named("when", parse_when, when)
    if timetable and (store is False or store is None):
        raise InputError("a card keeps a timetable only for a stored program. Add store=1.")
    return timetable


class Terms(NamedTuple):
    """The keywords of `show`, as one value."""

    ttl: float | None = None
    strict: bool = False
    transliterate: bool = False
    force: bool = False
    #: Whether the caller sees to refreshing, as a kept fleet does.
    kept: bool = False
    #: The end of the content on the loop's clock, in place of `ttl`. A resend does not move it.
    deadline: float | None = None
    #: The timetable of what is stored.
    when: When | None = None
    #: For previews: show it as it will be after this many seconds.
    elapsed: float = 0


def card_ttl(ttl: float | None, profile: Profile) -> int | None:
    """The life in the card's own steps, or None if the card cannot time it."""
    if ttl is None:
        return None
    rounded = math.ceil(ttl / profile.ttl_step) * profile.ttl_step
    return rounded if rounded <= profile.max_ttl else None


def overrun(ttl: float | None, profile: Profile) -> tuple[str, ...]:
    """A note, if the card's own timer would end the content late."""
    rounded = card_ttl(ttl, profile)
    if ttl is None or rounded in (None, math.ceil(ttl)):
        return ()
    unit = "minutes" if profile.ttl_step == 60 else f"steps of {profile.ttl_step} s"
    return (
        f"the card counts the ttl in {unit}, so it is {rounded} s, "
        "unless the host is still there to end the content on time",
    )


def adaptations(plan: Plan, profile: Profile, terms: Terms) -> tuple[str, ...]:
    """The notes for the receipt, which `strict` turns into an error."""
    notes, ttl = plan.adaptations, terms.ttl
    if ttl is not None and card_ttl(ttl, profile) is None:
        notes += ("the ttl is kept by the host, and only while the sign is open",)
    late = overrun(ttl, profile)
    # What is left of a kept message's life is seldom whole steps, and that is no fault of it.
    if terms.strict and (forbidden := notes if terms.kept else notes + late):
        raise FitError(f"strict forbids these adaptations: {'; '.join(forbidden)}.")
    return notes + late
