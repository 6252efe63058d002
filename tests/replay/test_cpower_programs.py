"""Numbered programs and screenshots, against what the vendor's library sends, reads and writes."""

import json
import os
from datetime import date, datetime, time
from pathlib import Path

import pytest

import signwire
from signwire import Colors, NoReplyError, RefusedError, When
from signwire.drivers.decoding import decode
from signwire.sdk import Box
from signwire_cpower.codec import envelope, frame, messages
from signwire_cpower.codec import templates as t
from signwire_cpower.codec.fields import ClockPart, Ink, Transition
from signwire_cpower.codec.plans import Plan
from signwire_cpower.codec.windows import PictureFormat
from signwire_cpower.driver import DRIVER

URL = "cpower+emu://?size=96x16&color=rg&framing=network&timeout=0.05&retries=0"
TAG = 0x01020304
LEFT, RIGHT = Box(0, 0, 64, 16), Box(64, 0, 32, 16)
TEXT = t.TextStyle(effect=Transition.ENDLESS_LEFT, stay=0, align=1, valign=1)
CLOCK = t.ClockStyle(size=8, color=Ink.GREEN, parts=ClockPart.HOUR | ClockPart.MINUTE)
DOTS = bytes.fromhex("49310800020001008001")
HI = t.ProgramWindow(LEFT, TEXT, t.PlainText(text=b"Hi"))
PICTURE = t.ProgramWindow(
    RIGHT, t.PictureStyle(), t.Picture(format=PictureFormat.SIMPLE, image=DOTS)
)
DEFAULTS = t.Defaults(speed=2, clock_parts=0x38, align=1, valign=1)
WORKDAYS = Plan(
    priority=2,
    days=frozenset(range(1, 6)),
    first=date(2026, 1, 1),
    last=date(2026, 12, 31),
    start=time(8),
    end=time(17, 30),
    programs=(5, 2),
)
CALLS = {
    "define": lambda c: c.define_template(
        96,
        16,
        Colors.RG,
        [t.Window(box=LEFT, style=TEXT), t.Window(box=RIGHT, style=CLOCK)],
        defaults=DEFAULTS,
    ),
    "enter": lambda c: c.set_template_mode(True, save=False),
    "enter-keep": lambda c: c.set_template_mode(True),
    "leave": lambda c: c.set_template_mode(False, save=False),
    "query-size": lambda c: c.template(),
    "delete-all": lambda c: c.delete_programs(),
    "delete": lambda c: c.delete_programs(2, 7),
    "text": lambda c: c.set_program_text(2, 1, "Hi", tag=TAG),
    "text-long-0": lambda c: c.set_program_text(2, 1, "A" * 600, tag=TAG),
    "picture": lambda c: c.set_program_picture(3, 1, DOTS, kind=PictureFormat.SIMPLE, tag=TAG),
    "picture-format": lambda c: c.set_program_picture(
        3,
        1,
        DOTS,
        kind=PictureFormat.SIMPLE,
        look=t.PictureLook(stay=5, speed=3, effect=Transition.ENDLESS_LEFT),
        tag=TAG,
    ),
    "clock-default": lambda c: c.set_program_clock(2, 2, tag=TAG),
    "alone": lambda c: c.write_program(5, [HI, PICTURE], tag=TAG),
    "alone-clock": lambda c: c.write_program(6, [HI, t.ProgramWindow(RIGHT, CLOCK)], tag=TAG),
    "list": lambda c: c.programs(),
    "tag": lambda c: c.program_tag(5),
    "props": lambda c: c.set_program_properties(
        2,
        5,
        level=2,
        loops=3,
        minutes=300,
        validity=(datetime(2026, 1, 2, 3, 4, 5), datetime(2027, 6, 7, 8, 9, 10)),
        periods=[(time(8), time(12)), (time(14), time(18, 30))],
    ),
    "props-all": lambda c: c.set_program_properties(loops=1),
    "plan": lambda c: c.set_plan(1, WORKDAYS, tag=TAG),
    "plan-delete": lambda c: c.delete_plans(1, 3, tag=TAG),
}


@pytest.fixture
def records(frames):
    return {record["id"]: record for record in frames("cpower-programs")}


@pytest.fixture
def sent():
    return []


@pytest.fixture
def sign(sent):
    with signwire.open(URL, trace=lambda way, raw: way == "sent" and sent.append(raw)) as sign:
        yield sign


@pytest.fixture
def obey(records, sign):
    """Gives the virtual card some of the library's requests, and returns the last reply."""

    def run(*names):
        for name in names:
            reply = frame.decode(sign.virtual.handle(records[f"dll-tpl-{name}"]["data"]))
        return reply

    return run


def body(raw):
    return frame.decode(raw)[1:]


def test_every_frame_decodes_whole(records):
    odd = {}
    for name, record in records.items():
        before = records["dll-tpl-text-long-0"]["data"] * name.endswith("-long-1")
        found = list(decode(DRIVER, before + record["data"]))[-1]
        assert (found.valid, found.direction) == (True, record["direction"]), name
        if found.command == "unknown" or (found.rest and ("tpl" in name or "screenshot" in name)):
            odd[name] = found.command
    # The second is a reply that the library refuses too.
    assert odd == {"dll-instant-74": "unknown", "oracle-tpl-text-ack-83": "query-template"}


def test_every_request_is_encoded_again_to_the_same_bytes(records):
    # The probe has reserved bits set, and the long text is in two packets.
    for name in records.keys() - {"dll-tpl-define-probe"}:
        if name.startswith("dll-tpl") and "-long-" not in name:
            data = envelope.Packet.decode(frame.decode(records[name]["data"]).data).payload
            assert messages.read(envelope.CODE, data)[0].data() == data, name


