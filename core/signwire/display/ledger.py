"""What a card is believed to hold, and so what must be sent."""

import itertools
import math
from collections.abc import Sequence

from signwire.model.cycle import cycle
from signwire.model.plan import Area, Update

#: Speeds are estimates. With this many rounds, a card half as quick still gets to the end.
_FEWEST_ROUNDS = 2


class Ledger:
    """The areas that were last sent, and when. After `refresh` seconds they are stale."""

    def __init__(self, refresh: float) -> None:
        self._refresh = refresh
        self.areas: dict[int, Area] = {}
        self._sent_at: dict[int, float] = {}
        self._layout_at = -math.inf
        self._epoch: int | None = None
        self._timed = False

    def holds(self, epoch: int) -> bool:
        """Whether nothing has happened since the last update to put the record in doubt."""
        return epoch == self._epoch

    def forget(self) -> None:
        self._epoch = None

    def confirm(self, epoch: int, now: float) -> None:
        """The card has named the areas as what is up, which is as good as sending them again."""
        self._epoch, self._layout_at, self._sent_at = epoch, now, dict.fromkeys(self.areas, now)

    @property
    def oldest(self) -> float:
        """When the part that has been on the card for longest was sent."""
        return min(self._layout_at, *self._sent_at.values()) if self.areas else -math.inf

    @property
    def stale_at(self) -> float:
        return self.oldest + self._refresh

    def stale(self, now: float) -> bool:
        return now >= self.stale_at

    def stale_slots(self, now: float) -> set[int]:
        return {slot for slot, at in self._sent_at.items() if at <= now - self._refresh}

    def longest_round(self) -> tuple[float, float]:
        """The seconds that the slowest area takes to come round, or 0; and when it started."""
        rounds = ((cycle(area), self._sent_at[slot]) for slot, area in self.areas.items())
        return max(rounds, default=(0, 0))

    def compare(
        self, wanted: Sequence[Area], epoch: int, now: float, ttl: int | None, *, renew: bool
    ) -> Update:
        """The work needed to show `wanted`. With `renew`, a life starts again for all areas.

        What moves is not sent for being stale, since that would start it again half way through.
        """
        unknown = not self.holds(epoch)
        before = {} if unknown else self.areas
        slots = {area.place: slot for slot, area in before.items()}
        kept = {slots[area.place]: area for area in wanted if area.place in slots}
        areas = kept
        if len(kept) < len(wanted):
            free = (slot for slot in itertools.count() if slot not in kept)
            areas = {
                slots[area.place] if area.place in slots else next(free): area for area in wanted
            }
        # The card times each area from its last update, so an unchanged one needs that too.
        everything = renew and (ttl is not None or self._timed)
        stale = now - self._refresh
        changed = {
            slot: area
            for slot, area in areas.items()
            if everything
            or slot not in kept
            or area != before[slot]
            or (self._sent_at[slot] <= stale and not cycle(area))
        }
        removed = {slot: area for slot, area in before.items() if slot not in kept}
        relayout = unknown or bool(removed) or len(kept) < len(areas)
        if not relayout and self._layout_at <= stale:
            relayout = not any(cycle(area) for slot, area in areas.items() if slot not in changed)
        return Update(areas, changed, removed, unknown, relayout, ttl)

    def record(self, update: Update, epoch: int, now: float) -> None:
        self.areas, self._epoch, self._timed = dict(update.areas), epoch, update.ttl is not None
        if update.relayout:
            self._layout_at = now
            self._sent_at = {slot: self._sent_at.get(slot, now) for slot in update.areas}
        for slot in update.changed:
            self._sent_at[slot] = now


def round_end(length: float, start: float, earliest: float) -> float:
    """The first moment from `earliest` at which content can start again unseen."""
    if not length:
        return earliest
    return start + length * max(_FEWEST_ROUNDS, math.ceil((earliest - start) / length))
