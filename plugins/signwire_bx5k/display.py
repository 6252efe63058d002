"""From fitted areas and portable abilities to the card's messages."""

import functools
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import TYPE_CHECKING

from signwire import Display, InputError, Profile, ProgramInfo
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
    Update,
    level,
)
from signwire_bx5k import codec
from signwire_bx5k.client import Client
from signwire_bx5k.codec.frame import ALL_CARDS
from signwire_bx5k.firmware import Firmware
from signwire_bx5k.fonts import Fonts
from signwire_bx5k.live import LiveScreen
from signwire_bx5k.models import NAMES
from signwire_bx5k.options import Bx5kOptions
from signwire_onbon.fields import timers

if TYPE_CHECKING:
    from signwire_bx5k.programs import Programs


class Bx5kDisplay(Display[Client]):
    def __init__(self, channel: Channel) -> None:
        super().__init__(channel)
        self._wire = channel
        self._options = Bx5kOptions.of(self.url)
        self._firmware = Firmware(channel, self.native)
        self._fonts = Fonts(self.native, self._firmware, stated=self._options.fonts is not None)
        self._screen = LiveScreen(self.native, self._options, self._firmware, self._fonts)

    def _review(self, area: Area, profile: Profile) -> Iterable[str]:
        return self._screen.review(area, profile)

    async def _review_card(self, areas: Sequence[Area], profile: Profile) -> Iterable[str]:
        return await self._screen.review_card(areas, profile)

    async def _apply(self, update: Update, profile: Profile) -> None:
        await self._fonts.trying_names(lambda: self._screen.apply(update, profile))

    async def _clear(self) -> None:
        await self._screen.clear()

    async def _ping(self) -> None:
        await self.native.ping()

    async def _probe(self) -> Panel:
        if (told := await self._firmware.parameters()) is None:
            return Panel()
        self._screen.model = self._options.model or NAMES.get(told.device_type)
        size = (told.width, told.height) if 0 < told.width * told.height <= 2**21 else None
        return Panel(NAMES.get(told.device_type), size, codec.status.PANELS.get(told.color))

    async def _probe_fonts(self) -> Sequence[CardFont] | None:
        return await self._fonts.learn()

    async def _status(self) -> "codec.status.Status | None":
        """A card that has no status must still answer."""
        if self._options.address == ALL_CARDS:
            return await self.native.read_status()  # It says why nobody can be asked.
        if (status := await self._firmware.status()) is None:
            await self._ping()
        return status

    async def _state(self) -> State:
        if (status := await self._status()) is None:
            return State()
        firmware = await self._firmware.ask("A2 04", self.native.read_firmware)
        details = ("programs", "playing", "areas", "special_area", "barcode", "network_id")
        top = codec.status.TOP_BRIGHTNESS
        return State(
            firmware=firmware.version if firmware else None,
            brightness=round(100 * min(status.brightness, top) / top),
            power=status.power,
            clock=status.clock,
            details={k: v for k in details if (v := getattr(status, k)) not in (None, "")},
        )

    async def _holds(self, areas: Mapping[int, Area]) -> bool | None:
        return self._screen.holds(areas, await self._status())

    @functools.cached_property
    def _programs(self) -> "Programs":
        from signwire_bx5k.programs import Programs

        return Programs(self._wire, self.native, self._firmware)

    async def _store_program(
        self, program: Program, profile: Profile, progress: Progress | None
    ) -> Stored:
        from signwire_bx5k import stored

        self._screen.model = profile.model
        made = stored.files_of(program, profile, self._options, self._fonts.faces)
        if not self._fonts.sure:
            await self._screen.rehearse(program.areas, profile)
            made = stored.files_of(program, profile, self._options, self._fonts.faces)
        outcome = await self._programs.store(program, made, progress)
        await self._clear()
        return outcome._replace(notes=made.notes + outcome.notes)

    async def _play(self, program: int | None) -> None:
        await self._programs.play(program)
        await self._clear()

    async def _list_programs(self) -> Sequence[ProgramInfo]:
        return await self._programs.listed()

    async def _delete_program(self, number: int) -> None:
        await self._programs.delete(number)

    async def _set_brightness(self, percent: float) -> None:
        await self.native.set_brightness(level(percent, codec.status.TOP_BRIGHTNESS))

    async def _set_brightness_schedule(self, curve: DayCurve) -> None:
        levels = curve.levels(codec.settings.HALF_HOURS, codec.status.TOP_BRIGHTNESS)
        await self.native.set_brightness_schedule(levels)

    async def _set_power(self, on: bool) -> None:
        await self.native.set_power(on)

    async def _set_power_schedule(self, periods: Sequence[Period]) -> Iterable[str]:
        parts, notes = timers(periods)
        if len(parts) > codec.settings.MOST_TIMERS:
            raise InputError(
                f"the card has {codec.settings.MOST_TIMERS} timers, and this needs {len(parts)}. "
                "A period that runs past midnight takes two."
            )
        if periods:
            await self.native.set_power_schedule(tuple((part.on, part.off) for part in parts))
        else:
            await self.native.cancel_power_schedule()
        return notes

    async def _set_clock(self, when: datetime) -> None:
        await self.native.set_clock(when)

    async def _upload(self, name: str, data: bytes, progress: Progress | None) -> None:
        self._screen.doubt_flash()
        await self.native.write_file(data, name=name, progress=progress)

    async def _download(self, name: str, progress: Progress | None) -> bytes:
        await self._firmware.need("A1 0A", lambda: self.native.read_file_info(name), "read files")
        return await self.native.read_file(name, progress)

    async def _delete_file(self, name: str) -> None:
        self._screen.doubt_flash()
        await self.native.delete_files(name)

    async def _speak(self, text: str) -> None:
        await self._firmware.need("A2 0E", lambda: self.native.speak(text), "speak")
