"""Giving the part of a still zone that keeps changing an area of its own. This only decides.

The ledger knows only whole zones. Here its update becomes steps, after each of which a zone shows
its old picture or its new one. `Profile.splitting` names the two ways to that:

- "atomic": the card takes several areas at once, so all the strips that change go together.
- "overlapping": it takes one at a time. Only the zone's own slot ever changes what is seen. Before
  it does, strips are added and taken away under cover of it, with the same pixels as it has.
"""

import itertools
from collections.abc import Collection, Mapping
from typing import NamedTuple

from signwire.display.strips import Span, change, cold_parts, crop, is_still, lit_box, piece
from signwire.model.color import Colors
from signwire.model.plan import Area, Box, Update
from signwire.model.profile import Profile

#: Each strip adds a header to every change that crosses it.
_MOST_STRIPS = 5


class Cut(NamedTuple):
    """A zone that the card holds as several areas."""

    #: The picture that was last acknowledged.
    area: Area
    #: By slot, the zone's own among them.
    strips: Mapping[int, Span]
    #: Whether a ttl or a clearing may have taken it away, so that it must not be drawn again.
    gone: bool = False

    def pieces(self) -> dict[int, Area]:
        return {slot: piece(self.area, span) for slot, span in self.strips.items()}


class Layout(NamedTuple):
    """What is remembered between updates, by the slots of the zones."""

    cuts: Mapping[int, Cut] = {}
    #: Where each zone changed last time.
    changes: Mapping[int, Span] = {}

    def clearing(self) -> "Layout":
        """What to go by until the card has confirmed that the screen is cleared."""
        return Layout({slot: cut._replace(gone=True) for slot, cut in self.cuts.items()})


class Step(NamedTuple):
    update: Update
    #: What to go by if the step fails, when nobody knows whether it arrived.
    in_doubt: Layout


class Steps(NamedTuple):
    steps: list[Step]
    after: Layout
    #: The zones of which only a part is sent.
    partial: Collection[int] = ()


def split(
    update: Update,
    layout: Layout,
    profile: Profile,
    *,
    before: Mapping[int, Area],
    stale: Collection[int],
    allowed: bool,
) -> Steps:
    """`before` is what the zones held, and those in `stale` are to be sent in full.

    Unless splitting is `allowed`, zones that are in strips are deleted and sent whole.
    """
    return _Splitter(update, layout, profile, allowed).run(before, stale)


