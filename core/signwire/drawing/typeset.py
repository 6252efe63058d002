"""Breaking text into lines and choosing its size, alike for the card's fonts and the host's."""

import bisect
import contextlib
import itertools
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

import attrs

from signwire.drawing.canvas import Canvas
from signwire.drawing.scripts import cluster_end
from signwire.errors import FitError
from signwire.model.color import Color
from signwire.model.motion import Effect, Motion

#: Text that must scroll or be paged is set no larger than this, so that enough is in view.
_READING_SIZE = 32
_CHINESE = "\u2e80-\ud7a3\uf900-\ufaff\uff00-\uffef"
# Chinese may break after any character, but closing punctuation stays with the one before.
# It is compiled when first used, because its ranges take milliseconds.
_WORD = f" *(?:[{_CHINESE}][\u3001\u3002\uff01\uff09\uff0c\uff1a\uff1f]*|[^ {_CHINESE}]+)"


#: Text in parts, each with its colour. None stands for the sign's own.
Runs = Sequence[tuple[str, Color | None]]


class Style(NamedTuple):
    """How text is set. The fields are those of a Text."""

    size: int | None = None
    font: str | None = None
    align: str = "center"
    valign: str = "middle"
    overflow: str = "scroll"
    motion: Motion = Motion()
    bold: bool = False


class Line(NamedTuple):
    """Characters, and the colour of each."""

    text: str
    colors: tuple[Color, ...]
    #: Whether the paragraph that it comes from is read from right to left.
    leftwards: bool = False

    def cut(self, start: int, end: int) -> "Line":
        return Line(self.text[start:end], self.colors[start:end], self.leftwards)


class Face(ABC):
    """A font at one size, as far as the layout needs to know it."""

    size: int
    #: What may stand for the end of a line that is cut, best first.
    ellipses: tuple[str, ...] = ("\u2026", "...", ".")

    @abstractmethod
    def width(self, text: str) -> int:
        """The pixels that `text` takes across."""

    def height(self, lines: Sequence[Line]) -> int:
        """The pixels that `lines` take down."""
        return self.size * len(lines)

    def word_ends(self, text: str) -> Iterable[int]:
        """The places after which a line may break. Spaces go with the word that follows them."""
        return (word.end() for word in re.finditer(_WORD, text))


_F = TypeVar("_F", bound=Face)


class Setting(NamedTuple, Generic[_F]):
    """Text that is ready to be drawn or sent: its face, its pages of lines and its motion."""

    face: _F
    pages: list[list[Line]]
    motion: Motion


