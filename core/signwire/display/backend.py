"""The abstract part of a Display: what a driver implements."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import TYPE_CHECKING

from signwire.drivers.url import Panel
from signwire.errors import UnsupportedError
from signwire.model import schedule
from signwire.model.font import CardFont
from signwire.model.plan import Area, Update
from signwire.model.profile import Ability, Profile
from signwire.model.program import Program, Stored
from signwire.model.reports import FileInfo, ProgramInfo, Readings, State
from signwire.model.transfer import Progress

if TYPE_CHECKING:
    from PIL.Image import Image


def _lacking(ability: Ability) -> UnsupportedError:
    return UnsupportedError(f"the driver does not implement the ability '{ability}'.")


class Backend(ABC):
    """Implement the abstract methods, and those of each ability that a profile declares.

    They are called one at a time, with checked arguments. They talk through `self.native`, and
    never call the Display's public methods, which would wait for their turn for ever.
    """

    @abstractmethod
    async def _apply(self, update: Update, profile: Profile) -> None:
        """Make the card hold `update.areas`, which have been fitted to `profile`.

        Build every message before sending the first.
        """

    @abstractmethod
    async def _clear(self) -> None:
        """Remove all live content."""

    @abstractmethod
    async def _ping(self) -> None:
        """Make the card answer, without changing anything."""

    def _review(self, area: Area, profile: Profile) -> Iterable[str]:
        """Raise FitError if `area` exceeds a limit of `profile`, and name what will be adapted."""
        return ()

    async def _review_card(self, areas: Sequence[Area], profile: Profile) -> Iterable[str]:
        """Name what the card holds that would spoil these `areas` on a sign of this `profile`.

        It may ask the card, but must change nothing.
        """
        return ()

    def _review_program(self, program: Program, profile: Profile) -> Iterable[str]:
        """Name what a card of this `profile` adapts in `program` only because it is stored."""
        return ()

    async def _probe(self) -> Panel:
        """Ask the card for its model, size and colours, as far as it can tell."""
        return Panel()

    async def _probe_fonts(self) -> Sequence[CardFont] | None:
        """Ask the card for its fonts. None if it cannot tell, and the model's are then assumed."""
        return None

    async def _refine(self, profile: Profile) -> Profile:
        """Ask the card what else it can do, and return `profile` with that. It runs once."""
        return profile

    async def _state(self) -> State:
        """Ask the card for its state."""
        try:
            await self._ping()
        except UnsupportedError:
            return State(details={"replies": False})
        return State()

    async def _holds(self, areas: Mapping[int, Area]) -> bool | None:
        """Ask whether the card still has these `areas`. None if it answers but cannot tell."""
        await self._ping()
        return None

    async def _store(
        self,
        areas: Sequence[Area],
        profile: Profile,
        program: int | None,
        progress: Progress | None,
    ) -> None:
        """Write `areas`, fitted to `profile`, to flash, and have the card play them.

        `program` is their number, or None for the first. Report the bytes to `progress`.
        """
        raise _lacking(Ability.STORE)

    async def _store_program(
        self, program: Program, profile: Profile, progress: Progress | None
    ) -> Stored:
        """In place of `_store`, for a card that keeps timetables or can tell what it has.

        `program` has the areas, the number and the timetable. `profile` and `progress` are as
        there.
        """
        if program.when:
            raise _lacking(Ability.TIMETABLE)
        await self._store(program.areas, profile, program.number, progress)
        return Stored()

    async def _list_programs(self) -> Sequence[ProgramInfo]:
        """Ask the card for its stored programs."""
        raise _lacking(Ability.PROGRAM_LIST)

    async def _delete_program(self, number: int) -> None:
        """Delete the stored program with this `number`."""
        raise _lacking(Ability.PROGRAM_DELETE)

    async def _screenshot(self) -> "Image":
        """Fetch the card's own picture of its screen."""
        raise _lacking(Ability.SCREENSHOT)

    async def _set_brightness(self, percent: float) -> Iterable[str] | None:
        """Set the brightness to `percent`. It may return notes for the receipt."""
        raise _lacking(Ability.BRIGHTNESS)

    async def _set_auto_brightness(self) -> None:
        """Have the card follow its light sensor."""
        raise _lacking(Ability.AUTO_BRIGHTNESS)

    async def _set_brightness_schedule(self, curve: schedule.DayCurve) -> None:
        """Have the card follow `curve` through the day."""
        raise _lacking(Ability.BRIGHTNESS_SCHEDULE)

    async def _set_power(self, on: bool) -> None:
        """Switch the LEDs `on` or off."""
        raise _lacking(Ability.POWER)

    async def _set_power_schedule(self, periods: Sequence[schedule.Period]) -> Iterable[str] | None:
        """Have the card be on in these `periods`. It may return notes for the receipt."""
        raise _lacking(Ability.POWER_SCHEDULE)

    async def _set_clock(self, when: datetime) -> None:
        """Set the card's clock to `when`, which is the sign's local time."""
        raise _lacking(Ability.CLOCK)

    async def _read_sensors(self) -> Readings:
        """Ask the card for its sensors' readings."""
        raise _lacking(Ability.SENSORS)

    async def _upload(self, name: str, data: bytes, progress: Progress | None) -> None:
        """Write `data` as the file `name`, and report the bytes to `progress`."""
        raise _lacking(Ability.FILES)

    async def _download(self, name: str, progress: Progress | None) -> bytes:
        """Read the file `name`, and report the bytes to `progress`."""
        raise _lacking(Ability.FILES)

    async def _delete_file(self, name: str) -> None:
        """Delete the file `name`."""
        raise _lacking(Ability.FILES)

    async def _list_files(self) -> Sequence[FileInfo]:
        """Ask the card for its files."""
        raise _lacking(Ability.FILE_LIST)

    async def _play(self, program: int | None) -> None:
        """Play the `program` with this number, or with None all in turn."""
        raise _lacking(Ability.PROGRAMS)

    async def _set_variables(self, values: Mapping[int, str]) -> None:
        """Set the variables in `values`, which are texts by number."""
        raise _lacking(Ability.VARIABLES)

    async def _speak(self, text: str) -> None:
        """Have the card say `text`."""
        raise _lacking(Ability.SPEECH)


class FrameBackend(Backend):
    """What the driver of a whole-frame sign implements."""

    @abstractmethod
    async def _show_frame(self, image: "Image") -> None:
        """Send an RGB `image` of the whole panel, which has only the sign's colours."""
