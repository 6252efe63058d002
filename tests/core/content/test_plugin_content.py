"""Content from a plugin is checked, filled and moved as ours is."""

import copy
import dataclasses
import enum
from typing import Annotated, Literal

import attrs
import pytest
from fitted import image, plan
from PIL import Image

from signwire import Content, InputError, PluginError, Scene, Text, Zone
from signwire.content.scene import as_scene
from signwire.sdk import Color, Motion, parse


class Drawn(Content):
    __slots__ = ()
    self_contained = True

    def draw(self, canvas):
        picture = Image.new("RGB", (canvas.width, canvas.height))
        picture.paste("red", (0, 0, self.percent, 1))
        return [canvas.page(picture)]


@attrs.frozen
class Bar(Drawn):
    percent: int = attrs.field(validator=attrs.validators.le(100))
    label: str = ""


@dataclasses.dataclass(frozen=True)
class DataBar(Drawn):
    percent: "int"
    label: str = ""


class HandBar(Drawn):
    def __init__(self, percent: int, label: str = ""):
        self.percent, self.label = percent, label


Way = enum.Enum("Way", ["UP", "DOWN"])
every_kind = pytest.mark.parametrize("kind", [Bar, DataBar, HandBar])


def field(hint):
    return attrs.make_class("One", {"it": attrs.field(type=hint)}, bases=(Drawn,), frozen=True)


def filled(content, **values):
    return as_scene(content, values).zones[0].pages[0]


@pytest.mark.parametrize(
    ("hint", "given", "taken", "wrong"),
    [
        (int, "40", 40, 40.5),
        (int, 40.0, 40, True),
        (float, "2.5", 2.5, float("nan")),
        (bool, "off", False, 2),
        (str, 7, "7", ["a"]),
        (Way, "up", Way.UP, "left"),
        (Literal["a", "b"], "B", "b", "c"),
        (int | None, None, None, "x"),
        (Color, "red", (255, 0, 0), "reddish"),
        (tuple[int, ...], [1, "2"], (1, 2), [1, "x"]),
        (tuple[int, str], [1, 2], (1, "2"), [1]),
        (list[float], [1.5], (1.5,), "15"),
        (Annotated[int, parse.whole(0, 9)], "9", 9, 10),
        (bytes, b"a", b"a", "a"),
    ],
)
def test_a_field_is_checked_from_its_annotation(hint, given, taken, wrong):
    assert field(hint)(given).it == taken
    with pytest.raises(InputError, match="^it"):
        field(hint)(wrong)


@every_kind
@pytest.mark.parametrize(
    ("data", "place"),
    [
        ({"bar": "forty"}, "bar"),
        ({"bar": 1, "label": [1]}, "label"),
        ({"bar": 1, "hold": -1}, "hold"),
    ],
)
def test_a_wrong_value_in_a_scene_is_named_by_its_key(offer, kind, data, place):
    offer("contents", bar=kind)
    with pytest.raises(InputError) as caught:
        Scene.from_data({"zones": [data]})
    assert caught.value.field == f"zones[0].{place}"


def test_a_validator_and_a_wrong_call_give_input_errors():
    for call in (
        lambda: Bar(101),
        Bar,
        lambda: Bar(1, lable="x"),
        lambda: filled(Bar("{p}"), p=101),
    ):
        with pytest.raises(InputError):
            call()


@every_kind
def test_placeholders_fill_numbers_and_text_once(kind):
    bar = filled(kind("{p}", "{name} {p:03}", hold=2), p=40, name="{p}")
    assert (type(bar), bar.percent, bar.label, bar.hold) == (kind, 40, "{p} 040", 2)
    assert image(bar).getbbox() == (0, 0, 40, 1)
    assert filled(kind(1, "{name}"), name="A").label == "A"


def test_a_placeholder_fills_a_number_that_has_a_converter():
    @attrs.frozen
    class Rounded(Drawn):
        percent: int = attrs.field(converter=lambda value: round(float(value)))

    assert filled(Rounded("{p}"), p=39.7).percent == 40


def test_placeholders_fill_the_items_of_a_list():
    assert filled(field(tuple[int, ...])([1, "{p}"]), p=2).it == (1, 2)


@pytest.mark.parametrize("values", [{}, {"q": 1}, {"p": "many"}, {"p": "{p}"}])
def test_a_placeholder_without_a_fit_value_is_refused(values):
    with pytest.raises(InputError, match=r"percent|\{p\}"):
        plan(filled(Bar("{p}"), **values))


@every_kind
def test_it_takes_effect_speed_and_hold(offer, kind):
    offer("contents", bar=kind)
    how = {"effect": "wipe", "speed": "slow", "hold": 7}
    assert plan(kind(5)).areas[0].pages[0].motion == Motion()
    for content in (kind(5, **how), Scene.from_data({"bar": 5, **how}), copy.copy(kind(5, **how))):
        assert plan(content).areas[0].pages[0].motion == Motion("wipe", 16, 7)


@pytest.mark.parametrize("base", [Bar, DataBar])
def test_its_motion_passes_to_what_its_own_methods_return(base):
    class Changing(base):
        period = 60

        def filled(self, values):
            return Changing(self.percent + 1)

        def at(self, now):
            return base(self.percent + 1)

    page = plan(filled(Changing("{p}", hold=7), p=1)).areas[0].pages[0]
    assert (page.image.getbbox(), page.motion.hold) == ((0, 0, 3, 1), 7)


def test_a_field_of_its_own_named_like_a_setting_stays_its_own():
    @attrs.frozen
    class Radar(Drawn):
        speed: int
        percent: int = 1

    assert Radar(200).speed == 200
    assert plan(Radar(speed=200)).areas[0].pages[0].motion == Motion()


def fail(*_):
    raise KeyError("oops")


@pytest.mark.parametrize(
    "fault",
    [
        {"draw": fail},
        {"draw": lambda self, canvas: None},
        {"draw": lambda self, canvas: [Image.new("RGB", (1, 1))]},
        {"draw": lambda self, canvas: Text("A").draw(attrs.evolve(canvas, width=50))},
        {"filled": fail},
        {"filled": lambda self, values: None},
        {"at": fail, "period": 1},
        {"period": property(fail)},
        {"period": "soon"},
        {"__hash__": None},
        {"__init__": lambda self, percent: fail()},
    ],
)
def test_a_fault_in_it_is_a_plugin_error(fault):
    with pytest.raises(PluginError, match="the content Faulty failed"):
        plan(as_scene(Zone(type("Faulty", (HandBar,), fault)(1)), {"p": 1}))
