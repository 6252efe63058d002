"""A turned or mirrored panel: a scene is fitted as the viewer sees it, and the plan is turned."""

import functools
import itertools

import attrs

from signwire.errors import FitError
from signwire.model.cache import cached
from signwire.model.mounting import Mounting
from signwire.model.plan import Area, Bitmap, Box, Plan
from signwire.model.profile import Bitmaps, Profile

_CACHE_BYTES = 16 * 2**20


@functools.lru_cache(maxsize=256)
def as_seen(card: Profile, mounting: Mounting) -> Profile:
    """The sign as its viewer has it. The card cannot turn its own letters, so it has none."""
    if card.bitmaps is Bitmaps.NONE:
        words = (
            f"with {mounting}, everything is sent as pictures, and the model {card.model} "
            f"shows only text in its own fonts. {card.bitmaps_hint}"
        )
        raise FitError(words.rstrip())
    width, height = mounting.size(card.width, card.height)
    level = not mounting.rotate % 180
    return attrs.evolve(
        card,
        width=width,
        height=height,
        effects=frozenset(map(mounting.reverse.effect, card.effects)),
        x_step=1,
        y_step=1,
        bitmap_step=1,
        scrolls_wide_bitmaps=card.scrolls_wide_bitmaps and level,
        scroll_hint=card.scroll_hint if level else "",
        fonts=(),
        runs_clock=None,
        glyph_clock="",
    )


def onto_card(plan: Plan, card: Profile, mounting: Mounting) -> Plan:
    """A plan that was made for `as_seen`, as the card must hold it."""
    areas = tuple(_turned(area, card, mounting) for area in plan.areas)
    if any(one.box.overlaps(other.box) for one, other in itertools.combinations(areas, 2)):
        steps = f"{card.x_step}x{card.y_step}" if card.y_step > 1 else card.x_step
        raise FitError(f"with {mounting}, zones must meet on the card's steps of {steps} px.")
    return plan._replace(areas=areas)


@cached(_CACHE_BYTES, lambda area, *_: 2 * sum(len(page.rgb) for page in area.bitmaps))
def _turned(area: Area, card: Profile, mounting: Mounting) -> Area:
    box = mounting.box(area.box, *mounting.size(card.width, card.height))
    step = max(card.x_step, card.bitmap_step if card.bitmaps is Bitmaps.ONE else 1)
    left, right = box.x // step * step, -(-box.right // step) * step
    top, bottom = box.y // card.y_step * card.y_step, -(-box.bottom // card.y_step) * card.y_step
    padded = (left - box.x, top - box.y, right - box.x, bottom - box.y)
    # A page's `used` is dropped: cards count it from their own left, so a scroll has whole pages.
    pages = (
        Bitmap.of(
            mounting.image(page.image).crop(padded),
            attrs.evolve(page.motion, effect=mounting.effect(page.motion.effect)),
        )
        for page in area.bitmaps
    )
    return Area(Box(left, top, right - left, bottom - top), tuple(pages))
