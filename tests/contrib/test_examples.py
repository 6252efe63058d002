import runpy
import sys
from pathlib import Path

import pytest
from PIL import Image

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "contrib/examples"


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        (
            "car_park",
            [
                "LEVEL 1 FREE 12 | LEVEL 2 FREE 1",
                "EVACUATE | EVACUATE",
                "LEVEL 1 FREE 12 | LEVEL 2 FULL",
            ],
        ),
        ("weighbridge", ["done 18420 kg"]),
        ("queue_caller", ["A13 DESK 2", "B07 DESK 1"]),
    ],
)
def test_an_example_ends_with_the_right_screens(name, lines, capsys, monkeypatch):
    monkeypatch.setattr(sys, "argv", [name])
    runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")
    assert capsys.readouterr().out.splitlines() == lines


def test_one_file_runs_all_the_families(cli):
    done = cli("show", "all", "FULL", "--fleet", EXAMPLES / "fleet.toml")
    assert (done.status, done.out.count(" done ")) == (0, 8)


def test_the_gallery_is_drawn_as_large_as_the_manuals(tmp_path):
    runpy.run_path(str(EXAMPLES / "gallery.py"))["main"](tmp_path / "new.png")
    with Image.open(tmp_path / "new.png") as new, Image.open(ROOT / "docs/gallery.png") as kept:
        assert new.size == kept.size
