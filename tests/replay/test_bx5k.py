"""Frames that others made, against the decoder, the encoders and the virtual card."""

import re
from datetime import datetime
from pathlib import Path

import pytest

import signwire
from signwire import DecodeError
from signwire_bx5k import files, markup
from signwire_bx5k.codec import dots, frame, messages
from signwire_bx5k.codec.area import Entry, Place, Sound, TextArea, Voice
from signwire_bx5k.codec.network import ConnectMode
from signwire_bx5k.decoder import Bx5kDecoder

PAGE = Path(__file__).parents[2] / "docs/drivers/bx5k.md"


@pytest.fixture
def records(frames):
    return {record["id"]: record for record in frames("bx5k")}


@pytest.fixture
def valid(records):
    return [record for record in records.values() if record["valid"]]


def message_of(record):
    packet = frame.decode(record["data"])
    table = messages.REPLIES if messages.is_reply(packet) else messages.REQUESTS
    return packet, *packet.read(table[packet.code])


def area_meaning(area):
    unit, name = (1, "px") if area.place.in_pixels else (8, "8px")
    voice = area.voice or Voice()
    return {
        "type": 0, "x": area.place.x // unit, "x_unit": name, "y": area.place.y,
        "width": area.place.width // unit, "width_unit": name, "height": area.place.height,
        "id": area.id, "line_spacing": area.line_spacing, "run_mode": area.run_mode,
        "timeout": area.timeout, "sound_mode": area.sound, "voice": voice.speaker,
        "repeat": voice.repeats, "volume": voice.volume, "sound_speed": voice.speed,
        "sound_text": (area.spoken or b"").decode("gbk"),
        "extend_len": len(area.typesetting.encode()), "alignment": area.align | area.valign << 2,
        "single_line": 1 if area.single_line else 2, "new_line": 2 if area.wrap else 1,
        "effect": area.entry, "exit": 0, "speed": area.speed, "stay": 2 * area.stay,
        "text_len": len(area.text), "text": area.text.decode("gbk"),
    }  # fmt: skip


def meaning_of(record):
    packet, message, _ = message_of(record)
    header, fields = packet.header, vars(message)
    found = fields | {
        "dst": f"{header.destination:04X}", "src": f"{header.source:04X}",
        "check_mode": header.check_mode, "display_mode": header.display_mode,
        "device_type": f"{header.device_type:02X}", "data_len": 3 + len(packet.body),
        "command": frame.spell(packet.code), "response": packet.flag, "error": packet.flag,
        "file": fields.get("name"), "file_len": fields.get("size"),
        "brightness_type": 2 if fields.get("timed") else 1,
    }  # fmt: skip
    if "clock" in fields:
        found |= {"time": str(message.clock), "weekday": message.clock.isoweekday()}
    if "delete" in fields and message.delete != "all":
        found["delete"] = list(message.delete)
    if "number" in fields:
        program = files.read(message.data)
        playing = program.playing
        found |= {
            "block_num": message.number, "block_len": message.length, "block_addr": message.offset,
            "file_len": len(message.data), "file_crc_ok": True, "priority": playing.priority,
            "play_seconds": playing.seconds, "play_times": playing.plays, "areas": program.areas,
            "life": "f" * 16 if playing.first_day is playing.last_day is None else "limited",
            "week": int(len(playing.weekdays) == 7),
            "area_record_len": len(program.areas[0].encode()),
        }  # fmt: skip
    return found


def test_every_valid_frame_has_its_recorded_meaning(valid):
    about_the_bytes = {"name", "reserved", "bytes_3_4", "data_len_ok", "area_len_field", "areas"}
    assert len(valid) >= 52
    for record in valid:
        found, recorded = meaning_of(record), record["meaning"]
        wanted = {key: value for key, value in recorded.items() if key not in about_the_bytes}
        assert {key: found[key] for key in wanted} == wanted, record["id"]
        for index, area in enumerate(recorded.get("areas", ())):
            assert area.items() <= area_meaning(found["areas"][index]).items(), record["id"]


