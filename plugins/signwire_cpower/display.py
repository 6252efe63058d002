"""A C-Power sign: each zone is a window."""

import asyncio
import functools
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, time
from typing import TYPE_CHECKING

from signwire import Display, FileInfo, Profile, ProgramInfo, Readings, UnsupportedError
from signwire.sdk import (
    Area,
    CardFont,
    Channel,
    DayCurve,
    Panel,
    Period,
    Program,
    Progress,
    State,
    Stored,
    Transfer,
    Update,
    level,
)
from signwire_cpower import codec, fonts, layout
from signwire_cpower.batching import Batcher, grouped
from signwire_cpower.client import Client
from signwire_cpower.codec import envelope
from signwire_cpower.codec.fields import BRIGHTEST, OLD_MODEL
from signwire_cpower.codec.frame import EVERY_CARD
from signwire_cpower.codec.windows import SplitWindows
from signwire_cpower.presence import Presence

if TYPE_CHECKING:
    from PIL.Image import Image

    from signwire_cpower.programs import Programs


class CPowerDisplay(Display[Client]):
    def __init__(self, channel: Channel) -> None:
        super().__init__(channel)
        self._presence = Presence()
        self._batcher = Batcher(self.native.session)
        #: Whether the card has windows saved in flash, where this Display has seen to that.
        self._scene_saved: bool | None = None

    @functools.cached_property
    def _programs(self) -> "Programs":
        from signwire_cpower.programs import Programs

        return Programs(self.native)

    async def _apply(self, update: Update, profile: Profile) -> None:
        # Slots may have gaps and windows cannot, but slots come and go only with a new layout.
        slots = sorted(update.areas)
        began = None
        if update.relayout:
            messages = await _whole_screen([update.areas[slot] for slot in slots], profile)
            began = _now()
        else:
            changed = {slots.index(slot): area for slot, area in update.changed.items()}
            messages = await _contents(changed, profile)
        for group in _groups(messages, profile):
            await self._batcher.deliver(group)
        if began is None:
            self._presence.changed()
        else:
            self._presence.laid_out(began, _now())

    def _review(self, area: Area, profile: Profile) -> Iterable[str]:
        return layout.review(area, profile)

    async def _clear(self) -> None:
        await self.native.exit_show()

    async def _ping(self) -> None:
        await self.native.session.ping()

    async def _holds(self, areas: Mapping[int, Area]) -> bool | None:
        session, status = self.native.session, None
        # At the address of every card, one card's answer says nothing of the others.
        if areas and session.card_id != EVERY_CARD:
            status = await session.optional("play status", self.native.play_status)
        if status is not None:
            return self._presence.judge(status, _now())
        await self._ping()
        return None if areas else True

    async def _probe(self) -> Panel:
        options = self.url.options
        if not self.native.session.may_be_recent or (options.size and options.color):
            return Panel()
        from signwire_cpower import screen

        return await screen.probe(self.native, thorough=not options.size)

    async def _probe_fonts(self) -> Sequence[CardFont] | None:
        session = self.native.session
        if not session.may_be_recent:
            return None
        if (told := await session.optional("fonts", self.native.fonts)) is None:
            return None
        session.recent = True
        # No source defines the masks, so one that names no font is not believed.
        return fonts.from_masks(told.ascii_sizes, told.extended_sizes) or None

    async def _state(self) -> State:
        native, optional = self.native, self.native.session.optional
        version = await optional("version", native.version)
        clock = await optional("time", native.clock)
        levels = await optional("brightness", native.brightness)
        power = await optional("power", native.power)
        free = await optional("free space", native.free_space)
        parts = ("card_type", "bios", "logic") if version else ()
        return State(
            firmware=version.app if version else None,
            brightness=_percent(levels, clock),
            power=power.lit if power else None,
            clock=clock,
            free_memory=free,
            details={part: getattr(version, part) for part in parts},
        )

    def _review_program(self, program: Program, profile: Profile) -> Iterable[str]:
        number = _number(program)
        return () if number is None else self._programs.review(program, profile)

    async def _store_program(
        self, program: Program, profile: Profile, progress: Progress | None
    ) -> Stored:
        if (number := _number(program)) is None:
            await self._save_scene(program.areas, profile, progress)
            return Stored()
        saved = self._scene_saved
        stored = await self._programs.store(number, program, profile, progress, scene_saved=saved)
        self._scene_saved = False
        return stored

    async def _save_scene(
        self, areas: Sequence[Area], profile: Profile, progress: Progress | None
    ) -> None:
        messages = await _whole_screen(areas, profile)
        async with self.native.session.channel.turn(give_way=True):
            with Transfer("storing the scene", sum(map(len, messages)), progress) as transfer:
                start = 0

                def report(done: int, total: int) -> None:
                    transfer.reached(start + done)

                for group in _groups(messages, profile):
                    size = sum(map(len, group))
                    if len(group) == 1:
                        await self.native.session.deliver(group[0], progress=report)
                    else:
                        await self._batcher.deliver(group)
                        report(size, size)
                    start += size
                self._scene_saved = True
                await self.native.save_windows()

    async def _list_programs(self) -> Sequence[ProgramInfo]:
        return [ProgramInfo(number) for number in await self._programs.numbers()]

    async def _delete_program(self, number: int) -> None:
        await self._programs.delete(number)

    async def _screenshot(self) -> "Image":
        from signwire_cpower import screen

        return await screen.screenshot(self.native)

    async def _set_brightness(self, percent: float) -> None:
        await self.native.set_brightness(level(percent, BRIGHTEST))

    async def _set_brightness_schedule(self, curve: DayCurve) -> None:
        await self.native.set_brightness(curve.levels(codec.settings.HOURS, BRIGHTEST))

    async def _set_power(self, on: bool) -> None:
        await self.native.session.require("switch its screen", lambda: self.native.set_power(on))

    async def _set_power_schedule(self, periods: Sequence[Period]) -> None:
        if len(periods) > 1:
            raise UnsupportedError(f"the card takes one period a day, not {len(periods)}.")
        await self.native.set_power_schedule(*(periods[0] if periods else (time(), time())))

    async def _set_clock(self, when: datetime) -> None:
        await self.native.set_clock(when)

    async def _read_sensors(self) -> Readings:
        found = await self.native.session.require("read sensors", self.native.sensors)
        humidity = found.humidity if found.has_humidity else None
        return Readings(
            celsius=found.celsius if found.has_temperature else None,
            humidity=humidity if humidity is not None and 0 <= humidity <= 100 else None,
        )

    async def _upload(self, name: str, data: bytes, progress: Progress | None) -> None:
        await self.native.upload(name, data, progress=progress)

    async def _download(self, name: str, progress: Progress | None) -> bytes:
        return await self.native.download(name, progress=progress)

    async def _delete_file(self, name: str) -> None:
        await self.native.remove_file(name)

    async def _list_files(self) -> Sequence[FileInfo]:
        entries = await self.native.list_files()
        return [FileInfo(entry.name, entry.size, entry.modified) for entry in entries]

    async def _play(self, program: int | None) -> None:
        await self._programs.play(program)

    async def _set_variables(self, values: Mapping[int, str]) -> None:
        await self.native.set_variables(values)


