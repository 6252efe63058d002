"""Text and clocks for the fonts on a card."""

import functools
import itertools
import string
import unicodedata
from collections.abc import Sequence
from datetime import UTC, datetime

import attrs

from signwire.content.base import motion_of
from signwire.content.clock import Clock, is_plain
from signwire.content.text import Text, runs_of, style_of
from signwire.drawing.canvas import Canvas
from signwire.drawing.characters import TWINS, describe, prepare, spell
from signwire.drawing.scripts import STEERING
from signwire.drawing.typeset import Line, Runs, typeset
from signwire.errors import FitError
from signwire.fitting.card_faces import (
    CardFace,
    faces_of,
    fonts_having,
    listed_characters,
    showable,
)
from signwire.model.font import GlyphFont, rows_in
from signwire.model.plan import CardClock, CardText, Run
from signwire.model.profile import Bitmaps, Profile

_ANY_MOMENT = datetime(2000, 12, 28, 20, 48, 48, tzinfo=UTC)


def fit_text(
    text: Text, canvas: Canvas, profile: Profile, *, verbatim: bool = False
) -> CardText | None:
    """The text in a font of the card, or None if it is better drawn on the host.

    A card that takes no pixels has no such way out, so there the answer is never None.
    `verbatim` text goes in whatever cells the card has for it, and keeps its quotes and dashes.
    """
    if (found := lines_and_faces(text, canvas, profile, verbatim=verbatim)) is None:
        return None
    lines, faces = found
    setting = typeset(style_of(text), lines, faces, canvas) if faces else None
    if setting is None:
        if profile.bitmaps is not Bitmaps.NONE:
            return None
        raise too_small(lines, canvas, profile)
    face, pages, motion = setting
    if text.size not in (None, face.size):
        canvas.adapt(f"the card's {face.size} px font is used, not {text.size} px")
    runs = tuple(card_runs(line) for page in pages for line in page)
    return CardText(runs, face.font, text.align, text.valign if len(pages) == 1 else "top", motion)


def lines_and_faces(
    text: Text, canvas: Canvas, profile: Profile, *, verbatim: bool = False
) -> tuple[list[Line], tuple[CardFace, ...]] | None:
    """The text's lines as the card takes them, and the fonts to try. None if it is to be drawn."""
    only_way = profile.bitmaps is Bitmaps.NONE
    if text.font is not None:
        if not only_way:
            return None
        canvas.adapt("the card's own font is used, because the card takes no pictures")
    if text.bold:
        if not only_way:
            return None
        canvas.adapt("the text is not bold, because the card takes no pictures")
    several = len(text.spans) > 1 and len({span.color or text.color for span in text.spans}) > 1
    colors = profile.span_colors if several else None
    if colors and colors.channels > profile.colors.channels:
        colors = None
    capitals = only_way and bool(listed_characters(profile))

    def will_do(words: str) -> bool:
        return showable(words, profile) or (capitals and showable(words.upper(), profile))

    def faces_for(lines: list[Line]) -> tuple[CardFace, ...]:
        return faces_of(fonts_having(lines, profile), profile, canvas.height, text.size)

    respell = None
    if only_way and canvas.transliterate:
        respell = functools.partial(spell, showable=will_do)
    runs = runs_of(text) if verbatim else _with_twins(runs_of(text), profile)
    lines = prepare(runs, canvas, colors, respell)
    if capitals and not faces_for(lines):
        upper = [_in_capitals(line) for line in lines]
        if upper != lines and fonts_having(upper, profile):
            canvas.adapt("the text is shown in capitals, because the card's font lacks a letter")
            lines = upper

    words = "".join(line.text for line in lines)
    if not showable(words, profile):
        if not only_way:
            return None
        lacking = [c for c in words if c not in STEERING and not showable(c, profile)]
        culprit = next((c for c in lacking if not will_do(c)), lacking[0])
        code = "" if capitals else f" ({profile.encoding})"
        raise FitError(
            f"the card's font{code} cannot show {describe(culprit)}, and the card "
            "takes no pictures. Use transliterate to have it spelt in plain letters."
        )
    if not (only_way or verbatim) and _looks_better_drawn(words, profile):
        return None
    return lines, faces_for(lines)


def _in_capitals(line: Line) -> Line:
    # One letter may become two, as a sharp s does.
    pairs = zip(line.text, line.colors, strict=True)
    colors = tuple(color for character, color in pairs for _ in character.upper())
    return line._replace(text=line.text.upper(), colors=colors)


