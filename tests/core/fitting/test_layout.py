"""Text that is cut short, nested rows and columns, and zones that share an area."""

import itertools
import random

import pytest
from fitted import FONTS, image, plan, words
from PIL import Image

from signwire import Clock, FitError, InputError, Picture, Scene, Span, Text, Zone
from signwire.content.zone import place
from signwire.model.profile import Bitmaps

LONG = "Frankfurt International Airport Terminal 2"
CUT = ("the text is cut short because it does not fit",)


@pytest.mark.parametrize(
    ("text", "overflow", "size", "lines"),
    [
        (LONG, "clip", (128, 16), ["Frankfurt Intern"]),
        (LONG, "ellipsis", (128, 16), ["Frankfurt Int..."]),
        (LONG, "ellipsis", (128, 32), ["Frankfurt", "International..."]),
        (LONG, "ellipsis", (40, 16), ["Fran."]),
        ("A\nB\nC", "ellipsis", (128, 32), ["A", "B..."]),
        ("A\n\nC", "ellipsis", (128, 32), ["A", "..."]),
    ],
)
def test_card_text_is_cut_short_and_says_so(text, overflow, size, lines):
    found = plan(Text(text, overflow=overflow), FONTS, width=size[0], height=size[1])
    assert (words(found), found.adaptations) == (lines, CUT)


@pytest.mark.parametrize("overflow", ["clip", "ellipsis"])
@pytest.mark.parametrize("text", ["OPEN", "Donaudampfschifffahrt"])
def test_text_that_loses_nothing_has_no_note(text, overflow):
    found = plan(Text(text, overflow=overflow), FONTS)
    assert ("".join(words(found)), found.adaptations) == (text, ())


def test_a_drawn_ellipsis_has_the_colour_of_the_last_letter():
    text = Text(["8", Span("8" * 90, "green")], overflow="ellipsis", size=16)
    found = plan(text, height=16)
    assert found.adaptations == CUT
    assert found.areas[0].pages[0].image in [
        image(Text(["8", Span("8" * count + "…", "green")], size=16), height=16)
        for count in range(9, 16)
    ]


def test_rows_and_columns_nest():
    scene = Scene.columns("P", Scene.rows("A", Scene.columns("B", "C")), weights=[1, 3])
    boxes = [(0, 0, 32, 32), (32, 0, 96, 16), (32, 16, 48, 16), (80, 16, 48, 16)]
    assert place(scene.zones, 128, 32) == boxes
    data = {"columns": ["P", {"rows": ["A", {"columns": ["B", "C"]}]}], "weights": [1, 3]}
    assert Scene.from_data(data).zones == scene.zones
    assert Scene.from_data(data | {"weights": ["0,5", "1.5"]}).zones == scene.zones


@pytest.mark.parametrize("width", [63, 64, 100, 127, 192])
def test_nested_zones_leave_no_gap(width):
    scene = Scene.columns(*[Scene.columns(*"ABC", weights=[1, 2, 4])] * 3)
    assert sum(box.width for box in place(scene.zones, width, 8)) == width


def test_a_nested_scene_stays_a_template_or_none():
    plain, template = (Scene([Zone("{a}")], template=each) for each in (False, True))
    assert (Scene.rows(plain, "B").template, Scene.rows(template, "B").template) == (False, True)
    with pytest.raises(InputError, match="template=False"):
        Scene.rows(plain, template)


def test_what_cannot_nest_is_named():
    with pytest.raises(InputError, match="y: inside rows or columns, give a percentage"):
        Scene.rows(Scene([Zone("A", y=8)]), "B")
    with pytest.raises(InputError, match="outside its share"):
        Scene.rows(Scene([Zone("A", y="50%", height="80%")]), "B")
    with pytest.raises(InputError, match="a page is one content"):
        Zone(Scene.rows("A", "B"))
    with pytest.raises(InputError, match=r"zones\[0\].rows: only rows and columns nest"):
        Scene.from_data({"zones": [{"rows": ["A"]}]})
    data = "A"
    for _ in range(2000):
        data = {"rows": [data]}
    with pytest.raises(InputError, match="nest up to 8 deep"):
        Scene.from_data(data)


def screen(found):
    whole = Image.new("RGB", (128, 32))
    for area in found.areas:
        whole.paste(area.pages[0].image, area.box[:2])
    return whole


@pytest.mark.parametrize("bitmaps", [Bitmaps.ANY, Bitmaps.ONE])
def test_still_zones_are_drawn_together_and_look_the_same(bitmaps):
    scene = Scene.rows(Scene.columns(*"ABC"), Scene.columns(*"DEF"))
    found = plan(scene, bitmaps=bitmaps)
    assert len(found.areas) == 1
    assert found.adaptations == ("still zones are drawn together, because the card takes 4",)
    assert screen(found) == screen(plan(scene, max_zones=6))


def test_a_clock_keeps_its_own_area_while_there_is_one():
    scene = Scene.rows(Scene.columns(*"ABC"), Clock())
    assert [area.box for area in plan(scene, max_zones=2).areas] == [
        (0, 16, 128, 16),
        (0, 0, 128, 16),
    ]
    alone = plan(scene, max_zones=1)
    assert (len(alone.areas), alone.due) == (1, 40)


def test_zones_that_cannot_be_drawn_together_are_refused():
    with pytest.raises(FitError, match="3 zones, and the card takes 2. Only zones that stand"):
        plan(Scene.columns("A", Text("B", effect="blink"), "C"), max_zones=2)
    with pytest.raises(FitError, match="A Table needs only one zone"):
        plan(Scene.columns(*"ABCDE"), FONTS)
    with pytest.raises(FitError, match="the card takes 1"):
        plan(Scene.columns(*"AB"), max_zones=1, max_zone_pixels=64 * 32)


@pytest.mark.parametrize("seed", range(20))
def test_a_shared_area_covers_no_other(seed):
    chance, red = random.Random(seed), Image.new("RGB", (16, 8), "red")
    cells = chance.sample(list(itertools.product(range(0, 128, 16), range(0, 32, 8))), 20)
    moving = [Picture(red, effect="blink")] * 2
    zones = [
        Zone(content, x=x, y=y, width=16, height=8)
        for content, (x, y) in zip(moving + [Picture(red)] * 18, cells, strict=True)
    ]
    found = plan(zones, max_zones=10)
    assert not any(a.box.overlaps(b.box) for a, b in itertools.combinations(found.areas, 2))
    assert sum(area.pages[0].motion.effect == "blink" for area in found.areas) == 2
    assert screen(found) == screen(plan(zones, max_zones=20))
