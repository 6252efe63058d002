"""What a sign is and can do, as data."""

import enum
from collections.abc import Callable
from typing import Literal

import attrs

from signwire.model.color import Colors
from signwire.model.font import CardFont
from signwire.model.motion import Effect


class Ability(enum.StrEnum):
    """Something that only some cards can do."""

    BRIGHTNESS = "brightness"
    AUTO_BRIGHTNESS = "auto-brightness"
    BRIGHTNESS_SCHEDULE = "brightness-schedule"
    POWER = "power"
    POWER_SCHEDULE = "power-schedule"
    CLOCK = "clock"
    SENSORS = "sensors"
    FILES = "files"
    FILE_LIST = "file-list"
    PROGRAMS = "programs"
    STORE = "store"
    VARIABLES = "variables"
    SPEECH = "speech"
    TIMETABLE = "timetable"
    PROGRAM_LIST = "program-list"
    PROGRAM_DELETE = "program-delete"
    SCREENSHOT = "screenshot"


class Bitmaps(enum.StrEnum):
    """How many of a card's zones can hold pixels."""

    NONE = "none"
    ONE = "one"
    ANY = "any"


@attrs.frozen(kw_only=True, cache_hash=True)
class Profile:
    """What one `model` of card can do, on a panel of this `width`, `height` and `colors`.

    In a driver's table, the panel is a typical one. The card has these `abilities` and `effects`,
    and holds `max_zones` zones. `bitmaps` says how many of those can hold a picture. Its own
    `fonts` take text in this `encoding`.
    """

    model: str
    width: int = 128
    height: int = 32
    colors: Colors = Colors.RG
    #: Whether every sign of this model has this panel, so that no URL need state it.
    fixed_panel: bool = False
    abilities: frozenset[Ability] = frozenset()
    effects: frozenset[Effect] = frozenset({Effect.STATIC})

    max_zones: int = 1
    #: Zones start and end on multiples of this many pixels.
    x_step: int = 1
    #: The same downwards, for a sign that is built of separate lines.
    y_step: int = 1
    #: If pages belong to the whole screen and not to a zone, the most that it takes.
    screen_pages: int | None = None
    #: The longest life, in seconds, that the card can time by itself; 0 if it cannot.
    max_ttl: int = 0
    #: The card counts a life in steps of this many seconds.
    ttl_step: int = 1
    #: Whether the card names what is up, as by a checksum, so that `_holds` leaves no doubt.
    confirms_content: bool = False
    #: The longest rest of a page, in seconds, that the card can time.
    max_hold: float = 600
    #: The seconds that the card wants between updates.
    min_interval: float = 0
    #: The seconds after which a whole-frame sign drops its frame, if it does.
    forgets_after: float | None = None
    #: The bits that a whole-frame sign takes for a pixel, if they are more than its colours need.
    pixel_bits: float | None = None

    bitmaps: Bitmaps = Bitmaps.ANY
    #: The pixels of all a zone's pages. Scrolling text is set small enough for it.
    max_zone_pixels: int | None = None
    #: A sentence for errors, if there is a way to give this model pictures after all.
    bitmaps_hint: str = ""
    #: Where one zone can hold pixels, its own steps, if they are coarser than `x_step`.
    bitmap_step: int = 1
    #: Whether pixels reach the screen only through the flash, which redrawing would wear out.
    bitmaps_in_flash: bool = False
    #: Whether the card turns and moves pages of pixels. If not, the host turns them.
    animates_bitmaps: bool = True
    #: Whether a card that does not turn pages can still give its one page an effect.
    moves_bitmaps: bool = False
    #: Whether such a card also takes all the pages of a scrolling line, as one wide picture.
    scrolls_wide_bitmaps: bool = False
    #: A sentence for the receipt, if there is a way to have long drawn text scroll after all.
    scroll_hint: str = ""
    #: How a still zone can be parted into areas unseen: the changed areas of an update appear
    #: together ("atomic"), or areas with the same pixels may overlap for a moment ("overlapping").
    splitting: Literal["none", "atomic", "overlapping"] = "none"
    #: Rows are sent in words of this many pixels on the screen's grid, so a part costs as much.
    bitmap_word: int = 1

    fonts: tuple[CardFont, ...] = ()
    #: Whether the card turns pages of text. If not, the host turns them. Left open, it does
    #: unless it has no effects and `animates_bitmaps` is off.
    turns_text: bool | None = None
    encoding: str = "ascii"
    #: Bytes that the card would take for an escape. Text that holds one is not sent as text.
    reserved: bytes = b""
    #: The colours of card text that has more than one, where they are fewer than the panel's.
    span_colors: Colors | None = None
    #: Tells whether the card can run a clock in a strftime format by itself.
    runs_clock: Callable[[str], bool] | None = None
    #: The strftime letters that the card runs in a stored program, from glyphs that the host draws.
    glyph_clock: str = ""
    #: The greatest width and height of such a glyph.
    max_glyph: int = 255
