"""A virtual card's state, and what each command does to it."""

import bisect
import ipaddress
import math
import zlib
from collections.abc import Sequence
from typing import Any

from signwire import Colors, InputError, SignError
from signwire.sdk import Bitmap, Layer, Period, SignURL, level, wire
from signwire_onbon.dynamic.card.flash import SCREEN_FILE, Flash
from signwire_onbon.dynamic.card.player import Player
from signwire_onbon.dynamic.card.port import CardPort, Outcome
from signwire_onbon.dynamic.card.stage import Stage
from signwire_onbon.dynamic.codec import general, reports
from signwire_onbon.dynamic.codec.areas import MAX_AREA_BYTES, Area, DeleteAreas
from signwire_onbon.dynamic.codec.files import FileType, Label
from signwire_onbon.dynamic.codec.frame import framer, reply_code
from signwire_onbon.dynamic.codec.general import TOP_LEVEL, BrightnessMode
from signwire_onbon.dynamic.driver import TCP_PORT, UDP_PORT
from signwire_onbon.refusals import Error

_FIRMWARE = reports.Firmware(name="F001", version="VIRTUAL", built="2020-01-01 00:00:00")
_LONGEST_ID = 12
_UNIT_WIDTH = 32


class DynamicCard(CardPort):
    def __init__(self, url: SignURL) -> None:
        super().__init__(url)
        #: Plain pictures that stand in for stored programs, by number.
        self.programs: dict[int, Bitmap] = {}
        #: The light sensor's reading. The card starts in daylight, with the sensor in charge.
        self.light = general.USUAL_THRESHOLDS[-1]
        self._dimming = general.SetBrightness(mode=BrightnessMode.SENSOR)
        #: The other sensors' readings. None stands for one that is not fitted.
        self.celsius: float | None = None
        self.humidity: float | None = None
        self.network_id = self._stated_id() or f"VIRTUAL{self.address}"
        if len(self.network_id) > _LONGEST_ID or not self.network_id.isascii():
            raise InputError(f"id: a card's network ID has up to {_LONGEST_ID} ASCII characters.")
        pixels = self.options.pixel_format(self.profile.colors, None)
        self.flash = Flash(self.profile, self.generation.programs, pixels, self._flash_changed)
        self._player = Player(self.flash.programs, self.programs, lambda: self.clock)
        self._stage = Stage(self._player)
        self._interface = reports.Interface(ip="127.0.0.1", port=TCP_PORT)
        #: The layers on which a locked screen stopped, and when.
        self._frozen: tuple[list[Layer], float] | None = None
        self._stored_locks: dict[type, general.LockScreen] = {}
        # The layout of this file is not known, so it holds what a ping tells.
        label = Label(type=FileType.SCREEN, name=SCREEN_FILE)
        self.flash.system_files[SCREEN_FILE] = label.sealed(self._screen().encode())

    def _stated_id(self) -> str | None:
        return self.options.id

    @property
    def areas(self) -> dict[int, Area]:
        """The areas that the card holds, by ID."""
        return self._stage.areas(self.uptime)

    @property
    def brightness(self) -> int:
        return round(100 * self._level / TOP_LEVEL)

    @brightness.setter
    def brightness(self, percent: int) -> None:
        half_hours = (level(percent, TOP_LEVEL),) * general.HALF_HOURS
        self._dimming = general.SetBrightness(mode=BrightnessMode.MANUAL, half_hours=half_hours)

    @property
    def _level(self) -> int:
        dimming = self._dimming
        if dimming.half_hours:
            now = self.clock
            slot = 2 * now.hour + now.minute // 30
            return dimming.half_hours[slot if dimming.mode is BrightnessMode.TIMED else 0]
        thresholds, levels = dimming.thresholds, dimming.levels
        if dimming.mode is BrightnessMode.SENSOR or not (thresholds and levels):
            thresholds, levels = general.USUAL_THRESHOLDS, general.ALL_LEVELS
        return levels[max(0, bisect.bisect_right(thresholds, self.light) - 1)]

    def layers(self) -> list[Layer]:
        if self._frozen is None:
            return list(self._stage.layers(self.uptime))
        layers, at = self._frozen
        return [layer._replace(since=layer.since + self.uptime - at) for layer in layers]

    def restart(self) -> None:
        self._stage, self._frozen = Stage(self._player), None
        self._stage.since = self.uptime
        self.flash.restart()
        for lock in self._stored_locks.values():
            self._lock(lock)

    def heartbeat(self) -> bytes:
        return self._reply(self._network())

    def search_port(self, *, announce: bool) -> int | None:
        return UDP_PORT if announce else None

    def answer_search(self, datagram: bytes, host: str, port: int) -> bytes | None:
        try:
            ip = str(ipaddress.IPv4Address(host))
        except ValueError:
            ip = self._interface.ip
        self._interface = reports.Interface(ip=ip, port=port)
        return b"".join(self.handle(each) or b"" for each in framer().feed(datagram)) or None

    def _obey(self, request: wire.Struct) -> Outcome:
        match request:
            case general.Ping():
                # The manual promises only that something comes back.
                return None if self.old else self._identity()
            case DeleteAreas():
                if any(number >= self.generation.max_areas for number in request.ids or ()):
                    return Error.PARAMETER
                self._stage.delete(request.ids)
            case general.Restart():
                self.restart()
            case general.SetClock():
                self.clock = request.when
            case general.SetPower():
                self.power = request.on
            case general.SetPowerSchedule():
                self._schedule([Period(timer.on, timer.off) for timer in request.timers])
            case general.CancelPowerSchedule():
                self._schedule([])
            case general.SetBrightness():
                self._dimming = request
                self.flash_writes += 1
            case general.LockScreen():
                if (refusal := self._lock(request)) or not request.keep:
                    return refusal
                self._stored_locks[type(request)] = request
                self.flash_writes += 1
            case general.ReadStatus():
                return self._status()
            case general.ReadBrightness():
                mode = self._dimming.mode
                return reports.Brightness(light=self.light, mode=mode, level=self._level)
            case general.ReadFirmware():
                return _FIRMWARE
            case general.ReadControllerId():
                return reports.ControllerId(id=self._controller_id())
            case general.ReadNetwork():
                return self._network()
            case _:
                return self.flash.obey(request)
        return None

    def _flash_changed(self) -> None:
        self.flash_writes += 1
        self._stage.since = self.uptime

    def _update(self, update: wire.Struct) -> Error | None:
        """Take all the areas of a message, or none."""
        profile, generation, now = self.profile, self.generation, self.uptime
        pixels = self.options.pixel_format(profile.colors, None)
        try:
            areas = generation.areas(update, pixels)
        except SignError:
            return Error.SCREEN
        for area in areas:
            if area.rule.id >= generation.max_areas or area.rule.play not in generation.play_modes:
                return Error.PARAMETER
            if not area.box.within(profile.width, profile.height):
                return Error.SCREEN
            if generation.weight(area.inside, len(area.pages), pixels) > MAX_AREA_BYTES:
                return Error.MEMORY
        if generation.forbids_overlap and not self._stage.has_room(areas, now):
            self.warn("two areas overlap")
        for area in areas:
            self._stage.put(area, now)
            self._took(area)
        return None

    def _took(self, area: Area) -> None:
        """Called for each area that is put up."""

    def _schedule(self, periods: Sequence[Period]) -> None:
        self.power_schedule = tuple(periods)
        self.flash_writes += 1

    def _lock(self, request: general.LockScreen) -> Error | None:
        if not isinstance(request, general.LockProgram):
            self._frozen = (self.layers(), self.uptime) if request.locked else None
        elif not request.locked:
            self._stage.lock(None)
        else:
            numbers = {general.program_name(number): number for number in self._player.numbers}
            if request.name not in numbers:
                return Error.NO_FILE
            self._stage.lock(numbers[request.name], self.uptime + self._lock_seconds(request))
        return None

    def _lock_seconds(self, request: general.LockProgram) -> float:
        return math.inf if request.seconds is None else request.seconds

    def _report(self, query: type[wire.Struct], **fields: Any) -> Any:
        """The answer to a query, in this generation's form."""
        return self.generation.messages[reply_code(self.generation.codes[query])](**fields)

    def _screen(self) -> reports.Screen:
        baud = self.options.baud
        return reports.Screen(
            device_type=self.device_type,
            firmware=_FIRMWARE.version,
            address=self.address,
            baud=9600 if baud == 9600 else 57600,
            width=self.profile.width,
            height=self.profile.height,
            colors=self.profile.colors,
        )

    def _identity(self, **more: object) -> reports.Identity:
        identity: reports.Identity = self._report(
            general.Ping,
            **vars(self._screen()),
            level=self._level,
            power=self.power,
            grey=self.profile.colors is Colors.FULL,
            unit_width=_UNIT_WIDTH,
            **more,
        )
        return identity

    def _status(self, **more: object) -> reports.Status:
        program = self._stage.program(self.uptime)
        status: reports.Status = self._report(
            general.ReadStatus,
            power=self.power,
            power_scheduled=bool(self.power_schedule),
            # A status knows one automatic mode.
            brightness_mode=min(self._dimming.mode, BrightnessMode.SENSOR),
            level=self._level,
            programs=len(self._player.numbers),
            program="" if program is None else general.program_name(program),
            screen_locked=self._frozen is not None,
            program_locked=self._stage.locked(self.uptime) is not None,
            clock=self.clock,
            **more,
        )
        return status.with_sensors(reports.Sensors(celsius_1=self.celsius, humidity=self.humidity))

    def _controller_id(self) -> bytes:
        return self.device_type.to_bytes(2) + bytes.fromhex(self._network().mac.replace(":", ""))

    def _network(self) -> reports.Network:
        serial = zlib.crc32(self.url.text.encode() + str(self._interface.port).encode())
        mac = "02:00:" + serial.to_bytes(4).hex(":")  # 02 marks one that no maker assigns.
        return reports.Network(interface=self._interface, mac=mac, network_id=self.network_id)
