"""Reading pictures, and scaling them to a zone."""

import contextlib
import io
import os
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import attrs
from PIL import Image, ImageOps, ImageSequence, UnidentifiedImageError

from signwire.drawing import palette
from signwire.drawing.canvas import Canvas
from signwire.drawing.transparency import lightener
from signwire.errors import InputError
from signwire.inputs.text import unreadable
from signwire.model.color import Color, Colors
from signwire.model.motion import Motion
from signwire.model.plan import MAX_PAGES, Bitmap

MAX_BYTES = 32 * 2**20
MAX_PIXELS = 50_000_000
_FORMATS = ("PNG", "JPEG", "BMP", "GIF", "WEBP")
#: A larger picture is kept at about this size, which no sign reaches.
_KEPT_PIXELS = 4_000_000
#: Browsers show a frame with no duration for this long, and GIFs rely on that.
_DEFAULT_FRAME_SECONDS = 0.1


class Frame(NamedTuple):
    mode: str
    size: tuple[int, int]
    data: bytes
    seconds: float


@attrs.frozen(repr=False, cache_hash=True)
class Frames:
    """The decoded frames of a picture, as an immutable value."""

    frames: tuple[Frame, ...]

    def __repr__(self) -> str:
        width, height = self.frames[0].size
        return f"<{len(self.frames)} x {width}x{height}>"


def load(source: Any, most_pixels: int = MAX_PIXELS) -> Frames:
    """Decode a path, an open file, bytes or a Pillow image."""
    if isinstance(source, Frames):
        return source
    name = (
        f"the picture {str(source)!r}" if isinstance(source, str | os.PathLike) else "the picture"
    )
    try:
        with warnings.catch_warnings():
            # The limit here is the stricter one, and damaged EXIF data is no reason to fail.
            warnings.simplefilter("ignore")
            return Frames(tuple(_decode(_open(source), most_pixels)))
    except InputError as error:
        raise InputError(f"{name} {error.message}") from None
    except Image.DecompressionBombError:
        raise InputError(f"{name} has more than the limit of {most_pixels:,} pixels.") from None
    except UnidentifiedImageError:
        raise InputError(f"{name} is not a PNG, JPEG, BMP, GIF or WebP.") from None
    except Exception as error:  # Pillow's decoders raise many kinds on damaged data.
        if isinstance(error, OSError) and error.strerror:
            raise InputError(f"{name} {unreadable(source, error)}") from None
        raise InputError(f"{name} is damaged: {error}.") from None


def _open(source: Any) -> Image.Image:
    if isinstance(source, Image.Image):
        return source
    if isinstance(source, str | os.PathLike):
        with Path(source).open("rb") as file:
            source = file.read(MAX_BYTES + 1)
    elif hasattr(source, "read"):
        source = _contents(source)
    if not isinstance(source, bytes | bytearray):
        kind = type(source).__name__
        raise InputError(f"must be a path, an open file, bytes or a Pillow image, not {kind}.")
    if len(source) > MAX_BYTES:
        raise InputError(f"is larger than the limit of {MAX_BYTES // 2**20} MB.")
    return Image.open(io.BytesIO(source), formats=_FORMATS)


def _contents(file: Any) -> Any:
    if isinstance(file, io.TextIOBase) or getattr(file, "closed", False):
        raise InputError("must be a file that is open for reading bytes, with the mode 'rb'.")
    # As Pillow does, since one that was just written stands at its end.
    with contextlib.suppress(AttributeError, OSError):
        file.seek(0)
    data = bytearray()
    while len(data) <= MAX_BYTES and (more := file.read(2**20)):
        data += more
    return data


def _decode(image: Image.Image, most_pixels: int) -> Iterator[Frame]:
    # The further frames of a camera's JPEG are previews, not an animation.
    count = 1 if image.format == "MPO" else getattr(image, "n_frames", 1)
    if count > MAX_PAGES:
        raise InputError(f"has {count} frames, and the limit is {MAX_PAGES}.")
    if not 0 < (pixels := count * image.width * image.height) <= most_pixels:
        raise InputError(f"has {pixels:,} pixels, and the limit is 1 to {most_pixels:,}.")
    for each in ImageSequence.Iterator(image) if count > 1 else [image]:
        frame = ImageOps.exif_transpose(each) if "exif" in each.info else each
        if frame.mode.startswith("I"):
            frame = frame.convert("I").point(lambda level: level / 257).convert("L")
        mode = "RGBA" if frame.has_transparency_data else "RGB"
        frame = frame if frame.mode == mode else frame.convert(mode)
        if (factor := int((frame.width * frame.height / _KEPT_PIXELS) ** 0.5)) > 1:
            frame = frame.reduce(factor)
        each.load()  # WebP tells a frame's duration only then.
        seconds = each.info.get("duration", 0) / 1000 or _DEFAULT_FRAME_SECONDS
        yield Frame(mode, frame.size, frame.tobytes(), seconds)


