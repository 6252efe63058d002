"""Finds the plugins, and looks up what they offer."""

import contextlib
import functools
import os
import pkgutil
from collections.abc import Callable, Mapping
from importlib import metadata
from typing import TYPE_CHECKING, Any

import attrs
import pluggy

from signwire.drivers import builtin, hooks
from signwire.errors import PluginError, unknown

if TYPE_CHECKING:
    from signwire.drivers.driver import Driver

KINDS = ("drivers", "transports", "contents", "finders", "commands")


@attrs.define
class Plugin:
    """One plugin: where it is from, what it offers by kind and name, or why it does not."""

    name: str
    origin: str
    entry: metadata.EntryPoint | None = None
    offers: dict[str, Mapping[str, object]] = attrs.Factory(dict)
    error: str | None = None
    disabled: bool = False


class Registry:
    """Loads plugins one by one, so that a broken one harms no other."""

    def __init__(self) -> None:
        self.plugins: list[Plugin] = []
        self._found: dict[tuple[str, str], Any] = {}
        self._manager = pluggy.PluginManager("signwire")
        self._manager.add_hookspecs(hooks)
        self._load(Plugin("core", builtin.__name__), lambda: builtin)
        disabled = os.environ.get("SIGNWIRE_DISABLE_PLUGINS", "").replace(",", " ").split()
        for entry in sorted(metadata.entry_points(group="signwire"), key=lambda each: each.name):
            plugin = Plugin(entry.name, entry.value, entry, disabled=entry.name in disabled)
            if plugin.disabled:
                self.plugins.append(plugin)
            else:
                self._load(plugin, entry.load)

    def add(self, module: object, name: str | None = None) -> None:
        """Register a plugin that has no entry point."""
        if self._manager.is_registered(module):
            return
        plugin = Plugin(name or getattr(module, "__name__", type(module).__name__), "application")
        self._load(plugin, lambda: module)
        self._found.clear()
        if plugin.error:
            self.plugins.remove(plugin)
            raise PluginError(f"the plugin {plugin.name} cannot be used: {plugin.error}")

    def names(self, kind: str) -> list[str]:
        return sorted({name for plugin in self.plugins for name in plugin.offers.get(kind, ())})

    def get(self, kind: str, name: str) -> Any:
        """The one object of this kind and name, imported if need be."""
        if (kind, name) not in self._found:
            self._found[kind, name] = self._resolve(kind, name)
        return self._found[kind, name]

    def drivers(self) -> list["Driver"]:
        """Every driver that can be loaded."""
        found = []
        for name in self.names("drivers"):
            with contextlib.suppress(PluginError):
                found.append(self.get("drivers", name))
        return found

    def failures(self) -> list[str]:
        """Why plugins and drivers are missing from `drivers`."""
        found = [
            f"the plugin {each.name} failed to load: {each.error}"
            for each in self.plugins
            if each.error
        ]
        for name in self.names("drivers"):
            try:
                self.get("drivers", name)
            except PluginError as error:
                found.append(error.message)
        return found

    def _resolve(self, kind: str, name: str) -> Any:
        what = kind.removesuffix("s")
        owners = [plugin for plugin in self.plugins if name in plugin.offers.get(kind, ())]
        if kind == "contents" and name in builtin.REPLACEABLE:
            owners = owners[1:] or owners  # The core is the first.
        if len(owners) > 1:
            raise PluginError(
                f"the {what} {name!r} is claimed by the plugins "
                f"{' and '.join(f'{each.name} ({each.origin})' for each in owners)}. "
                "Uninstall one, or name it in SIGNWIRE_DISABLE_PLUGINS."
            )
        if not owners:
            error = unknown(what, name, self.names(kind))
            for plugin in self.plugins:
                if plugin.error or plugin.disabled:
                    state = f"failed to load: {plugin.error}" if plugin.error else "is disabled."
                    error.message += f" The plugin {plugin.name} {state}"
            raise error
        offer = owners[0].offers[kind][name]
        try:
            return pkgutil.resolve_name(offer) if isinstance(offer, str) else offer
        except (Exception, SystemExit) as error:
            raise PluginError(
                f"the {what} {name!r} of the plugin {owners[0].name} failed to load: "
                + _cause(error)
            ) from error

    def _load(self, plugin: Plugin, load: Callable[[], object]) -> None:
        self.plugins.append(plugin)
        module = None
        try:
            module = load()
            _check_version(getattr(module, "SIGNWIRE_SDK", None))
            self._manager.register(module, f"{len(self.plugins)}:{plugin.name}")
            self._manager.check_pending()
            for kind in KINDS:
                for hook in getattr(self._manager.hook, f"signwire_{kind}").get_hookimpls():
                    if hook.plugin is module:
                        plugin.offers[kind] = dict(hook.function() or {})
        except (Exception, SystemExit) as error:
            plugin.error = _cause(error)
            plugin.offers.clear()
            if module is not None and self._manager.is_registered(module):
                self._manager.unregister(module)


def _check_version(needed: object) -> None:
    if needed is None:
        return
    major, _, minor = str(needed).partition(".")
    ours = hooks.SDK_VERSION
    if int(major) != ours[0] or int(minor or 0) > ours[1]:
        newer = "signwire" if (int(major), int(minor or 0)) > ours else "the plugin"
        raise PluginError(
            f"it needs SDK {needed}, and this is SDK {ours[0]}.{ours[1]}. Upgrade {newer}."
        )


def _cause(error: BaseException) -> str:
    return str(error) if isinstance(error, PluginError) else f"{type(error).__name__}: {error}"


@functools.cache
def registry() -> Registry:
    return Registry()


def register(plugin: object, name: str | None = None) -> None:
    """Add a `plugin`, which is a module or an object with hooks, without packaging it.

    `signwire plugins` and errors call it by `name`.
    """
    registry().add(plugin, name)
