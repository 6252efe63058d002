"""The models, and the parts that make up the driver."""

from signwire import Colors, Profile
from signwire.sdk import Driver, lazy

from . import codec
from .client import Client
from .display import AcmeDisplay

MODEL = Profile(
    model="a1",
    width=64,
    height=16,
    colors=Colors.MONO,
    max_zones=8,
    animates_bitmaps=False,
)

DRIVER = Driver(
    name="acme",
    summary="Acme signs",
    models={MODEL.model: MODEL},
    client=Client,
    display=AcmeDisplay,
    framer=codec.framer,
    card=lazy("signwire_acme.card:AcmeCard"),
    tcp_port=7000,
    bauds=(9600, 19200),
)
