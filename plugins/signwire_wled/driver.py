"""The driver wled."""

from signwire import Ability, Colors, Profile
from signwire.sdk import Driver, lazy
from signwire_wled.client import Client
from signwire_wled.codec import ddp
from signwire_wled.codec.framer import Framer
from signwire_wled.display import WledDisplay
from signwire_wled.options import WledOptions

MATRIX = Profile(
    model="matrix",
    width=64,
    height=32,
    colors=Colors.FULL,
    abilities=frozenset({Ability.BRIGHTNESS, Ability.POWER}),
    min_interval=0.015,  # WLED redraws no more often.
)

DRIVER = Driver(
    name="wled",
    summary="LED matrices that run WLED",
    models={"matrix": MATRIX},
    client=Client,
    display=WledDisplay,
    framer=Framer,
    card=lazy("signwire_wled.card:WledCard"),
    decoder=lazy("signwire_wled.decoder:WledDecoder"),
    options=WledOptions,
    transports=("udp",),
    udp_port=ddp.PORT,
    api_option="http",
    mdns_service="_wled._tcp.local.",
    addresses=range(1, 2),
    anonymous_replies=True,
)
