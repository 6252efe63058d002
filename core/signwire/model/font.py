"""The fonts on a card."""

import functools
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple, Self

from signwire.errors import InputError


class CardFont(NamedTuple):
    """A font on the card: its `height`, and the widths of `narrow` and `wide` characters.

    Those are the characters of one and of two bytes. A width of 0 means that it has none.
    """

    height: int
    narrow: int
    wide: int

    @classmethod
    def of(cls, height: int) -> "CardFont":
        """The usual font of this `height`: half as wide for Latin, square for Chinese."""
        return cls(height, height // 2, height)


class GlyphFont(CardFont):
    """A font of this `height` with just the characters in `widths`, each of its own width.

    `letter_gap` and `line_gap` lie between characters and between lines, not after the last.
    `number` and `name` are the driver's own. `bitmaps` are for virtual cards: a bit a pixel, by
    rows from the top left, high bit first, with no padding between rows. `narrow` is the width of a
    zero, and `wide` is 0.
    """

    widths: Mapping[str, int]
    letter_gap: int
    line_gap: int
    number: int
    name: str
    bitmaps: Mapping[str, bytes]
    _key: tuple[object, ...]

    def __new__(
        cls,
        height: int,
        widths: Mapping[str, int],
        *,
        letter_gap: int = 0,
        line_gap: int = 0,
        number: int = 0,
        name: str = "",
        bitmaps: Mapping[str, bytes] | None = None,
    ) -> Self:
        if not widths or min(height, *widths.values()) < 1 or min(letter_gap, line_gap) < 0:
            raise InputError("a font needs characters of at least one pixel, and no gap below 0.")
        font = tuple.__new__(cls, (height, widths.get("0") or max(widths.values()), 0))
        widths, bitmaps = dict(widths), dict(bitmaps or {})
        glyphs = frozenset(widths.items()), frozenset(bitmaps.items())
        vars(font).update(
            widths=MappingProxyType(widths),
            letter_gap=letter_gap,
            line_gap=line_gap,
            number=number,
            name=name,
            bitmaps=MappingProxyType(bitmaps),
            _key=(height, letter_gap, line_gap, number, name, *glyphs),
        )
        return font

    def width(self, text: str) -> int:
        """The pixels that a line of `text` takes. A character that it lacks raises KeyError."""
        return sum(map(self.widths.__getitem__, text)) + self.letter_gap * max(0, len(text) - 1)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, GlyphFont) and self._key == other._key

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self._key)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a font cannot be changed.")

    def __reduce__(self) -> tuple[Any, ...]:
        rest = {key: vars(self)[key] for key in ("letter_gap", "line_gap", "number", "name")}
        make = functools.partial(GlyphFont, **rest, bitmaps=dict(self.bitmaps))
        return make, (self.height, dict(self.widths))

    def __repr__(self) -> str:
        return f"<GlyphFont {self.number} {self.name!r}, {self.narrow}x{self.height}>"


def has_space(font: CardFont) -> bool:
    return " " in font.widths if isinstance(font, GlyphFont) else bool(font.narrow)


def letter_gap(font: CardFont) -> int:
    return font.letter_gap if isinstance(font, GlyphFont) else 0


def line_gap(font: CardFont) -> int:
    return font.line_gap if isinstance(font, GlyphFont) else 0


def rows_in(height: int, font: CardFont) -> int:
    """How many lines a zone of this height has room for."""
    return (height + line_gap(font)) // (font.height + line_gap(font))
