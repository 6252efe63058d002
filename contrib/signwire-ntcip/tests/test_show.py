"""What reaches the face of the sign."""

import random

import pytest
from PIL import Image

from signwire import (
    Clock,
    Colors,
    FitError,
    InputError,
    Picture,
    RefusedError,
    Scene,
    Span,
    Text,
    UnsupportedError,
    Zone,
)
from signwire.virtual import Faults
from signwire_ntcip.card.quirks import Quirk
from signwire_ntcip.codec import objects
from signwire_ntcip.codec.enums import ColorScheme, SignType

PLAIN = "[pt30o0][pb0][jp3][jl3][fo1][cf1]"


def noise(width, height, seed=0, colors=((0, 0, 0), (255, 0, 0))):
    pixels = random.Random(seed).choices(colors, k=width * height)
    return Image.frombytes("RGB", (width, height), b"".join(map(bytes, pixels)))


def test_the_sign_is_asked_what_it_is(new_site):
    profile = new_site("size=145x27&color=full").open(fonts=None).profile()
    assert (profile.width, profile.height, profile.colors) == (145, 27, Colors.FULL)
    assert {font.number: font.height for font in profile.fonts} == {
        1: 7, 2: 5, 11: 11, 16: 16, 220: 24
    }  # fmt: skip
    assert profile.fonts[0].widths["i"] < profile.fonts[0].widths["W"]


@pytest.mark.parametrize(
    ("content", "multi"),
    [
        ("FREE 12", f"{PLAIN}FREE 12"),
        ("[np]a]]", f"{PLAIN}[[np]]a]]]]"),
        ("Grün", f"{PLAIN}Grün"),
        ("A\nB", f"{PLAIN}A[nl]B"),
        (Text("A", align="right", valign="top"), "[pt30o0][pb0][jp2][jl4][fo1][cf1]A"),
        (Text("A", effect="blink"), "[pt30o0][pb0][jp3][jl3][fo1][flt5o5][cf1]A[/fl]"),
        (
            Zone([Text("A", hold=1.5), "B"]),
            "[pt15o0][pb0][jp3][jl3][fo1][cf1]A[np][pt30o0][pb0][jp3][jl3]B",
        ),
        (
            Scene.columns("A", "B"),
            "[pt30o0][pb0][tr1,1,48,32][jp3][jl3][fo1][cf1]A[tr49,1,48,32][jp3][jl3]B",
        ),
    ],
)
def test_content_becomes_multi(site, content, multi):
    assert not site.open().show(content).adaptations
    assert site.multi == multi


@pytest.mark.parametrize(
    ("scheme", "color", "tags"),
    [
        (ColorScheme.MONO_8, None, "[pb0][jp3][jl3][fo1][cf255]"),
        (ColorScheme.CLASSIC, None, "[pb0][jp3][jl3][fo1][cf2]"),
        (ColorScheme.CLASSIC, "full", "[pb0][jp3][jl3][fo1][cf9]"),
        (ColorScheme.CLASSIC, "mono", "[pb0][jp3][jl3][fo1]"),
        (ColorScheme.COLOR_24, None, "[pb0,0,0][jp3][jl3][fo1][cf255,191,0]"),
    ],
)
def test_amber_in_each_colour_scheme(site, scheme, color, tags):
    site.card[objects.COLOR_SCHEME] = scheme
    site.open(color=color).show(Text("A", color="amber"))
    assert site.multi == f"[pt30o0]{tags}A"


@pytest.mark.parametrize("effect", ["scroll-left", "scroll-right"])
def test_a_scroll_is_moving_text_and_stays_text(site, effect):
    site.open().show(Text("[np] A LONG WAY ROUND THE TOWN ]", effect=effect))
    assert f"[mvc{effect[7]}96,3,1,[[np]] A LONG" in site.multi
    assert site.card.text() == "[np] A LONG WAY ROUND THE TOWN ]"


@pytest.mark.parametrize("order", ["little", "big"])
def test_a_sign_with_no_moving_text_gets_pages(new_site, order):
    site = new_site("size=60x7")
    site.card.face.unknown_tags.add("mv")
    mask = int.from_bytes(site.card[objects.SUPPORTED_TAGS], "little")
    site.card[objects.SUPPORTED_TAGS] = mask.to_bytes(4, order)
    site.open().show("ROAD WORKS AHEAD")
    assert "[np]" in site.multi
    assert site.card.text().split() == ["ROAD", "WORKS", "AHEAD"]


