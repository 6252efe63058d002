"""What a poll learns about the dynamic areas."""

import contextlib
import itertools

import pytest

import signwire
from signwire.sdk import Bitmap
from signwire_onbon.dynamic.codec import frame
from signwire_onbon.refusals import Error

pytestmark = pytest.mark.fake_time
STATUS = 0xA20F


@pytest.fixture
def showing(driver, traced, watch):
    """Connects to a card that shows an area over a stored program. The sign has a `poll`."""

    @contextlib.asynccontextmanager
    async def connect(ttl=None, **options):
        async with traced(f"{driver}+emu://?size=64x16", **options) as sign:
            sign.virtual.programs[3] = Bitmap(1, 1, b"\xff\0\0")
            sign.poll = watch(sign)
            await sign.show("12", ttl=ttl)
            sign.sent()
            yield sign

    return connect


async def test_a_stored_program_that_plays_again_shows_a_power_cut(showing):
    async with showing() as sign:
        for _ in range(2):
            sign.sent()
            assert await sign.poll(50) == [None] * 50
            assert [each.code for each in sign.sent()] == ["A2 0F"] * 50
            sign.virtual.power_cycle()
            assert await sign.poll() == [False]
            await sign.show("12")
        assert sign.virtual.flash_writes == 0


async def test_a_card_without_programs_never_claims_to_have_its_areas(showing):
    async with showing() as sign:
        sign.virtual.programs.clear()
        assert await sign.poll() == [None]
        sign.virtual.power_cycle()
        assert await sign.poll(3) == [None] * 3


@pytest.mark.parametrize("names", [["P003"], ["P003", "P004"], [""], ["DYNA", "AREA"]])
async def test_a_name_that_does_not_follow_the_areas_raises_no_alarm(showing, names):
    async with showing() as sign:
        status, told = sign.virtual._status, itertools.cycle(names)
        sign.virtual._status = lambda **_: status().replace(program=next(told))
        assert await sign.poll(10) == [None] * 10


async def test_areas_that_play_beside_the_programs_are_only_pinged(showing):
    async with showing(play="together") as sign:
        assert await sign.poll(2) == [None] * 2
        assert [each.code for each in sign.sent()] == ["A2 00"] * 2


async def test_areas_that_the_card_timed_out_are_not_lost(showing):
    async with showing(ttl=60) as sign:
        sign.virtual.advance(1)
        assert False not in await sign.poll(100, every=1)
        assert (await sign.native.read_status()).program == "P003"


async def test_a_cleared_card_has_nothing_to_lose(showing):
    async with showing() as sign:
        await sign.poll()
        await sign.clear()
        assert await sign.poll(3) == [True] * 3


@pytest.mark.parametrize("silent", [True, False], ids=["silence", "refusal"])
async def test_a_card_without_a_status_cannot_tell_but_must_still_answer(showing, silent):
    async with showing() as sign:
        card, handle = sign.virtual, sign.virtual.handle
        card._status = lambda **_: Error.COMMAND
        card.handle = lambda f: (
            None if silent and frame.unpack(f).head.code == STATUS else handle(f)
        )
        assert await sign.poll(10) == [None] * 10
        assert [each.code for each in sign.sent()].count("A2 0F") == 1
        card.handle = lambda data: None
        with pytest.raises(signwire.NoReplyError):
            await sign.poll()
