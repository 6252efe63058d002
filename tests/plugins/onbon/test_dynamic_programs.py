"""Storing programs, and the files that they are."""

import zlib
from datetime import datetime

import pytest
from PIL import Image

import signwire
from signwire import (
    Clock,
    FitError,
    InputError,
    NoReplyError,
    Picture,
    RefusedError,
    Scene,
    Text,
    TransferError,
    UnsupportedError,
    When,
    Zone,
)
from signwire.virtual import Faults
from signwire_onbon.dynamic.codec import files
from signwire_onbon.refusals import Error

pytestmark = pytest.mark.fake_time
PANEL = "size=128x32&color=rg"
MORNINGS = When(hours="07:00-12:00")


def intercept(card, answer):
    """Have a card answer requests its own way, wherever `answer` gives something."""
    obey = card._obey
    card._obey = lambda request: answer(request) or obey(request)


def lit_at(card, moment):
    card.clock = datetime.fromisoformat(moment)
    return bool(card.image().getbbox())


def sealed(body):
    return body + zlib.crc32(body).to_bytes(4, "little")


async def test_stored_pages_and_scrolls_move_as_live_ones_do(driver):
    pages = [Text(word, effect="slide-up", hold=1) for word in ("A", "B")]
    scene = Scene([Zone(pages, width=35), Zone(Text("a long way " * 4), x=35)])
    films = []
    async with signwire.connect(f"{driver}+emu://?{PANEL}") as sign:
        for store in (False, 7):
            await sign.show(scene, store=store)
            films.append([sign.virtual.advance(0.77) or sign.virtual.image() for _ in range(8)])
        assert not sign.virtual.areas
    assert films[0] == films[1]
    assert len({each.tobytes() for each in films[1]}) > 4


@pytest.mark.parametrize(
    ("pattern", "words"),
    [
        *zip(
            ("%Y", "%y", "%m", "%d", "%H", "%I"),
            ["2031", "31", "11", "08", "19", "07"],
            strict=True,
        ),
        *zip(("%M", "%S", "%p", "%a", "%A"), ["45", "06", "PM", "Sat", "Saturday"], strict=True),
        ("%b", "Nov"),
        ("%B", "November"),
    ],
)
async def test_the_card_runs_each_field_of_a_clock(generation, pattern, words):
    def columns(image):
        """The ink, without the spacing."""
        image = image.crop(image.getbbox())
        cuts = (image.crop((x, 0, x + 1, image.height)) for x in range(image.width))
        return [each.tobytes() for each in cuts if each.getbbox()]

    async with signwire.connect(f"{generation}+emu://?{PANEL}") as sign:
        wanted = (await sign.preview(Text(words, size=16, color="green"))).image
        assert not (await sign.show(Clock(pattern, size=16, color="green"), store=1)).adaptations
    sign.virtual.power_cycle()
    sign.virtual.clock = datetime(2031, 11, 8, 19, 45, 6)
    assert columns(sign.virtual.image()) == columns(wanted)


@pytest.mark.parametrize("option", ["", "&swap_rg=on"])
async def test_a_clock_has_one_colour_and_sets_the_cards_time(driver, option):
    async with signwire.connect(f"{driver}+emu://?{PANEL}{option}") as sign:
        sign.virtual.clock = datetime(2001, 1, 1)
        await sign.show(Zone(Clock(color="green"), x=35), store=True)
        assert sign.virtual.clock.year > 2001
        first = sign.virtual.image()
        assert {color for _, color in first.getcolors()} == {(0, 0, 0), (0, 255, 0)}
        sign.virtual.advance(60)
        assert sign.virtual.image() != first
        (area,) = sign.virtual.flash.programs[0].areas
        kinds = [unit.place.kind for unit in area.units]
        assert kinds == ([3, 12, 4] if driver == "bx6q" else [3, 4])


@pytest.mark.parametrize("when", [None, MORNINGS])
async def test_the_same_program_writes_nothing_on_a_new_connection(driver, new_bus, when):
    bus = new_bus(f"{driver}+emu://?{PANEL}")
    card, receipts, writes = bus.cards[0], [], []
    for words, force in (("A", False), ("A", False), ("A", True), ("B", False)):
        async with signwire.connect(bus.urls[0]) as sign:
            await sign.show("LIVE")
            before = card.flash_writes
            receipts.append(await sign.show(words, store=3, when=when, force=force))
            writes.append(card.flash_writes > before)
            assert not card.areas
    assert writes == [not each.unchanged for each in receipts] == [True, False, True, True]
    assert [each.adaptations for each in receipts] == [(), (), (), ("program 3 was replaced",)]


async def test_a_new_timetable_leaves_the_data_file_alone(traced):
    async with traced(f"bx6e+emu://?{PANEL}") as sign:
        await sign.show("A", store=3)
        started = [each.fields["name"] for each in sign.sent() if each.command == "StartFile"]
        assert started == ["D003", "P003"]
        await sign.show("A", store=3, when=MORNINGS)
        started = [each.fields["name"] for each in sign.sent() if each.command == "StartFile"]
        assert started == ["P003"]


