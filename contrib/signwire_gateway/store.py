"""The state file. Whatever a write has returned from is on the disk."""

import asyncio
import contextlib
import hashlib
import itertools
import json
import sqlite3
from collections.abc import AsyncIterator, Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple, TypeVar

from signwire import InputError, SignError
from signwire.sdk import parse

from .payloads import Message

VERSION = 1
HEARD_A_TOPIC = 100

_T = TypeVar("_T")
_APPLICATION = int.from_bytes(b"SWGW")
_EVERY_PRIORITY = -1
_Step = tuple[str, Sequence[Sequence[object]]]

# Signs answer in their own time, so writes come out of turn. The later turn wins.
_PUT_CONTENT = """
    INSERT INTO content VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT (sign, priority) DO UPDATE
    SET turn = excluded.turn, scene = excluded.scene, own_values = excluded.own_values,
        expires = excluded.expires
    WHERE excluded.turn > turn"""
_PUT_VALUE = """
    INSERT INTO sign_values VALUES (?, ?, ?, ?) ON CONFLICT (sign, name) DO UPDATE
    SET turn = excluded.turn, value = excluded.value WHERE excluded.turn > turn"""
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


class Held(NamedTuple):
    """Content for a sign or, with no `source`, its withdrawal."""

    sign: str
    priority: int | None
    source: str | None
    values: dict[str, str]
    expires: float | None


class Saved(NamedTuple):
    """What the file held at the start. The content is in the order in which it came."""

    values: dict[str, dict[str, str]]
    content: list[Held]


class Heard(NamedTuple):
    """An MQTT payload that was acted on."""

    digest: str
    priority: int = 0
    expires: float | None = None


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


class Store:
    """SQLite on a thread of its own, since a commit to an SD card would stall every sign."""

    def __init__(self, db: sqlite3.Connection, thread: ThreadPoolExecutor, last_turn: int) -> None:
        self._db, self._thread = db, thread
        self._turns = itertools.count(last_turn + 1)

    def turn(self) -> int:
        """A place in the order of changes. Take it as the fleet is given the change."""
        return next(self._turns)

    async def hold(self, signs: Sequence[str], message: Message, turn: int) -> None:
        scene = digest(message.source.encode())
        row = (message.priority, turn, scene, json.dumps(message.values), message.expires)
        await self._write(
            ("INSERT OR IGNORE INTO scenes VALUES (?, ?)", [(scene, message.source)]),
            (_PUT_CONTENT, _rows(signs, row)),
            _DROP_UNUSED,
        )

    async def withdraw(self, signs: Sequence[str], priority: int | None, turn: int) -> None:
        """The withdrawal is kept as a row, because a sign that is offline is still owed it."""
        level = _EVERY_PRIORITY if priority is None else priority
        sweep = "DELETE FROM content WHERE sign = ? AND turn < ?"
        await self._write(
            (sweep, _rows(signs, (turn,)) if priority is None else []),
            (_PUT_CONTENT, _rows(signs, (level, turn, None, "{}", None))),
            _DROP_UNUSED,
        )

    async def set_values(self, signs: Sequence[str], values: Mapping[str, str], turn: int) -> None:
        rows = [row for name in values for row in _rows(signs, (name, turn, values[name]))]
        await self._write((_PUT_VALUE, rows))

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


@contextlib.asynccontextmanager
async def open_store(path: str | None) -> AsyncIterator[tuple[Store, Saved]]:
    """Open or make the file, and keep other processes from it. With no path, use memory."""
    with contextlib.ExitStack() as cleanup:
        try:
            db = sqlite3.connect(path or ":memory:", timeout=0, check_same_thread=False)
            cleanup.callback(db.close)
            _prepare(db, path)
            saved = _read(db)
            turns = "SELECT turn FROM content UNION SELECT turn FROM sign_values UNION SELECT 0"
            last_turn = int(max(db.execute(turns))[0])
        except (sqlite3.Error, OSError, ValueError, TypeError) as error:
            raise InputError(f"the state file {path} {_explain(error)}") from None
        thread = cleanup.enter_context(ThreadPoolExecutor(1, "signwire-state"))
        yield Store(db, thread, last_turn), saved


def _prepare(db: sqlite3.Connection, path: str | None) -> None:
    """Check the file. Only an empty one is written to."""
    db.executescript("PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = FULL")
    marks = "SELECT * FROM pragma_application_id, pragma_user_version"
    application, version = db.execute(marks).fetchone()
    if not (path and Path(path).stat().st_size):
        schema = Path(__file__).with_name("schema.sql").read_text(encoding="utf-8")
        db.executescript(f"BEGIN; {schema} COMMIT")
    elif application != _APPLICATION:
        raise ValueError("it lacks the mark of a state file")
    elif version != VERSION:
        raise InputError(
            f"is of version {version}, and this signwire reads {VERSION}. "
            "It was left untouched. Upgrade signwire."
        )
    elif db.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",):
        raise ValueError("it fails SQLite's integrity check")
    db.executescript("BEGIN EXCLUSIVE; COMMIT")


def _read(db: sqlite3.Connection) -> Saved:
    sources = dict(db.execute("SELECT digest, source FROM scenes"))
    if any(digest(str(source).encode()) != key for key, source in sources.items()):
        raise ValueError("a scene does not match its digest")
    db.execute("SELECT topic, digest, priority, expires FROM heard").fetchall()
    saved, set_in = Saved({}, []), {}
    for sign, name, turn, value in db.execute("SELECT * FROM sign_values"):
        saved.values.setdefault(sign, {})[name] = value
        set_in[sign, name] = turn
    rows = db.execute("SELECT * FROM content ORDER BY turn")
    for sign, priority, turn, scene, own, expires in rows:
        if scene is not None and scene not in sources:
            raise ValueError("a scene is missing")
        # A value that was set later has taken the place of the content's own.
        given = dict(json.loads(own))
        values = {name: given[name] for name in given if set_in.get((sign, name), 0) <= turn}
        level = None if priority == _EVERY_PRIORITY else priority
        saved.content.append(
            Held(sign, level, sources.get(scene), values, expires and float(expires))
        )
    return saved


def _explain(error: Exception) -> str:
    if isinstance(error, InputError):
        return error.message
    match getattr(error, "sqlite_errorname", "").split("_")[1:2]:
        case ["BUSY"]:
            return "is in use by another gateway."
        case ["CANTOPEN" | "READONLY" | "IOERR" | "FULL"]:
            return f"cannot be written ({error}). Name another with --state."
    return f"is damaged: {error}. It was left untouched. Move it away to start without it."


def _rows(signs: Sequence[str], rest: tuple[object, ...]) -> list[tuple[object, ...]]:
    return [(parse.folded(sign), *rest) for sign in signs]
