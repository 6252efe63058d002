"""Colours, and what each kind of panel makes of them."""

import enum
import re
from typing import Any, NamedTuple

from signwire.errors import InputError, unknown


class Color(NamedTuple):
    """`red`, `green` and `blue`, each from 0 to 255."""

    red: int
    green: int
    blue: int

    @classmethod
    def from_bits(cls, bits: int) -> "Color":
        """The colour of the mask `bits`, in which red is 1, green 2 and blue 4."""
        return cls(*(255 * (bits >> shift & 1) for shift in range(3)))

    @property
    def bits(self) -> int:
        """The mask of lit channels: red is 1, green 2 and blue 4."""
        return sum(1 << shift for shift, level in enumerate(self) if level)

    def __str__(self) -> str:
        names = (name for name, color in NAMED.items() if color == self)
        return next(names, f"#{bytes(self).hex()}")


NAMED = {
    "black": Color(0, 0, 0),
    "red": Color(255, 0, 0),
    "green": Color(0, 255, 0),
    "yellow": Color(255, 255, 0),
    "blue": Color(0, 0, 255),
    "magenta": Color(255, 0, 255),
    "cyan": Color(0, 255, 255),
    "white": Color(255, 255, 255),
    "amber": Color(255, 191, 0),
    "orange": Color(255, 128, 0),
    "purple": Color(160, 32, 240),
    "pink": Color(255, 105, 180),
}
BLACK, RED = NAMED["black"], NAMED["red"]


class Colors(enum.StrEnum):
    """What a panel can show. A one-colour panel is taken to be red."""

    MONO = "mono"
    RG = "rg"
    RGB = "rgb"
    FULL = "full"

    @property
    def channels(self) -> int:
        """How many of red, green and blue the panel has."""
        return {Colors.MONO: 1, Colors.RG: 2}.get(self, 3)

    def nearest(self, color: Color) -> Color:
        """The colour of this panel that is closest to `color`. A lit colour stays lit."""
        peak = max(color)
        if not peak:
            return color
        if self is Colors.FULL:
            # Cards with five bits a channel would round anything darker down to black.
            return color if peak >= 8 else Color(*(level * 8 // peak for level in color))
        if self is Colors.MONO:
            return RED
        red, green, blue = (255 * (2 * level > peak) for level in color)
        if self is Colors.RG:
            return Color(red, green if red else 255, 0)
        return Color(red, green, blue)


def parse_color(value: Any) -> Color:
    """A colour from its name, #rgb, #rrggbb or three numbers."""
    if isinstance(value, str):
        text = value.strip().lower()
        if text in NAMED:
            return NAMED[text]
        if re.fullmatch(r"#[0-9a-f]{3}", text):
            return Color(*(int(digit, 16) * 17 for digit in text[1:]))
        if re.fullmatch(r"#[0-9a-f]{6}", text):
            return Color(*bytes.fromhex(text[1:]))
        raise unknown("colour", value, [*NAMED, "#rrggbb"])
    if (
        isinstance(value, tuple | list)
        and len(value) == 3
        and all(type(level) is int and 0 <= level <= 255 for level in value)
    ):
        return Color(*value)
    raise InputError(f"{value!r} is not a name, #rrggbb or three numbers from 0 to 255.")
