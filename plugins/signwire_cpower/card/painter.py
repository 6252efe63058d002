"""What the virtual card's texts, clocks and pictures look like."""

import contextlib
import itertools
import math
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Annotated, Literal

import attrs
from PIL import Image

from signwire import Colors, DecodeError, Effect, InputError, Picture, Profile
from signwire.sdk import (
    Bitmap,
    Box,
    Canvas,
    CardFont,
    CardText,
    Color,
    Motion,
    Run,
    cached,
    draw_cell,
    offset,
    wire,
)
from signwire_cpower import layout
from signwire_cpower.codec.fields import FASTEST, SLOWEST, Align, ClockPart, VAlign
from signwire_cpower.codec.image import SimpleImage
from signwire_cpower.codec.templates import ClockStyle
from signwire_cpower.codec.text import LINE_BREAK, NEW_LINE, Glyph
from signwire_cpower.codec.windows import PictureFormat, ShowClock
from signwire_cpower.codec.zones import Fit

Pages = tuple[Bitmap | CardText, ...]
_EFFECTS: dict[int, Effect] = {
    code: effect for effect, code in (*layout.OLD_EFFECTS.items(), *layout.EFFECTS.items())
}
_FITS: dict[Fit, Literal["none", "contain", "stretch"]] = {
    Fit.CENTER: "none",
    Fit.ZOOM: "contain",
    Fit.STRETCH: "stretch",
}
#: A card has little memory, and a GIF's header can claim any size.
_MOST_PIXELS = 2**21


def motion(effect: int, speed: int, stay: int) -> Motion:
    """Effects that have no portable twin are drawn at once."""
    pace = Motion.speed_of(speed, slowest=SLOWEST, fastest=FASTEST)
    return Motion(_EFFECTS.get(effect, Effect.STATIC), pace, max(stay, 1))


