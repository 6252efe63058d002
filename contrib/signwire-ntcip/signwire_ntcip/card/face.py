"""The objects that describe the face and its fonts, and MULTI set on that face."""

from functools import partial
from typing import Any

import attrs

from signwire import Colors

from ..codec import objects
from ..codec.colors import pack_bits
from ..codec.enums import ColorScheme, Fault, MultiError, SignType
from ..codec.multi import TAG_BITS, MultiSyntaxError
from ..codec.snmp import Oid, Status
from . import fields, fonts
from .composer import Defaults, GraphicTooBigError, Resources, compose
from .controller import Controller
from .fonts import Font
from .graphics import Graphics
from .mib import BYTE, StatusError, Variable
from .page import Page
from .panel import Panel
from .quirks import Quirk

_SCHEMES = {Colors.MONO: ColorScheme.MONO_1, Colors.FULL: ColorScheme.COLOR_24}
_FONT_COLUMNS: dict[str, objects.Object[Any]] = {
    "number": objects.FONT_NUMBER,
    "name": objects.FONT_NAME,
    "height": objects.FONT_HEIGHT,
    "letter_gap": objects.FONT_LETTER_GAP,
    "line_gap": objects.FONT_LINE_GAP,
    "version": objects.FONT_VERSION,
}
_NO_FONT = Font(0, b"", 0, 0, 0, {}, 0)
_FONT_UNUSED, _FONT_PERMANENT, _FONT_READY_REQUEST = 1, 6, 8
_LATER_TAGS = frozenset({"g", "tr", "cr", "pb"})


