"""CSV as spreadsheets save it."""

import csv
import io
import itertools
import re
from collections.abc import Iterator

from signwire.errors import InputError

_DELIMITERS = ",;\t|"
_LINES_OF_TITLE = 50
_ALIASES = {"group": "groups", "time_zone": "timezone", "baud_rate": "baud"}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f"))

Rows = list[tuple[int, dict[str, str]]]


def read_rows(text: str, most: int, mistakes: list[str]) -> tuple[list[str], Rows]:
    """The columns, and each row with its line. The header is the row with `name` and `url`."""
    text = text.translate(_INVISIBLE)
    for delimiter in _DELIMITERS:
        rows = _cells(text, delimiter)
        try:
            for _, cells in itertools.islice(rows, _LINES_OF_TITLE):
                header = [_column(cell) for cell in cells]
                if {"name", "url"} <= set(header):
                    break
            else:
                continue
        except InputError:
            continue
        return list(filter(None, header)), _table(header, rows, most, mistakes)
    raise InputError("no header with the columns name and url was found.")


def _column(cell: str) -> str:
    name = re.sub(r"\s+", "_", cell.lower())
    return _ALIASES.get(name, name)


def _cells(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if any(cells := [cell.strip() for cell in cells]):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}. Is a quote left open?") from None


def _table(
    header: list[str], rows: Iterator[tuple[int, list[str]]], most: int, mistakes: list[str]
) -> Rows:
    if len(header) > 1000:
        raise InputError("it has more than 1000 columns.")
    for name in dict.fromkeys(name for name in header if name and header.count(name) > 1):
        mistakes.append(f"the header: the column {name!r} stands twice.")
    table: Rows = []
    for line, cells in rows:
        pairs = list(itertools.zip_longest(header, cells, fillvalue=""))
        row = {name: cell for name, cell in pairs if name}
        is_comment = cells[0].startswith("#") and "://" not in row["url"]
        if is_comment or cells[0].startswith("# ") or _column(row["url"]) == "url":
            continue
        if any(cells[len(header) :]):
            mistakes.append(
                f"line {line}: it has more cells than the header. Put a list in quotes."
            )
        if any("://" in cell.partition("\n")[2] for cell in cells):
            mistakes.append(f"line {line}: a quote is left open, and swallows the next rows.")
        table.append((line, row))
        if len(table) > most:
            raise InputError(f"it has more than the limit of {most} signs.")
    return table
