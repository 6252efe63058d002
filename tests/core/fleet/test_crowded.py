"""A kept fleet on a crowded bus, on a fake clock: urgent messages first, and upkeep unseen."""

import asyncio
import contextlib
import gc
import io
import threading
from asyncio import sleep
from datetime import UTC, timedelta

import attrs
import pytest
from PIL import Image

import signwire
from signwire import Clock, Picture, RefusedError, Scene, Text, Zone
from signwire.drawing import pictures
from signwire.drawing.screen import draw_screen
from signwire.model import timing
from signwire.model.plan import Bitmap

pytestmark = pytest.mark.fake_time
every_family = pytest.mark.parametrize("driver", ["bx5k", "bx5e", "bx6e", "cpower"])
NOTICE = "THE CAR PARK CLOSES AT TEN TONIGHT AND OPENS AGAIN AT SIX IN THE MORNING. THANK YOU!"


@pytest.fixture
def crowd(new_bus):
    @contextlib.asynccontextmanager
    async def keep(driver, count, *, baud=57600, size="128x32", more=""):
        urls = (f"{driver}+emu://?size={size}&color=rg&address={n + 1}" for n in range(count))
        bus = new_bus(*urls, baud=baud)
        signs = {str(n): url + more for n, url in enumerate(bus.urls)}
        async with signwire.connect_fleet(signs, keep=True) as fleet:
            yield fleet, bus

    return keep


def kill(cards):
    for card in cards:
        card.handle = lambda frame: None


@every_family
@pytest.mark.parametrize("dead_for", [None, 0, 1.3, 4, 8, 11, 17, 60, 200])
async def test_eight_dead_signs_delay_an_urgent_message_by_less_than_three_seconds(
    crowd, driver, dead_for
):
    async with crowd(driver, 9, size="192x48") as (fleet, bus):
        if dead_for is not None:  # Or else they were never heard from.
            await fleet.show("OPEN")
            await sleep(12)
        kill(bus.cards[:8])
        await sleep(dead_for or 0)
        await fleet.show("EVACUATE", priority=100, to=list("01234567"), wait=False)
        start = timing.monotonic()
        assert (await fleet.show("EVACUATE", priority=100, to="8"))["8"].state == "done"
        assert timing.monotonic() - start < 3


@every_family
async def test_an_urgent_message_for_dead_signs_does_not_keep_the_count_from_a_live_one(
    crowd, driver
):
    async with crowd(driver, 9) as (fleet, bus):
        await fleet.show("OPEN")
        kill(bus.cards[:8])
        await fleet.show("EVACUATE", priority=100, to=list("01234567"), wait=False)
        for number in range(40):
            start = timing.monotonic()
            await fleet.show(number, to="8")
            assert timing.monotonic() - start < 3.5
            await sleep(2)


@pytest.mark.parametrize("driver", ["bx5k", "cpower"])
async def test_a_transfer_gives_way_between_its_frames(crowd, driver):
    async with crowd(driver, 2, baud=9600) as (fleet, _):
        await fleet.show("OPEN")
        pages = Zone([Picture(Image.effect_noise((128, 32), 200)) for _ in range(9)])
        long = (
            fleet.upload("A.BIN", bytes(20_000), to="0")
            if driver == "cpower"
            else fleet.show(pages.pages[0], store=True, to="0")
        )
        transfer = asyncio.ensure_future(long)
        await sleep(0.3)
        await fleet.show("EVACUATE", priority=100, to="1")
        assert not transfer.done()
        assert (await transfer).ok


async def test_a_long_delivery_is_dropped_for_an_urgent_message_to_the_same_sign(crowd):
    async with crowd("cpower", 1, baud=9600, size="256x64") as (fleet, bus):
        slow = asyncio.ensure_future(fleet.show(Picture(Image.effect_noise((256, 64), 200))))
        await sleep(1)
        start = timing.monotonic()
        await fleet.show("OUT", priority=100)
        assert timing.monotonic() - start < 1
        assert ((await slow)["0"].state, bus.cards[0].text()) == ("covered", "OUT")


@every_family
@pytest.mark.parametrize(("count", "baud"), [(8, 57600), (24, 9600)])
async def test_upkeep_takes_at_most_a_fifth_of_a_bus_and_still_restores(crowd, driver, count, baud):
    async with crowd(driver, count, baud=baud, size="96x32") as (fleet, bus):
        await fleet.show(Zone(["DOCK 1", "DOCK 2", "DOCK 3"]))
        await sleep(30)
        sizes = []
        bus.trace = lambda way, data: sizes.append(len(data))
        bus.cards[-1].power_cycle()
        await sleep(1000)
        assert 0 < sum(sizes) * 10 / baud / 1000 <= 0.2
        assert bus.cards[-1].image().getbbox()


@every_family
@pytest.mark.parametrize("content", [NOTICE, list("ABCDE"), Text("A\nB\nC", effect="scroll-up")])
@pytest.mark.parametrize("kept", [True, False])
async def test_moving_content_starts_again_only_where_its_round_ends(crowd, driver, content, kept):
    async with (
        crowd(driver, 2, size="64x16", more="&refresh=20") as (fleet, bus),
        signwire.connect(f"{driver}+emu://?size=64x16&color=rg") as twin,
    ):
        card, cut, starts = bus.cards[0], [], 0
        await twin.show(content)
        first = twin.virtual.image()
        await (fleet.show(content, to="0") if kept else fleet["0"].show(content))
        handle = card.handle

        def watched(frame):
            nonlocal starts
            before, reply = list(card.layers()), handle(frame)
            if before and [each.since for each in before] != [each.since for each in card.layers()]:
                starts += 1
                # Had it been left alone, it would be at its start about now.
                moments = (card.uptime + step / 50 for step in range(-50, 50))
                if all(draw_screen(before, card.profile, at) != first for at in moments):
                    cut.append(card.uptime)
            return reply

        card.handle = watched
        for _ in range(30):
            await sleep(7)
            if not kept:
                await fleet["0"].show(content)
        assert not cut
        assert starts


