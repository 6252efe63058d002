"""Pictures in a panel's colours: the figure stays apart from its ground."""

import random
from collections import Counter

import pytest
from artwork import PAIRS, as_jpeg, lettered, no_entry, write
from fitted import image, plan, saved
from PIL import Image, ImageChops, ImageDraw, ImageOps

from signwire import Colors, Picture, Scene

FEW = [Colors.MONO, Colors.RG, Colors.RGB]
CLEAR, BLACK, RED = (0, 0, 0, 0), (0, 0, 0), (255, 0, 0)


def shown(source, colors, side=32, **settings):
    return image(Picture(source, **settings), width=side, height=side, colors=colors)


def frames(images, colors, **settings):
    film = saved(images[0], "PNG", save_all=True, append_images=images[1:])
    found = plan(Picture(film, **settings), width=32, height=32, colors=colors)
    return [page.image for page in found.areas[0].pages]


def assert_shows_a_p(screen):
    """Nearly all pixels well inside the letter have one colour, and those outside another."""
    cover = lettered("P", "white", "black").convert("L").resize(screen.size, Image.Resampling.BOX)
    places = [(x, y) for x in range(screen.width) for y in range(screen.height)]
    found = []
    for levels in (range(200, 256), range(30)):
        seen = Counter(screen.getpixel(at) for at in places if cover.getpixel(at) in levels)
        ((color, count),) = seen.most_common(1)
        assert count >= 0.93 * seen.total()
        found.append(color)
    assert found[0] != found[1]


@pytest.mark.parametrize("colors", FEW)
@pytest.mark.parametrize(("figure", "ground"), PAIRS)
def test_a_letter_stays_apart_from_its_ground(figure, ground, colors):
    sign = lettered("P", figure, ground)
    for source in (sign, as_jpeg(sign, 75), as_jpeg(sign, 25), as_jpeg(sign.reduce(4), 85)):
        for side in (16, 32):
            assert_shows_a_p(shown(source, colors, side))


def test_on_one_colour_the_lighter_part_is_lit():
    assert shown(lettered("P", "white", "#0050a0"), Colors.MONO).getpixel((0, 0)) == BLACK
    assert shown(lettered("P", "#e30613", "white"), Colors.MONO).getpixel((0, 0)) == RED


@pytest.mark.parametrize("colors", FEW)
@pytest.mark.parametrize("ground", ["white", "black", CLEAR])
def test_a_sign_of_three_colours_keeps_both_outlines(ground, colors):
    screen = shown(no_entry(ground, "RGBA"), colors)
    corner, disc, bar = (screen.getpixel(at) for at in [(0, 0), (16, 6), (16, 16)])
    assert corner != disc != bar


def test_colours_that_do_not_touch_all_stay_lit():
    board = Image.new("RGB", (128, 128))
    write(board, "I", "#000080", (32, 64), 100)
    write(board, "I", "white", (96, 64), 100)
    screen = shown(board, Colors.MONO)
    assert screen.getpixel((8, 16)) == screen.getpixel((24, 16)) == RED


def test_a_line_thinner_than_an_led_is_kept():
    drawing = Image.new("RGB", (512, 512), "white")
    ImageDraw.Draw(drawing).line((0, 264, 512, 264), "#444", 4)
    assert ImageChops.invert(shown(drawing, Colors.MONO).getchannel(0)).getbbox() == (0, 16, 32, 17)


@pytest.mark.parametrize("tones", [("#002060", "#3070c0"), ("#808080", "#b0b0b0")])
def test_a_shaded_ground_is_not_cut_into_bands(tones):
    sign = ImageOps.colorize(Image.linear_gradient("L").resize((128, 128)), *tones)
    sign.paste("white", None, lettered("P", "white", "black").convert("L"))
    assert_shows_a_p(shown(as_jpeg(sign), Colors.MONO))


@pytest.mark.parametrize("colors", list(Colors))
@pytest.mark.parametrize("ink", ["black", "#102040", "#333"])
def test_a_dark_logo_on_a_transparent_ground_shows(ink, colors):
    screen = shown(lettered("P", ink, CLEAR, mode="RGBA"), colors)
    assert screen.getpixel((0, 0)) == BLACK
    assert max(high for _, high in screen.getextrema()) > 200
    assert_shows_a_p(screen.point(lambda level: 255 * (level > 128)))


def test_dark_letters_on_a_bright_plate_stay_dark():
    plate = Image.new("RGBA", (160, 160), CLEAR)
    plate.paste(lettered("I", "black", "yellow"), (16, 16))
    assert shown(plate, Colors.FULL).getpixel((16, 16)) == BLACK


@pytest.mark.parametrize("mode", ["RGB", "RGBA"])
@pytest.mark.parametrize("colors", FEW)
def test_the_signs_own_colours_arrive_pixel_for_pixel(colors, mode):
    chance, art = random.Random(1), Image.new("RGB", (32, 32))
    lit = [[chance.choice((0, 255)) for _ in range(colors.channels)] for _ in range(1024)]
    art.putdata([(*levels, 0, 0)[:3] for levels in lit])
    assert shown(art.convert(mode), colors) == art
    assert shown(art, colors, 64) == art.resize((64, 64), Image.Resampling.NEAREST)
    assert not plan(Picture(art.convert(mode)), colors=colors).adaptations


@pytest.mark.parametrize("colors", list(Colors))
def test_invert_swaps_every_led_of_the_picture_and_leaves_its_margin(colors):
    sign = lettered("P", "white", "#0050a0")
    plain, swapped = (image(Picture(sign, invert=on), colors=colors) for on in (False, True))
    both = ImageChops.add(plain, swapped)
    assert both.getbbox() == (48, 0, 80, 32)
    full = tuple(255 * (band < colors.channels) for band in range(3))
    assert both.crop(both.getbbox()).getcolors() == [(1024, full)]


def test_invert_leaves_the_background_as_it_was_given():
    logo = Picture(lettered("P", "white", CLEAR, mode="RGBA"), invert=True, background="green")
    screen = image(logo, colors=Colors.RG)
    assert screen.getpixel((0, 0)) == screen.getpixel((49, 0)) == (0, 255, 0)


def test_a_scene_file_can_invert(tmp_path):
    Image.new("RGB", (128, 32)).save(tmp_path / "dark.png")
    (tmp_path / "scene.toml").write_text('picture = "dark.png"\ninvert = true')
    assert image(Scene.load(tmp_path / "scene.toml")).getcolors() == [(4096, (255, 255, 255))]


@pytest.mark.parametrize("dither", [False, True])
@pytest.mark.parametrize("colors", FEW)
@pytest.mark.parametrize("shaded", [False, True])
def test_what_stands_still_in_an_animation_does_not_flicker(shaded, colors, dither):
    ground = Image.new("RGB", (64, 64), "#0050a0")
    if shaded:
        ground = ImageOps.colorize(Image.linear_gradient("L").resize((64, 64)), "navy", "orange")
    film = [ground.copy() for _ in range(6)]
    for step, frame in enumerate(film):  # The first frame has no figure at all.
        frame.paste("white", (0, 0, 12 * step, 24))
    screens = frames(film, colors, dither=dither)
    assert len({screen.crop((0, 14, 32, 32)).tobytes() for screen in screens}) == 1
    assert len({screen.tobytes() for screen in screens}) == 6
