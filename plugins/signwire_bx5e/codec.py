"""The fifth generation's own messages and files, which have the pixels inside their pages."""

from collections.abc import Sequence
from typing import Annotated, ClassVar

from signwire.sdk import Box, wire
from signwire_onbon.dynamic.codec import areas, frame, messages, reports
from signwire_onbon.dynamic.codec.areas import BOX, Area, Border, Page, PlayMode, Rule
from signwire_onbon.dynamic.codec.files import FileType
from signwire_onbon.dynamic.codec.pixels import PixelFormat
from signwire_onbon.dynamic.codec.programs import PICTURES, ProgramCodec


class PageRecord(wire.Struct):
    transition: areas.Transition
    pixels: Annotated[bytes, wire.Skip(4), wire.Bytes()]


_PAGES = wire.Repeat(wire.Sized(wire.U32, PageRecord), wire.U16.within(1, 0xFFFF))
# The manual's one byte a row, then one colour, two colours and RGB565.
_PATTERN = areas.Pattern((1, 4, 8, 64), _PAGES)


class BorderRecord(wire.Struct):
    movement: areas.Movement
    width: Annotated[int, wire.U8.within(1, areas.MAX_BORDER), wire.Skip(2)]
    pattern: Annotated[bytes, _PATTERN]

    def check(self) -> None:
        _PATTERN.check(self.pattern, self.width)


class AreaRecord(areas.Placed):
    border: Annotated[BorderRecord | None, wire.Maybe(BorderRecord)] = None
    pages: Annotated[tuple[PageRecord, ...], _PAGES]


class UpdateArea(wire.Struct):
    area: Annotated[AreaRecord, wire.Sized(wire.U32, AreaRecord)]


class Identity(reports.Identity):
    cascaded: Annotated[bool, wire.U8, wire.Trailing] = False
    cascade_host: Annotated[bool, wire.U8, wire.Trailing] = False
    packet_mode: Annotated[int, wire.U8, wire.Skip(1), wire.Trailing] = 0


MESSAGES = {
    **messages.MESSAGES,
    0xA280: Identity,
    0xA700: UpdateArea,
}


class _PictureRecord(wire.Struct):
    """An area of a stored program."""

    box: Annotated[Box, wire.Const(PICTURES), BOX]
    border: Annotated[BorderRecord | None, wire.Maybe(BorderRecord)]
    pages: Annotated[tuple[PageRecord, ...], _PAGES]


class FifthPrograms(ProgramCodec):
    """One file holds all of a program, with each piece in its place."""

    file_types = (FileType.PROGRAM,)

    def _write_pictures(self, area: Area) -> bytes:
        record = _record(area, self._pixels)
        return _PictureRecord(box=record.box, border=record.border, pages=record.pages).encode()

    def _read_pictures(self, record: bytes) -> Area:
        found = AreaRecord(rule=Rule(), **vars(_PictureRecord.decode(record)[0]))
        return _area(found, self._pixels)

    def _put_piece(self, piece: bytes) -> bytes:
        return piece

    def _find_piece(self, record: wire.Reader) -> wire.Reader:
        return record


class Fifth(messages.Generation):
    header = frame.FifthHeader
    messages: ClassVar = MESSAGES
    max_areas = 4
    play_modes = tuple(PlayMode)
    page_overhead = 17
    joins_areas = False
    forbids_overlap = False
    programs = FifthPrograms

    def update(self, batch: Sequence[Area], pixels: PixelFormat) -> UpdateArea:
        (area,) = batch
        return UpdateArea(area=_record(area, pixels))

    def areas(self, update: wire.Struct, pixels: PixelFormat) -> list[Area]:
        assert isinstance(update, UpdateArea)
        return [_area(update.area, pixels)]


GENERATION = Fifth()


def _record(area: Area, pixels: PixelFormat) -> AreaRecord:
    border = BorderRecord(**area.border.packed(pixels)) if area.border else None
    x = area.inside.x
    pages = tuple(
        PageRecord(transition=page.on_wire(area.box), pixels=pixels.pack(page.picture, x))
        for page in area.pages
    )
    return AreaRecord(rule=area.rule, box=area.box, border=border, pages=pages)


def _area(record: AreaRecord, pixels: PixelFormat) -> Area:
    edge = record.border
    border = Border.unpack(edge.pattern, edge.width, edge.movement, pixels) if edge else None
    inside = areas.inset(record.box, edge.width if edge else 0)
    pages = (Page(pixels.unpack(page.pixels, inside), page.transition) for page in record.pages)
    return Area(record.box, tuple(pages), record.rule, border)
