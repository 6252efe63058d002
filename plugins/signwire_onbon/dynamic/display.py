"""From fitted areas to the card's messages."""

import asyncio
import functools
from collections.abc import Awaitable, Callable, Iterable, Mapping, Sequence
from datetime import datetime
from typing import TypeVar

from signwire import (
    Display,
    FileInfo,
    Profile,
    ProgramInfo,
    Readings,
    RefusedError,
    UnsupportedError,
    sdk,
)
from signwire.sdk import Channel, DayCurve, Panel, Period, Program, Progress, State, Stored, Update
from signwire_onbon.dynamic.client import DynamicClient
from signwire_onbon.dynamic.client.session import Request
from signwire_onbon.dynamic.codec.areas import Area, DeleteAreas, PlayMode, Rule, RunMode
from signwire_onbon.dynamic.codec.general import BY_CLOCK, HALF_HOURS, PROGRAM_NAME, TOP_LEVEL
from signwire_onbon.dynamic.codec.messages import Generation
from signwire_onbon.dynamic.codec.pixels import PixelFormat
from signwire_onbon.dynamic.codec.reports import Sensors
from signwire_onbon.dynamic.effects import pages_for
from signwire_onbon.dynamic.storage import Storage
from signwire_onbon.fields import timers
from signwire_onbon.presence import Presence
from signwire_onbon.refusals import Error

_C = TypeVar("_C", bound=DynamicClient)


