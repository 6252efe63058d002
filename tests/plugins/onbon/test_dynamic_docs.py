"""The command tables in the drivers' pages."""

import inspect
import re
from pathlib import Path

from signwire.drivers.url import SignURL

DOCS = Path(__file__).parents[3] / "docs" / "drivers"


def test_the_table_has_every_request_and_every_method(generation):
    driver = SignURL.parse(f"{generation}+emu://").driver
    page = (DOCS / f"{generation}.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (A\d) (\w\w) \| (.*?) \|", page, re.MULTILINE)
    requests = [
        code for code in driver.generation.messages if code >> 8 != 0xA0 and not code & 0x80
    ]
    methods = inspect.getmembers(driver.client, inspect.iscoroutinefunction)
    assert [int(group + command, 16) for group, command, _ in rows] == sorted(requests)
    assert {name for *_, cell in rows for name in re.findall(r"`(\w+)`", cell)} == {
        name for name, _ in methods if not name.startswith("_")
    }


def test_the_page_names_every_model(driver):
    page = (DOCS / f"{driver[:3]}e.md").read_text(encoding="utf-8")
    row = re.search(rf"^\| `{driver}` \| (.*?) \|", page, re.MULTILINE)
    assert re.findall(r"`(\w+)`", row[1]) == list(SignURL.parse(f"{driver}+emu://").driver.models)
