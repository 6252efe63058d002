"""Reading pictures, and scaling them to a zone."""

import io
import os
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import attrs
from PIL import Image, ImageOps, ImageSequence, UnidentifiedImageError

from signwire.drawing.canvas import Canvas
from signwire.drawing.palette import is_exact
from signwire.errors import InputError
from signwire.model.color import Color
from signwire.model.motion import Motion
from signwire.model.plan import MAX_PAGES, Bitmap

MAX_BYTES = 32 * 2**20
MAX_PIXELS = 50_000_000
_FORMATS = ("PNG", "JPEG", "BMP", "GIF")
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
    """Decode a path, bytes or a Pillow image."""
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
        raise InputError(f"{name} is not a PNG, JPEG, BMP or GIF.") from None
    except Exception as error:  # Pillow's decoders raise many kinds on damaged data.
        if isinstance(error, OSError) and error.strerror:
            raise InputError(f"{name} cannot be read: {error.strerror}.") from None
        raise InputError(f"{name} is damaged: {error}.") from None


def _open(source: Any) -> Image.Image:
    if isinstance(source, Image.Image):
        return source
    if isinstance(source, str | os.PathLike):
        with Path(source).open("rb") as file:
            source = file.read(MAX_BYTES + 1)
    if not isinstance(source, bytes | bytearray):
        raise InputError(f"must be a path, bytes or a Pillow image, not {type(source).__name__}.")
    if len(source) > MAX_BYTES:
        raise InputError(f"is larger than the limit of {MAX_BYTES // 2**20} MB.")
    return Image.open(io.BytesIO(source), formats=_FORMATS)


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
) -> list[Bitmap]:
    """One page for each frame."""
    if len(frames) * canvas.width * canvas.height > MAX_PIXELS:
        raise InputError(f"{len(frames)} frames of this size exceed {MAX_PIXELS:,} pixels.")
    pages = []
    for frame, motion in zip(frames, motions, strict=True):
        in_place = frame.mode == "RGB" and frame.size == (canvas.width, canvas.height)
        if in_place and is_exact(frame.data, canvas.colors):
            pages.append(Bitmap(*frame.size, frame.data, motion))
            continue
        image = Image.frombytes(frame.mode, frame.size, frame.data)
        image = image if in_place else _place(_scale(image, fit, canvas), background, canvas)
        pages.append(canvas.page(image, motion, dither=dither))
    if frames[0].mode == "RGBA" and not any(page.image.getbbox() for page in pages):
        canvas.adapt("the picture is all dark; give it a background colour")
    return pages


def _scale(image: Image.Image, fit: str, canvas: Canvas) -> Image.Image:
    size = (canvas.width, canvas.height)
    across, down = canvas.width / image.width, canvas.height / image.height
    # Enlarging repeats pixels, so that an icon keeps its edges and its colours.
    grows = min(across, down) >= 1
    method = Image.Resampling.NEAREST if grows else Image.Resampling.BOX
    if fit == "none":
        if not grows:
            canvas.adapt("the picture is larger than its zone, and is cropped")
        return image
    if fit == "cover":
        return ImageOps.fit(image, size, method)
    if fit == "contain":
        scale = min(across, down)
        size = (max(1, round(image.width * scale)), max(1, round(image.height * scale)))
    return image.resize(size, method)


def _place(image: Image.Image, background: Color | None, canvas: Canvas) -> Image.Image:
    page = Image.new("RGB", (canvas.width, canvas.height), background or 0)
    corner = ((page.width - image.width) // 2, (page.height - image.height) // 2)
    page.paste(image, corner, image if image.mode == "RGBA" else None)
    return page
