"""The files of docs/recipes.md, run as that page says."""

import asyncio
import contextlib
import json
import os
import re
import runpy
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.request import Request, urlopen
from xml.etree import ElementTree

import openpyxl
import pytest

import signwire
from signwire.virtual import emulate

ROOT = Path(__file__).parents[1]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    page = (ROOT / "docs/recipes.md").read_text(encoding="utf-8")
    for name, text in re.findall(r'(?ms)^```\w+ title="(.*?)"\n(.*?)^```', page):
        (tmp_path / name).write_text(text, encoding="utf-8")
    monkeypatch.chdir(tmp_path)


@contextlib.contextmanager
def serving(*arguments, **variables):
    """Runs a Python server, and gives the first URL that it prints."""
    with subprocess.Popen(
        [sys.executable, *arguments],
        env=os.environ | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as server:
        try:
            yield next(
                filter(None, (re.search(r"http://[\d.:]+", line) for line in server.stdout))
            )[0]
        finally:
            server.terminate()


def fetch(url, body=None):
    with urlopen(Request(url, body, method="PUT" if body else "GET"), timeout=60) as answer:
        return answer.read().decode()


def test_a_web_app_with_several_workers():
    pytest.importorskip("gunicorn")
    serve = ("-m", "signwire", "serve", "--fleet", "fleet.toml", "--port", "0")
    workers = ("-m", "gunicorn", "--workers", "4", "--bind", "127.0.0.1:0", "webapp:app")
    with serving(*serve) as gateway, serving(*workers, GATEWAY=gateway) as app:
        with ThreadPoolExecutor(8) as pool:
            states = set(pool.map(fetch, (f"{app}/?free={free}" for free in range(8))))
        assert "shown" in states and states <= {"shown", "superseded"}
        assert fetch(f"{app}/?free=12") == "shown"
        assert json.loads(fetch(f"{gateway}/api/signs/gate"))["text"] == "FREE 12"


def test_a_departure_board(monkeypatch, capsys):
    fleets, held, open_fleet, sleep = [], [], signwire.open_fleet, time.sleep

    def remember(*arguments, **keywords):
        fleets.append(open_fleet(*arguments, **keywords))
        return fleets[0]

    def look_and_stop(seconds):
        if seconds < 30:
            return sleep(seconds)
        held.extend(fleets[0].messages()["stop"])
        raise InterruptedError

    monkeypatch.setattr(signwire, "open_fleet", remember)
    monkeypatch.setattr(time, "sleep", look_and_stop)
    with pytest.raises(InterruptedError):
        runpy.run_path("board.py")
    assert capsys.readouterr().out.split() == ["done"]
    assert held[0].state == "shown" and "42A Airport 11 min" in held[0].text and held[0].expires


def test_the_command_of_the_windows_service_keeps_its_messages_over_a_restart(tmp_path):
    service = ElementTree.parse("signwire-service.xml")
    arguments = service.findtext("arguments").replace("8080", "0").split()
    variables = {
        each.get("name"): each.get("value").replace("%BASE%\\", f"{tmp_path}{os.sep}")
        for each in service.iterfind("env")
    }
    with serving(*arguments, **variables) as gateway:
        fetch(f"{gateway}/api/signs/gate/content", b'{"text": "FULL"}')
    with serving(*arguments, **variables) as gateway:
        assert "FULL" in fetch(f"{gateway}/api/signs/gate/messages")


async def test_two_signs_on_the_bus_of_a_raspberry_pi(serial_line):
    near, far = serial_line
    fleet = Path("pi.toml")
    fleet.write_text(fleet.read_text().replace("/dev/serial/by-id/YOUR-ADAPTER", near))
    cards = [f"bx5k+serial://{far}?baud=57600&size=128x32&address={n}" for n in (1, 2)]
    async with emulate(*cards) as line:
        show = ("-m", "signwire", "show", "all", "HELLO", "--fleet", "pi.toml")
        assert await (await asyncio.create_subprocess_exec(sys.executable, *show)).wait() == 0
        assert [card.text() for card in line.bus.cards] == ["HELLO", "HELLO"]


@pytest.mark.timeout(600)
def test_a_frozen_program_needs_no_flags():
    """One build serves the recipe, the README's example, and all else that is loaded by name."""
    pytest.importorskip("PyInstaller")
    readme = re.search(r"(?s)```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"))[1]
    by_name = """
with signwire.open("bx6e+emu://", transliterate=True) as sign:
    sign.show(Clock("%a", locale="pl"))
    print(sign.show("Łódź 车 \N{SNOWMAN}").acknowledged)
"""
    with Path("notice.py").open("a", encoding="utf-8") as program:
        program.write(readme + by_name)
    subprocess.run([sys.executable, "-m", "PyInstaller", "-F", "notice.py"], check=True)
    book = openpyxl.Workbook()
    for row in [("name", "url"), *((name, f"{name}+emu://") for name in ("cpower", "ntcip"))]:
        book.active.append(row)
    book.save("dist/signs.xlsx")
    said = subprocess.run(
        [Path("dist/notice").resolve(), "FULL"], stdout=subprocess.PIPE, text=True
    )
    assert said.stdout.splitlines() == ["cpower done", "ntcip done", "True"]
