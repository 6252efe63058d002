"""Pages that belong to the whole screen, made from the pages of each zone."""

import math
from collections.abc import Sequence

import attrs

from signwire.fitting.by_host import travel
from signwire.fitting.zone import Fitted
from signwire.model.plan import Area, Page, Plan
from signwire.model.profile import Profile

#: Holds are added up in hundredths of a second, so that rounds which end together are seen to.
_TICKS = 100


def one_at_a_time(profile: Profile) -> Profile:
    """The same card, when the host turns its pages."""
    moves = profile.moves_bitmaps or profile.animates_bitmaps
    return attrs.evolve(profile, screen_pages=1, animates_bitmaps=False, moves_bitmaps=moves)


def let_scrolls_pass(zones: list[Fitted]) -> list[Fitted]:
    """Each new screen starts a scrolling line again, so the other zones must wait for its end."""
    passes = [
        seconds + zone.box.width / zone.pages[0].motion.speed
        for zone in zones
        if len(zone.pages) == 1 and (seconds := travel(zone.pages[0]))
    ]
    least = math.ceil(max(passes, default=0))
    note = f"a page is held for {least} s, so that the scrolling text is seen to its end"
    return [
        attrs.evolve(
            zone,
            pages=tuple(_held(page, max(least, page.motion.hold)) for page in zone.pages),
            adaptations=(*zone.adaptations, note),
        )
        if len(zone.pages) > 1 and any(page.motion.hold < least for page in zone.pages)
        else zone
        for zone in zones
    ]


def as_screens(plan: Plan, profile: Profile) -> Plan | None:
    """The plan with a page of each area for each screen. None if the host must turn them."""
    if all(len(area.pages) == 1 for area in plan.areas):
        hold = min(profile.max_hold, *(area.pages[0].motion.hold for area in plan.areas))
        screens = [(hold, [area.pages[0] for area in plan.areas])]
    else:
        screens = _one_round(plan.areas, profile.screen_pages or 1)
        holds = [hold for hold, _ in screens]
        # Whatever the host sends starts the round again, so the last screens might never be seen.
        if (
            not screens
            or max(holds) > profile.max_hold
            or any(zone.host_turns or zone.blinking for zone in plan.zones)
            or any(zone.period and zone.period < sum(holds) for zone in plan.zones)
        ):
            return None
    areas = (
        Area(area.box, tuple(_held(pages[index], hold) for hold, pages in screens))
        for index, area in enumerate(plan.areas)
    )
    return plan._replace(areas=tuple(areas))


def _one_round(areas: Sequence[Area], most: int) -> list[tuple[float, list[Page]]]:
    """The screens and their holds until all areas start again together. Empty if too many."""
    turning = {index: area.pages for index, area in enumerate(areas) if len(area.pages) > 1}
    at = dict.fromkeys(turning, 0)
    first = {index: _ticks(pages[0]) for index, pages in turning.items()}
    left, screens = dict(first), []
    for _ in range(most):
        step = min(left.values())
        screens.append((step / _TICKS, [area.pages[at.get(i, 0)] for i, area in enumerate(areas)]))
        for index, pages in turning.items():
            left[index] -= step
            if not left[index]:
                at[index] = (at[index] + 1) % len(pages)
                left[index] = _ticks(pages[at[index]])
        if left == first and not any(at.values()):
            return screens
    return []


def _ticks(page: Page) -> int:
    return max(1, round((page.motion.hold + math.ceil(travel(page))) * _TICKS))


def _held(page: Page, hold: float) -> Page:
    if hold == page.motion.hold:
        return page
    return attrs.evolve(page, motion=attrs.evolve(page.motion, hold=hold))
