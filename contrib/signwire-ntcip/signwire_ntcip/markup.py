"""From fitted areas to MULTI, and to the graphics that it names.

Every style is stated, because a sign's defaults are its owner's to change.
"""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from PIL import Image, ImageChops

from signwire import Colors, Effect, FitError, Profile
from signwire.sdk import Area, Bitmap, Box, CardText, Color, GlyphFont, Run, offset

from .client.features import Features
from .codec import colors
from .codec.codes import Graphic
from .codec.enums import ColorScheme
from .codec.multi import escape

_BLACK = Color(0, 0, 0)
_JUSTIFY = {"left": 2, "center": 3, "right": 4, "top": 2, "middle": 3, "bottom": 4}
_TALLEST_GRAPHIC = 255


class _Placed(NamedTuple):
    graphic: Graphic
    x: int
    y: int

    def tag(self, number: int) -> bytes:
        return b"[g%d,%d,%d,%04X]" % (number, self.x + 1, self.y + 1, self.graphic.id(number))


class Draft:
    """A message whose graphics have no numbers yet."""

    def __init__(
        self, areas: Sequence[Area], profile: Profile, sign: Features, graphic_bytes: int
    ) -> None:
        self._profile, self._sign, self._graphic_bytes = profile, sign, graphic_bytes
        self._parts: list[bytes | _Placed] = []
        #: The colour and the font tag that hold.
        self._color = self._font = ""
        areas = sorted(areas, key=lambda area: (area.box.y, area.box.x))
        for index, screen in enumerate(zip(*(area.pages for area in areas), strict=True)):
            pages = list(zip((area.box for area in areas), screen, strict=True))
            self._add("[np]" * bool(index), f"[pt{max(1, round(10 * screen[0].motion.hold))}o0]")
            self._background()
            self._pictures([(box, page) for box, page in pages if isinstance(page, Bitmap)])
            self._texts([(box, page) for box, page in pages if isinstance(page, CardText)])
        self.graphics = dict.fromkeys(p.graphic for p in self._parts if isinstance(p, _Placed))
        if (size := len(self.multi(dict.fromkeys(self.graphics, 255)))) > sign.max_bytes:
            raise FitError(f"it takes {size} bytes of MULTI, and the sign holds {sign.max_bytes}.")

    def multi(self, numbers: Mapping[Graphic, int]) -> bytes:
        return b"".join(
            part.tag(numbers[part.graphic]) if isinstance(part, _Placed) else part
            for part in self._parts
        )

    def _add(self, *texts: str) -> None:
        self._parts.append("".join(texts).encode(self._profile.encoding))

    def _values(self, color: Color) -> str:
        return ",".join(map(str, colors.values(color, self._sign.scheme or ColorScheme.CLASSIC)))

    def _background(self) -> None:
        if "pb" in self._sign.tags:
            self._add(f"[pb{self._values(_BLACK)}]")
        elif "cb" in self._sign.tags:
            self._add("[cb0]")

    def _use_color(self, color: Color) -> None:
        sign, tag = self._sign, f"[cf{self._values(color)}]"
        if self._profile.colors is Colors.MONO or sign.scheme in colors.LIT:
            if color != _BLACK and not (sign.scheme in colors.LIT and "cf" in sign.tags):
                tag = "[cf]" * bool(self._color)  # The sign's own colour, which is mostly amber.
        if tag != self._color:
            self._add(tag)
            self._color = tag

    def _pictures(self, pictures: list[tuple[Box, Bitmap]]) -> None:
        """All as one, since a sign has few rows for them. Text is then set over its dark parts."""
        if not pictures:
            return
        sheet = Image.new("RGB", (self._profile.width, self._profile.height))
        for box, picture in pictures:
            sheet.paste(picture.image, box[:2])
        if not (edges := sheet.getbbox()):
            return
        sheet, kind = sheet.crop(edges), self._sign.scheme or ColorScheme.CLASSIC
        lit = [color for _, color in sheet.getcolors(2) or () if color != _BLACK]
        if len(lit) == 1 or kind in colors.LIT:
            # One bit a pixel, shown in the colour of text.
            red, green, blue = sheet.split()
            sheet, kind = (
                ImageChops.lighter(ImageChops.lighter(red, green), blue),
                ColorScheme.MONO_1,
            )
            self._use_color(Color(*lit[0]) if len(lit) == 1 else Color(255, 255, 255))  # type: ignore[misc]
        rows = min(_TALLEST_GRAPHIC, 8 * self._graphic_bytes // (sheet.width * colors.BITS[kind]))
        if not rows:
            raise FitError(f"a picture is too wide for graphics of {self._graphic_bytes} bytes.")
        for top in range(0, sheet.height, rows):
            band = sheet.crop((0, top, sheet.width, min(sheet.height, top + rows)))
            pixels = colors.pack_bits(band) if band.mode == "L" else colors.pack(band, kind)
            graphic = Graphic(band.width, band.height, kind, pixels)
            self._parts.append(_Placed(graphic, edges[0], edges[1] + top))

    def _texts(self, texts: list[tuple[Box, CardText]]) -> None:
        texts = [(box, text) for box, text in texts if any(map(_words, text.lines))]
        whole = Box(0, 0, *self._sign.size)
        if [box for box, _ in texts] != [whole] and all(
            is_row(box, self._sign) for box, _ in texts
        ):
            return self._rows(texts)
        for box, text in texts:
            if box != whole:
                self._add(f"[tr{box.x + 1},{box.y + 1},{box.width},{box.height}]")
            self._add(f"[jp{_JUSTIFY[text.valign]}][jl{_JUSTIFY[text.align]}]")
            self._use_font(text)
            for index, line in enumerate(_lines(text)):
                self._add("[nl]" * bool(index))
                self._line(line, text, box)
        return None

    def _rows(self, texts: list[tuple[Box, CardText]]) -> None:
        """Zones of the full width with no text boxes: as lines, with gaps to put them in place."""
        step = self._sign.cell[1]
        lines = [(y, line, text, box) for box, text in texts for y, line in _tops(text, box, step)]
        if not lines:
            return
        # A full matrix takes no gap above the first line, so the block goes where it is nearest.
        above, below = lines[0][0], self._sign.size[1] - lines[-1][0] - lines[-1][2].font.height
        errors = {"top": above, "middle": abs(above - below) / 2, "bottom": below}
        self._add(f"[jp{_JUSTIFY['top' if step else min(errors, key=errors.__getitem__)]}]")
        end = None
        for y, line, text, box in lines:
            if step:
                self._use_font(text)
                self._add("[nl]" * (y // step - (0 if end is None else end // step - 1)))
            elif end is not None:
                self._add(f"[nl{min(255, y - end)}]")
            self._add(f"[jl{_JUSTIFY[text.align]}]")
            self._use_font(text)
            self._line(line, text, box)
            end = y + text.font.height

    def _use_font(self, text: CardText) -> None:
        if (tag := f"[fo{_font(text).number}]") != self._font:
            self._add(tag)
            self._font = tag

    def _line(self, line: Sequence[Run], text: CardText, box: Box) -> None:
        if not _words(line):
            return
        if text.motion.effect.runs_sideways:
            self._use_color(line[0].color)
            self._add(_moving(_words(line), text, box.width))
            return
        flashes = text.motion.effect is Effect.BLINK
        self._add("[flt5o5]" * flashes)
        for run in line:
            self._use_color(run.color)
            self._add(escape(run.text))
        self._add("[/fl]" * flashes)


def is_row(box: Box, sign: Features) -> bool:
    """Whether a zone is set with no text box, for a sign that does not claim to have them."""
    return "tr" not in sign.tags and (box.x, box.width) == (0, sign.size[0])


def _font(text: CardText) -> GlyphFont:
    assert isinstance(text.font, GlyphFont)
    return text.font


def _words(line: Sequence[Run]) -> str:
    return "".join(run.text for run in line)


def _lines(text: CardText) -> list[tuple[Run, ...]]:
    """Without empty lines at the end, which signs do not count alike."""
    return list(itertools.dropwhile(lambda line: not _words(line), text.lines[::-1]))[::-1]


def _tops(text: CardText, box: Box, step: int) -> Iterator[tuple[int, tuple[Run, ...]]]:
    font, lines, step = _font(text), _lines(text), step or 1
    pitch = font.height + font.line_gap
    top = (
        box.y + offset(text.valign, box.height - len(lines) * pitch + font.line_gap) // step * step
    )
    return ((top + index * pitch, line) for index, line in enumerate(lines) if _words(line))


def _moving(words: str, text: CardText, width: int) -> str:
    """Circular text follows itself at once, so spaces part its end from its start."""
    font, speed = _font(text), text.motion.speed
    if " " in font.widths:
        gap = max(width // 4, width - font.width(words))
        words += " " * max(1, gap // (font.widths[" "] + font.letter_gap))
    step, tenths = min(255, max(1, round(speed / 10))), min(255, max(1, round(10 / speed)))
    way = "l" if text.motion.effect is Effect.SCROLL_LEFT else "r"
    return f"[mvc{way}{width},{step},{tenths},{escape(words)}]"
