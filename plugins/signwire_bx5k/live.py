"""Keeping the card's live areas equal to a plan, in as few frames as will do."""

import asyncio
from collections.abc import Awaitable, Iterable, Iterator, Mapping
from typing import TypeVar

from signwire import FitError, Profile, RefusedError
from signwire.sdk import Area, Bitmaps, Box, Update
from signwire_bx5k import codec, layout
from signwire_bx5k.client import Client
from signwire_bx5k.codec import dots
from signwire_bx5k.codec.area import COLUMN, FIXED_BYTES, Place, RunMode, TextArea
from signwire_bx5k.models import MODELS
from signwire_bx5k.options import Bx5kOptions
from signwire_onbon.presence import Presence

_R = TypeVar("_R")
#: In an update: the bytes before the records, and each record's length and id to delete.
_UPDATE_BYTES, _ENTRY_BYTES = 8, 3


class LiveScreen:
    """What one card was last sent, as far as the next update depends on it."""

    def __init__(self, client: Client, options: Bx5kOptions) -> None:
        self._client, self._options = client, options
        self.model = options.model
        #: Where each dynamic area lies. One that moves must be deleted first.
        self._places: dict[int, Place] = {}
        #: The special area, while new dots are all that it needs.
        self._special: Box | None = None
        #: The text of each area whose picture library is known to be in flash.
        self._in_flash: dict[int, bytes] = {}
        self._presence = Presence(trusted=True)

    def review(self, area: Area, profile: Profile) -> Iterable[str]:
        if not area.bitmaps:
            return layout.of_text(area, profile, self._options.swap_cyan).notes
        if not _is_special(area, profile):
            from signwire_bx5k import stored

            return stored.review_picture(area, profile)
        size = dots.size(area.box.width, area.box.height, profile.colors.channels)
        if size > codec.special.CAPACITY:
            raise FitError(
                f"the pictures take {size} bytes, and the card holds {codec.special.CAPACITY}."
            )
        return ()

    def _content(self, area: Area, slot: int, profile: Profile) -> tuple[layout.Content, bytes]:
        """A dynamic area, and any picture library that it needs."""
        if not area.bitmaps:
            return layout.of_text(area, profile, self._options.swap_cyan), b""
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
        for slot, library in libraries.items():
            await self._put_library(slot, records[slot].text, library, update.unknown)
        if update.relayout:
            self._special = None
            gone = update.unknown or any(area.bitmaps for area in update.removed.values())
            if gone and not any(area.bitmaps for area in update.areas.values()):
                await self._remove_special()
        await self._put_areas(records, update, profile)
        if picture:
            await self._put_special(picture, update.ttl, profile)

    async def _put_areas(
        self, records: dict[int, TextArea], update: Update, profile: Profile
    ) -> None:
        places, everything = self._places, update.unknown
        delete = tuple(
            slot
            for slot, place in places.items()
            if slot in update.removed or (slot in records and records[slot].place != place)
        )
        if not (records or delete or everything):
            return
        for batch in _batches(records.values(), MODELS[profile.model].buffer):
            await self._client.update_areas(
                batch, delete=delete, delete_all=everything, mode=self._options.display_mode
            )
            for slot in tuple(places) if everything else delete:
                del places[slot]
            places |= {record.id: record.place for record in batch}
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

    async def _put_special(self, area: Area, ttl: int | None, profile: Profile) -> None:
        data = dots.pack(
            area.bitmaps[0].image, profile.colors.channels, green_first=self._options.green_first
        )
        # Setting the area up again would make it blink, but one with a ttl may have gone.
        if ttl or self._special != area.box:
            mode = RunMode.TIME_OUT if ttl else RunMode.LOOP
            await self._client.set_special_area(*area.box, run_mode=mode, expiry=ttl or 0)
        await self._client.write_dots(data)
        self._special = None if ttl else area.box

    async def _remove_special(self) -> None:
        self._special = None
        model = MODELS.get(self.model or "")
        if model and not model.special_area:
            return
        # Only models with Ethernet have the command to delete it.
        if model is None or model.ethernet:
            if await self._client.delete_special_area(missing_ok=True) or model:
                return
        # The others get an empty one in its place, which times out.
        lapse = self._client.set_special_area(
            0, 0, COLUMN, 1, pages=1, run_mode=RunMode.TIME_OUT, expiry=1
        )
        await (lapse if model else unless_refused(lapse))

    async def clear(self) -> None:
        await self._client.update_areas((), delete_all=True)
        self._places.clear()
        await self._remove_special()

    def holds(self, areas: Mapping[int, Area], status: "codec.status.Status | None") -> bool | None:
        if not areas or self._presence.expired:
            return True
        if status is None:
            return None
        there = all(
            slot in status.areas if slot in self._places else status.special_area for slot in areas
        )
        return False if self._presence.lost(there=there) else there or None

    def doubt_flash(self) -> None:
        self._in_flash.clear()


def _is_special(area: Area, profile: Profile) -> bool:
    return profile.bitmaps is Bitmaps.ONE and area.place[1]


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


async def unless_refused(request: Awaitable[_R]) -> _R | None:
    """None from a card that does not take the request, as older firmware may not."""
    try:
        return await request
    except RefusedError as error:
        if error.transient:
            raise
        return None
