"""The expected bytes are the manuals' examples, or are put together from their tables."""

import inspect
import re
from datetime import datetime, time
from pathlib import Path

import pytest

import signwire
from signwire import InputError, Readings, RefusedError
from signwire.sdk import Box
from signwire_cpower.client import Client, Segment
from signwire_cpower.codec import envelope, messages
from signwire_cpower.codec.fields import Align, Disk, Ink, TimerAction, Transition, VAlign
from signwire_cpower.codec.zones import Fit, HintZone, PictureZone, TextZone, TimerFormat, TimerZone

BOX = Box(1, 2, 64, 16)
BOX_HEX = "0001 0002 0040 0010"


def test_the_manuals_examples_are_sent_byte_for_byte(sign, sent):
    sign.native.show_message("abc", times=2, effect=Transition.SCROLL_LEFT, speed=0)
    sign.native.show_text(0, "abc\ncba", align=Align.CENTER, speed=0)
    sign.native.power()
    assert [frame.hex() for frame in sent] == [
        "a56832017b010f00000011020b0000000302ff0000616263006e03ae",
        "a56832017b01130000001200000100000302ff00006162630d636261009a04ae",
        "a56832017601011301ae",
    ]


async def test_a_batch_is_the_manuals_example(sent):
    async with signwire.connect("cpower+emu://?size=64x24", trace=sent) as sign:
        async with sign.native.batch() as batch:
            await batch.split_windows([(0, y, 64, 8) for y in (0, 8, 16)])
            await batch.show_rich_text(0, [Segment("Text", "red", 8)], speed=0)
            await batch.show_clock(
                1,
                parts="month,day,hour,minute,second,weekday",
                text="time",
                color="white",
                size=64,
                short_year=True,
                date_style=2,
            )
            await batch.show_static_text(2, "Static", (0, 0, 64, 8), color="yellow", size=8)
        assert sign.virtual.text() == "Text\nStatic"
    assert [frame.hex() for frame in sent] == [
        "a56832017b016b000000600000047049001a010300000000004000080000000800400008000000100040000870"
        "49001602000000000003100054100065100078100074000000704900100501000300137e08ffffff74696d6500"
        "7049001704020100000000000040000800ffff00537461746963000212ae"
    ]


@pytest.mark.parametrize(
    ("call", "payload"),
    [
        (lambda c: c.play(), "08 00 00"),
        (lambda c: c.play(1, 300, save=True), "09 01 0002 0001 012c"),
        (lambda c: c.send_batch("06", "08 00 00"), "60 00 0002 7049 0001 06 7049 0003 080000"),
        (
            lambda c: c.show_stored_picture(0, "a.rpk", number=1),
            "03 00 00 03 0003 03 0000 0000 612e72706b2031 00",
        ),
        (
            lambda c: c.set_variables({2: "A" * 33}, span=True, clear=True, save=True),
            "0a 03 81 21 02" + "41" * 33,
        ),
        (lambda c: c.push_variable(5, "AB", 3, forward=True, step=2), "0d 12 03 02 05 4142"),
        (
            lambda c: c.set_timers(TimerAction.INITIALIZE, 1, 2, countdown=90, start=True),
            "0e 03 01 03 00015f90",
        ),
        (lambda c: c.set_timers(TimerAction.PAUSE, 8), "0e 80 04 00 00000000"),
        (
            lambda c: c.set_zones([
                TextZone(box=BOX, first=1, last=2, align=Align.RIGHT, valign=VAlign.MIDDLE),
                PictureZone(box=BOX, first=3, last=4, fit=Fit.TILE, stay=5),
                HintZone(box=BOX, windows=(1, 16), color=Ink.BLUE, inverted=True),
                TimerZone(box=BOX, timer=8, format=TimerFormat.HOURS, size=8),
            ]),
            f"0c 00 04 00 00  0106 {BOX_HEX} 0102 0003 1200  0203 {BOX_HEX} 0304 0005 0000"
            f"0600 {BOX_HEX} 8001 0003 c200  0700 {BOX_HEX} 0802 0003 1000",
        ),
        (
            lambda c: c.set_zones_and_variables(
                {4: TextZone(box=BOX, first=1, last=1)}, {1: "A"}, times=2, clear_zones=True
            ),
            f"0f 0002 0000 10 01 04 0100 {BOX_HEX} 0101 0003 1200 00 01 01 01 41",
        ),
    ],
)  # fmt: skip
def test_window_commands_follow_the_manuals_tables(sign, sent, enveloped, call, payload):
    call(sign.native)
    assert sent == [enveloped(payload)]


