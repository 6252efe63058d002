"""Which areas and which stored program are up at a given time."""

import bisect
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from signwire.sdk import Bitmap, Layer
from signwire_onbon.dynamic.card.border import draw_border
from signwire_onbon.dynamic.card.player import Player, moving, page_seconds
from signwire_onbon.dynamic.codec.areas import Area, PlayMode, RunMode

_ENDINGS = {RunMode.STAY: "stay", RunMode.ONCE: "vanish"}


class _Held(NamedTuple):
    area: Area
    pages: Sequence[Bitmap]
    since: float
    until: float


class Stage:
    """The dynamic areas in RAM, and how they share the screen with the stored programs."""

    def __init__(self, player: Player) -> None:
        self._player = player
        #: When the stored programs last started from the first.
        self.since = 0.0
        self._held: dict[int, _Held] = {}
        self._lock: tuple[int, float] | None = None

    def areas(self, now: float) -> dict[int, Area]:
        return {number: held.area for number, held in self._held.items() if now < held.until}

    def has_room(self, areas: Sequence[Area], now: float) -> bool:
        """Whether no two areas would overlap once these are taken."""
        after = self.areas(now) | {area.rule.id: area for area in areas}
        return not any(a.box.overlaps(b.box) for a, b in itertools.combinations(after.values(), 2))

    def put(self, area: Area, now: float) -> None:
        pages = [moving(page) for page in area.pages]
        life = math.inf
        if area.rule.run is RunMode.TIME_OUT:
            life = area.rule.timeout
        elif area.rule.run is RunMode.ONCE:
            life = sum(map(page_seconds, pages))
        self._held[area.rule.id] = _Held(area, pages, now, now + life)

    def delete(self, ids: Iterable[int] | None = None) -> None:
        for number in list(self._held) if ids is None else ids:
            self._held.pop(number, None)

    def lock(self, program: int | None, until: float = math.inf) -> None:
        self._lock = None if program is None else (program, until)

    def locked(self, now: float) -> int | None:
        if self._lock and now < self._lock[1] and self._lock[0] in self._player.numbers:
            return self._lock[0]
        return None

    def program(self, now: float) -> int | None:
        """The stored program whose turn it is."""
        return self._turn(now)[0]

    def _turn(self, now: float) -> tuple[int | None, float]:
        """The same, and when its turn began."""
        modes = {area.rule.play for area in self.areas(now).values()}
        if PlayMode.ALONE in modes:
            return None, now
        if (locked := self.locked(now)) is not None:
            return locked, self.since
        turns = [*self._player.due(), *[None] * (PlayMode.AFTER in modes)] or [None]
        if len(turns) == 1:
            return turns[0], self.since
        starts = list(itertools.accumulate(map(self._player.seconds, turns), initial=0.0))
        into = (now - self.since) % starts.pop()
        index = bisect.bisect_right(starts, into) - 1
        return turns[index], now - into + starts[index]

    def layers(self, now: float) -> Iterator[Layer]:
        live = [held for held in self._held.values() if now < held.until]
        alone = any(held.area.rule.play is PlayMode.ALONE for held in live)
        program, since = self._turn(now)
        if program is not None:
            yield from self._player.layers(program, since, now)
        for held in live:
            rule = held.area.rule
            if alone:
                shown = rule.play is PlayMode.ALONE
            elif rule.play is PlayMode.AFTER:
                shown = program is None
            else:
                shown = rule.all_programs or program in rule.programs
            if shown:
                yield from _layers(held, now)


def _layers(held: _Held, now: float) -> Iterator[Layer]:
    area, pages, since, _ = held
    if area.border:
        yield Layer(area.box, [draw_border(area.border, area.box, now - since)])
    if area.rule.run is RunMode.LOGO:
        timed_out = now >= since + area.rule.timeout
        pages = pages[-1:] if timed_out else pages[:-1] or pages
    yield Layer(area.inside, pages, since, _ENDINGS.get(area.rule.run, "loop"))
