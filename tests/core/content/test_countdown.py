import os
import subprocess
import sys
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from fitted import PIXELS

import signwire
from signwire import Countdown, FitError, InputError, Scene, Text
from signwire.content.scene import as_scene
from signwire.fitting.scene import fit
from signwire.model import timing

END = datetime(2030, 6, 1, 12, tzinfo=UTC)
WARSAW = ZoneInfo("Europe/Warsaw")


def words(countdown, now):
    return countdown.at(now).spans[0].text


@pytest.mark.parametrize(
    ("pattern", "left", "shown"),
    [
        (None, 2 * 86400 + 3 * 3600 + 245, "2d 03:04:05"),
        (None, 3600, "1:00:00"),
        (None, 3599.5, "1:00:00"),
        (None, 245, "4:05"),
        (None, 0.1, "0:01"),
        (None, 0, "0:00"),
        (None, -99, "0:00"),
        ("%H:%M:%S", 100 * 3600, "100:00:00"),
        ("%-M min", 61, "2 min"),
        ("%-M min", 60, "1 min"),
        ("%H:%M", 3599, "01:00"),
        ("%-d days", 86401, "2 days"),
        ("%_S s, 100%%", 5, " 5 s, 100%"),
    ],
)
def test_the_time_left_is_rounded_up_to_its_smallest_unit(pattern, left, shown):
    assert words(Countdown(END, pattern), END - timedelta(seconds=left)) == shown


def test_done_takes_over_at_zero_in_the_same_style():
    countdown = Countdown(END, done="GO", color="green")
    assert words(countdown, END - timedelta(seconds=0.01)) == "0:01"
    assert countdown.at(END) == Text("GO", color="green")
    assert words(Countdown(END, done=""), END) == ""


@pytest.mark.parametrize("zone", [None, WARSAW])
@pytest.mark.parametrize(("day", "hours"), [((2026, 3, 29), "23"), ((2026, 10, 25), "25")])
def test_it_counts_real_hours_across_a_change_of_summer_time(day, hours, zone):
    until = datetime(*day, 12, tzinfo=zone)
    assert words(Countdown(until, "%H"), until.replace(tzinfo=WARSAW) - timedelta(days=1)) == hours


@pytest.mark.skipif(sys.platform == "win32", reason="TZ does not set the zone there")
def test_so_it_does_in_the_hosts_own_zone():
    code = """
from datetime import datetime
from signwire import Countdown
print(Countdown("2026-03-29 12:00", "%H").at(datetime(2026, 3, 28, 12).astimezone()).spans[0].text)
"""
    env = os.environ | {"TZ": "CET-1CEST,M3.5.0,M10.5.0/3"}
    assert subprocess.check_output([sys.executable, "-c", code], env=env).strip() == b"23"


def test_a_time_with_no_zone_is_the_signs(monkeypatch):
    monkeypatch.setattr(timing, "now", lambda zone=None: END.astimezone(zone))
    with signwire.open("bx5k+emu://?size=128x32&timezone=Asia/Tokyo") as sign:
        assert sign.preview(Countdown("2030-06-01 21:05")).image == sign.preview("5:00").image


@pytest.mark.parametrize("second", [0, 7, 30])
def test_it_is_redrawn_whenever_it_changes(second):
    countdown = Countdown(END.replace(second=second), "%-M")
    now, seen = END - timedelta(seconds=70), {}
    while "0" not in seen:
        seen.setdefault(words(countdown, now), now)
        now += timedelta(seconds=fit(as_scene(countdown), PIXELS, now).due)
    assert (seen["1"], seen["0"]) == (countdown.until - timedelta(minutes=1), countdown.until)


def test_what_cannot_be_shown_at_zero_is_refused_at_the_start():
    with pytest.raises(FitError, match="U\\+10FFF0"):
        fit(as_scene(Countdown(END, done="\U0010fff0")), PIXELS, END - timedelta(hours=1))


def test_it_is_read_from_data_and_from_toml(tmp_path):
    wanted = Scene.rows(Countdown(END, "%-M", done="GO")).zones[0].pages
    data = {"countdown": "2030-06-01T14:00+02:00", "format": "%-M", "done": "GO"}
    assert Scene.from_data(data).zones[0].pages == wanted
    (path := tmp_path / "a.toml").write_text(
        'countdown = 2030-06-01T12:00:00Z\nformat = "%-M"\ndone = "GO"'
    )
    assert Scene.load(path).zones[0].pages == wanted
    assert Countdown(date(2030, 6, 1)).until == datetime(2030, 6, 1)


@pytest.mark.parametrize(
    ("data", "complaint"),
    [
        ({"countdown": "18:00"}, "not a date and time"),
        ({"countdown": 300}, "not a date and time"),
        ({"countdown": "0001-01-01T00:00+05:00"}, "year 1 "),
        ({"format": "%Y"}, "has '%Y'"),
        ({"format": "soon"}, "no number"),
        ({"format": "%S" * 101}, "1 to 200"),
        ({"done": ["GO"]}, "done: text must be"),
        ({"font": "a.ttf"}, "cannot be named here"),
    ],
)
def test_bad_input_is_refused(data, complaint):
    with pytest.raises(InputError, match=complaint):
        Scene.from_data({"countdown": "2030-06-01"} | data)
