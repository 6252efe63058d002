"""The symbols of signs, drawn from their geometry so that they are crisp at every size."""

import itertools
import math
from collections.abc import Callable

from signwire.drawing.glyphs import Glyph, glyph_of

#: Whether a pixel is lit, from its place and the symbol's radius. The centre is (0, 0), and y
#: grows downwards. Outermost pixels lie at the radius.
_Shape = Callable[[float, float, float], bool]


def _arrow(x: float, y: float, r: float) -> bool:
    return abs(y) <= r / 4 + 0.1 * (r % 1 > 0) or (x >= -0.5 and abs(y) <= r - x + r % 1)


def _slanted_arrow(x: float, y: float, r: float) -> bool:
    """It points up and to the right."""
    return x - y >= max(2, r // 2 + 1) or (abs(x + y) <= (r - 0.5) / 3 and x - y >= -5 * r / 3 - 1)


def _triangle(x: float, y: float, r: float) -> bool:
    return abs(y) <= (r - x) / 2 + 0.5 if r > 3 else x >= -1 and abs(y) <= r - 1 - x


def _dot(x: float, y: float, r: float) -> bool:
    return math.hypot(x, y) <= r + 0.35


def _stroke(x: float, y: float, r: float, weight: float, *path: tuple[float, float]) -> bool:
    """Whether the pixel lies on a line through these points, which are in radii."""
    for start, end in itertools.pairwise(complex(*point) * r for point in path):
        along = min(1, max(0, ((complex(x, y) - start) / (end - start)).real))
        if abs(complex(x, y) - start - along * (end - start)) <= max(0.55, weight * r):
            return True
    return False


def _tick(x: float, y: float, r: float) -> bool:
    return _stroke(x, y, r, 0.2, (-1, 0.2), (-0.4, 0.8), (1, -0.8))


def _cross(x: float, y: float, r: float) -> bool:
    return abs(abs(x) - abs(y)) <= r / 4 and abs(x) + abs(y) <= 2 * r - r // 4


def _warning(x: float, y: float, r: float) -> bool:
    stroke = abs(x) <= max(0.5, r / 8)
    mark = -0.3 * r <= y <= 0.3 * r or r - 1 - r // 8 - max(1, r // 4) < y <= r - 1 - r // 8
    return abs(x) <= (y + r) / 2 + 0.5 and not (stroke and mark)


def _wheelchair(x: float, y: float, r: float) -> bool:
    head = math.hypot(x + 0.25 * r, y + 0.82 * r) <= max(0.9, 0.23 * r)
    body = _stroke(x, y, r, 0.1, (-0.25, -0.6), (-0.25, 0.2), (0.5, 0.2), (0.75, 0.8), (1, 0.8))
    arm = _stroke(x, y, r, 0.08, (-0.25, -0.25), (0.3, -0.25))
    rim = abs(math.hypot(x + 0.3 * r, y - 0.35 * r) - 0.62 * r) <= max(0.55, 0.09 * r)
    return head or body or arm or (rim and (x < -0.55 * r or y > 0.55 * r))


def _turned(shape: _Shape, *spellings: str) -> dict[str, _Shape]:
    """The shape for each of its spellings, turned clockwise by a quarter for each further group."""
    turns: list[_Shape] = [
        shape,
        lambda x, y, r: shape(y, -x, r),
        lambda x, y, r: shape(-x, -y, r),
        lambda x, y, r: shape(-y, x, r),
    ]
    return {c: turn for group, turn in zip(spellings, turns, strict=False) for c in group}


_SHAPES = {
    **_turned(_arrow, "→➡⮕⇒⇨⭢➔➜➙➞⟶🡒🡢🡪🡲🡺🠊", "↓⬇⇓⇩⭣🡓🡣🡫🡳🡻🠋", "←⬅⇐⇦⭠⟵🡐🡠🡨🡰🡸🠈", "↑⬆⇑⇧⭡🡑🡡🡩🡱🡹🠉"),
    **_turned(_slanted_arrow, "↗⬈⇗⬀⭧➚🡕🡥🡭🡵🡽", "↘⬊⇘⬂⭨➘🡖🡦🡮🡶🡾", "↙⬋⇙⬃⭩🡗🡧🡯🡷🡿", "↖⬉⇖⬁⭦🡔🡤🡬🡴🡼"),
    **_turned(_triangle, "▶►▸⏵⯈➤", "▼▾⏷⯆🔻🔽", "◀◄◂⏴⯇", "▲▴⏶⯅🔺🔼"),
    **_turned(_dot, "●⬤⚫⏺"),
    **_turned(_tick, "✓✔✅🗸"),
    **_turned(_cross, "✗✘✕✖❌🗙"),
    **_turned(_warning, "⚠"),
    **_turned(_wheelchair, "♿"),
}


def has(character: str) -> bool:
    return character in _SHAPES


def glyph(character: str, height: int) -> Glyph:
    """The symbol, standing on the baseline."""
    shape, r = _SHAPES[character], (height - 1) / 2
    steps = [step - r for step in range(height)]
    rows = ["".join("#" if shape(x, y, r) else "." for x in steps) for y in steps]
    gap = height // 12
    drawn = glyph_of(rows, -height, height + 1 + 2 * gap)
    return drawn._replace(left=drawn.left + gap)
