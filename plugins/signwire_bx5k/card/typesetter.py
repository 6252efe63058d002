"""An area record as the virtual card draws it."""

import itertools
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from signwire import Effect, RefusedError
from signwire.sdk import Bitmap, CardFont, CardText, Color, Layer, Motion, Run, offset
from signwire_bx5k import layout, markup
from signwire_bx5k.codec.area import (
    COLUMN,
    FASTEST,
    SLOWEST,
    Align,
    Entry,
    Place,
    RunMode,
    Sound,
    TextArea,
    VAlign,
)
from signwire_bx5k.files import FontFile, Library
from signwire_bx5k.markup import Time
from signwire_onbon.refusals import Error, refusal

if TYPE_CHECKING:
    from signwire_bx5k.card import Bx5kCard

_DIRECTIVES = {part: directive for directive, (part, _) in layout.TIMES.items()}
_DIRECTIVES[Time.WEEKDAY] = "%a"
_ENDS = {RunMode.STAY: "stay", RunMode.ONCE: "vanish", RunMode.COUNT: "vanish"}
_MOST_PLAYS = 100
_MOVES = (Entry.LEFT, Entry.RIGHT, Entry.UP, Entry.DOWN)


class Typesetter:
    def __init__(self, card: "Bx5kCard") -> None:
        self._card = card

    def check_place(self, place: Place) -> None:
        profile = self._card.profile
        # The last unit of eight may reach past a panel whose width is no multiple of it.
        on_screen = place.box.within(-(-profile.width // COLUMN) * COLUMN, profile.height)
        if not on_screen:
            raise refusal(Error.MEMORY)
        if place.in_pixels and not self._card.model.sixth:
            self._card.warn("an area is placed in pixels, where a 5K counts units of 8")

    def check_fields(self, area: TextArea) -> None:
        self.check_place(area.place)
        if area.speed > SLOWEST:
            self._card.warn(f"a speed is beyond the slowest, which is {SLOWEST}")

    def check_apart(self, areas: Iterable[TextArea]) -> None:
        pairs = itertools.combinations((area.place.box for area in areas), 2)
        if any(one.overlaps(other) for one, other in pairs):
            self._card.warn("two areas overlap")

    def check(self, area: TextArea) -> None:
        """Refuse an area that is off the screen, lacks a font or picture, or mixes heights."""
        self.check_fields(area)
        if len({run.font.height for run in self._runs(area) if run and run.font}) > 1:
            raise refusal(Error.NO_FONT)

    def layer(self, area: TextArea, since: float) -> Layer:
        lines: list[list[Run]] = [[]]
        with suppress(RefusedError):  # A font may have been deleted since.
            for run in self._runs(area):
                if run:
                    lines[-1].append(run)
                elif not area.single_line:
                    lines.append([])
        fonts = [run.font for line in lines for run in line if run.font]
        sixth = self._card.model.sixth
        text = CardText(
            tuple(map(tuple, lines)),
            fonts[0] if fonts else CardFont.of(16),
            (area.align if sixth else Align.LEFT).name.lower(),
            (area.valign if sixth else VAlign.TOP).name.lower(),
            _motion(area),
        )
        box = area.place.box
        if area.single_line and fonts and not any(run.picture for run in lines[0] if not run.text):
            spare = max(0, box.height - text.font.height)
            box = box._replace(y=box.y + offset(text.valign, spare), height=box.height - spare)
        plays = min(area.timeout, _MOST_PLAYS) if area.run_mode is RunMode.COUNT else 1
        return Layer(box, [text] * plays, since, _ENDS.get(area.run_mode, "loop"))

    def _runs(self, area: TextArea) -> Iterator[Run | None]:
        """The text in runs, with None where a line ends."""
        card = self._card
        inks = layout.inks(card.options.swap_cyan)
        color, fonts, script = Color.from_bits(1), {"E": "E000", "O": "O000"}, None
        spoken = area.sound is Sound.SHOWN_TEXT
        for part in markup.parse(area.text, card.profile.encoding, spoken=spoken):
            words = ""
            match part:
                case str():
                    words = part
                case markup.Font():
                    fonts[part.name[0]], script = part.name, part.name if part.is_script else None
                case markup.Ink():
                    color = Color.from_bits(inks.index(part) + 1)
                case markup.Time():
                    words = card.clock.strftime(_DIRECTIVES[part])
                case markup.Temperature():
                    degrees = card.settings.celsius
                    degrees = degrees * 1.8 + 32 if part.fahrenheit else degrees
                    words = f"{degrees:.{int(part.tenths)}f}"
                case markup.LibraryPicture():
                    yield Run("", color, picture=self._picture(part))
                case markup.Break():
                    yield None
            for character in words:
                code = b"" if script else character.encode(card.profile.encoding, "replace")
                yield self._glyph(character, code, script or fonts["EO"[len(code) > 1]], color)

    def _glyph(self, character: str, code: bytes, name: str, color: Color) -> Run:
        font = self._card.flash.files.get(name)
        if not isinstance(font, FontFile):
            raise refusal(Error.NO_FONT)
        if (image := font.glyph(code)) is None:
            return Run(character, color, CardFont(font.height, font.width, font.width))
        image.paste(color, None, image.getchannel("R"))
        # The picture is drawn, and the character takes no room but can still be read.
        return Run(character, color, CardFont(font.height, 0, 0), Bitmap.of(image))

    def _picture(self, part: markup.LibraryPicture) -> Bitmap:
        library = self._card.flash.files.get(part.library)
        if not isinstance(library, Library) or part.name not in library.pictures:
            raise refusal(Error.NO_FILE)
        return Bitmap.of(library.pictures[part.name].image)


def _motion(area: TextArea) -> Motion:
    effect = Effect.STATIC
    if area.entry in _MOVES:
        effect = Effect(f"{'slide' if area.stay else 'scroll'}-{Entry(area.entry).name.lower()}")
    speed = Motion.speed_of(min(area.speed, SLOWEST), slowest=SLOWEST, fastest=FASTEST)
    return Motion(effect, speed, area.stay)
