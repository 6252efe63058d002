"""An NTCIP sign as a Display."""

import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime

import attrs

from signwire import (
    Colors,
    Display,
    Effect,
    FitError,
    InputError,
    Profile,
    ProgramInfo,
    Readings,
    UnsupportedError,
)
from signwire.sdk import (
    Area,
    Bitmaps,
    CardFont,
    CardText,
    Channel,
    GlyphFont,
    Panel,
    Program,
    Progress,
    State,
    Stored,
    Update,
)

from .client import housing
from .client.client import Client
from .client.control import Control
from .client.features import Features, Survey
from .client.fonts import MOST_FONTS, read_fonts
from .client.graphics import Graphics
from .client.messages import Messages
from .client.session import SnmpError
from .codec import colors, objects
from .codec.codes import FOR_EVER, MessageId
from .codec.enums import ColorScheme, Memory
from .driver import CHARACTER_MATRIX, FULL_MATRIX, LINE_MATRIX
from .markup import Draft, is_row
from .options import is_slow, options_of
from .programs import Programs

_COLORS: dict[ColorScheme | None, Colors] = {
    ColorScheme.MONO_1: Colors.MONO,
    ColorScheme.MONO_8: Colors.MONO,
    ColorScheme.CLASSIC: Colors.RGB,
    ColorScheme.COLOR_24: Colors.FULL,
}


