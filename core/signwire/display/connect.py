"""From a URL to a Display."""

from typing import Any

from signwire.display.display import Display
from signwire.drivers.url import Panel, SignURL
from signwire.link.channel import Channel
from signwire.link.link import Link, Trace
from signwire.model.opening import Opening


def build(
    url: SignURL, name: str | None = None, trace: Trace | None = None, *, dry: bool = False
) -> Display[Any]:
    """A Display that connects when it is first used. A `dry` one talks to a virtual card."""
    if not dry and url.transport != "emu":
        return url.driver.display(Channel(url, Link.of(url), name, trace))

    from signwire.virtual.emu import EmuTransport

    link = Link(EmuTransport(url, private=True)) if dry else Link.of(url)
    assert isinstance(link.transport, EmuTransport)
    link.baud_found = True
    display = url.driver.display(Channel(url, link, name, trace))
    display.virtual = card = link.transport.card(url)
    if card:
        profile = card.profile
        display._presenter.facts.virtual_panel = Panel(
            profile.model, (profile.width, profile.height), profile.colors
        )
    return display


def connect(
    url: str, *, name: str | None = None, trace: Trace | None = None, **options: object
) -> Opening[Display[Any]]:
    """Connect to a sign, for asyncio. Keywords are URL options; `name` labels its errors.

    `trace` is called with "sent" or "received" and the bytes of each frame.
    """

    async def start() -> Display[Any]:
        display = build(SignURL.parse(url, options), name, trace)
        try:
            await display._presenter.connect()
        except BaseException:
            await display.close()
            raise
        return display

    return Opening(start)
