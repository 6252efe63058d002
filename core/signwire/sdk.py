"""All that a plugin needs besides `signwire` itself. See docs/sdk.md."""

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from signwire import wire
from signwire.content.placeholders import fill_placeholders
from signwire.drawing.canvas import Canvas
from signwire.drawing.typeset import offset
from signwire.drivers.driver import DialIn, Driver
from signwire.drivers.hooks import hookimpl
from signwire.drivers.options import Options, option
from signwire.drivers.url import Panel, SignURL
from signwire.errors import OverruledError
from signwire.inputs import parse
from signwire.lazy import lazy, lazy_getattr
from signwire.link.channel import Channel
from signwire.model.cache import cached
from signwire.model.color import Color
from signwire.model.font import CardFont, GlyphFont
from signwire.model.motion import Motion
from signwire.model.plan import (
    Area,
    Bitmap,
    Box,
    CardClock,
    CardText,
    ClockField,
    GlyphClock,
    Layer,
    Run,
    Update,
)
from signwire.model.profile import Bitmaps
from signwire.model.program import Program, Stored
from signwire.model.reports import State
from signwire.model.schedule import DayCurve, Period, level
from signwire.model.transfer import Progress, Transfer
from signwire.model.when import Dates, Rule
from signwire.transports.base import Receiver
from signwire.wire import pixels

if TYPE_CHECKING:
    import click
    from PIL.Image import Image

    from signwire.cli.trace import Tracer
    from signwire.discovery.search import Found, Search
    from signwire.display.frame_display import FrameDisplay
    from signwire.drivers.decoding import Decoded, Decoder
    from signwire.fleet.held import FleetObserver, Held, HeldMessage, HeldValue
    from signwire.transports.announce import announcing
    from signwire.transports.listener import listening
    from signwire.virtual.card import VirtualCard
    from signwire.virtual.frame_card import FrameCard
else:
    __getattr__ = lazy_getattr(
        "signwire.cli.trace:Tracer",
        "signwire.discovery.search:Found",
        "signwire.discovery.search:Search",
        "signwire.display.frame_display:FrameDisplay",
        "signwire.drivers.decoding:Decoded",
        "signwire.drivers.decoding:Decoder",
        "signwire.fleet.held:FleetObserver",
        *(f"signwire.fleet.held:{name}" for name in ("Held", "HeldMessage", "HeldValue")),
        "signwire.transports.announce:announcing",
        "signwire.transports.listener:listening",
        "signwire.virtual.card:VirtualCard",
        "signwire.virtual.frame_card:FrameCard",
    )

__all__ = [
    "Area", "Bitmap", "Bitmaps", "Box", "Canvas", "CardClock", "CardFont", "CardText", "Channel",
    "ClockField", "Color", "Dates", "DayCurve", "Decoded", "Decoder", "DialIn", "Driver",
    "FleetObserver", "Found", "FrameCard", "FrameDisplay", "GlyphClock", "GlyphFont", "Held",
    "HeldMessage", "HeldValue", "Layer", "Motion", "Options", "OverruledError", "Panel", "Period",
    "Program", "Progress", "Receiver", "Rule", "Run", "Search", "SignURL", "State", "Stored",
    "Tracer", "Transfer", "Update", "VirtualCard", "announcing", "cached", "client_commands",
    "destructive", "draw_cell", "fill_placeholders", "hookimpl", "lazy", "lazy_getattr", "level",
    "listening", "offset", "option", "parse", "pixels", "wire",
]  # fmt: skip

_F = TypeVar("_F", bound=Callable[..., object])


def destructive(method: _F) -> _F:
    """Mark a client's `method` as one that the command line runs only with --yes."""
    method.destructive = True  # type: ignore[attr-defined]
    return method


def client_commands(client: type, summary: str) -> "click.Group":
    """A command for each public coroutine method of the class `client`.

    They are built from its annotations and docstrings. `summary` is the group's help.
    """
    from signwire.cli.vendor import build_group

    return build_group(client, summary)


def draw_cell(character: str, width: int, height: int, font: str | None = None) -> "Image | None":
    """`character` as a one-bit image of `width` by `height`, or None if no font has it.

    `font` is the path of a font to try first.
    """
    from signwire.drawing import cells

    return cells.draw_cell(character, width, height, font)
