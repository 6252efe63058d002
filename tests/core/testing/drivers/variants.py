"""The toy driver with one thing changed, each under the conformance suite.

test_broken_drivers.py runs this in a process of its own, to keep these drivers out of the registry.
"""

import asyncio
import contextlib

import attrs
from PIL import ImageOps
from toy import DRIVER, MODEL, PANEL, Card, Client, Frames, MuteCard, Toy, decode

import signwire
from signwire import Ability, Effect, RefusedError
from signwire.sdk import Motion, hookimpl
from signwire.testing import Conformance
from signwire.wire.framing import Unframed

DRIVERS = {}


class Suite(Conformance):
    def show_variable(self, sign, number):
        sign.native.ask("show-variable", number)


def variant(name, profile=MODEL, suite=Suite, patience=30, address_span=1, **parts):
    DRIVERS[name] = attrs.evolve(DRIVER, name=name, models={"toy": profile}, **parts)
    settings = {
        "url": f"{name}+emu://?size=32x16",
        "patience": patience,
        "address_span": address_span,
    }
    globals()[f"Test_{name}"] = type(f"Test_{name}", (suite,), settings)


def changed(base, **methods):
    return type(base.__name__, (base,), methods)


def toy(name, **methods):
    variant(name, display=changed(Toy, **methods))


def frames(name, spoil, card=MuteCard):
    display = changed(
        Frames, _show_frame=lambda self, image: Frames._show_frame(self, spoil(image))
    )
    variant(name, PANEL, display=display, card=card, framer=DRIVER.framer if card else Unframed)


def swapped(old, new):
    return lambda self, motion: new if motion.effect == old else motion.effect


def only_ping(self, *arguments):
    return self._ping()


async def keep_what_was_removed(self, update, profile):
    self.held = getattr(self, "held", {}) | dict(update.areas)
    await Toy._apply(self, update._replace(areas=self.held), profile)


async def ignore_refusals(self, *request):
    with contextlib.suppress(RefusedError):
        await Client.ask(self, *request)


async def wait_for_ever(self):
    await asyncio.Event().wait()


def loop_for_ever(self, frame):
    while True:
        pass


def draw_no_effects(self):
    return [
        each._replace(
            pages=[attrs.evolve(p, motion=Motion(hold=p.motion.hold)) for p in each.pages]
        )
        for each in Card.layers(self)
    ]


# Sound ones.
variant("sound")
variant("noaddress", addresses=range(0))
variant("oneaddress", addresses=range(1, 2))
variant("plaincard", card=changed(Card, layers=draw_no_effects))
variant(
    "editoronly",
    attrs.evolve(MODEL, abilities=frozenset({Ability.PROGRAMS})),
    card=changed(Card, obey=lambda self, command, *rest: command == "play" and "no such program"),
)
variant("nohook", suite=Conformance)
frames("frames", lambda image: image)
frames("standin", lambda image: image, card=None)

# Broken ones.
toy("ignoresy", box=lambda self, area: area.box._replace(y=0))
toy("ignoresx", box=lambda self, area: area.box._replace(x=0))
toy("firstzone", areas=lambda self, update: list(update.areas.values())[:1])
toy("fivezones", areas=lambda self, update: list(update.areas.values())[:5])
toy("changedonly", areas=lambda self, update: list(update.changed.values()))
toy("keepsremoved", _apply=keep_what_was_removed)
toy("firstpage", pages=lambda self, area: area.bitmaps[:1])
toy("twopages", pages=lambda self, area: area.bitmaps[:2])
toy("pageorder", pages=lambda self, area: area.bitmaps[:1] + area.bitmaps[:0:-1])
toy("shorthold", hold=lambda self, motion: motion.hold / 2)
toy("noeffects", effect=lambda self, motion: Effect.STATIC)
toy("wrongway", effect=swapped("scroll-up", "scroll-down"))
toy("slidescrolls", effect=swapped("slide-left", "scroll-left"))
toy("noblink", effect=swapped("blink", "static"))
toy("nowipe", effect=swapped("wipe", "random"))
toy("restless", effect=swapped("static", "blink"))
toy("nottl", _apply=lambda self, update, p: Toy._apply(self, update._replace(ttl=None), p))
toy("noclear", _clear=only_ping)
toy("novariables", _set_variables=only_ping)
toy(
    "nextvariable",
    _set_variables=lambda self, values: Toy._set_variables(
        self, {n + 1: values[n] for n in values}
    ),
)
toy("noplay", _play=only_ping)
toy("playsfirst", _play=lambda self, program: Toy._play(self, 1))
toy("playsnotall", _play=lambda self, program: Toy._play(self, program or 1))
toy("nospeech", _speak=only_ping)
toy("nobrightness", _set_brightness=only_ping)
toy("waits", _clear=wait_for_ever)
variant("blocks", patience=0.2, card=changed(Card, handle=loop_for_ever))
variant("boasts", attrs.evolve(MODEL, abilities=frozenset({Ability.POWER})))
variant("unrefused", client=changed(Client, ask=ignore_refusals))
variant("anyaddress", card=changed(Card, is_mine=lambda self, address: True))
two_addresses = changed(Card, is_mine=lambda self, address: abs(address - self.address) < 2)
variant("wide", card=two_addresses)
variant("saidwide", address_span=2, card=two_addresses)
variant("brittle", card=changed(Card, busy=lambda self, frame: decode(frame)))
frames("mirrored", ImageOps.mirror)
frames("tophalf", lambda image: image.crop((0, 0, 32, 8)), card=None)
variant(
    "frozen",
    PANEL,
    card=changed(MuteCard, obey=lambda self, *request: self.live or Card.obey(self, *request)),
    display=Frames,
)


class Plugin:
    @hookimpl
    def signwire_drivers(self):
        return DRIVERS


signwire.register(Plugin())
