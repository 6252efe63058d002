"""Which characters of a text are shown, and as what."""

import re
import unicodedata
from collections.abc import Callable

from signwire.drawing.canvas import Canvas
from signwire.drawing.scripts import STEERING, is_shaped, needs_shaping, runs_leftwards
from signwire.drawing.typeset import Line, Runs
from signwire.errors import InputError
from signwire.model.color import Color, Colors

_BREAKS = "\r\n|[\r\v\f\x85\u2028\u2029]"
#: Unicode's Default_Ignorable_Code_Point, which unicodedata does not have.
_IGNORABLE = (
    "[\xad\u034f\u061c\u115f\u1160\u17b4\u17b5\u180b-\u180f\u200b-\u200f\u202a-\u202e\u2060-\u206f"
    "\u3164\ufe00-\ufe0f\ufeff\uffa0\ufff0-\ufff8\U0001bca0-\U0001bca3\U0001d173-\U0001d17a"
    "\U000e0000-\U000e0fff]"
)
#: What word processors and phones put in place of what was typed.
TWINS = {
    **dict.fromkeys("\u2018\u2019\u201a\u201b\u2032\u02bc", "'"),
    **dict.fromkeys("\u201c\u201d\u201e\u201f\u2033\xab\xbb", '"'),
    **dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2015\u2212", "-"),
    "\u2026": "...",
}
#: Spellings of the symbols of signs, best first, by the words in their Unicode names.
_SYMBOLS = (
    ("LEFT RIGHT .*ARROW", ("↔", "<->")),
    ("UP DOWN .*ARROW", ("↕", "^v")),
    ("NORTH EAST .*ARROW", ("↗", "^>")),
    ("NORTH WEST .*ARROW", ("↖", "<^")),
    ("SOUTH EAST .*ARROW", ("↘", "v>")),
    ("SOUTH WEST .*ARROW", ("↙", "<v")),
    ("RIGHTWARDS .*ARROW", ("→", "->")),
    ("LEFTWARDS .*ARROW", ("←", "<-")),
    ("UPWARDS .*ARROW", ("↑", "^")),
    ("DOWNWARDS .*ARROW", ("↓", "v")),
    ("RIGHT.POINTING", (">",)),
    ("LEFT.POINTING", ("<",)),
    ("UP.POINTING", ("▲", "^")),
    ("DOWN.POINTING", ("▼", "v")),
    ("WARNING SIGN|EXCLAMATION MARK", ("!",)),
    ("CHECK MARK|BOX WITH CHECK", ("√", "OK")),
    ("CROSS MARK|BALLOT X|MULTIPLICATION X", ("X",)),
    ("(LARGE|MEDIUM) .*CIRCLE$", ("●", "*")),
    ("WHEELCHAIR", ("Accessible",)),
)


def prepare(
    runs: Runs,
    canvas: Canvas,
    colors: Colors | None = None,
    respell: Callable[[str], str] | None = None,
) -> list[Line]:
    """The text's own lines in the sign's colours, with nothing left that could be a control.

    Joiners and direction marks are kept only in text that is to be shaped.
    """
    characters, shades = "", tuple[Color, ...]()
    for words, wanted in runs:
        if not (words.isascii() and words.isprintable()):
            words = _clean(words, canvas)
        if respell:
            words = "".join(_respelt(character, respell, canvas) for character in words)
        characters += words
        shades += (canvas.color(wanted, colors),) * len(words)
    if not (shaped := needs_shaping(characters)) and not characters.isascii():
        shades = tuple(s for c, s in zip(characters, shades, strict=True) if c not in STEERING)
        characters = "".join(c for c in characters if c not in STEERING)
    if "\n" not in characters and not shaped:
        return [Line(characters, shades)]
    start, lines = 0, []
    for part in characters.rstrip("\n").split("\n"):
        lines.append(Line(part, shades[start : start + len(part)], shaped and runs_leftwards(part)))
        start += len(part) + 1
    return lines


def _clean(words: str, canvas: Canvas) -> str:
    kept = []
    words = re.sub(_IGNORABLE, lambda found: found[0] * (found[0] in STEERING), words)
    for character in unicodedata.normalize("NFC", re.sub(_BREAKS, "\n", words)):
        category = unicodedata.category(character)
        if character == "\t" or category == "Zs":
            kept.append(" ")
        elif category == "Cs":
            raise InputError(
                f"the text is not valid Unicode (U+{ord(character):X}). Check its encoding."
            )
        elif category not in ("Cc", "Cf") or _stays(character) or is_shaped(character):
            kept.append(character)
        else:
            canvas.adapt(f"the control character U+{ord(character):04X} is left out")
    return "".join(kept)


def _stays(control: str) -> bool:
    return control == "\n" or control in STEERING


def _respelt(character: str, respell: Callable[[str], str], canvas: Canvas) -> str:
    spelt = character if _stays(character) else respell(character)
    if spelt != character:
        canvas.adapt(f"{character!r} is shown as {spelt!r}")
    return spelt


def spell(character: str, showable: Callable[[str], bool]) -> str:
    """The character itself if it is `showable`, or else the nearest spelling that is, or `?`."""
    from anyascii import anyascii

    if showable(character):
        return character
    name, plain = unicodedata.name(character, ""), anyascii(character)
    spellings = [unicodedata.normalize("NFKC", character)]
    # anyascii gives an emoji's name in chat programs, which means nothing on a sign.
    named = re.fullmatch(r":.+:", plain)
    if named or "ARROW" in name:
        spellings += next((ways for words, ways in _SYMBOLS if re.search(words, name)), ())
    if not plain and (unicodedata.category(character)[0] in "LM" or "FITZPATRICK" in name):
        return ""  # An accent, a silent letter or a skin tone.
    if not named:
        spellings.append(plain)
    if character.isascii():
        spellings.append(chr(ord(character) + 0xFEE0))  # Its full-width twin.
    return next((each for each in spellings if each and all(map(showable, each))), "?")


def describe(character: str) -> str:
    """A character as an error names it."""
    return f"{character!r} (U+{ord(character):04X} {unicodedata.name(character, 'unnamed')})"
