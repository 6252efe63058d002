"""Tables, in the host's fonts and in a card's."""

import random

import pytest
from fitted import FONTS, image, plan, words
from PIL import ImageChops

import signwire
from signwire import FitError, InputError, Scene, Span, Table, Text
from signwire.content.scene import as_scene
from signwire.fitting.weight import is_heavy
from signwire.model.profile import Bitmaps

ROWS = [("7", "Station", 2), ("42A", "Airport", 11), ("108", "Zoo", 25)]
ALIGN = ("left", "left", "right")
BOARD = Table(ROWS, align=ALIGN)


def ink(picture, band):
    """The box around the pixels that have only this of the three colours."""
    red, green, blue = bands = picture.split()
    others = [each for each in (red, green, blue) if each is not bands[band]]
    return ImageChops.subtract(bands[band], ImageChops.lighter(*others)).getbbox()


def test_a_cards_font_gets_columns_of_spaces():
    found = plan(BOARD, FONTS, width=160, height=48)
    assert words(found) == ["7    Station       2", "42A  Airport      11", "108  Zoo          25"]
    assert found.adaptations == ()


def test_chinese_cells_count_double():
    table = Table([("机场", 1), ("Zoo", 2)], align=("left", "right"))
    assert words(plan(table, FONTS, width=64, encoding="gbk")) == ["机场   1", "Zoo    2"]


@pytest.mark.parametrize(("overflow", "cell"), [("ellipsis", "Frankf..."), ("clip", "Frankfurt")])
def test_only_the_widest_column_is_cut(overflow, cell):
    table = Table(
        [("42A", "Frankfurt Airport", 11), ("7", "Zoo", 2)], align=ALIGN, overflow=overflow
    )
    found = plan(table, FONTS)
    assert words(found) == [f"42A {cell} 11", "7   Zoo        2"]
    assert found.adaptations == ("the table cuts short 'Frankfurt Airport', to fit",)


def test_short_columns_stay_whole():
    table = Table([("12:45", "Frankfurt", "1234")], align=ALIGN)
    assert words(plan(table, FONTS, width=112)) == ["12:45 Fr. 1234"]


def test_a_cell_that_is_too_long_can_be_an_error():
    with pytest.raises(FitError, match="too wide for its 128 px zone at 'WWW"):
        plan(Table([("A", "W" * 99)], overflow="error"))


def test_rows_that_do_not_fit_become_pages_with_the_same_columns():
    note = ("the table is cut into 2 pages because it does not fit",)
    found = plan(BOARD, FONTS)
    assert (words(found)[1:], found.adaptations) == (["42A  Airport  11", "108  Zoo      25"], note)
    rows = [(Span(number, "red"), Span("H", "blue")) for number in (1, 2, 1000)]
    found = plan(Table(rows, size=16))
    first, second = (ink(page.image, 2) for page in found.areas[0].pages)
    assert (first[:3], found.adaptations) == (second[:3], note)


@pytest.mark.parametrize("height", [8, 12, 16, 24, 32])
def test_a_row_is_level_whatever_its_letters(height):
    row = [Span("H", "red"), [Span("H", "green"), Span("gy", "white")], Span("H", "blue")]
    picture = image(Table([row]), width=256, height=height)
    assert len({ink(picture, band)[1::2] for band in range(3)}) == 1


def test_drawn_columns_are_aligned_and_fill_the_zone():
    rows = [(Span("H", "red"), Span("HHH", "green")), ("", Span("H", "blue"))]
    picture = image(Table(rows, align=("left", "right")))
    assert ink(picture, 0)[0] <= 2  # The letter has a margin of its own.
    assert ink(picture, 1)[2] == ink(picture, 2)[2] == 128
    assert ink(picture, 1)[3] <= 16 <= ink(picture, 2)[1]


@pytest.mark.parametrize("seed", range(25))
def test_no_cell_is_lost_or_leaves_its_zone(seed):
    chance = random.Random(seed)
    columns, width = chance.randint(1, 4), chance.choice([96, 128, 256])
    rows = [
        ["W" * chance.randint(1, 30) for _ in range(columns)] for _ in range(chance.randint(1, 9))
    ]
    found = plan(Table(rows, align="right"), FONTS, width=width)
    assert [len(line.split()) for line in words(found)] == [columns] * len(rows)
    size = found.areas[0].pages[0].font.narrow
    assert {len(line) * size for line in words(found)} == {width}
    whole = [line.split() for line in words(found)] == rows
    assert whole != any("cuts short" in note for note in found.adaptations)


