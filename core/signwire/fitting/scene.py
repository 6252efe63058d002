"""The fit step: a scene and a profile give a plan, or a refusal."""

import contextlib
from collections.abc import Callable
from datetime import datetime

from signwire.content.scene import Scene
from signwire.content.zone import place
from signwire.errors import FitError, InputError
from signwire.fitting.by_host import USUAL_BEAT, beat, page_at
from signwire.fitting.screens import as_screens, let_scrolls_pass, one_at_a_time
from signwire.fitting.together import around, gather
from signwire.fitting.weight import bytes_held
from signwire.fitting.zone import Fitted, fit_zone
from signwire.model.cache import cached
from signwire.model.motion import Effect
from signwire.model.plan import Area, Bitmap, Box, Plan
from signwire.model.profile import Bitmaps, Profile

_CACHE_BYTES = 4 * 2**20


def changes_with_time(scene: Scene) -> bool:
    return any(page.period for zone in scene.zones for page in zone.pages)


def fit(
    scene: Scene,
    profile: Profile,
    now: datetime | None = None,
    ages: tuple[float, ...] = (),
    transliterate: bool = False,
    *,
    stored: bool = False,
    byte_seconds: float = 0,
) -> Plan:
    """The plan at the time `now`, when the zones have been up for `ages` seconds.

    `now` is needed only for a scene that changes with time. A `stored` plan is for the flash.
    `byte_seconds` is the time of a byte on the wire, which paces blinking.
    """
    second = now and now.replace(microsecond=0)
    plan = _fit(scene, profile, second, ages, transliterate, stored, byte_seconds)
    if now is None or plan.due is None:
        return plan
    return plan._replace(due=max(plan.due - now.microsecond / 1e6, min(plan.due, 0.05)))


def _bytes_held(plan: Plan, scene: Scene, *_: object) -> int:
    return sum(
        [
            bytes_held(zone.pages, fitted.pages)
            for zone, fitted in zip(scene.zones, plan.zones, strict=True)
        ]
    )


@cached(_CACHE_BYTES, _bytes_held)
def _fit(
    scene: Scene,
    profile: Profile,
    now: datetime | None,
    ages: tuple[float, ...],
    transliterate: bool,
    stored: bool,
    byte_seconds: float,
) -> Plan:
    terms = (now, ages, transliterate, stored, byte_seconds)
    if not profile.screen_pages:
        return _fit_zones(scene, profile, *terms)
    if profile.screen_pages > 1 and (
        plan := as_screens(_fit_zones(scene, profile, *terms), profile)
    ):
        return plan
    plan = as_screens(_fit_zones(scene, one_at_a_time(profile), *terms), profile)
    assert plan is not None
    return plan


