"""The time of day as content."""

from collections.abc import Sequence
from datetime import datetime, tzinfo

import attrs

from signwire.content import time_formats
from signwire.content.base import setting
from signwire.content.text import Styled, Text
from signwire.content.time_formats import DIRECTIVE, MOMENTS
from signwire.drawing.canvas import Canvas
from signwire.inputs import parse
from signwire.model import timing
from signwire.model.plan import Bitmap


class Timed(Styled):
    """Words that change with the time."""

    __slots__ = ()

    def words_to_come(self) -> str:
        """What it will have to show later, so that a sign which cannot refuses it at once."""
        return ""

    def draw(self, canvas: Canvas) -> Sequence[Bitmap]:
        return self.at(timing.now()).draw(canvas)


def styled_like(content: Styled, words: str) -> Text:
    style = {field.name: getattr(content, field.name) for field in attrs.fields(Styled)}
    return Text(words, **style)


@attrs.frozen(cache_hash=True)
class Clock(Timed):
    """The time, in a strftime `format`: the sign's own time, or that of another `timezone`.

    `locale` is the language for the names of days and months, such as "de" or "pt-BR".
    """

    format: str = attrs.field(default="%H:%M", converter=time_formats.clock_format)
    timezone: tzinfo | str | None = setting(None, parse.timezone)
    locale: str | None = setting(None, time_formats.locale_name)

    @property
    def period(self) -> int:
        return 1 if "S" in time_formats.letters(self.format) else 60

    def at(self, now: datetime) -> Text:
        if isinstance(self.timezone, tzinfo):
            now = now.astimezone(self.timezone)
        # Only the directives pass through strftime, which may mangle the words between them.
        words = DIRECTIVE.sub(lambda match: _field(self, match[1], now), self.format)
        return styled_like(self, words)

    def words_to_come(self) -> str:
        """The letters that it will need later, so that a sign which lacks them refuses it now."""
        if not self.locale:
            return ""
        used = time_formats.letters(self.format) & MOMENTS.keys()
        names = "".join(name for letter in used for name in names_of(self, letter))
        return " ".join(sorted({each for each in names if each.isalpha() and not each.isascii()}))


def names_of(clock: Clock, letter: str) -> tuple[str, ...]:
    """All that a directive for words can show: from Monday, January or the morning."""
    return tuple(_field(clock, letter, moment) for moment in MOMENTS[letter])


def is_plain(clock: Clock) -> bool:
    """Whether its format tells a card all: the card's own time, padded and in no set language."""
    used = set(DIRECTIVE.findall(clock.format))
    named = clock.locale and not used.isdisjoint(MOMENTS)
    return used <= time_formats.PLAIN and not named and not clock.timezone


def _field(clock: Clock, directive: str, now: datetime) -> str:
    return time_formats.field(directive, now, clock.locale, clock.format)