def test_the_decoder_knows_every_valid_frame_to_its_last_byte(valid):
    for record in valid:
        found = Bx5kDecoder().describe(record["data"])
        assert (found.direction, found.code) == (record["direction"], record["meaning"]["command"])
        assert (found.command == "unknown", found.rest) == (False, b""), record["id"]


def test_every_invalid_frame_is_refused(records):
    invalid = [record for record in records.values() if not record["valid"]]
    assert invalid
    for record in invalid:
        with pytest.raises(DecodeError):
            Bx5kDecoder().describe(record["data"])


def test_messages_encode_to_the_bytes_that_they_came_from(valid):
    differing = set()
    for record in valid:
        packet, message, _ = message_of(record)
        assert message.encode()[2 - message.reserved :] == packet.body[2:], record["id"]
        if frame.encode(packet.header, message, packet.flag) != record["data"]:
            differing.add(record["id"])
    # These senders put a length or FF into reserved bytes.
    assert differing == {
        *(f"manual-{number:02}" for number in (2, 10, 11, 12, 13, 14, 15)),
        *("rtu-delete-all", "rtu-brightness-12", "dust-clock-text"),
    }


def java_area(y=0, **fields):
    defaults = {"id": 0, "timeout": 5, "entry": Entry.QUICK, "stay": 4}
    return (TextArea(place=Place(0, y, 64, 16), **defaults | fields),)


def welcome(y, height, text, entry):
    place = Place(0, y, 128, height, in_pixels=True)
    return TextArea(place=place, wrap=True, entry=entry, speed=10, stay=5, text=markup.encode(text))


ONE_AREA = files.Program(areas=(welcome(0, 32, "欢迎光临Onbon", Entry.QUICK),))
TWO_AREAS = files.Program(
    areas=(welcome(0, 16, "欢迎光临", Entry.LEFT), welcome(16, 16, "1234", Entry.LEFT))
)
ANY = "address=0xFFFE"
CALLS = {
    "manual-01": ("", lambda card: card.start_file("P000", 0x49)),
    "manual-04": ("", lambda card: card.delete_page(0)),
    "manual-03": ("", lambda card: card.write_page(0, "www.onbonbx.com")),
    "manual-05": ("", lambda card: card.delete_special_area()),
    "manual-06": (ANY, lambda card: card.set_network(
        ConnectMode.STATIC, "192.168.0.235", "255.255.255.0", "192.168.0.1",
        server="192.168.0.1", server_port=6001, network_id="BX-NET000001")),
    "manual-07": (ANY, lambda card: card.set_mac("00:ff:fe:83:a8:56")),
    "manual-08": ("", lambda card: card.format()),
    "manual-09": ("", lambda card: card.ping()),
    "manual-16": (ANY, lambda card: card.update_areas((TextArea(
        place=Place(0, 0, 128, 32, in_pixels=True), id=0, timeout=10, speed=2, stay=5,
        text=markup.encode("欢迎光临")),))),
    "manual-19": (ANY, lambda card: card.write_file(ONE_AREA.encode())),
    "manual-20": (ANY, lambda card: card.write_file(ONE_AREA.encode())),
    "manual-21": ("", lambda card: card.lock_program("P000")),
    "manual-22": ("", lambda card: card.unlock_program("P000")),
    "manual-23": ("", lambda card: card.set_special_area(320, 0, 64, 64, pages=1, expiry=2)),
    "doc-two-area-program": ("device_type=0x63", lambda card: card.write_file(TWO_AREAS.encode())),
    "ledshow-set-clock": (f"{ANY}&device_type=0x61",
                          lambda card: card.set_clock(datetime(2021, 11, 11, 14, 54, 8))),
    "5k2-ping": ("device_type=0x58", lambda card: card.ping()),
    "rtu-status-query": ("", lambda card: card.read_status()),
    "gen-java-01": (ANY, lambda card: card.set_power(True)),
    "gen-java-02": (ANY, lambda card: card.set_power(False)),
    "gen-java-03": (ANY, lambda card: card.clear_screen()),
    "gen-java-04": (ANY, lambda card: card.set_clock(datetime(2024, 2, 29, 13, 45, 59))),
    "gen-java-06": (ANY, lambda card: card.update_areas(
        java_area(text=markup.encode(markup.Ink.GREEN, "0123")))),
    "gen-java-10": (ANY, lambda card: card.update_areas(java_area(
        sound=Sound.SHOWN_TEXT, voice=Voice(speaker=3, repeats=2), text=markup.encode("欢迎")))),
    "gen-java-11": (ANY, lambda card: card.update_areas(java_area(
        y=16, id=1, sound=Sound.OWN_TEXT, voice=Voice(repeats=3, volume=10, speed=2), stay=0,
        spoken=markup.encode("元宵节快乐"), entry=Entry.LEFT, text=markup.encode("新年快乐！")))),
    "gen-java-13": (ANY, lambda card: card.update_areas((), delete=(4,))),
}  # fmt: skip


