"""The C-Power client and virtual card against what the vendor's library sends and reads."""

from datetime import datetime, time

import pytest
from PIL import Image

import signwire
from signwire import DecodeError
from signwire.drivers.decoding import decode
from signwire_cpower.codec import frame, status
from signwire_cpower.codec.fields import Disk, TimerAction, Transition
from signwire_cpower.codec.zones import TextZone
from signwire_cpower.driver import DRIVER

URL = "cpower+emu://?size=128x32&color=mono&framing=network"
WHEN = datetime(2024, 5, 6, 7, 8, 9)
SENSORS = ("celsius", "fahrenheit", "humidity")
VERSION = ("card_type", "logic", "bios", "app")
#: For each reply: the call, and the values that the library read. Names stand for the record's.
READ = {
    "oracle-fonts": ("fonts", ("font_type", "ascii_sizes", "extended_sizes")),
    "oracle-version": ("version", VERSION),
    "oracle-version-6200": ("version", VERSION),
    "oracle-sensors-text": ("sensors", SENSORS),
    "oracle-screenshot-info": ("play_status", ("program",)),
    "oracle-ours-gettime": (
        "clock",
        {"year": 2024, "month": 5, "day": 6, "hour": 7, "minute": 8, "second": 9},
    ),
    "oracle-ours-gettemphumi": (
        "sensors",
        {"celsius": 21.5, "fahrenheit": 70.6875, "humidity": 45},
    ),
    "oracle-ours-readsoftwareswitchinfo": ("power", {"lit": True, "on": time(), "off": time()}),
    "oracle-ours-readnetworkparam": (
        "network",
        {"ip": "192.0.2.2", "gateway": "192.0.2.1", "mask": "255.255.255.0", "port": 5200},
    ),
    "oracle-ours-readidbaudrate": ("serial_port", {"card_id": 1, "baud": 115200}),
}
TESTED_APART = {"oracle-list-position", "oracle-fonts-ours", "oracle-version-ours"}
#: These are in test_cpower_programs.py.
OF_PROGRAMS = ("oracle-tpl-", "oracle-screenshot-piece")
ZONE = TextZone(box=(0, 0, 96, 16), first=1, last=1)
CALLS = {
    "dll-push": lambda c: c.push_variable(1, "zz", 3),
    "dll-timer": lambda c: c.set_timers(TimerAction.INITIALIZE, 3, countdown=90, start=True),
    "dll-zones-vars": lambda c: c.set_zones_and_variables({1: ZONE}, {1: "qq"}, times=5),
    "dll-batch": lambda c: c.send_batch("06"),
    "dll-image-scroll": lambda c: c.show_image(
        0, two_dots(), 8, 2, effect=Transition.ENDLESS_LEFT, stay=0
    ),
    "dll-quick-start": lambda c: c.quick_upload("a.bin", bytes(600), modified=WHEN),
    "dll-format": lambda c: c.format_disk(Disk.USER),
    "dll-schedule-get": lambda c: c.power_schedule(),
    "dll-schedule-set": lambda c: c.set_power_schedule(time(7, 30), time(22, 15)),
    "dll-brightness-set": lambda c: c.set_brightness(range(24)),
    "dll-id-baud-set": lambda c: c.set_serial_port(5, 9600),
}


def two_dots():
    return Image.frombytes("1", (8, 2), b"\x80\x01").convert("RGB")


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


def test_every_reply_to_a_command_of_the_client_is_tested(records):
    replies = {name for name in records if name.startswith("oracle")}
    assert {name for name in replies if not name.startswith(OF_PROGRAMS)} == {*READ, *TESTED_APART}


@pytest.mark.parametrize("name", READ)
def test_a_reply_is_read_as_the_library_reads_it(records, sign, name):
    method, values = READ[name]
    if not isinstance(values, dict):
        values = {key: records[name]["meaning"][key] for key in values}
    sign.virtual.handle = lambda raw: records[name]["data"]
    found = getattr(sign.native, method)()
    assert {key: getattr(found, key) for key in values} == values


def test_the_list_goes_on_where_the_library_does(records, sign, sent):
    sign.virtual.handle = lambda raw: records["oracle-list-position"]["data"]
    found = [(each.name, each.size, each.modified) for each in sign.native.list_files()]
    assert found == [("a.gif", 10, WHEN), ("b.gif", 20, WHEN)]
    assert sent[1:] == [records["dll-file-list-next"]["data"]]


def test_a_font_reply_is_known_by_its_selector(records):
    assert [each.command for each in decode(DRIVER, records["oracle-fonts"]["data"])] == [
        "query-fonts"
    ]
    with pytest.raises(DecodeError, match="selector 02"):
        status.QueryFonts.read_reply(frame.decode(records["oracle-fonts-ours"]["data"]).data)


@pytest.mark.parametrize("firmware", ["current", "old"])
def test_the_virtual_version_is_long_enough_for_the_library(records, frames, firmware):
    [query] = (each["data"] for each in frames("cpower") if each["id"] == "dll-version")
    too_short = frame.decode(records["oracle-version-ours"]["data"]).data
    with signwire.open(URL, firmware=firmware) as sign:
        assert len(frame.decode(sign.virtual.handle(query)).data) > len(too_short)


def test_the_virtual_card_tells_its_fonts_as_the_library_reads_them(records, frames):
    [query] = (each["data"] for each in frames("cpower") if each["id"] == "dll-font-info")
    with signwire.open(URL, fonts="8,16,24,32") as sign:
        told = frame.decode(sign.virtual.handle(query)).data
    assert told[:5] == frame.decode(records["oracle-fonts"]["data"]).data[:5]


@pytest.mark.parametrize("name", CALLS)
def test_the_client_sends_what_the_library_does(records, sign, sent, name):
    CALLS[name](sign.native)
    assert frame.decode(sent[0])[1:] == frame.decode(records[name]["data"])[1:]


def test_the_virtual_card_answers_every_known_request_of_the_published_clients(frames):
    unanswered = set()
    for record in (*frames("cpower"), *frames("cpower-programs")):
        if record["valid"] and record["direction"] == "request" and "-long-" not in record["id"]:
            request = frame.decode(record["data"])
            asking = request._replace(wrapping=frame.SERIAL, card_id=1, flag=1).encode()
            [found] = decode(DRIVER, asking)
            with signwire.open(URL) as sign:
                if found.command != "unknown" and not sign.virtual.handle(asking):
                    unanswered.add(record["id"])
    assert unanswered == {"dll-quick-end", "dll-file-info"}  # There is no upload, and no file.
