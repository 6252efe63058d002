"""Cards that lack a command or a font."""

import asyncio
import contextlib

import pytest

import signwire
from signwire import NoReplyError, RefusedError, Scene, Text, UnsupportedError
from signwire.drivers.decoding import decode
from signwire.virtual import Faults
from signwire_cpower.codec import frame
from signwire_cpower.driver import DRIVER

URL = "cpower+emu://?size=128x32&color=rg&model=5200&framing=serial"
fake_time = pytest.mark.fake_time
either_kind = pytest.mark.parametrize("firmware", ["old", "old-silent"])


def names(sent):
    return [each.command for each in decode(DRIVER, b"".join(sent))]


@pytest.fixture
def answer(framed):
    """Has a card answer the frames of a code and a first byte with a flag and data, or not."""

    def script(card, code, reply, lead=b""):
        handle = card.handle

        def scripted(raw):
            found = frame.decode(raw)
            if found.code != code or not found.data[4:].startswith(lead):
                return handle(raw)
            return reply and framed(f"e83201 {code:02x} {reply}")

        card.handle = scripted

    return script


@fake_time
@either_kind
async def test_each_later_command_costs_one_short_try(sent, firmware):
    now = asyncio.get_running_loop().time
    async with signwire.connect(URL, trace=sent, firmware=firmware) as sign:
        began = now()
        for scene in (Scene.rows("A", "B"), Scene.columns("A", "B")):
            assert (await sign.show(scene)).acknowledged
            info = await sign.info()
        await sign.show(Scene.rows("C", "D"), store=True)
        assert now() - began < 3
        sign.virtual.power_cycle()
        assert sign.virtual.text() == "C\nD"
    assert (info.firmware, info.power, info.assumed) == ("3.2", None, ("fonts",))
    assert [names(sent).count(name) for name in ("batch", "query-fonts", "query-power")] == [1] * 3


@fake_time
@pytest.mark.parametrize("code", ["01", "02", "12", "80"])
async def test_a_batch_may_be_refused_with_any_code(sent, answer, code):
    async with signwire.connect(URL, trace=sent) as sign:
        answer(sign.virtual, 0x7B, f"{code} 01000000 60", lead=b"\x60")
        await sign.show("A")
        sent.clear()
        await sign.show(Scene.rows("B", "C"))
        assert sign.virtual.text() == "B\nC"
    assert names(sent) == ["split-windows", "show-text", "show-text"]


@fake_time
async def test_a_refusal_for_another_reason_is_not_taken_for_a_lack(new_bus, sent):
    bus = new_bus(URL)
    async with signwire.connect(bus.urls[0].replace("128x32", "128x64"), trace=sent) as sign:
        with pytest.raises(RefusedError, match="outside its screen"):
            await sign.show("A")
        bus.faults = Faults(busy=1)
        with pytest.raises(RefusedError, match="damaged"):
            await sign.show(signwire.Zone("A", height=32))
        bus.faults = Faults()
        await sign.show(signwire.Zone("A", height=32))
    assert names(sent)[-1] == "batch"


@fake_time
async def test_a_broadcast_reaches_old_cards_too(new_bus):
    bus = new_bus(f"{URL}&address=1", f"{URL}&address=2&firmware=old-silent")
    async with signwire.connect(bus.urls[0].replace("address=1", "address=255")) as sign:
        await sign.show("ALL")
    assert [card.text() for card in bus.cards] == ["ALL", "ALL"]


@fake_time
@either_kind
@pytest.mark.parametrize(
    "call",
    [
        lambda sign: sign.set_power(False),
        lambda sign: sign.read_sensors(),
        lambda sign: sign.list_files(),
        lambda sign: sign.download("a.gif"),
    ],
)
async def test_an_ability_without_its_command_is_unsupported(sent, firmware, call):
    async with signwire.connect(URL, trace=sent, firmware=firmware) as sign:
        for _ in range(2):
            sent.clear()
            with pytest.raises(UnsupportedError, match="firmware seems to lack"):
                await call(sign)
    assert sent == []


@fake_time
async def test_one_lost_frame_does_not_cost_a_recent_card_an_ability():
    async with signwire.connect(URL) as sign:
        await sign.show("A")
        card, handle, losses = sign.virtual, sign.virtual.handle, [True]
        card.handle = lambda raw: None if losses and losses.pop() else handle(raw)
        await sign.set_power(False)
        assert not card.power


@fake_time
@pytest.mark.parametrize("reply", [None, "01 00", "01 01"], ids=["silence", "refusal", "short"])
@pytest.mark.parametrize(("code", "part"), [(0x47, "clock"), (0x46, "brightness"), (0x76, "power")])
async def test_info_does_without_what_the_card_does_not_tell(answer, reply, code, part):
    async with signwire.connect(URL) as sign:
        answer(sign.virtual, code, reply)
        info = await sign.info()
    parts = ("firmware", "clock", "brightness", "power")
    assert [each for each in parts if getattr(info, each) is None] == [part]


@fake_time
async def test_an_odd_version_still_answers_a_ping(answer):
    async with signwire.connect(URL) as sign:
        answer(sign.virtual, 0x2E, "01 00 52")
        await sign.ping()
        assert (await sign.info()).firmware is None
        sign.virtual.handle = lambda raw: None
        with pytest.raises(NoReplyError):
            await sign.info()


@fake_time
async def test_a_schedule_tells_no_brightness_without_the_time(answer):
    async with signwire.connect(URL) as sign:
        await sign.set_brightness_schedule({"07:00": 100, "21:00": 29})
        answer(sign.virtual, 0x47, None)
        assert (await sign.info()).brightness is None


@fake_time
async def test_text_gets_only_a_font_that_the_card_tells_of(sent, answer):
    async with signwire.connect(URL, trace=sent, encoding="gbk") as sign:
        answer(sign.virtual, 0x70, "01 02 00 00 0005 000c")
        info = await sign.info()
        assert (info.fonts, info.assumed) == (((8, 6, 0), (16, 8, 16), (24, 0, 24)), ())
        for words, size in (("A", 16), ("水", 24), ("A水", 16)):
            await sign.show(Text(words))
            [command] = decode(DRIVER, sent[-1])
            assert command.fields.get("items", [command.fields])[-1]["size"] == size


@fake_time
@pytest.mark.parametrize("data", ["02 0000 0000 0000", "01 0000 0005 0000", "02 00"])
async def test_an_odd_answer_leaves_the_fonts_assumed(answer, data):
    async with signwire.connect(URL) as sign:
        answer(sign.virtual, 0x70, f"01 {data}")
        info = await sign.info()
    assert (len(info.fonts), info.assumed) == (8, ("fonts",))


@pytest.mark.parametrize(
    ("color", "assumed"), [("&color=rg", ("fonts",)), ("", ("color", "fonts"))]
)
async def test_a_card_that_hangs_up_on_command_70_is_still_shown_text(new_bus, color, assumed):
    card = new_bus(URL).cards[0]

    async def talk(reader, writer):
        with contextlib.closing(writer), contextlib.suppress(asyncio.IncompleteReadError):
            while frame.decode(raw := await reader.readuntil(b"\xae")).code != 0x70:
                writer.write(card.handle(raw))

    async with await asyncio.start_server(talk, "127.0.0.1", 0) as server:
        port = server.sockets[0].getsockname()[1]
        url = URL.replace("emu://", f"tcp://127.0.0.1:{port}").replace("&color=rg", color)
        async with signwire.connect(url, retries=0) as sign:
            await sign.show("A")
            assert (card.text(), (await sign.info()).assumed) == ("A", assumed)