def draw_picture(
    frames: Sequence[Frame],
    motions: Sequence[Motion],
    canvas: Canvas,
    *,
    fit: str,
    dither: bool,
    background: Color | None,
    invert: bool = False,
) -> list[Bitmap]:
    """One page for each frame."""
    size, colors = (canvas.width, canvas.height), canvas.colors
    if len(frames) * canvas.width * canvas.height > MAX_PIXELS:
        raise InputError(f"{len(frames)} frames of this size exceed {MAX_PIXELS:,} pixels.")
    if not invert and all(
        frame.mode == "RGB" and frame.size == size and palette.is_exact(frame.data, colors)
        for frame in frames
    ):
        return [Bitmap(*size, frame.data, m) for frame, m in zip(frames, motions, strict=True)]

    images = [_cropped(Image.frombytes(*frame[:3]), fit, canvas) for frame in frames]
    margin = ground = Image.new("RGB", (1, 1), background or 0)
    if colors is not Colors.FULL and background:
        margin = Image.new("RGB", (1, 1), colors.nearest(background))
    if transparent := any(frame.mode == "RGBA" for frame in frames):
        images = [image.convert("RGBA") for image in images]
        if background is None:
            _lighten(images, canvas)
        elif invert:
            ground = palette.inverted(margin, colors)  # So that it comes out as it was asked for.
        _apply(lambda image: _flattened(image, ground), images)
    if transparent and background:
        # The margin goes the way of the ground inside the picture, so that the two match.
        margin = _reduce(images, ground, fit, canvas, dither=dither)
        margin = palette.inverted(margin, colors) if invert else margin
    else:
        _reduce(images, ground, fit, canvas, dither=dither)
    if invert:
        _apply(lambda image: palette.inverted(image, colors), images)
    if transparent and not any(image.getbbox() for image in images):
        canvas.adapt("the picture is all dark; give it a background colour")
    _apply(lambda image: _centred(image, margin.resize(size, Image.Resampling.NEAREST)), images)
    return [Bitmap.of(image, motion) for image, motion in zip(images, motions, strict=True)]


def _apply(change: palette.Filter, images: list[Image.Image]) -> None:
    """In place, so that a long animation is not held twice."""
    for index, image in enumerate(images):
        images[index] = change(image)


def _lighten(images: list[Image.Image], canvas: Canvas) -> None:
    size, black = (canvas.width, canvas.height), Image.new("RGB", (1, 1))
    if images[0].size == size and canvas.colors is not Colors.FULL:
        # It was drawn for this very zone, so if it lights anything, its black is meant.
        drawn = [_flattened(image, black).tobytes() for image in images]
        if all(palette.is_exact(each, canvas.colors) for each in drawn) and any(map(any, drawn)):
            return
    if lighten := lightener(palette.sample_of(images)):
        canvas.adapt("the picture is dark on a transparent ground, so it is lightened")
        _apply(lighten, images)


def _reduce(
    images: list[Image.Image], ground: Image.Image, fit: str, canvas: Canvas, *, dither: bool
) -> Image.Image:
    """Bring the images to the zone's size and colours, and return what became of the ground."""
    colors, before = canvas.colors, images[0].size
    exact = colors is Colors.FULL or all(palette.is_exact(i.tobytes(), colors) for i in images)
    # Artwork is repainted first, because scaling down mixes its inks.
    repaint = None if exact or dither else palette.repainter(palette.sample_of(images), colors)
    if repaint:
        _apply(repaint, images)
        ground = repaint(ground)
    _apply(lambda image: _scaled(image, fit, canvas), images)
    shrunk = images[0].width < before[0] or images[0].height < before[1]
    if not (exact or dither):
        canvas.adapt(f"the picture is reduced to the sign's colours ({colors})")
    if colors is Colors.FULL or ((exact or repaint) and not shrunk):
        return ground
    sample = palette.sample_of(images)
    if dither:
        finish = palette.ditherer(sample, colors, animated=len(images) > 1)
    else:
        finish = palette.sharpener(sample) if exact or repaint else palette.cutter(sample, colors)
    _apply(finish, images)
    return finish(ground)


def _cropped(image: Image.Image, fit: str, canvas: Canvas) -> Image.Image:
    """The part that will be seen."""
    if fit == "cover":
        scale = max(canvas.width / image.width, canvas.height / image.height)
        width, height = max(1, round(canvas.width / scale)), max(1, round(canvas.height / scale))
    elif fit == "none" and (image.width > canvas.width or image.height > canvas.height):
        canvas.adapt("the picture is larger than its zone, and is cropped")
        width, height = min(image.width, canvas.width), min(image.height, canvas.height)
    else:
        return image
    left, top = (image.width - width + 1) // 2, (image.height - height + 1) // 2
    return image.crop((left, top, left + width, top + height))


def _scaled(image: Image.Image, fit: str, canvas: Canvas) -> Image.Image:
    size = (canvas.width, canvas.height)
    scale = min(canvas.width / image.width, canvas.height / image.height)
    if fit == "contain":
        size = (max(1, round(image.width * scale)), max(1, round(image.height * scale)))
    if fit == "none" or size == image.size:
        return image
    # Enlarging repeats pixels, so that an icon keeps its edges and its colours.
    return image.resize(size, Image.Resampling.NEAREST if scale >= 1 else Image.Resampling.BOX)


def _flattened(image: Image.Image, ground: Image.Image) -> Image.Image:
    flat = ground.resize(image.size, Image.Resampling.NEAREST)
    flat.paste(image, None, image)
    return flat


def _centred(image: Image.Image, page: Image.Image) -> Image.Image:
    page.paste(image, ((page.width - image.width) // 2, (page.height - image.height) // 2))
    return page