async def test_what_was_stored_last_plays_alone_after_a_power_cut(generation):
    async with signwire.connect(f"{generation}+emu://?{PANEL}") as sign:
        card = sign.virtual

        def screens():
            card.power_cycle()
            return {(card.advance(1) or card.image()).tobytes() for _ in range(8)}

        await sign.show("1", store=1)
        one = screens()
        await sign.show("2", store=2)
        two = screens()
        assert len(one) == len(two) == 1 and one != two
        await sign.play(1)
        assert not (await sign.show("1", store=1)).unchanged
        assert screens() == one
        await sign.play()
        assert screens() == one | two


async def test_storing_without_a_timetable_drops_the_old_one(generation):
    async with signwire.connect(f"{generation}+emu://?{PANEL}") as sign:
        await sign.show("1", store=1, when=MORNINGS)
        assert not lit_at(sign.virtual, "2030-01-01 15:00")
        await sign.show("1", store=1)
        await sign.play()
        assert lit_at(sign.virtual, "2030-01-01 15:00")


@pytest.mark.parametrize(
    ("when", "on", "off"),
    [
        (When(hours="22:00-02:00"), ["01 23:59:59", "02 00:00", "02 01:59"], ["02 02:00"]),
        (When(dates="..2030-01-02"), ["02 23:59"], ["03 00:00"]),
        (When(dates="2030-01-02.."), ["02 00:00"], ["01 23:59"]),
        (When(days="sun", hours="07:00:30-08:00"), ["06 07:00:30"], ["06 07:00:29", "07 07:30"]),
    ],
    ids=repr,
)
async def test_a_timetable_holds_to_its_edges(generation, when, on, off):
    async with signwire.connect(f"{generation}+emu://?{PANEL}") as sign:
        await sign.show("1", store=1, when=when)
        assert [at for at in on + off if lit_at(sign.virtual, f"2030-01-{at}")] == on


@pytest.mark.parametrize(
    ("content", "terms", "words"),
    [
        ("1", {"when": When("fri", "22:00-02:00")}, "after midnight"),
        ("1", {"when": When(hours=[f"{h}:00-{h}:30" for h in range(10, 19)])}, "8 periods"),
        ("1", {"when": When(dates="2030-01-01,2030-02-01")}, "one range of dates"),
        ("1", {"when": When(dates="2100-01-01..")}, "not 2100-01-01"),
        ("1", {"store": 1000}, "0 to 999"),
        (Clock("%j"), {}, "cannot run %j"),
    ],
)
async def test_what_the_card_cannot_keep_sends_nothing(generation, traced, content, terms, words):
    async with traced(f"{generation}+emu://?{PANEL}") as sign:
        await sign.profile()
        sign.sent()
        with pytest.raises(FitError, match=words):
            await sign.show(content, **{"store": 1} | terms)
        assert not sign.sent()


async def test_room_is_checked_first_and_counts_what_is_replaced(generation, traced):
    async with traced(f"{generation}+emu://?{PANEL}") as sign:
        card, empty = sign.virtual, (await sign.info()).free_memory
        await sign.show("1", store=1)
        (program,) = await sign.list_programs()
        assert (await sign.info()).free_memory == empty - program.size
        card.flash.capacity = program.size + 100
        await sign.show("2", store=1)
        screen, _ = card.image(), sign.sent()
        with pytest.raises(FitError, match="has room for 100"):
            await sign.show("3", store=2)
        assert "BeginBatch" not in [each.command for each in sign.sent()]
        assert card.image() == screen


async def test_a_transfer_that_breaks_off_anywhere_can_be_run_again(generation, speckles):
    picture, failures = speckles(128, 32), set()
    for answered in range(100):
        async with signwire.connect(f"{generation}+emu://?{PANEL}", retries=0) as sign:
            card, left, reached = sign.virtual, iter(range(answered)), []
            await sign.show("OLD", store=1)
            handle = card.handle
            card.handle = lambda data, h=handle, n=left: None if next(n, None) is None else h(data)
            try:
                await sign.show(
                    Picture(picture), store=1, progress=lambda *a, r=reached: r.append(a)
                )
            except (TransferError, NoReplyError) as error:
                failures.add(type(error))
            else:
                break
            card.handle = handle
            await sign.show(Picture(picture), store=1)
            card.power_cycle()
            assert card.image() == picture
    total = sum(map(len, card.flash.files.values()))
    assert (reached[0], reached[-1]) == ((800, total), (total, total))
    assert failures == {TransferError, NoReplyError}


