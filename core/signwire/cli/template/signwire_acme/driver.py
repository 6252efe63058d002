"""The models, and the parts that make up the driver."""

from signwire import Colors, Profile
from signwire.sdk import Driver, lazy

from . import codec
from .display import AcmeDisplay

MODEL = Profile(
    model="a1",
    width=64,
    height=16,
    colors=Colors.MONO,
    pixel_bits=2,  # A byte of eight dots travels as two hex digits.
)

DRIVER = Driver(
    name="acme",
    summary="Acme signs",
    models={MODEL.model: MODEL},
    display=AcmeDisplay,
    framer=codec.framer,
    card=lazy("signwire_acme.card:AcmeCard"),
    tcp_port=7000,
    bauds=(9600, 19200),
)