@pytest.mark.parametrize(
    ("call", "body"),
    [
        (lambda c: c.format_disk(Disk.SYSTEM), "26 01 00"),
        (lambda c: c.set_serial_port(7, 9600), "3e 01 00 07 04"),
        (lambda c: c.power_schedule(), "45 01 01"),
        (lambda c: c.set_power_schedule(time(7, 30), time(22)), "45 01 00 071e 1600 0000"),
        (lambda c: c.set_brightness([31] * 23 + [None]), "46 01 00" + "1f" * 23 + "ff"),
        (lambda c: c.set_clock(datetime(2012, 9, 16, 1, 2, 3)), "47 01 00 030201 00 10090c"),
    ],
)
def test_basic_commands_follow_the_manuals_tables(sign, sent, framed, call, body):
    call(sign.native)
    assert sent == [framed(f"683201 {body}")]


@pytest.fixture
def replying(sign, card, framed):
    def arrange(code, data):
        card.handle = lambda request: framed(f"e83201 {code} 01 {data}")
        return sign

    return arrange


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        ("03 8038 019b 00 50 00", Readings(celsius=-3.5, humidity=80)),
        ("03 2d330000 32360000 00 383000 00", Readings(celsius=-3, humidity=80)),
        ("01 0170 0496 00 00 00", Readings(celsius=23)),
        ("03 2d2d0000 2d2d0000 00 2d2d00 00", Readings()),
    ],
)
def test_sensors_are_read_in_both_forms(replying, data, expected):
    assert replying("75", data).read_sensors() == expected


@pytest.mark.parametrize(
    ("card_type", "expected"),
    [
        ("62", {"nxp": "33.19", "logic": "2.1", "bas": "7.0", "graph": "8.0"}),
        ("30", {"nxp": "33.19", "scan": "7.0", "net": "8.0"}),
        ("52", {"nxp": "1.3", "logic": "2.1", "scan": "7.0", "net": "8.0"}),
    ],
)
def test_versions_are_named_by_the_type_of_card(replying, card_type, expected):
    data = f"01 0001 0102 1321 {card_type} 00 0405 0000 0a06 0000 0007 0000 0008 0000 0009 0000"
    common = {"boot": "1.0", "bios": "5.4", "app": "6.10", "font": "9.0"}
    assert replying("4b", data).native.all_versions() == common | expected


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        ("00 52 10 21 000000 32", (0x52, "1.0", "2.1", "3.2")),
        ("00 52 10 21 000000 32 00", (0x52, "1.0", "2.1", "3.2")),
        ("01 33 10 0502 0000 1404 0000", (0x33, "1.0", "2.5", "4.20")),
        ("01 62 00 0002 1300 0604", (0x62, "1.3", "2.0", "4.6")),
    ],
)
def test_a_version_has_half_bytes_or_whole_ones(replying, data, expected):
    found = replying("2e", data).native.version()
    assert (found.card_type, found.logic, found.bios, found.app) == expected


@pytest.mark.parametrize(
    ("year", "read"),
    [("1800", 2024), ("e807", 2024), ("0008", 2048), ("cf07", 1999), ("7c00", 0), ("ffff", 0)],
)
def test_a_file_entry_is_read(replying, year, read):
    entry = b"abc".hex().ljust(64, "0") + b"txt".hex().ljust(24, "0")
    entry += f"2000 a701 0000 090807 00 0605 {year} 0000 04010000"
    [found] = replying("28", f"01 0100 0000 {entry}").list_files()
    modified = datetime(read, 5, 6, 7, 8, 9) if read else None
    assert found == signwire.FileInfo("abc.txt", 260, modified)


