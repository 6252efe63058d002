import random
import subprocess
import sys
from datetime import datetime

import pytest
from PIL import Image

from signwire import (
    Clock,
    FitError,
    InputError,
    Picture,
    Scene,
    Span,
    Text,
    UnsupportedError,
    Zone,
)
from signwire.drivers.decoding import decode
from signwire_cpower.driver import DRIVER


def commands(sent):
    """The names of the commands sent, with those of a batch in a list."""
    return [
        [item["command"] for item in each.fields["items"]]
        if each.command == "batch"
        else each.command
        for each in decode(DRIVER, b"".join(sent))
    ]


def noise(width, height):
    return Image.frombytes("RGB", (width, height), random.Random(0).randbytes(3 * width * height))


@pytest.mark.parametrize(("size", "color"), [("128x32", "rg"), ("96x16", "full")])
def test_text_a_clock_and_a_picture_go_up_together(opened, size, color):
    sign = opened(size=size, color=color)
    sign.sync_clock(datetime(2030, 1, 1, 9, 41))
    scene = Scene([
        Zone(Text("Level 2", color="green"), width="75%", height="50%"),
        Zone(Clock("%H:%M"), y="50%", width="75%", height="50%"),
        Zone(Picture(Image.new("RGB", (8, 8), "yellow"), fit="stretch"), x="75%", width="25%"),
    ])  # fmt: skip
    assert sign.show(scene, strict=True).acknowledged
    assert sign.virtual.text() == "Level 2\n09:41"
    assert sign.virtual.image().getpixel((sign.profile().width - 1, 0)) == (255, 255, 0)
    sign.virtual.advance(60)
    assert sign.virtual.text() == "Level 2\n09:42"


def test_a_scene_is_one_frame_and_a_changed_number_the_smallest(sign, sent, enveloped):
    sign.show(Scene.columns("A", "B", "1"))
    assert commands(sent) == [["split-windows", "show-text", "show-text", "show-text"]]
    sent.clear()
    sign.show(Scene.columns("A", "B", "2"))
    assert sent == [enveloped("12 02 00 05 05 ffff 04 ff0000 32 00")]


def test_windows_are_numbered_afresh_when_a_zone_goes(sign, card):
    sign.show(Scene.columns("A", "B"))
    sign.show(Zone("B", x="50%"))
    sign.show(Zone("C", x="50%"))
    assert card.text() == "C"
    assert card.image().getbbox()[0] >= 64


def test_the_old_model_gets_only_the_old_commands(opened, sent):
    sign = opened(model="C-Power 1200")
    receipt = sign.show(Scene.columns("A", Text("B", effect="blink")))
    assert commands(sent) == ["split-windows", "show-rich-text", "show-rich-text"]
    assert receipt.adaptations == (
        "zone 2: the blinking is done by the host, and only while the sign is open",
    )


def test_spans_and_lines_are_rich_text(sign, sent, enveloped):
    sign.show("")
    sign.show(Text([Span("A", "red"), Span("B\nC", "green")], size=16))
    assert sent[-1] == enveloped("02 00 00 05 05 ffff 120041 220042 00000d 220043 000000")


@pytest.mark.parametrize(
    ("encoding", "words", "payload"),
    [
        ("gbk", "A水", "12 00 00 05 05 ffff 02 ff0000 41cbae 00"),
        ("cp1251", "Да", "02 00 00 05 05 ffff 1200c4 1200e0 000000"),
    ],
)
def test_the_encoding_decides_how_text_travels(opened, sent, enveloped, encoding, words, payload):
    sign = opened(encoding=encoding)
    sign.show("")
    sign.show(Text(words, size=16))
    assert sent[-1] == enveloped(payload)
    assert sign.virtual.text() == words


def test_text_outside_the_encoding_is_drawn_and_paged(sign, card, sent):
    receipt = sign.show("Żółta łódź płynie " * 6)
    assert commands(sent)[-1] == "show-picture"
    assert any("turned by the host" in note for note in receipt.adaptations)
    assert card.image().getbbox()


