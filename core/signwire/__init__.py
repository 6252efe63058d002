"""One interface to LED signs of any vendor.

with signwire.open("DRIVER+TRANSPORT://WHERE?OPTIONS") as sign:
    sign.show("FREE 12")
"""

from typing import TYPE_CHECKING

from signwire.content.base import Content
from signwire.content.clock import Clock
from signwire.content.countdown import Countdown
from signwire.content.picture import Picture
from signwire.content.scene import Scene
from signwire.content.table import Table
from signwire.content.text import Span, Text
from signwire.content.zone import Zone
from signwire.display.blocking import BlockingDisplay, open  # noqa: A004
from signwire.display.connect import connect
from signwire.display.display import Display
from signwire.drivers.registry import register
from signwire.errors import (
    DecodeError,
    FitError,
    InputError,
    LinkError,
    NoReplyError,
    PluginError,
    RefusedError,
    SignError,
    TransferError,
    UnsupportedError,
)
from signwire.lazy import lazy_getattr
from signwire.model.color import Colors
from signwire.model.motion import Effect
from signwire.model.profile import Ability, Profile
from signwire.model.reports import FileInfo, Info, Preview, ProgramInfo, Readings, Receipt
from signwire.model.when import When
from signwire.transports.base import Transport

if TYPE_CHECKING:
    from signwire.discovery.discover import discover, discover_async
    from signwire.discovery.search import Found
    from signwire.fleet.blocking import BlockingFleet, open_fleet
    from signwire.fleet.fleet import Fleet, connect_fleet
    from signwire.fleet.reports import Event, Result, Results, Status
else:
    __getattr__ = lazy_getattr(
        "signwire.discovery.discover:discover",
        "signwire.discovery.discover:discover_async",
        "signwire.discovery.search:Found",
        "signwire.fleet.blocking:BlockingFleet",
        "signwire.fleet.blocking:open_fleet",
        "signwire.fleet.fleet:Fleet",
        "signwire.fleet.fleet:connect_fleet",
        *(f"signwire.fleet.reports:{name}" for name in ("Event", "Result", "Results", "Status")),
    )

__all__ = [
    "Ability", "BlockingDisplay", "BlockingFleet", "Clock", "Colors", "Content", "Countdown",
    "DecodeError", "Display", "Effect", "Event", "FileInfo", "FitError", "Fleet", "Found", "Info",
    "InputError", "LinkError", "NoReplyError", "Picture", "PluginError", "Preview", "Profile",
    "ProgramInfo", "Readings", "Receipt", "RefusedError", "Result", "Results", "Scene", "SignError",
    "Span", "Status", "Table", "Text", "TransferError", "Transport", "UnsupportedError", "When",
    "Zone", "connect", "connect_fleet", "discover", "discover_async", "open", "open_fleet",
    "register",
]  # fmt: skip