def typeset(
    style: Style, lines: list[Line], faces: Sequence[_F], canvas: Canvas
) -> Setting[_F] | None:
    """Set `lines` in the first of `faces` that fits. None if all are too tall for the zone."""
    motion = style.motion
    if motion.effect.runs_sideways and canvas.can_scroll:
        if motion.effect is Effect.SCROLL_LEFT and _leftwards(lines):
            canvas.adapt("the text scrolls to the right, because it is read from right to left")
            motion = attrs.evolve(motion, effect=Effect.SCROLL_RIGHT)
        return _in_one_line(lines, faces, canvas, motion)
    for face in faces:
        if (
            len(lines) == 1
            and _fits(lines[0], face, canvas.width)
            and face.height(lines) <= canvas.height
        ):
            return Setting(face, [lines], motion)
        wrapped = _wrap(lines, face, canvas.width, split_words=False)
        # One line more than can fit is enough to know that the text is too long.
        head = list(itertools.islice(wrapped, 2 * canvas.height // face.size + 1))
        if face.height(head) <= canvas.height and all(
            face.width(line.text) <= canvas.width for line in head
        ):
            return Setting(face, [head], motion)

    upright = motion.effect in (Effect.SCROLL_UP, Effect.SCROLL_DOWN)
    scrolls = style.overflow == "scroll" and canvas.can_scroll and not upright
    if style.size is None:
        comfortable = _READING_SIZE if scrolls else _READING_SIZE // 2
        faces = [face for face in faces if face.size <= comfortable] or faces[-1:]
    if style.overflow in ("clip", "ellipsis"):
        return _cut_short(lines, faces, canvas, style)
    if scrolls:
        # The start of the text must come into view first.
        effect = Effect.SCROLL_RIGHT if _leftwards(lines) else Effect.SCROLL_LEFT
        found = _in_one_line(lines, faces, canvas, attrs.evolve(motion, effect=effect))
    else:
        found = _in_pages(lines, faces, canvas, motion)
    if found and style.overflow == "error":
        raise FitError(f"the text does not fit its {canvas.width}x{canvas.height} zone.")
    if found and scrolls:
        canvas.adapt("the text scrolls because it does not fit")
    elif found and not upright and style.overflow != "page":
        note = f"the text is cut into {len(found.pages)} pages because it does not fit"
        canvas.adapt(f"{note}. {canvas.scroll_hint}" if canvas.scroll_hint else note)
    return found


def _leftwards(lines: list[Line]) -> bool:
    return next((line.leftwards for line in lines if line.text), False)


def _in_one_line(
    lines: list[Line], faces: Sequence[_F], canvas: Canvas, motion: Motion
) -> Setting[_F] | None:
    filled = [line for line in lines if line.text]
    # Each line ends with a space in its last colour, and the last line loses it again.
    shades = [color for line in filled for color in (*line.colors, line.colors[-1])]
    joined = Line(" ".join(line.text for line in filled), tuple(shades[:-1]), _leftwards(lines))
    found = None
    for face in (face for face in faces if face.height([joined]) <= canvas.height):
        found = Setting(face, [[joined]], motion)
        # Its pixels, with the gap that follows, are held as whole pages.
        if (
            not canvas.max_pages
            or face.width(joined.text) + gap(face, canvas) <= canvas.max_pages * canvas.width
        ):
            break
    return found


def gap(face: Face, canvas: Canvas) -> int:
    """The pixels between the end of a scrolling line and its start."""
    return max(2 * face.size, canvas.width // 4)


def _in_pages(
    lines: list[Line], faces: Sequence[_F], canvas: Canvas, motion: Motion
) -> Setting[_F] | None:
    for face in faces:
        pages: list[list[Line]] = [[]]
        for line in _wrap(lines, face, canvas.width, split_words=True):
            if face.height([line]) > canvas.height or face.width(line.text) > canvas.width:
                break
            if face.height([*pages[-1], line]) > canvas.height:
                pages.append([])
            pages[-1].append(line)
        else:
            return Setting(face, pages, motion)
    return None


def _cut_short(
    lines: list[Line], faces: Sequence[_F], canvas: Canvas, style: Style
) -> Setting[_F] | None:
    """One page, whose last line holds as much of the rest as it can."""
    for face in faces:
        page: list[Line] = []
        rest = lines[0]
        for line, onward in _with_rest(lines, face, canvas.width):
            if face.height([*page, line]) > canvas.height:
                break
            page.append(line)
            rest = onward
        else:
            # Breaking a word was enough, so nothing is lost.
            if all(face.width(line.text) <= canvas.width for line in page):
                return Setting(face, [page], style.motion)
        if page and (end := shorten(rest, face, canvas.width, mark=style.overflow == "ellipsis")):
            page[-1] = end
            widest = max(face.width(line.text) for line in page)
            if face.height(page) <= canvas.height and widest <= canvas.width:
                canvas.adapt("the text is cut short because it does not fit")
                return Setting(face, [page], style.motion)
    return None


def _with_rest(lines: list[Line], face: Face, width: int) -> Iterator[tuple[Line, Line]]:
    """Each wrapped line, and all of its paragraph from there on."""
    shade = next((line.colors[:1] for line in lines if line.text), ())
    for whole in lines:
        start = 0
        for line in _wrap([whole], face, width, split_words=True):
            start = whole.text.index(line.text, start)
            # An empty line has no colour to lend to an ellipsis.
            blank = line._replace(text=" " * len(shade), colors=shade)
            yield line, whole.cut(start, len(whole.text)) if line.text else blank
            start += len(line.text)


def shorten(line: Line, face: Face, width: int, *, mark: bool = True) -> Line | None:
    """The start of `line` in `width` pixels, ended with an ellipsis. None if no letter fits."""
    ending = _ellipsis(face, width) if mark else ""
    text = line.text
    # An accent or a vowel sign stays with its letter.
    ends, end = [], 0
    while end < min(len(text), 4 * width):
        ends.append(end := cluster_end(text, end))
    count = bisect.bisect(ends, width, key=lambda end: face.width(text[:end].rstrip() + ending))
    if not count:
        return None
    kept = line.cut(0, len(text[: ends[count - 1]].rstrip()))
    shade = kept.colors[-1:] or line.colors[:1]
    return kept._replace(text=kept.text + ending, colors=kept.colors + shade * len(ending))


def _ellipsis(face: Face, width: int) -> str:
    """The best one that the font has, and that leaves most of `width` to the words."""
    for mark in face.ellipses:
        with contextlib.suppress(FitError):
            if 5 * face.width(mark) <= 2 * width:
                return mark
    return face.ellipses[-1]


def _fits(line: Line, face: Face, width: int) -> bool:
    return len(line.text) <= width and face.width(line.text) <= width


def _wrap(lines: list[Line], face: Face, width: int, *, split_words: bool) -> Iterator[Line]:
    for line in lines:
        if _fits(line, face, width):
            yield line
            continue
        start = end = 0
        for word_end in face.word_ends(line.text):
            if end > start and face.width(line.text[start:word_end]) > width:
                yield line.cut(start, end)
                start = word_end - len(line.text[end:word_end].lstrip(" "))
            end = word_end
            while split_words and end - start > 1:
                stop = cluster_end(line.text, start)
                while stop < end:
                    further = cluster_end(line.text, stop)
                    if face.width(line.text[start:further]) > width:
                        break
                    stop = further
                if stop >= end:
                    break
                yield line.cut(start, stop)
                start = stop
        yield line.cut(start, end)


def offset(alignment: str, room: int) -> int:
    """Where something with this `alignment` starts, if it leaves `room` pixels free."""
    return {"left": 0, "top": 0, "right": room, "bottom": room}.get(alignment, room // 2)