def test_long_text_scrolls_on_the_card(sign, card):
    sign.show("The north gate is closed until further notice, so please use the south gate. " * 2)
    before = card.image()
    card.advance(1)
    assert card.image() != before


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (Clock(align="left"), "places its clock by itself"),
        (Clock("%d.%m."), "kept current by the host"),
        (Zone([Text("A", hold=1.6), Text("B", hold=1.6)]), "held for 2 s"),
        (Text("é", color="#ff2020"), "#ff2020 is shown as red"),
    ],
)
def test_adaptations_are_named(opened, content, note):
    assert note in " ".join(opened(color="full", encoding="latin-1").show(content).adaptations)


def test_shades_arrive_exactly_in_many_packets(opened, sent):
    sign = opened(size="61x17", color="full")
    sign.show(Picture(picture := noise(61, 17)))
    assert sign.virtual.image().tobytes() == picture.tobytes()
    assert len(sent) == 1 + 7


def test_pure_colours_take_one_bit_a_pixel_even_in_full_colour(opened):
    sign = opened(color="full")
    assert sign.show(Picture(Image.new("RGB", (128, 32), "cyan"))).bytes_sent < 1700


def test_a_picture_that_exceeds_the_packet_count_sends_nothing(opened, sent):
    with pytest.raises(FitError, match="Divide it among several zones"):
        opened(size="256x192", color="full").show(Picture(noise(256, 192)))
    assert sent == []


def test_a_font_size_without_a_code_is_refused(opened):
    with pytest.raises(FitError, match="no 20 px font"):
        opened(fonts="20").show("A")


def test_a_stored_scene_survives_a_power_cut_and_live_content_does_not(sign, card):
    reached = []
    scene = Scene.rows("KEPT", Picture(noise(128, 16)))
    sign.show(scene, store=True, progress=lambda done, total: reached.append(total - done))
    assert reached == sorted(reached, reverse=True)
    assert reached[-1] == 0
    sign.show("LIVE")
    card.power_cycle()
    assert card.text() == "KEPT"
    sign.native.erase_windows()
    card.power_cycle()
    assert not card.image().getbbox()


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda s: s.show("A", store=101), InputError, "1 to 100"),
        (lambda s: s.play(0), InputError, "from 1"),
        (lambda s: s.set_power_schedule([("1:00", "2:00")] * 2), UnsupportedError, "one period"),
        (lambda s: s.set_power_schedule([("1:00:30", "2:00")]), InputError, "whole minutes"),
        (lambda s: s.set_brightness_schedule({"7:30": 5}), InputError, "every 60 minutes"),
        (lambda s: s.sync_clock(datetime(1999, 1, 1)), InputError, "2000 to 2099"),
        (lambda s: s.set_variables({1: "a\0b"}), InputError, "U\\+0000"),
        (lambda s: s.set_variables({1: "ż"}), InputError, "option encoding"),
        (lambda s: s.set_variables({1: "a" * 33}), InputError, "holds 32"),
        (lambda s: s.set_variables({101: "a"}), InputError, "1 to 100"),
        (lambda s: s.upload("much-too-long.gif", b""), InputError, "eight"),
        (lambda s: s.upload("a.bin", bytes(2**21)), InputError, "limit"),
        (lambda s: s.download("a\0.gif"), InputError, "printable"),
    ],
)
def test_what_the_card_cannot_take_sends_nothing(sign, sent, call, error, cause):
    with pytest.raises(error, match=cause):
        call(sign)
    assert sent == []


def test_info_tells_the_state_of_this_hour(sign):
    sign.sync_clock(datetime(2030, 5, 6, 22, 30))
    sign.set_brightness_schedule({"07:00": 100, "21:00": 29})
    sign.set_power(False)
    info = sign.info()
    assert (info.firmware, info.brightness, info.power, info.clock.hour) == ("4.6", 29, False, 22)
    sign.native.use_light_sensor()
    assert sign.info().brightness is None


@pytest.mark.parametrize(
    "options", [{"framing": "tcp"}, {"id": "two words"}, {"id_code": "1.2.3"}, {"address": 0}]
)
def test_a_wrong_option_is_named(opened, options):
    with pytest.raises(InputError, match=f"^{next(iter(options))}: "):
        opened(**options)


def test_the_driver_loads_only_what_text_needs():
    code = "import sys, signwire_cpower.driver; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    names = {name.removeprefix("signwire_cpower.") for name in loaded.split()}
    assert "codec.windows" in names
    assert names.isdisjoint({"PIL", "card", "decoder", "codec.files", "codec.zones"})
