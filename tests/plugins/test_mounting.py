"""Panels that hang turned or mirrored, on each family that takes pictures."""

import attrs
import pytest
from PIL import Image, ImageOps

import signwire
from signwire import Clock, FitError, InputError, Picture, Scene, Text, Zone
from signwire.drivers.options import mounting_of
from signwire.sdk import Options, option, parse

WAYS = [(rotate, mirror) for rotate in (0, 90, 180, 270) for mirror in (False, True)][1:]
RED = (255, 0, 0)


def opened(driver, rotate, mirror=False, more=""):
    options = f"size=64x32&color=rg&rotate={rotate}{'&mirror' * mirror}{more}"
    return signwire.open(f"{driver}+emu://?{options}")


def seen(sign, rotate, mirror):
    image = sign.virtual.image().rotate(rotate, expand=True)
    return ImageOps.mirror(image) if mirror else image


@pytest.mark.parametrize(
    ("rotate", "mirror", "led"),
    [(90, False, (63, 0)), (180, False, (63, 31)), (270, False, (0, 31)), (0, True, (63, 0))],
)
def test_the_viewers_top_left_corner_is_where_the_manual_says(rotate, mirror, led):
    with opened("bx5e", rotate, mirror) as sign:
        sign.show(Zone(Picture(Image.new("RGB", (1, 1), RED)), width=1, height=1))
        assert sign.virtual.image().getbbox() == (*led, led[0] + 1, led[1] + 1)
        assert (sign.info().width, sign.info().height) == (64, 32)


@pytest.mark.parametrize("store", [False, True])
@pytest.mark.parametrize("driver", ["bx5k", "bx5e", "bx6e", "cpower"])
@pytest.mark.parametrize(("rotate", "mirror"), WAYS)
def test_the_viewer_sees_what_an_upright_sign_would_show(driver, rotate, mirror, store):
    width, height = (32, 64) if rotate % 180 else (64, 32)
    scene = Scene(
        [
            Zone("F1", x=3, y=1, width=26, height=13),
            Zone(Text("R2", color="green"), x=1, y=height - 15, width=width - 4),
        ]
    )
    with signwire.open(f"bx5e+emu://?size={width}x{height}&color=rg") as upright:
        expected = upright.preview(scene).image
    with opened(driver, rotate, mirror) as sign:
        sign.show(scene, store=store)
        assert seen(sign, rotate, mirror) == expected
        assert sign.preview(scene).image == expected


@pytest.mark.parametrize(
    ("way", "step"), [("left", (-4, 0)), ("right", (4, 0)), ("up", (0, -4)), ("down", (0, 4))]
)
@pytest.mark.parametrize("driver", ["bx5e", "cpower"])
@pytest.mark.parametrize(("rotate", "mirror"), WAYS)
def test_an_effect_keeps_its_direction_for_the_viewer(driver, rotate, mirror, way, step):
    dot = Picture(Image.new("RGB", (2, 2), RED), fit="none", effect=f"scroll-{way}")
    with opened(driver, rotate, mirror) as sign:
        sign.show(dot)
        before = seen(sign, rotate, mirror).getbbox()
        sign.virtual.advance(0.2)
        after = seen(sign, rotate, mirror).getbbox()
    moved = [4 * ((b > a) - (b < a)) for a, b in zip(before[:2], after[:2], strict=True)]
    assert tuple(moved) == step


@pytest.mark.parametrize(
    ("driver", "more", "rotate", "mirror"),
    [("bx5e", "", *way) for way in WAYS]
    + [("cpower", "&scroll_pictures=on", *way) for way in WAYS if not way[0] % 180],
)
def test_a_long_line_scrolls_through_in_order(driver, more, rotate, mirror):
    words = "Platform 12 for the airport"
    with opened(driver, rotate, mirror, more) as sign:
        frames = sign.preview(Text(words, size=16, effect="scroll-left"), seconds=2.5).frames
    width, height = frames[0].size
    with signwire.open(f"bx5e+emu://?size=512x{height}&color=rg") as wide:
        line = wide.preview(Text(words, size=16, align="left")).image
    windows = [line.crop((x, 0, x + width, height)) for x in range(256)]
    places = [windows.index(frame) for frame in frames]
    assert places == sorted(places)
    assert places[-1] > width


def test_the_host_runs_a_clock_that_the_card_would_draw_upright():
    with opened("bx5k", 180) as sign:
        assert any("by the host" in note for note in sign.show(Clock("%H:%M")).adaptations)
    with opened("bx5e", 180) as sign, pytest.raises(FitError, match="cannot be stored"):
        sign.show(Clock("%H:%M"), store=True)


def test_a_card_without_pictures_says_why_it_refuses():
    with opened("bx5k", 180, more="&model=5k1") as sign:
        with pytest.raises(FitError, match=r"rotate=180.*5k1 shows only text"):
            sign.show("OPEN")
        assert sign.set_brightness(50).acknowledged


def test_only_quarter_turns_are_taken():
    with pytest.raises(InputError, match=r"rotate.*0, 90, 180 or 270"):
        opened("bx5e", 45)


def test_a_drivers_own_mirror_option_is_not_applied_twice():
    @attrs.frozen(kw_only=True)
    class Own(Options):
        mirror: bool = option(False, parse.switch)

    assert mounting_of(Own.parse({"mirror": "on", "rotate": "90"})) == (90, False)
