"""From a fitted area to the card's area record."""

import functools
import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from signwire import Effect, FitError, Profile
from signwire.sdk import Area, Box, CardClock, CardText, Color, Motion, offset
from signwire_bx5k import fonts, markup
from signwire_bx5k.codec import area as record
from signwire_bx5k.codec.area import COLUMN, Align, Entry, Place, RunMode, TextArea, VAlign
from signwire_bx5k.markup import Break, Font, Ink, Part, Time
from signwire_bx5k.models import MODELS

EFFECTS = {Effect.STATIC: Entry.STATIC} | {
    Effect(f"{kind}-{entry.name.lower()}"): entry
    for kind in ("scroll", "slide")
    for entry in (Entry.LEFT, Entry.RIGHT, Entry.UP, Entry.DOWN)
}
#: Each directive with its digits. The weekday is left out, as no source says how a card words it.
TIMES = {
    "%Y": (Time.YEAR, 4),
    "%m": (Time.MONTH, 2),
    "%d": (Time.DAY, 2),
    "%H": (Time.HOUR, 2),
    "%M": (Time.MINUTE, 2),
    "%S": (Time.SECOND, 2),
}
_DIRECTIVE = re.compile("(%.)", re.DOTALL)
_INKS = (Ink.RED, Ink.GREEN, Ink.YELLOW, Ink.BLUE, Ink.MAGENTA, Ink.CYAN, Ink.WHITE)


class Content(NamedTuple):
    """All of a record that does not depend on its slot or its life."""

    place: Place
    text: bytes
    motion: Motion
    align: Align = Align.LEFT
    valign: VAlign = VAlign.TOP
    notes: tuple[str, ...] = ()

    def record(self, number: int = record.NO_ID, ttl: int | None = None) -> TextArea:
        effect = self.motion.effect
        return TextArea(
            place=self.place,
            id=number,
            run_mode=RunMode.TIME_OUT if ttl else RunMode.LOOP,
            timeout=ttl or 0,
            align=self.align,
            valign=self.valign,
            single_line=effect.runs_sideways,
            entry=EFFECTS[effect],
            speed=self.motion.level(slowest=record.SLOWEST, fastest=record.FASTEST),
            stay=stay(self.motion),
            text=self.text,
        )


def stay(motion: Motion) -> float:
    """The rest of a page in the card's half seconds. None at all makes a move a scroll."""
    return 0 if motion.effect.startswith("scroll") else max(1, round(2 * motion.hold)) / 2


def runs_clock(pattern: str) -> bool:
    return all(each in TIMES or each == "%%" for each in _DIRECTIVE.findall(pattern))


def inks(swap_cyan: bool) -> Sequence[Ink]:
    """The escape for each colour, at its mask less one."""
    return tuple(Ink) if swap_cyan else _INKS


def place_of(box: Box, profile: Profile) -> Place:
    return Place(*box, in_pixels=MODELS[profile.model].sixth)


def checked(content: Content, profile: Profile) -> Content:
    room = MODELS[profile.model].buffer - record.FIXED_BYTES
    if len(content.text) > room:
        raise FitError(
            f"the text takes {len(content.text)} bytes with its escapes, "
            f"and an area of the model {profile.model} holds {room}."
        )
    return content


class _Line(NamedTuple):
    parts: list[Part | Color]
    narrow: int
    wide: int


