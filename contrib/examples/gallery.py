"""Draws the manual's gallery on virtual cards. It needs the extras `cjk` and `scripts`.

python gallery.py gallery.png
"""

import sys
from datetime import datetime, timedelta

from PIL import Image, ImageDraw

import signwire
from signwire import Clock, Countdown, Picture, Scene, Span, Table, Text

WIDTH, SCALE, MARGIN = 1240, 4, 14


def no_entry() -> Image.Image:
    image = Image.new("RGBA", (256, 256))
    ImageDraw.Draw(image).ellipse((0, 0, 255, 255), "#cc0000")
    ImageDraw.Draw(image).rectangle((40, 104, 215, 151), "white")
    return image


BOARD = Table(
    [
        ("7", "Station", 2),
        ("42A", "Airport", Span("11", "green")),
        ("108", "Zoological Gardens", 25),
    ],
    align=("left", "left", "right"),
    color="yellow",
)
LEFT = Countdown(datetime.now() + timedelta(minutes=90), color="green")
#: A caption, the URL's options, and the content.
SCREENS: list[tuple[str, str, signwire.Content | Scene]] = [
    ("48x5", "size=48x5", Text("GATE 4 →")),
    ("84x7", "size=84x7", Text("42A Airport")),
    ("32x8", "size=32x8", Text("23:58")),
    ("64x8, bold", "size=64x8", Text("FREE 12", bold=True)),
    ("Symbols, 12 px", "size=144x12", Text("← ↗ ↓ ▲ ● ✓ ✗ ⚠ ♿", color="green")),
    ("Spans, 16 px", "size=144x16", Text(["Wolne miejsca ", Span("150", "green")])),
    ("Arabic", "size=96x24", Text("مواقف شاغرة 12", color="yellow")),
    ("Hebrew", "size=96x24", Text("חניה פנויה 12", color="yellow")),
    ("Hindi", "size=96x24", Text("प्रवेश निषेध", color="yellow")),
    ("Thai", "size=96x24", Text("ที่จอดรถว่าง", color="green")),
    ("Chinese", "size=96x24", Text("剩余车位 12", color="green")),
    ("Cyrillic", "size=96x24", Text("Свободно 12", color="green")),
    ("Table, with a cell cut", "size=96x32", BOARD),
    ("Picture: full colour", "size=32x32&color=full", Picture(no_entry())),
    ("one colour", "size=32x32&color=mono", Picture(no_entry())),
    (
        "Nested rows, clock and countdown",
        "size=128x32",
        Scene.rows(Clock("%A %-d %B", locale="de"), Scene.columns("Start in", LEFT)),
    ),
]


def main(path: str) -> None:
    page = Image.new("RGB", (WIDTH, 2000), (44, 44, 48))
    x, y, bottom = MARGIN, MARGIN, 0
    for caption, options, content in SCREENS:
        driver = "bx5q" if "full" in options else "bx5e"
        with signwire.open(f"{driver}+emu://?{options}") as sign:
            screen = sign.preview(content).image
        leds = screen.resize(
            (screen.width * SCALE, screen.height * SCALE), Image.Resampling.NEAREST
        )
        if x + leds.width > WIDTH:
            x, y = MARGIN, bottom + MARGIN
        ImageDraw.Draw(page).text((x, y), caption, font_size=14)
        page.paste(leds, (x, y + 20))
        x, bottom = x + leds.width + MARGIN, max(bottom, y + 20 + leds.height)
    page.crop((0, 0, WIDTH, bottom + MARGIN)).save(path, optimize=True)


if __name__ == "__main__":
    main(sys.argv[1])
