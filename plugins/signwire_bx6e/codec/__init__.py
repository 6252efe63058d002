"""The sixth generation's messages, with no I/O."""

from collections.abc import Sequence
from typing import ClassVar

from signwire import DecodeError
from signwire.sdk import wire
from signwire_bx6e.codec.areas import UpdateAreas, to_area, to_update
from signwire_bx6e.codec.general import Identity, LockProgram, SearchNetwork, Status, lock_as_meant
from signwire_bx6e.codec.programs import SixthPrograms
from signwire_bx6e.codec.speech import InsertSpeech, ReplaceSpeech
from signwire_onbon.dynamic.codec import frame, messages
from signwire_onbon.dynamic.codec.areas import Area, PlayMode
from signwire_onbon.dynamic.codec.pixels import PixelFormat

MESSAGES = {
    **messages.MESSAGES,
    0xA20E: LockProgram,
    0xA280: Identity,
    0xA28F: Status,
    0xA403: SearchNetwork,
    0xA700: UpdateAreas,
    0xA702: ReplaceSpeech,
    0xA707: InsertSpeech,
}


class Sixth(messages.Generation):
    header = frame.SixthHeader
    messages: ClassVar = MESSAGES
    max_areas = 32
    play_modes = (PlayMode.TOGETHER, PlayMode.ALONE)
    page_overhead = 30
    joins_areas = True
    forbids_overlap = True
    programs = SixthPrograms
    lock_program = LockProgram

    def as_meant(self, head: frame.RequestHead, body: bytes) -> bytes:
        return lock_as_meant(head.length, body) if head.code == self.codes[LockProgram] else body

    def update(self, batch: Sequence[Area], pixels: PixelFormat) -> UpdateAreas:
        return to_update(batch, pixels)

    def areas(self, update: wire.Struct, pixels: PixelFormat) -> list[Area]:
        assert isinstance(update, UpdateAreas)
        stated = sum(page.length for area in update.areas for page in area.contents.pages)
        if stated != len(update.pixels):
            raise DecodeError(f"the pages state {stated} bytes and have {len(update.pixels)}.")
        return [to_area(record, update.pixels, pixels) for record in update.areas]


GENERATION = Sixth()
