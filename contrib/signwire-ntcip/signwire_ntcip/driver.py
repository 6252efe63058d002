import attrs

from signwire import Ability, Colors, Effect, Profile
from signwire.sdk import Bitmaps, Driver, lazy

from .codec import framing
from .codec.codes import FOR_EVER
from .codec.multi import ENCODING, LONGEST_PAGE_SECONDS
from .options import NtcipOptions

FULL_MATRIX = Profile(
    model="full-matrix",
    width=96,
    height=32,
    colors=Colors.MONO,
    abilities=frozenset(
        {
            Ability.BRIGHTNESS,
            Ability.AUTO_BRIGHTNESS,
            Ability.CLOCK,
            Ability.SENSORS,
            Ability.STORE,
            Ability.PROGRAMS,
            Ability.PROGRAM_LIST,
            Ability.PROGRAM_DELETE,
        }
    ),
    effects=frozenset({Effect.STATIC, Effect.BLINK, Effect.SCROLL_LEFT, Effect.SCROLL_RIGHT}),
    max_zones=16,
    screen_pages=6,
    max_ttl=60 * (FOR_EVER - 1),
    ttl_step=60,
    confirms_content=True,
    max_hold=LONGEST_PAGE_SECONDS,
    animates_bitmaps=False,
    encoding=ENCODING,
)
LINE_MATRIX = attrs.evolve(
    FULL_MATRIX,
    model="line-matrix",
    height=21,
    y_step=7,
    bitmaps=Bitmaps.NONE,
    bitmaps_hint="Pictures need a full matrix of NTCIP 1203 version 2 or later.",
)
CHARACTER_MATRIX = attrs.evolve(LINE_MATRIX, model="character-matrix", width=60, x_step=5)

DRIVER = Driver(
    name="ntcip",
    summary="Road and car-park signs that speak NTCIP 1203",
    models={each.model: each for each in (FULL_MATRIX, LINE_MATRIX, CHARACTER_MATRIX)},
    client=lazy("signwire_ntcip.client.client:Client"),
    display=lazy("signwire_ntcip.display:NtcipDisplay"),
    framer=framing.Framer,
    card=lazy("signwire_ntcip.card.card:NtcipCard"),
    decoder=lazy("signwire_ntcip.decoder:NtcipDecoder"),
    options=NtcipOptions,
    udp_port=161,
    bauds=(9600, 19200, 38400, 57600, 115200, 4800, 2400, 1200),
    addresses=framing.DROPS,
    numbered_requests=True,
    redact=framing.redact,
)
