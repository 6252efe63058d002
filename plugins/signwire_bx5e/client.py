"""One method for each command, and the values that the methods take."""

from signwire.sdk import Bitmap, Box
from signwire_onbon.dynamic.client import DynamicClient
from signwire_onbon.dynamic.codec.areas import (
    Area,
    Border,
    BorderStyle,
    DisplayMode,
    Movement,
    Page,
    PlayMode,
    Rule,
    RunMode,
    Transition,
)
from signwire_onbon.dynamic.codec.files import FileType
from signwire_onbon.fields import Timer

__all__ = [
    "Area", "Bitmap", "Border", "BorderStyle", "Box", "Client", "DisplayMode", "FileType",
    "Movement", "Page", "PlayMode", "Rule", "RunMode", "Timer", "Transition",
]  # fmt: skip


class Client(DynamicClient):
    """A BX-5E or BX-5Q card."""
