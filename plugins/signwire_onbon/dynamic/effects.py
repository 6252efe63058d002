"""Between portable motion and the card's transitions."""

from signwire import Effect
from signwire.sdk import Area, Bitmap, Motion
from signwire_onbon.dynamic.codec.areas import DisplayMode, Page, Transition

MODES = {
    Effect.STATIC: DisplayMode.INSTANT,
    Effect.SCROLL_LEFT: DisplayMode.SCROLL_LEFT,
    Effect.SCROLL_RIGHT: DisplayMode.SCROLL_RIGHT,
    Effect.SCROLL_UP: DisplayMode.SCROLL_UP,
    Effect.SCROLL_DOWN: DisplayMode.SCROLL_DOWN,
    Effect.SLIDE_LEFT: DisplayMode.SLIDE_LEFT,
    Effect.SLIDE_RIGHT: DisplayMode.SLIDE_RIGHT,
    Effect.SLIDE_UP: DisplayMode.SLIDE_UP,
    Effect.SLIDE_DOWN: DisplayMode.SLIDE_DOWN,
    Effect.BLINK: DisplayMode.BLINK,
    Effect.WIPE: DisplayMode.WIPE_RIGHT,
    Effect.RANDOM: DisplayMode.RANDOM,
}
_EFFECTS = {mode: effect for effect, mode in MODES.items()}
# No source calibrates the levels. This range puts the normal speed on the vendor's default, 10.
_SLOWEST, _FASTEST = 19, 1


def pages_for(area: Area) -> tuple[Page, ...]:
    alone = len(area.pages) == 1
    return tuple(Page(each, transition_for(each, alone=alone)) for each in area.bitmaps)


def transition_for(page: Bitmap, *, alone: bool) -> Transition:
    """A page that is `alone` in its area and does not move need never be drawn again."""
    motion = page.motion
    still = alone and motion.effect is Effect.STATIC
    return Transition(
        effect=DisplayMode.STILL if still else MODES[motion.effect],
        speed=motion.level(slowest=_SLOWEST, fastest=_FASTEST),
        stay=0 if motion.effect.startswith("scroll") else motion.hold,
        used=page.used or page.width,
    )


def motion_for(transition: Transition) -> Motion:
    """For a virtual card, on which a page with an ornamental effect simply appears."""
    return Motion(
        _EFFECTS.get(transition.effect, Effect.STATIC),
        Motion.speed_of(transition.speed, slowest=_SLOWEST, fastest=_FASTEST),
        transition.stay * max(1, transition.repeat),
    )
