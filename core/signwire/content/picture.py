"""A picture or an animation as content."""

import os
from collections.abc import Sequence
from typing import IO, TYPE_CHECKING, Any, Literal, cast, get_args

import attrs

from signwire.content.base import Moving, motion_of, setting
from signwire.content.text import ColorLike
from signwire.drawing.canvas import Canvas
from signwire.inputs import parse
from signwire.model.color import Color, parse_color
from signwire.model.plan import Bitmap

if TYPE_CHECKING:
    from PIL.Image import Image

    from signwire.drawing.pictures import Frames

Fit = Literal["contain", "cover", "stretch", "none"]


def _load(source: "str | os.PathLike[str] | IO[bytes] | bytes | Image") -> "Frames":
    from signwire.drawing.pictures import load

    return load(source)


@attrs.frozen(cache_hash=True)
class Picture(Moving):
    """A PNG, JPEG, BMP, GIF or WebP. The frames of an animation become pages.

    `source` is a path, an open file, bytes or a Pillow image, and is read at once. `fit` says how
    it is scaled to its zone. `dither` shows tones as patterns of dots. What is transparent takes
    the `background` colour, or stays dark. `invert` swaps lit and dark.
    """

    source: Any = attrs.field(converter=_load)
    fit: Fit = setting("contain", parse.one_of(*get_args(Fit)))
    dither: bool = setting(False, parse.switch)
    background: ColorLike | None = setting(None, parse_color)
    invert: bool = setting(False, parse.switch)

    @property
    def animated(self) -> bool:
        """Whether it has more than one frame."""
        return len(self.source.frames) > 1

    def draw(self, canvas: Canvas) -> Sequence[Bitmap]:
        from signwire.drawing.pictures import draw_picture

        frames, background = self.source.frames, cast("Color | None", self.background)
        timed = [motion_of(self, frame.seconds) for frame in frames if self.animated]
        return draw_picture(
            frames,
            timed or [motion_of(self)],
            canvas,
            fit=self.fit,
            dither=self.dither,
            background=background,
            invert=self.invert,
        )
