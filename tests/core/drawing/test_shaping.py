"""Shaped text, compared with what Pango draws from the same fonts."""

import html
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from fitted import image
from PIL import Image, ImageChops, ImageDraw, ImageFilter, ImageFont

from signwire import Span, Text
from signwire.drawing import shaping

SIZE = 96
WORDS = [
    ("Arabic", "السلام"),
    ("Arabic", "مُغْلَق"),
    ("Arabic", "پارکینگ"),
    ("Arabic", "می\u200cروم"),
    ("Arabic", "\u200dع\u200d"),
    ("Arabic", "ٹھیک"),
    ("Hebrew", "שָׁלוֹם"),
    ("Thai", "น้ำที่ปั๊ม"),
    ("Lao", "ນ້ຳທີ່"),
    ("Khmer", "ស្រុកខ្មែរ"),
    ("Myanmar", "မြို့ကြီး"),
    ("Devanagari", "पार्किंग"),
    ("Devanagari", "क्षेत्र"),
    ("Devanagari", "क्\u200dषि"),
    ("Bengali", "প্রবেশ"),
    ("Gujarati", "પાર્કિંગ"),
    ("Gurmukhi", "ਪਾਰਕਿੰਗ"),
    ("Oriya", "ପ୍ରବେଶ"),
    ("Tamil", "கொடை"),
    ("Telugu", "ప్రవేశం"),
    ("Kannada", "ಪ್ರವೇಶ"),
    ("Malayalam", "പ്രവേശനം"),
    ("Sinhala", "ශ්\u200dරී"),
]
COLORS = [(r, g, b) for r in (0, 128, 255) for g in (0, 255) for b in (0, 255)][1:]


@pytest.fixture
def pango(tmp_path):
    if not shutil.which("pango-view"):
        pytest.skip("needs pango-view")

    def draw(markup, family, files):
        for file in files:
            shutil.copy(file, tmp_path)
        (config := tmp_path / "fonts.conf").write_text(
            f"<fontconfig><dir>{tmp_path}</dir><cachedir>{tmp_path}</cachedir></fontconfig>"
        )
        (source := tmp_path / "text").write_text(markup, encoding="utf-8")
        options = "-q --markup --dpi=72 --margin=50 --background=black --foreground=white"
        output = tmp_path / "out.png"
        subprocess.run(
            ["pango-view", *options.split(), f"--font={family} {SIZE}", "-o", output, source],
            env={**os.environ, "FONTCONFIG_FILE": str(config), "LC_ALL": "C.UTF-8"},
            check=True,
        )
        with Image.open(output) as drawn:
            return drawn.convert("RGB")

    return draw


def ours(text):
    return image(Text(text, size=SIZE, color="white"), width=1600, height=200)


def ink(picture):
    mask = picture.convert("L").point(lambda level: 255 * (level > 127))
    return mask.crop(mask.getbbox())


def stray(one, other):
    """The share of either's ink that is more than 3 px from the other's, at 96 px."""
    masks = [ink(one), ink(other)]
    width, height = max(m.width for m in masks), max(m.height for m in masks)
    if max(width - min(m.width for m in masks), height - min(m.height for m in masks)) > 8:
        return 1
    a, b = (mask.resize((width, height), Image.Resampling.NEAREST) for mask in masks)
    return max(
        ImageChops.subtract(x, y.filter(ImageFilter.MaxFilter(7))).histogram()[255]
        / x.histogram()[255]
        for x, y in ((a, b), (b, a))
    )


@pytest.mark.parametrize(("script", "word"), WORDS)
def test_a_word_looks_as_pango_draws_it(pango, script, word):
    font = shaping.font_for(word)
    assert script in Path(font).name
    assert stray(ours(word), pango(word, f"Noto Sans {script}", [font])) < 0.005


@pytest.mark.parametrize(("script", "word"), [WORDS[0], WORDS[6], WORDS[7], WORDS[11], WORDS[18]])
def test_the_comparison_tells_unshaped_letters_apart(pango, script, word):
    path = shaping.font_for(word)
    font = ImageFont.FreeTypeFont(path, SIZE, layout_engine=ImageFont.Layout.BASIC)
    unshaped = Image.new("L", (1000, 300))
    ImageDraw.Draw(unshaped).text((50, 50), word, 255, font)
    assert stray(unshaped, pango(word, f"Noto Sans {script}", [path])) > 0.02


def order(picture, colors):
    """The colours from left to right."""
    edges = {}
    for color in colors:
        red, green, blue = ImageChops.difference(
            picture, Image.new("RGB", picture.size, color)
        ).split()
        furthest = ImageChops.lighter(ImageChops.lighter(red, green), blue)
        # Thinning drops the soft edges of other colours.
        same = furthest.point(lambda level: 255 * (level == 0)).filter(ImageFilter.MinFilter(3))
        edges[color] = same.getbbox()[0]
    return sorted(colors, key=edges.get)


@pytest.mark.parametrize(
    "parts",
    [
        "مخرج |1|2| Gate |B| مغلق|!",
        "Gate |שער |1|2| פתוח| now|!",
        "שער |Gate |(|A|)| 5",
        "1|2| مواقف |۳|۴|%",
        "שער |1|0|:|3|5|-|7",
        "\u200fGate |5| שער|!",
        "A |\u2067שער|!\u2069| 5| Gate",
        "שער \u202e|A|B|\u202c C",
        "निकास |1|2| خروج| יציאה| ทาง",
    ],
)
def test_mixed_text_is_in_pangos_order(pango, parts):
    spans = list(zip(parts.split("|"), COLORS, strict=False))
    markup = "".join(
        f'<span color="#{bytes(color).hex()}">{html.escape(part)}</span>' for part, color in spans
    )
    files = {shaping.font_for(letter) for letter in "مשनท"}
    colors = [color for _, color in spans]
    theirs = pango(markup, "Noto Sans Arabic", files)
    assert order(ours([Span(*span) for span in spans]), colors) == order(theirs, colors)
