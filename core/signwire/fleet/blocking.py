"""The blocking interface to a fleet."""

import asyncio
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import datetime
from typing import TypeVar

from signwire.display.blocking import Blocking, BlockingDisplay, blocking, run
from signwire.fleet.abilities import To
from signwire.fleet.events import Events
from signwire.fleet.files import Source
from signwire.fleet.fleet import Fleet, connect_fleet
from signwire.fleet.held import FleetObserver, Held
from signwire.fleet.history import Recorded
from signwire.fleet.named import NamedMessage
from signwire.fleet.reports import Entry, Event, Message, Status
from signwire.fleet.roster import FleetTrace
from signwire.model.timing import Seconds

_T = TypeVar("_T")


def _on_loop(call: Callable[[], _T]) -> _T:
    async def work() -> _T:
        return call()

    return run(work)


class BlockingFleet(Blocking[Fleet]):
    """A Fleet for ordinary code. It works from any thread."""

    show = blocking(Fleet.show)
    set_values = blocking(Fleet.set_values)
    reload = blocking(Fleet.reload)
    clear = blocking(Fleet.clear)
    preview = blocking(Fleet.preview)
    ping = blocking(Fleet.ping)
    profile = blocking(Fleet.profile)
    info = blocking(Fleet.info)
    set_brightness = blocking(Fleet.set_brightness)
    set_brightness_schedule = blocking(Fleet.set_brightness_schedule)
    set_power = blocking(Fleet.set_power)
    set_power_schedule = blocking(Fleet.set_power_schedule)
    sync_clock = blocking(Fleet.sync_clock)
    read_sensors = blocking(Fleet.read_sensors)
    upload = blocking(Fleet.upload)
    download = blocking(Fleet.download)
    delete_file = blocking(Fleet.delete_file)
    list_files = blocking(Fleet.list_files)
    play = blocking(Fleet.play)
    list_programs = blocking(Fleet.list_programs)
    delete_program = blocking(Fleet.delete_program)
    screenshot = blocking(Fleet.screenshot)
    set_variables = blocking(Fleet.set_variables)
    speak = blocking(Fleet.speak)

    def __getitem__(self, name: str) -> BlockingDisplay:
        return BlockingDisplay(self._inner[name])

    def names(self, to: To = "all") -> list[str]:
        return self._inner.names(to)

    def status(self, to: To = "all") -> dict[str, Status]:
        """What is known of each sign. It asks none; `ping` does."""
        return _on_loop(lambda: self._inner.status(to))

    def messages(self, to: To = "all") -> dict[str, list[Message]]:
        """What a kept fleet holds for each sign, the highest priority first."""
        return _on_loop(lambda: self._inner.messages(to))

    def named_messages(self) -> dict[str, NamedMessage]:
        """Those of the fleet file, for `show`."""
        return self._inner.named_messages()

    def history(
        self,
        sign: str | None = None,
        *,
        since: datetime | None = None,
        until: datetime | None = None,
        before: int | None = None,
        limit: int | None = 100,
    ) -> list[Entry]:
        """A kept fleet's changes and outages, the newest first. `before` is an entry's id."""
        find = self._inner.history
        return _on_loop(lambda: find(sign, since=since, until=until, before=before, limit=limit))

    def save_history(self, earlier: Iterable[Entry], recorded: Recorded) -> None:
        """Put back a saved history, and have `recorded(entry, dropped_ids)` hear of each change."""
        _on_loop(lambda: self._inner.save_history(earlier, recorded))

    def held(self, name: str) -> Held:
        """All that a kept fleet holds for one sign, for a program that saves it."""
        return _on_loop(lambda: self._inner.held(name))

    def restore(self, name: str, held: Held) -> None:
        """Put back what `held` once gave, in a kept fleet that has just been opened."""
        _on_loop(lambda: self._inner.restore(name, held))

    def observe(self, observer: FleetObserver) -> None:
        """Have an observer hear of each change to what is held."""
        _on_loop(lambda: self._inner.observe(observer))

    def events(self) -> Iterator[Event]:
        """Changes of health and content from now on, until the fleet is closed."""

        def follow(stream: Events) -> Iterator[Event]:
            try:
                while event := run(lambda: anext(stream, None)):
                    yield event
            finally:
                loop.call_soon_threadsafe(stream.close)

        loop = _on_loop(asyncio.get_running_loop)
        return follow(_on_loop(self._inner.events))


def open_fleet(
    source: Source,
    *,
    keep: bool = False,
    poll: Seconds = 10,
    encoding: str | None = None,
    trace: FleetTrace | None = None,
    messages: Mapping[str, object] | None = None,
) -> BlockingFleet:
    """Open a fleet, for ordinary code, from the file or the mapping `source`.

    `keep`, `poll`, `encoding`, `trace` and `messages` are as for `connect_fleet`.
    """
    opening = connect_fleet(
        source, keep=keep, poll=poll, encoding=encoding, trace=trace, messages=messages
    )
    return BlockingFleet(run(lambda: opening))
