"""The models, and the parts that make up the driver."""

import attrs

from signwire import Ability, Colors, Profile
from signwire.sdk import Driver, lazy
from signwire_cpower import fonts, layout
from signwire_cpower.client import Client
from signwire_cpower.codec.fields import BAUDS, FOR_EVER, OLD_MODEL, WINDOWS
from signwire_cpower.codec.frame import EVERY_CARD, Framer
from signwire_cpower.display import CPowerDisplay
from signwire_cpower.options import CPowerOptions

_ON_EVERY_MODEL = frozenset(
    {Ability.BRIGHTNESS, Ability.BRIGHTNESS_SCHEDULE, Ability.POWER, Ability.POWER_SCHEDULE}
    | {Ability.CLOCK, Ability.SENSORS, Ability.FILES, Ability.FILE_LIST}
    | {Ability.PROGRAMS, Ability.STORE, Ability.VARIABLES}
)
_LATER = {Ability.TIMETABLE, Ability.PROGRAM_LIST, Ability.PROGRAM_DELETE, Ability.SCREENSHOT}
_CURRENT = Profile(
    model="5200",
    colors=Colors.RGB,
    abilities=_ON_EVERY_MODEL | _LATER,
    effects=frozenset(layout.EFFECTS),
    max_zones=WINDOWS,
    max_hold=FOR_EVER - 1,
    # A window holds one picture. The manual gives it no effect, but the SDK does.
    animates_bitmaps=False,
    moves_bitmaps=True,
    scroll_hint="To try scrolling it, add scroll_pictures=true to the URL",
    fonts=fonts.USUAL,
    span_colors=Colors.RGB,
    runs_clock=layout.CLOCKS.__contains__,
)
_OLD = attrs.evolve(
    _CURRENT,
    model=OLD_MODEL,
    abilities=_ON_EVERY_MODEL,
    effects=frozenset(layout.OLD_EFFECTS),
    moves_bitmaps=False,
)

DRIVER = Driver(
    name="cpower",
    summary="Lumen C-Power cards",
    models={profile.model: profile for profile in (_CURRENT, _OLD)},
    client=Client,
    display=CPowerDisplay,
    framer=Framer,
    card=lazy("signwire_cpower.card:CPowerCard"),
    decoder=lazy("signwire_cpower.decoder:CPowerDecoder"),
    dial_in=lazy("signwire_cpower.discovery:Caller"),
    options=CPowerOptions,
    tcp_port=5200,
    udp_port=5200,
    bauds=BAUDS,
    addresses=range(1, EVERY_CARD),
    broadcasts=(EVERY_CARD,),
    demo="size=128x32&color=rgb",
)
