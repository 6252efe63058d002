"""DRIVER+TRANSPORT://WHERE?OPTIONS"""

import contextlib
import functools
import re
from collections.abc import Container, Hashable, Mapping
from datetime import timedelta
from typing import Any, NamedTuple, Protocol
from urllib.parse import quote, unquote, urlsplit

import attrs

from signwire.drivers.driver import Driver
from signwire.drivers.options import Options, option_name, secret_options, unknown_option
from signwire.drivers.registry import registry
from signwire.errors import InputError, PluginError, unknown
from signwire.model.color import Colors
from signwire.model.font import CardFont
from signwire.model.profile import Profile

_SHAPE = re.compile(r"([\w-]+)\+([\w-]+)://([^?]*)(?:\?(.*))?")
_HIDDEN = "***"


class Panel(NamedTuple):
    """The `model`, `size` and `colors` that a card tells. None stands for what it cannot tell."""

    model: str | None = None
    size: tuple[int, int] | None = None
    colors: Colors | None = None


class TransportClass(Protocol):
    """What a URL needs of a subclass of Transport."""

    serial_line: bool
    virtual: bool
    url_options: type[Options]

    def check(self, url: "SignURL") -> None: ...
    def key(self, url: "SignURL") -> Hashable: ...
    def __call__(self, url: "SignURL") -> Any: ...


@attrs.frozen
class SignURL:
    """A parsed and checked URL: its `driver`, `transport`, `where` and `options`.

    Its `str` is how errors name the sign.
    """

    driver: Driver
    transport: str
    where: str
    options: Options
    #: The options as they were written.
    query: tuple[tuple[str, str], ...] = attrs.field(default=(), repr=False)
    #: An instance of the transport's `url_options`, if it has options of its own.
    transport_options: Any = attrs.field(default=None, kw_only=True)

    @classmethod
    def parse(
        cls,
        text: str,
        overrides: Mapping[str, object] | None = None,
        defaults: Mapping[str, object] | None = None,
    ) -> "SignURL":
        """Read the URL in `text`. `overrides` win over its options.

        `defaults` fill in what it leaves out, if the driver has those options.
        """
        match = _SHAPE.fullmatch(text.strip()) if isinstance(text, str) else None
        if not match or not text.strip().isprintable():
            raise InputError(f"{_without_values(repr(text))} is not a sign's URL. {_advice(text)}")
        driver: Driver = registry().get("drivers", match[1].lower())
        transport: TransportClass = registry().get("transports", match[2].lower())
        secrets = secret_options(driver.options, transport.url_options)
        # Errors name the place, so a secret must not slip into it.
        if secrets and not transport.serial_line and re.search("[=@]", match[3]):
            raise InputError(f"options follow a question mark, as in HOST?{min(secrets)}=VALUE.")
        given: dict[str, object] = {}
        for pair in filter(None, (match[4] or "").split("&")):
            name, _, value = map(unquote, pair.partition("="))
            if (first := given.setdefault(option_name(name), value)) != value:
                both = "twice" if option_name(name) in secrets else f"as {first!r} and as {value!r}"
                raise InputError(f"the option {name!r} is given {both}.")
        if not driver.takes(match[2].lower()):
            ways = " or ".join(f"{driver.name}+{each}://" for each in driver.transports)
            raise InputError(f"a {driver.name} sign is reached as {ways}, not by {match[2]}.")
        drivers, added = attrs.fields_dict(driver.options), _added_options(transport)
        known = [*drivers, *added]
        given = {name: value for name, value in (defaults or {}).items() if name in known} | given
        given |= {option_name(k): v for k, v in (overrides or {}).items() if v is not None}
        if strange := [name for name in given if name not in known]:
            raise unknown_option(strange[0], known, given=given)
        options = driver.options.parse({name: given[name] for name in given if name in drivers})
        options, own = _checked(options, driver), None
        if added:
            own = transport.url_options.parse(
                {name: given[name] for name in added if name in given}
            )
            own = attrs.evolve(own, **{n: getattr(options, n) for n in attrs.fields_dict(Options)})
        query = tuple((name, spelt_option(name, value)) for name, value in given.items())
        url = cls(
            driver, match[2].lower(), unquote(match[3]), options, query, transport_options=own
        )
        url.transport_class.check(url)
        return url

    @property
    def transport_class(self) -> TransportClass:
        """The subclass of Transport that the URL names."""
        found: TransportClass = registry().get("transports", self.transport)
        return found

    @property
    def text(self) -> str:
        """The URL, written out again."""
        return self._written(set())

    @property
    def redacted(self) -> str:
        """The URL for printing, with *** for each secret."""
        return self._written(secret_options(self.driver.options, self.transport_class.url_options))

    def _written(self, hidden: set[str]) -> str:
        query = "&".join(
            f"{name}={_HIDDEN if name in hidden else quote(value, safe='/,:')}"
            for name, value in self.query
        )
        where = quote(self.where, safe="/:[]\\")
        return f"{self.driver.name}+{self.transport}://{where}" + (f"?{query}" if query else "")

    def endpoint(
        self, default_port: int | None, default_host: str | None = None
    ) -> tuple[str, int]:
        """WHERE as a host and a port. `default_host` and `default_port` fill in what it lacks."""
        try:
            parts = urlsplit(f"//{self.where}")
            host, port = parts.hostname or default_host, parts.port
            port = default_port if port is None else port
            if host and port is not None and not (parts.path.strip("/") or parts.username):
                if not re.fullmatch(r"(?:[0-9]{1,3}\.){3}[0-9]{1,3}", host):
                    host.encode("idna")  # What the resolver would choke on.
                return host, port
        except ValueError:
            pass
        shape = "HOST or HOST:PORT" if default_port else "HOST:PORT"
        why = " There is no default port." if default_port is None else ""
        raise InputError(f"{self.transport}:// takes {shape}, not {self.where!r}.{why}")

    def profile(
        self, panel: Panel | None = None, fonts: tuple[CardFont, ...] | None = None
    ) -> Profile:
        """The profile: by the URL, then by the card's `panel` and `fonts`, then as is typical."""
        return _profile(self.driver, self.options, panel or Panel(), fonts)

    def overrule(self, told: Profile) -> Profile:
        """The profile that the card `told`, but with the size, colours and fonts of the URL."""
        return _shared(Options.tune(self.options, told))

    def __str__(self) -> str:
        place = {"emu": "a virtual card"}.get(self.transport) or self.where or "loopback"
        address = "" if self.options.address is None else f", address {self.options.address}"
        caller = f", id {self.options.id}" if self.options.id else ""
        return f"{self.driver.name} on {place}{address}{caller}"


