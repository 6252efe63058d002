"""A clock for a card that has no fonts, and puts the time together from pictures of digits."""

import bisect
import functools
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from PIL import Image

from signwire.content.base import motion_of
from signwire.content.clock import Clock, names_of
from signwire.content.text import Span, Text
from signwire.content.time_formats import MOMENTS
from signwire.drawing.canvas import Canvas
from signwire.drawing.typeset import offset
from signwire.errors import FitError
from signwire.model.color import Color, Colors, parse_color
from signwire.model.motion import Effect, Motion
from signwire.model.plan import Bitmap, ClockField, GlyphClock
from signwire.model.profile import Profile

_SMALLEST, _LARGEST = 5, 256
_PAGE_WIDTH = 512
_FIELD_OR_WORDS = re.compile(r"%([-_]?[^%])|((?:%%|[^%])+)")
#: The fields that are numbers, with their digits.
_PLACES = {"Y": 4, "j": 3, "w": 1} | dict.fromkeys("ymdHIMSUW", 2)


class _Part(NamedTuple):
    """A field or fixed words, and all that it can show in each of its places."""

    directive: str
    choices: tuple[str, ...]
    places: int = 1


#: Parts with no space between them, which stay on one line.
_Word = list[_Part]


class _Glyphs:
    """Words at one size, as masks that share a baseline."""

    def __init__(self, words: Iterable[str], clock: Clock, size: int, zone: Canvas) -> None:
        # They are drawn as one scrolling line, each with its number as its shade of red.
        numbers = {word: number for number, word in enumerate(dict.fromkeys(words), 1)}
        spans = [Span(f"{word} ", (number, 255, 0)) for word, number in numbers.items()]
        height = max(2 * size, min(zone.height, _LARGEST))
        canvas = Canvas(_PAGE_WIDTH, height, Colors.FULL, transliterate=zone.transliterate)
        pages = Text(
            spans, size=size, font=clock.font, bold=clock.bold, effect=Effect.SCROLL_LEFT
        ).draw(canvas)
        if pages[0].motion.effect is Effect.SCROLL_RIGHT:
            pages = pages[::-1]
        line = Image.new("RGB", (_PAGE_WIDTH * len(pages), height))
        for index, page in enumerate(pages):
            line.paste(page.image, (index * _PAGE_WIDTH, 0))
        shades, ink, _ = line.split()
        columns = shades.transpose(Image.Transpose.TRANSPOSE).tobytes()
        self._masks: dict[str, Image.Image] = {}
        for word, number in numbers.items():
            first, last = columns.find(number) // height, columns.rfind(number) // height
            self._masks[word] = ink.crop((first, 0, last + 1, height))
        # Sizes are tried that nobody asked for, so the note on a missing one is kept apart.
        self.notes = [note for note in canvas.adaptations if not note.endswith(f"not {size}")]
        self.exact = self.notes == canvas.adaptations
        top, bottom = self.rows(numbers)
        self.gap, self.space = max(1, (bottom - top) // 8), max(2, (bottom - top) // 3)

    def rows(self, words: Iterable[str]) -> tuple[int, int]:
        """The first row in which one of the words has ink, and the row after the last."""
        boxes = [box for word in words if (box := self._masks[word].getbbox())] or [(0, 0, 0, 1)]
        return min(box[1] for box in boxes), max(box[3] for box in boxes)

    def cell_width(self, part: _Part) -> int:
        """The card advances by a glyph's width, so all of a part's have the same, with a gap."""
        return self.gap + max(self._masks[word].width for word in part.choices)

    def width(self, words: Sequence[_Word]) -> int:
        cells = sum(part.places * self.cell_width(part) for word in words for part in word)
        return cells + self.space * max(0, len(words) - 1)

    def cells(self, part: _Part, rows: tuple[int, int]) -> tuple[Bitmap, ...]:
        width = self.cell_width(part)
        masks = (self._masks[word] for word in part.choices)
        edges = ((mask, -((width - mask.width) // 2)) for mask in masks)
        return tuple(Bitmap.of(mask.crop((x, rows[0], x + width, rows[1]))) for mask, x in edges)


def fit_glyph_clock(clock: Clock, canvas: Canvas, profile: Profile) -> GlyphClock:
    """The clock at the largest size at which every time fits, or a FitError."""
    if clock.timezone:
        raise FitError("the card runs a stored clock only in its own time zone. Drop timezone.")
    lines = [
        [_word(each, clock, profile) for each in line.split()] for line in clock.format.splitlines()
    ]
    words = [choice for line in lines for choice in _choices(line)]
    if any(sum(map(len, line)) > 1 and _runs_leftward(line) for line in lines):
        raise FitError(
            "the card sets a stored clock from left to right. Give each word that is written "
            "from right to left a line of its own, or show the clock without storing it."
        )

    @functools.cache
    def attempt(size: int) -> tuple[_Glyphs, list[ClockField] | None]:
        glyphs = _Glyphs(words, clock, size, canvas)
        return glyphs, _set(lines, glyphs, clock, canvas, profile.max_glyph)

    sizes = range(clock.size or max(_SMALLEST, min(canvas.height, _LARGEST)), _SMALLEST - 1, -1)
    fits = bisect.bisect_left(sizes, True, key=lambda size: attempt(size)[1] is not None)
    glyphs, fields = attempt(sizes[min(fits, len(sizes) - 1)])
    if fields is None:
        raise FitError(
            f"the clock {clock.format!r} does not fit its {canvas.width}x{canvas.height} zone, "
            "and a stored one cannot scroll."
        )
    canvas.adaptations += glyphs.notes
    if clock.size and (fits or not glyphs.exact):
        canvas.adapt(f"the clock is not {clock.size} px high, but the nearest size that fits")
    if (motion := motion_of(clock)).effect is not Effect.STATIC:
        canvas.adapt(f"the effect {motion.effect} is shown as {Effect.STATIC}")
    color = canvas.color(None if clock.color is None else parse_color(clock.color))
    backdrop, still = _backdrop(fields, color, canvas), Motion(hold=motion.hold)
    return GlyphClock(
        canvas.width, canvas.height, backdrop, still, fields=tuple(fields), color=color
    )


def _word(pattern: str, clock: Clock, profile: Profile) -> _Word:
    parts = []
    for letter, fixed in _FIELD_OR_WORDS.findall(pattern):
        if fixed:
            parts.append(_Part("", (fixed.replace("%%", "%"),)))
        elif len(letter) > 1:
            raise FitError(
                f"the card shows each number of a stored clock with its leading zero. Write "
                f"%{letter[1]}, or show the clock without storing it."
            )
        elif letter not in profile.glyph_clock or letter not in _PLACES.keys() | MOMENTS:
            known = " ".join(f"%{each}" for each in profile.glyph_clock)
            raise FitError(f"the card cannot run %{letter} in a stored clock. It has {known}.")
        elif letter in _PLACES:
            parts.append(_Part(letter, tuple("0123456789"), _PLACES[letter]))
        else:
            parts.append(_Part(letter, names_of(clock, letter)))
    return parts


def _choices(words: Iterable[_Word]) -> list[str]:
    return [choice for word in words for part in word for choice in part.choices]


def _runs_leftward(words: Iterable[_Word]) -> bool:
    return any(unicodedata.bidirectional(each) in ("R", "AL") for each in "".join(_choices(words)))


def _wrapped(lines: Iterable[list[_Word]], glyphs: _Glyphs, width: int) -> Iterator[list[_Word]]:
    for words in lines:
        line: list[_Word] = []
        for word in words:
            if line and glyphs.width([*line, word]) > width:
                yield line
                line = []
            line.append(word)
        yield line


def _set(
    lines: Sequence[list[_Word]], glyphs: _Glyphs, clock: Clock, canvas: Canvas, max_glyph: int
) -> list[ClockField] | None:
    """The fields in their places, or None if they do not fit."""
    fields, y = [], 0
    every_word = [choice for line in lines for choice in _choices(line)]
    for line in _wrapped(lines, glyphs, canvas.width):
        if (room := canvas.width - glyphs.width(line)) < 0:
            return None
        top, bottom = glyphs.rows(_choices(line) or every_word)
        x = offset(clock.align, room)
        for word in line:
            for part in word:
                if max(glyphs.cell_width(part), bottom - top) > max_glyph:
                    return None
                fields.append(ClockField(part.directive, x, y, glyphs.cells(part, (top, bottom))))
                x += part.places * glyphs.cell_width(part)
            x += glyphs.space
        y += bottom - top + glyphs.gap
    if (room := canvas.height - (y - glyphs.gap)) < 0:
        return None
    return [field._replace(y=field.y + offset(clock.valign, room)) for field in fields]


def _backdrop(fields: Iterable[ClockField], color: Color, canvas: Canvas) -> bytes:
    sheet = Image.new("RGB", (canvas.width, canvas.height))
    for field in fields:
        if not field.directive:
            sheet.paste(color, (field.x, field.y), field.glyphs[0].image.getchannel(0))
    return sheet.tobytes()
