"""The portable interface on the four dynamic-area drivers."""

from datetime import datetime

import pytest
from PIL import Image

import signwire
from signwire import (
    Colors,
    Effect,
    FitError,
    InputError,
    Picture,
    RefusedError,
    Scene,
    Text,
    UnsupportedError,
    Zone,
)
from signwire.sdk import Bitmap
from signwire.virtual import VirtualBus, emulate
from signwire_onbon.dynamic.codec.areas import DisplayMode, RunMode
from signwire_onbon.refusals import Error

PANEL = "size=64x16&color=rg"
RED, GREEN = (255, 0, 0), (0, 255, 0)


def codes(sign):
    return [each.code for each in sign.sent()]


async def test_a_picture_arrives_at_every_x(driver, speckles):
    picture = speckles(29, 5)
    async with signwire.connect(f"{driver}+emu://?{PANEL}") as sign:
        for x in range(36):
            await sign.show(Zone(Picture(picture), x=x, y=2, width=29, height=5))
            assert sign.virtual.image() == picture.crop((-x, -2, 64 - x, 14))


async def test_a_card_on_a_socket_tells_its_panel_and_shows_a_picture(driver, speckles):
    async with (
        emulate(f"{driver}+tcp://127.0.0.1:0?size=96x24&color=rg") as emulator,
        signwire.connect(emulator.url.partition("?")[0]) as sign,
    ):
        await sign.show(Picture(speckles(96, 24)))
        info = await sign.info()
        assert emulator.card.image() == speckles(96, 24)
    assert (info.width, info.height, info.colors) == (96, 24, Colors.RG)


async def test_a_picture_arrives_over_a_serial_line(generation, serial_line, speckles):
    async with (
        emulate(f"{generation}+serial://{serial_line[0]}?{PANEL}&address=3") as emulator,
        signwire.connect(f"{generation}+serial://{serial_line[1]}?address=3") as sign,
    ):
        await sign.show(Picture(speckles(64, 16)))
        assert emulator.card.image() == speckles(64, 16)


async def test_a_picture_arrives_over_udp(generation, speckles):
    async with (
        emulate(f"{generation}+udp://127.0.0.1:0?{PANEL}") as emulator,
        signwire.connect(emulator.url) as sign,
    ):
        await sign.show(Picture(speckles(64, 16)))
        assert emulator.card.image() == speckles(64, 16)


@pytest.mark.parametrize(
    ("name", "colors", "shown"),
    [("bx5e", "rg", GREEN), ("bx6e", "rgb", (0, 0, 255)), ("bx5q", "full", (0, 0, 255))],
)
async def test_a_panel_has_no_more_colours_than_its_card_can_drive(name, colors, shown):
    async with signwire.connect(f"{name}+emu://?size=8x8&color=full") as sign:
        await sign.show(Picture(Image.new("RGB", (8, 8), "blue")))
        assert (await sign.profile()).colors == colors
        assert sign.virtual.image().getpixel((0, 0)) == shown


async def test_swap_rg_mends_a_panel_that_has_green_first(driver):
    card = VirtualBus([f"{driver}+emu://?{PANEL}&swap_rg=on"], name=f"swapped-{driver}").cards[0]
    for swap, shown in (("off", GREEN), ("on", RED)):
        async with signwire.connect(f"{driver}+emu://swapped-{driver}?swap_rg={swap}") as sign:
            await sign.show(Picture(Image.new("RGB", (64, 16), "red")))
        assert card.image().getpixel((0, 0)) == shown


async def test_a_first_scene_deletes_only_the_ids_that_it_does_not_use(generation, traced):
    async with traced(f"{generation}+emu://?{PANEL}") as sign:
        await sign.show(Scene.columns("1", "2"))
        deletions = [each.fields["ids"] for each in sign.sent() if each.code == "A7 01"]
        assert deletions == [list(range(2, (await sign.profile()).max_zones))]


async def test_a_changed_or_moved_zone_costs_one_frame(generation, traced):
    async with traced(f"{generation}+emu://?{PANEL}") as sign:
        left = Zone("1", width=16)
        await sign.show(Scene([left, Zone("2", x=16, width=16)]))
        sign.sent()
        await sign.show(Scene([left, Zone("3", x=16, width=16)]))
        await sign.show(Scene([left, Zone("3", x=20, width=40)]))
        assert codes(sign) == ["A7 00", "A7 00"]


