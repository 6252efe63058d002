"""A program: content in a card's flash, which the card plays with no host."""

from typing import NamedTuple

from signwire.model.plan import Area
from signwire.model.when import When


class Program(NamedTuple):
    """The `areas` that a driver is to store."""

    areas: tuple[Area, ...]
    #: None for the card's first program.
    number: int | None = None
    #: Without one, the card is to play this program alone. With one, all by their timetables.
    when: When | None = None
    #: Whether to write it even if the card has the same.
    force: bool = False


class Stored(NamedTuple):
    """What came of storing a program, as far as the card can tell."""

    #: The card had the same, so nothing was written.
    unchanged: bool = False
    #: The card had another under this number.
    replaced: bool = False
    #: Further notes for the receipt.
    notes: tuple[str, ...] = ()
