"""The C-Power codec against frames that others made."""

import io
import re
from datetime import datetime
from pathlib import Path

import pytest
from PIL import Image

import signwire
from signwire import DecodeError, RefusedError
from signwire.drivers.decoding import decode
from signwire_cpower.client import Segment
from signwire_cpower.codec import envelope, frame, image, messages
from signwire_cpower.codec.fields import FONT_SIZES, Align, Transition, VAlign
from signwire_cpower.codec.zones import TextZone
from signwire_cpower.driver import DRIVER

PAGE = Path(__file__).parents[2] / "docs/drivers/cpower.md"
#: Their senders add or leave out a reserved byte at the end.
PADDED = {"manual-08", "manual-09", "clock-set-capture", "micolous-6-set_clock"}
FRAMINGS = {"serial": "a5", "network": "id_code", "mac": "a5+device_id"}
TWO_VARIABLES = {"1": "AB", "2": "CDE"}
#: What the records say only in words, or only as raw bytes.
TOLD = {
    "manual-01": ("show-message", {"times": 2, "effect": "scroll-left", "text": "abc"}),
    "manual-02": ("show-message", {"times": 3, "align": "center", "text": "abc\rcba"}),
    "manual-03": ("show-text", {"window": 0, "stay": 3, "size": 16, "text": "abc"}),
    "manual-04": ("show-text", {"align": "center", "text": "abc\rcba"}),
    "manual-07": ("query-power", {}),
    "manual-08": ("set-power", {"lit": False}),
    "manual-09": ("set-power", {"lit": True}),
    "echo-request": ("echo", {"payload": bytes(range(256)).hex()}),
    "echo-reply": ("echo", {"payload": bytes(range(256)).hex()}),
    "setnet-request": (
        "set-network",
        {"ip": "192.168.1.222", "gateway": "192.168.1.1", "port": 5200, "id_code": 2**32 - 1},
    ),
    "setnet-reply": ("set-network", {"ok": True}),
    "net-restart": ("restart", {}),
    "netty-restart-hw": ("restart", {}),
    "netty-restart-app": ("restart-app", {}),
    "rotulos-play": ("play", {"programs": [1], "save": False}),
    "traffic-save": ("save-windows", {"erase": False}),
    "micolous-8-save": ("save-windows", {"erase": False}),
    "clock-set-capture": ("set-time", {"when": "2012-09-15T20:16:12"}),
    "micolous-6-set_clock": ("set-time", {"when": "2012-09-15T19:39:59"}),
    "dll-ser-vars": ("set-variables", {"values": TWO_VARIABLES, "span": False}),
    "dll-ser-play-vars": ("play-with-variables", {"program": 258, "values": TWO_VARIABLES}),
    "dll-ser-zone": ("set-zones", {"save": True, "synchronous": True, "count": 1}),
    "dll-ser-play": ("play", {"programs": [1, 2]}),
    "dll-ser-play16": (
        "play-wide",
        {"programs": [1, 2], "screen": {"width": 0, "height": 0, "colors": 0x77, "windows": 1}},
    ),
    "dll-ser-save": ("save-windows", {"erase": False}),
    "dll-ser-clear": ("save-windows", {"erase": True}),
    "dll-ser-exit": ("exit-show", {}),
    "dll-ser-text-long-1": (
        "show-rich-text",
        {"text": [{"text": "A" * 200, "color": "red", "size": 16}]},
    ),
    "dll-time-get": ("query-time", {}),
    "dll-net-time-get-idcode": ("query-time", {}),
    "dll-time-set": ("set-time", {"when": "2012-09-15T19:39:59"}),
    "dll-version": ("query-version", {}),
    "dll-all-versions": ("query-all-versions", {}),
    "dll-temperature": ("query-sensors", {"temperature": True, "humidity": True}),
    "dll-brightness-get": ("query-brightness", {}),
    "dll-power-on": ("set-power", {"lit": True}),
    "dll-running-info": ("query-playing", {}),
    "dll-font-info": ("query-fonts", {}),
    "dll-net-get": ("query-network", {}),
    "dll-id-baud-get": ("query-serial-port", {}),
    "dll-file-list": ("list-files", {"position": 0, "disk": "user"}),
    "dll-free": ("query-free-space", {"disk": "user"}),
    "dll-file-create": (
        "start-upload",
        {"name": "a.txt", "size": 4, "modified": "2024-05-06T07:08:09"},
    ),
    "dll-file-write": ("write", {"block": "0102ffa5"}),
    "dll-file-close": ("end-upload", {"checksum": 0x01A7}),
    "dll-file-open-read": ("open-file", {"name": "a.txt", "disk": None}),
    "dll-file-read": ("read", {"length": 512, "handle": 3}),
    "dll-file-delete": ("remove-file", {"name": "a.txt"}),
    "dll-screenshot-info": ("take-screenshot", {"piece_size": 0}),
    "netty-template-enter": ("set-template-mode", {"on": True, "save": True}),
    "dll-ser-template-query": ("query-template", {}),
    "netty-template-text": ("set-program-text", {"tag": 1, "program": 1, "text": "hello_1"}),
}


