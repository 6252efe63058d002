"""What a plugin declares about a family of cards."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import attrs

from signwire.drivers.options import Options
from signwire.model.profile import Profile
from signwire.wire import Framer
from signwire.wire.framing import Unframed

if TYPE_CHECKING:
    from signwire.display.display import Display
    from signwire.drivers.decoding import Decoder
    from signwire.drivers.url import SignURL
    from signwire.link.channel import Channel
    from signwire.virtual.card import VirtualCard


class DialIn(ABC):
    """How a family's cards behave when they call us. One instance serves one connection."""

    #: Sent to every new caller, to make a card say who it is.
    greeting = b""
    #: Other IDs that `id=` may name this caller by. Set them before `feed` returns its ID.
    aliases: tuple[str, ...] = ()

    @abstractmethod
    def feed(self, data: bytes) -> tuple[str | None, bytes]:
        """The caller's ID if `data` reveals it, and what to send back. Buffer only so much."""


@attrs.frozen(kw_only=True, eq=False)
class Driver:
    """The parts of one driver, and its vendor's defaults.

    Its `name` starts its URLs, and `summary` says in a line what it drives. `display`, `framer`,
    `decoder` and `dial_in` make those parts. `options` is the class of its URL options. `tcp_port`
    and `udp_port` are used where a URL has no port.
    """

    name: str
    summary: str
    #: The first model stands in when neither the URL nor the card names one.
    models: Mapping[str, Profile]
    #: Without one, `sign.native` is None.
    client: Callable[["Channel"], Any] = lambda channel: None
    display: Callable[["Channel"], "Display[Any]"]
    framer: Callable[[], Framer] = Unframed
    #: Without one, a whole-frame sign has a stand-in, which shows the images and reads no bytes.
    card: Callable[["SignURL"], "VirtualCard"] | None = None
    decoder: Callable[[], "Decoder"] | None = None
    dial_in: Callable[[], DialIn] | None = None
    options: type[Options] = Options
    tcp_port: int | None = None
    udp_port: int | None = None
    #: The only transports that reach its devices, besides `emu`. With none, any may.
    transports: tuple[str, ...] = ()
    #: For a device with an API on TCP beside its UDP port: the URL option that holds that port.
    api_option: str | None = None
    #: What its devices announce by mDNS, such as "_name._tcp.local.", with the API's port if any.
    mdns_service: str | None = None
    #: The default comes first. `baud=auto` tries them in this order.
    bauds: Sequence[int] = (9600,)
    #: The addresses that a single card can have.
    addresses: range = range(1, 256)
    #: Further addresses, which every card obeys.
    broadcasts: tuple[int, ...] = ()
    #: Whether a reply lacks its sender's address, so that a late one could pass for any card's.
    anonymous_replies: bool = False
    #: Whether a reply names its request, so that a late one need not be waited out.
    numbered_requests: bool = False
    #: For frames that carry a secret: gives a frame without it, for traces and dry runs.
    redact: Callable[[bytes], bytes] | None = None
    #: The URL options of a sign for `signwire demo`, if the driver is to be in it.
    demo: str | None = None
    #: Drivers of one family answer to each other's addresses on a bus.
    family: str = attrs.Factory(lambda self: self.name, takes_self=True)

    def takes(self, transport: str) -> bool:
        """Whether a URL of this driver may name this `transport`."""
        return not self.transports or transport in (*self.transports, "emu")
