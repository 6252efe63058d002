from datetime import datetime, time

import pytest

import signwire
from signwire import RefusedError
from signwire.sdk import Box
from signwire_cpower.codec.fields import Ink, TimerAction, Transition
from signwire_cpower.codec.zones import Fit, HintZone, PictureZone, TextZone, TimerFormat, TimerZone

TOP, BOTTOM = Box(0, 0, 128, 16), Box(0, 16, 128, 16)
RED, GREEN, DARK = (255, 0, 0), (0, 255, 0), (0, 0, 0)
TEXT = "12 00 00 00 03 0003 02 ff0000 41 00"


@pytest.fixture
def playbill(sign, playbill_files):
    for name, data in playbill_files.items():
        sign.upload(name, data)
    sign.set_variables({7: "SEVEN"})


def test_a_command_is_acknowledged_as_a_real_card_does(card):
    request = "ffffffff150000006832017b010a000000010100000000004000086b01"
    assert card.handle(bytes.fromhex(request)).hex() == "ffffffff0c000000e832017b0001000000019801"


def test_a_wrong_sum_gets_code_1(card, framed, enveloped):
    assert card.handle(enveloped(TEXT).replace(b"A", b"B")) == framed("e832017b01 01000000 12")
    assert not card.text()


def test_a_skipped_packet_gets_code_2(card, framed, enveloped):
    card.handle(enveloped("1200", 0, 2))
    assert card.handle(enveloped("0000", 2, 2)) == framed("e832017b02 01000000 12")


def test_old_firmware_marks_its_reply_as_a_request(opened, framed, enveloped):
    assert opened(model="1200").virtual.handle(enveloped(TEXT)) == framed("6832017b00 01000000 12")


@pytest.mark.parametrize(
    "payload",
    [
        TEXT + "00",
        "02 00 00 00 03 0003 1200",
        "03 00 00 03 0003 04 0000 0000 4931 0800 0200 01 00 81",
        "12 00 00 00 03 0003 02 ff0000" + "41" * 502 + "00",
        "60 00 0001 7049 0009 60 00 0001 7049 0001 06",
        "85 00",
    ],
    ids=["too long", "half a character", "few pixels", "over 512", "nested batch", "unknown"],
)
def test_a_malformed_command_is_met_with_silence(card, enveloped, payload):
    assert card.handle(enveloped(payload)) is None
    assert not card.image().getbbox()


@pytest.mark.parametrize(
    ("packet", "warning"),
    [
        (f"0c00 0000 {TEXT}", "length field"),
        ("0a00 0000 02 00 00 00 03 0003 120041", "three zeros"),
        ("1600 0000 0c 00 01 00 0000 0100 0000 0000 0040 0010 0101 0003 1200", "reserved byte"),
    ],
)
def test_what_published_clients_send_is_taken_with_a_warning(sign, card, framed, packet, warning):
    sign.set_variables({1: "A"})
    assert card.handle(framed(f"6832017b01 {packet}"))[5] == 0
    assert card.text() == "A"
    assert [warning in each for each in card.warnings] == [True]


def test_a_request_that_wants_no_reply_is_obeyed_in_silence(card, framed):
    assert card.handle(framed(f"6832ff7b00 0d00 0000 {TEXT}")) is None
    assert card.text() == "A"


def test_another_id_code_or_device_id_is_ignored(opened):
    query = bytes.fromhex("683201470101e400")
    card = opened(id_code="1.2.3.4", id="00:60:6E:DF:D2:C5").virtual
    assert card.handle(bytes.fromhex("0102030408000000") + query)
    assert card.handle(b"\xa500606edfd2c5\0" + query + b"\xae")
    assert card.handle(bytes.fromhex("ffffffff08000000") + query) is None
    assert card.handle(b"\xa500606edfd2c6\0" + query + b"\xae") is None


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda c: c.show_text(1, "A"), "no such window"),
        (lambda c: c.split_windows([(1, 0, 128, 32)]), "outside its screen"),
        (lambda c: c.show_static_text(0, "A", (0, 24, 8, 16)), "outside its screen"),
        (lambda c: c.set_zones([TimerZone(box=Box(0, 0, 0, 8), timer=1)]), "outside its screen"),
    ],
)
def test_bounds_are_checked(sign, call, cause):
    with pytest.raises(RefusedError, match=cause):
        call(sign.native)