@pytest.fixture
def records(frames):
    return {record["id"]: record for record in frames("cpower")}


def with_other_packets(records, name):
    """The frames of the record's whole command."""
    split = re.fullmatch(r"(.*-long)-\d", name)
    return [
        records[each]["data"] for each in ([split[1] + "-0", split[1] + "-1"] if split else [name])
    ]


def decoded(records, name):
    found = list(decode(DRIVER, b"".join(with_other_packets(records, name))))
    return found[records[name]["meaning"].get("packet", 0)]


def command_of(raws):
    first = frame.decode(raws[0])
    if first.code != envelope.CODE:
        return messages.read(first.code, first.data)
    payloads = (envelope.Packet.decode(frame.decode(raw).data).payload for raw in raws)
    return messages.read(first.code, b"".join(payloads))


def in_recorded_terms(command):
    """A command's fields under the names, and in the raw numbers, that the records use."""
    told = dict(vars(command))
    if "align" in told:
        told["align"] = command.align | command.valign << 2 | told.get("spacing", 0) << 4
    if "size" in told and "color" in told:
        told["font"] = FONT_SIZES.index(command.size) | told.get("style", 0) << 4
        told |= dict(zip("rgb", command.color, strict=True))
        told["text_hex"] = command.text.hex() + "00"
    if "area" in told:
        told |= dict(zip("xywh", command.area, strict=True)) | {"data_type": 1}
    if told.get("glyphs") is not None:
        told["rich3_hex"] = (
            "".join(f"{look:02x}{code:04x}" for look, code in command.glyphs) + "000000"
        )
    if "windows" in told:
        told["windows_xywh"] = [list(box) for box in command.windows]
    if "parts" in told:
        told |= {"content": command.parts, "format": command.hours_24 | command.short_year << 1}
    if "image" in told:
        told["image_bytes"] = len(command.image or command.name + "\0")
    return told


def test_every_valid_frame_decodes_to_its_recorded_meaning(records):
    for name, record in records.items():
        if not record["valid"]:
            continue
        meaning, found = dict(record["meaning"]), decoded(records, name)
        assert (found.valid, found.direction) == (True, record["direction"]), name
        cmd, *cc = found.code.lower().split()
        told = {**found.header, "framing": FRAMINGS[found.header["framing"]], "cmd": f"0x{cmd}"}
        if cc:
            told |= {"cc": f"0x{cc[0]}", "length": len(frame.decode(record["data"]).data) - 4}
        if found.direction == "request":
            told |= in_recorded_terms(command_of(with_other_packets(records, name))[0])
        elif found.direction == "reply" and cc:
            told["return_code"] = {"done": 0}[found.fields["result"]]
        if {"args_hex", "data_hex"} & set(meaning):
            assert name in TOLD
        # These are true of any valid frame, are in TOLD, or describe only the first packet.
        skipped = {"summary", "length_ok", "net_length_ok", "args_hex", "data_hex"}
        skipped |= {"rich3_hex", "image_bytes"} if "-long-" in name else set()
        meaning = {key: value for key, value in meaning.items() if key not in skipped}
        assert {key: told.get(key) for key in meaning} == meaning, name


def test_the_decoder_names_what_the_records_tell_in_words(records):
    for name, (command, fields) in TOLD.items():
        found = decoded(records, name)
        assert (found.command, {key: found.fields[key] for key in fields}) == (command, fields), (
            name
        )


def test_the_manuals_batches_decode_item_by_item(records):
    split, text, clock, static = decoded(records, "manual-06").fields["items"]
    assert [window["y"] for window in split["windows"]] == [0, 8, 16]
    assert text["text"] == [{"text": "Text", "color": "red", "size": 8}]
    assert clock["parts"] == ["month", "day", "hour", "minute", "second", "weekday"]
    assert (static["command"], static["window"], static["text"]) == (
        "show-static-text",
        2,
        "Static",
    )
    assert decoded(records, "manual-05").fields["items"] == [text, clock]


