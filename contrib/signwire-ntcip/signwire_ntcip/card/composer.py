"""From MULTI to pages, as strictly as a real sign."""

import functools
import string
from collections.abc import Callable, Mapping
from typing import NamedTuple

import attrs
from PIL import Image

from signwire.sdk import Box, Color

from ..codec import multi
from ..codec.enums import MultiError
from ..codec.multi import MultiSyntaxError, Tag, Text
from . import fields
from .fonts import Font
from .graphics import Graphic
from .page import Movement, Page, Part, Span
from .panel import Panel
from .rectangle import CENTER, FULL, Piece, Rectangle


@attrs.define
class Defaults:
    """What holds where a message says nothing. Times are in tenths of a second."""

    font: int
    foreground: bytes
    background: bytes = b"\0"
    flash_on: int = 5
    flash_off: int = 5
    line_justification: int = CENTER
    page_justification: int = CENTER
    page_on: int = 30
    page_off: int = 0


class Resources(NamedTuple):
    """What a message can draw on. Fonts and graphics are keyed by number."""

    panel: Panel
    defaults: Defaults
    fonts: Mapping[int, Font]
    graphics: Mapping[int, Graphic]
    field: Callable[[int], str]
    max_pages: int
    #: The tags that the firmware does not know.
    unknown_tags: frozenset[str] = frozenset()
    thermometer_works: bool = True
    graphics_flash: bool = True


class GraphicTooBigError(MultiSyntaxError):
    """Makers differ in how they report this."""


def compose(message: bytes, sign: Resources) -> list[Page]:
    """The pages of a message, or a MultiSyntaxError."""
    composer = _Composer(sign)
    for piece in multi.parse(message):
        composer.take(piece)
    composer.end_rectangle()
    return composer.pages


