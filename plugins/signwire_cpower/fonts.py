"""The card's fonts, and the masks in which it tells of them."""

from collections.abc import Sequence

from signwire.sdk import CardFont
from signwire_cpower.codec.fields import FONT_SIZES

#: The two smallest are for English only.
USUAL = (CardFont(8, 6, 0), CardFont(12, 6, 0), *map(CardFont.of, range(16, 57, 8)))


def _bit(font: CardFont) -> int:
    return 1 << FONT_SIZES.index(font.height) if font.height in FONT_SIZES else 0


def from_masks(ascii_sizes: int, extended_sizes: int) -> list[CardFont]:
    fonts = (
        CardFont(
            font.height,
            font.narrow if ascii_sizes & _bit(font) else 0,
            font.wide if extended_sizes & _bit(font) else 0,
        )
        for font in USUAL
    )
    return [font for font in fonts if font.narrow or font.wide]


def to_masks(fonts: Sequence[CardFont]) -> tuple[int, int]:
    """The sizes that have one-byte characters, and those that have two-byte ones."""
    return sum({_bit(f) for f in fonts if f.narrow}), sum({_bit(f) for f in fonts if f.wide})
