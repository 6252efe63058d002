"""How a scene is to be shown."""

from collections.abc import Mapping
from typing import NamedTuple

import attrs

from signwire.errors import FitError, InputError, unknown
from signwire.inputs import parse
from signwire.model.plan import Plan
from signwire.model.profile import Profile
from signwire.model.when import When

parse_ttl = parse.number(0.001, 10**9)
parse_program = parse.whole(0, 65535)


def parse_when(value: object) -> When | None:
    """A timetable, or its parts by name."""
    if isinstance(value, Mapping):
        if strange := value.keys() - attrs.fields_dict(When).keys():
            raise unknown("key", strange.pop(), attrs.fields_dict(When))
        value = When(**value)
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


def adaptations(
    plan: Plan, profile: Profile, ttl: float | None, *, strict: bool
) -> tuple[str, ...]:
    """The notes for the receipt, which `strict` turns into an error."""
    notes = plan.adaptations
    if ttl is not None and ttl > profile.max_ttl:
        notes += ("the ttl is kept by the host, and only while the sign is open",)
    if strict and notes:
        raise FitError(f"strict forbids these adaptations: {'; '.join(notes)}.")
    return notes