def too_small(lines: list[Line], canvas: Canvas, profile: Profile) -> FitError:
    """Why none of the card's fonts will do."""
    if not (fonts := fonts_having(lines, profile)):
        return FitError(
            "no one font on the card has all of these characters, and the card takes no "
            "pictures. `signwire info` lists its fonts."
        )
    heights = ", ".join(str(font.height) for font in fonts)
    return FitError(
        f"the {canvas.width}x{canvas.height} zone is too small for the card's fonts "
        f"({heights} px), and the card takes no pictures."
    )


def fit_clock(clock: Clock, canvas: Canvas, profile: Profile) -> CardClock | None:
    """The clock for the card to run, or None if the host must."""
    if not (is_plain(clock) and profile.runs_clock and profile.runs_clock(clock.format)):
        return None
    if listed_characters(profile):
        fonts = [
            font
            for font in profile.fonts
            if not isinstance(font, GlyphFont) or _always_fits(clock, font, canvas)
        ]
        if not fonts:
            return None
        profile = attrs.evolve(profile, fonts=tuple(fonts))
    sample = clock.at(_ANY_MOMENT)
    # A clock that outlasts the host is worth a wide cell or two.
    verbatim = showable(sample.spans[0].text, profile)
    text = fit_text(sample, canvas, profile, verbatim=verbatim)
    if text is None or text.motion != motion_of(sample):
        return None
    # The card gets the format as it is, so nothing in it may need to be wrapped or respelt.
    lines = ["".join(run.text for run in line) for line in text.lines]
    if "\n".join(lines) != sample.spans[0].text or len(lines) > rows_in(canvas.height, text.font):
        return None
    color = canvas.color(sample.color)  # type: ignore[arg-type]
    return CardClock(clock.format, color, text.font, text.align, text.valign, text.motion)


def _always_fits(clock: Clock, font: GlyphFont, canvas: Canvas) -> bool:
    """Whether the font has the characters, and the zone the room, at every time of the year."""
    if not font.widths.keys() >= set(string.digits):
        return False
    widest = max(string.digits, key=font.widths.__getitem__)
    worst = str.maketrans(string.digits, widest * len(string.digits))
    # Each weekday of each month, before and after noon.
    for month, day, hour in itertools.product(range(1, 13), range(20, 27), (10, 22)):
        moment = _ANY_MOMENT.replace(month=month, day=day, hour=hour)
        lines = clock.at(moment).spans[0].text.translate(worst).split("\n")
        if len(lines) > rows_in(canvas.height, font) or not all(
            font.widths.keys() >= set(line) and font.width(line) <= canvas.width for line in lines
        ):
            return False
    return True


def join_pages(pages: Sequence[CardText], height: int) -> CardText | None:
    """Several pages as one text that the card pages by itself, if they are alike enough."""
    first = pages[0]
    style = (first.font, first.align, first.motion)
    if first.motion.effect.runs_sideways or any(
        (p.font, p.align, p.motion) != style for p in pages
    ):
        return None
    rows = rows_in(height, first.font)
    lines = [line for page in pages for line in (*page.lines, *[()] * (-len(page.lines) % rows))]
    return attrs.evolve(first, lines=tuple(lines), valign=first.valign if rows == 1 else "top")


def _is_chinese(character: str) -> bool:
    return unicodedata.east_asian_width(character) in ("W", "F") and character.isalpha()


def _with_twins(runs: Runs, profile: Profile) -> Runs:
    """Plain quotes and dashes for those that the card lacks, or has only as Chinese cells."""
    if all(words.isascii() for words, _ in runs):
        return runs
    chinese = any(_is_chinese(character) for words, _ in runs for character in words)
    twins = {
        ord(fancy): plain
        for fancy, plain in TWINS.items()
        if not showable(fancy, profile) or (_is_double(fancy, profile) and not chinese)
    }
    return [(words.translate(twins), color) for words, color in runs]


def _is_double(character: str, profile: Profile) -> bool:
    return len(character.encode(profile.encoding, "ignore")) > 1


def _looks_better_drawn(words: str, profile: Profile) -> bool:
    """Whether Latin, Greek or Cyrillic letters would each get the cell of a Chinese character."""
    if words.isascii() or not any(
        c.isalpha() and not _is_chinese(c) and _is_double(c, profile) for c in set(words)
    ):
        return False
    from signwire.drawing import fonts

    # A host with no Chinese font must leave mixed text to the card.
    return all(fonts.glyph(character, 16) for character in set(words))


def card_runs(line: Line) -> tuple[Run, ...]:
    if len(set(line.colors)) == 1:
        return (Run(line.text, line.colors[0]),)
    runs, start = [], 0
    for color, same in itertools.groupby(line.colors):
        end = start + len(list(same))
        runs.append(Run(line.text[start:end], color))
        start = end
    return tuple(runs)
