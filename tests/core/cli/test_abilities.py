import json
from datetime import datetime

import pytest


@pytest.fixture
def bus(new_bus, tmp_path):
    bus = new_bus("cpower+emu://?address=1", "cpower+emu://?address=2")
    (tmp_path / "f.csv").write_text("name,url\na,{}\nb,{}\n".format(*bus.urls))
    return bus


@pytest.fixture
def on_all(cli):
    return lambda command, *rest: cli(*command.split(), "all", *rest, "--fleet", "f.csv")


def test_schedules_reach_every_sign(bus, on_all):
    cards = bus.cards
    assert on_all("brightness-schedule", "07:00=100", "21:00=0%").status == 0
    assert on_all("power-schedule", "7:00-22:00").status == 0
    for card in cards:
        card.clock = datetime(2030, 1, 1, 23)
    assert [(card.brightness, card.power) for card in cards] == [(0, False)] * 2
    on_all("power-schedule", "none")
    assert all(card.power for card in cards)


def test_a_file_goes_to_a_fleet_and_comes_back(bus, on_all, cli, tmp_path):
    (tmp_path / "A.BIN").write_bytes(b"abc" * 500)
    assert on_all("files upload", "A.BIN").status == 0
    assert cli("files", "download", bus.urls[1], "A.BIN", "-o", "back").status == 0
    assert (tmp_path / "back").read_bytes() == b"abc" * 500
    assert on_all("files delete", "A.BIN").status == 2
    assert on_all("files list").out.count("A.BIN") == 2
    assert on_all("files delete", "A.BIN", "--yes").status == 0
    assert "A.BIN" not in on_all("files list").out


@pytest.mark.usefixtures("bus")
def test_sensors_variables_programs_and_speech(on_all, cli):
    assert all(each["value"]["celsius"] for each in json.loads(on_all("sensors", "--json").out))
    assert "HELLO" in on_all("variables", "1=HELLO", "--trace").err
    assert on_all("variables", "HELLO").status == 2
    assert on_all("play").status == 0
    assert "lacks the ability 'speech'" in on_all("speak", "HI").out
    assert cli("speak", "bx6e+emu://", "HI").status == 0
