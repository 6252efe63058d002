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
        return await self.each(lambda sign: sign.ping(), to=to)

    async def profile(self, *, to: To = "all") -> Results[Profile]:
        return await self.each(lambda sign: sign.profile(), to=to)

    async def info(self, *, to: To = "all") -> Results[Info]:
        return await self.each(lambda sign: sign.info(), to=to)

    async def set_brightness_schedule(
        self, steps: Mapping[time | str, float], *, to: To = "all"
    ) -> Results[Receipt]:
        schedule.DayCurve(steps)
        return await self.each(lambda sign: sign.set_brightness_schedule(steps), to=to)

    async def set_power_schedule(
        self, periods: Iterable[tuple[time | str, time | str]], *, to: To = "all"
    ) -> Results[Receipt]:
        checked = schedule.periods(periods)
        return await self.each(lambda sign: sign.set_power_schedule(checked), to=to)

    async def sync_clock(self, when: datetime | None = None, *, to: To = "all") -> Results[Receipt]:
        return await self.each(lambda sign: sign.sync_clock(when), to=to)

    async def read_sensors(self, *, to: To = "all") -> Results[Readings]:
        return await self.each(lambda sign: sign.read_sensors(), to=to)

    async def upload(
        self, name: str, data: bytes, progress: Progress | None = None, *, to: To = "all"
    ) -> Results[Receipt]:
        return await self.each(lambda sign: sign.upload(name, data, progress), to=to)

    async def download(
        self, name: str, progress: Progress | None = None, *, to: To = "all"
    ) -> Results[bytes]:
        return await self.each(lambda sign: sign.download(name, progress), to=to)

    async def delete_file(self, name: str, *, to: To = "all") -> Results[Receipt]:
        return await self.each(lambda sign: sign.delete_file(name), to=to)

    async def list_files(self, *, to: To = "all") -> Results[Sequence[FileInfo]]:
        return await self.each(lambda sign: sign.list_files(), to=to)

    async def list_programs(self, *, to: To = "all") -> Results[Sequence[ProgramInfo]]:
        return await self.each(lambda sign: sign.list_programs(), to=to)

    async def delete_program(self, number: int, *, to: To = "all") -> Results[Receipt]:
        checked = parse.named("number", parse_program, number)
        return await self.each(lambda sign: sign.delete_program(checked), to=to)

    async def screenshot(self, *, to: To = "all") -> Results["Image"]:
        return await self.each(lambda sign: sign.screenshot(), to=to)

    async def set_variables(self, values: Mapping[int, str], *, to: To = "all") -> Results[Receipt]:
        return await self.each(lambda sign: sign.set_variables(values), to=to)

    async def speak(self, text: str, *, to: To = "all") -> Results[Receipt]:
        return await self.each(lambda sign: sign.speak(text), to=to)
