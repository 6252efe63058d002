"""Which characters of a text are shown, and as what."""

import re
import unicodedata
from collections.abc import Callable

from signwire.drawing.canvas import Canvas
from signwire.drawing.typeset import Line, Runs
from signwire.errors import InputError
from signwire.model.color import Color, Colors

_BREAKS = "\r\n|[\r\v\f\x85\u2028\u2029]"


def prepare(
    runs: Runs,
    canvas: Canvas,
    colors: Colors | None = None,
    respell: Callable[[str], str] | None = None,
) -> list[Line]:
    """The text's own lines in the sign's colours, with nothing left that could be a control."""
    characters, shades = "", tuple[Color, ...]()
    for words, wanted in runs:
        if not (words.isascii() and words.isprintable()):
            words = _clean(words, canvas)
        if respell:
            words = "".join(_respelt(character, respell, canvas) for character in words)
        characters += words
        shades += (canvas.color(wanted, colors),) * len(words)
    whole, start, lines = Line(characters, shades), 0, []
    if "\n" not in characters:
        return [whole]
    for part in characters.rstrip("\n").split("\n"):
        lines.append(whole.cut(start, start + len(part)))
        start += len(part) + 1
    return lines


def _clean(words: str, canvas: Canvas) -> str:
    kept = []
    for character in unicodedata.normalize("NFC", re.sub(_BREAKS, "\n", words)):
        category = unicodedata.category(character)
        if character == "\t" or category == "Zs":
            kept.append(" ")
        elif category == "Cs":
            raise InputError(
                f"the text is not valid Unicode (U+{ord(character):X}). Check its encoding."
            )
        elif character == "\n" or category not in ("Cc", "Cf"):
            kept.append(character)
        else:
            canvas.adapt(f"the control character U+{ord(character):04X} is left out")
    return "".join(kept)


def _respelt(character: str, respell: Callable[[str], str], canvas: Canvas) -> str:
    spelt = character if character == "\n" else respell(character)
    if spelt != character:
        canvas.adapt(f"{character!r} is shown as {spelt!r}")
    return spelt


def describe(character: str) -> str:
    """A character as an error names it."""
    return f"{character!r} (U+{ord(character):04X} {unicodedata.name(character, 'unnamed')})"
