"""The virtual card's playbill: the programs of the vendor's editor."""

import contextlib
from collections.abc import Sequence

from signwire import DecodeError
from signwire.sdk import Layer, Motion, VirtualCard
from signwire_cpower.card.disks import Disks
from signwire_cpower.card.memory import Variables
from signwire_cpower.card.painter import Pages, Painter, motion
from signwire_cpower.codec import programs, status


def in_turn(turns: Sequence[tuple[int, float]], since: float, now: float) -> tuple[int, float]:
    """Of programs with their seconds, the one whose turn it is, or 0, and when that began."""
    if len(turns) < 2:
        return turns[0][0] if turns else 0, since
    into, index = (now - since) % sum(seconds for _, seconds in turns), 0
    while index < len(turns) - 1 and into >= turns[index][1]:
        into, index = into - turns[index][1], index + 1
    return turns[index][0], now - into


class Playbill:
    """Plays the chosen programs in turn, or all. Numbers beyond the playbill are ignored."""

    def __init__(self, card: VirtualCard, disks: Disks, variables: Variables) -> None:
        self._card, self._disks, self._variables = card, disks, variables
        self._painter = Painter(card.profile)
        self._saved: Sequence[int] = ()
        self.restart()

    def restart(self) -> None:
        self.choose(self._saved, save=False)

    def choose(self, numbers: Sequence[int], *, save: bool) -> None:
        self._chosen, self._since = numbers, self._card.uptime
        if save:
            self._saved = numbers
            self._card.flash_writes += 1

    def playing(self) -> status.Playing:
        stored = self._programs()
        return status.Playing(play_type=0, programs=len(stored), current=self._current(stored)[0])

    def play_status(self) -> status.PlayStatus:
        number, since = self._current(self._programs())
        seconds = self._card.uptime - since if number else 0
        return status.PlayStatus(program=number, program_seconds=seconds)

    def layers(self) -> list[Layer]:
        stored = self._programs()
        number, since = self._current(stored)
        return [
            Layer(window.box, [page for item in window.items for page in self._draw(item)], since)
            for window in stored.get(number, ())
            if window.box.within(self._card.profile.width, self._card.profile.height)
        ]

    def _programs(self) -> dict[int, list[programs.Window]]:
        stored = {}
        with contextlib.suppress(DecodeError):
            names = programs.read_playbill(self._disks.read(programs.PLAYBILL))
            for number, name in enumerate(names, 1):
                with contextlib.suppress(DecodeError):
                    stored[number] = programs.read_program(self._disks.read(name))
        return stored

    def _current(self, stored: dict[int, list[programs.Window]]) -> tuple[int, float]:
        """The program whose turn it is, or 0, and the time at which it began."""
        order = [number for number in self._chosen if number in stored] or list(stored)
        turns = [
            (number, max([1, *(sum(item.stay for item in each.items) for each in stored[number])]))
            for number in order
        ]
        return in_turn(turns, self._since, self._card.uptime)

    def _draw(self, item: programs.TextItem | programs.VariableItem) -> Pages:
        if isinstance(item, programs.TextItem):
            return self._painter.rich(item.glyphs, motion(item.effect, item.speed, item.stay))
        text = self._variables.values.get(item.number, b"")
        return self._painter.text(text, item.size, item.color, Motion(hold=max(item.stay, 1)))
