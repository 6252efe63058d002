"""Text drawn on the host."""

import itertools
import unicodedata
from collections.abc import Iterable, Iterator

from PIL import Image

from signwire.drawing import fonts
from signwire.drawing.canvas import Canvas
from signwire.drawing.characters import describe, prepare, spell
from signwire.drawing.face import HostFace
from signwire.drawing.scripts import STEERING, is_shaped
from signwire.drawing.typeset import (
    Line,
    Runs,
    Style,
    gap,
    offset,
    typeset,
)
from signwire.errors import FitError
from signwire.model.motion import Effect, Motion
from signwire.model.plan import MAX_PAGES, Bitmap

_SIZES = (256, 192, 128, 96, 80, 64, 56, 48, 40, 36, 32, 28, 24, 22, 20, 18, 16, 15, 14, 13, 12)
#: Shaped scripts have no pixel font, so their outlines go on a little below the usual least.
_SMALL_SHAPED = (11, 10)


def lines_and_faces(runs: Runs, style: Style, canvas: Canvas) -> tuple[list[Line], list[HostFace]]:
    """The text's own lines, and the faces that can draw them, largest first."""
    font = style.font
    sizes = _sizes(style.size, font, canvas.height)
    probe = sizes[0] if font and fonts.fixed_sizes(font) else 16

    def drawable(character: str) -> bool:
        if is_shaped(character):
            return _shapeable(character, font)
        return fonts.glyph(character, probe, font) is not None

    def respell(character: str) -> str:
        # The smallest font has no accents.
        if canvas.height < 7 and not font:
            return spell(character, lambda c: fonts.glyph(c, fonts.SMALLEST) is not None)
        return spell(character, drawable)

    lines = prepare(runs, canvas, respell=respell if canvas.transliterate else None)
    characters = _characters(lines)
    for character in characters:
        if not drawable(character):
            raise _no_glyph(character)
    kind, plain = HostFace, {character for character in characters if not is_shaped(character)}
    if len(plain) < len(characters):
        from signwire.drawing.shaped_face import ShapedFace

        kind, sizes = ShapedFace, _shaped_sizes(sizes)

    def complete(sizes: Iterable[int]) -> Iterator[HostFace]:
        return (face for size in sizes if (face := kind(size, font, plain, style.bold)).complete())

    # If the characters exist only at larger sizes, the smallest of those is tried.
    least = fonts.SMALLEST if kind is HostFace else fonts.SMALLEST_OUTLINE
    larger = complete(range(least, fonts.SMALLEST_OUTLINE + 1))
    return lines, list(complete(sizes)) or list(itertools.islice(larger, 1))


def draw_text(runs: Runs, style: Style, canvas: Canvas) -> list[Bitmap]:
    """The text as pages of the canvas's size."""
    lines, faces = lines_and_faces(runs, style, canvas)
    setting = None
    if style.size is not None:
        # The size that was asked for is kept while it is not too tall, even if it must scroll.
        setting = next(
            filter(None, (typeset(style, lines, [face], canvas) for face in faces)), None
        )
    elif faces:
        setting = typeset(style, lines, faces, canvas)
    if setting is None:
        least = faces[-1] if faces else HostFace(fonts.SMALLEST_OUTLINE, style.font, set())
        width = max(map(least.width, {*"".join(line.text for line in lines)} or "H"))
        height = max(least.height([line]) for line in lines)
        raise FitError(
            f"the {canvas.width}x{canvas.height} zone is too small for this text, "
            f"which needs {width}x{height}."
        )
    face, pages, motion = setting
    note_face(face, lines, style, canvas)
    if motion.effect.runs_sideways and canvas.can_scroll:
        return _strip(pages[0], face, style, canvas, motion)
    _limit(len(pages))
    return [
        Bitmap.of(paint(page, face, style, canvas.width, canvas.height), motion) for page in pages
    ]


def note_face(face: HostFace, lines: list[Line], style: Style, canvas: Canvas) -> None:
    """Record where the face is not the one that was asked for."""
    font, characters = style.font, _characters(lines)
    if style.size not in (None, face.size):
        canvas.adapt(f"the text is {face.size} px high, not {style.size}")
    if lacking := [
        c for c in characters if font and c != " " and not fonts.has(font, face.size, c)
    ]:
        canvas.adapt(f"the font lacks {''.join(lacking[:12])!r}, so another is used for that")


