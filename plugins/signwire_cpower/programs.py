"""Numbered programs: storing, playing, listing and deleting them."""

import contextlib
import zlib
from collections.abc import Iterator, Mapping, Sequence

from signwire import (
    Colors,
    FitError,
    InputError,
    Profile,
    RefusedError,
    SignError,
    UnsupportedError,
)
from signwire.sdk import Area, Bitmap, Box, CardClock, Program, Progress, Stored, parse
from signwire_cpower import layout, timetable
from signwire_cpower.client import Client
from signwire_cpower.codec import envelope, templates, windows
from signwire_cpower.codec.fields import FOR_EVER, OLD_MODEL, PROGRAMS, Ink, colors_of
from signwire_cpower.codec.frame import EVERY_CARD
from signwire_cpower.codec.plans import Plan
from signwire_cpower.codec.templates import ProgramWindow, TemplateState

_TEMPLATES = "keep numbered programs"
_PLAYBILL_STOPPED = (
    "the card no longer plays the playbill of the vendor's editor, "
    "and will again once every numbered program is deleted"
)
_NEW_TEMPLATE = "the card's template was for another panel, and its programs may have gone with it"
_SCENE_ERASED = "the scene that was stored without a number is erased"


class Programs:
    """The programs of the template mode. Outside it, the card plays the editor's playbill."""

    def __init__(self, client: Client) -> None:
        self._client, self._session = client, client.session

    def review(self, program: Program, profile: Profile) -> Iterator[str]:
        """Name what a numbered program shows differently from live content."""
        for area in program.areas:
            page, stay = area.pages[0], _seconds(area)
            # Where live content is not held for ever, `layout.review` has spoken of its hold.
            if _live(area, profile).stay == FOR_EVER and stay != page.motion.hold:
                yield f"a page is held for {stay} s, because the card counts whole seconds"
            if isinstance(page, Bitmap):
                continue
            color = page.color if isinstance(page, CardClock) else layout.plain_color(page, profile)
            if color and (shown := Colors.RGB.nearest(color)) != color:
                yield f"{color} is shown as {shown}"

    async def store(
        self,
        number: int,
        program: Program,
        profile: Profile,
        progress: Progress | None,
        *,
        scene_saved: bool | None,
    ) -> Stored:
        """`scene_saved` says whether the card has saved windows, if that is known."""
        if profile.model == OLD_MODEL:
            raise UnsupportedError(f"the model {profile.model} stores one scene, with no number.")
        self._check(number)
        command = _command(number, program.areas, profile)
        own = timetable.plans_for(number, program.when) if program.when else []
        client = self._client
        async with self._session.channel.turn(give_way=True):
            state = await self._session.require(_TEMPLATES, client.template)
            notes = await self._enter(state, profile, number, force=program.force)
            try:
                numbers, held = await client.programs(), await client.plans()
                plans = [*timetable.without(held.values(), number), *own]
                alone = None if program.when else number
                wanted = timetable.arrange(plans, {*numbers, number}, alone)
                same = number in numbers and await client.program_tag(number) == command.tag
                if wrote := program.force or not same:
                    await self._write(command, progress)
                wrote |= await self._replan(held, wanted) or not state.in_mode
            except SignError:
                if not state.in_mode:  # A failure must not cost the sign its playbill.
                    with contextlib.suppress(SignError):
                        await client.set_template_mode(False)
                raise
            wrote |= await self._uncover(True if wrote else scene_saved)
        return Stored(
            unchanged=not wrote,
            replaced=number in numbers and not same,
            notes=(*notes, *[_SCENE_ERASED] * bool(scene_saved)),
        )

    async def play(self, number: int | None) -> None:
        client = self._client
        if number is not None:
            parse.whole(1, 0xFFFF)(number)
        if await self._in_mode():
            numbers, held = await self._numbers_with(number), await client.plans()
            await self._replan(held, timetable.arrange(held.values(), numbers, number))
        else:
            await client.play(*([] if number is None else [number]))
        await client.exit_show()

    async def numbers(self) -> Sequence[int]:
        """Those that `play` takes."""
        if await self._in_mode():
            return await self._client.programs()
        playing = await self._session.require("count its programs", self._client.playing)
        return range(1, playing.programs + 1)

    async def delete(self, number: int) -> None:
        self._check(number)
        client = self._client
        if not (await self._session.require(_TEMPLATES, client.template)).in_mode:
            raise RefusedError(
                f"the card has no numbered program {number} in use. "
                "Those of a playbill are deleted in the vendor's editor."
            )
        left, held = set(await self._numbers_with(number)) - {number}, await client.plans()
        plans = timetable.without(held.values(), number)
        # The plans go first, so that an interrupted call can be made again.
        await self._replan(held, timetable.arrange(plans, left, timetable.playing_alone(plans)))
        await client.delete_programs(number)
        if not left:
            await client.set_template_mode(False)

    def _check(self, number: int) -> None:
        if not 1 <= number <= PROGRAMS:
            raise InputError(f"a C-Power card has the programs 1 to {PROGRAMS}, not {number}.")
        if self._session.card_id == EVERY_CARD:
            raise UnsupportedError("numbered programs need one card's replies, not a broadcast.")

    async def _in_mode(self) -> bool:
        if not self._session.may_be_recent:
            return False
        # One lost frame must not pass for old firmware, or the wrong programs would be meant.
        for name in (_TEMPLATES, f"{_TEMPLATES}, asked again"):
            if state := await self._session.optional(name, self._client.template):
                return state.in_mode
        return False

    async def _numbers_with(self, number: int | None) -> list[int]:
        numbers = await self._client.programs()
        if number is not None and number not in numbers:
            has = ", ".join(map(str, numbers)) or "none"
            raise RefusedError(f"the card has no program {number}. It has {has}.")
        return numbers

    async def _enter(
        self, state: TemplateState, profile: Profile, number: int, *, force: bool
    ) -> list[str]:
        """Get the card into the template mode, with a template for this panel."""
        client, notes, told = self._client, [], state.screen
        size, colors = (profile.width, profile.height), profile.colors
        other = told and ((told.width, told.height), colors_of(told.colors)) != (size, colors)
        if state.usable and told and other:
            if state.in_mode and not force and set(await client.programs()) - {number}:
                raise FitError(
                    f"the card's programs are for a panel of {told.width}x{told.height} with the "
                    f"colour code {told.colors:02X}, and a change may erase them. Check the "
                    "options size and color, or store with force."
                )
            notes.append(_NEW_TEMPLATE)
        if not state.in_mode:
            playing = await self._session.optional("count its programs", client.playing)
            notes += [_PLAYBILL_STOPPED] * (playing is None or playing.programs > 0)
        if fresh := other or not state.usable:
            whole = templates.Window(box=Box(0, 0, *size), style=templates.TextStyle())
            await client.define_template(*size, colors, [whole])
        if fresh or not state.in_mode:
            await client.set_template_mode(True)
        return notes

    async def _write(self, command: templates.WriteProgram, progress: Progress | None) -> None:
        number, tag = command.program, command.tag
        await self._client.write_program(number, command.windows, tag=tag, progress=progress)
        if await self._client.program_tag(number) != tag:
            raise RefusedError(f"the card did not keep program {number}. Its disk may be full.")

    async def _replan(self, held: Mapping[int, Plan], wanted: Sequence[Plan]) -> bool:
        """Returns whether anything had to change."""
        written, deleted = timetable.changes(held, wanted)
        for number, plan in written.items():
            await self._client.set_plan(number, plan)
        if deleted:
            await self._client.delete_plans(*deleted)
        return bool(written or deleted)

    async def _uncover(self, erase: bool | None) -> bool:
        """Take down the windows, and erase saved ones, which would be back after a power cut.

        The card does not tell whether it has any. With None, they are erased if windows were up.
        """
        client, optional = self._client, self._session.optional
        before = await optional("play status", client.play_status) if erase is None else None
        await client.exit_show()
        if before and not before.program:
            erase = bool((await client.play_status()).program)
        if erase:
            await client.erase_windows()
        return bool(erase)