def test_every_invalid_frame_is_refused(records):
    invalid = [record["data"] for record in records.values() if not record["valid"]]
    assert len(invalid) == 2
    for raw in invalid:
        assert [found.valid for found in decode(DRIVER, raw)] == [False]
        with pytest.raises(DecodeError):
            frame.decode(raw)


def test_no_command_is_unknown_or_has_bytes_left_over(records):
    found = {name: decoded(records, name) for name, record in records.items() if record["valid"]}
    assert {name for name, each in found.items() if each.rest} <= PADDED
    assert "unknown" not in {each.command for each in found.values()}


def test_every_request_is_encoded_again_to_the_same_bytes(records):
    for name, record in records.items():
        if not record["valid"] or record["direction"] == "reply":
            continue
        raws = with_other_packets(records, name)
        first, data = frame.decode(raws[0]), command_of(raws)[0].data()
        if name in PADDED:
            assert data.rstrip(b"\0") == first.data.rstrip(b"\0"), name
            continue
        parts = [each.encode() for each in envelope.split(data)] if first.code == 0x7B else [data]
        assert [first._replace(data=part).encode() for part in parts] == raws, name


def picture(rows):
    """A PNG of red rows, each a byte with its leftmost pixel in the top bit."""
    drawn, file = Image.new("RGB", (8, len(rows))), io.BytesIO()
    for y, row in enumerate(rows):
        for x in range(8):
            drawn.putpixel((x, y), (255 * (row >> 7 - x & 1), 0, 0))
    drawn.save(file, "PNG")
    return file.getvalue()


HELLO = {"effect": Transition.SCROLL_LEFT, "align": Align.CENTER, "stay": 5}
ZONE = TextZone(box=(0, 0, 64, 16), first=1, last=2)
CALLS = [
    ("dll-ser-split", {}, lambda c: c.split_windows([(0, 0, 64, 16), (0, 16, 64, 16)])),
    ("dll-ser-text", {}, lambda c: c.show_rich_text(0, [Segment("Hello")], **HELLO)),
    (
        "dll-net-text",
        {"framing": "network"},
        lambda c: c.show_rich_text(0, [Segment("Hello")], **HELLO),
    ),
    ("dll-ser-text-long-0", {}, lambda c: c.show_rich_text(0, [Segment("A" * 200)], **HELLO)),
    (
        "dll-ser-text-gbk",
        {"encoding": "gbk"},
        lambda c: c.show_rich_text(0, [Segment("A水", "green")], stay=5),
    ),
    (
        "dll-ser-text-cp1251",
        {"encoding": "cp1251"},
        lambda c: c.show_rich_text(0, [Segment("Да")], stay=5),
    ),
    (
        "dll-ser-tagtext",
        {},
        lambda c: c.show_rich_text(
            0, [Segment("A"), Segment("B\n", "green"), Segment("C", "green", 8)], **HELLO
        ),
    ),
    ("dll-ser-pure", {}, lambda c: c.show_text(0, "Hello", **HELLO)),
    (
        "dll-ser-escaped-checksum",
        {},
        lambda c: c.show_text(0, "A", align=Align.CENTER, speed=39, stay=5),
    ),
    (
        "traffic-4",
        {"framing": "mac", "encoding": "gbk"},
        lambda c: c.show_text(
            0,
            "前方积水 缓慢通行",
            color="yellow",
            size=40,
            align=Align.CENTER,
            valign=VAlign.MIDDLE,
            speed=0,
        ),
    ),
    (
        "dll-ser-static",
        {},
        lambda c: c.show_static_text(0, "Hello", (1, 2, 64, 16), align=Align.CENTER),
    ),
    ("dll-ser-clock", {}, lambda c: c.show_clock(0)),
    (
        "dll-ser-image",
        {"color": "mono"},
        lambda c: c.show_image(0, picture([0x81, 0x7E]), 8, 2, x=1, y=2, stay=5),
    ),
    ("dll-ser-gif-ref", {}, lambda c: c.show_stored_picture(0, "a.gif", x=1, y=2, stay=5)),
    ("dll-ser-vars", {}, lambda c: c.set_variables({1: "AB", 2: "CDE"})),
    ("dll-ser-play-vars", {}, lambda c: c.play_with_variables(258, {1: "AB", 2: "CDE"})),
    ("dll-ser-zone", {}, lambda c: c.set_zones([ZONE], synchronous=True, save=True)),
    ("dll-ser-play", {}, lambda c: c.play(1, 2)),
    ("dll-ser-save", {}, lambda c: c.save_windows()),
    ("dll-ser-clear", {}, lambda c: c.erase_windows()),
    ("dll-ser-exit", {}, lambda c: c.exit_show()),
    ("dll-time-set", {}, lambda c: c.set_clock(datetime(2012, 9, 15, 19, 39, 59))),
    ("dll-net-time-get-idcode", {"framing": "network", "id_code": "01020304"}, lambda c: c.clock()),
    ("dll-power-on", {}, lambda c: c.set_power(True)),
    ("dll-temperature", {}, lambda c: c.sensors()),
    ("dll-file-list", {}, lambda c: c.list_files()),
    ("dll-free", {}, lambda c: c.free_space()),
    (
        "setnet-request",
        {},
        lambda c: c.set_network("192.168.1.222", "192.168.1.1", "255.255.255.0"),
    ),
]


