"""Excel's .xlsx workbooks, as the rows of text that a CSV file would have."""

import contextlib
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, time, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Any

import openpyxl

from signwire.errors import InputError
from signwire.inputs.sheets import MAX_COLUMNS, Lines, Rows, find_header, tabulate, tidy

MAX_UNPACKED_BYTES = 64 * 2**20
MAX_CELLS = 5_000_000
_ROWS_OF_A_SHEET = 2**20
#: The number formats that are followed: 007, 1.50, 1,200 and 15%.
_PLAIN_FORMAT = re.compile(r"(#,##)?(0{1,30})(?:\.(0{1,30}))?(%)?")


def read_workbook(data: bytes, most: int, mistakes: list[str]) -> tuple[list[str], Rows]:
    """As `read_rows`, for the one visible sheet that has the columns `name` and `url`."""
    try:
        _check_archive(data)
        with warnings.catch_warnings(), contextlib.ExitStack() as books:
            warnings.simplefilter("ignore")  # They are about styles and other things unread.
            # One has the cells as they were typed, and the other the results of formulas.
            typed, results = (
                books.enter_context(contextlib.closing(_load(data, results=each)))
                for each in (False, True)
            )
            found = {}
            for sheet in typed.worksheets:
                faults: list[str] = []
                lines = _lines(sheet, results[sheet.title], faults)
                if sheet.sheet_state == "visible" and (header := find_header(lines)):
                    faults.clear()  # Those of the title above it.
                    found[sheet.title] = header, lines, faults
            header, lines, faults = _only(found)
            table = tabulate(header, lines, most, mistakes, is_csv=False)
            mistakes += faults
            return table
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise.
        raise InputError(f"the workbook is damaged: {str(error)[:200]}.") from None


def as_workbook(rows: Iterable[Sequence[str]]) -> bytes:
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.worksheets[0].append(list(row))
    book.save(file)
    return file.getvalue()


def _check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if not any(name.endswith("workbook.xml") for name in archive.namelist()):
            raise InputError("it is an archive, but no .xlsx workbook. Save it as .xlsx or CSV.")
        if sum(each.file_size for each in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MB.")


def _load(data: bytes, *, results: bool) -> Any:
    return openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=results, keep_links=False
    )


def _only(sheets: dict[str, Any]) -> Any:
    if not sheets:
        raise InputError("no sheet has a header with the columns name and url.")
    if len(sheets) > 1:
        names = " and ".join(map(repr, sheets))
        raise InputError(f"the sheets {names} each have signs. Join them, or hide all but one.")
    return next(iter(sheets.values()))


def _lines(sheet: Any, results: Any, mistakes: list[str]) -> Lines:
    for each in (sheet, results):
        each.reset_dimensions()  # Some programs state a size that is too small.
    worked_out: Iterator[tuple[int, Any]] = enumerate(results.iter_rows(), 1)
    cells_read = 0
    for number, row in enumerate(itertools.islice(sheet.iter_rows(), _ROWS_OF_A_SHEET), 1):
        if len(row) > MAX_COLUMNS:
            raise InputError(f"line {number}: it has more than {MAX_COLUMNS} columns.")
        # Empty ones count, since a few bytes can stand for a whole row of them.
        if (cells_read := cells_read + len(row)) > MAX_CELLS:
            raise InputError(f"a sheet has more than the limit of {MAX_CELLS:,} cells.")
        if formulas := {at for at, cell in enumerate(row) if cell.data_type == "f"}:
            row = next(found for at, found in worked_out if at == number)
        for at, cell in enumerate(row):
            if cell.data_type == "e":
                mistakes.append(f"cell {cell.coordinate}: it holds the error {cell.value}.")
            elif at in formulas and cell.value is None and cell.data_type == "n":
                mistakes.append(
                    f"cell {cell.coordinate}: its formula has no result. Save it in Excel."
                )
        if any(cells := [tidy(_text(cell.value, cell)) for cell in row]):
            yield number, cells


def _text(value: object, cell: Any) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).upper()
        case int() | float():
            return _number(value, cell.number_format)
        case datetime():
            return value.isoformat(" ", "seconds").removesuffix(":00").removesuffix(" 00:00")
        case time():
            return value.isoformat("seconds").removesuffix(":00")
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}".removesuffix(":00")
    return str(value).replace("_x000D_", "")  # How Excel writes a carriage return.


def _number(value: float, style: str) -> str:
    exact = Decimal(f"{value:.15g}")  # The digits that Excel keeps.
    if not (plain := _PLAIN_FORMAT.fullmatch(style)):
        return f"{exact:f}"
    grouped, digits, decimals, percent = plain.groups("")
    step = Decimal(1).scaleb(-len(decimals))
    shown = (exact * (100 if percent else 1)).quantize(step, ROUND_HALF_UP, Context(prec=400))
    width = len(digits) + len(decimals) + bool(decimals) + (shown < 0)
    return f"{shown:0{width}{',' * bool(grouped)}f}{percent}"
