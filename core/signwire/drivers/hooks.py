"""The hooks that a plugin may implement.

Each returns a mapping from a name to an object, or to a string 'package.module:attribute'
that is imported only when the name is used.
"""

from collections.abc import Mapping

import pluggy

#: Raised when the SDK changes so that older plugins break; the minor part, when it grows.
SDK_VERSION = (1, 1)

hookspec = pluggy.HookspecMarker("signwire")
hookimpl = pluggy.HookimplMarker("signwire")


@hookspec
def signwire_drivers() -> Mapping[str, object] | None:
    """Drivers, by the name that starts their URLs."""


@hookspec
def signwire_transports() -> Mapping[str, object] | None:
    """Transport classes, by the name that follows the + in a URL."""


@hookspec
def signwire_contents() -> Mapping[str, object] | None:
    """Content classes, by their key in scene files."""


@hookspec
def signwire_finders() -> Mapping[str, object] | None:
    """Discovery methods: coroutine functions that take a Search and return a list of Found."""


@hookspec
def signwire_commands() -> Mapping[str, object] | None:
    """Click commands or groups for the command line."""
