"""The objects beside the messages: identity, faults, temperatures, brightness and the clock."""

from datetime import datetime

import attrs

from ..codec import objects
from ..codec.enums import BrightnessMode
from ..codec.snmp import Oid, Status, Tag
from .controller import Controller
from .mib import BYTE, StatusError, Variable

_CELSIUS = {
    objects.CABINET_MIN: 24,
    objects.CABINET_MAX: 30,
    objects.OUTSIDE_MIN: -3,
    objects.OUTSIDE_MAX: -2,
    objects.HOUSING_MIN: 11,
    objects.HOUSING_MAX: 15,
}
_AUTOMATIC = (BrightnessMode.PHOTOCELL, BrightnessMode.TIMER)


class Housing:
    def __init__(self, card: Controller) -> None:
        self._card, self._mib = card, card.mib
        mib = card.mib
        mib.fact(objects.DESCRIPTION, b"signwire virtual sign")
        mib.fact(objects.MODULE_ROWS, 1)
        for column, words in (
            (objects.MODULE_MAKE, b"signwire"),
            (objects.MODULE_MODEL, b"virtual sign"),
            (objects.MODULE_VERSION, b"1.0" if card.old else b"3.0"),
        ):
            mib.fact(column[1], words)
        mib.fact(objects.FAULTS, 0)
        for sensor, celsius in _CELSIUS.items():
            mib.fact(sensor, celsius)

        #: The modes of brightness that it takes.
        self.modes = {*_AUTOMATIC, BrightnessMode.MANUAL} if card.old else set(BrightnessMode)
        mib.fact(objects.BRIGHTNESS_LEVELS, 20)
        mib.fact(objects.BRIGHTNESS_NOW, self._level)
        mib.setting(objects.BRIGHTNESS_MODE, int(BrightnessMode.PHOTOCELL), self.modes, self._dim)
        level = objects.BRIGHTNESS_MANUAL, lambda _: mib[objects.BRIGHTNESS_LEVELS]
        mib.add(Variable(*level, allowed=BYTE, check=self._check_level, write=self._set_level))

        # Older editions of NTCIP 1201 have the time as a counter, and a set must use that tag.
        time = attrs.evolve(objects.TIME, tag=Tag.COUNTER if card.old else Tag.INTEGER)
        mib.add(Variable(time, self._time, allowed=range(2**32), write=self._set_time))
        mib.setting(objects.SUMMER_TIME, 2, range(1, 21))

    def _level(self) -> int:
        """The photocell sees full daylight."""
        automatic = self._mib[objects.BRIGHTNESS_MODE] in _AUTOMATIC
        return self._mib[objects.BRIGHTNESS_LEVELS if automatic else objects.BRIGHTNESS_MANUAL]

    def _check_level(self, level: int, _: Oid) -> None:
        if level > self._mib[objects.BRIGHTNESS_LEVELS]:
            raise StatusError(Status.BAD_VALUE)

    def _set_level(self, level: int, _: Oid) -> None:
        self._mib[objects.BRIGHTNESS_MANUAL] = level
        self._dim()

    def _dim(self) -> None:
        self._card.brightness = round(100 * self._level() / self._mib[objects.BRIGHTNESS_LEVELS])

    def _time(self, _: Oid) -> int:
        """The card's `clock` is in the URL's time zone."""
        return int(self._card.clock.replace(tzinfo=self._card.url.options.timezone).timestamp())

    def _set_time(self, seconds: int, _: Oid) -> None:
        zone = self._card.url.options.timezone
        self._card.clock = datetime.fromtimestamp(seconds, zone).replace(tzinfo=None)