async def test_an_old_zone_in_the_way_of_a_new_one_goes_first(traced):
    async with traced(f"bx5e+emu://?{PANEL}") as sign:
        await sign.show(Scene([Zone("1", width=16), Zone("2", x=16)]))
        sign.sent()
        await sign.show(Scene([Zone("1", width=48), Zone("2", x=48)]))
        deletion, *updates = sign.sent()
        assert (deletion.fields["ids"], len(updates)) == ([1], 2)


async def test_a_layout_left_by_another_program_is_cleared_if_the_card_refuses_an_overlap(traced):
    url = f"bx5e+emu://left-over?{PANEL}"
    card = VirtualBus([f"bx5e+emu://?{PANEL}"], name="left-over").cards[0]
    update = card._update

    def refuse_overlaps(request):
        new = request.area
        others = [area for number, area in card.areas.items() if number != new.rule.id]
        return Error.SCREEN if any(a.box.overlaps(new.box) for a in others) else update(request)

    card._update = refuse_overlaps
    async with signwire.connect(url) as sign:
        await sign.show(Scene([Zone("1", width=16), Zone("2", x=16)]))
    async with traced(url) as sign:
        await sign.show(Scene([Zone("1", width=48), Zone("2", x=48)]))
        assert [each.fields["ids"] for each in sign.sent() if each.code == "A7 01"] == [
            [2, 3],
            None,
        ]
        assert [area.box.width for area in sign.virtual.areas.values()] == [48, 16]


async def test_a_ttl_is_timed_by_the_card(driver):
    async with signwire.connect(f"{driver}+emu://?{PANEL}") as sign:
        await sign.show("12", ttl=90, strict=True)
        rule = sign.virtual.areas[0].rule
        assert (rule.run, rule.timeout) == (RunMode.TIME_OUT, 90)


@pytest.mark.parametrize(
    ("effect", "code"),
    [
        ("static", 0x01),
        ("slide-left", 0x03),
        ("scroll-left", 0x04),
        ("slide-up", 0x05),
        ("scroll-up", 0x06),
        ("blink", 0x07),
        ("wipe", 0x1E),
        ("slide-right", 0x25),
        ("scroll-right", 0x26),
        ("slide-down", 0x27),
        ("scroll-down", 0x28),
        ("random", 0x00),
    ],
)
async def test_a_portable_effect_has_the_manuals_code(effect, code):
    async with signwire.connect(f"bx5e+emu://?{PANEL}") as sign:
        await sign.show(Text("1", effect=effect), strict=True)
        transition = sign.virtual.areas[0].pages[0].transition
        assert (transition.effect, transition.speed) == (code, 10)


async def test_the_card_turns_the_pages(generation, speckles):
    pictures = [speckles(64, 16, seed) for seed in range(3)]
    async with signwire.connect(f"{generation}+emu://?{PANEL}") as sign:
        await sign.show(Zone([Picture(each, hold=100) for each in pictures]), strict=True)
        assert sign.virtual.areas[0].pages[0].transition.effect is DisplayMode.INSTANT
        for expected in (*pictures, pictures[0]):
            assert sign.virtual.image() == expected
            sign.virtual.advance(100)


async def test_a_long_line_scrolls_without_rests_or_a_gap_at_its_end(generation):
    async with signwire.connect(f"{generation}+emu://?{PANEL}") as sign:
        await sign.show(Text("A long line to be scrolled", size=8, effect=Effect.SCROLL))
        *full, last = (page.transition for page in sign.virtual.areas[0].pages)
        assert {(each.stay, each.used) for each in full} == {(0, 64)}
        assert 0 < last.used < 64


async def test_an_area_takes_300_kb_and_no_more(traced):
    pages = [Picture(Image.new("RGB", (256, 128), (8 * n, 0, 0))) for n in range(1, 6)]
    async with traced("bx5q+emu://?size=256x128&color=full&model=5q1plus") as sign:
        with pytest.raises(FitError, match="at most 4 pages, not 5"):
            await sign.show(Zone(pages))
        assert not sign.sent()
        await sign.show(Zone(pages[:4]))
        assert len(sign.virtual.areas[0].pages) == 4


async def test_a_wrong_panel_in_the_url_is_refused_in_words():
    VirtualBus([f"bx5e+emu://?{PANEL}"], name="two-colour")
    async with signwire.connect("bx5e+emu://two-colour?color=mono") as sign:
        with pytest.raises(RefusedError, match="Check the options size and color"):
            await sign.show("12")


