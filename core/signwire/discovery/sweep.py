"""Trying each baud rate, driver and address on a serial line, with read-only commands."""

import contextlib
import functools
from collections.abc import Callable, Sequence
from typing import Any
from urllib.parse import quote

from signwire.discovery.search import Found
from signwire.display.connect import build
from signwire.display.display import Display
from signwire.display.hooks import sign_of
from signwire.drivers.driver import Driver
from signwire.drivers.url import Panel, SignURL
from signwire.errors import DecodeError, InputError, NoReplyError, RefusedError

REPLY_SECONDS = 0.15


async def sweep(
    port: str,
    drivers: Sequence[Driver],
    addresses: Sequence[int],
    bauds: Sequence[int] | None,
    tell: Callable[[str], None],
    trace: Callable[[str, str, bytes], None] | None,
) -> list[Found]:
    """The signs on a port or on `rfc2217://HOST:PORT`, at the first rate that has any."""
    place = port if "://" in port else f"serial://{quote(port, safe='/:')}"
    drivers = [each for each in drivers if each.takes(place.partition("://")[0].lower())]
    # Every driver's default rate comes before any other.
    ranked = sorted((rank, baud) for driver in drivers for rank, baud in enumerate(driver.bauds))
    for baud in bauds or dict.fromkeys(baud for _, baud in ranked):
        tell(f"trying {port} at {baud} baud")
        found = []
        async with contextlib.AsyncExitStack() as signs:  # Left open, they keep the port open.
            for address in addresses:
                done: set[str] = set()
                for driver in drivers:
                    usable = address in driver.addresses and (bauds or baud in driver.bauds)
                    if not usable or driver.family in done:
                        continue
                    text = f"{driver.name}+{place}?baud={baud}&address={address}"
                    url = SignURL.parse(text, {"timeout": REPLY_SECONDS, "retries": 0})
                    sign = build(url, None, trace and functools.partial(trace, driver.name))
                    panel = await identify(await signs.enter_async_context(sign))
                    if panel is None or _is_own(panel, driver, drivers):
                        done.add(driver.family)
                        found += [describe(text, panel)] if panel is not None else []
        if found:
            return found
    return []


async def identify(sign: Display[Any]) -> Panel | None:
    """What the card tells of itself, or None if it is silent."""
    panel = None
    with contextlib.suppress(NoReplyError, RefusedError, DecodeError, InputError):
        await sign.ping()
        panel = Panel()
        panel = await sign_of(sign).probe()
    return panel


def _is_own(panel: Panel, driver: Driver, drivers: Sequence[Driver]) -> bool:
    """Drivers of a family answer for each other, so the model decides, or else the last one."""
    last = [each for each in drivers if each.family == driver.family][-1]
    return panel.model in driver.models or driver is last


def describe(url: str, panel: Panel) -> Found:
    size = panel.size and "x".join(map(str, panel.size))
    told = {"model": panel.model, "size": size, "color": panel.colors}
    url += "".join(f"&{name}={value}" for name, value in told.items() if value)
    return Found(url, note=None if size else "the card cannot tell its size: add size=WxH")
