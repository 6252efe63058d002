"""Messages, brightness and power by the time of day, on a fake clock that starts on 2 March 2026."""

import asyncio
import contextlib
import random
from asyncio import sleep
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

import signwire
from signwire import InputError, When
from signwire.fleet import times
from signwire.model import timing
from signwire.virtual import Faults

fake_time = pytest.mark.fake_time
CARD = "bx5k+emu://?size=128x32&color=rg"
HOUR, DAY = 3600, 86400


@pytest.fixture
def kept(new_bus):
    @contextlib.asynccontextmanager
    async def keep(url=CARD, *, poll=600, messages=None, **entry):
        entry = {"timezone": "UTC", "refresh": 10**7} | entry
        bus = new_bus(f"{url}&timezone={entry['timezone']}")
        signs = {"a": {**entry, "url": bus.urls[0]}}
        async with signwire.connect_fleet(signs, keep=True, poll=poll, messages=messages) as fleet:
            fleet.bus = bus
            yield fleet, bus.cards[0]

    return keep


async def until(reading):
    await sleep(
        datetime.fromisoformat(reading).replace(tzinfo=UTC).timestamp() - timing.timestamp()
    )


def states(fleet):
    return [(each.text, each.state) for each in fleet.messages()["a"]]


@fake_time
@pytest.mark.parametrize("zone", ["Europe/Warsaw", "America/Santiago", "Australia/Lord_Howe"])
async def test_a_year_with_both_clock_changes(kept, zone):
    """Santiago changes its clocks at midnight, and Lord Howe by half an hour."""

    def expected(now):
        hour, day = now.hour + now.minute / 60, now.isoweekday()
        if 2.25 <= hour < 2.75:
            return "WASH"
        if (day == 6 and hour >= 23.5) or (day == 7 and hour < 1.5):
            return "PARTY"
        return "OPEN" if day <= 5 and 7 <= hour < 19 else "SHUT"

    standing = {
        "open": {"text": "OPEN", "to": "a", "when": {"days": "mon-fri", "hours": "7:00-19:00"}}
    }
    async with kept(poll=DAY, timezone=zone, idle="SHUT", messages=standing) as (fleet, card):
        await fleet.show("PARTY", priority=1, when=When(days="sat", hours="23:30-01:30"))
        await fleet.show("WASH", priority=2, when=When(hours="02:15-02:45"))
        start, offsets = timing.now(UTC).replace(microsecond=0), set()
        moments = [start + step * timedelta(minutes=15) for step in range(366 * 96)]
        wanted = [expected(each.astimezone(ZoneInfo(zone))) for each in moments]
        for at, before, after in zip(moments[1:], wanted, wanted[1:], strict=False):
            if before != after:
                await sleep(at.timestamp() - 1 - timing.timestamp())
                assert card.text() == before, at
                await sleep(2)
                assert card.text() == after, at
                offsets.add(at.astimezone(ZoneInfo(zone)).utcoffset())
        assert len(offsets) == 2


def test_the_last_end_is_when_a_timetable_is_last_on():
    chance, zone = random.Random(3), ZoneInfo("Europe/Warsaw")
    for _ in range(40):
        on, off = chance.sample(range(48), 2)
        when = When(
            days=chance.sample(range(1, 8), 2),
            hours=chance.choice([None, f"{on // 2}:{on % 2 * 3}0-{off // 2}:{off % 2 * 3}0"]),
            dates=f"2026-10-10..2026-10-{chance.randint(20, 26)}",
        )
        end = times.last_end(when, zone)
        later = [when.covers(times.local(end + step * 900, zone)) for step in range(-1, 900)]
        assert later[0] and not any(later[1:]), when


@fake_time
async def test_the_older_message_stays_until_the_start_and_the_ttl_counts_from_there(kept):
    async with kept(timezone="Europe/Warsaw", idle="IDLE") as (fleet, card):
        await fleet.show("OLD")
        result = (await fleet.show("NEW", starts=datetime(2026, 3, 2, 15), ttl=HOUR))["a"]
        assert (result.state, result.ok) == ("scheduled", True)
        assert states(fleet) == [("OLD", "shown"), ("NEW", "scheduled")]
        assert fleet.messages()["a"][1].next_change == datetime(2026, 3, 2, 14, tzinfo=UTC)
        for reading, text in (
            ("13:59:59", "OLD"),
            ("14:00:01", "NEW"),
            ("14:59:59", "NEW"),
            ("15:00:01", "IDLE"),
        ):
            await until(f"2026-03-02T{reading}")
            assert card.text() == text
        assert states(fleet) == []