def test_a_mask_that_claims_nothing_refuses_nothing(site):
    site.card[objects.SUPPORTED_TAGS] = bytes(4)
    site.open().show(Scene.columns("A", Picture(noise(8, 8))))
    assert site.card.text() == "A"
    assert "[g" in site.multi


@pytest.mark.parametrize(
    "query", ["size=96x32", "size=50x18&color=full", "model=line-matrix", "model=character-matrix"]
)
def test_whatever_is_fitted_is_taken_by_the_strict_sign(new_site, query):
    site, chance = new_site(query), random.Random(query)
    sign, shown = site.open(fonts=None), 0

    def words():
        count = chance.randint(1, 5)
        return " ".join(
            "".join(chance.choices("WMil1[].", k=chance.randint(1, 5))) for _ in range(count)
        )

    for _ in range(40):
        texts = [
            Text(
                words(),
                align=chance.choice(["left", "center", "right"]),
                valign=chance.choice(["top", "middle", "bottom"]),
                overflow=chance.choice(["page", "scroll"]),
            )
            for _ in range(chance.randint(1, 2))
        ]
        try:
            sign.show(chance.choice([Scene.rows, Scene.columns])(*texts))
        except FitError:
            continue
        shown += bool(site.card.image().getbbox() or site.card.text())
    assert shown > 25


@pytest.mark.parametrize("firmware", ["old", "old-silent"])
def test_version_1_gets_rows_with_no_text_boxes(new_site, firmware):
    site, modern = new_site(f"firmware={firmware}"), new_site()
    sign, scene = site.open(), Scene.rows("LEVEL 1", Text("FULL", align="left"))
    assert "no text boxes" in sign.show(scene).adaptations[0]
    assert site.multi == "[pt30o0][jp3][jl3][fo1]LEVEL 1[nl9][jl2]FULL"
    modern.open().show(scene)
    assert site.card.image() == modern.card.image()
    site.written()
    for content, words in (
        (Scene.columns("A", "B"), "text boxes"),
        (Picture(noise(4, 4)), "version 2"),
    ):
        with pytest.raises(FitError, match=words):
            sign.show(content)
    assert not site.written()


def test_an_old_line_matrix_has_its_rows_on_the_right_lines(new_site):
    site, modern = new_site("model=line-matrix&firmware=old"), new_site("model=line-matrix")
    for lines in ([0], [1], [2], [0, 2], [1, 2], [0, 1, 2]):
        scene = Scene([Zone(f"L{line}", y=7 * line, height=7) for line in lines])
        assert not site.open().show(scene).adaptations
        modern.open().show(scene)
        assert site.card.image() == modern.card.image()


def test_what_the_fonts_lack_is_drawn(site):
    sign = site.open()
    sign.show(Scene.rows("EXIT", "Выход"))
    assert site.card.text() == "EXIT"
    assert site.card.graphics[20].kind == ColorScheme.MONO_1
    assert site.card.image().crop((0, 16, 96, 32)).getbbox()


def test_a_line_matrix_names_the_character_that_it_lacks(new_site):
    with pytest.raises(FitError, match="U\\+0412"):
        new_site("model=line-matrix").open().show("Выход")


def test_a_picture_of_one_colour_takes_one_bit_a_pixel(new_site):
    site, picture = new_site("color=full"), noise(96, 32, colors=((0, 0, 0), (10, 200, 30)))
    site.open().show(Picture(picture))
    assert site.card.image() == picture
    assert len(site.card.graphics[20].pixels) == 96 * 32 // 8


def test_a_large_picture_goes_in_bands(new_site):
    site, picture = new_site("color=full"), noise(96, 32, colors=((1, 2, 90), (200, 9, 30)))
    site.card[objects.GRAPHIC_MAX_BYTES] = 4000
    site.open().show(Picture(picture))
    assert site.card.image() == picture
    assert site.multi.count("[g") == 3


def test_pictures_take_two_rows_in_turn_and_are_not_sent_twice(site):
    sign = site.open()
    for seed in (1, 2, 3, 4):
        sign.show(Picture(noise(96, 32, seed)))
        assert site.card.image() == noise(96, 32, seed)
    assert sorted(site.card.graphics.by_number()) == [254, 255]
    site.written()
    site.open().show(Picture(noise(96, 32, 3)))
    assert site.written() == ["dmsActivateMessage.0"]
    assert site.card.image() == noise(96, 32, 3)


