"""The vendor's frames for the fifth generation, and all that the sixth has in common with it."""

import re
from datetime import datetime, time
from pathlib import Path

import pytest

import signwire
from signwire.drivers.decoding import decode
from signwire.drivers.url import SignURL
from signwire_bx5e import client
from signwire_onbon.dynamic.codec.frame import unpack

DOCS = Path(__file__).parents[2] / "docs" / "drivers"
HEADER_NAMES = {
    "dst": "destination",
    "src": "source",
    "phy": "link",
    "option": "has_barcode",
    "seq": "sequence",
    "frame_len_max": "max_frame",
    "data_len": "length",
    "data_crc": "crc",
}
SCHEDULE = (client.Timer(on=time(7, 30), off=time(22, 15)),)
#: By how a record's description starts: its code, its fields, and the call that sends it.
COMMANDS = {
    "wildcard ping": ("A2 00", {}, lambda native: native.ping()),
    "generation probe": ("A2 00", {}, None),
    "ping": ("A2 00", {}, lambda native: native.identify()),
    "read firmware": ("A2 04", {}, lambda native: native.read_firmware()),
    "power on": ("A2 05", {"on": True}, lambda native: native.set_power(True)),
    "power off": ("A2 05", {"on": False}, lambda native: native.set_power(False)),
    "power schedule: on 07:30, off 22:15": (
        "A2 06",
        {"timers": [{"on": "07:30:00", "off": "22:15:00"}]},
        lambda native: native.set_power_schedule(SCHEDULE),
    ),
    "manual brightness, wire level 7": (
        "A2 07",
        {"mode": "manual", "half_hours": [7] * 48, "thresholds": None, "levels": None},
        lambda native: native.set_brightness(7),
    ),
    "cancel power schedule": ("A2 08", {}, lambda native: native.cancel_power_schedule()),
    "lock screen, volatile": (
        "A2 0D",
        {"keep": False, "locked": True},
        lambda native: native.lock_screen(),
    ),
    "unlock screen, volatile": (
        "A2 0D",
        {"keep": False, "locked": False},
        lambda native: native.unlock_screen(),
    ),
    "read status": ("A2 0F", {}, lambda native: native.read_status()),
    "brightness query": ("A2 19", {}, lambda native: native.read_brightness()),
    "read network settings": ("A4 02", {}, lambda native: native.read_network()),
    "delete area 1": ("A7 01", {"ids": [1]}, lambda native: native.delete_areas((1,))),
    "delete areas 0 and 2": ("A7 01", {"ids": [0, 2]}, lambda native: native.delete_areas((0, 2))),
    "delete all areas": ("A7 01", {"ids": None}, lambda native: native.delete_areas()),
}


@pytest.fixture(params=["bx5e", "bx6e"])
def plugin(request):
    return request.param


@pytest.fixture
def records(frames, plugin):
    return frames(plugin)


def updates(records):
    return [record for record in records if "page_pixels" in record["meaning"]]


def commands(records):
    for record in records:
        meaning = record["meaning"]
        if "time" in meaning:
            when = datetime.fromisoformat(meaning["time"][:19])
            yield record, "A2 02", {"when": when.isoformat()}, lambda n, at=when: n.set_clock(at)
        elif "page_pixels" not in meaning:
            yield record, *next(v for k, v in COMMANDS.items() if meaning["what"].startswith(k))


def decoded(record, data=None):
    driver = SignURL.parse(f"{record['driver']}+emu://").driver
    (found,) = decode(driver, data or record["data"])
    return found


def url_for(record):
    """A sign like the vendor's mock, addressed as the vendor's software addressed it."""
    meaning = record["meaning"]
    model, _, panel = meaning.get("mock_card", "5E2-rg").partition("-")
    color = {"mono": "mono", "rg": "rg", "rgb1": "rgb"}.get(panel, "full")
    check = meaning.get("pixel_check", "")
    url = f"{record['driver']}+emu://?size=64x8&model={model}&color={color}"
    url += "&header=general" * (meaning["framing"] != "F0")
    url += "&swap_rg=on" * (check == "green before red")
    if record["driver"] == "bx6q":
        url += "&pixels=" + ("rgb888" if check.startswith("RGB888") else panel)
    return url + "&address=1" * (meaning["header"]["dst"] == 1)


async def sent_by(record, call):
    frames = []
    async with signwire.connect(url_for(record), trace=lambda _, f: frames.append(f)) as sign:
        await call(sign.native)
    return frames[-2]


def is_like_ours(record):
    """The C SDK's frames, and the manual's, leave no room for chance or taste."""
    return record["id"].startswith(("csdk", "doc"))


def bitmap(rows):
    return client.Bitmap(len(rows[0].split()), len(rows), bytes.fromhex(" ".join(rows)))


def area_for(record):
    given, fields = record["meaning"]["input"], record["meaning"]["fields"]
    transition = client.Transition(effect=2, speed=5, stay=3)
    border = given["border_width"] and client.Border(
        bitmap(given["border_unit"]), client.Movement(style=1, speed=2, step=3)
    )
    return client.Area(
        client.Box(given["x"], given["y"], fields["w"], fields["h"]),
        [client.Page(bitmap(rows), transition) for rows in given["pages"]],
        client.Rule(id=1),
        border or None,
    )


def reproducible(records):
    """The C SDK drops a fifth-generation border and rescales the picture to fill the gap."""
    return [r for r in updates(records) if "not reproduced" not in r["meaning"]["pixel_check"]]