@fake_time
@pytest.mark.parametrize("start", [None, datetime(2026, 3, 2, 18)])
async def test_a_newer_message_replaces_one_that_waits_and_says_so(kept, start):
    async with kept() as (fleet, card):
        await fleet.show("OLD")
        await fleet.show("FIRST", starts=datetime(2026, 3, 2, 15))
        assert (await fleet.show("{missing}", values={"x": 1}, starts=start))["a"].state == "failed"
        assert ("FIRST", "scheduled") in states(fleet)
        [note] = (await fleet.show("SECOND", starts=start))["a"].value.adaptations
        assert "was to start 2026-03-02 15:00" in note
        await until("2026-03-02T16:00")
        assert card.text() == ("OLD" if start else "SECOND")
        await until("2026-03-02T19:00")
        assert states(fleet) == [("SECOND", "shown")]


@fake_time
async def test_each_sign_goes_by_its_own_zone():
    signs = {zone: f"{CARD}&timezone={zone}" for zone in ("Europe/London", "Europe/Athens")}
    async with signwire.connect_fleet(signs, keep=True) as fleet:
        results = await fleet.show("LUNCH", when=When(hours="12:00-13:00"))
        assert [each.state for each in results.values()] == ["done", "scheduled"]


@fake_time
async def test_a_timetable_goes_when_its_dates_are_over(kept):
    async with kept() as (fleet, card):
        await fleet.show("FAIR", when=When(hours="22:00-02:00", dates="2026-03-03..2026-03-04"))
        await until("2026-03-05T01:59")
        assert card.text() == "FAIR"
        await sleep(61)
        assert (card.text(), states(fleet)) == ("", [])


@fake_time
@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"when": When(dates="2026-01-01..2026-02-01")}, "when: its end has passed"),
        ({"starts": datetime(2026, 3, 1), "ttl": 60}, "ttl: its end has passed"),
        (
            {"starts": datetime(2026, 4, 1), "when": When(dates="..2026-03-20")},
            "ends before it starts",
        ),
        ({"starts": "soon"}, "starts: 'soon' is not a date and time"),
        ({"starts": datetime(2026, 4, 1), "store": 1}, "stored program has no start"),
    ],
)
async def test_times_that_cannot_be_are_refused(kept, terms, words):
    async with kept() as (fleet, _):
        with pytest.raises(InputError, match=words):
            await fleet.show("A", **terms)
        assert states(fleet) == []


@fake_time
async def test_the_card_ends_a_period_if_the_host_has_gone(kept):
    async with kept() as (fleet, card):
        await fleet.show("OPEN", when=When(hours="11:00-13:00"))
    await until("2026-03-02T12:59:50")
    assert card.text() == "OPEN"
    await sleep(20)
    assert card.text() == ""


@fake_time
async def test_a_step_of_the_hosts_clock_moves_no_timetable(kept):
    async with kept(poll=10) as (fleet, card):
        await fleet.show("NOON", when=When(hours="11:00-13:00"))
        for hours, text in ((5, ""), (-5, "NOON")):
            asyncio.get_running_loop().wall_at_zero += timedelta(hours=hours)
            await sleep(11)
            assert card.text() == text


@fake_time
async def test_times_outlast_a_restart(kept):
    async with kept() as (fleet, _):
        await fleet.show("OLD")
        await fleet.show("NEW", starts=datetime(2026, 3, 2, 14), when=When(hours="13:00-15:00"))
        held = fleet.held("a")
    async with kept() as (fleet, card):
        fleet.restore("a", held)
        for reading, text in (("13:30", "OLD"), ("14:30", "NEW"), ("15:30", "")):
            await until(f"2026-03-02T{reading}")
            assert card.text() == text


