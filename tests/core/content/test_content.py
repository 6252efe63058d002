"""Content as values: its checks, its layout and its placeholders."""

import pytest
from fitted import image
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from signwire import (
    Clock,
    Colors,
    InputError,
    Picture,
    Scene,
    Text,
    Zone,
)
from signwire.content.scene import as_scene
from signwire.content.zone import place
from signwire.model.color import Color


@given(st.integers(1, 9), st.integers(9, 300))
def test_columns_meet_and_cover_the_screen(count, width):
    boxes = place(Scene.columns(*"A" * count).zones, width, 8)
    assert [box.x for box in boxes] + [width] == [0] + [box.right for box in boxes]


@given(st.tuples(*[st.integers(0, 255)] * 3).filter(any), st.sampled_from(Colors))
def test_a_lit_colour_never_becomes_black(color, colors):
    assert any(colors.nearest(Color(*color)))
    if colors is not Colors.FULL:
        flat = image(Picture(Image.new("RGB", (128, 32), color)), colors=colors)
        assert flat.getpixel((0, 0)) == colors.nearest(Color(*color))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Text("A", color="gren"), "color: unknown colour 'gren'. Did you mean 'green'"),
        (lambda: Text("A", color="black"), "cannot be seen"),
        (lambda: Text(None), "must be a string"),
        (lambda: Text("A" * 10_001), "the limit is 10000"),
        (lambda: Text("A", speed=0), "speed: "),
        (lambda: Clock("%Q"), "'%Q'"),
        (lambda: Clock(timezone="Europe/Warsow"), "Europe/Warsaw"),
        (lambda: Zone("A", x=-1), "x: "),
        (lambda: Scene(["A"]), "list of Zones"),
        (lambda: Scene.rows("A", "B", weights=[1]), "weights"),
    ],
)
def test_bad_content_is_explained(make, words):
    with pytest.raises(InputError, match=words):
        make()


def test_a_value_stays_text_even_when_it_looks_like_a_placeholder():
    once = as_scene("{a} {{b}}", {"a": "{b}"})
    assert as_scene(once, {"b": "no"}).zones[0].pages == (Text("{b} {b}"),)


def test_braces_are_text_without_values_and_a_missing_value_is_an_error():
    assert as_scene("{a}", {}).zones[0].pages == (Text("{a}"),)
    with pytest.raises(InputError, match=r"no value is given for \{b\}"):
        as_scene("{b}", {"a": 1})
