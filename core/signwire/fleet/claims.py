"""What a sign should show now. This only decides; the keeper acts."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

from signwire.content.scene import Scene, as_scene


class Claim(NamedTuple):
    """Content that is to be up while no higher priority is. Idle content has no priority."""

    template: Scene
    values: Mapping[str, object]
    #: The template, filled in.
    scene: Scene
    priority: int | None = None
    until: float = math.inf
    strict: bool = False
    transliterate: bool = False
    #: Counts up from one call to the next.
    turn: int = 0


def same(one: Claim | None, other: Claim | None) -> bool:
    """Whether a sign that has the one has the other."""
    faces = [claim and (claim.scene, claim.priority, claim.until) for claim in (one, other)]
    return faces[0] == faces[1]


class Claims:
    """One claim for each priority. A change that `check` refuses leaves all as it was."""

    def __init__(
        self, idle: Scene | None, values: Mapping[str, object], check: Callable[[Claim], None]
    ) -> None:
        self.values, self._check = values, check
        #: Whether the screen is left to a stored program.
        self.released = False
        self._held: dict[int | None, Claim] = {}
        if idle:
            self._held[None] = Claim(idle, {}, as_scene(idle, values))

    def get(self, priority: int | None) -> Claim | None:
        return self._held.get(priority)

    def wanted(self, now: float) -> Claim | None:
        for priority in [each for each, claim in self._held.items() if claim.until <= now + 0.001]:
            del self._held[priority]
        top = max((each for each in self._held if each is not None), default=None)
        return None if self.released else self._held.get(top)

    def add(self, claim: Claim) -> None:
        self._held[claim.priority] = self._filled(claim, self.values)
        self.released = False

    def set_values(self, values: Mapping[str, object]) -> None:
        merged, held = {**self.values, **values}, {}
        for priority, claim in self._held.items():
            own = {name: value for name, value in claim.values.items() if name not in values}
            held[priority] = self._filled(claim._replace(values=own), merged)
        self.values, self._held = merged, held

    def withdraw(self, priority: int | None) -> None:
        """Drop the claim of one priority, or of all."""
        for each in [each for each in self._held if each is not None]:
            if priority in (None, each):
                del self._held[each]

    def drop(self, claim: Claim) -> None:
        if self._held.get(claim.priority) is claim:
            del self._held[claim.priority]

    def release(self, turn: int) -> None:
        """Leave the screen to the stored program of this turn, unless there is newer content."""
        self._held = {k: each for k, each in self._held.items() if k is None or each.turn > turn}
        self.released = self._held.keys() <= {None}

    def _filled(self, claim: Claim, values: Mapping[str, object]) -> Claim:
        claim = claim._replace(scene=as_scene(claim.template, {**values, **claim.values}))
        self._check(claim)
        return claim
