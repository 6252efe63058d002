"""The protocol, with no I/O. `messages` holds the table of all commands.

A group of messages is imported at its first use, so that showing text need not wait for it.
"""

from typing import TYPE_CHECKING

from signwire.sdk import lazy_getattr

if TYPE_CHECKING:
    from signwire_cpower.codec import (
        files,
        messages,
        plans,
        playback,
        probe,
        screenshot,
        settings,
        status,
        templates,
        zones,
    )

__all__ = [
    "files",
    "messages",
    "plans",
    "playback",
    "probe",
    "screenshot",
    "settings",
    "status",
    "templates",
    "zones",
]

if not TYPE_CHECKING:
    __getattr__ = lazy_getattr(*(f"{__name__}.{name}" for name in __all__))
