"""Printing. Whatever comes from a user, a file or a card is shown as text, never as an escape."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from signwire.errors import InputError, PluginError
from signwire.wire import plain

if TYPE_CHECKING:
    from signwire.fleet.reports import Results

_PART_FAILED = 3
_NOTHING: tuple[object, ...] = (None, {}, [])

yes_option = click.option("--yes", is_flag=True, help="Do it, although it cannot be undone.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def printable(value: object) -> str:
    text = str(value)
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def say(text: str, *, err: bool = False) -> None:
    click.echo("\n".join(map(printable, text.split("\n"))), err=err)


def complain(text: str, kind: str = "error") -> None:
    say(f"{kind}: {text}", err=True)


def exit_status(error: BaseException) -> int:
    return 2 if isinstance(error, InputError | PluginError) else 1


def fleet_status(results: "Results[Any]", *, excused: tuple[type[Exception], ...] = ()) -> int:
    errors = [each.error for each in results.values() if each.error]
    statuses = [exit_status(error) for error in errors if not isinstance(error, excused)]
    return _PART_FAILED if 0 < len(statuses) < len(results) else min(statuses, default=0)


def print_json(value: object) -> None:
    import json

    click.echo(json.dumps(plain(value), indent=2))


def inline(value: Any) -> str:
    """Plain data on one line."""
    if isinstance(value, Mapping):
        return " ".join(f"{key}={_nested(item)}" for key, item in value.items() if item is not None)
    return ", ".join(map(_nested, value)) if isinstance(value, list) else printable(value)


def _nested(value: Any) -> str:
    if isinstance(value, Mapping | list):
        return f"({inline(value)})"
    text = printable(value)
    text = text if len(text) <= 120 else f"{text[:64]}... ({len(text)} characters)"
    return f'"{text}"' if " " in text or not text else text


def lines(value: object) -> list[str]:
    """A result for people to read: a line for each field or item."""
    data = plain(value)
    if isinstance(data, Mapping):
        return [f"{key}: {inline(item)}" for key, item in data.items() if item not in _NOTHING]
    return [inline(item) for item in data] if isinstance(data, list) else [inline(data)]


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Columns that are never wrapped or cut, so that they can be copied and searched."""
    from rich.cells import cell_len

    cells = [header, *([printable("-" if cell is None else cell) for cell in row] for row in rows)]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        padded = (
            cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)
        )
        click.echo("  ".join(padded).rstrip())


def write_file(path: str | os.PathLike[str], data: bytes) -> None:
    """Replace a file at one stroke, so that no reader sees a part of it."""
    import tempfile

    target = Path(path)
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(data)
            return
        with tempfile.TemporaryDirectory(dir=target.resolve().parent, prefix=".signwire") as folder:
            (draft := Path(folder, "draft")).write_bytes(data)
            draft.replace(target.resolve())
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
