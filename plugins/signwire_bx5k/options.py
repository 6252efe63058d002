"""The driver's own URL options."""

from typing import Any

import attrs

from signwire import Colors, InputError, Profile
from signwire.sdk import Bitmaps, Options, SignURL, option, parse
from signwire_bx5k.codec.frame import BARCODE_LENGTH, Check, DisplayMode
from signwire_bx5k.models import ANY_DEVICE


def _barcode(value: Any) -> str:
    text = str(value).strip()
    if len(text) != BARCODE_LENGTH or not (text.isascii() and text.isprintable()):
        raise InputError(f"{value!r} is not {BARCODE_LENGTH} ASCII characters.")
    return text


@attrs.frozen(kw_only=True)
class Bx5kOptions(Options):
    #: Lets a model without the special area show pictures, by writing them to its flash.
    flash: bool = option(False, parse.switch)
    display_mode: DisplayMode = option(DisplayMode.DYNAMIC, parse.member(DisplayMode))
    zones: int | None = option(None, parse.whole(1, 8))
    check: Check = option(Check.CRC, parse.member(Check))
    barcode: str | None = option(None, _barcode)
    device_type: int = option(ANY_DEVICE, parse.whole(0, 255))
    #: None leaves it to the card.
    green_first: bool | None = option(None, parse.switch)
    swap_cyan: bool = option(False, parse.switch)
    sdk_files: bool = option(False, parse.switch)

    @classmethod
    def of(cls, url: SignURL) -> "Bx5kOptions":
        assert isinstance(url.options, cls)
        return url.options

    def tune(self, profile: Profile) -> Profile:
        profile = super().tune(profile)
        if self.flash and profile.bitmaps is Bitmaps.NONE:
            profile = attrs.evolve(
                profile, bitmaps=Bitmaps.ANY, animates_bitmaps=True, bitmaps_in_flash=True
            )
        return attrs.evolve(
            profile,
            colors=Colors.RGB if profile.colors is Colors.FULL else profile.colors,
            max_zones=self.zones or profile.max_zones,
        )