async def test_a_counter_beside_a_ticker_does_not_start_it_again(crowd):
    async with crowd("cpower", 2, more="&refresh=5") as (fleet, bus):
        starts = set()
        for number in range(20):
            await fleet.show(Scene.rows(NOTICE, number), to="0")
            starts.add(round(min(bus.cards[0].layers(), key=lambda each: each.box.y).since, 3))
            await sleep(1)
        assert len(starts) == 1


async def test_a_message_that_the_card_refuses_fails_and_gives_way(crowd, caplog):
    async with crowd("bx5e", 1) as (fleet, bus):
        card = bus.cards[0]
        card.profile = attrs.evolve(card.profile, width=64)
        await fleet.show(Zone("12", width=64))
        before = card.image()
        result = (await fleet.show("NOTICE", priority=50))["0"]
        await sleep(1)
        status = fleet.status()["0"]
        assert (result.state, type(result.error)) == ("failed", RefusedError)
        assert (status.error, status.priority, card.image()) == (result.error.message, 0, before)
        assert "priority 50 cannot be shown" in caplog.text


@every_family
async def test_a_receipt_says_that_nothing_was_sent_or_that_the_sign_is_off(crowd, driver):
    async with crowd(driver, 2) as (fleet, bus):

        async def kept(**terms):
            return (await fleet.show("A", to="0", **terms))["0"].value

        for show, card in zip(
            (kept, lambda **t: fleet["1"].show("A", **t)), bus.cards, strict=True
        ):
            assert [(await show()).unchanged for _ in range(2)] == [False, True]
            card.power_cycle()
            assert not (await show(force=True)).unchanged
            assert card.image().getbbox()
            for on in (False, True):
                await fleet.set_power(on)
                notes = (await show(strict=True)).adaptations
                assert any("switched off" in note for note in notes) is not on


@every_family
async def test_a_sign_that_was_switched_off_before_the_start_is_known_to_be(new_bus, driver):
    bus = new_bus(f"{driver}+emu://")
    async with signwire.connect_fleet({"a": bus.urls[0]}, keep=True) as fleet:
        for on in (False, True):
            bus.cards[0].power = on
            await sleep(11)
            assert bool((await fleet.show("A"))["a"].value.adaptations) is not on


@pytest.mark.parametrize("step", [3000, -3000])
async def test_a_date_and_the_cards_clock_follow_a_step_of_the_hosts_and_a_ttl_does_not(
    crowd, step
):
    async with crowd("bx5k", 3) as (fleet, bus):
        await fleet.show("TTL", ttl=100, to="0")
        await fleet.show("DATE", expires=timing.now(UTC) + timedelta(seconds=100), to="1")
        await fleet.show(Clock("%a %H"), to="2")
        asyncio.get_running_loop().wall_at_zero += timedelta(seconds=step)
        await sleep(11)
        now = timing.now()
        assert [card.text() for card in bus.cards] == ["TTL", "DATE" * (step < 0), f"{now:%a %H}"]
        assert abs(bus.cards[0].clock - now.replace(tzinfo=None)) < timedelta(seconds=2)
        assert fleet.held("0").messages[0].expires - now.timestamp() == pytest.approx(89, abs=1)
        await sleep(100)
        assert [card.text() for card in bus.cards[:2]] == ["", "DATE" * (step < 0)]


def film(frames=60):
    images = [Image.new("RGB", (63, 63)) for _ in range(frames)]
    for number, image in enumerate(images):
        image.putpixel((number, 0), (255, 0, 0))
    images[0].save(file := io.BytesIO(), "GIF", save_all=True, append_images=images[1:])
    return Picture(file.getvalue())


@pytest.mark.parametrize("target", ["0", "1"])
async def test_an_urgent_text_is_out_while_heavy_content_is_being_drawn(crowd, monkeypatch, target):
    drawing, finish, drawn = threading.Event(), threading.Event(), []

    def draw(*arguments, real=pictures.draw_picture, **keywords):
        drawing.set()
        drawn.append(threading.current_thread())
        assert finish.wait(20)
        return real(*arguments, **keywords)

    monkeypatch.setattr(pictures, "draw_picture", draw)
    async with crowd("cpower", 3, baud=None, size=f"{64 + int(target)}x16") as (fleet, bus):
        await fleet.profile()
        heavy = asyncio.ensure_future(fleet.show(film(), to=["0", "2"]))
        await asyncio.to_thread(drawing.wait)
        assert (await fleet.show("OUT", priority=100, to=target))[target].state == "done"
        finish.set()
        assert (await heavy).ok
        await sleep(5)
        assert len(drawn) == 1 and drawn[0] is not threading.current_thread()
        assert bus.cards[2].image().getbbox()


async def test_heavy_content_is_let_go_of(crowd):
    def held():
        gc.collect()
        return sum(len(each.rgb) for each in gc.get_objects() if isinstance(each, Bitmap))

    async with crowd("cpower", 1, baud=None, size="512x256") as (fleet, _):
        before = held()
        for frames in range(50, 54):
            assert (await fleet.show(film(frames))).ok
            await fleet.clear()
        assert held() - before < 19_000_000  # Each takes more than that.
