"""A C-Power sign: each zone is a window."""

import asyncio
import itertools
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, time

from signwire import Display, FileInfo, Profile, Readings, UnsupportedError
from signwire.sdk import Area, Channel, DayCurve, Period, Progress, State, Transfer, Update, level
from signwire_cpower import codec, layout
from signwire_cpower.client import Client
from signwire_cpower.codec import envelope
from signwire_cpower.codec.fields import BRIGHTEST
from signwire_cpower.codec.frame import EVERY_CARD
from signwire_cpower.codec.windows import BATCH_OVERHEAD, Batch, BatchItem, SplitWindows
from signwire_cpower.presence import Presence


class CPowerDisplay(Display[Client]):
    def __init__(self, channel: Channel) -> None:
        super().__init__(channel)
        self._presence = Presence()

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
        for message in _batched(messages, profile):
            await self.native.session.deliver(message)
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
            status = await session.channel.optional("play status", self.native.play_status)
        if status is not None:
            return self._presence.judge(status, _now())
        await self._ping()
        return None if areas else True

    async def _state(self) -> State:
        version, clock = await self.native.version(), await self.native.clock()
        levels = await self.native.brightness()
        step = levels[clock.hour if clock else 0]
        return State(
            firmware=version.app,
            brightness=None if step is None else round(100 * step / BRIGHTEST),
            power=(await self.native.power()).lit,
            clock=clock,
            details={"card_type": version.card_type, "bios": version.bios, "logic": version.logic},
        )

    async def _store(
        self,
        areas: Sequence[Area],
        profile: Profile,
        program: int | None,
        progress: Progress | None,
    ) -> None:
        if program is not None:
            raise UnsupportedError("a C-Power card stores one scene, which has no number.")
        messages = _batched(await _whole_screen(areas, profile), profile)
        starts = [0, *itertools.accumulate(map(len, messages))]
        async with self.native.session.channel.turn(give_way=True):
            with Transfer("storing the scene", starts[-1], progress) as transfer:
                for start, message in zip(starts, messages, strict=False):

                    def report(done: int, total: int, start: int = start) -> None:
                        transfer.reached(start + done)

                    await self.native.session.deliver(message, progress=report)
                await self.native.save_windows()

    async def _set_brightness(self, percent: float) -> None:
        await self.native.set_brightness(level(percent, BRIGHTEST))

    async def _set_brightness_schedule(self, curve: DayCurve) -> None:
        await self.native.set_brightness(curve.levels(codec.settings.HOURS, BRIGHTEST))

    async def _set_power(self, on: bool) -> None:
        await self.native.set_power(on)

    async def _set_power_schedule(self, periods: Sequence[Period]) -> None:
        if len(periods) > 1:
            raise UnsupportedError(f"the card takes one period a day, not {len(periods)}.")
        await self.native.set_power_schedule(*(periods[0] if periods else (time(), time())))

    async def _set_clock(self, when: datetime) -> None:
        await self.native.set_clock(when)

    async def _read_sensors(self) -> Readings:
        found = await self.native.sensors()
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
        await self.native.play(*([] if program is None else [program]))
        await self.native.exit_show()

    async def _set_variables(self, values: Mapping[int, str]) -> None:
        await self.native.set_variables(values)


def _now() -> float:
    return asyncio.get_running_loop().time()


async def _whole_screen(areas: Sequence[Area], profile: Profile) -> list[bytes]:
    split = SplitWindows(windows=tuple(area.box for area in areas))
    return [split.data(), *await _contents(dict(enumerate(areas)), profile)]


async def _contents(windows: Mapping[int, Area], profile: Profile) -> list[bytes]:
    messages = []
    for window, area in windows.items():
        messages.append(layout.command_for(window, area, profile).data())
        if len(messages[-1]) > envelope.PACKET_SIZE:
            await asyncio.sleep(0)  # Several long texts would hold up other signs.
    return messages


def _batched(messages: list[bytes], profile: Profile) -> list[bytes]:
    """The messages in their order, with neighbours joined as long as they fit one packet."""
    if len(messages) == 1 or profile.model == layout.OLD_MODEL:
        return messages
    groups: list[list[bytes]] = []
    room = 0
    for message in messages:
        if (room := room - len(message) - BATCH_OVERHEAD) < 0:
            groups.append([])
            room = envelope.PACKET_SIZE - len(message) - 2 * BATCH_OVERHEAD
        groups[-1].append(message)
    return [
        Batch(items=tuple(BatchItem(data=each) for each in group)).data()
        if len(group) > 1
        else group[0]
        for group in groups
    ]
