"""The pages of one area in motion: what is in view at a moment, and when that next changes."""

import bisect
import itertools
import math
from collections.abc import Sequence

from PIL import Image

from signwire.model import cycle
from signwire.model.motion import Effect
from signwire.model.plan import Bitmap

#: A blinking page is lit for this long, and then dark for as long.
BLINK_PHASE = 0.5


class Reel:
    """The first page starts in place, so that a snapshot taken at once shows it."""

    def __init__(self, pages: Sequence[Bitmap], size: tuple[int, int]) -> None:
        self._pages, self._size = pages, size
        self._steps = cycle.steps([(page.motion, page.used or size[0]) for page in pages], size[1])
        self._starts = [0.0, *itertools.accumulate(rest + move for rest, move, _ in self._steps)]
        #: The seconds of one round, and how far into it the last page comes up.
        self.length, self.last_start = self._starts.pop(), self._starts[-1]

    def frame(self, elapsed: float, *, blink: bool = True) -> Image.Image:
        """What is in view after `elapsed` seconds. Without `blink`, a blinking page is lit."""
        pages, (width, height) = self._pages, self._size
        frame = Image.new("RGB", self._size)
        index, into = self._place(elapsed)
        if blink and pages[index].motion.effect is Effect.BLINK and elapsed // BLINK_PHASE % 2:
            return frame
        rest, _, mover = self._steps[index]
        across, down = cycle.way(mover)
        at = -int(max(0, into - rest) * mover.speed)
        while at < (height if down else width):
            page = pages[index % len(pages)]
            frame.paste(page.image, (-across * at, -down * at))
            at += height if down else (page.used or width) if across else width
            index += 1
        return frame

    def steady_for(self, elapsed: float) -> float:
        """The seconds from `elapsed` until the frame may next differ."""
        index, into = self._place(elapsed)
        rest, travel, mover = self._steps[index]
        if into >= rest and travel:
            return (1 - (into - rest) * mover.speed % 1) / mover.speed
        left = rest - into if travel or len(self._pages) > 1 else math.inf
        if self._pages[index].motion.effect is Effect.BLINK:
            return min(left, BLINK_PHASE - elapsed % BLINK_PHASE)
        return left

    def _place(self, elapsed: float) -> tuple[int, float]:
        """The page whose turn it is, and the seconds that it has had."""
        into = elapsed % self.length
        index = bisect.bisect_right(self._starts, into) - 1
        return index, into - self._starts[index]