def test_values_fill_cells_and_stay_in_them():
    scene = as_scene(Table([("{a}", Span("{b}", "green"))]), {"a": "x\ny", "b": "{a}"})
    assert scene.zones[0].pages == (Table([("x y", Span("{a}", "green"))]),)


@pytest.mark.parametrize("rows", [[], [[]], [["", None]]])
def test_a_table_with_nothing_in_it_is_blank(rows):
    assert image(Table(rows)).getbbox() is None
    assert not any(words(plan(Table(rows), FONTS)))


def test_rows_come_in_any_form():
    plain = Table([["A", Span("1", "green")], ["B", ""]])
    assert Table(iter([("A", Text(1, color="green")), ["B"]])) == plain
    data = {"table": [["A", {"text": 1, "colour": "green"}], ["B", None]], "align": "Left"}
    assert Scene.from_data(data).zones[0].pages == (plain,)


@pytest.mark.parametrize(
    ("rows", "settings", "complaint"),
    [
        ("AB", {}, "a list of rows is needed, not str"),
        (["AB"], {}, r"\[0\]: a list of cells is needed, not str"),
        ([{"a": 1}], {}, "a list of cells is needed, not dict"),
        ([["A", True]], {}, r"\[0\]\[1\]: text must be a string or a number"),
        ([[Text("A", size=8)]], {}, "a cell takes only a colour"),
        ([["A"]] * 201, {}, "limit of 200 rows"),
        ([["A"] * 17], {}, "limit of 16 cells"),
        ([["A" * 6000] * 2], {}, "limit of 10000 characters"),
        (ROWS, {"align": ("left", "right")}, "align: the table has 3 columns, not 2"),
        (ROWS, {"align": "rigth"}, "align: .*'right'"),
        (ROWS, {"effect": "scroll-left"}, "cannot scroll sideways"),
    ],
)
def test_a_wrong_table_is_refused(rows, settings, complaint):
    with pytest.raises(InputError, match=complaint):
        Table(rows, **settings)


def test_a_file_names_the_wrong_cell_and_a_stranger_no_font():
    with pytest.raises(InputError, match=r"table\[0\]\[1\]"):
        Scene.from_data({"table": [["A", {"text": "B", "color": "nope"}]]})
    with pytest.raises(InputError, match="files and URLs cannot be named"):
        Scene.from_data({"table": [["A"]], "font": "a.ttf"})


def test_a_zone_can_be_too_small():
    with pytest.raises(FitError, match="too small for a table of 16 columns"):
        plan(Table([["88"] * 16]), width=32)
    with pytest.raises(FitError, match="too small for the card's fonts"):
        plan(BOARD, FONTS, height=8)


def test_a_table_spares_the_flash():
    assert plan(BOARD, FONTS, bitmaps=Bitmaps.ANY).areas[0].bitmaps
    assert not plan(BOARD, FONTS, bitmaps=Bitmaps.ANY, bitmaps_in_flash=True).areas[0].bitmaps


def test_a_long_table_is_fitted_off_the_loop():
    assert not is_heavy(as_scene(BOARD).zones, FONTS)
    assert is_heavy(as_scene(Table(ROWS * 30)).zones, FONTS)


@pytest.mark.parametrize(
    "url",
    [f"{name}+emu://?size=192x48" for name in ("bx5k", "bx5e", "bx5q", "bx6e", "bx6q", "cpower")]
    + ["bx5k+emu://?size=192x48&model=5k1"],
)
def test_a_departure_board_on_every_family(url):
    with signwire.open(url) as sign:
        picture = sign.preview(BOARD).image
        assert sign.show(BOARD, strict=True).acknowledged
    for row in range(3):
        left, _, right, _ = picture.crop((0, 16 * row, 192, 16 * row + 16)).getbbox()
        assert left < 5 and right > 188
