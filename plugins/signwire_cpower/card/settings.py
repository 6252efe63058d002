"""The virtual card's settings, versions and sensors."""

from datetime import time
from typing import TYPE_CHECKING

from signwire.sdk import Period, SignURL, wire
from signwire_cpower import fonts
from signwire_cpower.codec import settings, status
from signwire_cpower.codec.command import Command, Result
from signwire_cpower.codec.fields import BAUDS, BRIGHTEST, OLD_MODEL
from signwire_cpower.options import options_of

if TYPE_CHECKING:
    from signwire_cpower.card import CPowerCard


class Settings:
    def __init__(self, card: "CPowerCard", url: SignURL) -> None:
        self._card = card
        options = options_of(url)
        self.levels: tuple[int | None, ...] = (BRIGHTEST,) * settings.HOURS
        self.schedule = settings.PowerSchedule(on=time(), off=time())
        self.baud = options.baud if options.baud in BAUDS else BAUDS[0]
        self.network = settings.Network(
            ip="192.0.2.2",
            gateway="192.0.2.1",
            mask="255.255.255.0",
            port=5200,
            id_code=options.id_code,
        )
        #: What the sensors measure.
        self.celsius, self.humidity = 21.5, 45

    def obey(self, command: Command) -> wire.Struct | None:
        """The reply, or None for a command that is not about settings."""
        card = self._card
        match command:
            case settings.SetTime():
                card.clock = command.when
                return Result()
            case settings.SetPower():
                card.power = command.lit
                return settings.PowerSwitched(lit=command.lit)
            case settings.SetBrightness():
                self.levels = command.levels
            case settings.SetPowerSchedule(on=on, off=off):
                self.schedule = settings.PowerSchedule(on=on, off=off)
                card.power_schedule = [Period(on, off)] if on and off and on != off else []
            case settings.SetNetwork():
                self.network = settings.Network(**vars(command))
            case settings.SetSerialPort():
                card.address, self.baud = command.card_id, command.baud
            case _:
                return self._tell(command)
        card.flash_writes += 1
        return Result()

    def _tell(self, query: Command) -> wire.Struct | None:
        card = self._card
        app = "3.2" if card.old_firmware else "4.6"
        card_type = 0x12 if card.profile.model == OLD_MODEL else 0x52
        match query:
            case status.QueryVersion():
                kind = status.ShortVersion if card.old_firmware else status.Version
                return kind(card_type=card_type, logic="1.0", bios="2.1", app=app)
            case status.QueryAllVersions():
                first = dict.fromkeys(("boot", "logic", "scan", "net", "font"), "1.0")
                return status.AllVersions(
                    ok=True, nxp=b"\x10\x10", card_type=card_type, bios="2.1", app=app, **first
                )
            case status.Echo():
                return status.Echoed(payload=query.payload)
            case status.QueryFonts():
                narrow, wide = fonts.to_masks(card.profile.fonts)
                return status.Fonts(font_type=0, ascii_sizes=narrow, extended_sizes=wide)
            case status.QuerySensors():
                return self._measure(query)
            case settings.QueryTime():
                return settings.Time(when=card.clock if 2000 <= card.clock.year < 2100 else None)
            case settings.QueryBrightness():
                return settings.Brightness(levels=self.levels)
            case settings.QueryPowerSchedule():
                return self.schedule
            case settings.QueryPower():
                return settings.Power(lit=card.power, on=self.schedule.on, off=self.schedule.off)
            case settings.QueryNetwork():
                return self.network
            case settings.QuerySerialPort():
                return settings.SerialPort(card_id=card.address, baud=int(self.baud))
        return None

    def _measure(self, query: status.QuerySensors) -> wire.Struct:
        celsius, fahrenheit = self.celsius, self.celsius * 9 / 5 + 32
        kind: type[status.Sensors | status.SensorsAsText] = status.Sensors
        if self._card.old_firmware:
            kind, celsius, fahrenheit = status.SensorsAsText, round(celsius), round(fahrenheit)
        return kind(
            has_temperature=query.temperature,
            has_humidity=query.humidity,
            celsius=celsius,
            fahrenheit=fahrenheit,
            humidity=self.humidity,
        )
