"""Keeping the state file equal to what the fleet holds."""

import asyncio
import contextlib
import json
import logging
from collections.abc import Mapping, Sequence

from signwire import Entry, Fleet, InputError, NamedMessage, Scene, SignError
from signwire.sdk import Held, HeldMessage, parse

from .payloads import find_named
from .state_file import Contents, Saved
from .store import Origin, StateError, Store

_log = logging.getLogger("signwire.gateway")
#: The wait before a write is tried again, and before one that only notes what has been shown.
_LATER_SECONDS = 5


class Saver:
    """A change is written as soon as the fleet takes it. What comes meanwhile shares one commit."""

    def __init__(self, fleet: Fleet, store: Store) -> None:
        self._fleet, self._store = fleet, store
        #: Why the last write failed, if it did.
        self.error: StateError | None = None
        self._unsaved: set[str] = set()
        #: The entries of the history that are new or have changed, and None for those that go.
        self._entries: dict[int, Entry | None] = {}
        self._due = asyncio.Event()
        self._writing = asyncio.Lock()

    def changed(self, name: str, *, promptly: bool) -> None:
        self._unsaved.add(name)
        if promptly:
            self._due.set()

    def recorded(self, entry: Entry, dropped: Sequence[int]) -> None:
        self._entries |= {entry.id: entry, **dict.fromkeys(dropped)}
        self._due.set()

    async def flush(self) -> None:
        """Returns when all changes so far are on the disk, or raises StateError."""
        async with self._writing:
            names, self._unsaved = self._unsaved, set()
            entries, self._entries = self._entries, {}
            if not (names or entries):
                return
            try:
                await self._store.save({name: self._held(name) for name in names}, entries)
            except BaseException as error:
                self._unsaved, self._entries = self._unsaved | names, entries | self._entries
                if isinstance(error, StateError):
                    if not self.error:
                        _log.error("%s", error.message)
                    self.error = error
                raise
            if self.error:
                _log.info("the state file can be written again, and is up to date")
            self.error = None

    def _held(self, name: str) -> Held:
        try:
            return self._fleet.held(name)
        except InputError:  # It has left the fleet file.
            return Held()

    async def run(self) -> None:
        """Runs until it is cancelled, and then writes what is left."""
        try:
            while True:
                with contextlib.suppress(TimeoutError):
                    async with asyncio.timeout(_LATER_SECONDS):
                        await self._due.wait()
                self._due.clear()
                with contextlib.suppress(StateError):
                    await self.flush()
        finally:
            with contextlib.suppress(StateError):
                await self.flush()

    async def restore(self, contents: Contents) -> None:
        """Put back what was held, all at once, so that no sign is sent a state from on the way."""
        names = {parse.folded(name): name for name in self._fleet.names()}
        saved, named = contents.signs, self._fleet.named_messages()
        self._fleet.save_history(contents.history, self.recorded)
        scenes: dict[str, Scene | None] = {}
        for sign in saved.keys() & names.keys():
            messages = []
            for message in saved[sign].messages:
                if (key := _origin(message).digest) not in scenes:
                    scenes[key] = _scene(message, named)
                if scene := scenes[key]:
                    messages.append(message._replace(scene=scene))
            held = Held(tuple(messages), tuple(saved[sign].values), saved[sign].owns_screen)
            self._fleet.restore(names[sign], held)
        await self._drop({sign: saved[sign] for sign in sorted(saved.keys() - names.keys())})

    async def _drop(self, orphans: Mapping[str, Saved]) -> None:
        """Kept, it would come back when the name is used again, perhaps for another sign."""
        for sign, (messages, values, _) in orphans.items():
            lost = [f"priority {each.priority} {_origin(each).source[:200]}" for each in messages]
            lost += [f"value {each.name}={each.text}" for each in values]
            if lost:
                _log.warning(
                    "%r has left the fleet file, and what was saved for it is dropped. "
                    "Its card may still show it: %.2000r",
                    sign,
                    lost,
                )
        if orphans:
            try:
                await self._store.save(dict.fromkeys(orphans, Held()), {})
            except StateError as error:
                _log.error("%s", error.message)
                self.error = error


def _origin(message: HeldMessage) -> Origin:
    assert isinstance(message.tag, Origin)
    return message.tag


def _scene(message: HeldMessage, named: Mapping[str, NamedMessage]) -> Scene | None:
    try:
        if message.name is not None:
            return find_named(named, message.name).scene
        return Scene.from_data(json.loads(_origin(message).source))
    except SignError as error:  # Its kind of content may have left with a plugin.
        _log.warning("saved content is not put back: %r", error.message)
        return None
