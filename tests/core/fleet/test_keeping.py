"""A kept fleet, on a fake clock."""

import asyncio
import contextlib
from asyncio import sleep
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

import signwire
from signwire import Clock, FitError, NoReplyError, Scene
from signwire.model import timing
from signwire.virtual import Faults, emulate

fake_time = pytest.mark.fake_time
every_family = pytest.mark.parametrize("driver", ["bx5k", "bx5e", "bx6q", "cpower"])
POLL = 10


@pytest.fixture
def kept(new_bus):
    @contextlib.asynccontextmanager
    async def keep(url="bx5k+emu://", **entry):
        bus = new_bus(url)
        async with signwire.connect_fleet(
            {"a": {"url": bus.urls[0], **entry}}, keep=True, poll=POLL
        ) as fleet:
            fleet.bus = bus
            yield fleet, bus.cards[0]

    return keep


async def shows(fleet, card, text):
    return card.image() == (await fleet["a"].preview(text)).image


@fake_time
@every_family
@pytest.mark.parametrize("after", [0, 3, 9.9, 25])
async def test_content_is_back_within_two_polls_of_a_power_cut(kept, driver, after):
    async with kept(f"{driver}+emu://") as (fleet, card):
        await fleet.show("12")
        await sleep(after)
        card.power_cycle()
        card.clock = datetime(2000, 1, 1)
        assert not card.image().getbbox()
        await sleep(2 * POLL)
        assert await shows(fleet, card, "12")
        assert card.clock.year == 2026


@every_family
async def test_content_is_back_after_a_power_cut_on_tcp(driver):
    async with (
        emulate(f"{driver}+tcp://127.0.0.1:0?size=64x16") as emulator,
        signwire.connect_fleet({"a": emulator.url}, keep=True, poll=0.05) as fleet,
    ):
        await fleet.show("12")
        emulator.card.power_cycle()
        lit = asyncio.Event()
        emulator.bus.on_change = lambda: emulator.card.image().getbbox() and lit.set()
        await asyncio.wait_for(lit.wait(), 20)
        assert await shows(fleet, emulator.card, "12")


@fake_time
async def test_a_sign_that_was_long_dead_on_a_bus_is_right_within_two_polls(new_bus):
    bus = new_bus("bx5k+emu://?address=1", "bx5k+emu://?address=2")
    async with signwire.connect_fleet(
        dict(zip("ab", bus.urls, strict=True)), keep=True, poll=POLL
    ) as fleet:
        await fleet.show("12")
        card = bus.cards[1]
        card.handle = lambda frame: None
        await sleep(600)
        assert [status.health for status in fleet.status().values()] == ["online", "offline"]
        del card.handle
        card.power_cycle()
        await sleep(2 * POLL)
        assert card.text() == "12"


@fake_time
async def test_a_poll_of_a_card_that_can_tell_is_one_question(kept):
    async with kept() as (fleet, _):
        await fleet.show("12")
        await sleep(5)
        frames = []
        fleet.bus.on_change = lambda: frames.append(1)
        await sleep(4 * POLL)
        assert len(frames) == 4


@fake_time
async def test_the_newest_update_wins_at_the_cards_pace(kept):
    async with kept() as (fleet, card):
        seen, calls = [], []
        fleet.bus.on_change = lambda: seen.append(card.text())
        for number in range(500):
            calls.append(asyncio.ensure_future(fleet.show(str(number))))
            await sleep(0.01)
            assert sum(not call.done() for call in calls) <= 2
        states = [results["a"].state for results in await asyncio.gather(*calls)]
        assert (card.text(), states[-1]) == ("499", "done")
        assert states.count("done") == len(set(seen) - {""}) == 6
        assert set(states) == {"done", "superseded"}


@fake_time
@every_family
async def test_an_evacuation_covers_the_count_and_the_current_count_comes_back(kept, driver):
    async with kept(f"{driver}+emu://") as (fleet, card):
        await fleet.show("12")
        await fleet.show("OUT", priority=90, ttl=60)
        assert (await fleet.show("11"))["a"].state == "covered"
        await sleep(59)
        assert await shows(fleet, card, "OUT")
        await sleep(2.5)
        assert await shows(fleet, card, "11")
        await sleep(300)
        assert await shows(fleet, card, "11")


@fake_time
@every_family
@pytest.mark.parametrize("idle", ["HI", None])
async def test_expired_content_gives_way_and_is_never_restored(kept, driver, idle):
    async with kept(f"{driver}+emu://", **({"idle": idle} if idle else {})) as (fleet, card):
        await fleet.show("12", ttl=25)
        await sleep(26)
        assert await shows(fleet, card, idle or "")
        card.power_cycle()
        await sleep(3 * POLL)
        assert await shows(fleet, card, idle or "")


