"""The state file. Whatever a write has returned from is on the disk."""

import asyncio
import hashlib
import json
import sqlite3
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, TypeVar

from signwire import Entry, SignError
from signwire.sdk import Held, HeldMessage, parse

HEARD_A_TOPIC = 100

_T = TypeVar("_T")
_Step = tuple[str, Sequence[Sequence[object]]]

_OWN = "INSERT OR IGNORE INTO screens VALUES (?)"
_RECORD = "INSERT INTO history VALUES (?, ?, ?, ?, ?, ?, ?, ?)"
_DROP_UNUSED: _Step = (
    "DELETE FROM scenes WHERE NOT EXISTS (SELECT 1 FROM content WHERE scene = digest)",
    [()],
)
_FORGET = f"""
    DELETE FROM heard WHERE topic = ? AND (expires IS NULL OR id IN (
        SELECT id FROM heard WHERE topic = ? ORDER BY id DESC LIMIT -1 OFFSET {HEARD_A_TOPIC - 1}
    ))"""


class StateError(SignError):
    """The state file could not be written."""


class Origin(NamedTuple):
    """The gateway's tag on what it gives the fleet."""

    #: The JSON that gives a message's scene again, and its digest.
    source: str = ""
    digest: str = ""
    #: The MQTT topic that it came on.
    topic: str | None = None


class Heard(NamedTuple):
    """An MQTT payload that was acted on."""

    digest: str
    priority: int = 0
    expires: float | None = None


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _terms(message: HeldMessage) -> tuple[object, ...]:
    when = message.when and json.dumps(message.when.to_data())
    times = message.expires, message.proven, message.starts, when
    return json.dumps(message.values), *times, message.sender, message.sent, message.name


def _row(entry: Entry) -> tuple[object, ...]:
    told = json.dumps(entry.results), entry.what, entry.priority, entry.sender, entry.error
    return entry.id, entry.at.timestamp(), entry.kind, *told


class Store:
    """SQLite on a thread of its own, since a commit to an SD card would stall every sign."""

    def __init__(self, db: sqlite3.Connection, thread: ThreadPoolExecutor) -> None:
        self._db, self._thread = db, thread

    async def save(self, signs: Mapping[str, Held], history: Mapping[int, Entry | None]) -> None:
        """Replace all that the file has for these signs and entries. An entry that is None goes."""
        keys = {parse.folded(name): held for name, held in signs.items()}
        scenes, content, values = {}, [], []
        for sign, held in keys.items():
            for each in held.messages:
                if isinstance(each.tag, Origin):
                    scenes[each.tag.digest] = each.tag.source
                    content.append((sign, each.priority, each.turn, each.tag.digest, *_terms(each)))
            values += [(sign, each.name, each.turn, each.text, each.proven) for each in held.values]
        await self._write(
            *(
                (f"DELETE FROM {table} WHERE sign = ?", [(sign,) for sign in keys])
                for table in ("screens", "content", "sign_values")
            ),
            (_OWN, [(sign,) for sign, held in keys.items() if held.owns_screen]),
            ("INSERT OR IGNORE INTO scenes VALUES (?, ?)", list(scenes.items())),
            ("INSERT INTO content VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", content),
            ("INSERT INTO sign_values VALUES (?, ?, ?, ?, ?)", values),
            *[_DROP_UNUSED] * bool(signs),
            ("DELETE FROM history WHERE id = ?", [(number,) for number in history]),
            (_RECORD, [_row(entry) for entry in history.values() if entry]),
        )

    async def own_screens(self, names: Sequence[str]) -> None:
        await self._write((_OWN, [(parse.folded(name),) for name in names]))

    async def heard(self, topic: str) -> list[Heard]:
        """The newest first."""
        query = "SELECT digest, priority, expires FROM heard WHERE topic = ? ORDER BY id DESC"
        return await self._run(lambda: [Heard(*row) for row in self._db.execute(query, [topic])])

    async def hear(self, topic: str, heard: Heard) -> None:
        await self._write(
            (_FORGET, [(topic, topic)]),
            ("INSERT OR REPLACE INTO heard VALUES (NULL, ?, ?, ?, ?)", [(topic, *heard)]),
        )

    async def _write(self, *steps: _Step) -> None:
        def commit() -> None:
            with self._db:
                for statement, rows in steps:
                    self._db.executemany(statement, rows)

        await self._run(commit)

    async def _run(self, work: Callable[[], _T]) -> _T:
        try:
            # The fleet already has the change, so it is written even if the caller is cancelled.
            return await asyncio.shield(asyncio.wrap_future(self._thread.submit(work)))
        except sqlite3.Error as error:
            raise StateError(
                f"the state file failed ({error}), so this change will not outlast a restart."
            ) from None
