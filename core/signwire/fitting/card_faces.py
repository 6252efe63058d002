"""Which of a card's fonts have the characters of a text, and how much room these take."""

import functools
from collections.abc import Sequence

from signwire.drawing.scripts import needs_shaping
from signwire.drawing.typeset import Face, Line
from signwire.model.font import CardFont, GlyphFont
from signwire.model.profile import Bitmaps, Profile


class CardFace(Face):
    """A card's font, in which a character's width follows from its bytes."""

    ellipses: tuple[str, ...] = ("...", ".")

    def __init__(self, font: CardFont, encoding: str) -> None:
        self.font, self.size, self._encoding = font, font.height, encoding

    def width(self, text: str) -> int:
        wide = _two_byte_count(text, self._encoding)
        return (len(text) - wide) * self.font.narrow + wide * self.font.wide


class GlyphFace(CardFace):
    """A card's font that lists its characters."""

    font: GlyphFont

    def __init__(self, font: GlyphFont, encoding: str) -> None:
        super().__init__(font, encoding)
        if "." not in font.widths:
            self.ellipses = ("",)

    def width(self, text: str) -> int:
        return self.font.width(text)

    def height(self, lines: Sequence[Line]) -> int:
        return super().height(lines) + self.font.line_gap * max(0, len(lines) - 1)


def showable(words: str, profile: Profile) -> bool:
    """Whether each character can be sent as text, and is in some font."""
    if needs_shaping(words):
        return False  # A code page may have the letters, but no card joins or orders them.
    encoded = words.encode("ascii" if words.isascii() else profile.encoding, "ignore")
    if encoded.translate(None, profile.reserved) != encoded:
        return False
    if not (listed := listed_characters(profile)):
        return _encodable(words, profile)
    rest = "".join(set(words) - listed)
    has_cells = not all(isinstance(font, GlyphFont) for font in profile.fonts)
    return not rest or (has_cells and _encodable(rest, profile))


@functools.lru_cache(maxsize=256)
def listed_characters(profile: Profile) -> frozenset[str]:
    """Those of all the card's GlyphFonts."""
    return frozenset[str]().union(*(f.widths for f in profile.fonts if isinstance(f, GlyphFont)))


def fonts_having(lines: Sequence[Line], profile: Profile) -> tuple[CardFont, ...]:
    """The fonts that have every character of the lines."""
    words = "".join(line.text for line in lines)
    in_cells = _encodable(words, profile)
    wide = _two_byte_count(words, profile.encoding) if in_cells else 0

    def has_all(font: CardFont) -> bool:
        if isinstance(font, GlyphFont):
            # Spaces join the lines of a scroll, and part the cells of a table.
            return font.widths.keys() >= set(words + " " * (len(lines) > 1))
        return in_cells and bool((font.narrow or len(words) == wide) and (font.wide or not wide))

    return tuple(filter(has_all, profile.fonts))


@functools.lru_cache(maxsize=256)
def faces_of(
    fonts: tuple[CardFont, ...], profile: Profile, height: int, size: int | None
) -> tuple[CardFace, ...]:
    """The fonts to try in a zone of this height, largest first."""
    usable = sorted((font for font in fonts if font.height <= height), key=_rank, reverse=True)
    if size is not None:
        smaller = [font for font in usable if font.height <= size]
        best = smaller[:1] or (usable[-1:] if profile.bitmaps is Bitmaps.NONE else [])
        usable = [font for font in usable if best and _rank(font) == _rank(best[0])]
    code = profile.encoding
    return tuple(
        GlyphFace(font, code) if isinstance(font, GlyphFont) else CardFace(font, code)
        for font in usable
    )


def _rank(font: CardFont) -> tuple[int, ...]:
    """GlyphFonts of one height are equals, so that they stay in the driver's order."""
    return (font.height,) if isinstance(font, GlyphFont) else font


def _encodable(words: str, profile: Profile) -> bool:
    try:
        words.encode("ascii" if words.isascii() else profile.encoding)
    except UnicodeError:
        return False
    return True


def _two_byte_count(words: str, encoding: str) -> int:
    return 0 if words.isascii() else len(words.encode(encoding)) - len(words)
