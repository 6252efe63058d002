"""A sign's values for placeholders, with what they were before."""

from collections.abc import Iterable, Iterator, Mapping
from typing import TypeVar

from signwire.fleet.held import HeldValue

_T = TypeVar("_T")
_MOST_FALLBACKS = 8


def push(stack: list[_T], item: _T) -> None:
    """Add to a bounded history. The oldest stays, as the likeliest to have been shown."""
    stack.append(item)
    if len(stack) > _MOST_FALLBACKS:
        del stack[1]


class Values:
    """A change can be taken back until it is proven. Under all lie those of the fleet file."""

    def __init__(self, defaults: Mapping[str, object]) -> None:
        self.defaults = defaults
        self._stacks: dict[str, list[HeldValue]] = {}

    def __iter__(self) -> Iterator[HeldValue]:
        return (value for stack in self._stacks.values() for value in stack)

    def add(self, values: Iterable[HeldValue]) -> None:
        for value in values:
            push(self._stacks.setdefault(value.name, []), value)

    def at(
        self, turn: float, own: Mapping[str, object] | None = None, own_turn: int = 0
    ) -> dict[str, object]:
        """The values after `turn`, with a message's `own` in place of those that are older."""
        found = {**self.defaults, **(own or {})}
        for name, stack in self._stacks.items():
            value = next((each for each in reversed(stack) if each.turn <= turn), None)
            if value and value.text is not None:
                if not (own and name in own and value.turn < own_turn):
                    found[name] = value.text
        return found

    def after(self, turn: int) -> int | None:
        """The turn of the next change."""
        return min((value.turn for value in self if value.turn > turn), default=None)

    def last_proven(self) -> int:
        return max((value.turn for value in self if value.proven), default=0)

    def unproven(self) -> list[HeldValue]:
        return [value for value in self if not value.proven]

    def prove(self, turn: float) -> list[HeldValue]:
        """Make the changes up to `turn` final, and return them."""
        proven = [value for value in self.unproven() if value.turn <= turn]
        for value in proven:
            later = [each for each in self._stacks.pop(value.name) if each.turn > value.turn]
            if stack := [value._replace(proven=True)] * (value.text is not None) + later:
                self._stacks[value.name] = stack
        return proven

    def take_back(self, turn: int) -> None:
        stacks = {name: [v for v in old if v.turn != turn] for name, old in self._stacks.items()}
        self._stacks = {name: stack for name, stack in stacks.items() if stack}