def test_pictures_come_back_after_a_power_cut_that_took_them(site):
    site.card.quirks.add(Quirk.VOLATILE_GRAPHICS)
    sign = site.open()
    sign.show(Picture(noise(96, 32)))
    site.card.power_cycle()
    sign.show(Picture(noise(96, 32)), force=True)
    assert site.card.image() == noise(96, 32)


def test_a_full_graphic_memory_is_named(site):
    site.card[objects.GRAPHIC_FREE_BYTES] = 100
    with pytest.raises(RefusedError, match="384 bytes, and the sign has 100 free"):
        site.open().show(Picture(noise(96, 32)))


def test_too_much_multi_writes_nothing(site):
    site.card[objects.MAX_MULTI_BYTES] = 40
    with pytest.raises(FitError, match="47 bytes of MULTI, and the sign holds 40"):
        site.open().show("TOO LONG FOR A")
    assert not site.written()


def test_more_pages_than_the_sign_has_are_turned_by_the_host(site):
    site.card[objects.MAX_PAGES] = 2
    receipt = site.open().show(Zone(["A", "B", "C"]))
    assert "turned by the host" in receipt.adaptations[0]
    assert site.bench.watch(site.card.text, 9.3, 3.1) == ["A", "B", "C", "A"]


def test_the_ttl_runs_on_the_sign_in_minutes(site):
    with site.open() as sign:
        assert "counts the ttl in minutes" in sign.show("A", ttl=90).adaptations[0]
    assert site.card[objects.MINUTES_LEFT] == 2
    assert site.bench.watch(site.card.text, 122, 61) == ["A", "A", ""]


def test_a_clock_is_kept_by_the_host(site):
    assert "kept current by the host" in site.open().show(Clock()).adaptations[0]
    assert len(set(site.bench.watch(site.card.text, 120, 60))) == 3


def test_notes_name_what_the_driver_adapts(site):
    site.card[objects.COLOR_SCHEME] = ColorScheme.CLASSIC
    text = Text(["A ", Span("B", "pink")], effect="scroll-left")
    assert site.open(color="full").show(text).adaptations == (
        "scrolling text has one colour, its first",
        "a colour is shown as the nearest that the sign has",
    )


def test_a_preview_is_like_the_real_sign(new_site):
    site = new_site("model=line-matrix")
    sign = site.open()
    sign.show(scene := Scene.rows("Left lane", "CLOSED"))
    site.requests.clear()
    assert sign.preview(scene).image == site.card.image()
    with pytest.raises(FitError):
        sign.preview(Picture(noise(8, 8)))
    assert not site.requests


def test_a_serial_line_reads_only_the_default_font(site):
    site.card[objects.DEFAULT_FONT] = 11
    assert [font.number for font in site.open(fonts=None, baud=9600).profile().fonts] == [11]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"fonts": 9}, "no font of 9 px. Its heights: 5, 7, 11, 16, 24"),
        ({"fonts": "6x8"}, "only heights"),
        ({"size": "128x32"}, "only 96x32"),
    ],
)
def test_a_url_that_the_sign_contradicts_is_refused(site, options, words):
    with pytest.raises(InputError, match=words):
        site.open(**options).show("A")


def test_a_smaller_size_keeps_to_its_corner(site):
    site.open(size="48x16").show("A")
    assert "[tr1,1,48,16]" in site.multi


def test_a_sign_with_no_pixels_says_so_and_can_be_cleared(site):
    site.card[objects.SIGN_TYPE] = SignType.BLANK_OUT
    sign = site.open()
    with pytest.raises(UnsupportedError, match="'blank out' has no pixels"):
        sign.show("A")
    assert sign.clear().acknowledged


@pytest.mark.parametrize("seed", range(3))
def test_lost_and_late_frames_change_nothing_on_the_face(new_site, seed):
    site, clean = new_site("color=full"), new_site("color=full")
    site.bus.faults = Faults(drop=0.1, corrupt=0.05, delay=0.05, seed=seed)
    sign, twin = site.open(retries=8), clean.open()
    for number in range(4):
        scene = Scene.columns(Text(f"N{number}", color="green"), Picture(noise(16, 16, number)))
        sign.show(scene)
        twin.show(scene)
        assert site.card.image() == clean.card.image()
    assert len(site.card.graphics.by_number()) == 2
    assert not site.card.warnings