def test_a_font_that_the_card_lacks_shows_nothing(opened):
    sign = opened(fonts="8,16")
    sign.native.show_text(0, "A", size=24)
    assert not sign.virtual.image().getbbox()
    assert sign.native.fonts().ascii_sizes == 0b101


def test_static_texts_share_a_window(sign, card):
    for words, x in (("A", 0), ("B", 32), ("C", 0)):
        sign.native.show_static_text(0, words, (x, 0, 32, 16))
    assert card.text() == "C\nB"


def test_pictures_come_as_pixels_as_a_gif_or_from_the_disk(sign, card, gif):
    sign.upload("dot.gif", gif("red"))
    sign.native.split_windows([(x, 0, 32, 32) for x in (0, 32, 64, 96)])
    sign.native.show_image(0, gif("red"), 4, 4, x=2, y=3)
    sign.native.show_gif(1, gif("red"), x=1)
    sign.native.show_stored_picture(2, "DOT.GIF", y=30)
    sign.native.show_stored_picture(3, "none.gif")
    lit = [card.image().crop((x, 0, x + 32, 32)).getbbox() for x in (0, 32, 64, 96)]
    assert lit == [(2, 3, 6, 7), (1, 0, 9, 8), (0, 30, 8, 32), None]


def test_the_clock_shows_the_parts_asked_for(sign, card):
    sign.sync_clock(datetime(2031, 11, 28, 19, 45))
    sign.native.show_clock(
        0, parts="year,month,day,hour,minute", short_year=True, twelve_hours=True, multiline=True
    )
    assert card.text() == "31/11/28\n07:45"


def test_a_variable_changes_the_zone_that_shows_it(sign, card):
    sign.show(signwire.Zone("UNDER", y=16))
    sign.native.set_zones([TextZone(box=TOP, first=1, last=1)])
    for value in ("12", "13"):
        sign.set_variables({1: value})
        assert card.text() == f"{value}\nUNDER"
    sign.native.set_zones([])
    assert card.text() == "UNDER"


def test_only_what_was_saved_survives_a_restart(sign, card):
    sign.native.set_zones([TextZone(box=TOP, first=1, last=2)], save=True)
    sign.native.set_variables({1: "SAVED"}, save=True)
    for restart in (sign.native.restart, sign.native.restart_app):
        sign.native.set_variables({2: "LIVE"}, clear=True)
        assert card.text() == "LIVE"
        restart()
        assert card.text() == "SAVED"
    assert card.flash_writes == 2


def test_a_long_value_spans_or_is_cut(sign, card, enveloped):
    sign.native.set_zones([TextZone(box=TOP, first=1, last=3)])
    sign.set_variables({2: "B", 3: "C"})
    card.handle(enveloped("0a 00 01 28 01" + "41" * 40))
    assert card.text().split() == ["A" * 32, "B", "C"]
    sign.native.set_variables({1: "A" * 40}, span=True)
    assert card.text().split() == ["A" * 40, "C"]


@pytest.mark.parametrize(("number", "forward", "order"), [(1, False, "DCB"), (3, True, "BCD")])
def test_a_push_moves_the_row_along(sign, card, number, forward, order):
    sign.native.set_zones([TextZone(box=TOP, first=1, last=9)])
    for value in "ABCD":
        sign.native.push_variable(number, value, 3, forward=forward)
    assert card.text().split() == list(order)


@pytest.mark.parametrize(
    ("fit", "lit"),
    [
        (Fit.CENTER, (60, 4, 68, 12)),
        (Fit.ZOOM, (56, 0, 72, 16)),
        (Fit.STRETCH, (0, 0, 128, 16)),
        (Fit.TILE, (0, 0, 128, 16)),
    ],
)
def test_a_picture_zone_shows_the_files_that_its_variables_name(sign, card, gif, fit, lit):
    sign.upload("a.gif", gif("red"))
    sign.upload("b.gif", gif("lime"))
    zone = PictureZone(box=TOP, first=1, last=2, fit=fit, stay=50)
    sign.native.set_zones_and_variables({1: zone}, {1: "a.gif", 2: "b.gif"})
    assert (card.image().getbbox(), card.image().getpixel((64, 8))) == (lit, RED)
    card.advance(60)
    assert card.image().getpixel((64, 8)) == GREEN


def test_an_inverted_zone_is_dark_on_its_colour(sign, card):
    zone = TextZone(box=TOP, first=1, last=1, color=Ink.GREEN, inverted=True)
    sign.native.set_zones_and_variables({1: zone}, {1: "8"})
    assert card.image().getpixel((100, 8)) == GREEN
    assert {color for _, color in card.image().crop((0, 0, 8, 16)).getcolors()} == {GREEN, DARK}


