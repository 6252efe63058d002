"""The methods that a fleet only passes on to each of its signs."""

from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable, Iterable, Mapping, Sequence
from datetime import datetime, time
from typing import TYPE_CHECKING, Any, TypeVar

from signwire.display.display import Display
from signwire.display.terms import parse_program
from signwire.fleet.reports import Results
from signwire.inputs import parse
from signwire.model import schedule
from signwire.model.profile import Profile
from signwire.model.reports import FileInfo, Info, ProgramInfo, Readings, Receipt
from signwire.model.transfer import Progress

if TYPE_CHECKING:
    from PIL.Image import Image

_T = TypeVar("_T")
#: A sign's name, a group, "all", or several of these.
To = str | Iterable[str]


class Abilities(ABC):
    """Each is the Display's method of that name, with `to`, and gives a result a sign."""

    @abstractmethod
    async def each(
        self, action: Callable[[Display[Any]], Awaitable[_T]], *, to: To = "all"
    ) -> Results[_T]:
        """Run `action` on each sign's Display, side by side."""

    async def ping(self, *, to: To = "all") -> Results[float]:
        """Check that the signs in `to` answer, and give the seconds that each took."""
        return await self.each(lambda sign: sign.ping(), to=to)

    async def profile(self, *, to: To = "all") -> Results[Profile]:
        """What each sign in `to` is and can do."""
        return await self.each(lambda sign: sign.profile(), to=to)

    async def info(self, *, to: To = "all") -> Results[Info]:
        """The model and the state of each sign in `to`."""
        return await self.each(lambda sign: sign.info(), to=to)

    async def set_brightness_schedule(
        self, steps: Mapping[time | str, float], *, to: To = "all"
    ) -> Results[Receipt]:
        """Have the signs in `to` dim themselves. `steps` are percentages by the time of day."""
        schedule.DayCurve(steps)
        return await self.each(lambda sign: sign.set_brightness_schedule(steps), to=to)

    async def set_power_schedule(
        self, periods: Iterable[tuple[time | str, time | str]], *, to: To = "all"
    ) -> Results[Receipt]:
        """Have the signs in `to` be on only in these `periods`, such as `[("07:00", "22:00")]`."""
        checked = schedule.periods(periods)
        return await self.each(lambda sign: sign.set_power_schedule(checked), to=to)

    async def sync_clock(self, when: datetime | None = None, *, to: To = "all") -> Results[Receipt]:
        """Set the clocks of the signs in `to` to `when`, or to the time now in each one's zone."""
        return await self.each(lambda sign: sign.sync_clock(when), to=to)

    async def read_sensors(self, *, to: To = "all") -> Results[Readings]:
        """The temperature, humidity and light at each sign in `to`."""
        return await self.each(lambda sign: sign.read_sensors(), to=to)

    async def upload(
        self, name: str, data: bytes, progress: Progress | None = None, *, to: To = "all"
    ) -> Results[Receipt]:
        """Write `data` as the file `name` on the signs in `to`. Each reports to `progress`."""
        return await self.each(lambda sign: sign.upload(name, data, progress), to=to)

    async def download(
        self, name: str, progress: Progress | None = None, *, to: To = "all"
    ) -> Results[bytes]:
        """Read the file `name` from the signs in `to`. Each reports to `progress`."""
        return await self.each(lambda sign: sign.download(name, progress), to=to)

    async def delete_file(self, name: str, *, to: To = "all") -> Results[Receipt]:
        """Delete the file `name` from the signs in `to`."""
        return await self.each(lambda sign: sign.delete_file(name), to=to)

    async def list_files(self, *, to: To = "all") -> Results[Sequence[FileInfo]]:
        """The files on each sign in `to`."""
        return await self.each(lambda sign: sign.list_files(), to=to)

    async def list_programs(self, *, to: To = "all") -> Results[Sequence[ProgramInfo]]:
        """The stored programs of each sign in `to`."""
        return await self.each(lambda sign: sign.list_programs(), to=to)

    async def delete_program(self, number: int, *, to: To = "all") -> Results[Receipt]:
        """Delete the stored program with this `number` from the signs in `to`."""
        checked = parse.named("number", parse_program, number)
        return await self.each(lambda sign: sign.delete_program(checked), to=to)

    async def screenshot(self, *, to: To = "all") -> Results["Image"]:
        """Each card's own picture of its screen, for the signs in `to`."""
        return await self.each(lambda sign: sign.screenshot(), to=to)

    async def set_variables(self, values: Mapping[int, str], *, to: To = "all") -> Results[Receipt]:
        """Set the card's variables on the signs in `to`. `values` are texts by number."""
        return await self.each(lambda sign: sign.set_variables(values), to=to)

    async def speak(self, text: str, *, to: To = "all") -> Results[Receipt]:
        """Have the signs in `to` say `text`."""
        return await self.each(lambda sign: sign.speak(text), to=to)
