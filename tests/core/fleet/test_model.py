"""A kept fleet against a plain model of it, under random events. SIGNWIRE_SEEDS=200 runs more."""

import asyncio
import contextlib
import itertools
import math
import os
import random
from datetime import UTC, timedelta

import attrs
import pytest

import signwire
from signwire import RefusedError, Zone
from signwire.drivers.registry import registry
from signwire.model import timing

DRIVERS = ["bx5k", "bx5e", "cpower", "bx6e"]
PANEL = "size=64x16&color=rg"
PRIORITIES = [0, 0, 10, 90]
#: Every card refuses a zone of this width, and no sign has room for one of that.
REFUSED, UNFIT = 56, 256
#: No font has it, and the idle content shows the value.
BAD_VALUE = "\U0010fffc"


@attrs.define
class Message:
    text: str
    width: int | None
    priority: int
    #: One of these is its end: on the loop's clock, or on the host's.
    until: float = math.inf
    expires: float = math.inf

    def over(self):
        return timing.monotonic() >= self.until or timing.timestamp() >= self.expires


class Model:
    """What one sign should show. What it cannot show never counts."""

    def __init__(self, card):
        self.card, self.alive = card, True
        self.messages, self.values, self.given = {}, ["0"], []

    def text(self):
        self.messages = {key: each for key, each in self.messages.items() if not each.over()}
        top = self.messages[max(self.messages)].text if self.messages else "I{n}"
        return top.format(n=self.values[-1])

    async def shows(self, text):
        return await self.drawn(text) == self.card.image()

    async def drawn(self, text):
        async with signwire.connect(self.card.url.text) as twin:
            await twin.show(text)
            return twin.virtual.image()


