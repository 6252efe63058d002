"""The fit step: a scene and a profile give a plan, or a refusal."""

from datetime import datetime

from signwire.content.scene import Scene
from signwire.content.zone import place
from signwire.errors import FitError, InputError
from signwire.fitting.weight import bytes_held
from signwire.fitting.zone import Fitted, fit_zone
from signwire.model.cache import cached
from signwire.model.cycle import line_width
from signwire.model.plan import Area, Bitmap, Box, CardText, Page, Plan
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
) -> Plan:
    """The plan at the time `now`, when the zones have been up for `ages` seconds.

    `now` is needed only for a scene that changes with time. A `stored` plan is for the flash.
    """
    plan = _fit(scene, profile, now and now.replace(microsecond=0), ages, transliterate, stored)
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
) -> Plan:
    boxes = place(scene.zones, profile.width, profile.height)
    if len(boxes) > profile.max_zones:
        raise FitError(f"the scene has {len(boxes)} zones, and the card takes {profile.max_zones}.")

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
            raise type(error)(label(index) + error.message) from None

    zones = [fit_one(index) for index in range(len(boxes))]
    shared = None
    while profile.bitmaps is Bitmaps.ONE and (shared := _around_bitmaps(zones, profile)):
        caught = [
            i for i, zone in enumerate(zones) if not zone.is_bitmap and zone.box.overlaps(shared)
        ]
        if not caught:
            break
        for index in caught:
            zones[index] = fit_one(index, as_bitmap=True)

    areas, dues = [], []
    for index, zone in enumerate(zones):
        pages = zone.pages
        if profile.bitmaps_in_flash and zone.is_bitmap and (zone.period or zone.host_turns):
            raise FitError("redrawing this would wear out the card's flash. Use the card's font.")
        if zone.host_turns:
            page, left = _page_at(zone, ages[index] if ages else 0)
            pages = (page,)
            dues.append(left)
        if zone.period and now:
            dues.append(zone.period - now.timestamp() % zone.period)
        areas.append(Area(zone.box, pages))
    notes = (label(index) + note for index, zone in enumerate(zones) for note in zone.adaptations)
    return Plan(
        _merge(areas, shared) if shared else tuple(areas),
        tuple(notes),
        min(dues, default=None),
        zones,
    )


def _page_at(zone: Fitted, elapsed: float) -> tuple[Page, float]:
    """The page whose turn it is, and the seconds that it has left."""
    lengths = [page.motion.hold + _travel(page) for page in zone.pages]
    into = elapsed % sum(lengths)
    for page, length in zip(zone.pages, lengths, strict=True):
        if into < length:
            return page, length - into
        into -= length
    return zone.pages[0], lengths[0]


def _travel(page: Page) -> float:
    """The seconds that a scrolling line of card text needs to pass once."""
    if isinstance(page, CardText) and page.motion.effect.runs_sideways:
        return line_width(page) / page.motion.speed
    return 0


def _around_bitmaps(zones: list[Fitted], profile: Profile) -> Box | None:
    """The smallest box on the card's steps that holds every zone of pixels."""
    boxes = [zone.box for zone in zones if zone.is_bitmap]
    if not boxes:
        return None
    step = max(profile.x_step, profile.bitmap_step)
    left = min(box.x for box in boxes) // step * step
    right = -(-max(box.right for box in boxes) // step) * step
    top = min(box.y for box in boxes)
    return Box(left, top, right - left, max(box.bottom for box in boxes) - top)


def _merge(areas: list[Area], shared: Box) -> tuple[Area, ...]:
    """The areas, with all that hold pixels drawn into one."""
    from PIL import Image

    pictures = [area for area in areas if area.bitmaps]
    if [area.box for area in pictures] == [shared]:
        return tuple(areas)
    sheet = Image.new("RGB", (shared.width, shared.height))
    for area in pictures:
        sheet.paste(area.bitmaps[0].image, (area.box.x - shared.x, area.box.y - shared.y))
    return (*(area for area in areas if not area.bitmaps), Area(shared, (Bitmap.of(sheet),)))
