"""mDNS. Some signs speak it, and so can serial servers, virtual cards and gateways."""

import asyncio
import re
from typing import Any

import attrs
from zeroconf import IPVersion, ServiceStateChange
from zeroconf.asyncio import AsyncServiceBrowser, AsyncServiceInfo

from signwire.discovery.search import Found, Search, routes_of
from signwire.drivers.driver import Driver
from signwire.drivers.registry import registry
from signwire.transports.announce import SIGNWIRE, start_mdns

SERIAL_SERVER = "_iostream._tcp.local."


async def find(search: Search) -> list[Found]:
    """Signs of drivers that name a service, serial servers, and whatever signwire announces."""
    drivers = {each.mdns_service: each for each in registry().drivers() if each.mdns_service}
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
            if not (answered and addresses):
                return []
            return [_describe(info, addresses[0], drivers.get(kind))]

        def seen(name: str, service_type: str, state_change: ServiceStateChange, **_: Any) -> None:
            if state_change is ServiceStateChange.Added and name not in lookups:
                lookups[name] = asyncio.create_task(look_up(service_type, name))

        kinds = [SIGNWIRE, SERIAL_SERVER, *drivers]
        async with AsyncServiceBrowser(zeroconf.zeroconf, kinds, handlers=[seen], addr=direct):
            await asyncio.sleep(search.timeout)
        return [each for found in await asyncio.gather(*lookups.values()) for each in found]


def _describe(info: AsyncServiceInfo, address: str, driver: Driver | None) -> Found:
    name, where = info.get_name(), f"{address}:{info.port}"
    details = {key: value for key, value in info.decoded_properties.items() if value}
    if driver:
        return Found(_url(driver, address, info.port), name, details)
    if info.type == SERIAL_SERVER:
        transport, note = _serial_server(details.get("gensiostack", "tcp"))
        return Found(f"{transport}://{where}", name, details, note)
    # The announced host may be 0.0.0.0, so the address that answered takes its place.
    scheme, _, rest = details.pop("url", "").partition("://")
    if "+" not in scheme:
        return Found(f"http://{where}", name, details, "a gateway, not a sign")
    return Found(f"{scheme}://{where}{''.join(rest.partition('?')[1:])}", name, details)


def _serial_server(stack: str) -> tuple[str, str]:
    """The start of the URL, and its note. ser2net lists a port's layers: telnet(rfc2217),tcp."""
    layers = re.sub(r"\(.*?\)|\s", "", stack).split(",")
    note = "a serial server: put the driver of its signs in place of DRIVER"
    if layers == ["tcp"]:
        return "DRIVER+tcp", note
    if layers == ["telnet", "tcp"] and re.search(r"rfc2217(?!=(false|no|off|0))", stack):
        return "DRIVER+rfc2217", note
    # Telnet, for one, would change every byte FF of a frame.
    return (
        re.sub(r"\W", "", layers[0]),
        "a serial server whose port would damage frames: set it to tcp or to telnet(rfc2217),tcp",
    )


def _url(driver: Driver, address: str, port: int | None) -> str:
    if option := driver.api_option:
        usual = port == attrs.fields_dict(driver.options)[option].default
        return f"{driver.name}+udp://{address}" + ("" if usual else f"?{option}={port}")
    transport = "udp" if "._udp." in (driver.mdns_service or "") else "tcp"
    return f"{driver.name}+{transport}://{address}:{port}"
