"""The models, and how each series takes its pixels."""

import attrs

from signwire import Ability, Colors
from signwire.sdk import option, parse
from signwire_bx6e.client import Client
from signwire_bx6e.codec import GENERATION
from signwire_bx6e.codec.general import Identity
from signwire_bx6e.display import SixthDisplay
from signwire_onbon.dynamic.codec import reports
from signwire_onbon.dynamic.codec.pixels import PixelFormat, Rgb565, Rgb888, WordPlanes
from signwire_onbon.dynamic.driver import declare
from signwire_onbon.dynamic.series import DynamicOptions


@attrs.frozen(kw_only=True)
class EOptions(DynamicOptions):
    MOST_COLORS = Colors.RGB

    def pixel_format(self, colors: Colors, identity: reports.Identity | None) -> PixelFormat:
        return WordPlanes(channels=colors.channels, swap=self.swap_rg)


@attrs.frozen(kw_only=True)
class QOptions(DynamicOptions):
    FIXED_UNITS = True

    byte_order: str = option("big", parse.one_of("big", "little"))
    pixels: str | None = option(None, parse.one_of("rgb888", "rgb565"))

    @property
    def complete(self) -> bool:
        return super().complete and self.pixels is not None

    def pixel_format(self, colors: Colors, identity: reports.Identity | None) -> PixelFormat:
        told = isinstance(identity, Identity) and identity.rgb565
        if self.pixels == "rgb565" or (self.pixels is None and told):
            return Rgb565(big=self.byte_order == "big", swap=self.swap_rg)
        return Rgb888(swap=self.swap_rg)


BX6E = declare(
    "bx6e",
    "Onbon BX-6E: dynamic areas in one to three colours",
    {"6e2": 0x0274, "6e1": 0x0174, "6e3": 0x0374, "6e1x": 0x0474, "6e2x": 0x0574},
    colors=Colors.RG,
    options=EOptions,
    generation=GENERATION,
    client=Client,
    display=SixthDisplay,
    package="signwire_bx6e",
    abilities=[Ability.SPEECH],
)
BX6Q = declare(
    "bx6q",
    "Onbon BX-6Q: dynamic areas in full colour",
    {"6q2": 0x0266, "6q1": 0x0166, "6q3": 0x0366, "6ql": 0x0066, "6q2l": 0x0466, "6q3l": 0x0566},
    colors=Colors.FULL,
    options=QOptions,
    generation=GENERATION,
    client=Client,
    display=SixthDisplay,
    package="signwire_bx6e",
    abilities=[Ability.SPEECH],
)
