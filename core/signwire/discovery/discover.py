"""Running the discovery methods side by side."""

import asyncio
import functools
import logging
from collections.abc import Awaitable, Callable, Iterable, Sequence
from typing import ParamSpec, TypeVar

import attrs

from signwire.discovery.search import Found, Search
from signwire.discovery.sweep import sweep
from signwire.display.blocking import run
from signwire.drivers.registry import registry
from signwire.errors import SignError, unknown
from signwire.inputs import parse
from signwire.model.timing import Seconds
from signwire.transports.network import local_addresses

_P = ParamSpec("_P")
_R = TypeVar("_R")
_log = logging.getLogger("signwire")
#: A method may need a second round after its search, but one that hangs must not hold the rest.
_PATIENCE = 3


async def discover_async(
    *,
    host: str | None = None,
    interface: str | None = None,
    timeout: Seconds = 2,
    methods: Iterable[str] | None = None,
    serial: str | None = None,
    addresses: Sequence[int] = range(1, 9),
    bauds: Sequence[int] | None = None,
    trace: Callable[[str, str, bytes], None] | None = None,
) -> list[Found]:
    """Find signs, and wait `timeout` seconds for their answers.

    It asks on every network, unless you name one `host` or one `interface`. `methods` limits it to
    some of those that `signwire plugins` lists. A method that fails is logged as a warning, and the
    others go on. With a `serial` port, it tries these `addresses` at these `bauds`, or at each
    driver's rates. `trace` is called with the name of a method or driver, "sent" or "received", and
    each frame.
    """
    seconds = parse.named("timeout", parse.seconds(0.01, 3600), timeout)
    search = Search(host=host, interface=interface, timeout=seconds)
    if interface:
        local_addresses(interface)
    known = registry().names("finders")
    only_serial = serial and not (host or interface)
    chosen = list(methods) if methods is not None else [] if only_serial else known
    for name in chosen:
        if name not in known:
            raise unknown("method", name, known)

    async def attempt(name: str) -> list[Found]:
        try:
            async with asyncio.timeout(_PATIENCE * seconds + 2):
                traced = attrs.evolve(search, trace=trace and functools.partial(trace, name))
                return list(await registry().get("finders", name)(traced))
        except Exception as error:
            cause = error if isinstance(error, SignError) else repr(error)
            _log.warning("the method %s failed: %s", name, cause)
            return []

    found = [each for some in await asyncio.gather(*map(attempt, chosen)) for each in some]
    if serial:
        try:
            found += await sweep(serial, registry().drivers(), addresses, bauds, _log.info, trace)
        except SignError as error:
            if not chosen:
                raise
            _log.warning("the sweep failed: %s", error.message)
    # A card that answers several methods is listed once.
    unique: dict[object, Found] = {}
    for each in found:
        place, _, query = each.url.partition("?")
        address = next((pair for pair in query.split("&") if pair.startswith("address=")), None)
        unique.setdefault((place, address or "address=1"), each)
    return list(unique.values())


def _blocking(function: Callable[_P, Awaitable[_R]]) -> Callable[_P, _R]:
    def discover(*arguments: _P.args, **keywords: _P.kwargs) -> _R:
        """As `discover_async`, with the same `arguments` and `keywords`, for ordinary code."""
        return run(lambda: function(*arguments, **keywords))

    return discover


discover = _blocking(discover_async)
