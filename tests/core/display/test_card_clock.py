"""A clock that the card runs is set when it is first shown."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

import signwire
from signwire import Clock, InputError, LinkError, RefusedError
from signwire.model import timing

pytestmark = pytest.mark.fake_time
URL = "bx5k+emu://?size=128x32&color=rg&model=5mk2"
LONG_AGO = datetime(2001, 1, 1)


@pytest.mark.parametrize(
    ("url", "store"), [(URL, False), (URL, True), ("cpower+emu://?size=128x32", False)]
)
async def test_it_is_set_once_in_the_signs_time_zone(url, store):
    async with signwire.connect(f"{url}&timezone=Asia/Tokyo") as sign:
        card = sign.virtual
        card.clock = LONG_AGO
        await sign.show(Clock("%H:%M"), store=store)
        now = timing.now(ZoneInfo("Asia/Tokyo")).replace(tzinfo=None)
        assert abs(card.clock - now) < timedelta(minutes=1)
        card.clock = LONG_AGO
        await sign.show(Clock("%H:%M:%S"), store=store)
        assert card.clock.year == 2001


@pytest.mark.parametrize("content", ["12:00", Clock("%A")], ids=["text", "the host's clock"])
async def test_other_content_leaves_it_alone(content):
    async with signwire.connect(URL) as sign:
        sign.virtual.clock = LONG_AGO
        await sign.show(content)
        assert sign.virtual.clock.year == 2001


async def test_a_time_that_the_caller_chose_stays():
    async with signwire.connect(URL) as sign:
        await sign.sync_clock(LONG_AGO)
        await sign.show(Clock("%Y"))
        assert sign.virtual.text() == "2001"


@pytest.mark.parametrize("error", [RefusedError("no."), LinkError("cut."), InputError("1970.")])
async def test_a_failure_is_a_remark_and_the_clock_is_shown(monkeypatch, error):
    async def fail(when):
        raise error

    async with signwire.connect(URL) as sign:
        monkeypatch.setattr(sign, "_set_clock", fail)
        sign.virtual.clock = LONG_AGO
        receipt = await sign.show(Clock("%Y"), strict=True)
        assert receipt.adaptations == ("the card's clock could not be set, and may be wrong",)
        assert sign.virtual.text() == "2001"


async def test_a_card_that_ignores_the_command_is_asked_once():
    async with signwire.connect(URL) as sign:
        handle, ignored = sign.virtual.handle, []
        sign.virtual.handle = lambda data: (
            ignored.append(data) if b"\xa2\x03" in data else handle(data)
        )
        await sign.show(Clock("%H:%M"))
        assert (await sign.show(Clock("%H:%M"))).unchanged
        assert len(ignored) == 1