async def test_a_power_schedule_may_pass_midnight(generation):
    async with signwire.connect(f"{generation}+emu://") as sign:
        assert (await sign.set_power_schedule([("18:00", "02:00")])).adaptations
        for hour, on in ((17, False), (23, True), (1, True), (3, False)):
            sign.virtual.clock = datetime(2030, 1, 1, hour)
            assert sign.virtual.power is on
        with pytest.raises(InputError, match="whole minutes"):
            await sign.set_power_schedule([("18:00:30", "19:00")])


async def test_info_reports_what_was_set(driver):
    async with signwire.connect(f"{driver}+emu://?address=7") as sign:
        await sign.set_brightness(40)
        await sign.set_power(False)
        await sign.sync_clock(datetime(2031, 5, 6, 7, 8))
        info = await sign.info()
    assert (info.brightness, info.power, info.details["address"]) == (40, False, 7)
    assert info.clock.replace(second=0) == datetime(2031, 5, 6, 7, 8)


async def test_light_is_reported_only_while_the_sensor_is_in_charge(generation):
    async with signwire.connect(f"{generation}+emu://") as sign:
        sign.virtual.light = 700
        assert (await sign.read_sensors()).light == 700
        await sign.set_brightness(50)
        assert (await sign.read_sensors()).light is None


async def test_play_puts_a_stored_program_in_place_of_the_live_content(generation, speckles):
    async with signwire.connect(f"{generation}+emu://?{PANEL}") as sign:
        sign.virtual.programs |= {n: Bitmap.of(speckles(64, 16, n)) for n in (0, 5)}
        await sign.show("12")
        live = sign.virtual.image()
        with pytest.raises(RefusedError, match="does not exist"):
            await sign.play(4)
        assert sign.virtual.image() == live
        await sign.play(5)
        assert sign.virtual.image() == speckles(64, 16, 5)
        await sign.play()
        assert not (await sign.native.read_status()).program_locked


async def test_play_together_leaves_the_stored_program_running(generation):
    async with signwire.connect(f"{generation}+emu://?{PANEL}&play=together") as sign:
        sign.virtual.programs[0] = Bitmap.of(Image.new("RGB", (32, 16), GREEN))
        await sign.show(Zone(Picture(Image.new("RGB", (32, 16), RED)), x=32))
        screen = sign.virtual.image()
        assert (screen.getpixel((0, 0)), screen.getpixel((63, 0))) == (GREEN, RED)


async def test_a_broadcast_reaches_every_card_and_is_unconfirmed(generation):
    urls = [f"{generation}+emu://?{PANEL}&address={n}" for n in (1, 2)]
    bus = VirtualBus(urls, name=f"all-{generation}")
    async with signwire.connect(f"{generation}+emu://all-{generation}?{PANEL}&address=0xffff") as s:
        assert not (await s.show("12")).acknowledged
        for question in (s.ping, s.info, s.native.read_status):
            with pytest.raises(UnsupportedError):
                await question()
    assert all(card.image().getbbox() for card in bus.cards)


async def test_the_four_series_share_a_bus(speckles):
    names = ["bx5e", "bx5q", "bx6e", "bx6q"]
    urls = [f"{name}+emu://mixed-series?{PANEL}&address={n + 1}" for n, name in enumerate(names)]
    bus = VirtualBus(urls, name="mixed-series")
    for seed, url in enumerate(urls):
        async with signwire.connect(url) as sign:
            await sign.show(Picture(speckles(64, 16, seed)))
    assert [card.image() for card in bus.cards] == [speckles(64, 16, seed) for seed in range(4)]


@pytest.mark.parametrize(("celsius", "humidity"), [(23.5, 45.6), (-5.2, None), (None, 0), (0, 100)])
async def test_temperature_and_humidity_are_read(generation, celsius, humidity):
    async with signwire.connect(f"{generation}+emu://") as sign:
        sign.virtual.celsius, sign.virtual.humidity = celsius, humidity
        found = await sign.read_sensors()
    assert (found.celsius, found.humidity) == (celsius, humidity)


async def test_the_second_thermometer_stands_in_for_a_missing_first():
    async with signwire.connect("bx6e+emu://") as sign:
        status = sign.virtual._status().replace(temperature_2=bytes.fromhex("01 3400"))
        sign.virtual._status = lambda: status
        assert (await sign.read_sensors()).celsius == -5.2
