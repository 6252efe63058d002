"""Text as the card takes it: plain bytes, or three bytes a character (Rich3)."""

import re
import struct
import unicodedata
from typing import TYPE_CHECKING, Any, NamedTuple

from signwire import InputError
from signwire.sdk import wire
from signwire_cpower.codec.fields import FONT_SIZES, Ink

if TYPE_CHECKING:
    from random import Random

LINE_BREAK = b"\r"
_CONTROL = re.compile("[\0-\x1f\x7f-\x9f]")
_NEW_LINE = re.compile("\r\n|[\r\n]")
FORMATTED = b"\x01"
_TRIPLE = struct.Struct(">BH")


class Glyph(NamedTuple):
    """A character's code in the card's font, after its colour and size in four bits each.

    Codes below 32 are controls, which use those bits in their own ways.
    """

    look: int
    code: int

    @property
    def is_control(self) -> bool:
        return self.code < ord(" ")

    @property
    def ink(self) -> Ink:
        return Ink(self.look >> 4 & Ink.WHITE)

    @property
    def size(self) -> int:
        return FONT_SIZES[min(self.look & 0x0F, len(FONT_SIZES) - 1)]

    @property
    def text(self) -> bytes:
        return self.code.to_bytes(2, "big").removeprefix(b"\0")


NEW_LINE, _END = Glyph(0, ord(LINE_BREAK)), Glyph(0, 0)


class Rich3(wire.Wire):
    """Glyphs up to three zeros, without which a card goes on to show its other memory."""

    def read(self, reader: wire.Reader) -> tuple[Glyph, ...]:
        found = []
        while (glyph := Glyph(*_TRIPLE.unpack(reader.take(_TRIPLE.size)))) != _END:
            found.append(glyph)
        return tuple(found)

    def write(self, out: bytearray, value: Any) -> None:
        try:
            if _END in value:
                raise ValueError("three zeros inside would end it early")
            out += b"".join([_TRIPLE.pack(*glyph) for glyph in (*value, _END)])
        except (TypeError, struct.error):
            raise ValueError(f"a tuple of Glyphs is needed, not {value!r}") from None

    def sample(self, random: "Random") -> tuple[Glyph, ...]:
        count = random.randrange(6)
        return tuple(Glyph(random.randrange(256), random.randrange(1, 2**16)) for _ in range(count))


class FormattedText(Rich3):
    """A mark, and glyphs to the end. The three zeros are sent, but the editor leaves them off."""

    def read(self, reader: wire.Reader) -> tuple[Glyph, ...]:
        wire.Const(FORMATTED).read(reader)
        return unterminated(reader.take(reader.left))

    def write(self, out: bytearray, value: Any) -> None:
        out += FORMATTED
        super().write(out, value)


def unterminated(data: bytes) -> tuple[Glyph, ...]:
    """The glyphs of a text whose length is known, as in a program file."""
    whole = data[: len(data) - len(data) % _TRIPLE.size]
    return Rich3().read(wire.Reader(whole + _TRIPLE.pack(*_END)))


def one_line(text: str, encoding: str) -> bytes:
    """Text that the card can take for nothing else."""
    if not isinstance(text, str):
        raise InputError(f"text must be a string, not {type(text).__name__}.")
    if control := _CONTROL.search(text):
        raise InputError(
            f"the text has the control character U+{ord(control[0]):04X}, "
            "which the card could take for a command."
        )
    try:
        return unicodedata.normalize("NFC", text).encode(encoding)
    except UnicodeEncodeError as error:
        raise InputError(
            f"the card's font ({encoding}) cannot show {error.object[error.start]!r}. "
            "If the card has a font that can, name it with the option encoding."
        ) from None


def plain(text: str, encoding: str) -> bytes:
    """Like `one_line`, for the commands that can break a line."""
    lines = _NEW_LINE.split(text) if isinstance(text, str) else [text]
    return LINE_BREAK.join([one_line(line, encoding) for line in lines])


def rich(text: str, ink: Ink, size: int, encoding: str) -> list[Glyph]:
    """Text in one colour and size."""
    if size not in FONT_SIZES:
        raise InputError(f"the card has fonts of {', '.join(map(str, FONT_SIZES))} px, not {size}.")
    look = ink << 4 | FONT_SIZES.index(size)
    codes = (each.encode(encoding) for each in plain(text, encoding).decode(encoding))
    return [
        NEW_LINE if code == LINE_BREAK else Glyph(look, int.from_bytes(code, "big"))
        for code in codes
    ]
