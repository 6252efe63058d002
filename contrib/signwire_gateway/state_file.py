"""Opening the state file: checking it, migrating it, and reading all that it has."""

import collections
import contextlib
import json
import sqlite3
import sys
from collections.abc import AsyncIterator
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from signwire import Entry, InputError, Scene, When
from signwire.sdk import HeldMessage, HeldValue

from .store import Origin, Store, digest

VERSION = 3

_APPLICATION = int.from_bytes(b"SWGW")
_HERE = Path(__file__).parent
#: In a saved message, it stands for the scene that its tag or its name gives.
_UNREAD = Scene.rows("")


class Saved(NamedTuple):
    """What the file held for one sign at the start, the oldest first."""

    messages: list[HeldMessage]
    values: list[HeldValue]
    owns_screen: bool


class _NewerError(ValueError):
    """The file is of a later version."""


class Contents(NamedTuple):
    signs: dict[str, Saved]
    history: list[Entry]


@contextlib.asynccontextmanager
async def open_store(path: str | None) -> AsyncIterator[tuple[Store, Contents]]:
    """Open or make the file, and keep other processes from it. With no path, use memory."""
    with contextlib.ExitStack() as cleanup:
        try:
            db = sqlite3.connect(path or ":memory:", timeout=0, check_same_thread=False)
            cleanup.callback(db.close)
            _prepare(db, path)
            saved = Contents(_read(db), _read_history(db))
            db.commit()  # A migration counts only once all has been read.
        except (sqlite3.Error, OSError, ValueError, TypeError, OverflowError) as error:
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
        raise _NewerError(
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
    for sign, priority, turn, scene, own, expires, proven, starts, when, sender, sent, name in rows:
        if scene not in origins:
            raise ValueError("a scene is missing")
        # A value that was set later has taken the place of the content's own.
        given = dict(json.loads(own))
        values = {key: given[key] for key in given if set_in.get((sign, key), 0) <= turn}
        message = HeldMessage(
            int(turn),
            _UNREAD,
            int(priority),
            values,
            expires and float(expires),
            tag=origins[scene],
            proven=bool(proven),
            starts=starts and float(starts),
            when=when and When.from_data(json.loads(when)),
            sender=sender,
            sent=sent and float(sent),
            name=name,
        )
        saved[sign].messages.append(message)
    return dict(saved)


def _read_history(db: sqlite3.Connection) -> list[Entry]:
    def shared(text: str) -> dict[str, str]:
        return {
            sys.intern(name): sys.intern(state) for name, state in dict(json.loads(text)).items()
        }

    return [
        Entry(
            id=number,
            at=datetime.fromtimestamp(at, UTC),
            kind=kind,
            results=shared(results),
            what=str(what),
            priority=priority,
            sender=sender,
            error=error,
        )
        for number, at, kind, results, what, priority, sender, error in db.execute(
            "SELECT * FROM history"
        )
    ]


def _explain(error: Exception) -> str:
    if isinstance(error, _NewerError):
        return str(error)
    match getattr(error, "sqlite_errorname", "").split("_")[1:2]:
        case ["BUSY"]:
            return "is in use by another gateway."
        case ["CANTOPEN" | "READONLY" | "IOERR" | "FULL"]:
            return f"cannot be written ({error}). Name another with --state."
    return f"is damaged: {error}. It was left untouched. Move it away to start without it."