@fake_time
async def test_what_expired_while_a_sign_was_offline_is_not_shown(kept):
    async with kept(idle="HI") as (fleet, card):
        await sleep(1)
        card.handle = lambda frame: None
        result = (await fleet.show("12", ttl=30))["a"]
        assert (result.state, type(result.error)) == ("pending", NoReplyError)
        await sleep(60)
        seen = set()
        fleet.bus.on_change = lambda: seen.add(card.text())
        del card.handle
        await sleep(2 * POLL)
        assert seen == {"HI"}


@fake_time
async def test_an_offline_sign_answers_at_once_and_gets_the_newest_later(kept):
    async with kept() as (fleet, card):
        fleet.bus.faults = Faults(drop=1)
        await fleet.show("1")
        start = timing.monotonic()
        assert (await fleet.show("2"))["a"].state == "pending"
        assert (timing.monotonic(), fleet.status()["a"].pending) == (start, True)
        await sleep(45)
        fleet.bus.faults = None
        await sleep(2 * POLL)
        assert (card.text(), fleet.status()["a"].pending) == ("2", False)


@fake_time
@pytest.mark.parametrize("known", [True, False])
async def test_what_a_sign_cannot_show_is_refused_and_not_retried(kept, known):
    async with kept("bx5k+emu://?model=5k1") as (fleet, card):
        if known:
            await fleet.show("12")
        result = (await fleet.show("Łódź"))["a"]
        assert (result.state, type(result.error)) == ("failed", FitError)
        card.power_cycle()
        await sleep(2 * POLL)
        assert (card.text(), fleet.status()["a"].pending) == ("12" if known else "", False)


@fake_time
async def test_values_change_what_is_held_and_idle_content(kept):
    async with kept(idle="L{level}", values={"level": 1}) as (fleet, card):
        await fleet.show("{level}:{free}", values={"free": 5})
        await fleet.set_values({"free": "{level}", "level": 2})
        assert card.text() == "2:{level}"
        await fleet.clear()
        assert card.text() == "L2"


@fake_time
async def test_a_sign_with_nothing_to_keep_is_left_alone(kept):
    async with kept() as (fleet, card):
        await fleet["a"].show("OTHER")
        await sleep(100)
        assert card.text() == "OTHER"


@fake_time
async def test_a_stored_program_is_not_covered_by_idle_content(kept):
    async with kept(idle="HI") as (fleet, card):
        await sleep(1)
        assert (await fleet.show("KEPT", store=True)).ok
        await sleep(100)
        assert card.text() == "KEPT"


@fake_time
async def test_clocks_follow_a_daylight_saving_change(kept):
    loop = asyncio.get_running_loop()
    loop.wall_at_zero = datetime(2026, 3, 29, 0, 58, tzinfo=UTC) - timedelta(seconds=loop.time())
    async with kept(timezone="Europe/Warsaw") as (_, card):
        await sleep(120 + POLL + 1)
        local = timing.now(ZoneInfo("Europe/Warsaw")).replace(tzinfo=None)
        assert local.hour == 3
        assert abs(card.clock - local) < timedelta(seconds=2)


@fake_time
async def test_changes_of_health_and_content_are_events(kept):
    async with kept() as (fleet, _):
        events = fleet.events()
        await fleet.show("12", ttl=100)
        for faults in (Faults(drop=1), None):
            fleet.bus.faults = faults
            await sleep(60)
    seen = [
        (each.kind, each.status.health, each.status.showing is not None) async for each in events
    ]
    assert seen == [
        ("health", "online", False),
        ("content", "online", True),
        ("health", "offline", True),
        ("health", "online", True),
        ("content", "online", True),
        ("content", "online", False),
    ]


@fake_time
async def test_a_call_that_waits_its_turn_is_told_what_became_of_it(kept):
    async with kept() as (fleet, card):
        await fleet.show("{n}", values={"n": 1})
        calls = [
            fleet.show("LOW", priority=5),
            fleet.show("OUT", priority=90),
            fleet.set_values({"n": 2}),
        ]
        states = [results["a"].state for results in await asyncio.gather(*calls)]
        assert (states, card.text()) == (["covered", "done", "done"], "OUT")


@fake_time
async def test_whoever_saw_content_pending_hears_when_it_is_not(kept):
    async with kept() as (fleet, _):
        await fleet.show("12")
        events = fleet.events()
        for text in ("13", "12"):
            await fleet.show(text, wait=False)
        assert fleet.status()["a"].pending
        assert not (await anext(events)).status.pending


@fake_time
async def test_a_sign_that_never_replies_is_kept_too(kept):
    async with kept("alpha+emu://?confirm=off") as (fleet, card):
        await fleet.show("12")
        card.power_cycle()
        card.clock = datetime(2000, 1, 1)
        await sleep(2 * POLL)
        status = fleet.status()["a"]
        assert (card.text(), card.clock.year, status.health, status.error) == (
            "12",
            2026,
            "unknown",
            None,
        )


