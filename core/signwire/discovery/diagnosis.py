"""Why does a sign not answer? Only read-only commands are used to find out."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

import attrs

from signwire.discovery.sweep import REPLY_SECONDS, identify
from signwire.display.connect import build
from signwire.display.display import Display
from signwire.display.hooks import sign_of
from signwire.drivers.driver import Driver
from signwire.drivers.registry import registry
from signwire.drivers.url import SignURL
from signwire.errors import LinkError, NoReplyError, RefusedError, SignError, UnsupportedError
from signwire.link.attempt import Trace

Tell = Callable[[str], None]
_ADDRESSES_TRIED = 16
_MUTE_SERIAL = "If nothing shows, check the address, size and baud rate, and swap A and B (RS-485)."
_MUTE_NETWORK = "If nothing shows, check the address and size, and a serial server's baud rate."


async def examine(url: SignURL, trace: Trace, tell: Tell) -> bool | None:
    """Tell what is found, step by step. Returns whether the sign answers, or None if none would."""
    async with build(url, None, trace) as sign:
        try:
            await sign_of(sign).station.connect()
        except LinkError as error:
            tell(f"{url.where} cannot be reached: {error.message}")
            if (
                (port := url.driver.tcp_port)
                and url.transport == "tcp"
                and url.endpoint(port)[1] != port
            ):
                tell(f"These cards leave the factory on port {port}.")
            return False
        tell(f"{url.where or 'The link'} is open.")
        try:
            tell(f"The card answers in {1000 * await sign.ping():.1f} ms.")
        except UnsupportedError:
            tell("No reply is to be expected, so only a look at the sign tells whether it works.")
            tell(f'Try: signwire show "{url.redacted}" TEST')
            tell(_MUTE_SERIAL if url.transport_class.serial_line else _MUTE_NETWORK)
            return None
        except RefusedError as error:
            tell(f"The card answers, but {error.message}")
            return True
        except LinkError as error:
            tell(f"The card does not answer: {error.message}")
            if not isinstance(error, NoReplyError):
                tell(
                    "The far end hangs up. "
                    "It may serve another program already, or another protocol."
                )
        else:
            await _read(sign, tell)
            return True
    await _try_others(url, tell)
    return False


async def _read(sign: Display[Any], tell: Tell) -> None:
    for what, read in (
        ("state", sign.info),
        ("sensors", sign.read_sensors),
        ("files", sign.list_files),
    ):
        try:
            await read()
        except UnsupportedError:
            continue
        except SignError as error:
            tell(f"Its {what} cannot be read: {error.message}")
        else:
            tell(f"Its {what} can be read.")
    with contextlib.suppress(SignError):
        panel, stated = await sign_of(sign).probe(), sign.url.options
        for name, told, given in zip(
            ("model", "size", "color"),
            panel,
            (stated.model, stated.size, stated.color),
            strict=True,
        ):
            if told and given and told != given:
                tell(f"The URL has the {name} {given}, but the card says {told}.")


async def _try_others(url: SignURL, tell: Tell) -> None:
    tell("Trying other baud rates, drivers and addresses.")
    wait = REPLY_SECONDS if url.transport == "serial" else 2 * REPLY_SECONDS
    for text in _neighbours(url):
        with contextlib.suppress(SignError):
            quick = {"timeout": min(wait, url.options.timeout), "retries": 0}
            async with build(SignURL.parse(text, quick)) as sign:
                if await identify(sign) is not None:
                    return tell(f"A card answers at {SignURL.parse(text).redacted}")
    if url.transport_class.serial_line:
        tell("None answers. Check the power, and swap A and B (RS-485) or TX and RX (RS-232).")
    else:
        tell("None answers. If this is a serial server, check its baud rate and wiring.")
    return tell("signwire discover searches more widely.")


def _neighbours(url: SignURL) -> Iterator[str]:
    """URLs that differ from this one in one respect."""
    driver, query = url.driver, dict(url.query)

    def variant(driver: Driver, options: dict[str, str]) -> str:
        return attrs.evolve(url, driver=driver, query=tuple(options.items())).text

    if url.transport in ("serial", "rfc2217"):
        yield from (variant(driver, query | {"baud": str(baud)}) for baud in driver.bauds)
    shared = {name: value for name, value in query.items() if name in ("address", "baud", "id")}
    others = (each for each in registry().drivers() if each.takes(url.transport))
    yield from (variant(other, shared) for other in others if other is not driver)
    for address in driver.addresses[:_ADDRESSES_TRIED]:
        yield variant(driver, query | {"address": str(address)})