def _fit_zones(
    scene: Scene,
    profile: Profile,
    now: datetime | None,
    ages: tuple[float, ...],
    transliterate: bool,
    stored: bool,
    byte_seconds: float,
) -> Plan:
    boxes = place(scene.zones, profile.width, profile.height)
    excess = len(boxes) - profile.max_zones
    if excess > 0 and profile.bitmaps is Bitmaps.NONE:
        raise _too_many(len(boxes), profile)

    def label(index: int) -> str:
        return f"zone {index + 1}: " if len(boxes) > 1 else ""

    def fit_one(index: int, *, as_bitmap: bool = False) -> Fitted:
        pages, box = scene.zones[index].pages, boxes[index]
        try:
            return fit_zone(
                pages,
                box,
                profile,
                now,
                transliterate=transliterate,
                as_bitmap=as_bitmap,
                stored=stored,
            )
        except InputError as error:
            raise type(error)(label(index) + error.message) from error.__cause__

    zones = [fit_one(index) for index in range(len(boxes))]
    groups = _draw_together(zones, fit_one, excess, profile) if excess > 0 else ()
    shared = None
    while profile.bitmaps is Bitmaps.ONE and (shared := _around_bitmaps(zones, profile)):
        caught = [
            i for i, zone in enumerate(zones) if not zone.is_bitmap and zone.box.overlaps(shared)
        ]
        if not caught:
            break
        for index in caught:
            zones[index] = fit_one(index, as_bitmap=True)

    if profile.screen_pages:
        zones = let_scrolls_pass(zones)

    areas, dues, dark = [], [], False
    blinking = [zone.pages for zone in zones if zone.blinking]
    seconds = beat(blinking, profile, byte_seconds) if blinking else USUAL_BEAT
    for index, zone in enumerate(zones):
        pages = zone.pages
        if profile.bitmaps_in_flash and zone.is_bitmap and (zone.period or zone.host_turns):
            raise FitError("redrawing this would wear out the card's flash. Use the card's font.")
        if zone.host_turns or zone.blinking:
            page, left, out = page_at(pages, zone.blinking, seconds, ages[index] if ages else 0)
            pages, dark = (page,), dark or out
            dues.append(left)
        if zone.period and now:
            dues.append(zone.period - now.timestamp() % zone.period)
        areas.append(Area(zone.box, pages))
    notes = [label(index) + note for index, zone in enumerate(zones) for note in zone.adaptations]
    if seconds > USUAL_BEAT:
        notes.append(
            f"a blink takes {2 * seconds:g} s, to keep to the pace of the card and its line"
        )
    if shared:
        pictures = [area for area in areas if area.bitmaps]
        areas = (
            areas
            if [area.box for area in pictures] == [shared]
            else [*(area for area in areas if not area.bitmaps), _merge(pictures, shared)]
        )
    elif groups:
        sheets = [[areas[index] for index in group] for group in groups]
        areas = [area for i, area in enumerate(areas) if not any(i in group for group in groups)]
        areas += [_merge(sheet, around(area.box for area in sheet)) for sheet in sheets]
    if len(areas) > profile.max_zones:
        raise _too_many(len(boxes), profile)
    if excess > 0:
        notes.append(f"still zones are drawn together, because the card takes {profile.max_zones}")
    return Plan(tuple(areas), tuple(notes), min(dues, default=None), zones, dark)


def _too_many(count: int, profile: Profile) -> FitError:
    advice = (
        "It takes no pictures, so they cannot be drawn together. A Table needs only one zone."
        if profile.bitmaps is Bitmaps.NONE
        else "Only zones that stand still, with no moving one between them, are drawn together."
    )
    return FitError(
        f"the scene has {count} zones, and the card takes {profile.max_zones}. {advice}"
    )


def _draw_together(
    zones: list[Fitted], fit_one: Callable[..., Fitted], excess: int, profile: Profile
) -> tuple[frozenset[int], ...]:
    """The groups of zones that are to share an area. Their entries in `zones` become pixels."""
    still = {}
    for index, zone in enumerate(zones):
        with contextlib.suppress(FitError):  # The card's font may have what the host's lack.
            drawn = zone if zone.is_bitmap else fit_one(index, as_bitmap=True)
            if len(drawn.pages) == 1 and drawn.pages[0].motion.effect is Effect.STATIC:
                still[index] = drawn
    boxes = tuple(still.get(index, zone).box for index, zone in enumerate(zones))
    # A clock joins only if it must, since each tick then sends the whole group again.
    timeless = [index for index, zone in still.items() if not zone.period]
    for chosen in (timeless, still):
        if groups := gather(boxes, frozenset(chosen), excess, profile.max_zone_pixels):
            break
    for index in frozenset[int]().union(*groups):
        zones[index] = still[index]
    return groups


def _around_bitmaps(zones: list[Fitted], profile: Profile) -> Box | None:
    """The smallest box on the card's steps that holds every zone of pixels."""
    boxes = [zone.box for zone in zones if zone.is_bitmap]
    if not boxes:
        return None
    step = max(profile.x_step, profile.bitmap_step)
    left = min(box.x for box in boxes) // step * step
    right = -(-max(box.right for box in boxes) // step) * step
    top = min(box.y for box in boxes) // profile.y_step * profile.y_step
    bottom = -(-max(box.bottom for box in boxes) // profile.y_step) * profile.y_step
    return Box(left, top, right - left, bottom - top)


def _merge(pictures: list[Area], box: Box) -> Area:
    """Areas of pixels, drawn into one."""
    from PIL import Image

    sheet = Image.new("RGB", (box.width, box.height))
    for area in pictures:
        sheet.paste(area.bitmaps[0].image, (area.box.x - box.x, area.box.y - box.y))
    return Area(box, (Bitmap.of(sheet),))
