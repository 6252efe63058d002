"""A sign as its fleet file has it, and which signs a name, a group or "all" stands for."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from signwire.content.scene import Scene
from signwire.drivers.url import SignURL
from signwire.errors import unknown
from signwire.fleet.named import NamedMessage
from signwire.fleet.routine import Routine
from signwire.inputs import parse


class Member(NamedTuple):
    name: str
    url: SignURL
    groups: tuple[str, ...]
    values: Mapping[str, object]
    idle: Scene | None
    place: str
    routine: Routine = Routine()
    standing: tuple[NamedMessage, ...] = ()


def select(members: Sequence[Member], target: str) -> list[Member]:
    """The members that a name, a group or "all" stands for."""
    chosen = [member for member in members if parse.folded(target) in targets_of(member)]
    if not chosen:
        raise unknown("sign or group", target, {each for m in members for each in targets_of(m)})
    return chosen


def targets_of(member: Member) -> set[str]:
    return {parse.folded(each) for each in ("all", member.name, *member.groups)}