@pytest.mark.parametrize("name", CALLS)
async def test_the_client_sends_the_same_bytes_for_the_same_input(records, name):
    options, call = CALLS[name]
    model = "5mk2" if name == "manual-05" else "6k1" if "0x61" in options else "6k3"
    url, seen = f"bx5k+emu://?model={model}&size=512x64&{options}", []
    async with signwire.connect(url, trace=lambda way, data: seen.append(data)) as sign:
        await sign.native.write_file(TWO_AREAS.encode())
        if model == "6k3":
            await sign.native.set_special_area(0, 32, 64, 32, pages=1)
        seen.clear()
        await call(sign.native)
    assert records[name]["data"] in seen


async def test_the_manuals_picture_is_shown_and_sent_again_byte_for_byte(records):
    example, seen = records["manual-25"], []
    picture = dots.unpack(message_of(example)[1].data, 64, 32, 2)
    assert picture.getpixel((0, 0)) == (0, 255, 0)  # It starts FF 00: red dark, green lit.
    url = "bx5k+emu://?size=64x32&color=rg"
    async with signwire.connect(url, trace=lambda way, data: seen.append(data)) as sign:
        await sign.show(signwire.Picture(picture))
        assert sign.virtual.image() == picture
    assert example["data"] in seen


@pytest.mark.parametrize(
    ("requests", "text"),
    [
        (["manual-02"], "012345QRSTTV'B"),
        (["manual-01", "manual-24"], "www.onbonbx.com"),
        (["manual-23", "manual-03"], "www.onbonbx.com"),
        (["manual-19", "manual-20"], "欢迎光临Onbon"),
        (["gen-zxw-01"], "12吨"),
    ],
)
async def test_the_virtual_card_shows_what_others_send(records, requests, text):
    model = "6k1" if requests == ["gen-zxw-01"] else "6k3"
    async with signwire.connect(f"bx5k+emu://?model={model}&size=512x64") as sign:
        for name in requests:
            assert frame.decode(sign.virtual.handle(records[name]["data"])).flag == 0
        assert sign.virtual.text() == text


async def test_the_virtual_card_answers_as_the_manual_prints(records):
    async with signwire.connect("bx5k+emu://") as sign:
        request = records["gen-java-01"]["data"]
        assert sign.virtual.handle(request) == records["manual-17"]["data"]
        assert sign.virtual.handle(request[:-2] + b"\x00\x5a") == records["manual-18"]["data"]
        assert sign.virtual.handle(records["manual-09"]["data"]) == records["rtu-ack"]["data"]


async def test_the_virtual_card_is_silent_on_the_frames_of_other_onbon_families(frames):
    async with signwire.connect("bx5k+emu://") as sign:
        for record in frames("bx5e") + frames("bx6e"):
            assert sign.virtual.handle(record["data"]) is None, record["id"]


def test_the_page_names_the_evidence_that_there_is(valid):
    def kind(source):
        if source.startswith("bx5k-") or "potocol.md" in source:
            return "manual example"
        return "vendor SDK" if source.startswith("generated by onbonlab") else "capture"

    rows = re.findall(r"^\| (A\d \w\w) \|.*\| (.*) \|$", PAGE.read_text("utf-8"), re.MULTILINE)
    assert len(rows) == len(messages.REQUESTS)
    for code, evidence in rows:
        kinds = {kind(each["source"]) for each in valid if each["meaning"]["command"] == code}
        assert kinds == (set() if evidence.endswith(" only") else set(evidence.split(", "))), code
