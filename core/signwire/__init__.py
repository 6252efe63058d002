"""One interface to LED signs of any vendor.

with signwire.open("DRIVER+TRANSPORT://WHERE?OPTIONS") as sign:
    sign.show("FREE 12")
"""

from typing import TYPE_CHECKING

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

if TYPE_CHECKING:
    from signwire.content.base import Content
    from signwire.content.clock import Clock
    from signwire.content.countdown import Countdown
    from signwire.content.picture import Picture
    from signwire.content.scene import Scene
    from signwire.content.table import Table
    from signwire.content.text import Span, Text
    from signwire.content.zone import Zone
    from signwire.discovery.discover import discover, discover_async
    from signwire.discovery.search import Found
    from signwire.display.blocking import BlockingDisplay, open  # noqa: A004
    from signwire.display.connect import connect
    from signwire.display.display import Display
    from signwire.drivers.registry import register
    from signwire.fleet.blocking import BlockingFleet, open_fleet
    from signwire.fleet.fleet import Fleet, connect_fleet
    from signwire.fleet.named import NamedMessage
    from signwire.fleet.reports import Changes, Entry, Event, Message, Result, Results, Status
    from signwire.model.color import Colors
    from signwire.model.motion import Effect
    from signwire.model.profile import Ability, Profile
    from signwire.model.reports import FileInfo, Info, Preview, ProgramInfo, Readings, Receipt
    from signwire.model.when import When
    from signwire.transports.base import Transport
else:
    # A short command imports only what it uses.
    __getattr__ = lazy_getattr(
        "signwire.content.base:Content",
        "signwire.content.clock:Clock",
        "signwire.content.countdown:Countdown",
        "signwire.content.picture:Picture",
        "signwire.content.scene:Scene",
        "signwire.content.table:Table",
        "signwire.content.text:Span",
        "signwire.content.text:Text",
        "signwire.content.zone:Zone",
        "signwire.discovery.discover:discover",
        "signwire.discovery.discover:discover_async",
        "signwire.discovery.search:Found",
        "signwire.display.blocking:BlockingDisplay",
        "signwire.display.blocking:open",
        "signwire.display.connect:connect",
        "signwire.display.display:Display",
        "signwire.drivers.registry:register",
        "signwire.fleet.blocking:BlockingFleet",
        "signwire.fleet.blocking:open_fleet",
        "signwire.fleet.fleet:Fleet",
        "signwire.fleet.fleet:connect_fleet",
        "signwire.fleet.named:NamedMessage",
        "signwire.fleet.reports:Changes",
        "signwire.fleet.reports:Entry",
        "signwire.fleet.reports:Event",
        "signwire.fleet.reports:Message",
        "signwire.fleet.reports:Result",
        "signwire.fleet.reports:Results",
        "signwire.fleet.reports:Status",
        "signwire.model.color:Colors",
        "signwire.model.motion:Effect",
        "signwire.model.profile:Ability",
        "signwire.model.profile:Profile",
        "signwire.model.reports:FileInfo",
        "signwire.model.reports:Info",
        "signwire.model.reports:Preview",
        "signwire.model.reports:ProgramInfo",
        "signwire.model.reports:Readings",
        "signwire.model.reports:Receipt",
        "signwire.model.when:When",
        "signwire.transports.base:Transport",
    )

__version__ = "1.0.0"
__all__ = [
    "Ability", "BlockingDisplay", "BlockingFleet", "Changes", "Clock", "Colors", "Content",
    "Countdown", "DecodeError", "Display", "Effect", "Entry", "Event", "FileInfo", "FitError",
    "Fleet", "Found", "Info", "InputError", "LinkError", "Message", "NamedMessage", "NoReplyError",
    "Picture", "PluginError", "Preview", "Profile", "ProgramInfo", "Readings", "Receipt",
    "RefusedError", "Result", "Results", "Scene", "SignError", "Span", "Status", "Table", "Text",
    "TransferError", "Transport", "UnsupportedError", "When", "Zone", "connect", "connect_fleet",
    "discover", "discover_async", "open", "open_fleet", "register",
]  # fmt: skip


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
