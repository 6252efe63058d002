import io
import re
import zipfile
from datetime import date, datetime, time

import openpyxl
import pytest

from signwire import InputError
from signwire.fleet.files import load_fleet

URL = "bx5k+emu://?size=64x16"


@pytest.fixture
def save(tmp_path):
    def write(*sheets, style=None, edit=None):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for number, rows in enumerate(sheets, 1):
            sheet = book.create_sheet(f"S{number}")
            for row in rows:
                sheet.append(row)
        if style:
            style(book)
        book.save(data := io.BytesIO())
        with zipfile.ZipFile(data) as old, zipfile.ZipFile(tmp_path / "f.xlsx", "w", 8) as new:
            for name in old.namelist():
                part = old.read(name)
                new.writestr(name, edit(part) if edit and name.endswith("sheet1.xml") else part)
        return tmp_path / "f.xlsx"

    return write


def test_a_workbook_gives_the_fleet_that_its_csv_gives(save, tmp_path):
    rows = [
        ["Our signs"],
        [],
        [" Name", "URL", "Group", "Address", "place", "Time zone"],
        ["gate", URL, "up, in", 1, "주차장 입구", "Asia/Seoul"],
        ["# old", None],
        [7, URL, None, 2, "£5", None],
    ]
    text = "\n".join(";".join("" if c is None else str(c) for c in row) for row in rows)
    (tmp_path / "f.csv").write_text(text, encoding="utf-8")
    fleet = load_fleet(save([["notes"]], rows))
    assert fleet == load_fleet(tmp_path / "f.csv")
    assert [(m.name, m.url.options.address) for m in fleet] == [("gate", 1), ("7", 2)]


@pytest.mark.parametrize(
    ("value", "style", "text"),
    [
        (0.1 + 0.2, "General", "0.3"),
        (12345678901234, "General", "12345678901234"),
        (7, "000", "007"),
        (1.5, "0.00", "1.50"),
        (-2.5, "0", "-3"),
        (1200, "#,##0", "1,200"),
        (0.15, "0%", "15%"),
        (True, "General", "TRUE"),
        (time(7, 30), "h:mm", "07:30"),
        (time(7), "h:mm", "07:00"),
        (date(2030, 1, 31), "yyyy-mm-dd", "2030-01-31"),
        (datetime(2030, 1, 31, 18), "yyyy-mm-dd h:mm", "2030-01-31 18:00"),
    ],
)
def test_a_cell_becomes_the_text_that_it_shows(save, value, style, text):
    def set_style(book):
        book["S1"]["C2"].number_format = style

    path = save([["name", "url", "price"], ["a", URL, value]], style=set_style)
    assert load_fleet(path)[0].values == {"price": text}


def test_a_formula_gives_its_result_and_one_without_is_a_mistake(save):
    rows = [["name", "url", "free"], ["a", URL, "=6*7"]]
    worked_out = save(rows, edit=lambda xml: re.sub(rb"<v\s*/>|<v></v>", b"<v>42</v>", xml))
    assert load_fleet(worked_out)[0].values == {"free": "42"}
    with pytest.raises(InputError, match="cell C2: its formula has no result"):
        load_fleet(save(rows))


def test_every_mistake_is_told_with_its_place(save):
    rows = [["name", "url", "free"], [], ["a", "nope", 1], ["b", URL, "#N/A"]]
    with pytest.raises(InputError, match=r"(?s)cell C4: it holds the error #N/A.*line 3, sign 'a'"):
        load_fleet(save(rows))


def test_two_sheets_of_signs_are_refused_unless_one_is_hidden(save):
    sheets = [[["name", "url"], [name, URL]] for name in "ab"]
    with pytest.raises(InputError, match="'S1' and 'S2' each have signs"):
        load_fleet(save(*sheets))

    def hide(book):
        book["S2"].sheet_state = "hidden"

    assert [member.name for member in load_fleet(save(*sheets, style=hide))] == ["a"]


def test_a_size_that_is_stated_too_small_loses_no_sign(save):
    rows = [["name", "url"], ["a", URL], ["b", URL + "&address=2"]]
    assert len(load_fleet(save(rows, edit=lambda xml: xml.replace(b"A1:B3", b"A1:A1")))) == 2


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda xml: xml[:-40], "damaged"),
        (lambda xml: xml + b" " * 2**26, "more than the limit of 64 MB"),
        (lambda xml: xml.replace(b'r="B2"', b'r="XFD2"'), "more than 1000 columns"),
    ],
)
def test_what_is_damaged_or_too_large_is_refused(save, edit, cause):
    with pytest.raises(InputError, match=cause):
        load_fleet(save([["name", "url"], ["a", URL]], edit=edit))


@pytest.mark.parametrize("limit", ["fleet.files.MAX_SIGNS", "inputs.workbooks.MAX_CELLS"])
def test_the_limits_of_signs_and_cells_hold(save, monkeypatch, limit):
    monkeypatch.setattr(f"signwire.{limit}", 2)
    with pytest.raises(InputError, match="limit of 2 (signs|cells)"):
        load_fleet(save([["name", "url"], *([name, URL] for name in "abc")]))


def test_another_archive_is_named_as_one(tmp_path):
    with zipfile.ZipFile(tmp_path / "f.ods", "w") as archive:
        archive.writestr("content.xml", "")
    with pytest.raises(InputError, match="no .xlsx workbook"):
        load_fleet(tmp_path / "f.ods")
