import pytest
from PIL import Image

import signwire
from signwire import InputError, NoReplyError, Picture, Scene, Zone
from signwire.virtual import Faults, VirtualBus
from signwire_bx6e.client import (
    Area,
    Bitmap,
    Box,
    Numbers,
    Page,
    PlayMode,
    QueuePlace,
    Reading,
    Rule,
    Speech,
    SpokenArea,
    Voice,
)
from signwire_onbon.dynamic.codec import frame
from signwire_onbon.dynamic.codec.reports import SearchResult
from signwire_onbon.envelope import unwrap

pytestmark = pytest.mark.fake_time
PANEL = "size=64x16&color=rg&model=6e2"
DOT = [Page(Bitmap(1, 1, b"\xff\0\0"))]


@pytest.fixture
def sent():
    return []


@pytest.fixture
def connect(sent):
    """Connects to a URL, and keeps the data of each request under the area header in `sent`."""

    def trace(way, frame):
        if way == "sent":
            sent.append(unwrap(frame)[16:-2].hex())

    return lambda url: signwire.connect(url, trace=trace)


def squeezed(text):
    return text.replace(" ", "")


async def test_32_zones_go_in_one_frame(connect, sent):
    pictures = [Image.new("RGB", (2, 16), ("red", "lime")[n % 2]) for n in range(32)]
    async with connect(f"bx6e+emu://?{PANEL}") as sign:
        await sign.show(Scene.columns(*map(Picture, pictures)))
        assert [data[:14] for data in sent] == [squeezed("01 a700 0000 2000")]
        assert sign.virtual.image().getpixel((63, 0)) == (0, 255, 0)


async def test_areas_that_together_exceed_300_kb_go_in_several_frames(connect, sent):
    halves = [Picture(Image.new("RGB", (256, 256), color)) for color in ("red", "blue")]
    async with connect("bx6q+emu://?size=512x256") as sign:
        await sign.show(Scene.columns(*halves))
        assert [data[:14] for data in sent[-2:]] == [squeezed("01 a700 0000 0100")] * 2
        assert sign.virtual.image().getpixel((511, 0)) == (0, 0, 255)


@pytest.mark.parametrize(
    ("card", "options", "red"),
    [
        ("rgb888", "", "ff0000"),
        ("rgb565", "", "f800"),
        ("rgb565", "&byte_order=little", "00f8"),
    ],
)
async def test_a_6q_gets_the_pixel_format_that_it_reports(connect, sent, card, options, red):
    VirtualBus([f"bx6q+emu://?size=4x1&pixels={card}"], name="coding")
    async with connect(f"bx6q+emu://coding?size=4x1&color=full&model=6q2{options}") as sign:
        await sign.show(Picture(Image.new("RGB", (4, 1), "red")))
    assert sent[-1].endswith(f"{len(red) * 2:02x}000000" + red * 4)


async def test_a_stated_pixel_format_is_not_asked(connect, sent):
    async with connect("bx6q+emu://?size=64x16&color=full&model=6q2&pixels=rgb565") as sign:
        await sign.show(Zone("1"))
    assert [data[:6] for data in sent] == ["01a701", "01a700"]


async def test_an_area_cannot_wait_for_the_end_of_the_programs(connect, sent):
    async with connect(f"bx6e+emu://?{PANEL}") as sign:
        with pytest.raises(InputError, match="after the stored programs"):
            await sign.native.update_areas([Area(Box(0, 0, 1, 1), DOT, Rule(play=PlayMode.AFTER))])
    assert not sent


async def test_speech_is_inserted_as_the_manual_lays_it_out(connect, sent):
    async with connect(f"bx6e+emu://?{PANEL}") as sign:
        await sign.speak("12号")
    voice = "00 05 05 00 00000000 00000000 03000000 000000"
    assert sent == [squeezed(f"01 a707 0000 00 02 000000 1b000000 {voice} 04000000 3132bac5")]


async def test_the_queue_is_replaced_as_the_manual_lays_it_out(connect, sent):
    async with connect(f"bx6e+emu://?{PANEL}") as sign:
        await sign.native.replace_speech(
            ("A", "B"),
            voice=Voice(person=3, volume=10, repeats=2, gap=1.5),
            reading=Reading(numbers=Numbers.DIGITS),
            keep=True,
        )
    entry = "18000000 03 0a 05 00 02000000 96000000 03000000 010000 01000000"
    assert sent == [squeezed(f"01 a702 0000 01 02 00 {entry} 41 01 {entry} 42")]


async def test_an_area_speaks_as_the_manual_lays_it_out(connect, sent):
    async with connect(f"bx6e+emu://?{PANEL}") as sign:
        await sign.native.update_areas([SpokenArea(Box(0, 0, 1, 1), DOT, speech=Speech.of("A"))])
        assert list(sign.virtual.spoken) == ["A"]
    speech = "01 00 05 05 00 00000000 00000000 03 000000 01000000 41"
    assert squeezed(f"0100 0100 00 000000 {speech} 0000000000 0100 1a000000") in sent[0]


