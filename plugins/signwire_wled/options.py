"""The URL options of a WLED device."""

from typing import Any

import attrs

from signwire import InputError, Profile
from signwire.sdk import Options, option, parse
from signwire_wled.codec import api

_CORNERS = ("top-left", "top-right", "bottom-left", "bottom-right")


def _flag(value: Any) -> bool:
    """The bare word in a URL means on."""
    return value == "" or parse.switch(value)


@attrs.frozen(kw_only=True)
class WledOptions(Options):
    #: The port of the JSON API.
    http: int = option(80, parse.whole(0, 0xFFFF))
    #: The wiring, where WLED does not map it: the corner of the first LED, whether the chain
    #: runs along columns instead of rows, and whether every second one runs backwards.
    start: str = option(_CORNERS[0], parse.one_of(*_CORNERS))
    columns: bool = option(False, _flag)
    zigzag: bool = option(False, _flag)

    @property
    def wired(self) -> bool:
        """Whether the host must put the pixels in another order than row by row."""
        return self.zigzag or self.columns or self.start != _CORNERS[0]

    def tune(self, profile: Profile) -> Profile:
        tuned = super().tune(profile)
        if tuned.width * tuned.height > api.MAX_LEDS:
            raise InputError(
                f"size: WLED drives at most {api.MAX_LEDS} LEDs, not {tuned.width}x{tuned.height}."
            )
        return tuned