# Small: text that exceeds the card's buffer raises, and so is not kept.
@functools.lru_cache(maxsize=256)
def of_text(area: Area, profile: Profile, swap_cyan: bool, faces: fonts.Faces) -> Content:
    """An area of card text, or a clock. `faces` are the fonts that the card has listed, if any."""
    page, box = area.text, area.box
    font, sixth = page.font, MODELS[profile.model].sixth
    lines = list(_lines(page, profile.encoding))
    pads, notes = [0] * len(lines), []
    if not sixth:
        box, pads, error = _align(page, lines, box)
        # Centring is the default, and the nearest step is as centred as this card gets.
        if error > (COLUMN // 2 if page.align == "center" else 0):
            notes.append(
                f"the text lies {error} px from where its alignment would put it, "
                f"because the card places it in steps of {COLUMN} px"
            )
    if len(lines) * font.height > box.height and stay(page.motion) not in (0, page.motion.hold):
        notes.append(f"a page is held for {stay(page.motion):g} s, as the card counts half seconds")

    # An area starts in red and in the fonts numbered 0, so those cost no escape.
    faces, names = faces or fonts.numbered(profile.fonts), []
    if font.narrow and (any(pads) or any(line.narrow or not line.wide for line in lines)):
        names.append(fonts.name_of(faces, fonts.LATIN, font.narrow, font.height))
    if not font.narrow or any(line.wide for line in lines):
        names.append(fonts.name_of(faces, fonts.CHINESE, font.wide, font.height))
    parts: list[Part] = [Font(name) for name in names if int(name[1:])]
    ink, space = Ink.RED, " " if font.narrow else _wide_space(profile.encoding)
    for line, pad in zip(lines, pads, strict=True):
        parts.append(space * (pad if line.narrow or line.wide else 1))
        for part in line.parts:
            if not isinstance(part, Color):
                parts.append(part)
            elif (wanted := inks(swap_cyan)[part.bits - 1]) is not ink:
                parts.append(ink := wanted)
        parts.append(Break.LINE)
    text = markup.encode(*parts[:-1], encoding=profile.encoding)
    content = Content(place_of(box, profile), text, page.motion, notes=tuple(notes))
    if sixth:
        content = content._replace(
            align=Align[page.align.upper()], valign=VAlign[page.valign.upper()]
        )
    return checked(content, profile)


def _wide_space(encoding: str) -> str:
    return "\N{IDEOGRAPHIC SPACE}".encode(encoding, "ignore").decode(encoding)


def _lines(page: CardText | CardClock, encoding: str) -> Iterator[_Line]:
    def measured(parts: list[Part | Color], shown: str) -> _Line:
        wide = len(shown.encode(encoding)) - len(shown)
        return _Line(parts, len(shown) - wide, wide)

    if isinstance(page, CardText):
        for runs in page.lines:
            parts: list[Part | Color] = [part for run in runs for part in (run.color, run.text)]
            yield measured(parts, "".join(run.text for run in runs))
        return
    for line in page.format.split("\n"):
        pieces = ["%" if piece == "%%" else piece for piece in _DIRECTIVE.split(line)]
        yield measured(
            [page.color, *(TIMES[piece][0] if piece in TIMES else piece for piece in pieces)],
            "".join("0" * TIMES[piece][1] if piece in TIMES else piece for piece in pieces),
        )


def _align(page: CardText | CardClock, lines: list[_Line], box: Box) -> tuple[Box, list[int], int]:
    """For a card that starts at the top left: a smaller box, spaces for each line, and the miss."""
    font = page.font
    rows = min(len(lines), box.height // font.height)
    down = offset(page.valign, box.height - rows * font.height)
    left, pads, error = 0, [0] * len(lines), 0
    if page.align != "left" and not page.motion.effect.runs_sideways:
        rooms = tuple(box.width - n * font.narrow - wide * font.wide for _, n, wide in lines)
        left, spaces, error = _indent(page.align, rooms, box.width, font.narrow or font.wide)
        pads = list(spaces)
    return Box(box.x + left, box.y + down, box.width - left, box.height - down), pads, error


@functools.lru_cache(maxsize=256)
def _indent(
    align: str, rooms: tuple[int, ...], width: int, space: int
) -> tuple[int, tuple[int, ...], int]:
    """The shift of the area and the spaces that come nearest. Shifting saves bytes."""
    wanted = {room: offset(align, room) for room in rooms if room < width}
    if not wanted:
        return 0, (0,) * len(rooms), 0

    def spaces(room: int, left: int) -> int:
        nearest = math.ceil((wanted[room] - left) / space - 0.5)
        return max(0, min(nearest, (room - left) // space))

    def miss(left: int) -> int:
        return max(abs(left + spaces(r, left) * space - at) for r, at in wanted.items())

    furthest = min(min(room, at + COLUMN // 2 - 1) for room, at in wanted.items())
    left = min(reversed(range(0, furthest + 1, COLUMN)), key=miss)
    return left, tuple(spaces(room, left) if room in wanted else 0 for room in rooms), miss(left)
