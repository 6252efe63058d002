"""Which font files a card has, and what they are called."""

import re
from collections.abc import Awaitable, Callable, Sequence
from typing import NamedTuple

from signwire import RefusedError
from signwire.sdk import CardFont
from signwire_bx5k.client import Client
from signwire_bx5k.firmware import Firmware
from signwire_onbon.refusals import Error

LATIN, CHINESE = "E", "O"
#: The heights that the manual gives the fonts 000, 001 and 002 by default.
USUAL_HEIGHTS = (16, 24, 32)
_NAME = re.compile("[EO][0-9]{3}")


class Face(NamedTuple):
    """A font file, which has either Latin or Chinese characters."""

    name: str
    width: int
    height: int


Faces = tuple[Face, ...]


def numbered(fonts: Sequence[CardFont]) -> Faces:
    """The files of fonts that are stated in the order of their numbers."""
    return tuple(
        Face(f"{letter}{number:03}", width, font.height)
        for number, font in enumerate(fonts)
        for letter, width in ((LATIN, font.narrow), (CHINESE, font.wide))
        if width
    )


def paired(faces: Faces) -> tuple[CardFont, ...]:
    """An area may not mix heights, so a Latin file goes only with a Chinese one of its own."""

    def widths(letter: str, height: int) -> list[int]:
        return [f.width for f in faces if (f.name[0], f.height) == (letter, height)] or [0]

    fonts = {
        CardFont(height, narrow, wide)
        for height in {face.height for face in faces}
        for narrow in widths(LATIN, height)
        for wide in widths(CHINESE, height)
    }
    return tuple(sorted(fonts))


def name_of(faces: Faces, letter: str, width: int, height: int) -> str:
    return next(f.name for f in faces if (f.name[0], f.width, f.height) == (letter, width, height))


def _guesses(sizes: Sequence[Face]) -> list[Faces]:
    """Numbers for faces that have only their letter: as is usual, or in the order of the list."""
    usual, listed = [], []
    for letter in (LATIN, CHINESE):
        faces = [face for face in sizes if face.name == letter]
        heights = [face.height for face in faces]
        as_usual = heights == [height for height in USUAL_HEIGHTS if height in heights]
        for place, face in enumerate(faces):
            number = USUAL_HEIGHTS.index(face.height) if as_usual else place
            usual.append(face._replace(name=f"{letter}{number:03}"))
            listed.append(face._replace(name=f"{letter}{place:03}"))
    return list(dict.fromkeys((tuple(usual), tuple(listed))))


def _is_usual(face: Face) -> bool:
    return face.height in USUAL_HEIGHTS and USUAL_HEIGHTS.index(face.height) == int(face.name[1:])


class Fonts:
    """The card lists its fonts without their names, and only new firmware can add those."""

    def __init__(self, client: Client, firmware: Firmware, *, stated: bool) -> None:
        self._client, self._firmware = client, firmware
        #: Ways to name the fonts, the likeliest first. Empty if the card has not listed them.
        self._guesses: list[Faces] = []
        #: Whether the URL or the card has left no doubt about the names.
        self.sure = stated

    @property
    def faces(self) -> Faces:
        return self._guesses[0] if self._guesses else ()

    async def learn(self) -> tuple[CardFont, ...] | None:
        if (sizes := await self._firmware.ask("A2 09", self._client.read_fonts)) is None:
            return None
        if not all(size.width and size.height for size in sizes):
            return None
        guesses = _guesses(
            [Face(CHINESE if s.chinese else LATIN, s.width, s.height) for s in sizes]
        )
        self.sure = len(guesses) == 1 and all(map(_is_usual, guesses[0]))
        if not self.sure:
            details = await self._firmware.ask("A2 11", self._client.read_font_details) or ()
            faces = (Face(each.name, each.width, each.height) for each in details)
            if named := sorted(
                f for f in faces if _NAME.fullmatch(f.name) and f.width and f.height
            ):
                guesses, self.sure = [tuple(named)], True
        self._guesses = guesses
        return paired(self.faces)

    async def trying_names(self, send: Callable[[], Awaitable[None]]) -> None:
        """Run `send`, and again with the other names if the card says that it lacks a font."""
        for _ in self._guesses[1:]:
            try:
                return await send()
            except RefusedError as error:
                if error.code != Error.NO_FONT:
                    raise
            self._guesses.reverse()
        return await send()
