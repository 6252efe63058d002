"""What a sign should show, with no loop."""

import math

import pytest

from signwire.content.scene import as_scene
from signwire.fleet.claim import Claim
from signwire.fleet.claims import Claims
from signwire.fleet.held import HeldMessage, HeldValue


def add(claims, turn, text, priority=0, until=math.inf, **values):
    claims.add(Claim(HeldMessage(turn, as_scene(text), priority, values), until))


def words(scene):
    return scene.zones[0].pages[0].spans[0].text


def up(claims, now=0):
    """Check all that is unchecked against a sign that has no letter X, and say what is on top."""
    while check := next(claims.checks(), None):
        scenes = {claim: claims.filled(claim, check.turn) for claim in check.claims}
        if bad := [claim for claim, scene in scenes.items() if "X" in words(scene)]:
            claims.unfit(bad[0], check.turn)
            continue
        for claim, scene in scenes.items():
            claim.checked, claim.scene = check.turn, scene
    return (top := claims.top(now, now)) and words(top.scene)


def test_the_highest_priority_shows_until_it_ends_and_then_what_lies_below():
    claims = Claims(as_scene("IDLE"), {})
    add(claims, 1, "FIRE", 90, until=10)
    add(claims, 2, "12", until=20)
    assert [up(claims, now) for now in (0, 10, 20)] == ["FIRE", "12", "IDLE"]


@pytest.mark.parametrize("count", [1, 3, 50])
def test_messages_that_turn_out_bad_have_displaced_nothing(count):
    claims = Claims(None, {})
    add(claims, 1, "OLD")
    for turn in range(2, 2 + count):
        add(claims, turn, "X")
    assert len(claims.held().messages) <= 8
    assert up(claims) == "OLD"


@pytest.mark.parametrize(("text", "then"), [("X", "OLD"), ("NEW", None)])
def test_a_message_that_expires_unchecked_has_replaced_the_old_one_only_if_it_was_good(text, then):
    claims = Claims(None, {})
    add(claims, 1, "OLD")
    add(claims, 2, text, until=5)
    assert claims.top(10, 10) is None
    assert up(claims, 10) == then


def test_each_change_is_judged_as_if_it_had_been_checked_when_it_came():
    claims = Claims(None, {"a": "0"})
    add(claims, 1, "{a}{b}", b="0")
    for turn, name, text in [(2, "a", "1"), (3, "b", "X"), (4, "a", "2"), (5, "c", "X")]:
        claims.values.add([HeldValue(turn, name, text)])
    add(claims, 6, "{c}", 50)
    assert up(claims) == "20"
    assert [value.turn for value in claims.held().values] == [2, 4, 5]


def test_a_refusal_is_blamed_on_what_is_new():
    claims = Claims(None, {})
    add(claims, 1, "{n}", n="1")
    up(claims)
    claims.shown(claims.top(0, 0), 1)
    claims.values.add([HeldValue(2, "n", "2")])
    up(claims)
    assert claims.refused(claims.top(0, 0), 2).turn == 2
    assert up(claims) == "1"


def test_what_was_shown_before_and_is_now_refused_is_set_aside_and_not_lost():
    claims = Claims(as_scene("IDLE"), {})
    add(claims, 1, "FIRE", 90)
    up(claims)
    claims.shown(claims.top(0, 0), 1)
    claims.refused(claims.top(0, 0), 1)
    assert up(claims) == "IDLE"
    claims.reconsider()
    assert up(claims) == "FIRE"


def test_a_bad_value_that_waited_for_the_sign_is_not_blamed_on_a_later_message():
    claims = Claims(as_scene("IDLE {n}"), {"n": 0})
    claims.values.add([HeldValue(1, "n", "X")])
    add(claims, 2, "FREE {n}", 90)
    assert up(claims) == "FREE 0"


@pytest.mark.parametrize(("timestamp", "then"), [(1010, None), (900, "SOON")])
def test_a_date_passes_by_the_hosts_clock_and_only_once(timestamp, then):
    claims = Claims(None, {})
    claims.add(Claim(HeldMessage(1, as_scene("SOON"), expires=1005), until=5, dated=True))
    claims.top(10, timestamp)
    claims.follow_clock(10, 900)
    assert up(claims, 10) == then
