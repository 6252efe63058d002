"""Pages and blinking that the host does for a card."""

import asyncio
import itertools

import pytest
from fitted import FONTS, PIXELS, plan, words
from plugged import variant

import signwire
from signwire import Clock, Effect, Text, Zone
from signwire.content.scene import as_scene
from signwire.fitting.scene import fit

pytestmark = pytest.mark.fake_time
STILL = {"effects": frozenset({Effect.STATIC}), "animates_bitmaps": False}
NOTE = "the blinking is done by the host, and only while the sign is open"
BLINK = Text("GO", effect="blink")


@pytest.mark.parametrize("card", [STILL, {"turns_text": False}])
@pytest.mark.parametrize("content", [Zone(["AAAA", "BBBB"]), Text("AAAA BBBB", overflow="page")])
def test_the_host_turns_text_for_a_card_that_cannot(card, content):
    plans = [plan(content, FONTS, elapsed=at, width=32, height=16, **card) for at in (0, 3, 6)]
    assert [words(each) for each in plans] == [["AAAA"], ["BBBB"], ["AAAA"]]
    assert plans[0].due == 3 and "turned by the host" in plans[0].adaptations[-1]


def test_a_card_with_effects_still_turns_its_own_text():
    found = plan(Zone(["A", "B"]), FONTS, height=16, animates_bitmaps=False)
    assert (words(found), found.due) == (["A", "B"], None)


def test_only_the_pages_that_ask_for_it_blink():
    pages = Zone([Text("A", effect="blink", hold=2), Text("B", hold=1)])
    seen = [words(plan(pages, FONTS, elapsed=n / 2, **STILL))[0] for n in range(7)]
    assert seen == ["A", " ", "A", " ", "B", "B", "A"]


def test_a_slow_line_slows_the_blink():
    profile = signwire.Profile(model="p", width=256, height=64, **STILL)
    found = fit(as_scene(BLINK), profile, byte_seconds=10 / 9600)
    assert found.due >= 2 * (256 * 64 * 2 / 8) * 10 / 9600
    assert found.adaptations[-1].startswith(f"a blink takes {2 * found.due:g} s")


def test_nothing_blinks_through_flash():
    stored = fit(as_scene(BLINK), signwire.Profile(model="p"), stored=True)
    for found in (stored, plan(BLINK, PIXELS, bitmaps_in_flash=True, **STILL)):
        assert (found.due, found.adaptations) == (None, ("the effect blink is shown as static",))


@pytest.mark.parametrize(
    "content", [BLINK, Clock(effect="blink"), Text("GO", effect="blink", bold=True)]
)
async def test_a_card_without_the_effect_blinks_at_its_own_pace(offer, content):
    times, driver = [], variant("bx5k")

    async def apply(self, update, profile):
        times.append(asyncio.get_running_loop().time())
        await driver.display._apply(self, update, profile)

    offer("drivers", odd=variant("bx5k", _apply=apply))
    async with signwire.connect("odd+emu://?size=128x32&model=6k2") as sign:
        assert NOTE in (await sign.show(content)).adaptations
        writes, lit = sign.virtual.flash_writes, []
        await asyncio.sleep(0.5)
        for _ in range(6):
            lit.append(bool(sign.virtual.image().getbbox()))
            await asyncio.sleep(1)
        assert lit == [True, False] * 3 and sign.virtual.flash_writes == writes
        assert min(b - a for a, b in itertools.pairwise(times)) > 0.99


@pytest.mark.parametrize("seconds", [0, 0.5, 1.005, 1.5])
async def test_closing_leaves_it_lit(seconds):
    async with signwire.connect("bx5k+emu://?size=128x32") as sign:
        await sign.show(BLINK)
        await asyncio.sleep(seconds)
    assert sign.virtual.text() == "GO"
