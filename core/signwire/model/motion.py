"""How a page enters, moves and stays."""

import enum
import math
from typing import Literal

import attrs

Speed = Literal["slowest", "slow", "normal", "fast", "fastest"]
EffectName = Literal[
    "static", "scroll", "scroll-left", "scroll-right", "scroll-up", "scroll-down", "slide-left",
    "slide-right", "slide-up", "slide-down", "blink", "wipe", "random",
]  # fmt: skip
SPEEDS = {"slowest": 8.0, "slow": 16.0, "normal": 32.0, "fast": 64.0, "fastest": 128.0}
_SLOWEST, _FASTEST = SPEEDS["slowest"], SPEEDS["fastest"]


class Effect(enum.StrEnum):
    """A portable effect. A scroll never rests; a slide comes to rest and holds."""

    STATIC = "static"
    SCROLL_LEFT = "scroll-left"
    SCROLL_RIGHT = "scroll-right"
    SCROLL_UP = "scroll-up"
    SCROLL_DOWN = "scroll-down"
    SLIDE_LEFT = "slide-left"
    SLIDE_RIGHT = "slide-right"
    SLIDE_UP = "slide-up"
    SLIDE_DOWN = "slide-down"
    BLINK = "blink"
    WIPE = "wipe"
    RANDOM = "random"
    SCROLL = SCROLL_LEFT

    @property
    def runs_sideways(self) -> bool:
        """Whether text runs through its zone as one long line."""
        return self in (Effect.SCROLL_LEFT, Effect.SCROLL_RIGHT)

    def nearest(self, offered: frozenset["Effect"]) -> "Effect":
        """This effect if it is among those `offered`, or else the closest one that is."""
        if self in offered:
            return self
        kind, _, way = self.value.partition("-")
        twins = [f"slide-{way}", f"scroll-{way}", f"{kind}-left"]
        return next((Effect(name) for name in twins if name in offered), Effect.STATIC)


@attrs.frozen(cache_hash=True)
class Motion:
    """An `effect`, its `speed` in pixels a second, and the seconds to `hold` each page."""

    effect: Effect = Effect.STATIC
    speed: float = SPEEDS["normal"]
    hold: float = 3.0

    def level(self, *, slowest: int, fastest: int) -> int:
        """The speed on a card's own scale, from `slowest` to `fastest`.

        No manual calibrates one, so this is an estimate.
        """
        share = math.log(self.speed / _SLOWEST) / math.log(_FASTEST / _SLOWEST)
        return round(slowest + (fastest - slowest) * min(1.0, max(0.0, share)))

    @staticmethod
    def speed_of(level: int, *, slowest: int, fastest: int) -> float:
        """The pixels a second for `level` on a scale from `slowest` to `fastest`."""
        share = min(1.0, max(0.0, (level - slowest) / (fastest - slowest)))
        return _SLOWEST * math.pow(_FASTEST / _SLOWEST, share)