@fake_time
async def test_a_stored_program_plays_until_a_scheduled_message_is_due(kept):
    async with kept(idle="IDLE") as (fleet, card):
        await fleet.show("STORED", store=True)
        await fleet.show("LATER", starts=datetime(2026, 3, 2, 13))
        await until("2026-03-02T12:59")
        assert card.text() == "STORED"
        await sleep(61)
        assert "LATER" in card.text()


@fake_time
async def test_standing_messages_lie_under_sent_ones_and_outlast_a_clear(kept):
    messages = {
        "noon": {"text": "NOON", "to": "all", "when": {"hours": "12:00-13:00"}},
        "always": {"text": "ALWAYS", "to": "a"},
        "fire": {"text": "FIRE {where}", "priority": 90, "ttl": 60, "values": {"where": "L1"}},
    }
    async with kept(messages=messages) as (fleet, card):
        await fleet.show("SENT")
        assert states(fleet) == [("SENT", "shown"), ("NOON", "covered"), ("ALWAYS", "covered")]
        await fleet.clear()
        assert card.text() == "NOON"
        await fleet.show(fleet.named_messages()["fire"], values={"where": "L2"})
        top = fleet.messages()["a"][0]
        assert (top.name, top.priority, top.text) == ("fire", 90, "FIRE L2")
        await until("2026-03-02T13:01")
        assert (card.text(), fleet.held("a").messages) == ("ALWAYS", ())


DIMMED = {"brightness_schedule": {"07:00": 100, "21:00": 20}, "power_schedule": "05:00-23:00"}


@fake_time
async def test_a_card_that_can_keep_its_schedules_is_given_them_once(kept):
    async with kept(**DIMMED) as (fleet, card):
        await sleep(1)
        writes = card.flash_writes
        await until("2026-03-05T22:00")
        assert (card.flash_writes, fleet.status()["a"].brightness) == (writes, 20)
    await until("2026-03-06T23:30")
    assert (card.brightness, card.power) == (pytest.approx(20, abs=7), False)


@fake_time
@pytest.mark.parametrize("url", [CARD, "wled+emu://?size=32x8", "ntcip+emu://?fonts=7"])
async def test_the_host_keeps_what_the_card_cannot(kept, url):
    """The first card has only half hours, and the last cannot be switched off."""
    odd = DIMMED | {"brightness_schedule": "07:10=100 21:10=20"}
    async with kept(url, poll=HOUR, idle="8", **odd) as (_, card):
        for reading, percent, lit in (
            ("02T21:09:58", 100, True), ("02T21:10:02", 20, True), ("02T23:00:02", 20, False),
            ("03T05:00:02", 20, True), ("03T07:10:02", 100, True),
        ):  # fmt: skip
            await until(f"2026-03-{reading}")
            assert (card.brightness, bool(card.image().getbbox())) == (
                pytest.approx(percent, abs=7),
                lit,
            )


@fake_time
@pytest.mark.parametrize(
    "steps", ["07:00=100 21:00=20", "07:10=100 21:00=20"], ids=["card", "host"]
)
async def test_a_setting_by_hand_holds_until_the_next_step(kept, steps):
    async with kept(brightness_schedule=steps) as (fleet, card):
        await sleep(1)
        await fleet.set_brightness(60)
        for reading, percent in (("02T20:59", 60), ("02T21:01", 20), ("03T08:00", 100)):
            await until(f"2026-03-{reading}")
            assert card.brightness == pytest.approx(percent, abs=7)


@fake_time
async def test_a_step_that_an_offline_sign_missed_is_made_up_for(kept):
    async with kept(brightness_schedule="07:10=100 13:10=20") as (fleet, card):
        await sleep(1)
        fleet.bus.faults = Faults(drop=1)
        await until("2026-03-02T14:00")
        fleet.bus.faults = None
        await sleep(700)
        assert card.brightness == pytest.approx(20, abs=7)


@fake_time
async def test_a_schedule_that_leaves_the_file_leaves_the_card(kept):
    async with kept(**DIMMED) as (fleet, card):
        await until("2026-03-02T23:30")
        assert not card.power
        await fleet.reload({"a": {"url": fleet.bus.urls[0], "refresh": 10**7}})
        await sleep(1)
        assert (card.power, card.brightness, list(card.power_schedule)) == (True, 100, [])
