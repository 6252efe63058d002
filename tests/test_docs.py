"""The manual's examples run, its links lead somewhere, and its table follows the profiles."""

import inspect
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import attrs
import pytest
import reference

import signwire
from signwire.drivers.options import Options
from signwire.drivers.registry import registry
from signwire.sdk import FrameDisplay

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@every_page
def test_examples_run_on_virtual_cards(page, cli, tmp_path):
    blocks = re.findall(
        r'(?ms)^```(\w+)(?: title="(.*?)")?\n(.*?)^```', page.read_text(encoding="utf-8")
    )
    for kind, title, text in blocks:
        commands = [
            line for line in text.splitlines() if kind == "sh" and line.startswith("signwire ")
        ]
        for code in [text] if title or kind == "python" else commands:
            real = re.search(r"\+(?!emu:|\w+://127.0.0.1:[0{]|\S+YOUR-ADAPTER)\w+://", code)
            assert "--dry-run" in code or not real
        if title:
            (tmp_path / title).write_text(text, encoding="utf-8")
        elif kind == "python":
            (script := tmp_path / "test_example.py").write_text(text, encoding="utf-8")
            runner = ["-m", "pytest", "-q"] if "def test_" in text else []
            done = subprocess.run([sys.executable, *runner, script], capture_output=True, text=True)
            assert done.returncode == 0, done.stdout + done.stderr
        for line in commands:
            done = cli(*shlex.split(line, comments=True)[1:])
            assert done.status == 0, f"{line}\n{done.err}"


@every_page
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(
        r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
    ):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_every_command_and_option_is_in_the_manual():
    commands, urls = (
        (ROOT / f"docs/{name}.md").read_text(encoding="utf-8") for name in ("command-line", "urls")
    )
    assert not [name for name in registry().names("commands") if f"`{name}" not in commands]
    assert not [name for name in attrs.fields_dict(Options) if f"`{name}`" not in urls]


def _takes_frames(driver):
    return inspect.isclass(driver.display) and issubclass(driver.display, FrameDisplay)


def models_page():
    lines = [
        "# Models",
        "",
        "This table is generated from the drivers. A driver's first model is its default.",
        "[Zones](concepts.md) is how many the card holds at once, and the next columns say which",
        "fonts it has, how many of its zones can hold a picture, and whether it can end a message by itself.",
        "",
        "| Driver | Models | Zones | Fonts (px) | Picture zones | Ends a message | Abilities |",
        "|---|---|---|---|---|---|---|",
    ]
    for driver in registry().drivers():
        rows = {}
        for name, model in driver.models.items():
            fonts = ", ".join(str(font.height) for font in model.fonts) or "none"
            fonts = "asked" if model.screen_pages and not model.fonts else fonts
            cells = (
                "whole frames" if _takes_frames(driver) else model.max_zones,
                fonts,
                model.bitmaps,
                "yes" if model.max_ttl else "no",
                ", ".join(sorted(model.abilities)),
            )
            rows.setdefault(" | ".join(map(str, cells)), []).append(name)
        page = driver.name.replace("q", "e")
        lines += [
            f"| [{driver.name}](drivers/{page}.md) | {', '.join(names)} | {cells} |"
            for cells, names in rows.items()
        ]
    return "\n".join([*lines, ""])


@pytest.mark.parametrize(("name", "make"), [("models", models_page), ("reference", reference.page)])
def test_the_page_is_as_generated(name, make):
    page = ROOT / f"docs/{name}.md"
    if os.environ.get("SIGNWIRE_REWRITE"):
        page.write_text(make(), encoding="utf-8")
    assert page.read_text(encoding="utf-8") == make()


def test_every_public_name_has_a_docstring_that_names_its_arguments():
    items = [item for _, _, items in reference.sections() for item in items]
    for driver in registry().drivers():
        with signwire.open(f"{driver.name}+emu://") as sign:
            methods = inspect.getmembers(type(sign._inner.native), inspect.isfunction)
        items += [reference.function_item(*each) for each in methods if not each[0].startswith("_")]
    assert len(items) > 500
    assert {item.name: item.unexplained for item in items if item.unexplained or not item.doc} == {}


def test_the_files_that_the_architecture_names_exist():
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    paths = re.findall(r"`([\w/]+(?:\.py|/))`", page)
    assert len(paths) > 30
    assert not [
        p for p in paths if not any((top / p).exists() for top in (ROOT, ROOT / "core/signwire"))
    ]
