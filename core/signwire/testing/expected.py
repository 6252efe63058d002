"""What a screen should show, worked out with no help from the driver that is being judged."""

import functools
import random
from collections.abc import Sequence

from PIL import Image, ImageChops

from signwire import Colors, Picture, Scene, Zone
from signwire.content.scene import Showable, as_scene
from signwire.fitting.scene import fit
from signwire.model.color import Color
from signwire.model.plan import Box, CardText, Page
from signwire.model.profile import Profile
from signwire.virtual import VirtualCard


@functools.lru_cache(maxsize=256)
def noise(width: int, height: int, colors: Colors, seed: int = 0) -> Image.Image:
    """Random pixels in colours that every format for such a panel keeps exactly."""
    chance = random.Random(f"{width} {seed}")
    shades = [bytes(Color.from_bits(bits)) for bits in range(2**colors.channels)]
    pixels = chance.choices(shades, k=width * height - 1)
    return Image.frombytes("RGB", (width, height), b"".join([shades[1], *pixels]))


def lit(image: Image.Image) -> Image.Image:
    """White wherever an LED is on."""
    red, green, blue = image.split()
    return ImageChops.lighter(ImageChops.lighter(red, green), blue).point([0] + [255] * 255)


def zone_at(box: Box, content: Picture | str) -> Zone:
    return Zone(content, x=box.x, y=box.y, width=box.width, height=box.height)


def mosaic(boxes: Sequence[Box], seeds: Sequence[int], panel: Profile) -> tuple[Scene, Image.Image]:
    """A scene with a picture in each box, and the screen that it must give."""
    screen, zones = Image.new("RGB", (panel.width, panel.height)), []
    for box, seed in zip(boxes, seeds, strict=True):
        screen.paste(picture := noise(box.width, box.height, panel.colors, seed), box[:2])
        zones.append(zone_at(box, Picture(picture)))
    return Scene(zones), screen


def wrong_pixels(seen: Image.Image, expected: Image.Image) -> str | None:
    """Where two screens differ, if they do."""
    if not (edges := ImageChops.difference(seen, expected).getbbox()):
        return None
    left, top, right, bottom = edges
    return f"wrong pixels within {Box(left, top, right - left, bottom - top)}"


def wrong_text(
    card: VirtualCard, content: Showable, profile: Profile, *, stored: bool = False
) -> str | None:
    """How the screen differs from still text, if it does.

    Text that the host draws must match dot for dot. A card's own glyphs are its own affair, so
    text in its fonts must have the right words, and light its zone and nothing else.
    """
    screen = lit(card.image())
    for area in fit(as_scene(content, {}), profile, stored=stored).areas:
        box = area.box
        edges = (box.x, box.y, box.right, box.bottom)
        if area.bitmaps:
            if screen.crop(edges) != lit(area.bitmaps[0].image):
                return f"wrong pixels in the zone {box}"
        elif not screen.crop(edges).getbbox():
            return f"the zone {box} is dark"
        else:
            there = [
                page for each in card.layers() if each.box.overlaps(box) for page in each.pages
            ]
            if (found := _words(there)) and found != _words(area.pages):
                return f"the zone {box} reads {found!r}, not {_words(area.pages)!r}"
        screen.paste(0, edges)
    return "pixels are lit outside every zone" if screen.getbbox() else None


def _words(pages: Sequence[Page]) -> str:
    texts = (page for page in pages if isinstance(page, CardText))
    return "".join("".join(run.text for t in texts for line in t.lines for run in line).split())