class _Composer:
    """A style holds until the next tag of its kind. A rectangle ends with its page."""

    def __init__(self, sign: Resources) -> None:
        self._sign, self._panel, self._defaults = sign, sign.panel, sign.defaults
        defaults = sign.defaults
        self._offset = 0
        self._font_number = defaults.font
        self._color = self._panel.color(defaults.foreground)
        self._across, self._down = defaults.line_justification, defaults.page_justification
        self._gap: int | None = None
        self._flash: tuple[int, int] | None = None
        self._whole = Box(0, 0, *self._panel.size)
        self._rectangle = Rectangle(self._whole, self._panel.cell)
        background = self._panel.color(defaults.background)
        self.pages = [Page(background, defaults.page_on, defaults.page_off)]

    def take(self, piece: Text | Tag) -> None:
        self._offset = piece.offset
        if isinstance(piece, Text):
            self._write(piece.text)
        elif piece.name in self._sign.unknown_tags:
            raise self._fault(MultiError.TAG)
        else:
            self._style(piece)
            self._content(piece)

    def end_rectangle(self) -> None:
        page, rectangle = self.pages[-1], self._rectangle
        page.parts += rectangle.parts()
        if rectangle.words:
            page.texts.append((rectangle.box, rectangle.words))

    def _style(self, tag: Tag) -> None:
        defaults, page, given = self._defaults, self.pages[-1], tag.given
        match tag.name:
            case "cf":
                self._color = self._color_of(given or tuple(defaults.foreground))
            case "pb" | "cb":
                page.background = self._color_of(given or tuple(defaults.background))
            case "fl":
                self._flash = _times(tag, defaults.flash_on, defaults.flash_off)
            case "/fl":
                self._flash = None
            case "pt":
                page.on, page.off = _times(tag, defaults.page_on, defaults.page_off)
            case "fo":
                self._font_number = given[0] if given else defaults.font
                if tag.values[1] not in (None, self._font.version):
                    raise self._fault(MultiError.FONT_VERSION)
            case "jl":
                self._across = given[0] if given else defaults.line_justification
            case "jp":
                self._down = given[0] if given else defaults.page_justification
            case "sc":
                if self._panel.cell[0] and given[0]:
                    raise self._fault(MultiError.TAG_VALUE)
                self._gap = given[0]
            case "/sc":
                self._gap = None

    def _content(self, tag: Tag) -> None:
        page, given = self.pages[-1], tag.given
        match tag.name:
            case "hc":
                self._write(chr(given[0]))
            case "f":
                self._field(*given)
            case "mv":
                self._move(tag)
            case "nl":
                if self._panel.cell[1] and any(given):
                    raise self._fault(MultiError.TAG_VALUE)
                self._rectangle.new_line(tag.values[0], self._font, self._down)
            case "np":
                self._begin_rectangle(self._whole)
                if len(self.pages) >= self._sign.max_pages:
                    raise self._fault(MultiError.TOO_MANY_PAGES)
                self.pages.append(Page(page.background, page.on, page.off))
            case "tr":
                self._begin_rectangle(self._box(*given))
            case "cr":
                box = self._box(*given[:4])
                fill = Image.new("RGBA", box[2:], self._color_of(given[4:]))
                page.parts.append(Part(box.x, box.y, fill))
            case "g":
                self._graphic(*given)

    def _begin_rectangle(self, box: Box) -> None:
        self.end_rectangle()
        self._rectangle = Rectangle(box, self._panel.cell)

    def _write(self, text: str) -> None:
        """Full justification spreads the letters, so there each is a piece."""
        for words in text if self._across == FULL else [text]:
            self._add(functools.partial(str, words), self._width(words))
            self._offset += len(words) + words.count("[") + words.count("]")

    def _field(self, number: int, width: int = 0) -> None:
        if number not in fields.LONGEST:
            raise self._fault(MultiError.NO_FIELD_DEVICE)
        if number in fields.TEMPERATURES and not self._sign.thermometer_works:
            raise self._fault(MultiError.FIELD_DEVICE)
        room = max(
            self._width(longest.replace("0", digit).rjust(width), at=self._offset)
            for longest in fields.LONGEST[number]
            for digit in string.digits
        )
        field = self._sign.field
        self._add(lambda: field(number).rjust(width), room)

    def _move(self, tag: Tag) -> None:
        width, step, tenths = tag.given
        self._width(tag.text, at=tag.offset)
        movement = Movement(tag.path.startswith("c"), tag.path.endswith("l"), step, tenths)
        self._add(lambda: tag.text, width, movement)

    def _add(self, words: Callable[[], str], width: int, movement: Movement | None = None) -> None:
        span = Span(words, width, self._font, self._letter_gap, self._color, movement)
        self._rectangle.add(Piece(self._offset, span, self._across, self._flash), self._down)

    def _width(self, text: str, at: int | None = None) -> int:
        """A missing character is reported `at` the tag that holds it, or else where it stands."""
        glyphs = self._font.glyphs
        for index, character in enumerate(text):
            if ord(character) not in glyphs:
                own = self._offset + index + sum(each in "[]" for each in text[:index])
                raise MultiSyntaxError(MultiError.NO_CHARACTER, own if at is None else at)
        return sum(glyphs[ord(each)].width for each in text) + self._letter_gap * (len(text) - 1)

    def _graphic(self, number: int, x: int = 1, y: int = 1, version: int | None = None) -> None:
        if not self._panel.full_matrix:
            raise self._fault(MultiError.TAG)
        if not (graphic := self._sign.graphics.get(number)):
            raise self._fault(MultiError.NO_GRAPHIC)
        if version not in (None, graphic.id):
            raise self._fault(MultiError.GRAPHIC_ID)
        if not Box(x - 1, y - 1, graphic.width, graphic.height).within(*self._panel.size):
            raise GraphicTooBigError(MultiError.TEXT_TOO_BIG, self._offset)
        if self._flash and not self._sign.graphics_flash:
            raise self._fault(MultiError.FLASH_REGION)
        page = self.pages[-1]
        try:
            picture = self._panel.picture(graphic, self._color)
        except ValueError:
            raise self._fault(MultiError.TAG_VALUE) from None
        page.parts.append(Part(x - 1, y - 1, picture, self._flash))
        page.graphics.add(number)

    def _box(self, x: int, y: int, width: int, height: int) -> Box:
        whole, (cell_width, cell_height) = self._whole, self._panel.cell
        box = Box(x - 1, y - 1, width or whole.width - x + 1, height or whole.height - y + 1)
        off_cells = any(each % (cell_width or 1) for each in (box.x, box.width)) or any(
            each % (cell_height or 1) for each in (box.y, box.height)
        )
        if off_cells or not box.within(*self._panel.size):
            raise self._fault(MultiError.TAG_VALUE)
        return box

    def _color_of(self, values: tuple[int, ...]) -> Color:
        try:
            return self._panel.color(values)
        except ValueError:
            raise self._fault(MultiError.TAG_VALUE) from None

    @property
    def _font(self) -> Font:
        if self._font_number not in self._sign.fonts:
            raise self._fault(MultiError.NO_FONT)
        return self._sign.fonts[self._font_number]

    @property
    def _letter_gap(self) -> int:
        return self._font.letter_gap if self._gap is None else self._gap

    def _fault(self, error: MultiError) -> MultiSyntaxError:
        return MultiSyntaxError(error, self._offset)


def _times(tag: Tag, default_on: int, default_off: int) -> tuple[int, int]:
    on, off = tag.values
    return default_on if on is None else on, default_off if off is None else off
