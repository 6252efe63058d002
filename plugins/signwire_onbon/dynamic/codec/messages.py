"""The table of the messages that both generations know, and what a generation adds to it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar

from signwire import FitError
from signwire.sdk import Box, wire
from signwire_onbon.dynamic.codec import files, general, reports
from signwire_onbon.dynamic.codec.areas import MAX_AREA_BYTES, Area, DeleteAreas, PlayMode
from signwire_onbon.dynamic.codec.frame import GeneralHeader, RequestHead
from signwire_onbon.dynamic.codec.pixels import PixelFormat
from signwire_onbon.dynamic.codec.programs import ProgramCodec

#: By group and command.
MESSAGES: Mapping[int, type[wire.Struct]] = {
    0xA000: general.Ack,
    0xA001: general.Nack,
    0xA101: files.DeleteFiles,
    0xA102: files.StartFile,
    0xA103: files.WriteBlock,
    0xA104: files.OpenFile,
    0xA105: files.ReadBlock,
    0xA106: files.OpenDirectory,
    0xA107: files.ReadDirectory,
    0xA108: files.BeginBatch,
    0xA109: files.EndBatch,
    0xA10D: files.OpenSystemFile,
    0xA10E: files.ReadSystemBlock,
    0xA112: files.ReadMemory,
    0xA184: files.FileOpened,
    0xA185: files.Block,
    0xA186: files.DirectoryOpened,
    0xA187: files.DirectoryBlock,
    0xA18D: files.SystemFileOpened,
    0xA18E: files.SystemBlock,
    0xA192: files.Memory,
    0xA200: general.Ping,
    0xA201: general.Restart,
    0xA202: general.SetClock,
    0xA204: general.ReadFirmware,
    0xA205: general.SetPower,
    0xA206: general.SetPowerSchedule,
    0xA207: general.SetBrightness,
    0xA208: general.CancelPowerSchedule,
    0xA20A: general.ReadControllerId,
    0xA20D: general.LockScreen,
    0xA20E: general.LockProgram,
    0xA20F: general.ReadStatus,
    0xA219: general.ReadBrightness,
    0xA280: reports.Identity,
    0xA284: reports.Firmware,
    0xA28A: reports.ControllerId,
    0xA28F: reports.Status,
    0xA299: reports.Brightness,
    0xA402: general.ReadNetwork,
    0xA482: reports.Network,
    0xA483: reports.SearchResult,
    0xA701: DeleteAreas,
}
#: Besides the area group, the manuals give only these under their own header.
IN_THE_MANUAL = (general.Ping, general.SetBrightness, general.ReadBrightness)
#: More pages than this take too long to encode in one go.
_MOST_JOINED_PAGES = 1000


class Generation(ABC):
    """The part of the codec in which the fifth and the sixth generation differ."""

    header: ClassVar[type[GeneralHeader]]
    messages: ClassVar[Mapping[int, type[wire.Struct]]]
    max_areas: ClassVar[int]
    play_modes: ClassVar[tuple[PlayMode, ...]]
    #: The bytes that a page takes besides its pixels.
    page_overhead: ClassVar[int]
    #: Whether a message can carry several areas.
    joins_areas: ClassVar[bool]
    #: Whether its manual says that areas must not overlap.
    forbids_overlap: ClassVar[bool]
    programs: ClassVar[type[ProgramCodec]]
    lock_program: ClassVar[type[general.LockProgram]] = general.LockProgram

    def __init__(self) -> None:
        self.codes = {kind: code for code, kind in self.messages.items()}

    @abstractmethod
    def update(self, batch: Sequence[Area], pixels: PixelFormat) -> wire.Struct:
        """The message that carries one batch of areas."""

    @abstractmethod
    def areas(self, update: wire.Struct, pixels: PixelFormat) -> Sequence[Area]:
        """The areas in such a message. A SignError means that it is not for this panel."""

    def as_meant(self, head: RequestHead, body: bytes) -> bytes:
        """A request's body in the declared layout, where the vendor's code also sends others."""
        return body

    def updates(self, areas: Sequence[Area], pixels: PixelFormat) -> list[wire.Struct]:
        """The messages that carry these areas."""
        sizes = [(area.inside, len(area.pages)) for area in areas]
        return [self.update(areas[batch], pixels) for batch in self.batches(sizes, pixels)]

    def batches(self, sizes: Sequence[tuple[Box, int]], pixels: PixelFormat) -> Iterator[slice]:
        """Which areas share a message, given the inside and the number of pages of each."""
        start = batch_weight = batch_pages = 0
        for index, (inside, pages) in enumerate(sizes):
            weight = self.weight(inside, pages, pixels)
            batch_weight, batch_pages = batch_weight + weight, batch_pages + pages
            # The largest frame that a card takes is not known, but it must take one full area.
            fits = batch_weight <= MAX_AREA_BYTES and batch_pages <= _MOST_JOINED_PAGES
            if index and not (fits and self.joins_areas):
                yield slice(start, index)
                start, batch_weight, batch_pages = index, weight, pages
        if sizes:
            yield slice(start, None)

    def weight(self, inside: Box, pages: int, pixels: PixelFormat) -> int:
        """How much of an area's memory its pages take."""
        return pages * (self.page_overhead + pixels.size(inside))

    def check_weight(self, inside: Box, pages: int, pixels: PixelFormat) -> None:
        if (weight := self.weight(inside, pages, pixels)) > MAX_AREA_BYTES:
            most = MAX_AREA_BYTES // self.weight(inside, 1, pixels)
            raise FitError(
                f"the area {inside} takes {weight:,} bytes, and the card holds "
                f"{MAX_AREA_BYTES:,} in one. "
                + (f"Use at most {most} pages, not {pages}." if most else "Split it into zones.")
            )
