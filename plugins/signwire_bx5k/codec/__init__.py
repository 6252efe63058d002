"""The protocol, with no I/O.

A group of messages is imported when it is first named, as in `codec.network.Search`, so that
showing a text does not pay for them all.
"""

from typing import TYPE_CHECKING

from signwire.sdk import lazy_getattr

if TYPE_CHECKING:
    from signwire_bx5k.codec import extras, live, network, settings, special, status, storage

__all__ = ["extras", "live", "network", "settings", "special", "status", "storage"]

if not TYPE_CHECKING:
    __getattr__ = lazy_getattr(*(f"{__name__}.{name}" for name in __all__))
