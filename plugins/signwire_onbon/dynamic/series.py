"""What sets one of the four drivers apart: its options and its device types."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import ClassVar, cast

import attrs

from signwire import Colors, Profile
from signwire.sdk import Box, Driver, Options, SignURL, option, parse
from signwire_onbon.dynamic.codec.areas import MAX_AREA_BYTES, PlayMode
from signwire_onbon.dynamic.codec.messages import Generation
from signwire_onbon.dynamic.codec.pixels import PixelFormat
from signwire_onbon.dynamic.codec.reports import Identity

#: By the low byte of a device type.
_DRIVERS = {0x54: "bx5e", 0x56: "bx5q", 0x57: "bx5q", 0x74: "bx6e", 0x66: "bx6q"}
_PLAY_MODES = parse.one_of("alone", "together")
_BY_DEPTH = list(Colors)


def driver_for(device_type: int) -> str | None:
    """The name of the driver for a card of this type."""
    return _DRIVERS.get(device_type & 0xFF)


@attrs.frozen(kw_only=True)
class DynamicOptions(Options, ABC):
    MOST_COLORS: ClassVar[Colors] = Colors.FULL
    #: Whether the vendor's software gives the fixed words of a clock units of their own.
    FIXED_UNITS: ClassVar[bool] = False

    swap_rg: bool = option(False, parse.switch)
    header: str = option("manual", parse.one_of("manual", "general"))
    play: str = option("alone", _PLAY_MODES)

    @property
    def play_mode(self) -> PlayMode:
        return PlayMode[self.play.upper()]

    @property
    def complete(self) -> bool:
        """Whether they leave nothing to ask the card before pixels can be sent."""
        return bool(self.size and self.color and self.model)

    @abstractmethod
    def pixel_format(self, colors: Colors, identity: Identity | None) -> PixelFormat:
        """How a panel of these colours takes its pixels, given what the card told."""

    def tune(self, profile: Profile) -> Profile:
        tuned = super().tune(profile)
        colors = min(tuned.colors, self.MOST_COLORS, key=_BY_DEPTH.index)
        pixels = self.pixel_format(colors, None)
        # A fiftieth is left for the pages' headers.
        rows = MAX_AREA_BYTES * 49 // 50 // pixels.size(Box(0, 0, 32, 1))
        return attrs.evolve(
            tuned, colors=colors, max_zone_pixels=32 * rows, bitmap_word=pixels.word
        )


@attrs.frozen(kw_only=True, eq=False)
class Series(Driver):
    """A driver, with the facts that the shared client and virtual card go by."""

    generation: Generation
    #: By model.
    device_types: Mapping[str, int]
    protocol_type: int

    def model_of(self, device_type: int) -> str | None:
        return next((name for name, code in self.device_types.items() if code == device_type), None)


def parts_of(url: SignURL) -> tuple[Series, DynamicOptions]:
    return cast(Series, url.driver), cast(DynamicOptions, url.options)
