from signwire import Profile
from signwire.sdk import Driver, lazy

from .codec import framing
from .options import NtcipOptions

DRIVER = Driver(
    name="ntcip",
    summary="Road and car-park signs that speak NTCIP 1203",
    models={"dms": Profile(model="dms", width=96, height=32)},
    client=lazy("signwire_ntcip.client.client:Client"),
    display=lazy("signwire_ntcip.display:NtcipDisplay"),
    framer=framing.Framer,
    card=lazy("signwire_ntcip.card.card:NtcipCard"),
    decoder=lazy("signwire_ntcip.decoder:NtcipDecoder"),
    options=NtcipOptions,
    udp_port=161,
    bauds=(9600, 19200, 38400, 57600, 115200, 4800, 2400, 1200),
    addresses=framing.DROPS,
)
