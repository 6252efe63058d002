"""What a poll learns about the windows."""

import asyncio
import contextlib
import struct

import pytest

import signwire
from signwire.sdk import Area, Box, CardText, Color, Run, Update
from signwire_cpower.codec import frame

pytestmark = pytest.mark.fake_time
QUESTION = bytes.fromhex("a5 68320170 01 0b00 1701 ae")


@pytest.fixture
def showing(watch, sent):
    """Connects to a card that shows a window. The sign has a `poll`."""

    @contextlib.asynccontextmanager
    async def connect(**options):
        url = "cpower+emu://?size=128x32&framing=serial"
        async with signwire.connect(url, trace=sent, **options) as sign:
            sign.poll = watch(sign)
            await sign.show("12")
            sent.clear()
            yield sign

    return connect


@pytest.fixture
def answer(framed):
    """Has a card answer the question with the data that a function gives, in hex."""

    def script(card, data):
        handle = card.handle

        def scripted(raw):
            if raw != QUESTION:
                return handle(raw)
            return data() and framed(f"e8320170 01 {data()}")

        card.handle = scripted

    return script


def status(program, seconds):
    """As the SDK's manual lays it out."""
    return "0b" + struct.pack(">6xHHII", program, 0, round(10 * seconds), 0).hex()


def now():
    return asyncio.get_running_loop().time()


async def test_the_status_is_read_as_the_vendors_library_reads_it(showing, answer):
    async with showing() as sign:
        answer(sign.virtual, lambda: "0b a1a2a3a4a5a6 0002 0001 00000096 0000001e")
        told = await sign.native.play_status()
    assert (told.program, told.item, told.program_seconds, told.item_seconds) == (2, 1, 15, 3)


async def test_a_stored_program_that_plays_again_shows_a_power_cut(showing, sent, playbill_files):
    async with showing() as sign:
        for name, data in playbill_files.items():
            await sign.upload(name, data)
        writes = sign.virtual.flash_writes
        for _ in range(2):
            await sign.show("12")
            sent.clear()
            assert await sign.poll(50) == [None] * 50
            assert sent == [QUESTION] * 50
            sign.virtual.power_cycle()
            assert await sign.poll() == [False]
        assert sign.virtual.flash_writes == writes


async def test_program_0_alone_is_no_proof_of_the_windows(showing):
    async with showing() as sign:
        await sign.show("OLD", store=True)
        await sign.show("NEW")
        sign.virtual.power_cycle()
        assert (sign.virtual.text(), await sign.poll(3)) == ("OLD", [None] * 3)


async def test_a_card_that_always_names_a_program_costs_one_resend(showing, answer):
    async with showing() as sign:
        answer(sign.virtual, lambda: status(1, 4))
        assert await sign.poll() == [False]
        await sign.show("12")
        assert await sign.poll(5) == [None] * 5


@pytest.mark.parametrize("rate", [1, 0.9995, 1.0005])
async def test_a_timer_that_began_with_the_windows_proves_them(showing, answer, rate):
    async with showing() as sign:
        began = now()
        answer(sign.virtual, lambda: status(0, rate * (now() - began)))
        assert await sign.poll(100, every=600) == [True] * 100
        began = now()
        assert await sign.poll(2) == [False, None]


@pytest.mark.parametrize(
    "timer",
    [lambda age: 0, lambda age: 20, lambda age: age + 5000, lambda age: age % 15],
    ids=["unused", "stuck", "time of day", "of each pass"],
)
async def test_another_timer_gives_no_lasting_verdict(showing, answer, timer):
    async with showing() as sign:
        began = now()
        answer(sign.virtual, lambda: status(0, timer(now() - began)))
        verdicts = await sign.poll(20)
        assert False not in verdicts
        assert verdicts[2:] == [None] * 18


async def test_a_timer_that_one_window_restarts_proves_nothing_of_the_rest(showing, answer):
    async with showing() as sign:
        profile = await sign.profile()
        text = CardText(((Run("A", Color(255, 0, 0)),),), profile.fonts[0])
        areas = {row: Area(Box(0, 16 * row, 128, 16), (text,)) for row in range(2)}
        await sign._apply(Update(areas, areas, {}, True, True, None), profile)
        began = now()
        answer(sign.virtual, lambda: status(0, now() - began))
        assert await sign.poll(2, every=2) == [True] * 2
        await sign._apply(Update(areas, {1: areas[1]}, {}, False, False, None), profile)
        began = now()
        assert await sign.poll(3) == [None] * 3


async def test_a_cleared_card_has_nothing_to_lose(showing, answer):
    async with showing() as sign:
        await sign.clear()
        answer(sign.virtual, lambda: status(1, 4))
        assert await sign.poll(3) == [True] * 3


async def test_one_cards_answer_does_not_speak_for_a_broadcast(showing, sent):
    async with showing(address=255) as sign:
        assert await sign.poll() == [None]
        assert [frame.decode(each).code for each in sent] == [0x2E]


@pytest.mark.parametrize("data", [None, "00", "0b00"], ids=["silence", "refusal", "too short"])
async def test_a_card_without_the_status_cannot_tell_but_must_still_answer(
    showing, answer, sent, data
):
    async with showing() as sign:
        answer(sign.virtual, lambda: data)
        assert (await sign.poll(10), sent.count(QUESTION)) == ([None] * 10, 1)
        sign.virtual.handle = lambda data: None
        with pytest.raises(signwire.NoReplyError):
            await sign.poll()