@pytest.mark.parametrize("name", CALLS)
def test_the_client_sends_what_the_library_does(records, sign, sent, obey, name):
    obey("define", "enter", "alone")
    CALLS[name](sign.native)
    names = [name, "text-long-1"] if "-long-" in name else [name]
    assert list(map(body, sent)) == [body(records[f"dll-tpl-{each}"]["data"]) for each in names]


def test_deleting_all_plans_has_the_byte_that_the_library_leaves_off(records, sign, sent, obey):
    obey("define", "enter", "plan", "plan-delete-all")
    assert (sign.native.plans(), len(sign.virtual.warnings)) == ({}, 1)
    sign.native.delete_plans(tag=TAG)
    theirs = frame.decode(records["dll-tpl-plan-delete-all"]["data"]).data
    assert frame.decode(sent[-1]).data[4:] == theirs[4:] + b"\xff"


def test_a_timetable_becomes_the_librarys_plan(records, sign, sent):
    sign.show("A", store=2, when=When("mon-fri", "08:00-17:30", "2026-01-01..2026-12-31"))
    [ours] = (data for raw in sent if (data := frame.decode(raw).data[4:])[:1] == b"\x8b")
    # From the weekdays to the end time.
    assert ours[7:20] == frame.decode(records["dll-tpl-plan"]["data"]).data[4:][7:20]


@pytest.mark.parametrize(
    ("requests", "reply"),
    [
        (("define", "enter", "query-size"), "state"),
        (("define", "enter", "text"), "text-ack"),
        (("define", "enter", "text", "alone", "list"), "list"),
    ],
)
def test_the_virtual_card_answers_what_the_library_reads(records, obey, requests, reply):
    assert obey(*requests)[1:] == body(records[f"oracle-tpl-{reply}"]["data"])


def test_the_virtual_card_plays_the_librarys_programs(sign, obey):
    card = sign.virtual
    assert [obey(name).flag for name in ("enter", "define", "alone")] == [0x01, 0, 0x80]
    obey("enter-keep", "alone")
    card.power_cycle()
    assert card.text() == "Hi"
    assert card.image().crop((64, 0, 96, 16)).getbbox() == (0, 0, 8, 2)
    obey("delete-all", "text", "clock", "plan")
    for day, hour, text in ((2, 7, ""), (2, 9, "Hi\n09:00"), (3, 9, "")):  # The 2nd is a Friday.
        card.clock = datetime(2026, 1, day, hour)
        assert card.text() == text
    obey("plan-delete", "props")
    for hour, text in ((11, "Hi\n11:00"), (13, "")):
        card.clock = datetime(2026, 1, 3, hour)
        assert card.text() == text


def test_replies_are_read_as_the_library_reads_them(records, sign):
    def answering(name):
        sign.virtual.handle = lambda raw: records[f"oracle-tpl-{name}"]["data"]
        return sign.native

    state = answering("state").template()
    assert (state.in_mode, state.usable) == (True, True)
    assert state.screen == t.TemplateScreen(colors=3, width=96, height=16, windows=2)
    assert answering("list").programs() == [2, 5]
    answering("text-ack").set_program_text(2, 1, "Hi")
    with pytest.raises(RefusedError, match="not in the template mode") as refusal:
        answering("not-in-mode").write_program(5, [HI])
    assert refusal.value.code == records["oracle-tpl-not-in-mode"]["meaning"]["dll_returns"]


@pytest.mark.fake_time
async def test_a_reply_under_the_code_that_the_manual_misprints_is_not_taken(records):
    async with signwire.connect(URL) as sign:
        sign.virtual.handle = lambda raw: records["oracle-tpl-text-ack-83"]["data"]
        with pytest.raises(NoReplyError):
            await sign.native.set_program_text(2, 1, "Hi")


def test_a_screenshot_is_fetched_as_the_library_does(records, sign, sent):
    first = frame.decode(records["oracle-screenshot-piece"]["data"])
    # The second of the two pieces, by the same layout: the end of the green plane.
    rest = bytes.fromhex("0b a1a2a3a4a5a6 0002 0002 00000100 0080") + bytes(127) + b"\x01"
    replies = [records["oracle-screenshot-info"]["data"], first.encode()]
    replies.append(first._replace(data=rest).encode())
    sign.profile()
    sent.clear()
    sign.virtual.handle = lambda raw: replies.pop(0)
    shot = sign.screenshot()
    assert sent[:2] == [records[f"dll-screenshot-{name}"]["data"] for name in ("start", "piece")]
    assert shot.size == (96, 16)
    assert (shot.getpixel((0, 0)), shot.getpixel((95, 15))) == ((255, 0, 0), (0, 255, 0))


def test_the_size_is_read_from_the_librarys_playbill(frames):
    frames("cpower-programs")  # Skips the test where there are none.
    path = Path(os.environ["SIGNWIRE_FRAMES"], "cpower-program-files.json")
    files = json.loads(path.read_text(encoding="utf-8"))
    with signwire.open("cpower+emu://") as sign:
        for name, data in files.items():
            sign.native.upload(name, bytes.fromhex(data))
        assert sign.virtual.text() == "Hi"
        sign.virtual.old_firmware = True  # It takes no screenshot.
        profile = sign.profile()
    assert (profile.width, profile.height, profile.colors) == (96, 16, Colors.RG)
