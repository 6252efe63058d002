"""Pictures, read and scaled."""

import pytest
from fitted import image, plan, saved
from PIL import Image

from signwire import (
    Colors,
    InputError,
    Picture,
)


@pytest.mark.parametrize("kind", ["PNG", "BMP", "GIF"])
def test_a_picture_of_the_zones_size_is_kept_exactly(kind, tmp_path):
    picture = Image.effect_noise((128, 32), 99).convert("1").convert("RGB")
    (path := tmp_path / "picture").write_bytes(data := saved(picture, kind))
    for source in (data, path, str(path), picture):
        assert image(Picture(source)).tobytes() == picture.tobytes()


def test_a_photograph_is_turned_as_its_exif_says():
    photo, exif = Image.new("RGB", (32, 128), "white"), Image.Exif()
    exif[0x0112] = 6
    assert image(Picture(saved(photo, "JPEG", exif=exif))).getbbox() == (0, 0, 128, 32)


def test_transparency_is_dark_or_the_background():
    clear = Image.new("RGBA", (128, 32), (255, 255, 255, 0))
    assert not image(Picture(clear)).getbbox()
    assert image(Picture(clear, background="blue")).getpixel((0, 0)) == (0, 0, 255)


@pytest.mark.parametrize(
    ("mode", "box"),
    [
        ("contain", (48, 0, 80, 32)),
        ("cover", (0, 0, 128, 32)),
        ("stretch", (0, 0, 128, 32)),
        ("none", (60, 12, 68, 20)),
    ],
)
def test_fit_modes(mode, box):
    assert image(Picture(Image.new("RGB", (8, 8), "red"), fit=mode)).getbbox() == box


def test_dithering_keeps_the_tone():
    grey = Picture(Image.new("RGB", (128, 32), (64, 64, 64)), dither=True)
    assert image(grey, colors=Colors.MONO).getchannel(0).histogram()[255] == pytest.approx(
        1024, rel=0.1
    )


def test_the_frames_of_a_gif_become_pages():
    red, blue = (Image.new("RGB", (128, 32), color) for color in ("red", "blue"))
    pages = (
        plan(Picture(saved(red, "GIF", save_all=True, append_images=[blue], duration=[200, 500])))
        .areas[0]
        .pages
    )
    assert [(page.image.getpixel((0, 0)), page.motion.hold) for page in pages] == [
        ((255, 0, 0), 0.2),
        ((0, 0, 255), 0.5),
    ]


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (b"not a picture", "is not a PNG"),
        (saved(Image.effect_noise((64, 64), 99), "PNG")[:300], "is damaged"),
        (saved(Image.new("1", (9000, 9000)), "PNG"), "the limit"),
        ("no-such-file.png", "cannot be read"),
        (12, "must be a path"),
    ],
    ids=range(5),
)
def test_a_bad_picture_is_explained(source, words):
    with pytest.raises(InputError, match=words):
        Picture(source)


def test_webp_is_read_still_and_animated():
    red, blue = (Image.new("RGB", (128, 32), color) for color in ("red", "blue"))
    assert image(Picture(saved(red, "WEBP", lossless=True))) == red
    film = saved(
        red, "WEBP", lossless=True, save_all=True, append_images=[blue], duration=[200, 500]
    )
    pages = plan(Picture(film)).areas[0].pages
    assert [(page.image, page.motion.hold) for page in pages] == [(red, 0.2), (blue, 0.5)]
