"""A scene as plain words, for lists and histories."""

from collections.abc import Sequence

from signwire.content.base import Content
from signwire.content.kinds import is_table
from signwire.content.scene import Scene
from signwire.content.text import Span, Text


def words(scene: Scene) -> str:
    """A line for each page or row. What is not text is named, as in (picture)."""
    return "\n".join(line for zone in scene.zones for page in zone.pages for line in _lines(page))


def _lines(page: Content) -> list[str]:
    if is_table(page):
        return [" ".join(map(_plain, row)) for row in page.rows]
    return [_plain(page.spans) if isinstance(page, Text) else f"({type(page).__name__.lower()})"]


def _plain(spans: Sequence[Span]) -> str:
    return "".join(span.text for span in spans)
