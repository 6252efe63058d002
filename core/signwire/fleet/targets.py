"""Which signs a name, a group or "all" stands for."""

from collections.abc import Sequence

from signwire.errors import unknown
from signwire.fleet.files import Member
from signwire.inputs import parse


def select(members: Sequence[Member], target: str) -> list[Member]:
    """The members that a name, a group or "all" stands for."""
    chosen = [member for member in members if parse.folded(target) in targets_of(member)]
    if not chosen:
        raise unknown("sign or group", target, {each for m in members for each in targets_of(m)})
    return chosen


def targets_of(member: Member) -> set[str]:
    return {parse.folded(each) for each in ("all", member.name, *member.groups)}
