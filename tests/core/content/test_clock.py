import locale
import subprocess
import sys
from datetime import datetime

import attrs
import pytest
from fitted import NOON, PIXELS

import signwire
from signwire import Clock, FitError, InputError, Scene
from signwire.content.scene import as_scene
from signwire.fitting.scene import fit
from signwire.sdk import CardClock

MONDAY = datetime(2026, 1, 5, 9, 5, 7)


def words(clock, now=MONDAY):
    return clock.at(now).spans[0].text


@pytest.mark.parametrize(
    ("pattern", "shown"),
    [
        ("%-I:%M %p", "9:05 AM"),
        ("%-d/%-m %-H %-M %-S %-j", "5/1 9 5 7 5"),
        ("%e|%k|%l|%_m|%-e", " 5| 9| 9| 1|5"),
        ("%#d %h %P", "5 Jan am"),
        ("%G-W%V-%u", "2026-W02-1"),
        ("%%-d 100%%", "%-d 100%"),
    ],
)
def test_formats_need_only_what_every_strftime_has(pattern, shown):
    class Strict(datetime):
        def strftime(self, directive):
            assert len(directive) == 2 and directive[1] in "aAbBdGHIjmMpSuUVwWyYzZ%"
            return super().strftime(directive)

    assert words(Clock(pattern), Strict(2026, 1, 5, 9, 5, 7)) == shown
    assert Clock(Clock(pattern).format) == Clock(pattern)


def test_midnight_keeps_one_digit():
    assert words(Clock("%-H %-I %-M"), datetime(2026, 1, 5)) == "0 12 0"


def test_seconds_in_any_form_change_each_second():
    assert [Clock(each).period for each in ("%-S", "%_S", "%T", "%-M", "%%S")] == [1, 1, 1, 60, 60]


@pytest.mark.parametrize("pattern", ["%-", "%-A", "%-%", "%10d", "%c"])
def test_an_unknown_directive_is_refused(pattern):
    with pytest.raises(InputError, match="clock format has"):
        Clock(pattern)


@pytest.mark.parametrize(
    ("name", "pattern", "shown"),
    [
        ("de", "%A, %-d. %B", "Montag, 5. Januar"),
        ("pl_PL.UTF-8", "%-d %B", "5 stycznia"),
        ("pl", "%B %Y", "styczeń 2026"),
        ("pt-br", "%A", "segunda-feira"),
        ("zh-CN", "%A %p", "星期一 上午"),
    ],
)
def test_names_are_in_the_locale_and_the_process_keeps_its_own(name, pattern, shown):
    before = locale.setlocale(locale.LC_ALL)
    assert words(Clock(pattern, locale=name)) == shown
    assert words(Scene.from_data({"clock": pattern, "locale": name}).zones[0].pages[0]) == shown
    assert locale.setlocale(locale.LC_ALL) == before


@pytest.mark.parametrize("name", ["xx", "German", "", "../de", "de_" * 99, 7])
def test_an_unknown_locale_is_refused(name):
    with pytest.raises(InputError, match="locale: unknown locale"):
        Clock(locale=name)


def test_the_names_are_loaded_only_for_a_locale():
    code = "import signwire, sys, datetime as d; signwire.Clock('%A').at(d.datetime.now()); sys.exit('babel' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(
    ("clock", "on_card"),
    [
        (Clock("%a %H"), True),
        (Clock("%H:%M", locale="de"), True),
        (Clock("%a %H", locale="de"), False),
        (Clock("%-H:%M"), False),
        (Clock("%e"), False),
    ],
)
def test_a_card_is_offered_only_what_its_format_says_in_full(clock, on_card):
    with signwire.open("bx5k+emu://?size=128x32") as sign:
        eager = attrs.evolve(sign.profile(), runs_clock=lambda pattern: True)
    plan = fit(as_scene(clock), eager, NOON)
    assert isinstance(plan.areas[0].pages[0], CardClock) == on_card == (plan.due is None)


def test_a_month_that_the_card_cannot_spell_is_refused_before_it_comes():
    with signwire.open("alpha+emu://") as sign:
        profile = sign.profile()
    fit(as_scene(Clock("%B", locale="de")), profile, MONDAY.replace(month=5))
    with pytest.raises(FitError, match="cannot show"):
        fit(as_scene(Clock("%B", locale="pl")), profile, MONDAY.replace(month=5))


def stored(clock):
    profile = attrs.evolve(PIXELS, glyph_clock="dHIMA", width=256)
    return fit(as_scene(clock), profile, NOON, stored=True).areas[0].pages[0]


def test_a_stored_clock_has_the_names_of_its_locale():
    (field,) = stored(Clock("%A", locale="de", size=16)).fields
    (monday,) = stored(Clock("Montag", size=16)).fields
    drawn, wanted = field.glyphs[0].image, monday.glyphs[0].image
    assert drawn.crop(drawn.getbbox()) == wanted.crop(wanted.getbbox())


@pytest.mark.parametrize(
    ("clock", "complaint"),
    [
        (Clock("%-I:%M"), "leading zero. Write %I"),
        (Clock("%e"), "leading zero. Write %d"),
        (Clock("%A %H", locale="he"), "left to right"),
    ],
)
def test_a_stored_clock_is_refused_rather_than_run_in_another_form(clock, complaint):
    with pytest.raises(FitError, match=complaint):
        stored(clock)