def _advice(text: object) -> str:
    drivers = registry().names("drivers")
    name, joint, rest = str(text).strip().partition("://")
    if joint and name.lower() in drivers and rest.isprintable():
        where, driver = rest.partition("?")[0], registry().get("drivers", name.lower())
        way = "serial" if re.match(r"(?i)/dev/|/?com\d", where) else "tcp" if where else "emu"
        way = way if driver.takes(way) else driver.transports[0]
        meant = _without_values(repr(f"{name}+{way}://{rest}"))
        return f"It lacks the transport. Did you mean {meant}?"
    return (
        "It reads DRIVER+TRANSPORT://WHERE?OPTIONS, where the driver is one of: "
        f"{', '.join(drivers)}."
    )


def _without_values(text: str) -> str:
    """In a URL that cannot be read, nothing tells which of the values are secret."""
    return re.sub(r"(?<==)[^&]*(?=&|.$)|(?<=//)[^/?]*(?=@)", _HIDDEN, text)


def transport_conflicts(url: SignURL, other: SignURL) -> list[str]:
    """The transport's own options on which two signs of one wire disagree."""
    ours, theirs = url.transport_options, other.transport_options
    names = _added_options(url.transport_class) if ours and type(ours) is type(theirs) else ()
    return [name for name in names if getattr(ours, name) != getattr(theirs, name)]


def spelt_option(name: str, value: object) -> str:
    """The value as a URL writes it."""
    if isinstance(value, timedelta):
        return str(value.total_seconds()).removesuffix(".0")
    if isinstance(value, tuple | list):
        return ("x" if name == "size" else ",").join(map(str, value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def _added_options(transport: TransportClass) -> list[str]:
    if transport.url_options is Options:
        return []
    common = attrs.fields_dict(Options)
    return [name for name in attrs.fields_dict(transport.url_options) if name not in common]


def _checked(options: Options, driver: Driver) -> Options:
    address, usable = options.address, driver.addresses
    if address is not None and address not in usable and address not in driver.broadcasts:
        to_all = "".join(
            f", or {each} to broadcast" for each in driver.broadcasts if each not in usable
        )
        raise InputError(
            f"address: {driver.name} cards take {usable[0]} to {usable[-1]}{to_all}, not {address}."
        )
    if options.model is None:
        return options
    # Accept the name on the card's label too: AB-2C+ is the model 2cplus.
    spelt = re.sub(r"[\s_-]", "", options.model.lower()).replace("+", "plus")
    named = [model for model in driver.models if spelt.endswith(model.replace("-", ""))]
    if not named:
        raise unknown(f"{driver.name} model", options.model, driver.models)
    return attrs.evolve(options, model=max(named, key=len))


@functools.lru_cache(maxsize=1024)
def _profile(
    driver: Driver, options: Options, panel: Panel, fonts: tuple[CardFont, ...] | None
) -> Profile:
    typical = driver.models.get(options.model or panel.model or "") or next(
        iter(driver.models.values())
    )
    width, height = panel.size or (typical.width, typical.height)
    told = attrs.evolve(typical, width=width, height=height, colors=panel.colors or typical.colors)
    return _shared(options.tune(told if fonts is None else attrs.evolve(told, fonts=fonts)))


@functools.lru_cache(maxsize=1024)
def _shared(profile: Profile) -> Profile:
    """One object for all equal profiles, which lets caches match them at a glance."""
    return profile


def option_names(drivers: Container[str] | None = None) -> set[str]:
    """The options of these drivers, or of all, and of all transports that can be loaded."""
    chosen = (each for each in registry().drivers() if drivers is None or each.name in drivers)
    names = {name for driver in chosen for name in attrs.fields_dict(driver.options)}
    names.update(attrs.fields_dict(Options))
    for transport in registry().names("transports"):
        with contextlib.suppress(PluginError):
            names.update(_added_options(registry().get("transports", transport)))
    return names


def assumed_size(url: SignURL, subject: str = "the URL") -> str | None:
    """A note, if a virtual twin of the sign has to guess its size."""
    if url.options.size or (typical := url.profile()).fixed_panel:
        return None
    return f"{subject} gives no size, so {typical.width}x{typical.height} is assumed"
