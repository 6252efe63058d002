"""A fleet of virtual signs with a life of its own, for `serve --demo`."""

import asyncio
import contextlib
import itertools
import random
from collections.abc import AsyncIterator, Callable

from PIL import Image, ImageDraw

import signwire
from signwire import Clock, Fleet, Picture, Scene, Span, Text, Zone
from signwire.virtual import Faults, VirtualBus

_STEP_SECONDS = 2
_DOOMED = "Level 3"
_MESSAGES = {
    "evacuate": {"text": "LEAVE NOW", "effect": "blink", "priority": 90},
    "full": {"text": "FULL", "priority": 20},
    "night": {"text": "CLOSED UNTIL 5:00", "to": "Gate", "when": {"hours": "02:00-05:00"}},
}


def _arrow(degrees: int) -> Picture:
    image = Image.new("RGB", (24, 24))
    outline = [(2, 9), (12, 9), (12, 2), (21, 11), (21, 12), (12, 21), (12, 14), (2, 14)]
    ImageDraw.Draw(image).polygon(outline, fill="lime")
    return Picture(image.rotate(degrees), fit="none")


def _entrance() -> Scene:
    image, blue = Image.new("RGB", (32, 32)), "#1060ff"
    draw = ImageDraw.Draw(image)
    draw.rounded_rectangle((1, 1, 30, 30), 4, fill=blue)
    draw.ellipse((11, 6, 24, 19), fill="white")
    draw.polygon([(9, 6), (17, 6), (17, 19), (12, 19), (12, 25), (9, 25)], fill="white")
    draw.rounded_rectangle((13, 10, 20, 15), 1, fill=blue)
    return Scene(
        [
            Zone(Picture(image, fit="none"), x=2, width=32),
            Zone(Text("CENTRAL", color="white", size=13), x=34, y=2, height=15),
            Zone(Text("{free}", color="#20ff60"), x=34, y=17, height=29),
        ]
    )


def _level(degrees: int) -> Scene:
    count = Text([Span("L{level} ", "yellow"), Span("{free}", "green")], size=24)
    return Scene([Zone(count, width=72), Zone(_arrow(degrees), x=72)])


def _departures() -> Scene:
    zones = [Zone(Clock("%H:%M", color="#30c0ff", size=14), y=32)]
    for y, route, wait in ((0, "12 Airport", "{first}'"), (16, "40 Harbour", "{second}'")):
        zones += [
            Zone(
                Text(route, color="#ffa000", size=14, align="left"), x=4, y=y, width=74, height=16
            ),
            Zone(Text(wait, color="white", size=14), x=78, y=y, height=16),
        ]
    return Scene(zones)


def _signs() -> dict[str, object]:
    """All of it is idle content, so a visitor's message covers it and a clear brings it back."""

    def sign(url: str, group: str, idle: Scene, **values: object) -> dict[str, object]:
        return {"url": url, "groups": [group], "idle": idle, "values": values}

    full = Scene.rows(Text([Span("L3 ", "yellow"), "FULL"], size=24))
    queue = Scene.rows(
        Text("A{ticket}", color="cyan"), Text("DESK {desk}", color="white"), weights=[2, 1]
    )
    scale = Scene.rows(Text("{kg} kg", size=22))
    line = Scene.rows(Text("TARGET  1200", color="yellow"), Text("ACTUAL  {made}", color="green"))
    ticker = Scene.rows(Text("GATE B OPEN FOR DELIVERIES", color="yellow", effect="scroll-left"))
    panel = "size=96x32&color=rg"
    return {
        "Entrance": sign("bx5q+emu://?size=96x48&color=full", "car park", _entrance(), free=214),
        "Level 1": sign(f"bx5e+emu://?{panel}", "car park", _level(0), level=1, free=87),
        "Level 2": sign(f"bx6e+emu://?{panel}", "car park", _level(90), level=2, free=127),
        "Bus stop": sign(
            "bx6q+emu://?size=96x48&color=full", "lobby", _departures(), first=3, second=8
        ),
        "Tickets": sign("cpower+emu://?size=80x48&color=rgb", "lobby", queue, ticket=141, desk=3),
        _DOOMED: sign(f"bx5e+emu://demo?{panel}&timeout=0.3&retries=0", "car park", full),
        "Weighbridge": sign("bx5e+emu://?size=96x32&color=mono", "yard", scale, kg=18420),
        "Line 4": sign(f"bx5k+emu://?{panel}", "yard", line, made=1046),
        "Gate": sign("cpower+emu://?size=96x16&color=rg", "yard", ticker),
    }


@contextlib.asynccontextmanager
async def connect(
    poll: float, trace: Callable[[str, str, bytes], None] | None
) -> AsyncIterator[Fleet]:
    with VirtualBus(name="demo"):
        async with signwire.connect_fleet(
            _signs(), keep=True, poll=poll, trace=trace, messages=_MESSAGES
        ) as fleet:
            yield fleet


async def play(fleet: Fleet) -> None:
    """Cut one sign's cable once it has its content, and keep the counts changing."""
    await fleet.set_values({}, to=_DOOMED)
    VirtualBus.named("demo").faults = Faults(drop=1)
    await fleet.ping(to=_DOOMED)
    chance = random.Random(0)
    for step in itertools.count(1):
        await asyncio.sleep(_STEP_SECONDS)
        first, second = chance.randint(84, 90), chance.randint(124, 130)
        changes: dict[str, dict[str, object]] = {
            "Entrance": {"free": first + second},
            "Level 1": {"free": first},
            "Level 2": {"free": second},
            "Bus stop": {"first": (2 - step // 10) % 9 + 1, "second": (7 - step // 10) % 9 + 1},
            "Tickets": {"ticket": 141 + step // 4 % 800, "desk": (2 + step // 4) % 5 + 1},
            "Weighbridge": {"kg": chance.randrange(18380, 18480, 20)},
            "Line 4": {"made": 1046 + step % 150},
        }
        for name, values in changes.items():
            await fleet.set_values(values, to=name, wait=False)
