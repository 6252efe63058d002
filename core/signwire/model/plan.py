"""What a card is to hold: the result of fitting a scene to a profile."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import attrs

from signwire.model.color import Color
from signwire.model.font import CardFont
from signwire.model.motion import Motion

if TYPE_CHECKING:
    from PIL.Image import Image

MAX_PAGES = 1000


class Box(NamedTuple):
    """A rectangle of `width` by `height` pixels, at `x` and `y` from the screen's top left."""

    x: int
    y: int
    width: int
    height: int

    @property
    def right(self) -> int:
        """The first column after the box."""
        return self.x + self.width

    @property
    def bottom(self) -> int:
        """The first row below the box."""
        return self.y + self.height

    def overlaps(self, other: "Box") -> bool:
        """Whether it shares a pixel with the `other` box."""
        across = self.x < other.right and other.x < self.right
        return across and self.y < other.bottom and other.y < self.bottom

    def within(self, width: int, height: int) -> bool:
        """Whether the box has pixels, all on a screen of this `width` and `height`."""
        return 0 <= self.x < self.right <= width and 0 <= self.y < self.bottom <= height

    def __str__(self) -> str:
        return f"{self.width}x{self.height} at {self.x},{self.y}"


@attrs.frozen
class Bitmap:
    """A page of `width` by `height` pixels, as `rgb` bytes, with its `motion`.

    In a sideways scroll, only the first `used` columns take part.
    """

    width: int
    height: int
    rgb: bytes = attrs.field(repr=False)
    motion: Motion = Motion()
    used: int | None = None

    @classmethod
    def of(cls, image: "Image", motion: Motion | None = None, used: int | None = None) -> "Bitmap":
        """A page from a Pillow `image`, with this `motion` and so many columns `used`."""
        rgb = image if image.mode == "RGB" else image.convert("RGB")
        return cls(image.width, image.height, rgb.tobytes(), motion or Motion(), used)

    @property
    def image(self) -> "Image":
        """The page as a new Pillow image."""
        from PIL import Image

        image = Image.new("RGB", (self.width, self.height), None)  # Not cleared first.
        image.frombytes(self.rgb)
        return image


class Run(NamedTuple):
    """`text` in one `color`. Only virtual cards give a run its own `font`, or a `picture`."""

    text: str
    color: Color
    font: CardFont | None = None
    picture: Bitmap | None = None


@attrs.frozen
class CardText:
    """`lines` of text for one `font` of the card, placed by `align` and `valign`, with a `motion`.

    They have no control characters or reserved bytes. They fit the zone's width, except in a
    sideways scroll, which has one line. Lines that exceed the zone's height are further pages,
    which the card turns.
    """

    lines: tuple[tuple[Run, ...], ...]
    font: CardFont
    align: str = "left"  # left, center or right
    valign: str = "top"  # top, middle or bottom
    motion: Motion = Motion()


@attrs.frozen
class CardClock:
    """A clock that the card runs, in a strftime `format` that its profile accepts.

    It has one `color` and `font`, and `align`, `valign` and `motion` as a CardText has.
    """

    format: str
    color: Color
    font: CardFont
    align: str = "left"
    valign: str = "top"
    motion: Motion = Motion()


class ClockField(NamedTuple):
    """A part of a GlyphClock, with its top left corner at `x` and `y` in the area."""

    #: Its letter in strftime, or "" for fixed words.
    directive: str
    x: int
    y: int
    #: White on black and of one size: the digits from 0, the weekdays from Monday, the months,
    #: AM and PM, or the fixed words. A number's digits stand side by side, padded with zeros.
    glyphs: tuple[Bitmap, ...]


@attrs.frozen(kw_only=True)
class GlyphClock(Bitmap):
    """A backdrop with the fixed words of a clock. The card draws `fields` over it, in `color`."""

    fields: tuple[ClockField, ...]
    color: Color


Page = Bitmap | CardText | CardClock


@attrs.frozen(cache_hash=True)
class Area:
    """A zone as the card holds it, in its `box`.

    Its `pages` are one CardText, one CardClock, or Bitmaps of the box's size.
    """

    box: Box
    pages: tuple[Page, ...]

    @property
    def bitmaps(self) -> tuple[Bitmap, ...]:
        """The pages that are pictures."""
        return tuple(page for page in self.pages if isinstance(page, Bitmap))

    @property
    def text(self) -> CardText | CardClock:
        """The one page of an area that has no bitmaps."""
        assert not isinstance(self.pages[0], Bitmap)
        return self.pages[0]

    @property
    def place(self) -> tuple[Box, bool]:
        """What must stay the same for an area to be overwritten rather than removed."""
        return self.box, isinstance(self.pages[0], Bitmap)


class Plan(NamedTuple):
    """The areas to show now, what was adapted, and the seconds until the host must refit."""

    areas: tuple[Area, ...]
    adaptations: tuple[str, ...]
    due: float | None = None
    #: What the areas were taken from. While a plan is held, its zones need not be fitted again.
    zones: Sequence[Any] = ()
    #: Whether a zone that the host blinks is out just now.
    dark: bool = False


class Update(NamedTuple):
    """The work of one `show`. Areas are keyed by slot, which counts from 0 and is stable."""

    #: Every area that the sign is to hold.
    areas: Mapping[int, Area]
    #: Those that must be sent.
    changed: Mapping[int, Area]
    #: Areas that must go first. A changed area may take over one of their slots.
    removed: Mapping[int, Area]
    #: The card may hold anything, also from other programs. Every area counts as changed.
    unknown: bool
    #: A card that is told its layout apart from its content must be told again.
    relayout: bool
    #: Seconds after which the card itself is to drop the content.
    ttl: int | None


class Layer(NamedTuple):
    """The `pages` in one `box` of a virtual screen. Text is wrapped and paged as it is drawn."""

    box: Box
    pages: Sequence[Bitmap | CardText]
    #: The card's `uptime` at which the first page came up.
    since: float = 0
    #: What follows the last page: "loop" starts again, "stay" keeps it, "vanish" shows nothing.
    end: str = "loop"
