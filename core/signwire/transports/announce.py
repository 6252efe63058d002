"""Announcing a server by mDNS."""

import asyncio
import contextlib
from collections.abc import AsyncIterator

from zeroconf import IPVersion
from zeroconf.asyncio import AsyncServiceInfo, AsyncZeroconf

from signwire.errors import LinkError
from signwire.transports.network import local_addresses
from signwire.transports.resolver import resolve

SIGNWIRE = "_signwire._tcp.local."
_ANY = "0.0.0.0"


def start_mdns(addresses: list[str], *, unicast: bool = False) -> AsyncZeroconf:
    try:
        return AsyncZeroconf(addresses, unicast, IPVersion.V4Only)
    except (OSError, RuntimeError) as error:
        raise LinkError(f"mDNS cannot be used on {', '.join(addresses)}: {error}.") from None


@contextlib.asynccontextmanager
async def announcing(host: str, port: int, *urls: str) -> AsyncIterator[None]:
    """Announce by mDNS the `urls` that are served at `host` and `port`, on that interface."""
    bound = (await resolve(host))[0]
    addresses = local_addresses() if bound == _ANY else [bound]
    # Loopback is of no use to those who hear us elsewhere.
    offered = [each for each in addresses if not each.startswith("127.")] or addresses
    async with start_mdns(["127.0.0.1"] if bound.startswith("127.") else addresses) as zeroconf:
        label = f"{offered[0].replace('.', '-')}-{port}"
        services = [
            AsyncServiceInfo(
                SIGNWIRE,
                f"{url.partition(':')[0].partition('+')[0]}-{label}-{number}.{SIGNWIRE}",
                port,
                properties={"url": url},
                server=f"signwire-{label}.local.",
                parsed_addresses=offered,
            )
            for number, url in enumerate(urls, 1)
        ]
        # The name holds our address and port, so there is no clash to probe for.
        await asyncio.gather(
            *[
                await zeroconf.async_register_service(each, cooperating_responders=True)
                for each in services
            ]
        )
        yield
