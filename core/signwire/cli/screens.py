"""Screens in the terminal and in picture files."""

import io
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from PIL import Image
from rich.console import Console
from rich.style import Style
from rich.text import Text

from signwire.cli.output import printable, write_file
from signwire.drawing.leds import as_leds, sheet
from signwire.errors import InputError
from signwire.model.reports import FRAME_RATE

_UNLIT = (28, 28, 32)
_MOST_PIXELS = 300_000_000
#: The bit of each dot of a Braille cell, row by row.
_DOTS = (0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80)


def as_text(caption: str, screen: Image.Image, console: Console) -> Text:
    """Two LEDs a character; eight, as Braille dots, where the terminal is too narrow for that."""
    unicode = console.encoding.startswith("utf")
    narrow = console.is_terminal and screen.width > console.width
    across, down = (1, 1) if not unicode else (2, 4) if narrow else (1, 2)
    if console.is_terminal and (factor := -(-screen.width // (across * console.width))) > 1:
        screen = screen.reduce(factor).point(lambda level: 255 * (level > 80))
        caption = f"{caption} (at 1/{factor} of its size)".strip()
    colored = console.color_system is not None and not console.no_color
    pixels: Any = screen.crop((0, 0, screen.width + across, screen.height + down)).load()
    text = Text(caption and f"{printable(caption)}\n", no_wrap=True, overflow="crop")
    for top in range(0, screen.height, down):
        for left in range(0, screen.width, across):
            leds = [pixels[left + x, top + y] for y in range(down) for x in range(across)]
            lit = [any(led) for led in leds]
            if down == 2 and colored:
                text.append("▀", _style(*(led if any(led) else _UNLIT for led in leds)))
                continue
            if down == 4:
                cell = chr(0x2800 + sum(dot for dot, on in zip(_DOTS, lit, strict=True) if on))
            else:
                cell = "·▀▄█"[lit[0] + 2 * lit[1]] if unicode else ".#"[lit[0]]
            text.append(cell, _style(max(leds, key=sum), _UNLIT) if colored else None)
        text.append("\n")
    return text


def _style(ink: Sequence[int], paper: Sequence[int]) -> Style:
    return Style.parse(f"#{bytes(ink).hex()} on #{bytes(paper).hex()}")


def print_screen(caption: str, screen: Image.Image) -> None:
    console = Console()
    console.print(as_text(caption, screen, console), soft_wrap=not console.is_terminal)


def is_gif(path: str | None) -> bool:
    suffix = Path(path).suffix.lower() if path else ".png"
    if suffix not in (".png", ".gif"):
        raise InputError(f"{path}: a picture is written as .png or .gif.")
    return suffix == ".gif"


def save(path: str, screens: Mapping[str, Sequence[Image.Image]], scale: int) -> None:
    """Write each sign's frames. A sign without a name stands alone; others share a sheet."""
    if (
        sum(f.width * f.height for frames in screens.values() for f in frames) * scale**2
        > _MOST_PIXELS
    ):
        raise InputError("the picture would be too large. Lower --scale or --seconds.")
    pages = [
        as_leds(moment[0], scale)
        if "" in screens
        else sheet(dict(zip(screens, moment, strict=True)), scale)
        for moment in zip(*screens.values(), strict=True)
    ]
    file = io.BytesIO()
    if is_gif(path):
        pages[0].save(
            file,
            "GIF",
            save_all=True,
            append_images=pages[1:],
            duration=1000 // FRAME_RATE,
            loop=0,
        )
    else:
        pages[0].save(file, "PNG")
    write_file(path, file.getvalue())
