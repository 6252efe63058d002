"""The abstract Display: one sign."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, time
from typing import TYPE_CHECKING, Generic, Literal, Self, TypeVar

import attrs

from signwire.content.scene import Showable, as_scene
from signwire.display.backend import Backend
from signwire.display.preview import rehearse
from signwire.display.sign import Sign
from signwire.display.terms import Terms, parse_program, parse_ttl, timetable_for
from signwire.errors import InputError
from signwire.inputs import parse
from signwire.link.channel import Channel
from signwire.link.station import doing
from signwire.link.turns import Work
from signwire.model import schedule
from signwire.model.profile import Ability, Profile
from signwire.model.reports import FileInfo, Info, Preview, ProgramInfo, Readings, Receipt
from signwire.model.timing import Seconds
from signwire.model.transfer import Progress
from signwire.model.when import When

if TYPE_CHECKING:
    from PIL.Image import Image

    from signwire.virtual.card import VirtualCard

_C = TypeVar("_C")


class Display(Backend, Generic[_C]):
    """One sign. Calls from many tasks take turns. A driver implements the Backend's methods."""

    def __init__(self, channel: Channel) -> None:
        self.url = channel.url
        #: The vendor's full typed client.
        self.native: _C = channel.url.driver.client(channel)
        #: The card itself, if it is a virtual one in this process.
        self.virtual: VirtualCard | None = None
        # The name is an unlikely one, since a driver's subclass shares this namespace.
        self._core_sign = Sign(self, channel.station)

    def __repr__(self) -> str:
        name = self._core_sign.station.name
        return f"<Display {f'{name!r} ' if name else ''}{self.url.redacted}>"

    async def show(
        self,
        content: Showable,
        *,
        ttl: Seconds | None = None,
        strict: bool = False,
        transliterate: bool = False,
        values: Mapping[str, object] | None = None,
        store: bool | int = False,
        progress: Progress | None = None,
        force: bool = False,
        when: When | None = None,
    ) -> Receipt:
        """Show `content` in place of what is there: text, other content, zones or a scene.

        `values` fills its `{name}` placeholders. It goes away after `ttl` seconds. With `strict`,
        anything that would have to be adapted is an error. With `transliterate`, a character that
        no font has is respelt. What the card has already is not sent again, unless with `force`.

        `store` writes it to the card's flash, as the first program if True, or as the one with that
        number. `when` gives that program a timetable, and `progress` is called with the bytes done
        and the total.
        """
        scene = as_scene(content, values or {})
        life = None if ttl is None else parse.named("ttl", parse_ttl, ttl)
        terms = Terms(life, strict, transliterate, force, when=timetable_for(store, when))
        if store is False or store is None:
            return await self._core_sign.show(scene, terms)
        if life is not None:
            raise InputError("stored content outlasts a power cut, so it cannot have a ttl.")
        number = None if store is True else parse.named("store", parse_program, store)
        return await self._core_sign.store(scene, terms, number, progress)

    async def preview(
        self,
        content: Showable,
        *,
        transliterate: bool = False,
        values: Mapping[str, object] | None = None,
        seconds: Seconds = 0,
    ) -> Preview:
        """Draw what `show` would put up for `content`, on a virtual card. It sends nothing.

        `transliterate` and `values` are as for `show`. `seconds` makes it a film of that length.
        """
        scene, terms = as_scene(content, values or {}), Terms(transliterate=transliterate)
        return await rehearse(self._core_sign, scene, terms, seconds)

    async def clear(self) -> Receipt:
        """Remove the live content. A card that has stored programs plays those again."""
        return await self._core_sign.replace(None, self._clear)

    async def ping(self) -> float:
        """Check that the card answers, and return the seconds that it took."""
        return await self._core_sign.ping()

    async def profile(self) -> Profile:
        """What the sign is and can do. What the URL leaves out is asked from the card, once."""
        return await self._core_sign.profile()

    async def info(self) -> Info:
        """The profile in short, and the state that the card reports."""
        profile, state = await self.profile(), await self._core_sign.state()
        return Info(
            driver=self.url.driver.name,
            model=profile.model,
            width=profile.width if self._core_sign.capabilities.sized else None,
            height=profile.height if self._core_sign.capabilities.sized else None,
            colors=profile.colors,
            abilities=profile.abilities,
            fonts=profile.fonts,
            assumed=self._core_sign.capabilities.assumed,
            **attrs.asdict(state, recurse=False),
        )

    async def set_brightness(self, percent: float | Literal["auto"]) -> Receipt:
        """Dim the LEDs to `percent`, or with "auto" follow the card's light sensor.

        0 is the dimmest step, which on most cards is not dark.
        """
        if (share := parse.named("brightness", schedule.brightness, percent)) == "auto":
            return await self._core_sign.change(Ability.AUTO_BRIGHTNESS, self._set_auto_brightness)
        return await self._core_sign.change(Ability.BRIGHTNESS, self._set_brightness, share)

    async def set_brightness_schedule(self, steps: Mapping[time | str, float]) -> Receipt:
        """Have the card dim itself. `steps` are percentages by time: `{"07:00": 100}`."""
        curve = schedule.DayCurve(steps)
        return await self._core_sign.change(
            Ability.BRIGHTNESS_SCHEDULE, self._set_brightness_schedule, curve
        )

    async def set_power(self, on: bool) -> Receipt:
        """Switch the LEDs `on` or off. The card stays reachable."""
        lit = parse.switch(on)
        receipt = await self._core_sign.change(Ability.POWER, self._set_power, lit)
        self._core_sign.screen.dark = not lit
        return receipt

    async def set_power_schedule(self, periods: Iterable[tuple[time | str, time | str]]) -> Receipt:
        """Have the card be on only in these `periods`, such as `[("07:00", "22:00")]`.

        An empty list cancels the schedule.
        """
        return await self._core_sign.change(
            Ability.POWER_SCHEDULE, self._set_power_schedule, schedule.periods(periods)
        )

    async def sync_clock(self, when: datetime | None = None) -> Receipt:
        """Set the card's clock to `when`, or to the time now in the sign's time zone."""
        if when is not None and not isinstance(when, datetime):
            raise InputError(f"a datetime is needed, not {when!r}.")
        return await self._core_sign.change(Ability.CLOCK, self._core_sign.clock.set, when)

    async def read_sensors(self) -> Readings:
        """Ask the card for its temperature, humidity and light."""
        return await self._core_sign.ask(Ability.SENSORS, self._read_sensors)

    async def upload(self, name: str, data: bytes, progress: Progress | None = None) -> Receipt:
        """Write `data` to the card's flash, as the file `name`.

        `progress` is called with the bytes done and the total.
        """
        with doing(Work.TRANSFER):
            return await self._core_sign.change(Ability.FILES, self._upload, name, data, progress)

    async def download(self, name: str, progress: Progress | None = None) -> bytes:
        """Read the card's file `name`. `progress` is called with the bytes done and the total."""
        with doing(Work.TRANSFER):
            return await self._core_sign.ask(Ability.FILES, self._download, name, progress)

    async def delete_file(self, name: str) -> Receipt:
        """Delete the card's file `name`."""
        return await self._core_sign.change(Ability.FILES, self._delete_file, name)

    async def list_files(self) -> Sequence[FileInfo]:
        """The files in the card's flash."""
        return await self._core_sign.ask(Ability.FILE_LIST, self._list_files)

    async def play(self, program: int | None = None) -> Receipt:
        """Play the stored `program` with this number, or with None all of them in turn.

        It takes the place of the live content.
        """
        return await self._core_sign.replace(Ability.PROGRAMS, lambda: self._play(program))

    async def list_programs(self) -> Sequence[ProgramInfo]:
        """The programs that the card has stored, by their numbers."""
        found = await self._core_sign.ask(Ability.PROGRAM_LIST, self._list_programs)
        return sorted(found, key=lambda program: program.number)

    async def delete_program(self, number: int) -> Receipt:
        """Delete the stored program with this `number`, and the files that only it uses."""
        checked = parse.named("number", parse_program, number)
        return await self._core_sign.change(Ability.PROGRAM_DELETE, self._delete_program, checked)

    async def screenshot(self) -> "Image":
        """What the card itself says is on its screen, at one pixel an LED."""
        with doing(Work.TRANSFER):
            return await self._core_sign.ask(Ability.SCREENSHOT, self._screenshot)

    async def set_variables(self, values: Mapping[int, str]) -> Receipt:
        """Set the card's variables, which programs can show. `values` are texts by number."""
        return await self._core_sign.change(Ability.VARIABLES, self._set_variables, values)

    async def speak(self, text: str) -> Receipt:
        """Have the card's speech module say `text`."""
        return await self._core_sign.change(Ability.SPEECH, self._speak, text)

    async def close(self) -> None:
        """Let go of the link. The sign keeps showing what it has."""
        await self._core_sign.close()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *failure: object) -> None:
        await self.close()
