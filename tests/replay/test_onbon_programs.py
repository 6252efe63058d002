"""The conversations in which the vendor's SDKs store, list, read and delete programs."""

import zlib
from datetime import date, datetime, time

import attrs
import pytest
from PIL import Image

import signwire
from signwire import Picture, Scene, When, Zone
from signwire.drivers.decoding import decode
from signwire.sdk import Bitmap, Box, Motion, wire
from signwire.virtual import VirtualBus
from signwire_onbon.dynamic.codec import frame
from signwire_onbon.dynamic.codec.areas import Area, DisplayMode, Page, Transition
from signwire_onbon.dynamic.codec.programs import PlayPeriod, StoredProgram, Timetable, Turn

#: A Monday on which the recorded timetables are on.
MOMENT = datetime(2027, 3, 15, 9, 48, 26)
DAYS = {"monday": 1, "sunday": 7}


class Conversation:
    def __init__(self, name, records):
        self.name, self.records = name, records
        self.requests = [each for each in records if each["direction"] == "request"]
        self.meaning = self.requests[0]["meaning"]
        self.input = self.meaning["input"]
        self.java, self.sixth = name.startswith("java"), name.split("-")[0].endswith("6")
        model, panel = self.meaning["mock_card"].split("-")
        driver = records[0]["driver"]
        self.url = f"{driver}+emu://?size=128x32&model={model}&color="
        self.url += "full" if panel.isdigit() else panel
        self.url += f"&pixels=rgb{panel}" * (driver == "bx6q")
        self.url += "&swap_rg=on" * name.startswith("c5")

    @property
    def files(self):
        """Joined from the blocks, with none of our own code."""
        files = {}
        for record in self.requests:
            if record["meaning"]["code"] == "A103":
                body = frame.unpack(record["data"]).body
                name, offset = body[:4].decode(), int.from_bytes(body[5:9], "little")
                files[name] = files.get(name, b"")[:offset] + body[9:]
        return files

    def card(self):
        card = VirtualBus([self.url]).cards[0]
        card.clock = MOMENT
        return card

    def play_to(self, card):
        return [frame.unpack(card.handle(each["data"])).head.error for each in self.requests]

    def codec(self):
        card = self.card()
        return card.generation.programs(card.options.pixel_format(card.profile.colors, None))


@pytest.fixture
def conversations(frames):
    found = {}
    for record in frames("onbon-programs"):
        if name := record["meaning"].get("conversation"):
            found.setdefault(name, []).append(record)
    return [Conversation(name, records) for name, records in found.items()]


def of_kind(conversations, kind, count):
    stored = (each for each in conversations if "program" in each.meaning)
    found = [each for each in stored if each.input["areas"][0]["kind"] == kind]
    assert len(found) == count
    return found


def pictures(area):
    size = (area["w"], area["h"])
    if "fill" in area:
        return [Image.new("RGB", size, f"#{area['fill']}")] * area["page_count"]
    return [Image.frombytes("RGB", size, bytes.fromhex("".join(rows))) for rows in area["pages"]]


def top_bits(image):
    return image.point(lambda level: level >> 3)


def with_zlibs_crc(files):
    return {n: f[:-4] + zlib.crc32(f[:-4]).to_bytes(4, "little") for n, f in files.items()}