def _characters(lines: list[Line]) -> list[str]:
    """Those that are seen, once each."""
    return [c for c in dict.fromkeys("".join(line.text for line in lines)) if c not in STEERING]


def _sizes(wanted: int | None, font: str | None, height: int) -> list[int]:
    """The sizes to try, largest first."""
    if font and (fixed := fonts.fixed_sizes(font)):
        return [size for size in fixed if size <= (wanted or size)] or [fixed[-1]]
    largest = wanted or min(height, _SIZES[0])
    # Where there is height for more, text scrolls sooner than it becomes tiny.
    roomy = min(largest, height) >= fonts.SMALLEST_OUTLINE or font
    pixel = reversed(range(fonts.PIXEL_SIZE if roomy else fonts.SMALLEST, fonts.SMALLEST_OUTLINE))
    smaller = [size for size in (*_SIZES, *pixel) if size < largest]
    return [largest if font else max(largest, fonts.SMALLEST), *smaller]


def _shaped_sizes(sizes: list[int]) -> list[int]:
    large = [size for size in sizes if size >= fonts.SMALLEST_OUTLINE]
    return large + [size for size in _SMALL_SHAPED if size <= max(sizes[0], _SMALL_SHAPED[-1])]


def _can_shape() -> bool:
    """Whether the extra `scripts` is installed."""
    try:
        import signwire.drawing.shaped_face  # noqa: F401
    except ImportError:
        return False
    return True


def _shapeable(character: str, font: str | None) -> bool:
    if not _can_shape():
        return False
    from signwire.drawing.shaping import font_for

    return font_for(character, font) is not None


def _no_glyph(character: str) -> FitError:
    if is_shaped(character) and not _can_shape():
        advice = "Install the extra 'scripts' (pip install 'signwire[scripts]')"
    elif (
        unicodedata.east_asian_width(character) in "WF" and unicodedata.category(character) != "So"
    ):
        advice = "Install the extra 'cjk' (pip install 'signwire[cjk]'), give a font file as font="
    else:
        advice = "Install a font that has it and name it in font= or SIGNWIRE_FONTS"
    return FitError(f"no font here can draw {describe(character)}. {advice}, or use transliterate.")


def _limit(pages: int) -> None:
    if pages > MAX_PAGES:
        raise FitError(f"the text takes {pages} pages, and the limit is {MAX_PAGES}.")


def paint(
    lines: list[Line],
    face: HostFace,
    style: Style,
    width: int,
    height: int,
    like: list[Line] | None = None,
) -> Image.Image:
    """The lines as an image. With `like`, they take the baselines that those lines would have."""
    image = Image.new("RGB", (width, height))
    ceiling = 0
    baselines = face.baselines(like or lines, height, style.valign)
    for line, baseline in zip(lines, baselines, strict=True):
        glyphs, across = face.placed(line, baseline - ceiling)
        left = offset(style.align, width - across)
        for index, edge, glyph in glyphs:
            if glyph.mask.width:
                image.paste(line.colors[index], (left + edge, baseline + glyph.top), glyph.mask)
        ceiling = baseline + face.reach(line.text).below + 1
    return image


def _strip(
    lines: list[Line], face: HostFace, style: Style, canvas: Canvas, motion: Motion
) -> list[Bitmap]:
    """One long line, cut into pages that the card joins again as it scrolls them."""
    width, height = canvas.width, canvas.height
    inked = face.width(lines[0].text)
    length = max(width, inked + gap(face, canvas))
    _limit(-(-length // width))
    strip = paint(lines, face, style, max(1, inked), height)
    if motion.effect is Effect.SCROLL_RIGHT:
        # Each new page comes in on the left, and only a move to the left honours `used`.
        starts = range(0, length, width)[::-1]
        if lines[0].leftwards:
            # The first page is filled with the start of the text, and the gap comes last.
            starts = range(inked - width, inked - width - length, -width)
        return [Bitmap.of(strip.crop((x, 0, x + width, height)), motion) for x in starts]
    return [
        Bitmap.of(strip.crop((x, 0, x + width, height)), motion, min(width, length - x))
        for x in range(0, length, width)
    ]
