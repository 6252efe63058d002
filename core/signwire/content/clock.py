"""The time of day as content."""

import re
from collections.abc import Sequence
from datetime import datetime, tzinfo
from typing import Any

import attrs

from signwire.content.base import setting
from signwire.content.text import Styled, Text
from signwire.drawing.canvas import Canvas
from signwire.errors import InputError
from signwire.inputs import parse
from signwire.model import timing
from signwire.model.plan import Bitmap

_DIRECTIVE = re.compile(r"%(.?)", re.DOTALL)
# What strftime does alike on every system, and the shorthands that are spelt out in those.
_PORTABLE = "aAbBdHIjmMpSUwWyYzZ%"
_SHORTHANDS = {"F": "%Y-%m-%d", "T": "%H:%M:%S", "R": "%H:%M", "D": "%m/%d/%y"}


def _format(value: Any) -> str:
    def spell(match: re.Match[str]) -> str:
        if match[1] in _SHORTHANDS:
            return _SHORTHANDS[match[1]]
        if not match[1] or match[1] not in _PORTABLE:
            known = " ".join(f"%{letter}" for letter in _PORTABLE)
            raise InputError(f"the clock format has {match[0]!r}. It can use {known}.")
        return match[0]

    if not isinstance(value, str) or not 0 < len(value) <= 200:
        raise InputError("a clock format is a string of 1 to 200 characters, such as '%H:%M'.")
    return _DIRECTIVE.sub(spell, value)


@attrs.frozen(cache_hash=True)
class Clock(Styled):
    """The time in a strftime format: the sign's own, or that of another `timezone`."""

    format: str = attrs.field(default="%H:%M", converter=_format)
    timezone: tzinfo | str | None = setting(None, parse.timezone)

    @property
    def period(self) -> int:
        return 1 if "S" in _DIRECTIVE.findall(self.format) else 60

    def at(self, now: datetime) -> Text:
        if isinstance(self.timezone, tzinfo):
            now = now.astimezone(self.timezone)
        # Only the directives pass through strftime, which may mangle the words between them.
        words = _DIRECTIVE.sub(lambda match: now.strftime(match[0]), self.format)
        style = {field.name: getattr(self, field.name) for field in attrs.fields(Styled)}
        return Text(words, **style)

    def draw(self, canvas: Canvas) -> Sequence[Bitmap]:
        return self.at(timing.now()).draw(canvas)
