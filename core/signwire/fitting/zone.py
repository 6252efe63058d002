"""The pages of one zone, in the form that the card takes."""

from collections.abc import Sequence
from datetime import datetime
from typing import TYPE_CHECKING

import attrs

from signwire.content import calls
from signwire.content.base import Content
from signwire.content.clock import Clock, Timed, styled_like
from signwire.content.kinds import is_table
from signwire.content.text import Text
from signwire.drawing.canvas import Canvas
from signwire.errors import FitError
from signwire.fitting.by_host import one_by_one, turns_text
from signwire.fitting.card_text import fit_clock, fit_text, join_pages
from signwire.fitting.weight import bytes_held
from signwire.model.cache import cached
from signwire.model.motion import Effect
from signwire.model.plan import MAX_PAGES, Bitmap, Box, CardText, Page
from signwire.model.profile import Bitmaps, Profile

if TYPE_CHECKING:
    from signwire.content.table import Table

_CACHE_BYTES = 16 * 2**20
_BRIEF_SECONDS = 1
_SIDEWAYS = frozenset({Effect.SCROLL_LEFT, Effect.SLIDE_LEFT})


@attrs.frozen
class Fitted:
    """A zone with all of its pages, and what the host must do to keep it going."""

    box: Box
    pages: tuple[Page, ...]
    adaptations: tuple[str, ...]
    host_turns: bool = False
    period: int | None = None
    #: The indexes of the pages that the host blinks.
    blinking: frozenset[int] = frozenset()

    @property
    def is_bitmap(self) -> bool:
        return isinstance(self.pages[0], Bitmap)


def fit_zone(
    contents: tuple[Content, ...],
    box: Box,
    profile: Profile,
    now: datetime | None,
    *,
    transliterate: bool,
    as_bitmap: bool = False,
    stored: bool = False,
) -> Fitted:
    """Fit a zone. `now` is needed only if some content has a period."""
    periods = [content.period for content in contents if content.period]
    if not periods:
        fitted = _fit_still(contents, box, profile, transliterate, as_bitmap, stored)
        if stored and fitted.host_turns and not as_bitmap:
            return _in_card_fonts(contents, box, profile) or fitted
        return fitted
    if not as_bitmap and len(contents) == 1 and isinstance(contents[0], Clock):
        snapped, canvas = _card_canvas(box, profile, transliterate)
        if _has_room(snapped) and (clock := fit_clock(contents[0], canvas, profile)):
            return _finish(snapped, [clock], canvas, profile, stored=stored)
        if _has_room(snapped) and stored and profile.glyph_clock:
            from signwire.fitting.glyph_clock import fit_glyph_clock

            snapped, canvas = _card_canvas(box, profile, transliterate)
            drawn = fit_glyph_clock(contents[0], canvas, profile)
            return _finish(snapped, [drawn], canvas, profile, stored=stored)
    assert now is not None
    stills = tuple(calls.at(content, now) if content.period else content for content in contents)
    fitted = _fit_still(stills, box, profile, transliterate, as_bitmap, stored)
    for content in contents:
        if isinstance(content, Timed) and (words := content.words_to_come()):
            _fit_still(
                (styled_like(content, words),), box, profile, transliterate, as_bitmap, stored
            )
    what = "the clock" if any(isinstance(each, Clock) for each in contents) else "the content"
    note = f"{what} is kept current by the host, and only while the sign is open"
    return attrs.evolve(fitted, adaptations=(*fitted.adaptations, note), period=min(periods))


