"""Rough measures of content: the work of fitting it, and the memory that it takes."""

from collections.abc import Iterable

from signwire.content.base import Content
from signwire.content.kinds import is_picture, is_table
from signwire.content.text import Text
from signwire.content.zone import Zone
from signwire.model.plan import Bitmap, GlyphClock, Page
from signwire.model.profile import Profile

#: Work is counted in pixels. This much takes some milliseconds.
_HEAVY = 300_000
_A_PAGE, _A_CHARACTER = 10_000, 500
#: A character's share of a text's lines, colours and runs.
_CHARACTER_BYTES = 16


def is_heavy(zones: Iterable[Zone], profile: Profile) -> bool:
    """Whether fitting these would keep an event loop from its other signs for too long."""
    page, work = _A_PAGE + profile.width * profile.height, 0
    for zone in zones:
        for content in zone.pages:
            if is_picture(content):
                work += sum(page + len(frame.data) // 3 for frame in content.source.frames)
            else:
                work += page + _A_CHARACTER * _characters(content)
    return work > _HEAVY


def bytes_held(contents: Iterable[Content], pages: Iterable[Page]) -> int:
    """For content, and the pages that were made of it."""
    size = 0
    for page in pages:
        if isinstance(page, Bitmap):
            size += len(page.rgb)
        if isinstance(page, GlyphClock):
            size += sum(len(glyph.rgb) for field in page.fields for glyph in field.glyphs)
    for content in contents:
        if is_picture(content):
            size += sum(len(frame.data) for frame in content.source.frames)
        size += _CHARACTER_BYTES * _characters(content)
    return size


def _characters(content: Content) -> int:
    if is_table(content):
        return sum(len(span.text) + 1 for row in content.rows for cell in row for span in cell)
    return sum([len(span.text) for span in content.spans]) if isinstance(content, Text) else 0