def _number(program: Program) -> int | None:
    """None for the saved scene. That can have no timetable, so with one the first is meant."""
    return 1 if program.number is None and program.when else program.number


def _now() -> float:
    return asyncio.get_running_loop().time()


async def _whole_screen(areas: Sequence[Area], profile: Profile) -> list[bytes]:
    split = SplitWindows(windows=tuple(area.box for area in areas))
    return [split.data(), *await _contents(dict(enumerate(areas)), profile)]


def _content(window: int, area: Area, profile: Profile) -> bytes:
    return layout.command_for(window, area, profile).data()


# Not for pictures: a few kept pages of a long film would stop all of its memory being given back.
_recent_text = functools.lru_cache(maxsize=128)(_content)


async def _contents(windows: Mapping[int, Area], profile: Profile) -> list[bytes]:
    messages = []
    for window, area in windows.items():
        encode = _content if area.bitmaps else _recent_text
        messages.append(encode(window, area, profile))
        if len(messages[-1]) > envelope.PACKET_SIZE:
            await asyncio.sleep(0)  # Several long texts would hold up other signs.
    return messages


def _groups(messages: list[bytes], profile: Profile) -> list[list[bytes]]:
    if len(messages) == 1 or profile.model == OLD_MODEL:
        return [[message] for message in messages]
    return grouped(messages)


def _percent(levels: Sequence[int | None] | None, clock: datetime | None) -> int | None:
    """The brightness of this hour. Without the card's time, only that of the whole day will do."""
    if not levels or (clock is None and len(set(levels)) > 1):
        return None
    step = levels[clock.hour if clock else 0]
    return None if step is None else round(100 * step / BRIGHTEST)