@cached(_CACHE_BYTES, lambda fitted, contents, *_: bytes_held(contents, fitted.pages))
def _fit_still(
    contents: tuple[Content, ...],
    box: Box,
    profile: Profile,
    transliterate: bool,
    as_bitmap: bool,
    stored: bool,
) -> Fitted:
    texts = [content for content in contents if isinstance(content, Text) or is_table(content)]
    snapped, canvas = _card_canvas(box, profile, transliterate)
    if profile.fonts and not as_bitmap and len(texts) == len(contents) and _has_room(snapped):
        if pages := _card_pages(texts, canvas, profile):
            return _finish(snapped, pages, canvas, profile, stored=stored)
    if not snapped.width and profile.bitmaps is not Bitmaps.ONE:
        raise FitError(
            f"the card places zones in steps of {profile.x_step} px, so it is too narrow."
        )
    if not snapped.height and profile.bitmaps is not Bitmaps.ONE:
        raise FitError(f"the card places zones on lines of {profile.y_step} px, so it is too low.")
    if profile.bitmaps is Bitmaps.NONE:
        words = f"the model {profile.model} shows only text in its own fonts, no pictures."
        raise FitError(f"{words} {profile.bitmaps_hint}".rstrip())

    # A card's one bitmap is padded out to its steps later, so there the zone stays exact.
    exact = profile.bitmaps is Bitmaps.ONE
    box, canvas = _card_canvas(
        box, attrs.evolve(profile, x_step=1, y_step=1) if exact else profile, transliterate
    )
    lone_text = len(contents) == 1 and isinstance(contents[0], Text)
    joins = lone_text and profile.scrolls_wide_bitmaps
    canvas.can_scroll &= profile.animates_bitmaps or joins
    canvas.scroll_hint = profile.scroll_hint if lone_text else ""
    if profile.max_zone_pixels:
        canvas.max_pages = max(1, profile.max_zone_pixels // (box.width * box.height))
    bitmaps: list[Page] = []
    for content in contents:
        bitmaps += calls.draw(content, canvas)
        if len(bitmaps) > MAX_PAGES:
            raise FitError(f"it has more than the limit of {MAX_PAGES} pages.")
    if not bitmaps:
        raise FitError("its content drew no page.")
    joined = joins and canvas.can_scroll and bitmaps[0].motion.effect.runs_sideways
    return _finish(box, bitmaps, canvas, profile, stored=stored, joined=joined)


def _in_card_fonts(contents: tuple[Content, ...], box: Box, profile: Profile) -> Fitted | None:
    """Text that looks better drawn, in the card's fonts after all, so that it can be stored."""
    if not all(isinstance(each, Text) and each.font is None for each in contents):
        return None
    try:
        return _fit_still(
            contents, box, attrs.evolve(profile, bitmaps=Bitmaps.NONE), False, False, True
        )
    except FitError:
        return None


def _card_canvas(box: Box, profile: Profile, transliterate: bool) -> tuple[Box, Canvas]:
    """The box on the card's steps, and a canvas for it."""
    x, width = _on_steps(box.x, box.width, profile.x_step, profile.width)
    y, height = _on_steps(box.y, box.height, profile.y_step, profile.height)
    snapped = Box(x, y, width, height)
    can_scroll = not _SIDEWAYS.isdisjoint(profile.effects)
    canvas = Canvas(snapped.width, snapped.height, profile.colors, can_scroll, transliterate)
    if snapped != box:
        step = profile.x_step if (y, height) == (box.y, box.height) else profile.y_step
        canvas.adapt(f"snapped to {snapped}, because the card counts in steps of {step} px")
    return snapped, canvas


def _on_steps(start: int, length: int, step: int, screen: int) -> tuple[int, int]:
    """The start and the length, with both edges on the nearest step."""
    last = screen // step * step
    first, end = (min(last, (edge + step // 2) // step * step) for edge in (start, start + length))
    return first, end - first


def _has_room(box: Box) -> bool:
    return bool(box.width and box.height)


def _card_pages(
    texts: "list[Text | Table]", canvas: Canvas, profile: Profile
) -> list[CardText] | None:
    pages = []
    for text in texts:
        if isinstance(text, Text):
            page = fit_text(text, canvas, profile)
        else:
            from signwire.fitting.card_table import fit_table

            page = fit_table(text, canvas, profile)
        if page is None:
            return None
        pages.append(page)
    if len(pages) == 1:
        return pages
    if len({page.font for page in pages}) > 1 and all(text.size is None for text in texts):
        smallest = min(page.font.height for page in pages)
        return _card_pages([attrs.evolve(text, size=smallest) for text in texts], canvas, profile)
    joins = turns_text(profile) and not profile.screen_pages
    joined = join_pages(pages, canvas.height) if joins else None
    return [joined] if joined else pages


def _finish(
    box: Box,
    pages: Sequence[Page],
    canvas: Canvas,
    profile: Profile,
    *,
    stored: bool,
    joined: bool = False,
) -> Fitted:
    """Bring each page's motion within the card's means, and see who turns the pages.

    `joined` pages are one scrolling line, which the card takes whole.
    """
    is_bitmap = isinstance(pages[0], Bitmap)
    one_page = is_bitmap and not (profile.animates_bitmaps or joined)
    card_blinks = Effect.BLINK in profile.effects and (profile.moves_bitmaps or not one_page)
    blinks = not (card_blinks or stored) and _host_can_blink(pages, profile, one_page=one_page)
    if blinks or profile.screen_pages or not (is_bitmap or turns_text(profile)):
        pages = one_by_one(pages, box.height)
    blinking = [i for i, page in enumerate(pages) if blinks and page.motion.effect is Effect.BLINK]
    if blinks:
        canvas.adapt("the blinking is done by the host, and only while the sign is open")
    card_turns = is_bitmap and not one_page
    if profile.screen_pages:
        # Zones that are to share the card's one picture cannot each have pages.
        card_turns = profile.screen_pages > 1 and not (is_bitmap and profile.bitmaps is Bitmaps.ONE)
    host_turns = len(pages) > 1 and (blinks or not card_turns)
    if host_turns:
        canvas.adapt("the pages are turned by the host, and only while the sign is open")
    done = []
    for page in pages:
        motion = page.motion
        wanted = Effect.STATIC if blinks and motion.effect is Effect.BLINK else motion.effect
        effect = wanted.nearest(profile.effects)
        # The host would replace a scroll, or a brief page, before it could be read.
        cut_short = host_turns and (effect.startswith("scroll") or motion.hold < _BRIEF_SECONDS)
        if one_page and (cut_short or not profile.moves_bitmaps):
            effect = Effect.STATIC
        if effect is not wanted:
            canvas.adapt(f"the effect {motion.effect} is shown as {effect}")
        hold = max(motion.hold, profile.min_interval, 0.1) if host_turns else motion.hold
        hold = hold if host_turns or profile.screen_pages else min(hold, profile.max_hold)
        if hold != motion.hold:
            canvas.adapt(f"a page is held for {hold:g} s, which is the card's limit")
        same = effect is motion.effect and hold == motion.hold
        motion = motion if same else attrs.evolve(motion, effect=effect, hold=hold)
        done.append(page if same else attrs.evolve(page, motion=motion))
    notes = tuple(dict.fromkeys(canvas.adaptations))
    return Fitted(box, tuple(done), notes, host_turns, blinking=frozenset(blinking))


def _host_can_blink(pages: Sequence[Page], profile: Profile, *, one_page: bool) -> bool:
    """Whether a page is to blink, and that neither wears the flash nor cuts a scroll short."""
    effects = {page.motion.effect for page in pages}
    if Effect.BLINK not in effects:
        return False
    if not isinstance(pages[0], Bitmap):
        return True
    scrolls = not one_page and any(effect.startswith("scroll") for effect in effects)
    return not (profile.bitmaps_in_flash or scrolls)
