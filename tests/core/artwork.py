"""Ordinary signs and logos, drawn large and scaled down so that their edges are soft."""

import io

from PIL import Image, ImageDraw, ImageFont

#: A figure and its ground.
PAIRS = [
    ("white", "#0050a0"),
    ("white", "#009639"),
    ("white", "#cc0000"),
    ("white", "blue"),
    ("#e30613", "white"),
    ("#ffd700", "white"),
    ("black", "#ffcc00"),
    ("white", "#1e1e1e"),
    ("#ffd700", "#003399"),
    ("#d02020", "#208020"),
    ("#00a0e0", "#008040"),
    ("#ff8000", "#ffe000"),
    ("#c8c8c8", "white"),
    ("#000080", "black"),
]


def lettered(words, figure, ground, size=(128, 128), mode="RGB"):
    image = Image.new(mode, (4 * size[0], 4 * size[1]), ground)
    write(image, words, figure, (2 * size[0], 2 * size[1]), 3 * size[1])
    return image.reduce(4)


def write(image, words, color, centre, size):
    font = ImageFont.load_default(size)
    ImageDraw.Draw(image).text(centre, words, color, font, "mm", stroke_width=size // 24)


def no_entry(ground, mode="RGB"):
    image = Image.new(mode, (512, 512), ground)
    pen = ImageDraw.Draw(image)
    pen.ellipse((16, 16, 496, 496), "#c1121c")
    pen.rectangle((96, 208, 416, 304), "white")
    return image.reduce(4)


def as_jpeg(image, quality=40):
    image.save(file := io.BytesIO(), "JPEG", quality=quality)
    return file.getvalue()