class Face:
    """It follows the card's profile: the size, colours, steps, pages and any GlyphFonts."""

    def __init__(self, card: Controller, graphics: Graphics) -> None:
        self._card, self._mib, self._graphics = card, card.mib, graphics
        #: The tags that the firmware does not know.
        self.unknown_tags = set(_LATER_TAGS if card.old else ())
        mib = card.mib
        mib.fact(objects.WIDTH, lambda: card.profile.width)
        mib.fact(objects.HEIGHT, lambda: card.profile.height)
        mib.fact(objects.CELL_WIDTH, lambda: _cell(card.profile.x_step))
        mib.fact(objects.CELL_HEIGHT, lambda: _cell(card.profile.y_step))
        mib.fact(objects.SIGN_TYPE, self._sign_type)
        mib.fact(objects.COLOR_SCHEME, self._scheme)
        mib.fact(objects.MONO_COLOR, bytes([255, 0, 0, 0, 0, 0]))
        mib.fact(objects.SUPPORTED_TAGS, self._tag_mask)
        mib.fact(objects.MAX_PAGES, lambda: card.profile.screen_pages or 6)
        mib.fact(objects.FONT_ROWS, lambda: max(self.fonts))
        mib.fact(objects.DEFAULT_FONT, lambda: self.fonts[1].number)
        for name, column in _FONT_COLUMNS.items():
            mib.add(Variable(column, partial(self._read_font, name), self._font_indexes))
        mib.add(Variable(objects.FONT_STATUS, self._font_status, self._font_indexes))
        mib.add(Variable(objects.GLYPH_WIDTH, lambda at: self._glyph(at)[0], self._glyph_indexes))
        mib.add(Variable(objects.GLYPH_BITMAP, lambda at: self._glyph(at)[1], self._glyph_indexes))
        mib.fact(objects.MULTI_ERROR, int(MultiError.NONE))
        mib.fact(objects.MULTI_ERROR_OFFSET, 0)
        mib.fact(objects.MULTI_ERROR_TEXT, b"")

    @property
    def panel(self) -> Panel:
        mib = self._mib
        cell = mib[objects.CELL_WIDTH], mib[objects.CELL_HEIGHT]
        size = mib[objects.WIDTH], mib[objects.HEIGHT]
        return Panel(size, cell, ColorScheme(mib[objects.COLOR_SCHEME]))

    @property
    def fonts(self) -> dict[int, Font]:
        """By their row in the table."""
        panel = self.panel
        return fonts.like(self._card.profile.fonts) or fonts.installed(panel.size[1], *panel.cell)

    def compose(self, multi: bytes) -> list[Page]:
        """The pages of a message. A MultiSyntaxError is also left where a client can read it."""
        try:
            pages = compose(multi, self._resources())
        except MultiSyntaxError as fault:
            if (
                isinstance(fault, GraphicTooBigError)
                and Quirk.GRAPHIC_FIT_AS_OTHER in self._card.quirks
            ):
                self._report(MultiError.OTHER, fault.offset, b"Graphic does not fit")
            else:
                self._report(fault.error, fault.offset)
            raise
        self._report(MultiError.NONE)
        return pages

    def _report(self, error: MultiError, offset: int = 0, text: bytes = b"") -> None:
        self._mib[objects.MULTI_ERROR] = error
        self._mib[objects.MULTI_ERROR_OFFSET] = offset
        self._mib[objects.MULTI_ERROR_TEXT] = text

    def _resources(self) -> Resources:
        card, mib, panel = self._card, self._mib, self.panel
        by_number = {
            font.number: attrs.evolve(font, version=mib[objects.FONT_VERSION[row]])
            for row, font in self.fonts.items()
        }
        return Resources(
            panel,
            Defaults(mib[objects.DEFAULT_FONT], bytes([panel.lit])),
            by_number,
            self._graphics.by_number(),
            lambda field: fields.words(field, card.clock, mib[objects.OUTSIDE_MAX]),
            mib[objects.MAX_PAGES],
            frozenset(self.unknown_tags),
            thermometer_works=not mib[objects.FAULTS] & Fault.ATTACHED_DEVICE,
            graphics_flash=Quirk.ONLY_TEXT_FLASHES not in card.quirks,
        )

    def _scheme(self) -> int:
        """Version 1 has only the classic colours, whatever its LEDs can show."""
        schemes = {} if self._card.old else _SCHEMES
        return schemes.get(self._card.profile.colors, ColorScheme.CLASSIC)

    def _sign_type(self) -> int:
        width, height = self.panel.cell
        if width:
            return SignType.CHARACTER_MATRIX
        return SignType.LINE_MATRIX if height else SignType.FULL_MATRIX

    def _tag_mask(self) -> bytes:
        unknown = self.unknown_tags | (set() if self.panel.full_matrix else {"g"})
        bits = [bit for tag, bit in TAG_BITS.items() if tag not in unknown]
        bits += [13 + field for field in fields.LONGEST if "f" not in unknown]
        return sum(1 << bit for bit in bits).to_bytes(4, "little")

    def _font_indexes(self) -> list[Oid]:
        return [(row + 1,) for row in range(self._mib[objects.FONT_ROWS])]

    def _read_font(self, name: str, index: Oid) -> Any:
        return getattr(self.fonts.get(index[0], _NO_FONT), name)

    def _font_status(self, index: Oid) -> int:
        quirks = self._card.quirks
        if Quirk.FONT_STATUS_FAILS in quirks:
            raise StatusError(Status.GEN_ERR)
        if index[0] not in self.fonts:
            return _FONT_UNUSED
        return _FONT_READY_REQUEST if Quirk.FONT_STATUS_AS_REQUEST in quirks else _FONT_PERMANENT

    def _glyph_indexes(self) -> list[Oid]:
        sparse = Quirk.SPARSE_GLYPHS in self._card.quirks
        return [
            (row, code)
            for row, font in self.fonts.items()
            for code in (font.glyphs if sparse else BYTE[1:])
        ]

    def _glyph(self, index: Oid) -> tuple[int, bytes]:
        glyph = self.fonts[index[0]].glyphs.get(index[1])
        return (glyph.width, pack_bits(glyph)) if glyph else (0, b"")


def _cell(step: int) -> int:
    return step if step > 1 else 0
