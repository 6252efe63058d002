"""A conformance suite for plugins, and screens to assert on for applications. It needs pytest."""

from typing import TYPE_CHECKING

from signwire.lazy import lazy_getattr

__all__ = ["Conformance", "Harmless"]

if TYPE_CHECKING:
    from signwire.testing.conformance import Conformance
    from signwire.testing.harmless import Harmless
else:
    # pytest loads this package in every run, for its fixtures, so it is kept light.
    __getattr__ = lazy_getattr(
        "signwire.testing.conformance:Conformance", "signwire.testing.harmless:Harmless"
    )