def test_every_frame_decodes_to_its_recorded_fields(frames):
    checked = 0
    for record in frames("onbon-programs"):
        driver = VirtualBus([f"{record['driver']}+emu://"]).cards[0].url.driver
        (found,) = decode(driver, record["data"])
        assert found.valid and found.command != "unknown", record["id"]
        if found.code.startswith("A1"):
            assert not found.rest, record["id"]
            ours = dict(found.fields, data_len=len(found.fields.get("data", "")) // 2)
            ours["type"] = {"program": 0, "data": 9}.get(ours.get("type"))
            for name, value in record["meaning"].get("fields", {}).items():
                assert ours[name] == value, record["id"]
                checked += 1
    assert checked > 500


def test_the_virtual_cards_take_every_conversation_but_the_broken_ones(conversations):
    by_name, refused = {each.name: each for each in conversations}, []
    for conversation in conversations:
        card = conversation.card()
        if "program" not in conversation.meaning:  # It may need the mock's programs 7 and 8.
            plan = by_name[f"{conversation.name.split('prog_')[0]}prog_plan"]
            plan.play_to(card)
            card.flash.files |= {f"{name[0]}008": file for name, file in plan.files.items()}
        if any(conversation.play_to(card)):
            refused.append(conversation.name)
        elif "delete" in conversation.name:
            assert f"P00{8 if conversation.java else 7}" not in card.flash.files
        else:
            assert conversation.files.items() <= card.flash.files.items(), conversation.name
    assert refused == [name for name in by_name if name.endswith("plan2")]
    assert (len(conversations), len(refused)) == (91, 3)


def test_the_virtual_cards_draw_the_recorded_pictures(conversations):
    for conversation in of_kind(conversations, "picture", 20):
        conversation.play_to(card := conversation.card())
        wanted = Image.new("RGB", (128, 32))
        for area in conversation.input["areas"]:
            wanted.paste(pictures(area)[0], (area["x"], area["y"]))
        assert top_bits(card.image()) == top_bits(wanted), conversation.name


def test_the_virtual_cards_keep_the_recorded_timetables(conversations):
    planned = [each for each in conversations if each.name.endswith("plan")]
    assert planned
    for conversation in planned:
        conversation.play_to(card := conversation.card())
        for moment, on in (
            ("2027-03-14 08:15:00", True), ("2027-03-14 08:14:58", False),
            ("2027-03-15 12:30:43", True), ("2027-03-15 12:30:46", False),
            ("2027-03-16 09:00:00", False), ("2027-03-08 09:00:00", False),
            ("2028-11-20 09:00:00", True), ("2028-11-26 09:00:00", False),
            ("2027-03-15 20:00:00", conversation.java),
        ):  # fmt: skip
            card.clock = datetime.fromisoformat(moment)
            assert bool(card.image().getbbox()) is on, (conversation.name, moment)


def test_the_virtual_cards_draw_the_recorded_clocks(conversations):
    for conversation in of_kind(conversations, "clock", 15):
        conversation.play_to(card := conversation.card())
        (area,), (given,) = conversation.meaning["program"]["areas"], conversation.input["areas"]
        hour, minute = ("08", "18") if "time_difference" in given else ("09", "48")
        shown = {0: "2027", 1: "03", 2: "15", 3: hour, 4: minute, 5: "26"}
        # Java writes the code of blue for yellow on three colours.
        color = "0000ff" if conversation.name == "java6-6E2-rgb-prog_clock" else given["color"]
        color = "ff0000" if "mono" in conversation.name else color
        card.clock = MOMENT
        screen, lit = card.image(), "1" if "Q" in conversation.name else "0"
        assert {bytes(each).hex() for _, each in screen.getcolors()} == {"000000", color}
        for unit in area["units"]:
            x, top = area["x"] + unit["x"], area["y"] + unit["y"]
            for glyph in (unit["glyphs"][int(digit)] for digit in shown.get(unit["kind"], "0")):
                bits = "".join(f"{byte:08b}" for byte in bytes.fromhex(glyph["hex"]))
                for y in range(min(glyph["h"], area["h"] - unit["y"])):
                    row = bits[8 * glyph["bytes_per_row"] * y :][: glyph["w"]]
                    wanted = "".join(color if bit == lit else "000000" for bit in row)
                    found = screen.crop((x, top + y, x + glyph["w"], top + y + 1)).tobytes()
                    assert found.hex() == wanted, (conversation.name, unit["kind"])
                x += glyph["w"]


def program_from(conversation):
    """The recorded input, with the defaults of the SDK that it was given to."""
    given, java6 = conversation.input, conversation.java and conversation.sixth
    areas = []
    for area in given["areas"]:
        transition = Transition(
            effect=DisplayMode(area["mode"]),
            speed=area["speed"],
            stay=area["stay"] / 100,
            clear_mode=int(java6),
        )
        pages = [Page(Bitmap.of(each), transition) for each in pictures(area)]
        areas.append(Area(Box(area["x"], area["y"], area["w"], area["h"]), pages))
    if "periods" not in given:
        timetable = Timetable() if conversation.java else Timetable(last=None)
        return StoredProgram(areas, timetable, Turn(seconds=5 * java6))
    ends = [map(time.fromisoformat, period.split("-")) for period in given["periods"]]
    timetable = Timetable(
        days=frozenset(DAYS[day] for day in given["weekdays"]),
        first=date.fromisoformat(given["start"]),
        last=date.fromisoformat(given["end"]),
        periods=tuple(PlayPeriod(start=start, end=end) for start, end in ends),
    )
    turn = Turn(priority=given["priority"], plays=given["play_times"], seconds=given["time_span"])
    return StoredProgram(areas, timetable, turn)


def test_our_picture_files_equal_the_vendors(conversations):
    for conversation in of_kind(conversations, "picture", 20):
        ours = conversation.codec().write(conversation.input["program"], program_from(conversation))
        theirs = with_zlibs_crc(conversation.files) if conversation.java else conversation.files
        assert ours == list(theirs.values()), conversation.name


def test_our_clock_and_text_files_equal_the_vendors(conversations):
    for conversation in of_kind(conversations, "clock", 15) + of_kind(conversations, "text", 4):
        theirs = list(with_zlibs_crc(conversation.files).values())
        program = conversation.codec().read(theirs)
        ours = conversation.codec().write(7, program)
        if conversation.java or not conversation.sixth:
            assert ours == theirs, conversation.name
        else:  # C shares its digits, so the references differ.
            assert len(ours[1]) == len(theirs[1])
            assert conversation.codec().read(ours) == program


async def test_show_writes_the_c_sdks_files_and_frames_for_its_timetable(conversations):
    plans = [each for each in conversations if each.name.endswith("plan") and not each.java]
    assert len(plans) == 3
    for conversation in plans:
        (area,), sent = conversation.input["areas"], []
        picture = Picture(
            pictures(area)[0], speed=Motion.speed_of(area["speed"], slowest=19, fastest=1)
        )
        zone = Zone(picture, x=area["x"], y=area["y"], width=area["w"], height=area["h"])
        when = When("mon,sun", "08:15-12:30:45", "2027-03-14..2028-11-25")
        async with signwire.connect(conversation.url) as sign:
            await sign.show(Scene([zone]), store=7, when=when)
            ours = sign.virtual.flash.files
        theirs = conversation.files
        # The SDK was asked for three plays and 300 s, which show has no words for.
        theirs["P007"] = theirs["P007"][:7] + b"\x01\x00\x00" + theirs["P007"][10:]
        assert ours == with_zlibs_crc(theirs), conversation.name

        def trace(way, data, sent=sent):
            sent.extend([data] * (way == "sent"))

        async with signwire.connect(conversation.url, trace=trace) as sign:
            await sign.native.write_files(tuple(conversation.files.values()))
        recorded = [each["data"] for each in conversation.requests]
        assert file_writes(sent) == file_writes(recorded), conversation.name


def file_writes(frames):
    packets = (frame.unpack(each)[1:] for each in frames)
    return [each for each in packets if each[0].code in (0xA102, 0xA103, 0xA108, 0xA109)]


async def test_the_client_reads_the_replies_that_the_sdks_read(conversations):
    calls = set()
    for conversation in conversations:
        replies = [each for each in conversation.records if each["direction"] == "reply"]
        if not replies:
            continue
        theirs = replies[0]["meaning"]["vendor_read_from_whole_conversation"]
        async with signwire.connect(conversation.url) as sign:
            sign.virtual.handle = lambda _, replies=replies: replies.pop(0)["data"]
            calls.add(call := conversation.input["call"])
            if call == "readProgram":
                file = await sign.native.read_file("P007")
                turn = conversation.codec()._outline(file)[0]
                names = ("priority", "programPlayTimes", "programTimeSpan")
                assert attrs.astuple(turn) == tuple(theirs[name] for name in names)
            elif call == "dir":
                entries = wire.plain(await sign.native.read_directory())
                assert entries == [each | {"type": "program"} for each in theirs]
            else:
                assert [each.name for each in await sign.native.read_directory()] == theirs
    assert calls == {"readProgram", "readProgramList", "dir"}


async def test_the_free_memory_is_what_the_sdks_read(frames):
    oracles = [each for each in frames("onbon-programs") if each["meaning"]["code"] == "A192"]
    assert len(oracles) == 2
    for record in oracles:
        driver = record["driver"]
        async with signwire.connect(f"{driver}+emu://?model={driver[2:]}2") as sign:
            sign.virtual.handle = lambda _, record=record: record["data"]
            memory = await sign.native.read_memory()
        assert (memory.total, memory.free) == (4194304, 4129024)
