"""What a card is believed to hold, and so what must be sent."""

import itertools
from collections.abc import Sequence

from signwire.model.plan import Area, Update


class Ledger:
    """The areas that were last sent, each with the time at which it must be sent again."""

    def __init__(self, refresh: float) -> None:
        self._refresh = refresh
        self.areas: dict[int, Area] = {}
        self._stale_at: dict[int, float] = {}
        self._layout_stale_at = 0.0
        self._epoch: int | None = None
        self._timed = False

    def holds(self, epoch: int) -> bool:
        """Whether nothing has happened since the last update to put the record in doubt."""
        return epoch == self._epoch

    def forget(self) -> None:
        self._epoch = None

    def compare(
        self, wanted: Sequence[Area], epoch: int, now: float, ttl: int | None, *, renew: bool
    ) -> Update:
        """The work needed to show `wanted`. With `renew`, a life starts again for all areas."""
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
        changed = {
            slot: area
            for slot, area in areas.items()
            if everything or slot not in kept or area != before[slot] or now >= self._stale_at[slot]
        }
        removed = {slot: area for slot, area in before.items() if slot not in kept}
        relayout = (
            unknown or bool(removed) or len(kept) < len(areas) or now >= self._layout_stale_at
        )
        return Update(areas, changed, removed, unknown, relayout, ttl)

    def record(self, update: Update, epoch: int, now: float) -> None:
        self.areas, self._epoch, self._timed = dict(update.areas), epoch, update.ttl is not None
        for slot in update.changed:
            self._stale_at[slot] = now + self._refresh
        if update.relayout:
            self._layout_stale_at = now + self._refresh
