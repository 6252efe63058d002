"""BDF and PCF fonts.

FreeType, as Pillow offers it, knows only their Unicode and Latin-1 charsets, and believes the
size that a font states. So they are read here.
"""

import codecs
import contextlib
import functools
import gzip
import re
import struct
import zlib
from collections.abc import Callable
from pathlib import Path

from PIL import Image

from signwire.drawing.glyphs import Glyph, inked
from signwire.errors import InputError

_MAX_BYTES = 64 * 2**20
_MAX_PIXELS = 1024
_BDF, _PCF, _GZIP = b"STARTFONT", b"\x01fcp", b"\x1f\x8b"
_DAMAGED = (ValueError, LookupError, TypeError, struct.error)

#: Charsets whose rows and columns count from 0x21: the EUC codec, and what precedes a character.
_EUC = {
    "gb2312": ("gb2312", b""),
    "jisx0208": ("euc_jp", b""),
    "jisx0212": ("euc_jp", b"\x8f"),
    "ksc5601": ("euc_kr", b""),
    "ksx1001": ("euc_kr", b""),
}
#: The other charsets that Python knows by no part of their name.
_CODECS = {"jisx0201": "shift_jisx0213", "iso646": "ascii"}

#: A font's properties, and how to draw the glyph of each code.
_Parsed = tuple[dict[str, str], dict[int, Callable[[], Glyph]]]


class BitmapFont:
    """A font of one size, whose glyphs are found through its charset."""

    def __init__(self, path: str, data: bytes) -> None:
        self._path = path
        try:
            properties, self._glyphs = _pcf(data) if data.startswith(_PCF) else _bdf(data)
            self.ascent = int(properties["FONT_ASCENT"])
            rows = self.ascent + int(properties["FONT_DESCENT"])
            stated = int(properties.get("PIXEL_SIZE", 0))
        except _DAMAGED:
            raise self._damaged() from None
        if not self._glyphs or not 0 < rows <= _MAX_PIXELS:
            raise self._damaged()
        self.size = stated if rows / 2 < stated < 2 * rows else rows
        self._code = _charset(properties)

    def glyph(self, character: str) -> Glyph | None:
        try:
            draw = self._glyphs[self._code(character)]
        except (UnicodeError, KeyError):
            return None
        try:
            return draw()
        except _DAMAGED:
            raise self._damaged() from None

    def _damaged(self) -> InputError:
        return InputError(f"the font {self._path!r} is damaged or cut short.")


@functools.lru_cache(maxsize=64)
def load(path: str) -> BitmapFont | None:
    """The font in this file, which may be gzipped. None if it is neither BDF nor PCF."""
    try:
        with Path(path).open("rb") as file:
            packed = file.peek(2).startswith(_GZIP)
            source = gzip.GzipFile(fileobj=file) if packed else file
            head = source.read(16).removeprefix(codecs.BOM_UTF8).lstrip()
            if not head.startswith((_BDF, _PCF)):
                return None
            data = head + source.read(_MAX_BYTES)
    except (OSError, ValueError, EOFError, zlib.error) as error:
        raise InputError(f"the font {path!r} cannot be read: {error.args[-1]}.") from None
    if len(data) > _MAX_BYTES:
        raise InputError(f"the font {path!r} is larger than the limit of {_MAX_BYTES >> 20} MB.")
    return BitmapFont(path, data)


def _charset(properties: dict[str, str]) -> Callable[[str], int]:
    """What gives a character's code in the font, or raises a UnicodeError."""
    # A full X font name has 14 fields, and ends with the charset.
    named = properties.get("FONT", "").split("-")[13:15]
    registry, encoding = named if len(named) == 2 else ("", "")
    registry = properties.get("CHARSET_REGISTRY", registry).lower()
    encoding = properties.get("CHARSET_ENCODING", encoding).lower()
    family = registry.partition(".")[0]
    if family in ("", "unicode") or "10646" in family or (family, encoding) == ("iso8859", "1"):
        return ord  # Many a font that says Latin-1 goes on into Unicode.
    if family in _EUC:
        codec, prefix = _EUC[family]
        mask = 0xFFFF if encoding == "1" else 0x7F7F

        def cell(character: str) -> int:
            code = character.encode(codec)
            if len(code) != len(prefix) + 2 or not code.startswith(prefix) or code[-2] < 0xA1:
                raise UnicodeError
            return int.from_bytes(code[-2:]) & mask

        return cell
    names = [f"{family}-{encoding}", _CODECS.get(family, family), encoding, f"cp{encoding}"]
    for name in names:
        with contextlib.suppress(LookupError, ValueError):
            "A".encode(name)
            return lambda character: int.from_bytes(character.encode(name))
    if "fontspecific" in (family, encoding):
        return ord
    # Nearly every charset begins with ASCII. What lies beyond it cannot be known.
    return lambda character: character.encode("ascii")[0]


def _glyph(bits: bytes, stride: int, box: tuple[int, ...], advance: int, mode: str = "1") -> Glyph:
    """`box` is as in BDF: width, height, and the bottom left corner from the pen, y upwards."""
    width, height, left, bottom = box
    if max(map(abs, (*box, advance))) > _MAX_PIXELS:
        raise ValueError
    mask = Image.frombytes("1", (width, height), bits, "raw", mode, stride)
    return inked(mask, left, -bottom - height, advance)