class _Splitter:
    def __init__(self, update: Update, layout: Layout, profile: Profile, allowed: bool) -> None:
        self._update, self._profile, self._allowed = update, profile, allowed
        self._atomic = profile.splitting == "atomic"
        self._bits = 16 if profile.colors is Colors.FULL else profile.colors.channels
        self._last_changes = layout.changes
        #: As the card may have them now, and as it will have them in the end.
        self._cuts, self._after = dict(layout.cuts), dict(layout.cuts)
        self._changed = dict(update.changed)
        self._steps: list[Step] = []
        #: Strips to delete once their zones have been sent whole.
        self._covered: dict[int, Area] = {}

    def run(self, before: Mapping[int, Area], stale: Collection[int]) -> Steps:
        update, partial = self._update, []
        fresh = not update.unknown and update.ttl is None
        changes = {slot: span for slot, span in self._last_changes.items() if slot in update.areas}
        for slot, held in tuple(self._cuts.items()):
            if not self._stays(slot, held) or not (self._atomic or (fresh and slot not in stale)):
                self._join(slot, held)
        for slot, new in update.changed.items():
            old, cut = before.get(slot), self._after.get(slot)
            alike = old and old.box == new.box and is_still(old) and is_still(new)
            found = change(old, new) if old and alike and self._allowed else None
            if found:
                changes[slot] = found[1]
            if old and found and fresh and slot not in stale and not (cut and cut.gone):
                # Going by two changes spares a cut that the next one would cross.
                last = self._last_changes.get(slot, found[1])
                hot = None if update.relayout else last.union(found[1])
                cut = cut or Cut(old, {slot: Span(0, old.box.width)})
                if self._atomic:
                    sent = self._recut(slot, cut, new, hot)
                else:
                    sent = self._regroup(slot, cut, new, found[0], hot)
                if slot in self._after and not sent >= self._after[slot].strips.keys():
                    partial.append(slot)
            elif cut and self._atomic:
                self._cuts[slot] = cut._replace(gone=cut.gone or update.ttl is not None)
                self._after[slot] = Cut(new, cut.strips, update.ttl is not None)
                self._changed |= self._after[slot].pieces()
            elif cut:
                self._join(slot, cut)
        self._finish()
        return Steps(self._steps, Layout(self._after, changes), partial)

    def _stays(self, slot: int, cut: Cut) -> bool:
        """Whether the zone is still there, and no other needs the slots of its strips."""
        areas = self._update.areas
        same = slot in areas and areas[slot].box == cut.area.box and is_still(areas[slot])
        return self._allowed and same and areas.keys() & cut.strips.keys() == {slot}

    def _spare(self) -> list[int]:
        """From the top, because zones take their slots from the bottom."""
        cuts = (*self._cuts.values(), *self._after.values())
        used = {*self._update.areas, *(slot for cut in cuts for slot in cut.strips)}
        return [slot for slot in reversed(range(self._profile.max_zones)) if slot not in used]

    def _join(self, slot: int, cut: Cut) -> None:
        """Make a zone one area again."""
        update, pieces = self._update, cut.pieces()
        others = {other: area for other, area in pieces.items() if other != slot}
        del self._after[slot]
        if slot in update.areas:
            self._changed[slot] = update.areas[slot]
        if cut.gone or not self._allowed:
            self._step(removed=pieces)
        elif self._atomic:
            self._step(changed=_gathered(cut.area, slot, others))
            self._step(removed=others)
        elif self._stays(slot, cut) and update.areas[slot] == cut.area and update.ttl is None:
            self._covered |= others
            return
        else:
            self._step(changed={slot: piece(cut.area, Span(0, cut.area.box.width))})
            self._step(removed=others)
        del self._cuts[slot]

    def _recut(self, slot: int, cut: Cut, new: Area, hot: Span | None) -> set[int]:
        """For an atomic card. Returns the slots that are sent."""
        spans, spare = set(cut.strips.values()), self._spare()
        edges = {edge for span in spans for edge in span}
        if hot:
            bits, word = self._bits, self._profile.bitmap_word
            for span in spans:
                if piece(new, span) != piece(cut.area, span):
                    edges.update(*cold_parts(new, span, hot, _MOST_STRIPS, bits=bits, word=word))
            # A strip cannot be deleted unseen, so one far from the change is moved instead.
            inner = sorted(edges)[1:-1]
            inner.sort(key=lambda edge: min(abs(edge - hot.left), abs(edge - hot.right)))
            edges.difference_update(inner[min(_MOST_STRIPS, len(spans) + len(spare)) - 1 :])
        wanted = list(itertools.starmap(Span, itertools.pairwise(sorted(edges))))
        if len(wanted) == 1:
            return {slot}
        strips = {each: span for each, span in cut.strips.items() if span in wanted}
        free = [each for each in (*cut.strips, *spare) if each not in strips]
        strips.update(zip(free, (span for span in wanted if span not in spans), strict=False))
        self._cuts[slot], self._after[slot] = Cut(cut.area, strips), Cut(new, strips)
        held = cut.pieces() if len(spans) > 1 else {}
        pieces = self._after[slot].pieces()
        sent = {each: area for each, area in pieces.items() if area != held.get(each)}
        del self._changed[slot]
        self._changed |= sent
        return set(sent)

    def _regroup(self, slot: int, cut: Cut, new: Area, differs: Span, hot: Span | None) -> set[int]:
        """For a card whose areas may overlap. Returns the slots that are sent."""
        strips = dict(cut.strips)
        reach = strips[slot].union(differs)
        own = reach.union(*(span for span in strips.values() if span.overlaps(reach)))
        inside = [each for each, span in strips.items() if each != slot and span.overlaps(own)]
        sent = {slot}
        if inside:
            self._step(changed={slot: piece(cut.area, own)})
            self._step(removed={each: piece(cut.area, strips.pop(each)) for each in inside})
        elif hot:
            spare = self._spare()
            sides = cold_parts(new, own, hot, len(spare), bits=self._bits)
            for each, side in zip(spare, sides, strict=False):
                strips[each] = side
                self._cuts[slot] = Cut(cut.area, dict(strips))
                self._step(changed={each: piece(new, side)})
                sent.add(each)
                on_left = side.left == own.left
                own = Span(side.right, own.right) if on_left else Span(own.left, side.left)
        if len(strips) > 1:
            self._after[slot] = Cut(new, strips | {slot: own})
            self._changed[slot] = piece(new, own)
        elif inside:
            del self._cuts[slot], self._after[slot]
        return sent

    def _held(self, cuts: Mapping[int, Cut]) -> dict[int, Area]:
        return {slot: area for cut in cuts.values() for slot, area in cut.pieces().items()}

    def _step(self, *, changed: Mapping[int, Area] = {}, removed: Mapping[int, Area] = {}) -> None:
        """Add a step that changes nothing but the slots that it names."""
        areas = {**self._update.areas, **self._held(self._cuts), **changed}
        areas = {slot: area for slot, area in areas.items() if slot not in removed}
        update = Update(areas, changed, removed, unknown=False, relayout=True, ttl=None)
        self._steps.append(Step(update, Layout(dict(self._cuts))))

    def _finish(self) -> None:
        update, pieces = self._update, self._held(self._after)
        # Strips come first, so that a driver which needs several frames has them in one.
        changed = dict(sorted(self._changed.items(), key=lambda item: item[0] not in pieces))
        areas = {**update.areas, **pieces, **self._covered}
        relayout = update.relayout or bool(pieces or self._steps)
        main = update._replace(areas=areas, changed=changed, relayout=relayout)
        self._steps.append(Step(main, Layout(dict(self._cuts))))
        if self._covered:
            self._step(removed=self._covered)


def _gathered(area: Area, slot: int, others: Collection[int]) -> dict[int, Area]:
    """The picture in one slot, and the others on single pixels beside it, ready to be deleted.

    A picture that is lit from edge to edge gives up its last row for that.
    """
    box = area.box
    lit = lit_box(area, Span(0, box.width))
    if box.width * box.height - lit.width * lit.height < len(others):
        lit = lit._replace(height=lit.height - 1)
    rows, columns = range(box.y, box.bottom), range(box.x, box.right)
    dots = (Box(x, y, 1, 1) for y in rows for x in columns)
    places = dict(zip(others, (dot for dot in dots if not dot.overlaps(lit)), strict=False))
    return {each: crop(area, place) for each, place in {slot: lit, **places}.items()}
