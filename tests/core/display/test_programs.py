"""Timetables and the care of programs, through a Display and a fleet."""

from datetime import datetime

import pytest

import signwire
from signwire import InputError, UnsupportedError, When

pytestmark = pytest.mark.fake_time
URL = "bx5k+emu://?size=128x32"
MORNING = When(hours="07:00-12:00")


def text_at(card, hour):
    card.clock = datetime(2030, 1, 1, hour)
    return card.text()


@pytest.mark.parametrize("when", [MORNING, {"hours": "07:00-12:00"}])
async def test_a_timetable_reaches_the_card_and_sets_its_clock(when):
    async with signwire.connect(URL) as sign:
        card = sign.virtual
        card.clock = datetime(2001, 1, 1)
        await sign.show("A", store=1)
        assert card.clock.year == 2001
        await sign.show("A", store=True, when=when)
        assert card.clock.year > 2001
        await sign.delete_program(1)
        assert (text_at(card, 8), text_at(card, 13)) == ("A", "")


@pytest.mark.parametrize(
    ("how", "cause"),
    [
        ({"when": MORNING}, "only for a stored program"),
        ({"when": MORNING, "store": 1, "ttl": 5}, "cannot have a ttl"),
        ({"when": "mon-fri", "store": 1}, r"When\(days="),
        ({"when": {"day": "mon"}, "store": 1}, "days"),
        ({"when": {"hours": "7"}, "store": 1}, "not a period"),
        ({"when": MORNING, "store": -1}, "store"),
    ],
)
async def test_a_wrong_call_names_its_cause_and_sends_nothing(how, cause):
    sent = []
    async with signwire.connect(URL, trace=lambda *frame: sent.append(frame)) as sign:
        with pytest.raises(InputError, match=cause):
            await sign.show("A", **how)
    assert not sent


@pytest.mark.parametrize("number", [-1, 1.5, None, "one", True, 1000, 70000])
async def test_a_wrong_number_deletes_nothing(number):
    async with signwire.connect(URL) as sign:
        await sign.show("A", store=1)
        with pytest.raises(InputError):
            await sign.delete_program(number)
        assert len(await sign.list_programs()) == 1


async def test_a_card_without_the_abilities_says_which_it_lacks():
    async with signwire.connect("alpha+emu://") as sign:
        for call, ability in (
            (lambda: sign.show("A", store=True, when=MORNING), "timetable|store"),
            (sign.list_programs, "program-list"),
            (lambda: sign.delete_program(1), "program-delete"),
            (sign.screenshot, "screenshot"),
        ):
            with pytest.raises(UnsupportedError, match=ability):
                await call()


@pytest.mark.parametrize("keep", [False, True])
async def test_a_fleet_stores_lists_and_deletes_on_each_sign(keep):
    async with signwire.connect_fleet({"a": URL, "b": URL}, keep=keep) as fleet:
        assert not (await fleet.show("A", store=4, when=MORNING)).failed
        for name in "ab":
            card = fleet[name].virtual
            assert (text_at(card, 8), text_at(card, 13)) == ("A", "")
        again = await fleet.show("A", store=4, when=MORNING)
        assert [result.value.unchanged for result in again.values()] == [True, True]
        await fleet.delete_program(4, to="a")
        listed = await fleet.list_programs()
        assert [[each.number for each in listed[name].value] for name in "ab"] == [[], [4]]
        assert [result.name for result in (await fleet.delete_program(4)).failed] == ["a"]


@pytest.mark.parametrize("keep", [False, True])
async def test_a_fleet_refuses_a_wrong_call_once_and_not_for_each_sign(keep):
    async with signwire.connect_fleet({"a": URL, "b": URL}, keep=keep) as fleet:
        for call in (
            lambda: fleet.show("A", when="mon" if keep else MORNING),
            lambda: fleet.show("A", store=1, when="mon"),
            lambda: fleet.delete_program(-1),
        ):
            with pytest.raises(InputError):
                await call()
