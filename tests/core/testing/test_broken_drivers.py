"""The conformance suite fails each broken driver for its own fault, and passes the sound ones."""

import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

ZONES, TEXTS = "test_pictures_keep_to_their_zones", "test_texts_keep_to_their_zones"
PAGES, WORDS = (f"test_every_page_of_{kind}_is_shown_in_turn" for kind in ("pictures", "text"))
EFFECT, ABILITY = "test_a_declared_effect_is_seen", "test_ability_is_as_declared"
CLEAR = "test_text_lights_the_screen_and_clear_darkens_it"
NEIGHBOURS = "test_a_card_ignores_its_neighbours_frames"

#: A driver of drivers/variants.py, a check, and words of the failure.
BROKEN = [
    ("ignoresy", f"{ZONES}[rows]", "with 2 zones: wrong pixels"),
    ("ignoresy", f"{TEXTS}[rows]", "wrong pixels in the zone 32x8 at 0,0"),
    ("ignoresx", f"{ZONES}[columns]", "with 2 zones: wrong pixels"),
    ("firstzone", f"{ZONES}[columns]", "wrong pixels within 16x16 at 16,0"),
    ("fivezones", f"{ZONES}[most]", "with 6 zones: wrong pixels within 10x8 at 20,8"),
    ("changedonly", f"{ZONES}[rows]", "after one changed: wrong pixels within 32x8 at 0,0"),
    ("keepsremoved", f"{ZONES}[rows]", "after one was removed: wrong pixels"),
    ("firstpage", PAGES, "the screen showed [1]"),
    ("twopages", PAGES, "the screen showed [1, 2, 1"),
    ("twopages", WORDS, "the screen showed [1, 2, 1"),
    ("pageorder", PAGES, "the screen showed [1, 3, 2"),
    ("shorthold", PAGES, "a page stays 1 s, not 2"),
    ("noeffects", f"{EFFECT}[scroll-left]", "does not move"),
    ("wrongway", f"{EFFECT}[scroll-up]", "moves down"),
    ("slidescrolls", f"{EFFECT}[slide-left]", "never rests"),
    ("noblink", f"{EFFECT}[blink]", "does not blink"),
    ("nowipe", f"{EFFECT}[wipe]", "was not given the effect"),
    ("restless", f"{EFFECT}[static]", "does not stand still"),
    ("nottl", "test_the_card_times_content_out_if_it_says_so", "outlived its ttl"),
    ("noclear", CLEAR, "still lit"),
    ("novariables", f"{ABILITY}[variables]", "never reaches the wire"),
    ("nextvariable", f"{ABILITY}[variables]", "variable 1 reads ''"),
    ("noplay", f"{ABILITY}[programs]", "play(1) shows the programs []"),
    ("playsfirst", f"{ABILITY}[programs]", "play(2) shows the programs [1]"),
    ("playsnotall", f"{ABILITY}[programs]", "play(None) shows the programs [1]"),
    ("nospeech", f"{ABILITY}[speech]", "never reaches the wire"),
    ("nobrightness", f"{ABILITY}[brightness]", "100 == 40"),
    ("boasts", f"{ABILITY}[power]", "does not implement the ability 'power'"),
    ("waits", CLEAR, "the driver hangs: after 30 s a call still waits"),
    ("waits", CLEAR, "called by wait_for_ever"),
    ("blocks", CLEAR, "a call still blocks"),
    ("blocks", CLEAR, "in loop_for_ever"),
    ("unrefused", "test_a_refusal_is_no_success", "acknowledged"),
    ("anyaddress", NEIGHBOURS, "another address lit up"),
    ("wide", NEIGHBOURS, "set `address_span`"),
    ("brittle", "test_damaged_frames_raise_nothing", "the sum is wrong"),
    ("mirrored", "test_a_picture_arrives_pixel_for_pixel", "wrong pixels"),
    ("tophalf", "test_each_corner_reaches_the_wire", "give the same bytes"),
    ("frozen", f"{EFFECT}[scroll-left]", "does not move"),
    ("frozen", PAGES, "the screen showed [1]"),
]
SKIPPED = [
    ("noaddress", NEIGHBOURS, "has no address"),
    ("oneaddress", NEIGHBOURS, "has no address"),
    ("plaincard", f"{EFFECT}[blink]", "the virtual card draws no effects"),
    ("editoronly", f"{ABILITY}[programs]", "only the vendor's editor"),
    ("nohook", f"{ABILITY}[variables]", "no `show_variable`"),
    ("standin", "test_frames_are_found_in_any_pieces", "has no framer"),
    ("standin", "test_the_same_url_works_over_a_socket", "no virtual card"),
]
SOUND = ["sound", "frames"]
#: Sound too. They differ so little from those that they are not given the whole suite.
SPARE = ["noaddress", "standin"]


@pytest.fixture(scope="module")
def verdicts(tmp_path_factory):
    """By driver and check: what became of it, and the message."""
    report = tmp_path_factory.mktemp("suite") / "report.xml"
    checks = {f"{name}::{check}" for name, check, _ in BROKEN + SKIPPED if name not in SOUND}
    checks |= {f"{name}::{CLEAR}" for name in SPARE} | {f"saidwide::{NEIGHBOURS}"}
    options = ["-c", os.devnull, "--rootdir=.", "--noconftest", "--tb=line", f"--junitxml={report}"]
    plugins = ["-p", "no:cacheprovider", "-p", "signwire.testing.fixtures"]
    done = subprocess.run(
        [sys.executable, "-m", "pytest", *options, *plugins]
        + [f"variants.py::Test_{each}" for each in (*SOUND, *sorted(checks))],
        cwd=Path(__file__).parent / "drivers",
        env=os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_ADDOPTS": ""},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1, done.stdout + done.stderr
    return {
        (case.get("classname").partition("Test_")[2], case.get("name")): next(
            ((each.tag, each.get("message")) for each in case), ("passed", "")
        )
        for case in ElementTree.parse(report).iter("testcase")
    }


@pytest.mark.parametrize(("name", "check", "words"), BROKEN, ids=[each[0] for each in BROKEN])
def test_a_broken_driver_fails_for_its_own_fault(verdicts, name, check, words):
    outcome, message = verdicts[name, check]
    assert outcome == "failure" and words in message, message
    assert verdicts["sound", check][0] == "passed"


@pytest.mark.parametrize(("name", "check", "words"), SKIPPED, ids=[each[0] for each in SKIPPED])
def test_what_does_not_apply_is_skipped_with_its_reason(verdicts, name, check, words):
    outcome, message = verdicts[name, check]
    assert outcome == "skipped" and message.startswith("does not apply: ") and words in message


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_driver_passes(verdicts, name):
    own = {check: verdict for (driver, check), verdict in verdicts.items() if driver == name}
    assert not {check: v for check, v in own.items() if v[0] not in ("passed", "skipped")}
    for check in (f"{ZONES}[most]", PAGES, f"{EFFECT}[slide-up]", f"{EFFECT}[blink]"):
        assert own[check][0] == "passed", check


@pytest.mark.parametrize("name", SPARE)
def test_a_driver_with_no_address_or_no_card_is_still_judged(verdicts, name):
    assert verdicts[name, CLEAR][0] == "passed"


def test_a_sign_may_take_several_addresses_if_its_test_says_so(verdicts):
    assert verdicts["saidwide", NEIGHBOURS][0] == "passed"