@fake_time
async def test_an_urgent_message_that_comes_while_a_program_is_stored_stays(kept):
    async with kept("bx5k+emu://") as (fleet, card):
        fleet.bus.baud = 9600
        storing = asyncio.ensure_future(fleet.show("WELCOME", store=True))
        await sleep(0.05)
        await fleet.show("FIRE", priority=100)
        await storing
        await sleep(3)
        assert (card.text(), fleet.status()["a"].priority) == ("FIRE", 100)


@fake_time
@every_family
async def test_what_has_not_changed_is_not_sent_again_for_its_life(kept, driver):
    async with kept(f"{driver}+emu://") as (fleet, _):
        whole = await fleet.show(Scene.rows("A", "{n}"), values={"n": 1}, ttl=600)
        part = await fleet.set_values({"n": 2})
        assert 0 < part["a"].value.bytes_sent < 0.7 * whole["a"].value.bytes_sent
        await fleet.show("OUT", priority=90, ttl=600)
        assert (await fleet.set_values({"n": 3}))["a"].value.bytes_sent == 0


@fake_time
async def test_accepted_content_that_turns_out_not_to_fit_is_reported_and_leaves_nothing_stale(
    new_bus,
):
    bus = new_bus("bx5k+emu://?model=5k1")
    url, card = f"bx5k+emu://{bus.name}", bus.cards[0]
    async with signwire.connect(url) as sign:
        await sign.show("OPEN")
    bus.faults = Faults(drop=1)
    async with signwire.connect_fleet({"a": url}, keep=True) as fleet:
        assert (await fleet.show("Łódź"))["a"].state == "pending"
        bus.faults = None
        await sleep(3 * POLL)
        assert (card.text(), "'Ł'" in fleet.status()["a"].error) == ("", True)


@fake_time
async def test_what_expires_while_it_waits_for_the_sign_is_not_shown(kept):
    async with kept("cpower+emu://?baud=9600") as (fleet, card):
        fleet.bus.baud = 9600
        await fleet.show("12")
        upload = asyncio.ensure_future(fleet.upload("A.BIN", bytes(20_000)))
        await sleep(1)
        assert (await fleet.show("OLD", priority=9, ttl=5))["a"].state != "done"
        await upload
        assert card.text() == "12"


@fake_time
async def test_a_stream_of_updates_does_not_starve_the_polls(kept):
    async with kept() as (fleet, card):
        fleet.bus.baud = 9600
        for number in range(600):
            await fleet.show(Scene.rows("FREE", str(number)), wait=False)
            await sleep(0.05)
            if number == 100:
                card.power_cycle()
        assert card.text().startswith("FREE")


@fake_time
async def test_a_clock_that_was_withdrawn_during_an_outage_does_not_come_back(new_bus):
    bus, lit = new_bus("bx5e+emu://"), []
    async with signwire.connect_fleet({"a": bus.urls[0]}, keep=True, poll=60) as fleet:
        await fleet.show(Clock("%S"))
        bus.cards[0].handle = lambda frame: None
        await fleet.clear()
        del bus.cards[0].handle
        bus.cards[0].power_cycle()
        bus.on_change = lambda: lit.append(bus.cards[0].image().getbbox())
        await sleep(120)
    assert set(lit) == {None}


@fake_time
async def test_pages_turn_while_another_zone_changes(kept):
    async with kept("cpower+emu://?size=64x32") as (fleet, card):
        seen = set()
        for number in range(12):
            await fleet.show(Scene.rows(["Ą", "Ę", "Ś"], str(number)))
            seen.add(card.image().crop((0, 0, 64, 16)).tobytes())
            await sleep(1)
        assert len(seen) == 3


@fake_time
@every_family
async def test_dead_neighbours_hardly_delay_an_urgent_message(new_bus, driver):
    bus = new_bus(f"{driver}+emu://?address=1")
    urls = {str(n): f"{driver}+emu://{bus.name}?address={n}" for n in range(1, 10)}
    async with signwire.connect_fleet(urls, keep=True) as fleet:
        await fleet.show("12")
        await sleep(100)
        start = timing.monotonic()
        assert (await fleet.show("FIRE", priority=100))["1"].state == "done"
        assert timing.monotonic() - start < 10


@fake_time
async def test_a_call_that_races_with_close_ends_and_leaves_no_task(kept):
    async with kept() as (fleet, _):
        await fleet.show("1")
        _, results = await asyncio.gather(fleet.close(), fleet.show(Clock("%a")))
        assert "closed" in str(results["a"].error) or results["a"].state == "done"
    assert asyncio.all_tasks() == {asyncio.current_task()}
