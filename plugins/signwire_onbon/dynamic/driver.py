"""The defaults and the parts that all four drivers share."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from signwire import Ability, Colors, Display, Profile
from signwire.sdk import Channel, lazy
from signwire_onbon.dynamic.codec import frame
from signwire_onbon.dynamic.codec.areas import MAX_STAY, MAX_TIMEOUT
from signwire_onbon.dynamic.codec.clocks import UNITS
from signwire_onbon.dynamic.codec.messages import Generation
from signwire_onbon.dynamic.effects import MODES
from signwire_onbon.dynamic.series import DynamicOptions, Series

TCP_PORT, UDP_PORT = 5005, 5007
_ABILITIES = (
    Ability.BRIGHTNESS,
    Ability.BRIGHTNESS_SCHEDULE,
    Ability.POWER,
    Ability.POWER_SCHEDULE,
    Ability.CLOCK,
    Ability.SENSORS,
    Ability.PROGRAMS,
    Ability.STORE,
    Ability.TIMETABLE,
    Ability.PROGRAM_LIST,
    Ability.PROGRAM_DELETE,
    Ability.FILES,
    Ability.FILE_LIST,
)


def declare(
    name: str,
    summary: str,
    device_types: Mapping[str, int],
    *,
    colors: Colors,
    options: type[DynamicOptions],
    generation: Generation,
    client: Callable[[Channel], Any],
    display: Callable[[Channel], Display[Any]],
    package: str,
    abilities: Iterable[Ability] = (),
    demo: str | None = None,
) -> Series:
    """A driver whose `package` has a `card.Card` and a `decoder.Decoder`."""
    models = {
        model: Profile(
            model=model,
            colors=colors,
            abilities=frozenset((*_ABILITIES, *abilities)),
            effects=frozenset(MODES),
            max_zones=generation.max_areas,
            max_ttl=MAX_TIMEOUT,
            max_hold=MAX_STAY,
            splitting="atomic" if generation.joins_areas else "overlapping",
            glyph_clock="".join(UNITS),
        )
        for model in device_types
    }
    return Series(
        name=name,
        summary=summary,
        models=models,
        device_types=device_types,
        protocol_type=int(colors is Colors.FULL),
        generation=generation,
        options=options,
        client=client,
        display=display,
        framer=frame.framer,
        card=lazy(f"{package}.card:Card"),
        decoder=lazy(f"{package}.decoder:Decoder"),
        dial_in=lazy("signwire_onbon.dynamic.discovery:DynamicCaller"),
        tcp_port=TCP_PORT,
        udp_port=UDP_PORT,
        bauds=(57600, 9600),
        addresses=range(1, frame.HOST),
        broadcasts=(frame.EVERY_CARD, frame.ANY),
        demo=demo,
        family="onbon-dynamic",
    )
