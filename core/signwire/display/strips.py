"""Where a still picture changes, and where to cut it into upright strips."""

from collections import Counter
from typing import NamedTuple

from signwire.model.motion import Effect
from signwire.model.plan import Area, Bitmap, Box

#: A part with fewer bytes than this costs more to keep apart than to send each time.
_FEWEST_BYTES = 32


class Span(NamedTuple):
    """Columns of an area, from `left` up to but without `right`."""

    left: int
    right: int

    def overlaps(self, other: "Span") -> bool:
        return self.left < other.right and other.left < self.right

    def union(self, *others: "Span") -> "Span":
        spans = (self, *others)
        return Span(min(span.left for span in spans), max(span.right for span in spans))


def is_still(area: Area) -> bool:
    page = area.pages[0]
    return len(area.pages) == 1 and type(page) is Bitmap and page.motion.effect is Effect.STATIC


def crop(area: Area, box: Box) -> Area:
    """The part of a still area that lies in `box`, which counts from the screen's corner."""
    page, x, y = area.bitmaps[0], box.x - area.box.x, box.y - area.box.y
    return Area(box, (Bitmap.of(page.image.crop((x, y, x + box.width, y + box.height))),))


def lit_box(area: Area, span: Span) -> Box:
    """The smallest box that holds all that is lit in these columns; one pixel if nothing is."""
    strip = area.bitmaps[0].image.crop((span.left, 0, span.right, area.box.height))
    left, top, right, bottom = strip.getbbox() or (0, 0, 1, 1)
    return Box(area.box.x + span.left + left, area.box.y + top, right - left, bottom - top)


def piece(area: Area, span: Span) -> Area:
    """A strip without its dark margins: where the card has no area, the screen is dark."""
    return crop(area, lit_box(area, span))


def change(old: Area, new: Area) -> tuple[Span, Span] | None:
    """The columns that differ, and the same widened to the gaps on either side of a letter."""
    before, after = _columns(old), _columns(new)
    differing = [x for x, column in enumerate(after) if column != before[x]]
    if not differing:
        return None
    gaps = [a and b for a, b in zip(_gaps(before), _gaps(after), strict=True)]
    left, right, reach = differing[0], differing[-1] + 1, new.box.height
    wide = Span(left - _to_gap(gaps[:left][::-1], reach), right + _to_gap(gaps[right:], reach))
    return Span(left, right), wide


def cold_parts(
    area: Area, strip: Span, hot: Span, most: int, *, bits: int, word: int = 1
) -> list[Span]:
    """At `most` so many parts of a strip beside `hot` that are worth an area, outer ones first.

    A pixel takes `bits`. Cuts fall on multiples of `word` columns of the screen.
    """

    def size(span: Span) -> int:
        if span.left >= span.right:
            return 0
        box = lit_box(area, span)
        return box.width * box.height * bits // 8

    def floor(x: int) -> int:
        return x - (area.box.x + x) % word

    if area.box.height == 1 or not strip.overlaps(hot):  # Joining may need a row to spare.
        return []
    left, right = Span(strip.left, floor(hot.left)), Span(floor(hot.right + word - 1), strip.right)
    parts = [side for side in (left, right) if size(side) >= _FEWEST_BYTES]
    parts = sorted(parts, key=size, reverse=True)[:most]
    if 4 * sum(map(size, parts)) < size(strip):
        return []
    if left in parts and len(parts) < most and hot.right - hot.left < area.box.height:
        # A counter carries into the digit on its left, which is cheaper to set apart now.
        gaps = _gaps(_columns(area))[left.left : left.right][::-1]
        letter = [*gaps, False].index(False)
        edge = floor(left.right - letter - _to_gap(gaps[letter:], area.box.height))
        halves = [Span(left.left, edge), Span(edge, left.right)]
        if edge > left.left and min(map(size, halves)) >= _FEWEST_BYTES:
            return [*halves, *(part for part in parts if part != left)]
    return parts


def _gaps(columns: list[bytes]) -> list[bool]:
    """Which columns are ground. That is the commonest one, be it dark, coloured or bordered."""
    ground = Counter(columns).most_common(1)[0][0]
    return [column == ground for column in columns]


def _columns(area: Area) -> list[bytes]:
    from PIL import Image

    data = area.bitmaps[0].image.transpose(Image.Transpose.TRANSPOSE).tobytes()
    size = len(data) // area.box.width
    return [data[at : at + size] for at in range(0, len(data), size)]


def _to_gap(gaps: list[bool], reach: int) -> int:
    """How far it is to a little way into the first gap, or 0 if none is within reach."""
    if True not in gaps[:reach]:
        return 0
    start = gaps.index(True)
    end = [*gaps, False].index(False, start)
    # A wide gap may be a narrow digit's margin, which the next digit fills.
    return start + min((end - start + 1) // 2, 1 + reach // 24)
