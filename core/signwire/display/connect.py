"""From a URL to a Display."""

import logging
from typing import TYPE_CHECKING, Any

from signwire.display.hooks import sign_of
from signwire.drivers.url import Panel, SignURL
from signwire.link.attempt import Trace
from signwire.link.channel import Channel
from signwire.link.link import Link, link_for
from signwire.link.station import Station
from signwire.model.opening import Opening

if TYPE_CHECKING:
    from signwire.display.display import Display


def build(
    url: SignURL, name: str | None = None, trace: Trace | None = None, *, dry: bool = False
) -> "Display[Any]":
    """A Display that connects when it is first used. A `dry` one talks to a virtual card."""
    if not dry and url.transport != "emu":
        return url.driver.display(Channel(Station(url, link_for(url), name, trace)))

    from signwire.virtual.emu import EmuTransport
    from signwire.virtual.frame_card import FrameCard

    link = Link(EmuTransport(url, private=True)) if dry else link_for(url)
    assert isinstance(link.transport, EmuTransport)
    link.baud_known = True
    station = Station(url, link, name, trace)
    if dry:  # What a preview sends must not pass for the sign's traffic.
        station.log = logging.Logger("signwire.dry", logging.WARNING)
    display = url.driver.display(Channel(station))
    display.virtual = card = link.transport.card(url)
    if card and not url.driver.card and (player := sign_of(display).player):
        assert isinstance(card, FrameCard)
        player.stand_in = card
    if card:
        profile = card.profile
        sign_of(display).capabilities.virtual_panel = Panel(
            profile.model, (profile.width, profile.height), profile.colors
        )
    return display


def connect(
    url: str, *, name: str | None = None, trace: Trace | None = None, **options: object
) -> "Opening[Display[Any]]":
    """Connect to the sign at `url`, for asyncio. Use it in `async with`, or await it.

    Any keyword is one of the URL's `options`, such as `timeout=5`. `name` labels the sign's errors
    and its logger. `trace` is called with "sent" or "received" and the bytes of each frame.
    """

    async def start() -> "Display[Any]":
        display = build(SignURL.parse(url, options), name, trace)
        try:
            await sign_of(display).connect()
        except BaseException:
            await display.close()
            raise
        return display

    return Opening(start)