def test_a_clock_that_was_never_set_is_none(replying):
    assert replying("47", "01 00000000000000").native.clock() is None


def test_a_failure_is_named_in_words(replying):
    with pytest.raises(RefusedError, match="the card failed to tell its free space"):
        replying("29", "00").native.free_space()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda c: c.show_text(8, "A"), "window: 8"),
        (lambda c: c.show_text(0, "A\0B"), "control character"),
        (lambda c: c.show_text(0, "A", size=10), "not one of 8, 12"),
        (lambda c: c.show_text(0, "A", color="rouge"), "unknown colour"),
        (lambda c: c.show_rich_text(0, [Segment("\x1c1")]), "control character"),
        (lambda c: c.show_rich_text(0, "text"), "Segments"),
        (lambda c: c.show_clock(0, parts="hours"), "Did you mean 'hour'"),
        (lambda c: c.show_gif(0, b"\x89PNG"), "not a GIF"),
        (lambda c: c.show_gif(0, b"GIF89a" + bytes(2**17)), "limit is 131072"),
        (lambda c: c.show_stored_picture(0, "a.rpk 1"), "not the name"),
        (lambda c: c.split_windows([(0, 0, 8)]), "4 items"),
        (lambda c: c.set_variables({1: "A" * 40, 2: "B"}, span=True), "clashes"),
        (lambda c: c.set_variables({100: "A" * 40}, span=True), "past 100"),
        (lambda c: c.set_variables({1: "A" * 256}, span=True), "limit is 255"),
        (lambda c: c.push_variable(1, "A" * 70, 4, step=2), "takes 3 variables"),
        (lambda c: c.set_zones([TextZone(box=BOX, first=2, last=1)]), "comes after"),
        (lambda c: c.set_timers(TimerAction.START, 9), "from 1 to 8"),
        (lambda c: c.set_timers(TimerAction.PAUSE, 1, countdown=5), "only with"),
        (lambda c: c.send_batch("12 00"), "not a window command"),
        (lambda c: c.send_batch("06 00"), "not one window command"),
        (lambda c: c.set_brightness(32), "0 to 31"),
        (lambda c: c.set_network("192.0.2.9", "192.0.2.1", "255.0.255.0"), "mask"),
        (lambda c: c.set_serial_port(255, 9600), "1 to 254"),
        (lambda c: c.set_serial_port(1, 1200), "not one of 115200"),
    ],
)
def test_a_wrong_argument_is_named_and_sends_nothing(sign, sent, call, cause):
    with pytest.raises(InputError, match=cause):
        call(sign.native)
    assert sent == []


def test_what_cannot_be_undone_needs_consent():
    marked = {name for name, method in inspect.getmembers(Client) if hasattr(method, "destructive")}
    assert marked == {
        "define_template",
        "delete_plans",
        "delete_programs",
        "erase_windows", "format_disk", "remove_file", "set_network", "set_serial_port",
        "update_firmware",
    }  # fmt: skip


def test_the_page_lists_every_command_and_every_method():
    page = (Path(__file__).parents[3] / "docs/drivers/cpower.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| ((?:7B )?[0-9A-F]{2}) \| ([a-z-]+) \| (.+?) \|", page, re.MULTILINE)
    assert [(code, name) for code, name, _ in rows] == [
        (
            (bytes([kind.code]) + kind.lead * (kind.code == envelope.CODE)).hex(" ").upper(),
            messages.name_of(kind),
        )
        for kind in messages.COMMANDS
    ]
    listed = {method for *_, methods in rows for method in re.findall(r"`(\w+)`", methods)}
    assert listed == {name for name in dir(Client) if not name.startswith("_")}