@attrs.frozen
class Painter:
    """Makes pages in the fonts and colours of one card. A font that it lacks shows nothing."""

    profile: Profile

    def text(
        self,
        raw: bytes,
        size: int,
        color: Color,
        moving: Motion,
        align: Align = Align.LEFT,
        valign: VAlign = VAlign.TOP,
    ) -> Pages:
        if not (font := self._font(size)):
            return ()
        shade = self._shade(color)
        lines = tuple((Run(self._read(line), shade),) for line in raw.split(LINE_BREAK))
        return (CardText(lines, font, align.name.lower(), valign.name.lower(), moving),)

    def rich(
        self,
        glyphs: Sequence[Glyph],
        moving: Motion,
        align: Align = Align.LEFT,
        valign: VAlign = VAlign.TOP,
    ) -> Pages:
        lines: list[tuple[Run, ...]] = [()]
        fonts = []
        for look, same in itertools.groupby(glyphs, lambda g: None if g.is_control else g.look):
            run = list(same)
            if look is None:
                lines += [() for glyph in run if glyph.code == NEW_LINE.code]
            elif font := self._font(run[0].size):
                words = "".join(self._read(glyph.text) for glyph in run)
                lines[-1] += (Run(words, self._shade(Color.from_bits(run[0].ink)), font),)
                fonts.append(font)
        if not fonts:
            return ()
        return (
            CardText(tuple(lines), max(fonts), align.name.lower(), valign.name.lower(), moving),
        )

    def clock(self, clock: ShowClock, now: datetime) -> Pages:
        words = self.time(clock, now, clock.text)
        return self.text(words, clock.size, clock.color, Motion(), Align.CENTER, VAlign.MIDDLE)

    def time(self, clock: ShowClock | ClockStyle, now: datetime, caption: bytes = b"") -> bytes:
        """Always in the first date style and the Gregorian calendar, and without hands."""

        def written(separator: str, *parts: tuple[ClockPart, str]) -> bytes:
            chosen = (directive for part, directive in parts if part in clock.parts)
            return separator.join(map(now.strftime, chosen)).encode("ascii", "replace")

        year, hour = "%y" if clock.short_year else "%Y", "%H" if clock.hours_24 else "%I"
        pieces = (
            caption,
            written("/", (ClockPart.YEAR, year), (ClockPart.MONTH, "%m"), (ClockPart.DAY, "%d")),
            written("", (ClockPart.WEEKDAY, "%a")),
            written(
                ":", (ClockPart.HOUR, hour), (ClockPart.MINUTE, "%M"), (ClockPart.SECOND, "%S")
            ),
        )
        return (LINE_BREAK if clock.multiline else b" ").join(filter(None, pieces))

    def inverted(self, page: CardText, box: Box) -> Bitmap:
        """The first line of a text, dark on its own colour."""
        run, font = page.lines[0][0], page.font
        widths = [font.narrow if each.isascii() else font.height for each in run.text]
        x = offset(page.align, box.width - sum(widths))
        y = offset(page.valign, box.height - font.height)
        image = Image.new("RGB", (box.width, box.height), run.color)
        for character, width in zip(run.text, widths, strict=True):
            if mask := draw_cell(character, width, font.height):
                image.paste(0, (x, y), mask)
            x += width
        return Bitmap.of(image, page.motion)

    def placed(self, frames: Sequence[Bitmap], box: Box, x: int, y: int, moving: Motion) -> Pages:
        """Pictures with their corner at a place in a window. An animation takes no effect."""

        def cut(image: Image.Image, start: int = 0) -> Image.Image:
            return self._lit(image.crop((start - x, -y, start + box.width - x, box.height - y)))

        if len(frames) != 1:
            return tuple(Bitmap.of(cut(each.image), each.motion) for each in frames)
        image, length = frames[0].image, box.width
        if moving.effect.runs_sideways:
            length = max(length, min(x + image.width, _MOST_PIXELS // box.height))
        starts = range(0, length, box.width)
        if moving.effect is Effect.SCROLL_RIGHT:
            return tuple(Bitmap.of(cut(image, start), moving) for start in reversed(starts))
        return tuple(
            Bitmap.of(cut(image, start), moving, min(box.width, length - start)) for start in starts
        )

    def fitted(self, gif: bytes, box: Box, fit: Fit, stay: int) -> Pages:
        """The first frame of a GIF, brought to a zone's size."""
        for first in gif_frames(gif)[:1]:
            if fit is not Fit.TILE:
                canvas = Canvas(box.width, box.height, self.profile.colors)
                return tuple(Picture(first.image, fit=_FITS[fit], hold=max(stay, 1)).draw(canvas))
            sheet, tile = Image.new("RGB", (box.width, box.height)), first.image
            across, down = range(0, box.width, tile.width), range(0, box.height, tile.height)
            for corner in itertools.product(across, down):
                sheet.paste(tile, corner)
            return (Bitmap.of(self._lit(sheet), Motion(hold=max(stay, 1))),)
        return ()

    def _font(self, size: int) -> CardFont | None:
        return next((font for font in self.profile.fonts if font.height == size), None)

    def _read(self, raw: bytes) -> str:
        return "".join(filter(str.isprintable, raw.decode(self.profile.encoding, "replace")))

    def _shade(self, color: Color) -> Color:
        return color if self.profile.colors is Colors.FULL else Color.from_bits(color.bits)

    def _lit(self, image: Image.Image) -> Image.Image:
        if self.profile.colors is Colors.FULL:
            return image
        return image.point(lambda level: 255 * (level > 127))


class _GifHead(wire.Struct):
    width: Annotated[int, wire.Const(b"GIF"), wire.Skip(3), wire.U16]
    height: Annotated[int, wire.U16]


@cached(8 * 2**20, lambda frames, gif: len(gif) + sum(len(frame.rgb) for frame in frames))
def gif_frames(gif: bytes) -> tuple[Bitmap, ...]:
    """A GIF's frames at their own size, or none if it cannot be read."""
    with contextlib.suppress(DecodeError, InputError):
        head, _ = _GifHead.decode(gif)
        if 0 < head.width * head.height <= _MOST_PIXELS:
            return tuple(Picture(gif).draw(Canvas(head.width, head.height, Colors.FULL)))
    return ()


def frames_of(form: PictureFormat, data: bytes, read: Callable[[str], bytes]) -> tuple[Bitmap, ...]:
    """`data` is a picture, or the name of a file to `read`. A package shows nothing here."""
    if form is PictureFormat.SIMPLE:
        return (Bitmap.of(SimpleImage.decode(data)[0].image()),)
    named = form is not PictureFormat.GIF
    return gif_frames(read(data.rstrip(b"\0").decode("latin-1")) if named else data)


def duration(pages: Pages, box: Box) -> float:
    """About the seconds that the pages need to play once."""
    seconds = 0.0
    for page in pages:
        if isinstance(page, Bitmap):
            seconds += page.motion.hold
            continue
        widths = [page.font.narrow * sum(len(run.text) for run in line) for line in page.lines]
        if page.motion.effect.runs_sideways:
            seconds += max(box.width, sum(widths)) / page.motion.speed
        else:
            rows = sum(max(1, math.ceil(width / box.width)) for width in widths)
            seconds += page.motion.hold * math.ceil(rows / max(1, box.height // page.font.height))
    return seconds
