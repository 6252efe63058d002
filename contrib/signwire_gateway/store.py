"""The state file. Whatever a write has returned from is on the disk."""

import asyncio
import collections
import contextlib
import hashlib
import json
import sqlite3
from collections.abc import AsyncIterator, Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple, TypeVar

from signwire import InputError, SignError
from signwire.sdk import Held, HeldValue, parse

VERSION = 2
HEARD_A_TOPIC = 100

_T = TypeVar("_T")
_APPLICATION = int.from_bytes(b"SWGW")
_HERE = Path(__file__).parent
_Step = tuple[str, Sequence[Sequence[object]]]

_OWN = "INSERT OR IGNORE INTO screens VALUES (?)"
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


class SavedMessage(NamedTuple):
    turn: int
    origin: Origin
    priority: int
    values: dict[str, str]
    expires: float | None
    proven: bool


class Saved(NamedTuple):
    """What the file held for one sign at the start, the oldest first."""

    messages: list[SavedMessage]
    values: list[HeldValue]
    owns_screen: bool


class Heard(NamedTuple):
    """An MQTT payload that was acted on."""

    digest: str
    priority: int = 0
    expires: float | None = None


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


class Store:
    """SQLite on a thread of its own, since a commit to an SD card would stall every sign."""

    def __init__(self, db: sqlite3.Connection, thread: ThreadPoolExecutor) -> None:
        self._db, self._thread = db, thread

    async def save(self, signs: Mapping[str, Held]) -> None:
        """Replace all that the file has for these signs."""
        keys = {parse.folded(name): held for name, held in signs.items()}
        scenes, content, values = {}, [], []
        for sign, held in keys.items():
            for each in held.messages:
                if isinstance(each.tag, Origin):
                    scenes[each.tag.digest] = each.tag.source
                    terms = (json.dumps(each.values), each.expires, each.proven)
                    content.append((sign, each.priority, each.turn, each.tag.digest, *terms))
            values += [(sign, each.name, each.turn, each.text, each.proven) for each in held.values]
        await self._write(
            *(
                (f"DELETE FROM {table} WHERE sign = ?", [(sign,) for sign in keys])
                for table in ("screens", "content", "sign_values")
            ),
            (_OWN, [(sign,) for sign, held in keys.items() if held.owns_screen]),
            ("INSERT OR IGNORE INTO scenes VALUES (?, ?)", list(scenes.items())),
            ("INSERT INTO content VALUES (?, ?, ?, ?, ?, ?, ?)", content),
            ("INSERT INTO sign_values VALUES (?, ?, ?, ?, ?)", values),
            _DROP_UNUSED,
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


@contextlib.asynccontextmanager
async def open_store(path: str | None) -> AsyncIterator[tuple[Store, dict[str, Saved]]]:
    """Open or make the file, and keep other processes from it. With no path, use memory."""
    with contextlib.ExitStack() as cleanup:
        try:
            db = sqlite3.connect(path or ":memory:", timeout=0, check_same_thread=False)
            cleanup.callback(db.close)
            _prepare(db, path)
            saved = _read(db)
            db.commit()  # A migration counts only once all has been read.
        except (sqlite3.Error, OSError, ValueError, TypeError) as error:
            raise InputError(f"the state file {path} {_explain(error)}") from None
        thread = cleanup.enter_context(ThreadPoolExecutor(1, "signwire-state"))
        yield Store(db, thread), saved


def _prepare(db: sqlite3.Connection, path: str | None) -> None:
    """Check the file, and leave a transaction open in which it is of this version."""
    db.executescript("PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = FULL")
    marks = "SELECT * FROM pragma_application_id, pragma_user_version"
    application, version = db.execute(marks).fetchone()
    if not (path and Path(path).stat().st_size):
        schema = (_HERE / "schema.sql").read_text(encoding="utf-8")
        db.executescript(f"BEGIN; {schema} COMMIT")
    elif application != _APPLICATION:
        raise ValueError("it lacks the mark of a state file")
    elif not 1 <= version <= VERSION:
        raise InputError(
            f"is of version {version}, and this signwire reads up to {VERSION}. "
            "It was left untouched. Upgrade signwire."
        )
    elif db.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",):
        raise ValueError("it fails SQLite's integrity check")
    steps = (_HERE / f"migrations/from_{each}.sql" for each in range(version or VERSION, VERSION))
    db.executescript("".join(["BEGIN EXCLUSIVE;", *(s.read_text(encoding="utf-8") for s in steps)]))


def _read(db: sqlite3.Connection) -> dict[str, Saved]:
    origins = {key: Origin(source, key) for key, source in db.execute("SELECT * FROM scenes")}
    if any(digest(str(each.source).encode()) != key for key, each in origins.items()):
        raise ValueError("a scene does not match its digest")
    db.execute("SELECT topic, digest, priority, expires FROM heard").fetchall()
    saved, set_in = collections.defaultdict[str, Saved](lambda: Saved([], [], False)), {}
    for (sign,) in db.execute("SELECT sign FROM screens"):
        saved[sign] = Saved([], [], True)
    for sign, name, turn, text, proven in db.execute("SELECT * FROM sign_values ORDER BY turn"):
        saved[sign].values.append(HeldValue(int(turn), name, text, proven=bool(proven)))
        if proven:
            set_in[sign, name] = turn
    rows = db.execute("SELECT * FROM content ORDER BY turn")
    for sign, priority, turn, scene, own, expires, proven in rows:
        if scene not in origins:
            raise ValueError("a scene is missing")
        # A value that was set later has taken the place of the content's own.
        given = dict(json.loads(own))
        values = {name: given[name] for name in given if set_in.get((sign, name), 0) <= turn}
        end = expires and float(expires)
        saved[sign].messages.append(
            SavedMessage(int(turn), origins[scene], int(priority), values, end, bool(proven))
        )
    return dict(saved)


def _explain(error: Exception) -> str:
    if isinstance(error, InputError):
        return error.message
    match getattr(error, "sqlite_errorname", "").split("_")[1:2]:
        case ["BUSY"]:
            return "is in use by another gateway."
        case ["CANTOPEN" | "READONLY" | "IOERR" | "FULL"]:
            return f"cannot be written ({error}). Name another with --state."
    return f"is damaged: {error}. It was left untouched. Move it away to start without it."