class DynamicDisplay(Display[_C]):
    def __init__(self, channel: Channel) -> None:
        super().__init__(channel)
        self._presence = Presence(trusted=False)
        self._storage = Storage(self.native)

    def _review(self, area: sdk.Area, profile: Profile) -> Iterable[str]:
        session = self.native.session
        session.generation.check_weight(area.box, len(area.pages), session.pixel_format(profile))
        return ()

    async def _apply(self, update: Update, profile: Profile) -> None:
        session = self.native.session
        if update.unknown and not session.options.complete:
            await session.panel()  # The pixel format may depend on more than the profile.
        areas = await self._requests(update, session.pixel_format(profile))
        self._presence.sending(update.ttl)
        stale = _in_the_way(update, profile)
        deletion = [session.request(DeleteAreas(ids=stale))] if stale else []
        try:
            await session.send([*deletion, *areas])
        except RefusedError as error:
            # An ID that we are about to reuse may still lie where another of our areas goes.
            # No source names the code for an overlap, so any that could mean it counts.
            may_overlap = update.unknown and len(update.areas) > 1
            if not may_overlap or error.transient or error.code == Error.MODEL:
                raise
            await session.send([session.request(DeleteAreas()), *areas])

    async def _requests(self, update: Update, pixels: PixelFormat) -> list[Request]:
        session, changed = self.native.session, tuple(update.changed.items())
        generation, play = session.generation, session.options.play_mode
        sizes = [(area.box, len(area.pages)) for _, area in changed]
        requests: list[Request] = []
        for batch in generation.batches(sizes, pixels):
            if requests:
                await asyncio.sleep(0)  # A scene of many full areas takes seconds.
            requests.append(_request(changed[batch], update.ttl, play, generation, pixels))
        return requests

    async def _clear(self) -> None:
        await self.native.delete_areas()

    async def _ping(self) -> None:
        await self.native.session.ping()

    async def _holds(self, areas: Mapping[int, sdk.Area]) -> bool | None:
        """Areas that play alone stop the stored programs, so one that plays shows their loss.

        The reverse does not follow: a card that has restarted may have nothing to play.
        """
        session, status = self.native.session, None
        if areas and session.options.play_mode is PlayMode.ALONE and not session.broadcast:
            status = await session.optional("status", self.native.read_status)
        if status is None:
            await self._ping()
        if not areas or self._presence.expired:
            return True
        # A dark screen may name no program for that reason alone.
        if status is None or not status.power:
            return None
        stopped = not (status.programs and PROGRAM_NAME.fullmatch(status.program))
        return False if self._presence.lost(there=stopped) else None

    async def _probe(self) -> Panel:
        return await self.native.session.panel()

    async def _state(self) -> State:
        session = self.native.session
        knows_general_header = await session.probe()
        if (told := session.identity) is None:
            return State()
        status = memory = None
        if knows_general_header:
            status = await session.optional("status", self.native.read_status)
            memory = await session.optional("memory", self.native.read_memory)
        details = {"address": told.address, "device_type": f"{told.device_type:04X}"}
        if status:
            wanted = ("brightness_mode", "power_scheduled", "programs", "screen_locked")
            details |= {name: sdk.wire.plain(getattr(status, name)) for name in wanted}
        return State(
            firmware=told.firmware,
            brightness=round(100 * min(told.level, TOP_LEVEL) / TOP_LEVEL),
            power=told.power,
            clock=status.clock if status and status.clock_healthy else None,
            free_memory=memory.free if memory else None,
            details=details,
        )

    async def _set_brightness(self, percent: float) -> None:
        await self.native.set_brightness(sdk.level(percent, TOP_LEVEL))

    async def _set_brightness_schedule(self, curve: DayCurve) -> None:
        await self.native.set_timed_brightness(curve.levels(HALF_HOURS, TOP_LEVEL))

    async def _set_power(self, on: bool) -> None:
        await self._require("switch the screen", self.native.set_power, on)

    async def _set_power_schedule(self, periods: Sequence[Period]) -> list[str]:
        found, notes = timers(periods)
        if periods:
            await self._require("set a power schedule", self.native.set_power_schedule, found)
        else:
            await self._require("cancel a power schedule", self.native.cancel_power_schedule)
        return notes

    async def _set_clock(self, when: datetime) -> None:
        await self._require("set its clock", self.native.set_clock, when)

    async def _read_sensors(self) -> Readings:
        session = self.native.session
        dimming = await session.optional("light", self.native.read_brightness)
        status = await session.optional("status", self.native.read_status)
        if not (dimming or status):
            await session.probe()  # A card that is only busy says so here.
            raise UnsupportedError("the card's firmware has no command to read its sensors.")
        sensors = status.sensors if status else Sensors()
        return Readings(
            celsius=sensors.celsius_2 if sensors.celsius_1 is None else sensors.celsius_1,
            humidity=sensors.humidity,
            light=dimming.light if dimming and dimming.mode not in BY_CLOCK else None,
        )

    async def _play(self, program: int | None) -> None:
        await self._storage.play(program)
        await self.native.delete_areas()

    async def _store_program(
        self, program: Program, profile: Profile, progress: Progress | None
    ) -> Stored:
        return await self._storage.store(program, profile, progress)

    async def _list_programs(self) -> Sequence[ProgramInfo]:
        return await self._storage.list_programs()

    async def _delete_program(self, number: int) -> None:
        await self._storage.delete_program(number)

    async def _list_files(self) -> Sequence[FileInfo]:
        return await self._storage.list_files()

    async def _upload(self, name: str, data: bytes, progress: Progress | None) -> None:
        await self._storage.upload(name, data, progress)

    async def _download(self, name: str, progress: Progress | None) -> bytes:
        async with self.native.session.needing("read a file"):
            return await self.native.read_file(name, progress=progress)

    async def _delete_file(self, name: str) -> None:
        async with self.native.session.needing("delete a file"):
            await self.native.delete_files((name,))

    async def _require(
        self, what: str, command: Callable[..., Awaitable[None]], *arguments: object
    ) -> None:
        await self.native.session.require(what, functools.partial(command, *arguments))


def _bytes_held(request: Request, changed: Iterable[tuple[int, sdk.Area]], *_: object) -> int:
    return len(request.body) + sum(len(page.rgb) for _, area in changed for page in area.bitmaps)


@sdk.cached(8 * 2**20, _bytes_held)
def _request(
    changed: tuple[tuple[int, sdk.Area], ...],
    ttl: int | None,
    play: PlayMode,
    generation: Generation,
    pixels: PixelFormat,
) -> Request:
    """Cached, so that a scene is packed once for all the like signs of a fleet."""
    areas = []
    for slot, area in changed:
        if ttl is None:
            rule = Rule(id=slot, play=play)
        else:
            rule = Rule(id=slot, play=play, run=RunMode.TIME_OUT, timeout=ttl)
        areas.append(Area(area.box, pages_for(area), rule))
    return Request.of(generation.update(areas, pixels), generation)


def _in_the_way(update: Update, profile: Profile) -> tuple[int, ...]:
    """The IDs to delete first. An area that is simply overwritten does not blink."""
    if update.unknown:
        return tuple(slot for slot in range(profile.max_zones) if slot not in update.areas)
    return tuple(
        slot
        for slot, old in update.removed.items()
        if slot not in update.changed
        or any(new.box.overlaps(old.box) for other, new in update.changed.items() if other != slot)
    )