async def test_only_a_kept_queue_survives_a_power_cut():
    async with signwire.connect("bx6e+emu://") as sign:
        await sign.native.replace_speech(("kept",), keep=True)
        await sign.speak("last")
        await sign.native.speak("first", place=QueuePlace.NOW)
        assert list(sign.virtual.spoken) == ["first", "kept", "last"]
        sign.virtual.power_cycle()
        assert (list(sign.virtual.spoken), sign.virtual.flash_writes) == (["kept"], 1)


@pytest.mark.parametrize(
    ("text", "said", "charset"),
    [
        ("車位", "車位", 1),
        ("Łódź", "Łódź", 3),
        ("a\0b\x1b\ud800c", "a b  c", 0),
        ("[v0]gate [B12]", "(v0)gate (B12)", 0),
    ],
    ids=ascii,
)
def test_spoken_text_stays_text(text, said, charset):
    speech = Speech.of(text)
    assert (speech.text, speech.voice.charset) == (said, charset)


@pytest.mark.parametrize("text", ["", " \n", None, "x" * 600_000], ids=lambda text: repr(text)[:9])
async def test_what_cannot_be_said_sends_nothing(connect, sent, text):
    async with connect("bx6e+emu://") as sign:
        with pytest.raises(InputError):
            await sign.native.speak(text)
    assert not sent


async def test_speech_is_never_sent_twice(connect, sent):
    VirtualBus(["bx6e+emu://"], name="deaf", faults=Faults(drop=1))
    spoken = SpokenArea(Box(0, 0, 1, 1), DOT, speech=Speech.of("A"))
    async with connect(f"bx6e+emu://deaf?{PANEL}") as sign:
        for call in (lambda: sign.speak("A"), lambda: sign.native.update_areas([spoken])):
            with pytest.raises(NoReplyError):
                await call()
    assert len([each for each in sent if each.startswith("01a7")]) == 2


async def test_the_network_search_tells_the_panel():
    async with signwire.connect("bx6q+emu://?size=96x48&id=north") as sign:
        found = await sign.native.search_network()
    assert (found.network_id, found.screen.width, found.screen.height) == ("north", 96, 48)


async def test_a_card_tells_its_own_barcode_wherever_it_is_asked():
    bus = VirtualBus([f"bx6e+emu://?address={n}" for n in (1, 2)], name="barcodes")
    async with signwire.connect("bx6e+emu://barcodes?address=2") as sign:
        native = sign.native
        queries = (native.identify, native.read_status, native.read_network, native.search_network)
        assert {(await query()).barcode for query in queries} == {bus.cards[1].barcode}
        assert len(await native.read_controller_id()) == 16
    assert bus.cards[0].barcode != bus.cards[1].barcode


def ask(card, data):
    return frame.unpack(card.handle(frame.pack(0x07, bytes.fromhex(data), destination=1)))


def test_the_search_reply_has_the_offsets_of_the_vendors_header():
    card = VirtualBus(["bx6q+emu://?pixels=rgb565"]).cards[0]
    card.celsius = -5.2
    data = ask(card, "01 a403 0000").body
    assert (len(data), data[87], data[89], data[96], data[99]) == (0xA4, 16, 1, 1, 1)
    assert data[118:121] == bytes.fromhex("01 3400")
    assert SearchResult.decode(data[:100])[0].condition is None


@pytest.mark.parametrize(
    ("lock", "seconds", "warned"),
    [
        ("0b00 00 01 50303037 00 b80b0000", 30, False),
        ("0b00 00 01 50303037 01 02000000", 20, False),
        ("0a00 00 01 50303037 b80b0000", 30, False),
        ("0a00 00 01 50303037 00 00000bb8", 30, True),
    ],
    ids=["C on a serial line", "two plays", "C over TCP", "Java"],
)
def test_the_card_takes_every_form_of_the_program_lock(lock, seconds, warned):
    card = VirtualBus(["bx6e+emu://"]).cards[0]
    card.programs[7] = Bitmap(1, 1, bytes(3))
    assert not ask(card, f"01 a20e {lock}").head.failed
    card.advance(seconds - 1)
    assert card._status().program_locked
    card.advance(1)
    assert (card._status().program_locked, bool(card.warnings)) == (False, warned)


async def test_a_program_lock_has_the_mode_byte():
    frames = []
    async with signwire.connect("bx6e+emu://", trace=lambda _, data: frames.append(data)) as sign:
        sign.virtual.programs[7] = Bitmap(1, 1, bytes(3))
        await sign.native.lock_program(7, seconds=30)
    assert frames[-2].endswith(bytes.fromhex("01 a20e 0b00 00 01 50303037 00 b80b0000 5a"))
