import json
from datetime import datetime

import pytest

TIMES = ("--days", "mon-fri", "--hours", "07:00-12:00", "--dates", "2030-01-01..2030-01-31")


@pytest.fixture
def bus(new_bus, tmp_path):
    bus = new_bus("bx5k+emu://?address=1", "bx5k+emu://?address=2")
    (tmp_path / "f.csv").write_text("name,url\na,{}\nb,{}\n".format(*bus.urls))
    return bus


@pytest.mark.parametrize("fleet", [False, True])
def test_each_part_of_a_timetable_reaches_the_card(bus, cli, fleet):
    target = ("all", "--fleet", "f.csv") if fleet else bus.urls[1:]
    assert cli("show", *target, "OPEN", "--program", 3, *TIMES).status == 0
    card, seen = bus.cards[1], []
    for month, day, hour in ((1, 1, 8), (1, 1, 13), (1, 5, 8), (2, 1, 8)):
        card.clock = datetime(2030, month, day, hour)
        seen.append(card.text())
    assert seen == ["OPEN", "", "", ""]
    assert "has this already" in cli("show", *target, "OPEN", "--program", 3, *TIMES).out
    assert "program 3 was replaced" in cli("show", *target, "SHUT", "--program", 3).out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--days mon", "Add --program"),
        ("--program 1 --days funday", "funday"),
        ("--program 1 --hours 7", "not a period"),
        ("--program 1 --dates 2030-02-30", "not a date"),
        ("--program 1 --hours 22:00-02:00", "after midnight"),
    ],
)
def test_a_wrong_timetable_writes_nothing(bus, cli, flags, cause):
    ran = cli("show", bus.urls[0], "A", *flags.split())
    assert (bool(ran.status), cause in ran.err, bus.cards[0].flash_writes) == (True, True, 0)


def test_programs_are_listed_and_deleted_only_with_consent(bus, cli):
    url = bus.urls[0]
    assert cli("programs", "list", url).out == "none\n"
    for number in (7, 0):
        cli("show", url, "A", "--program", number)
    assert cli("programs", "delete", url, 7).status == 2
    assert [each["number"] for each in json.loads(cli("programs", "list", url, "--json").out)] == [
        0,
        7,
    ]
    assert cli("programs", "delete", url, 7, "--yes").status == 0
    gone = cli("programs", "delete", url, 7, "--yes")
    assert (bool(gone.status), "has no program 7" in gone.err) == (True, True)
    listed = json.loads(cli("programs", "list", "all", "--fleet", "f.csv", "--json").out)
    assert [len(each["value"]) for each in listed] == [1, 0]
