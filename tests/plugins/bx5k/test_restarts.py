"""What a poll learns about the live content."""

import pytest
from PIL import Image

import signwire
from signwire import Picture
from signwire_bx5k.codec import frame, live, status
from signwire_onbon.refusals import Error

pytestmark = pytest.mark.fake_time
URL = "bx5k+emu://?model=5mk2&size=128x32&color=rg"
REPLY = frame.Header(destination=0x8000, source=1)
contents = pytest.mark.parametrize(
    "content", ["12", Picture(Image.new("RGB", (128, 32), "red"))], ids=["text", "picture"]
)


def answer_status(card, answer):
    """Returns the list of the questions that the card gets."""
    handle, asked = card.handle, []

    def scripted(data):
        if frame.decode(data).code != status.ReadStatus.code:
            return handle(data)
        asked.append(data)
        return answer

    card.handle = scripted
    return asked


@contents
async def test_a_power_cut_is_noticed_each_time_and_nothing_else_is(content, watch):
    async with signwire.connect(URL) as sign:
        poll = watch(sign)
        for _ in range(2):
            await sign.show(content)
            assert await poll(50) == [True] * 50
            sign.virtual.power_cycle()
            assert await poll() == [False]
        assert sign.virtual.flash_writes == 0


@contents
async def test_a_power_cut_before_the_first_poll_is_noticed(content, watch):
    async with signwire.connect(URL) as sign:
        poll = watch(sign)
        await sign.show(content)
        sign.virtual.power_cycle()
        assert await poll() == [False]


@contents
async def test_content_that_the_card_timed_out_is_not_lost(content, watch):
    async with signwire.connect(URL) as sign:
        poll = watch(sign)
        await sign.show(content, ttl=60)
        sign.virtual.advance(1)
        assert await poll(100, every=1) == [True] * 100
        assert sign.virtual.image().getbbox() is None
        await sign.show(content, ttl=60)
        sign.virtual.power_cycle()
        assert await poll() == [False]


async def test_a_cleared_card_has_nothing_to_lose(watch):
    async with signwire.connect(URL) as sign:
        poll = watch(sign)
        await sign.show("12")
        await sign.clear()
        sign.virtual.power_cycle()
        assert await poll(3) == [True] * 3


async def test_a_status_that_never_lists_the_areas_costs_one_resend(watch):
    async with signwire.connect(URL) as sign:
        poll, empty = watch(sign), await sign.native.read_status()
        answer_status(sign.virtual, frame.encode(REPLY, empty, 0))
        verdicts = []
        for number in range(5):
            await sign.show(str(number))
            verdicts += await poll()
        assert verdicts == [False, None, None, None, None]


@pytest.mark.parametrize(
    "answer",
    [
        None,
        frame.encode(REPLY, live.Nack(), Error.COMMAND),
        frame.encode(REPLY, live.Ack(), 0),
        frame.encode(REPLY, status.ReadStatus(), 0),
    ],
    ids=["silence", "refusal", "bare acknowledgement", "another layout"],
)
async def test_a_card_without_a_status_cannot_tell_but_must_still_answer(answer, watch):
    async with signwire.connect(URL) as sign:
        poll, asked = watch(sign), answer_status(sign.virtual, answer)
        await sign.show("12")
        assert (await poll(10), len(asked)) == ([None] * 10, 1)
        sign.virtual.handle = lambda data: None
        with pytest.raises(signwire.NoReplyError):
            await poll()