def test_zones_by_number_join_the_others_and_play_their_times(sign, card):
    sign.native.show_text(0, "WINDOW")
    sign.native.set_zones([HintZone(box=BOTTOM, windows=(1,))])
    zone = TextZone(box=Box(64, 0, 64, 16), first=1, last=1, stay=20)
    sign.native.set_zones_and_variables({2: zone}, {1: "TWICE"}, times=2)
    card.advance(25)
    assert card.text().split() == ["WINDOW", "TWICE", "WINDOW"]
    card.advance(20)
    assert card.text().split() == ["WINDOW", "WINDOW"]


@pytest.mark.fake_time
async def test_timers_count_pause_and_reset():
    async with signwire.connect("cpower+emu://?size=128x32") as sign:
        native, card = sign.native, sign.virtual

        def after(seconds):
            card.advance(seconds)
            return card.text().split()

        up = TimerZone(box=TOP, timer=1, format=TimerFormat.HOURS_AND_HUNDREDTHS)
        await native.set_zones([up, TimerZone(box=BOTTOM, timer=2)], save=True)
        await native.set_timers(TimerAction.INITIALIZE, 1, start=True)
        await native.set_timers(TimerAction.INITIALIZE, 2, countdown=90)
        assert after(3661.25) == ["01:01:01:25", "01:30"]
        await native.set_timers(TimerAction.PAUSE, 1)
        await native.set_timers(TimerAction.START, 2)
        assert after(40) == ["01:01:01:25", "00:50"]
        assert after(99) == ["01:01:01:25", "00:00"]
        await native.set_timers(TimerAction.RESET, 1, 2, countdown=10, start=True)
        assert after(4) == ["00:00:04:00", "00:06"]
        await native.set_timers(TimerAction.SAVE, 2)
        card.power_cycle()
        assert after(4) == ["00:00:00:00", "00:10"]


@pytest.mark.parametrize("effect", [Transition.DRAW, Transition.ENDLESS_LEFT])
def test_a_message_covers_the_screen_for_its_times(sign, card, effect):
    sign.show("NORMAL")
    sign.native.show_message("ALERT", times=10, effect=effect)
    card.advance(5)
    assert card.text() == "ALERT"
    card.advance(30)
    assert card.text() == "NORMAL"


def test_a_message_without_times_stays_until_other_content_comes(sign, card):
    sign.show("NORMAL")
    sign.native.show_message("ALERT")
    card.advance(10**6)
    assert card.text() == "ALERT"
    sign.show("NORMAL")
    assert card.text() == "NORMAL"


@pytest.mark.usefixtures("playbill")
def test_stored_programs_play_in_turn_or_as_chosen(sign, card):
    sign.show("LIVE")
    sign.play()
    assert card.text() == "HI"
    card.advance(5)
    assert card.text() == "SEVEN"
    sign.play(1)
    card.advance(5)
    assert card.text() == "HI"
    sign.native.play_with_variables(2, {7: "NEW"})
    assert card.text() == "NEW"
    assert (sign.native.playing().programs, sign.native.playing().current) == (2, 2)


@pytest.mark.usefixtures("playbill")
def test_a_saved_choice_of_program_survives_a_power_cut(sign, card):
    sign.native.play_with_variables(2, {7: "KEPT"}, save=True, save_program=True)
    sign.show("LIVE")
    card.power_cycle()
    assert card.text() == "KEPT"


def test_settings_read_back(sign):
    native = sign.native
    native.set_network("192.0.2.9", "192.0.2.1", "24", port=5300, id_code="0a0b0c0d")
    native.set_power_schedule(time(22), time(6))
    found = native.network()
    assert (found.ip, found.mask, found.port) == ("192.0.2.9", "255.255.255.0", 5300)
    assert found.id_code == 0x0A0B0C0D
    assert (native.power_schedule().on, native.power().off) == (time(22), time(6))
    assert native.all_versions()["app"] == native.version().app
    assert native.echo(bytes(range(256))) == bytes(range(256))


def test_a_new_id_takes_effect_after_the_reply(sign, card, framed):
    sign.native.set_serial_port(9, 19200)
    assert card.handle(framed("6832013e01 010000")) is None
    assert card.handle(framed("6832093e01 010000")) == framed("e832093e01 01 09 03")
