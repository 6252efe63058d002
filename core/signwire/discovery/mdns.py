"""mDNS. No card speaks it, but serial servers, virtual cards and gateways can."""

import asyncio
from typing import Any

from zeroconf import IPVersion, ServiceStateChange
from zeroconf.asyncio import AsyncServiceBrowser, AsyncServiceInfo

from signwire.discovery.search import Found, Search, routes_of
from signwire.transports.announce import SIGNWIRE, start_mdns

SERIAL_SERVER = "_iostream._tcp.local."


async def find(search: Search) -> list[Found]:
    """Serial servers such as ser2net, and whatever signwire announces."""
    # One host is asked directly, so that nothing is multicast. Loopback reaches no other.
    routes = await routes_of(search)
    direct = routes[0][1] if search.host and not routes[0][1].startswith("127.") else None
    lookups: dict[str, asyncio.Task[list[Found]]] = {}
    async with start_mdns([local for local, _ in routes], unicast=direct is not None) as zeroconf:

        async def look_up(kind: str, name: str) -> list[Found]:
            info = AsyncServiceInfo(kind, name)
            answered = await info.async_request(
                zeroconf.zeroconf, 1000 * search.timeout, addr=direct
            )
            addresses = info.parsed_addresses(IPVersion.V4Only)
            if search.host:
                addresses = [each for each in addresses if each == routes[0][1]]
            return [_describe(info, addresses[0])] if answered and addresses else []

        def seen(name: str, service_type: str, state_change: ServiceStateChange, **_: Any) -> None:
            if state_change is ServiceStateChange.Added and name not in lookups:
                lookups[name] = asyncio.create_task(look_up(service_type, name))

        kinds = [SIGNWIRE, SERIAL_SERVER]
        async with AsyncServiceBrowser(zeroconf.zeroconf, kinds, handlers=[seen], addr=direct):
            await asyncio.sleep(search.timeout)
        return [each for found in await asyncio.gather(*lookups.values()) for each in found]


def _describe(info: AsyncServiceInfo, address: str) -> Found:
    name, where = info.get_name(), f"{address}:{info.port}"
    details = {key: value for key, value in info.decoded_properties.items() if value}
    if info.type == SERIAL_SERVER:
        transport = "rfc2217" if "rfc2217" in details.get("gensiostack", "") else "tcp"
        note = "a serial server: put the driver of its signs in place of DRIVER"
        return Found(f"DRIVER+{transport}://{where}", name, details, note)
    # The announced host may be 0.0.0.0, so the address that answered takes its place.
    scheme, _, rest = details.pop("url", "").partition("://")
    if "+" not in scheme:
        return Found(f"http://{where}", name, details, "a gateway, not a sign")
    return Found(f"{scheme}://{where}{''.join(rest.partition('?')[1:])}", name, details)