async def test_a_file_that_is_listed_but_cut_short_is_written_again(generation):
    async with signwire.connect(f"{generation}+emu://?{PANEL}") as sign:
        await sign.show("1", store=1)
        intercept(sign.virtual, lambda r: isinstance(r, files.ReadBlock) and Error.FILE_BLOCK)
        assert not (await sign.show("1", store=1)).unchanged


async def test_lost_frames_do_not_spoil_a_file(generation, new_bus, speckles):
    bus = new_bus(f"{generation}+emu://?{PANEL}")
    async with signwire.connect(bus.urls[0], retries=8) as sign:
        await sign.show("1", store=1)
        bus.faults = Faults(drop=0.2, seed=3)
        await sign.show([Picture(speckles(128, 32, seed)) for seed in range(9)], store=1)
        assert len(bus.cards[0].flash.programs[1].areas[0].pages) == 9


async def test_a_refused_file_ends_its_batch(generation, traced):
    async with traced(f"{generation}+emu://?{PANEL}") as sign:
        intercept(sign.virtual, lambda r: isinstance(r, files.WriteBlock) and Error.FLASH)
        with pytest.raises(RefusedError, match="cannot access its flash"):
            await sign.show("1", store=1)
        assert sign.sent()[-1].command == "EndBatch"


async def test_a_card_that_tells_nothing_of_its_files_still_stores(generation):
    asking = files.OpenDirectory | files.ReadMemory | files.OpenFile
    async with signwire.connect(f"{generation}+emu://?{PANEL}") as sign:
        intercept(sign.virtual, lambda request: isinstance(request, asking) and Error.COMMAND)
        await sign.show("1", store=1)
        assert sign.virtual.image().getbbox()
        assert (await sign.info()).free_memory is None
        for call in (sign.list_programs, sign.list_files):
            with pytest.raises(UnsupportedError):
                await call()
        await sign.delete_program(1)
        assert not sign.virtual.flash.files


@pytest.mark.parametrize("option", ["firmware=old", "firmware=old-silent", "address=0xffff"])
async def test_old_cards_and_broadcasts_cannot_store(generation, option):
    async with signwire.connect(f"{generation}+emu://?{PANEL}&{option}") as sign:
        await sign.show("LIVE")
        with pytest.raises(UnsupportedError):
            await sign.show("1", store=1)
        assert sign.virtual.areas and not sign.virtual.flash_writes


async def test_a_long_directory_is_read_whole_and_a_program_goes_with_its_data(generation):
    async with signwire.connect(f"{generation}+emu://?size=8x8&color=mono") as sign:
        for number in range(40):
            await sign.show(Picture(Image.new("RGB", (8, 8), "red")), store=number)
        await sign.delete_program(39)
        assert [each.number for each in await sign.list_programs()] == list(range(39))
        assert {each.name for each in await sign.list_files()} == sign.virtual.flash.files.keys()
        assert not {"P039", "D039"} & sign.virtual.flash.files.keys()
        assert sign.virtual.image().getbbox()
        with pytest.raises(RefusedError, match="no program 39"):
            await sign.delete_program(39)
        await sign.native.delete_all_programs()
        assert not await sign.list_files()


async def test_a_program_can_be_copied_to_another_card_file_by_file(driver):
    url = f"{driver}+emu://?{PANEL}"
    async with signwire.connect(url) as one, signwire.connect(url) as other:
        await one.show("COPY", store=5)
        for file in reversed(await one.list_files()):
            await other.upload(file.name, await one.download(file.name))
        assert other.virtual.image() == one.virtual.image()
        assert other.virtual.image().getbbox()


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("P001", b"", "no program file"),
        ("P001", b"\0P001 and no CRC", "its CRC"),
        ("P001", "text", "not str"),
        ("P002", sealed(b"\0P001"), "calls itself P001"),
        ("C000", sealed(b"\1C000"), "Only the files of programs"),
        ("D001", sealed(b"\x09D001"), "such as P007"),
    ],
)
async def test_only_sound_program_files_are_uploaded(traced, name, data, words):
    async with traced("bx5e+emu://") as sign:
        with pytest.raises(InputError, match=words):
            await sign.upload(name, data)
        assert not sign.sent()


async def test_the_screen_parameters_can_be_read_and_not_deleted(generation):
    async with signwire.connect(f"{generation}+emu://") as sign:
        assert await sign.download("C000") == sign.virtual.flash.system_files["C000"]
        for names in (("C000",), (), "P001", ("../x",)):
            with pytest.raises(InputError):
                await sign.native.delete_files(names)


async def test_a_virtual_card_refuses_a_program_for_another_panel(generation):
    async with signwire.connect(f"{generation}+emu://?size=128x32&color=mono") as sign:
        await sign.show("1", store=1)
        made = tuple(sign.virtual.flash.files.values())
    for panel in ("size=64x32&color=mono", PANEL):
        async with signwire.connect(f"{generation}+emu://?{panel}") as sign:
            with pytest.raises((RefusedError, TransferError), match="size and color"):
                await sign.native.write_files(made)