@pytest.fixture
def exchange():
    """Gives the frames that a call sends to a virtual card."""

    def run(call, **options):
        traffic = []
        url = "cpower+emu://?size=128x32"
        with signwire.open(url, trace=lambda *seen: traffic.append(seen), **options) as sign:
            call(sign.native)
        return [raw for way, raw in traffic if way == "sent"]

    return run


@pytest.mark.parametrize(("name", "options", "call"), CALLS, ids=[row[0] for row in CALLS])
def test_the_client_sends_the_same_bytes_for_the_same_input(records, exchange, name, options, call):
    assert exchange(call, **options) == with_other_packets(records, name)


def test_file_transfers_are_those_of_the_vendors_library(records, exchange):
    def transfer(client):
        client.upload("a.txt", bytes.fromhex("0102ffa5"), modified=datetime(2024, 5, 6, 7, 8, 9))
        client.remove_file("a.txt")
        with pytest.raises(RefusedError):
            client.download("a.txt")

    steps = ("create", "write", "close", "delete", "open-read")
    assert exchange(transfer) == [records[f"dll-file-{step}"]["data"] for step in steps]


def test_three_planes_are_the_vendors_pixel_bytes(records):
    white = Image.frombytes("1", (64, 32), bytes(range(256))).convert("RGB")
    command, _ = command_of(with_other_packets(records, "dll-ser-image-long-0"))
    assert image.SimpleImage.of(white, signwire.Colors.RGB).encode() == command.image


@pytest.mark.parametrize(
    ("asked", "answer"),
    [
        ("echo-request", "echo-reply"),
        ("setnet-request", "setnet-reply"),
        ("gen2-text-request", "gen2-text-reply"),
        ("rotulos-split1", "net-split-reply-1"),
        ("rotulos-text-red", "net-text-reply"),
    ],
)
def test_the_virtual_card_answers_as_real_ones_did(records, asked, answer):
    with signwire.open("cpower+emu://?size=128x32&id=00606edfd2c5") as sign:
        assert sign.virtual.handle(records[asked]["data"]) == records[answer]["data"]


def test_the_page_gives_the_best_evidence_for_each_command(records, frames):
    ranks = ["manual example", "vendor SDK", "capture", "manual table only"]
    kinds = {None: 0, "vendor doc": 0, "vendor code": 1}
    best = {messages.name_of(kind): 3 for kind in messages.COMMANDS}
    for name, record in records.items():
        if record["valid"]:
            found = decoded(records, name)
            for command in (found.command, *(i["command"] for i in found.fields.get("items", ()))):
                best[command] = min(best[command], kinds.get(record.get("evidence"), 2))
    for record in frames("cpower-programs"):
        if record["direction"] == "request":
            for found in decode(DRIVER, record["data"]):
                if found.command in best:
                    best[found.command] = min(best[found.command], kinds[record["evidence"]])
    row = r"^\| (?:7B )?[0-9A-F]{2} \| ([a-z-]+) \| .+ \| (.+) \|$"
    listed = re.findall(row, PAGE.read_text(encoding="utf-8"), re.MULTILINE)
    assert dict(listed) == {command: ranks[rank] for command, rank in best.items()}
