"""A table with a header, and CSV as spreadsheets save it."""

import csv
import io
import itertools
import re
from collections.abc import Iterator

from signwire.errors import InputError

MAX_COLUMNS = 1000
_DELIMITERS = ",;\t|"
_LINES_OF_TITLE = 50
_ALIASES = {"group": "groups", "time_zone": "timezone", "baud_rate": "baud"}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f"))

#: The rows that are not empty, each with its line.
Lines = Iterator[tuple[int, list[str]]]
Rows = list[tuple[int, dict[str, str]]]


def read_rows(text: str, most: int, mistakes: list[str]) -> tuple[list[str], Rows]:
    """The columns of a CSV file, and each row with its line."""
    text = text.translate(_INVISIBLE)
    for delimiter in _DELIMITERS:
        lines = _cells(text, delimiter)
        try:
            header = find_header(lines)
        except InputError:
            continue
        if header:
            return tabulate(header, lines, most, mistakes, is_csv=True)
    raise InputError("no header with the columns name and url was found.")


def tidy(cell: str) -> str:
    return cell.translate(_INVISIBLE).strip()


def find_header(lines: Lines) -> list[str] | None:
    """Read up to the row with `name` and `url`, past any title."""
    for _, cells in itertools.islice(lines, _LINES_OF_TITLE):
        if {"name", "url"} <= set(header := [_column(cell) for cell in cells]):
            return header
    return None


def _column(cell: str) -> str:
    name = re.sub(r"\s+", "_", cell.lower())
    return _ALIASES.get(name, name)


def _cells(text: str, delimiter: str) -> Lines:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if any(cells := [cell.strip() for cell in cells]):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}. Is a quote left open?") from None


def tabulate(
    header: list[str], rows: Lines, most: int, mistakes: list[str], *, is_csv: bool
) -> tuple[list[str], Rows]:
    """The named columns, and up to `most` rows by those names."""
    if len(header) > MAX_COLUMNS:
        raise InputError(f"it has more than {MAX_COLUMNS} columns.")
    for name in dict.fromkeys(name for name in header if name and header.count(name) > 1):
        mistakes.append(f"the header: the column {name!r} stands twice.")
    table: Rows = []
    for line, cells in rows:
        pairs = list(itertools.zip_longest(header, cells, fillvalue=""))
        row = {name: cell for name, cell in pairs if name}
        is_comment = cells[0].startswith("#") and "://" not in row["url"]
        if is_comment or cells[0].startswith("# ") or _column(row["url"]) == "url":
            continue
        if is_csv and any(cells[len(header) :]):
            mistakes.append(
                f"line {line}: it has more cells than the header. Put a list in quotes."
            )
        if is_csv and any("://" in cell.partition("\n")[2] for cell in cells):
            mistakes.append(f"line {line}: a quote is left open, and swallows the next rows.")
        table.append((line, row))
        if len(table) > most:
            raise InputError(f"it has more than the limit of {most} signs.")
    return list(filter(None, header)), table
