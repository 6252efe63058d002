"""Turning pages and blinking on the host, for a card that cannot."""

import math
from collections.abc import Iterable, Sequence

import attrs

from signwire.model.color import RED
from signwire.model.cycle import line_width
from signwire.model.font import GlyphFont, has_space, rows_in
from signwire.model.motion import Effect
from signwire.model.plan import Bitmap, CardText, Page, Run
from signwire.model.profile import Profile

#: A blink is on for this long, and off for as long, where the card and the wire keep up.
USUAL_BEAT = 0.5
#: For what an update carries besides its content, and for the reply.
_OVERHEAD_BYTES = 80
#: The share of the wire that one sign's blinking may take.
_WIRE_SHARE = 0.5


def turns_text(profile: Profile) -> bool:
    """Whether the card turns pages of text by itself."""
    if profile.turns_text is not None:
        return profile.turns_text
    return profile.animates_bitmaps or not profile.effects <= {Effect.STATIC}


def one_by_one(pages: Iterable[Page], height: int) -> list[Page]:
    """The pages, with each text that exceeds the height cut into those that it holds."""
    single: list[Page] = []
    for page in pages:
        if isinstance(page, CardText) and page.lines:
            rows = max(1, rows_in(height, page.font))
            starts = range(0, len(page.lines), rows)
            single += [attrs.evolve(page, lines=page.lines[at : at + rows]) for at in starts]
        else:
            single.append(page)
    return single


def beat(zones: Iterable[Sequence[Page]], profile: Profile, byte_seconds: float) -> float:
    """The seconds for which these zones are on, and then off."""
    size = pixels = 0
    for pages in zones:
        size += _OVERHEAD_BYTES + max(len(_words(page)) for page in pages)
        if isinstance(pages[0], Bitmap):  # Some drivers send the whole screen for any change.
            pixels = profile.width * profile.height * profile.colors.channels // 8
    on_the_wire = (size + pixels) * byte_seconds / _WIRE_SHARE
    return max(USUAL_BEAT, profile.min_interval, math.ceil(on_the_wire * 10) / 10)


def _words(page: Page) -> str:
    lines = page.lines if isinstance(page, CardText) else ()
    return "".join(run.text for line in lines for run in line)


def page_at(
    pages: Sequence[Page], blinking: frozenset[int], beat: float, elapsed: float
) -> tuple[Page, float, bool]:
    """What is up after `elapsed` seconds, the seconds that it has left, and whether it is dark."""
    lengths = [
        # Whole blinks, so that no change comes sooner than a beat after the last.
        2 * beat * max(1, round(page.motion.hold / (2 * beat)))
        if index in blinking
        else page.motion.hold + travel(page)
        for index, page in enumerate(pages)
    ]
    index, into = 0, elapsed % sum(lengths)
    while index < len(pages) - 1 and into >= lengths[index]:
        index, into = index + 1, into - lengths[index]
    if index not in blinking:
        return pages[index], lengths[index] - into, False
    dark = into % (2 * beat) >= beat
    return _blank(pages[index]) if dark else pages[index], beat - into % beat, dark


def travel(page: Page) -> float:
    """The seconds that a scrolling line of card text needs to pass once."""
    if isinstance(page, CardText) and page.motion.effect.runs_sideways:
        return line_width(page) / page.motion.speed
    return 0


def _blank(page: Page) -> Page:
    """A dark page of the same kind, so that the card's layout stays."""
    if isinstance(page, Bitmap):
        return Bitmap(page.width, page.height, bytes(len(page.rgb)), page.motion)
    instead = "" if isinstance(page.font, GlyphFont) else "\N{IDEOGRAPHIC SPACE}"
    space = Run(" " if has_space(page.font) else instead, RED)
    return CardText(((space,),), page.font, page.align, page.valign, page.motion)
