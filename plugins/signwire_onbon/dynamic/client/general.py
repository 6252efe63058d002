"""The general commands."""

from datetime import datetime

from signwire import InputError
from signwire.sdk import Channel, destructive, parse
from signwire_onbon.dynamic.client.session import Session
from signwire_onbon.dynamic.codec import general, reports
from signwire_onbon.dynamic.codec.general import BrightnessMode, SetBrightness
from signwire_onbon.fields import Timer

_PROGRAM = parse.whole(0, 999)


class GeneralCommands:
    def __init__(self, channel: Channel) -> None:
        self.session = Session(channel)

    async def ping(self) -> None:
        """Make the card answer."""
        await self.session.ping()

    async def identify(self) -> reports.Identity:
        """Read the card's type, firmware, address, size and colours."""
        return await self.session.identify()

    async def read_status(self) -> reports.Status:
        """Read power, brightness, programs, locks, clock and sensors."""
        return await self.session.query(general.ReadStatus(), reports.Status)

    async def read_firmware(self) -> reports.Firmware:
        """Read the firmware's name, version and date."""
        return await self.session.query(general.ReadFirmware(), reports.Firmware)

    async def read_controller_id(self) -> bytes:
        """Read the bytes that identify this one card."""
        return (await self.session.query(general.ReadControllerId(), reports.ControllerId)).id

    async def read_network(self) -> reports.Network:
        """Read the network settings, and the ID with which the card dials in."""
        return await self.session.query(general.ReadNetwork(), reports.Network)

    @destructive
    async def restart(self) -> None:
        """Reset the card. It may lose all its parameters, such as the screen's, and its files."""
        await self.session.order(general.Restart(), repeatable=False)

    async def set_clock(self, when: datetime) -> None:
        """Set the card's date and time to `when`."""
        await self.session.order(general.SetClock(when=when))

    async def set_power(self, on: bool) -> None:
        """Switch the LEDs `on` or off."""
        await self.session.order(general.SetPower(on=on))

    async def set_power_schedule(self, timers: tuple[Timer, ...]) -> None:
        """Set the `timers`, which are the parts of each day in which the screen is on.

        In JSON: [{"on": "08:00", "off": "18:00"}].
        """
        if any(timer.on >= timer.off for timer in timers):
            raise InputError("a timer must end after it starts. Split one that passes midnight.")
        await self.session.order(general.SetPowerSchedule(timers=timers))

    async def cancel_power_schedule(self) -> None:
        """Stop switching the screen by the time of day."""
        await self.session.order(general.CancelPowerSchedule())

    async def set_brightness(self, level: int) -> None:
        """Set one `level`, from 0 to 15."""
        half_hours = (level,) * general.HALF_HOURS
        await self.session.order(SetBrightness(mode=BrightnessMode.MANUAL, half_hours=half_hours))

    async def set_timed_brightness(self, half_hours: tuple[int, ...]) -> None:
        """Set a level for each of the 48 `half_hours` from midnight."""
        await self.session.order(SetBrightness(mode=BrightnessMode.TIMED, half_hours=half_hours))

    async def set_sensor_brightness(
        self, thresholds: tuple[int, ...] | None = None, levels: tuple[int, ...] | None = None
    ) -> None:
        """Follow the light sensor: by the card's table, or by 16 `thresholds` and `levels`."""
        if thresholds and list(thresholds) != sorted(thresholds):
            raise InputError("the thresholds must rise from the first to the last.")
        own = thresholds is None and levels is None
        await self.session.order(
            SetBrightness(
                mode=BrightnessMode.SENSOR if own else BrightnessMode.SENSOR_TABLE,
                thresholds=general.USUAL_THRESHOLDS if thresholds is None else thresholds,
                levels=general.ALL_LEVELS if levels is None else levels,
            )
        )

    async def read_brightness(self) -> reports.Brightness:
        """Read the light sensor, the brightness mode and the level."""
        return await self.session.query(general.ReadBrightness(), reports.Brightness)

    async def lock_screen(self, *, keep: bool = False) -> None:
        """Freeze the picture. With `keep`, the lock outlasts a power cut."""
        await self.session.order(general.LockScreen(keep=keep, locked=True))

    async def unlock_screen(self, *, keep: bool = False) -> None:
        """Let the picture move again. With `keep`, a stored lock goes too."""
        await self.session.order(general.LockScreen(keep=keep, locked=False))

    async def lock_program(
        self, program: int, *, seconds: float | None = None, keep: bool = False
    ) -> None:
        """Play only this stored `program`, for some `seconds` or until it is unlocked.

        With `keep`, the lock outlasts a power cut.
        """
        name = general.program_name(parse.named("program", _PROGRAM, program))
        lock = self.session.generation.lock_program
        await self.session.order(lock(keep=keep, locked=True, name=name, seconds=seconds))

    async def unlock_program(self, *, program: int = 0, keep: bool = False) -> None:
        """Unlock `program`, so that all play in turn again. With `keep`, a stored lock goes too."""
        name = general.program_name(parse.named("program", _PROGRAM, program))
        lock = self.session.generation.lock_program
        await self.session.order(lock(keep=keep, locked=False, name=name))
