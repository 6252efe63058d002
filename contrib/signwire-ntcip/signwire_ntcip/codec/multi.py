"""MULTI, the markup of a message: 8-bit text with tags in square brackets."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from signwire import DecodeError

from .enums import MultiError

#: A byte of MULTI is the code of a character in the sign's font.
ENCODING = "latin-1"
LONGEST_PAGE_SECONDS = 25.5
#: The bit of each tag in the mask of those that a sign has. Field N has the bit 13 + N.
TAG_BITS = {
    "cb": 0, "cf": 1, "fl": 2, "fo": 3, "g": 4, "hc": 5, "jl": 6, "jp": 7, "mv": 9, "nl": 10,
    "np": 11, "pt": 12, "sc": 13, "tr": 27, "cr": 28, "pb": 29,
}  # fmt: skip
_BASIC_TAGS = frozenset({"fo", "jl", "jp", "nl", "np", "pt"})

_BYTE, _WORD, _ID = r"(\d{1,3})", r"(\d{1,5})", "(?P<hex>[0-9a-f]{1,4})"
_COLOR = f"{_BYTE}(?:,{_BYTE},{_BYTE})?"
_BOX = ",".join([_WORD] * 4)
_TIMES = f"(?:t{_BYTE}?)?(?:o{_BYTE}?)?"
_ANY_BYTE, _COUNT = range(256), range(1, 256)
_ANY_WORD, _PLACE = range(65536), range(1, 65536)
_BOX_RANGES = (_PLACE, _PLACE, _ANY_WORD, _ANY_WORD)

#: For each tag, the form of its values and the range of each. "f" comes after "fl" and "fo".
_FORMS: dict[str, tuple[str, tuple[range, ...]]] = {
    "cb": (f"{_BYTE}?", (_ANY_BYTE,)),
    "cf": (f"(?:{_COLOR})?", (_ANY_BYTE,) * 3),
    "pb": (f"(?:{_COLOR})?", (_ANY_BYTE,) * 3),
    "cr": (f"{_BOX},{_COLOR}", _BOX_RANGES + (_ANY_BYTE,) * 3),
    "fl": (_TIMES, (range(100), range(100))),
    "/fl": ("", ()),
    "fo": (f"(?:{_BYTE}(?:,{_ID})?)?", (_COUNT, _ANY_WORD)),
    "f": (f"{_BYTE}(?:,{_BYTE})?", (range(1, 14), range(1, 100))),
    "g": (f"{_BYTE}(?:,{_WORD},{_WORD}(?:,{_ID})?)?", (_COUNT, _PLACE, _PLACE, _ANY_WORD)),
    "hc": (_ID, (_PLACE,)),
    "jl": (f"{_BYTE}?", (range(2, 6),)),
    "jp": (f"{_BYTE}?", (range(2, 5),)),
    "mv": (
        f"(?P<path>(?:c|l\\d*)[lr]){_WORD},{_BYTE},{_BYTE},(?P<text>.*)",
        (_PLACE, _COUNT, _COUNT),
    ),
    "nl": (f"{_BYTE}?", (_ANY_BYTE,)),
    "np": ("", ()),
    "pt": (f"{_BYTE}?(?:o{_BYTE}?)?", (_COUNT, _ANY_BYTE)),
    "sc": (_BYTE, (range(100),)),
    "/sc": ("", ()),
    "tr": (_BOX, _BOX_RANGES),
}
_TEXT = r"(?:[^][\0]|\[\[|\]\])"
#: Only moving text has words, and so brackets, inside its tag.
_PIECE = re.compile(rf"(?is)(?P<text>{_TEXT}+)|\[(?P<tag>mv{_TEXT}*+|[^][\0]*)\]|.")


class MultiSyntaxError(DecodeError):
    """What a sign finds wrong with a message, and at which byte, from 0."""

    def __init__(self, error: MultiError, offset: int) -> None:
        super().__init__(f"MULTI error {error.value} ({error.name.lower()}) at byte {offset}.")
        self.error, self.offset = error, offset


class Text(NamedTuple):
    """Characters to show. A bracket is single here, and double in the message."""

    offset: int
    text: str


class Tag(NamedTuple):
    """A tag, named in lower case. A value that was left out is None."""

    offset: int
    name: str
    values: tuple[int | None, ...] = ()
    #: Of moving text: c (circular) or l (linear), then l or r for its direction; and its words.
    path: str = ""
    text: str = ""

    @property
    def given(self) -> tuple[int, ...]:
        return tuple(value for value in self.values if value is not None)


def parse(multi: bytes) -> Iterator[Text | Tag]:
    """The pieces of a message in order, up to the first MultiSyntaxError."""
    for piece in _PIECE.finditer(multi.decode(ENCODING)):
        if piece["text"]:
            yield Text(piece.start(), _single(piece["text"]))
        elif piece["tag"]:
            yield _tag(piece["tag"], piece.start())
        else:
            error = MultiError.NO_CHARACTER if piece[0] == "\0" else MultiError.TAG
            raise MultiSyntaxError(error, piece.start())


def escape(text: str) -> str:
    return text.replace("[", "[[").replace("]", "]]")


def tags_in(mask: bytes) -> frozenset[str]:
    """The MIB does not give the mask's byte order, so it is the one with more of the basic tags."""
    readings = [
        frozenset(tag for tag, bit in TAG_BITS.items() if number >> bit & 1)
        for number in (int.from_bytes(mask, "little"), int.from_bytes(mask, "big"))
    ]
    return max(readings, key=lambda tags: len(tags & _BASIC_TAGS))


def graphics_in(multi: bytes) -> set[int]:
    """The numbers of the graphics that a message may name, whatever else is in it."""
    return {int(number) for number in re.findall(rb"(?i)\[g(\d{1,3})", multi)}


def _single(text: str) -> str:
    return text.replace("[[", "[").replace("]]", "]")


def _tag(body: str, offset: int) -> Tag:
    name = next((name for name in _FORMS if body.lower().startswith(name)), None)
    if name is None or (name == "f" and body[1:2].isalpha()):
        raise MultiSyntaxError(MultiError.TAG, offset)
    form, ranges = _FORMS[name]
    found = re.fullmatch(form, body[len(name) :], re.ASCII | re.IGNORECASE | re.DOTALL)
    if not found:
        raise MultiSyntaxError(MultiError.TAG_VALUE, offset)
    kinds = {index: kind for kind, index in found.re.groupindex.items()}
    values = tuple(
        None if digits is None else int(digits, 16 if index in kinds else 10)
        for index, digits in enumerate(found.groups(), 1)
        if kinds.get(index) in (None, "hex")
    )
    if any(each is not None and each not in ok for each, ok in zip(values, ranges, strict=True)):
        raise MultiSyntaxError(MultiError.TAG_VALUE, offset)
    if name == "mv":
        return Tag(offset, name, values, found["path"].lower(), _single(found["text"]))
    return Tag(offset, name, values)
