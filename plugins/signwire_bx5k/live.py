"""Keeping the card's live areas equal to a plan, in as few frames as will do."""

import asyncio
import functools
import math
from collections.abc import Awaitable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress

from signwire import FitError, Profile, RefusedError, SignError
from signwire.sdk import Area, Bitmaps, Box, Motion, Update
from signwire_bx5k import codec, layout
from signwire_bx5k.client import Client
from signwire_bx5k.codec import dots
from signwire_bx5k.codec.area import COLUMN, FIXED_BYTES, Place, RunMode, TextArea
from signwire_bx5k.codec.frame import ALL_CARDS, DisplayMode
from signwire_bx5k.firmware import Firmware
from signwire_bx5k.fonts import Fonts
from signwire_bx5k.models import MODELS, MOST_ZONES
from signwire_bx5k.options import Bx5kOptions
from signwire_onbon.presence import Presence

#: In an update: the bytes before the records, and each record's length and id to delete.
_UPDATE_BYTES, _ENTRY_BYTES = 8, 3


class LiveScreen:
    """What one card was last sent, as far as the next update depends on it."""

    def __init__(
        self, client: Client, options: Bx5kOptions, firmware: Firmware, fonts: Fonts
    ) -> None:
        self._client, self._options = client, options
        self._firmware, self._fonts = firmware, fonts
        self.model = options.model
        #: Each dynamic area, with the channel's epoch and the loop's time when it was sent.
        self._sent: dict[int, tuple[TextArea, int, float]] = {}
        #: The special area, while new dots are all that it needs.
        self._special: Box | None = None
        #: Whether the card may still hold a picture of ours.
        self._picture_sent = False
        #: The empty dynamic area that keeps the programs off the screen, under the picture's slot.
        self._curtain: tuple[int, Place] | None = None
        #: The text of each area whose picture library is known to be in flash.
        self._in_flash: dict[int, bytes] = {}
        self._presence = Presence(trusted=True)

    def review(self, area: Area, profile: Profile) -> Iterable[str]:
        if not area.bitmaps:
            return self._text(area, profile).notes
        if not _is_special(area, profile):
            from signwire_bx5k import stored

            return stored.review_picture(area, profile)
        size = dots.size(area.box.width, area.box.height, profile.colors.channels)
        if size > codec.special.CAPACITY:
            raise FitError(
                f"the pictures take {size} bytes, and the card holds {codec.special.CAPACITY}."
            )
        return ()

    async def review_card(self, areas: Sequence[Area], profile: Profile) -> Iterable[str]:
        if not any(_is_special(area, profile) for area in areas):
            return ()
        if self._options.display_mode is DisplayMode.DYNAMIC:
            if len(areas) > 1 or _room_beside(areas[0].box, profile):
                return ()
        if not await self._firmware.has_programs():
            return ()
        return ("the card's stored programs go on playing, and may show through the picture",)

    def _text(self, area: Area, profile: Profile) -> layout.Content:
        return layout.of_text(area, profile, self._options.swap_cyan, self._fonts.faces)

    def _content(self, area: Area, slot: int, profile: Profile) -> tuple[layout.Content, bytes]:
        """A dynamic area, and any picture library that it needs."""
        if not area.bitmaps:
            return self._text(area, profile), b""
        from signwire_bx5k import stored

        return stored.live_picture(area, slot, profile, self._options)

    async def apply(self, update: Update, profile: Profile) -> None:
        self.model = profile.model
        self._presence.sending(update.ttl)
        records, libraries, picture = {}, {}, None
        for slot, area in update.changed.items():
            if _is_special(area, profile):
                picture = area
                continue
            content, library = self._content(area, slot, profile)
            records[slot] = content.record(slot, update.ttl)
            if library:
                libraries[slot] = library
                await asyncio.sleep(0)  # Packing a full library takes a while.
        pixels = await self._pack(picture, profile) if picture else b""
        before, self._curtain = self._curtain, await self._curtain_for(update, profile)
        if self._curtain and (
            self._curtain != before
            or update.relayout
            or (picture and (update.ttl or not self._special))
        ):
            slot, place = self._curtain
            records[slot] = layout.Content(place, b"", Motion()).record(slot, update.ttl)
        removed = {*update.removed, *(before[:1] if before and before != self._curtain else ())}
        for slot, library in libraries.items():
            await self._put_library(slot, records[slot].text, library, update.unknown)
        if update.relayout:
            self._special = None
            gone = update.unknown or any(area.bitmaps for area in update.removed.values())
            if gone and not any(area.bitmaps for area in update.areas.values()):
                await self._remove_special()
        await self._put_areas(records, removed, profile, everything=update.unknown)
        if picture:
            await self._put_special(picture.box, pixels, update.ttl)

    async def _curtain_for(self, update: Update, profile: Profile) -> tuple[int, Place] | None:
        """Only a dynamic area hides the programs, so a picture that is alone gets an empty one."""
        if len(update.areas) != 1 or self._options.display_mode is not DisplayMode.DYNAMIC:
            return None
        [(slot, area)] = update.areas.items()
        if not (_is_special(area, profile) and (room := _room_beside(area.box, profile))):
            return None
        if await self._firmware.has_programs() is False:
            return None
        return slot, layout.place_of(room, profile)

    async def _pack(self, area: Area, profile: Profile) -> bytes:
        channels, green_first = profile.colors.channels, self._options.green_first
        if green_first is None and channels > 1 and MODELS[profile.model].sixth:
            green_first = await self._firmware.green_first()
        return dots.pack(area.bitmaps[0].image, channels, green_first=bool(green_first))

    async def _put_areas(
        self, records: dict[int, TextArea], removed: set[int], profile: Profile, *, everything: bool
    ) -> None:
        sent = self._sent
        # An area that moves must be deleted first.
        delete = tuple(
            slot
            for slot, (old, _, _) in sent.items()
            if slot in removed or (slot in records and records[slot].place != old.place)
        )
        if not (records or delete or everything):
            return
        for batch in _batches(records.values(), MODELS[profile.model].buffer):
            await self._client.update_areas(
                batch, delete=delete, delete_all=everything, mode=self._options.display_mode
            )
            for slot in tuple(sent) if everything else delete:
                del sent[slot]
            epoch, now = self._firmware.epoch, asyncio.get_running_loop().time()
            sent |= {record.id: (record, epoch, now) for record in batch}
            delete, everything = (), False

    async def _put_library(self, slot: int, text: bytes, data: bytes, in_doubt: bool) -> None:
        """Write a library only if the card lacks it, since flash wears."""
        before = self._in_flash.pop(slot, None)
        held: bool | None = before == text
        if before is None or (held and in_doubt):
            told = await self._client.has_file(data)
            held = held if told is None else told
        if not held:
            await self._client.write_file(data)
        self._in_flash[slot] = text

    async def _put_special(self, box: Box, data: bytes, ttl: int | None) -> None:
        # Setting the area up again would make it blink, but one with a ttl may have gone.
        if ttl or self._special != box:
            mode = RunMode.TIME_OUT if ttl else RunMode.LOOP
            await self._client.set_special_area(*box, run_mode=mode, expiry=ttl or 0)
        self._picture_sent = True
        await self._client.write_dots(data)
        self._special = None if ttl else box

    async def _remove_special(self) -> None:
        self._special = None
        model = MODELS.get(self.model or "")
        if model and not model.special_area:
            return
        # Only a model with Ethernet may have the command to delete it.
        can_delete = model is None or model.ethernet
        deleted = can_delete and await self._client.delete_special_area(missing_ok=True)
        # Nobody can refuse a broadcast, and only a 5MK is sure to have obeyed.
        is_5mk = self._options.model and model and not model.sixth
        if not deleted or (self._options.address == ALL_CARDS and not is_5mk):
            await self._blank_special()
        self._picture_sent = False

    async def _blank_special(self) -> None:
        """Put an empty special area in place of any that there is. It times out."""

        def blank() -> Awaitable[None]:
            return self._client.set_special_area(
                0, 0, COLUMN, 1, pages=1, run_mode=RunMode.TIME_OUT, expiry=1
            )

        if self._picture_sent:
            await blank()
            return
        try:
            await self._firmware.tell("A4 01", blank)
        except RefusedError as error:
            # A card without a special area may refuse with any code, and has nothing to remove.
            if error.transient or (
                (status := await self._firmware.status()) and status.special_area
            ):
                raise

    async def rehearse(self, areas: Sequence[Area], profile: Profile) -> None:
        """Try a program's text live, where the card refuses a font that it lacks, and undo that.

        It borrows an area that we can put back, or else takes a spare one.
        """
        if not (texts := [area for area in areas if not area.bitmaps]):
            return
        borrowed = self._still_up()
        slot = borrowed.id if borrowed else await self._spare_slot()
        put = functools.partial(self._client.update_areas, mode=self._options.display_mode)
        left = (slot,) if borrowed else ()

        async def try_texts() -> None:
            nonlocal left
            for area in texts:
                # It times out, in case the line fails before it is deleted.
                record = self._text(area, profile).record(slot, 1)
                record = record.replace(place=borrowed.place) if borrowed else record
                await put((record,), delete=left)
                left = (slot,)

        async def undo() -> None:
            if left:
                await put((borrowed,) if borrowed else (), delete=left)

        try:
            await self._fonts.trying_names(try_texts)
        except SignError:
            with suppress(SignError):
                await undo()
            raise
        await undo()

    def _still_up(self) -> TextArea | None:
        """An area of ours that is sure to be on the card, with the life that it has left."""
        epoch, now = self._firmware.epoch, asyncio.get_running_loop().time()
        for record, sent_in, sent_at in self._sent.values():
            life = math.ceil(sent_at + record.timeout - now) if record.timeout else 0
            if sent_in == epoch and (life > 0 or not record.timeout):
                return record.replace(timeout=life)
        return None

    async def _spare_slot(self) -> int:
        status = await self._firmware.status()
        taken = self._sent.keys() if status is None or status.areas is None else status.areas
        slots = range(MOST_ZONES)
        return max({*slots}.difference(taken), default=slots[-1])

    async def clear(self) -> None:
        await self._client.update_areas((), delete_all=True)
        self._sent.clear()
        self._curtain = None
        await self._remove_special()

    def holds(self, areas: Mapping[int, Area], status: "codec.status.Status | None") -> bool | None:
        if not areas or self._presence.expired:
            return True
        if status is None or status.areas is None:
            return None
        there = self._sent.keys() <= {*status.areas}
        there &= bool(status.special_area) or not self._picture_sent
        return False if self._presence.lost(there=there) else there or None

    def doubt_flash(self) -> None:
        self._in_flash.clear()
        self._firmware.doubt_programs()


def _is_special(area: Area, profile: Profile) -> bool:
    return profile.bitmaps is Bitmaps.ONE and area.place[1]


def _room_beside(box: Box, profile: Profile) -> Box | None:
    """The largest strip of the screen that the box leaves free."""
    width, height = profile.width // COLUMN * COLUMN, profile.height
    strips = (
        Box(0, 0, box.x, height),
        Box(box.right, 0, width - box.right, height),
        Box(0, 0, width, box.y),
        Box(0, box.bottom, width, height - box.bottom),
    )
    free = [strip for strip in strips if strip.within(width, height)]
    return max(free, key=lambda strip: strip.width * strip.height, default=None)


def _batches(records: Iterable[TextArea], buffer: int) -> Iterator[tuple[TextArea, ...]]:
    """As many records to a frame as the card's buffer takes, and at least one frame."""
    batch: list[TextArea] = []
    used = 0
    for record in records:
        size = FIXED_BYTES + len(record.text) + _ENTRY_BYTES
        if batch and used + size > buffer - _UPDATE_BYTES:
            yield tuple(batch)
            batch, used = [], 0
        batch.append(record)
        used += size
    yield tuple(batch)