def _command(number: int, areas: Sequence[Area], profile: Profile) -> templates.WriteProgram:
    """The program, with a checksum as its tag, by which it is known again."""
    command = templates.WriteProgram(
        program=number, windows=tuple(_window(area, profile) for area in areas)
    )
    if len(data := command.data()) > envelope.LONGEST_MESSAGE:
        raise FitError(
            f"the program takes {len(data)} bytes, and the limit is {envelope.LONGEST_MESSAGE}."
        )
    return command.replace(tag=zlib.crc32(data))


def _live(area: Area, profile: Profile) -> layout.Shown:
    return layout.command_for(0, area, profile)


def _seconds(area: Area) -> int:
    return max(1, round(area.pages[0].motion.hold))


def _window(area: Area, profile: Profile) -> ProgramWindow:
    live = _live(area, profile)
    # What stayed for ever would never give the next program its turn.
    stay = _seconds(area) if live.stay == FOR_EVER else live.stay
    if isinstance(live, windows.ShowPicture):
        moving = templates.PictureStyle(effect=live.effect, speed=live.speed, stay=stay)
        picture = templates.Picture(format=live.format, image=live.image or b"")
        return ProgramWindow(area.box, moving, picture)
    size = area.text.font.height
    if isinstance(live, windows.ShowRichText):
        ink, words = Ink.RED, templates.RichText(glyphs=live.glyphs)
        return ProgramWindow(area.box, _text_style(live, size, ink, stay), words)
    ink = Ink(Colors.RGB.nearest(live.color).bits)
    if isinstance(live, windows.ShowClock):
        clock = templates.ClockStyle(size=size, color=ink, stay=stay, parts=live.parts)
        return ProgramWindow(area.box, clock)
    plain = templates.PlainText(text=live.text)
    return ProgramWindow(area.box, _text_style(live, size, ink, stay), plain)


def _text_style(
    live: windows.ShowText | windows.ShowRichText, size: int, ink: Ink, stay: int
) -> templates.TextStyle:
    return templates.TextStyle(
        effect=live.effect,
        size=size,
        color=ink,
        speed=live.speed,
        stay=stay,
        align=live.align,
        valign=live.valign,
    )