def _bdf(data: bytes) -> _Parsed:
    head, *characters = re.split(r"[\r\n]\s*STARTCHAR", data.decode("latin-1"))
    if b"ENDFONT" not in data and "ENDCHAR" not in characters[-1]:
        raise ValueError
    properties = _keywords(head)
    _, height, _, bottom = map(int, properties["FONTBOUNDINGBOX"].split())
    properties.setdefault("FONT_ASCENT", str(height + bottom))
    properties.setdefault("FONT_DESCENT", str(-bottom))

    def draw(text: str) -> Glyph:
        keywords, _, bitmap = text.partition("ENDCHAR")[0].rpartition("BITMAP")
        own = properties | _keywords(keywords)
        box = tuple(map(int, own["BBX"].split()))
        stride = min(-(-box[0] // 8), _MAX_PIXELS)
        bits = bytes.fromhex(
            "".join(r.ljust(2 * stride, "0")[: 2 * stride] for r in bitmap.split())
        )
        return _glyph(bits, stride, box, int(own.get("DWIDTH", str(box[0])).split()[0]))

    codes = ((re.search(r"\sENCODING[ \t]+([0-9]+)", text), text) for text in characters)
    return properties, {int(code[1]): functools.partial(draw, text) for code, text in codes if code}


def _keywords(text: str) -> dict[str, str]:
    pairs = (line.split(None, 1) for line in text.splitlines())
    return {pair[0]: pair[1].strip('" \t') for pair in pairs if len(pair) == 2}


class _Table:
    """One table of a PCF file. Its first word gives the order and the padding of the rest."""

    PROPERTIES, ACCELERATORS, METRICS, BITMAPS, ENCODINGS = 1, 2, 4, 8, 32

    def __init__(self, data: bytes, start: int) -> None:
        self._data, self._start = data, start + 4
        (form,) = struct.unpack_from("<I", data, start)
        self.padding, self.unit = 1 << (form & 3), 1 << (form >> 4 & 3)
        self.big_endian, self.high_bit_first = bool(form & 4), bool(form & 8)
        self.compressed = bool(form & 0x100)

    def numbers(self, layout: str, at: int = 0) -> tuple[int, ...]:
        return struct.unpack_from("<>"[self.big_endian] + layout, self._data, self._start + at)

    def raw(self, at: int, length: int) -> bytes:
        return self._data[self._start + at : self._start + at + length]


def _pcf(data: bytes) -> _Parsed:
    (count,) = struct.unpack_from("<I", data, 4)
    contents = struct.iter_unpack("<4I", data[8 : 8 + 16 * count])
    tables = {kind: _Table(data, start) for kind, _, _, start in contents}
    metrics, bitmaps = tables[_Table.METRICS], tables[_Table.BITMAPS]
    properties = _pcf_properties(tables[_Table.PROPERTIES])
    ascent, descent = tables[_Table.ACCELERATORS].numbers("8x2i")
    properties |= {"FONT_ASCENT": str(ascent), "FONT_DESCENT": str(descent)}
    # The bits follow a count, an offset for each glyph, and four totals.
    bits_at = 4 * (1 + bitmaps.numbers("I")[0] + 4)

    def draw(index: int) -> Glyph:
        if metrics.compressed:
            measures = tuple(byte - 0x80 for byte in metrics.numbers("5B", 2 + 5 * index))
        else:
            measures = metrics.numbers("5h", 4 + 12 * index)
        left, right, advance, above, below = measures
        stride = -(-(right - left) // (8 * bitmaps.padding)) * bitmaps.padding
        (at,) = bitmaps.numbers("I", 4 + 4 * index)
        bits = bitmaps.raw(bits_at + at, stride * (above + below))
        if bitmaps.big_endian != bitmaps.high_bit_first:
            unit = bitmaps.unit
            bits = b"".join(bits[i : i + unit][::-1] for i in range(0, len(bits), unit))
        box = (right - left, above + below, left, -below)
        return _glyph(bits, stride, box, advance, "1" if bitmaps.high_bit_first else "1;R")

    encodings = tables[_Table.ENCODINGS]
    first_column, last_column, first_row, last_row = encodings.numbers("4H")
    columns, rows = range(first_column, last_column + 1), range(first_row, last_row + 1)
    indexes = encodings.numbers(f"{len(rows) * len(columns)}H", 10)
    codes = (row << 8 | column for row in rows for column in columns)
    pairs = zip(codes, indexes, strict=True)
    return properties, {code: functools.partial(draw, i) for code, i in pairs if i != 0xFFFF}


def _pcf_properties(table: _Table) -> dict[str, str]:
    (count,) = table.numbers("I")
    length_at = 4 + 9 * count + -count % 4
    strings = table.raw(length_at + 4, table.numbers("I", length_at)[0]).decode("latin-1")

    def string(at: int) -> str:
        return strings[at : strings.index("\0", at)]

    entries = (table.numbers("IBi", 4 + 9 * index) for index in range(count))
    return {string(name): string(value) if text else str(value) for name, text, value in entries}
