"""How each sign is, as clients see it, and who is watching."""

import asyncio
import contextlib
import logging
from collections.abc import AsyncIterable, Iterable, Iterator, Sequence
from typing import Any

from signwire import Ability, Content, Event, Fleet, InputError, Scene, Span, Status, Table, Text

from .views import moment

_log = logging.getLogger("signwire.gateway")
#: Home Assistant refuses a longer state.
_TEXT_CHARACTERS = 255
#: The abilities for which there is a route.
_OFFERED = {Ability.BRIGHTNESS, Ability.AUTO_BRIGHTNESS, Ability.POWER, Ability.SCREENSHOT}


class Watcher:
    """The signs that have changed. A slow reader skips states, so nothing piles up for it."""

    def __init__(self) -> None:
        self._names: dict[str, None] = {}
        self._news = asyncio.Event()

    def note(self, names: Iterable[str]) -> None:
        self._names |= dict.fromkeys(names)
        self._news.set()

    async def changed(self) -> list[str]:
        await self._news.wait()
        self._news.clear()
        names, self._names = self._names, {}
        return list(names)


class Board:
    def __init__(self, fleet: Fleet) -> None:
        self._fleet = fleet
        self._watchers: set[Watcher] = set()
        #: Counts the reloads, after which the fleet may have other signs.
        self.edition = 0
        self._reloaded = asyncio.Event()

    def describe(self, names: Iterable[str]) -> list[dict[str, Any]]:
        """Those that are still in the fleet. The URL is left out: it tells how to reach a card."""
        signs = []
        for name in names:
            with contextlib.suppress(InputError, KeyError):
                signs.append(self._sign(self._fleet.status(name)[name]))
        return signs

    def _sign(self, status: Status) -> dict[str, Any]:
        url = self._fleet[status.name].url
        return {
            "name": status.name,
            "groups": status.groups,
            "driver": url.driver.name,
            "health": status.health,
            "error": status.error,
            "pending": status.pending,
            "priority": status.priority,
            "text": _words(status.showing),
            "brightness": None if status.brightness == "auto" else status.brightness,
            "power": status.power,
            "since": moment(status.since),
            "held": status.held,
            "abilities": sorted(_OFFERED & url.profile().abilities),
        }

    def note(self, names: Iterable[str]) -> None:
        """Tell the watchers that these signs have changed."""
        for watcher in self._watchers:
            watcher.note(names)

    def reloaded(self) -> None:
        self.edition += 1
        self._reloaded.set()
        self._reloaded = asyncio.Event()
        self.note(self._fleet.names())

    async def next_edition(self, after: int) -> None:
        if self.edition == after:
            await self._reloaded.wait()

    @contextlib.contextmanager
    def watch(self) -> Iterator[Watcher]:
        """To a new watcher, every sign has changed."""
        self._watchers.add(watcher := Watcher())
        watcher.note(self._fleet.names())
        try:
            yield watcher
        finally:
            self._watchers.remove(watcher)

    async def follow(self, events: AsyncIterable[Event]) -> None:
        offline = set()
        async for event in events:
            name = event.status.name
            self.note([name])
            if event.status.health == "offline" and name not in offline:
                offline.add(name)
                _log.warning("%r is offline: %r", name, event.status.error)
            elif event.status.health == "online" and name in offline:
                offline.remove(name)
                _log.info("%r is back", name)


def _words(scene: Scene | None) -> str:
    pages = (page for zone in (scene.zones if scene else ()) for page in zone.pages)
    lines = (" ".join(map(_plain, row)) for page in pages for row in _rows(page))
    return "\n".join(lines)[:_TEXT_CHARACTERS]


def _rows(page: Content) -> Sequence[Sequence[Sequence[Span]]]:
    if isinstance(page, Table):
        return page.rows
    return [[page.spans]] if isinstance(page, Text) else []


def _plain(spans: Sequence[Span]) -> str:
    return "".join(span.text for span in spans)
