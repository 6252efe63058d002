"""What Unicode says of a script: if it is shaped, which way it runs, and where it may break."""

import functools
import itertools
import re
import unicodedata

FONT_PACKAGES = (
    "fontpkg_noto_sans_arabic",
    "fontpkg_noto_sans_devanagari",
    "fontpkg_noto_sans_khmer",
    "fontpkg_noto_sans_tamil",
    "fontpkg_noto_sans_telugu",
    "fontpkg_noto_sans_thai",
    "manimgx_fonts",  # The Noto fonts of Hebrew and of the other Indic scripts.
)
#: Hebrew to Myanmar, Khmer, Mongolian, and the later blocks and ready-made forms of those scripts.
_SHAPED = (
    range(0x0590, 0x10A0),
    range(0x1780, 0x18B0),
    range(0x1CD0, 0x1D00),
    range(0xA8E0, 0xA900),
    range(0xFB1D, 0xFE00),
    range(0xFE70, 0xFEFD),
)
#: Joiners, the zero-width space and direction marks: unseen, but they steer shaping.
STEERING = frozenset(
    "\u034f\u061c\u200b\u200c\u200d\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
)
JOINERS = "\u034f\u200c\u200d"
_VIRAMA = 9
_TAMIL_VIRAMA = "\u0bcd"  # It is written as a dot, and joins nothing.
#: Thai and Lao vowels that are letters to Unicode, but belong to the consonant after or before.
_LEADING = "\u0e40\u0e41\u0e42\u0e43\u0e44\u0ec0\u0ec1\u0ec2\u0ec3\u0ec4"
_TRAILING = "\u0e30\u0e32\u0e33\u0e45\u0eb0\u0eb2\u0eb3"


@functools.lru_cache(maxsize=4096)
def is_shaped(character: str) -> bool:
    """Whether the character's form or place depends on its neighbours."""
    if character < "\u0590" or character in STEERING:
        return False
    right_to_left = unicodedata.bidirectional(character) in ("R", "AL")
    return right_to_left or any(ord(character) in block for block in _SHAPED)


def needs_shaping(text: str) -> bool:
    return not text.isascii() and any(map(is_shaped, text))


def runs_leftwards(text: str) -> bool:
    """Whether a paragraph is read from right to left, as its first letter outside isolates is."""
    depth = 0
    for kind in map(unicodedata.bidirectional, text):
        if kind in ("LRI", "RLI", "FSI", "PDI"):
            depth = max(0, depth - 1) if kind == "PDI" else depth + 1
        elif kind in ("L", "R", "AL") and not depth:
            return kind != "L"
    return False


def cluster_end(text: str, start: int) -> int:
    """Where the cluster at `start` ends: a letter with its marks, or a conjunct with its vowel."""
    end = start + 1
    while end < len(text) and _bound(text[end - 1], text[end]):
        end += 1
    return end


def _bound(before: str, after: str) -> bool:
    if after.isascii():
        return False
    if unicodedata.category(after)[0] == "M" or after in JOINERS or after in _TRAILING:
        return True
    joins = unicodedata.combining(before) == _VIRAMA and before != _TAMIL_VIRAMA
    return after.isalpha() and (joins or before in _LEADING or before == "\u200d")


def word_ends(text: str) -> list[int]:
    """The places after which a line of shaped text may break. Spaces go with the next word."""
    try:
        from icu4py.breakers import LineBreaker
    except ImportError:
        # ICU's dictionaries find the words of Thai, but there is no wheel for 32-bit ARM.
        return [word.end() for word in re.finditer("[^ \u200b]+\u200b*", text)]
    parts = list(LineBreaker(text, "und"))
    ends = itertools.accumulate(map(len, parts))
    return [
        end - len(part) + len(word)
        for part, end in zip(parts, ends, strict=True)
        if (word := part.rstrip(" "))
    ]