class NtcipDisplay(Display[Client]):
    def __init__(self, channel: Channel) -> None:
        super().__init__(channel)
        self._session = session = self.native.session
        priority = options_of(self.url).priority
        self._survey, self._graphics = Survey(session), Graphics(session)
        self._messages = messages = Messages(session, priority)
        self._control = Control(session, messages, priority)
        self._programs = Programs(session, messages, self._graphics, self._control)
        #: Known once there is a profile, and so before any content comes.
        self._sign: Features
        self._cautions: list[str] = []
        #: What we last put up, and the name that the sign gives it.
        self._up: tuple[set[Area], MessageId] | None = None

    async def _ping(self) -> None:
        try:
            await self._session.read(objects.FAULTS)
        except SnmpError:
            await self._survey.sign_type()

    async def _probe(self) -> Panel:
        sign = await self._survey.features()
        return Panel(_model(sign).model, sign.size, _COLORS.get(sign.scheme))

    async def _refine(self, profile: Profile) -> Profile:
        self._sign = sign = await self._survey.features()
        if profile.width > sign.size[0] or profile.height > sign.size[1]:
            raise InputError(f"size: the sign has only {sign.size[0]}x{sign.size[1]} pixels.")
        await self._graphics.learn(sign)
        self._cautions = await self._look_for_cautions()
        effects = {Effect.STATIC} | ({Effect.BLINK} if "fl" in sign.tags else set())
        if "mv" in sign.tags and not sign.cell[0]:
            effects |= {Effect.SCROLL_LEFT, Effect.SCROLL_RIGHT}
        return attrs.evolve(
            profile,
            model=_model(sign).model,
            effects=frozenset(effects),
            x_step=sign.cell[0] or 1,
            y_step=sign.cell[1] or 1,
            screen_pages=sign.max_pages,
            bitmaps=Bitmaps.ANY if self._graphics.most_bytes else Bitmaps.NONE,
            bitmaps_hint=LINE_MATRIX.bitmaps_hint,
            fonts=await self._fonts(profile),
        )

    async def _fonts(self, profile: Profile) -> tuple[CardFont, ...]:
        stated = self.url.options.fonts
        if stated is not None and all(isinstance(each, GlyphFont) for each in stated):
            return tuple(each for each in stated if isinstance(each, GlyphFont))
        heights = [each for each in stated or () if isinstance(each, int)]
        if len(heights) < len(stated or ()):
            raise InputError(
                "fonts: the sign tells the widths, so give only heights, such as 7,11."
            )
        most = len(heights) if heights else 1 if is_slow(self.url) else MOST_FONTS
        return await read_fonts(self._session, self._sign, profile.encoding, heights or None, most)

    async def _look_for_cautions(self) -> list[str]:
        notes = []
        if await self._messages.live_memory() is not Memory.VOLATILE:
            notes.append("the sign has no volatile messages, so each change may write its flash")
        if minutes := await self._session.optional(objects.WATCHDOG_MINUTES):
            notes.append(f"the sign's watchdog replaces this after {minutes} min with no request")
        return notes

    def _review(self, area: Area, profile: Profile) -> Iterator[str]:
        sign, box = self._sign, area.box
        texts = [page for page in area.pages if isinstance(page, CardText)]
        if texts and box != (0, 0, *sign.size):
            if not (sign.scheme or is_row(box, sign) or "tr" in sign.tags):
                raise FitError(
                    "a sign of version 1 has no text boxes. Use zones of its full width."
                )
            if is_row(box, sign) and not sign.cell[1]:
                yield "the sign has no text boxes, so the rows may be a little higher or lower"
        for text in texts:
            used = {run.color for line in text.lines for run in line}
            if text.motion.effect.runs_sideways and len(used) > 1:
                yield "scrolling text has one colour, its first"
            if sign.scheme is not ColorScheme.COLOR_24 and not used <= {*colors.CLASSIC}:
                yield "a colour is shown as the nearest that the sign has"

    async def _review_card(self, areas: Sequence[Area], profile: Profile) -> Iterable[str]:
        return self._cautions

    def _draft(self, areas: Iterable[Area], profile: Profile) -> Draft:
        return Draft(list(areas), profile, self._sign, self._graphics.most_bytes)

    async def _apply(self, update: Update, profile: Profile) -> None:
        draft = self._draft(update.areas.values(), profile)
        showing = await self._control.admit()
        multi = draft.multi(await self._graphics.put(draft.graphics))
        message = await self._messages.put_live(multi, showing)
        await self._control.activate(message, multi, update.ttl // 60 if update.ttl else FOR_EVER)
        self._up = set(update.areas.values()), message

    async def _holds(self, areas: Mapping[int, Area]) -> bool | None:
        if not areas:
            await self._ping()
            return None
        if self._up and self._up[0] == set(areas.values()):
            return await self._control.showing() == self._up[1]
        draft = self._draft(areas.values(), await self.profile())
        numbers = await self._graphics.find(draft.graphics)
        whole = len(numbers) == len(draft.graphics)
        if not (whole and await self._control.shows_for_ever(draft.multi(numbers))):
            return False
        self._up = set(areas.values()), await self._control.showing()
        return True

    async def _clear(self) -> None:
        await self._survey.sign_type()
        await self._control.blank()

    async def _state(self) -> State:
        return await housing.read_state(self._session, await self._survey.sign_type())

    async def _set_brightness(self, percent: float) -> Iterable[str]:
        await self._survey.sign_type()
        await housing.set_brightness(self._session, percent)
        return ["the sign no longer dims by itself, until its brightness is set to auto"]

    async def _set_auto_brightness(self) -> None:
        await self._survey.sign_type()
        await housing.follow_photocell(self._session)

    async def _set_clock(self, when: datetime) -> None:
        await self._survey.sign_type()
        # The sign counts in UTC. Of a local hour that comes twice, the one nearer to now is meant.
        zone = self.url.options.timezone
        moments = (when.replace(tzinfo=zone, fold=fold).timestamp() for fold in (0, 1))
        seconds = min(moments, key=lambda moment: abs(moment - time.time()))
        await housing.set_clock(self._session, int(seconds))

    async def _read_sensors(self) -> Readings:
        await self._survey.sign_type()
        for _, most in (await housing.temperatures(self._session)).values():
            return Readings(celsius=most)
        raise UnsupportedError("the sign has no thermometer.")

    async def _store_program(
        self, program: Program, profile: Profile, progress: Progress | None
    ) -> Stored:
        draft = self._draft(program.areas, profile)
        return await self._programs.store(draft, program.number, progress, force=program.force)

    async def _play(self, program: int | None) -> None:
        await self._survey.sign_type()
        await self._programs.play(program)

    async def _list_programs(self) -> Sequence[ProgramInfo]:
        await self._survey.sign_type()
        return await self._programs.listed()

    async def _delete_program(self, number: int) -> None:
        await self._graphics.learn(await self._survey.features())
        await self._programs.delete(number)


def _model(sign: Features) -> Profile:
    across, down = sign.cell
    return CHARACTER_MATRIX if across else LINE_MATRIX if down else FULL_MATRIX