class Site:
    def __init__(self, bus, seed):
        self.chance, self.numbers = random.Random(seed), itertools.count(1)
        self.models = {driver: Model(card) for driver, card in zip(DRIVERS, bus.cards, strict=True)}
        # With no size in its URL, nothing can be checked until a card has answered.
        self.signs = {
            name: {"url": url.replace(f"{PANEL}&", ""), "idle": "I{n}", "values": {"n": 0}}
            for name, url in zip(DRIVERS, bus.urls, strict=True)
        }
        self.calls = []

    async def open(self):
        self.fleet = await signwire.connect_fleet(self.signs, keep=True)

    def some(self):
        return self.chance.sample(DRIVERS, self.chance.choice([1, 1, 2, 4]))

    async def call(self, ask, judge):
        """Start a call for some signs. Each answer is judged at the moment that it comes."""

        async def one(name):
            await judge(self.models[name], (await ask(name))[name])

        names = self.some()
        self.calls += [asyncio.create_task(one(name)) for name in names]
        await asyncio.sleep(0)
        return [self.models[name] for name in names]

    async def show(self, width=None):
        chance, terms = self.chance, {"wait": self.chance.random() < 0.8}
        text = f"{next(self.numbers)}" + chance.choice(["", ":{n}"])
        message, life = Message(text, width, chance.choice(PRIORITIES)), chance.choice([2, 40, 300])
        # A message that is never sent is never refused, so with an end it would count.
        if width != REFUSED and (how := chance.random()) < 0.4:
            if how < 0.2:
                terms["ttl"], message.until = life, timing.monotonic() + life
            else:
                terms["expires"] = timing.now(UTC) + timedelta(seconds=life)
                message.expires = terms["expires"].timestamp()
        cuts = {model: model.card.power_cycles for model in self.models.values()}

        async def judge(model, result):
            later = model.given[model.given.index(message) + 1 :] if message in model.given else []
            if result.state == "done":
                assert width is None
                if model.card.power_cycles == cuts[model] and not result.value.unchanged:
                    seen, values = model.card.shown[-2:], model.values[-4:]
                    assert any([await model.drawn(text.format(n=n)) in seen for n in values])
            elif result.state == "failed":
                assert width is not None
            elif result.state == "covered":
                assert any(each and each.priority > message.priority for each in model.given)
            elif result.state == "superseded":
                assert message.over() or any(not e or e.priority == message.priority for e in later)

        def ask(name):
            model = self.models[name]
            model.given.append(message)
            if width is None:
                model.messages[message.priority] = attrs.evolve(message)
            return self.fleet.show(
                Zone(text, width=width), to=name, priority=message.priority, **terms
            )

        await self.call(ask, judge)

    async def show_unfit(self):
        await self.show(UNFIT)

    async def show_refused(self):
        await self.show(REFUSED)

    async def set_value(self):
        value = self.chance.choice([BAD_VALUE, None, *"123456"])

        def ask(name):
            if value != BAD_VALUE:
                self.models[name].values.append(value or "0")
            return self.fleet.set_values({"n": value}, to=name)

        async def judge(model, result):
            assert result.state != ("done" if value == BAD_VALUE else "failed")

        await self.call(ask, judge)

    async def withdraw(self):
        priority = self.chance.choice([None, *PRIORITIES])

        def ask(name):
            model = self.models[name]
            model.given.append(None)
            model.messages = {k: v for k, v in model.messages.items() if priority not in (None, k)}
            return self.fleet.clear(to=name, priority=priority)

        async def judge(model, result):
            assert result.state != "failed"

        await self.call(ask, judge)

    async def die_or_return(self):
        for model in map(self.models.get, self.some()):
            model.alive = not model.alive
            if model.alive:
                del model.card.handle
            else:
                model.card.handle = lambda frame: None

    async def cut_power(self):
        for name in self.some():
            self.models[name].card.power_cycle()

    async def restart(self):
        held = {name: self.fleet.held(name) for name in DRIVERS}
        await self.fleet.close()
        await asyncio.sleep(self.chance.choice([5, 50]))
        await self.open()
        for name, model in self.models.items():
            self.fleet.restore(name, held[name])
            for message in model.messages.values():  # Only a date outlasts a restart.
                left = message.until - timing.monotonic()
                message.expires = min(message.expires, timing.timestamp() + left)
                message.until = math.inf

    async def step_clock(self):
        for model in self.models.values():
            model.text()
        step = timedelta(seconds=self.chance.choice([-3000, -100, 100, 3000]))
        asyncio.get_running_loop().wall_at_zero += step
        await asyncio.sleep(30)

    async def settle(self):
        """Every sign that can be reached must come right, and say so."""
        await asyncio.gather(*self.calls)
        self.calls = []
        for _ in range(25):
            wrong = {
                name: model.text()
                for name, model in self.models.items()
                if model.alive
                and (self.fleet.status()[name].pending or not await model.shows(model.text()))
            }
            if not wrong:
                return
            await asyncio.sleep(3.7)
        pytest.fail(f"these are not shown: {wrong}")


@pytest.fixture
def refusing_cards(monkeypatch):
    for kind in {registry().get("drivers", name).display for name in DRIVERS}:

        async def apply(self, update, profile, real=kind._apply):
            if any(area.box.width == REFUSED for area in update.areas.values()):
                await self._ping()
                raise RefusedError("the card refuses this area.")
            await real(self, update, profile)
            # By the time that a caller hears its answer, the next message may be on the wire.
            self.virtual.shown = [*getattr(self.virtual, "shown", [])[-1:], self.virtual.image()]

        monkeypatch.setattr(kind, "_apply", apply)


@pytest.mark.fake_time
@pytest.mark.parametrize("seed", range(int(os.environ.get("SIGNWIRE_SEEDS", "8"))))
async def test_every_reachable_sign_ends_up_right_and_no_answer_is_false(
    new_bus, refusing_cards, seed
):
    urls = [f"{driver}+emu://?{PANEL}&address={n}" for n, driver in enumerate(DRIVERS, 1)]
    site = Site(new_bus(*urls, baud=57600), seed)
    changes = [site.show] * 3 + [site.show_unfit, site.show_refused, site.set_value, site.withdraw]
    events = [*changes, site.die_or_return, site.cut_power, site.restart, site.step_clock]
    await site.open()
    async with contextlib.AsyncExitStack() as stack:
        stack.push_async_callback(lambda: site.fleet.close())
        for _ in range(30):
            # Several at once, so that they meet each other half way.
            for event in site.chance.choices(events, k=site.chance.choice([1, 2, 4])):
                await event()
                await asyncio.sleep(site.chance.choice([0, 0, 0.02, 0.5]))
            await site.settle()