def area_in(record, data=None):
    """The fields of the first area, with the sixth generation's pixels put into its pages."""
    fields = decoded(record, data).fields
    if "area" in fields:
        return fields["area"]
    (area,) = fields["areas"]
    pages = [
        page | {"pixels": fields["pixels"][2 * page["offset"] :][: 2 * page["length"]]}
        for page in area["contents"]["pages"]
    ]
    return area | {"pages": pages}


def test_every_frame_is_a_valid_request_and_none_is_unknown(records):
    for record in records:
        found = decoded(record)
        assert (found.valid, found.direction, found.rest) == (record["valid"], "request", b"")
        assert found.command != "unknown"


def test_every_frame_is_refused_with_one_bit_changed(records):
    for record in records:
        for at in (8, len(record["data"].rstrip(b"\x5a")) - 3):
            damaged = bytearray(record["data"])
            damaged[at] ^= 0x08
            assert not decoded(record, bytes(damaged)).valid, record["id"]


def test_headers_decode_to_their_meaning(records):
    for record in records:
        header = vars(unpack(record["data"]).header)
        for name, value in record["meaning"]["header"].items():
            if name != "header_xor":
                assert header[HEADER_NAMES.get(name, name)] == value, (record["id"], name)


def test_commands_decode_to_their_meaning(records):
    for record, code, fields, _ in commands(records):
        found = decoded(record)
        assert (found.code, found.fields) == (code, fields), record["id"]


async def test_the_client_sends_the_vendors_commands(records):
    for record, code, _, call in commands(records):
        if call:
            sent = await sent_by(record, call)
            ours, theirs = unpack(sent), unpack(record["data"])
            assert (ours.head.code, ours.body) == (theirs.head.code, theirs.body), record["id"]
            assert ours.header.version == theirs.header.version
            # The C SDK's ping names the type that its probe has just learnt.
            if is_like_ours(record) and (code != "A2 00" or record["id"] == "doc-ping"):
                assert sent == record["data"], record["id"]


def test_updates_decode_to_their_meaning(records):
    for record in updates(records):
        area, fields = area_in(record), record["meaning"]["fields"]
        assert area["rule"] == {
            "id": fields["area_id"],
            "run": ["loop"][fields["run_mode"]],
            "timeout": fields["timeout"],
            "all_programs": fields["relate_all"],
            "programs": [],
            "play": ["together", "alone"][fields["imme_play"]],
        }
        assert list(area["box"].values()) == [fields[name] for name in "xywh"]
        assert [page["pixels"] for page in area["pages"]] == record["meaning"]["page_pixels"]
        assert [page["transition"] for page in area["pages"]] == [
            {
                "effect": {2: "instant"}[page["display_mode"]],
                "clear_mode": page["clear_mode"],
                "speed": page["speed"],
                "stay": page["stay_time"] / 100,
                "repeat": page["repeat"],
                "used": page["valid_len"],
            }
            for page in fields["pages"]
        ]
        assert bool(area["border"]) == fields["border_flag"]
        if border := fields.get("border"):
            ours = area["border"]
            assert (ours["width"], ours["pattern"]) == (border["unit_width"], border["unit_data"])
            assert ours["movement"] == {
                "style": {1: "clockwise"}[border["style"]],
                "speed": border["speed"],
                "step": border["step"],
            }


async def test_the_same_pictures_give_the_vendors_pixel_bytes(records):
    for record in reproducible(records):
        area, meaning = area_for(record), record["meaning"]
        sent = await sent_by(record, lambda native, area=area: native.update_areas([area]))
        ours = area_in(record, sent)
        assert [page["pixels"] for page in ours["pages"]] == meaning["page_pixels"], record["id"]
        if area.border:
            pattern = meaning["fields"]["border"]["unit_data"]
            if meaning["pixel_check"] == "green before red":  # The C SDK does not swap a border.
                pattern = pattern[8:] + pattern[:8]
            assert ours["border"]["pattern"] == pattern, record["id"]
        if record["id"].startswith(("java5", "dynjava")):
            assert unpack(sent).body == unpack(record["data"]).body, record["id"]


def test_a_virtual_card_acknowledges_every_frame(records):
    for record in records:
        url = SignURL.parse(url_for(record))
        reply = url.driver.card(url).handle(record["data"])
        assert not unpack(reply).head.failed, record["id"]


def test_a_virtual_card_draws_the_vendors_updates(records):
    for record in reproducible(records):
        url, area = SignURL.parse(url_for(record)), area_for(record)
        (card := url.driver.card(url)).handle(record["data"])
        shown = card.image().crop((*area.inside[:2], area.inside.right, area.inside.bottom))
        given = area.pages[0].picture.image
        if card.profile.colors == "mono":
            assert shown.convert("L").point(bool) == given.convert("L").point(bool), record["id"]
        else:
            assert top_bits(shown) == top_bits(given), record["id"]


def top_bits(image):
    return image.point(lambda level: level >> 3)


def test_the_evidence_in_the_docs_is_that_of_the_frames(records, plugin, frames):
    page = (DOCS / f"{plugin}.md").read_text(encoding="utf-8")
    rows = dict(re.findall(r"^\| (A\d \w\w) \| .* \| (.*) \|$", page, re.MULTILINE))
    more = [record for record in frames("onbon-programs") if record["driver"] == plugin]
    found = [decoded(record) for record in records + more if record["id"] != "doc-ping"]
    run = {each.code for each in found if each.direction == "request" and each.command != "unknown"}
    assert {code for code, evidence in rows.items() if "vendor SDK" in evidence} == run
    assert [code for code, evidence in rows.items() if "manual example" in evidence] == ["A2 00"]
