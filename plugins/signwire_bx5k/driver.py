"""The profiles, and the parts that make up the driver."""

from signwire import Ability, Profile
from signwire.sdk import Bitmaps, CardFont, Driver, lazy
from signwire_bx5k import layout
from signwire_bx5k.client import Client
from signwire_bx5k.codec import frame
from signwire_bx5k.codec.area import COLUMN
from signwire_bx5k.display import Bx5kDisplay
from signwire_bx5k.fonts import USUAL_HEIGHTS
from signwire_bx5k.models import MODELS, MOST_ZONES, Model
from signwire_bx5k.options import Bx5kOptions

_ABILITIES = frozenset(
    {
        Ability.BRIGHTNESS,
        Ability.BRIGHTNESS_SCHEDULE,
        Ability.POWER,
        Ability.POWER_SCHEDULE,
        Ability.CLOCK,
        Ability.FILES,
        Ability.PROGRAMS,
        Ability.PROGRAM_LIST,
        Ability.PROGRAM_DELETE,
        Ability.STORE,
        Ability.TIMETABLE,
    }
)


def _profile(model: Model) -> Profile:
    return Profile(
        model=model.name,
        abilities=_ABILITIES | {Ability.SPEECH} if model.speech else _ABILITIES,
        effects=frozenset(layout.EFFECTS),
        max_zones=MOST_ZONES,
        x_step=1 if model.sixth else COLUMN,
        bitmap_step=COLUMN,
        max_ttl=0xFFFF,
        max_hold=127.5,
        min_interval=1,
        bitmaps=Bitmaps.ONE if model.special_area else Bitmaps.NONE,
        bitmaps_hint="The option flash=on lets it keep them in its flash.",
        animates_bitmaps=False,
        fonts=tuple(map(CardFont.of, USUAL_HEIGHTS)),
        encoding="gb2312",
        reserved=b"\\",
        runs_clock=layout.runs_clock,
    )


DRIVER = Driver(
    name="bx5k",
    summary="Onbon BX-5K, BX-5MK and BX-6K font cards",
    models={name: _profile(model) for name, model in MODELS.items()},
    client=Client,
    display=Bx5kDisplay,
    framer=frame.framer,
    card=lazy("signwire_bx5k.card:Bx5kCard"),
    decoder=lazy("signwire_bx5k.decoder:Bx5kDecoder"),
    dial_in=lazy("signwire_bx5k.discovery:Bx5kCaller"),
    options=Bx5kOptions,
    tcp_port=frame.TCP_PORT,
    udp_port=frame.UDP_PORT,
    bauds=(9600, 57600),
    demo="size=128x32&color=rg",
    addresses=frame.CARDS,
    broadcasts=(frame.ANY_CARD, frame.ALL_CARDS),
)
