"""Whose turn it is on a wire, with no loop."""

from signwire.link.turns import Turns


def test_one_silent_sign_at_most_is_ahead_of_one_that_answers():
    turns = Turns()
    for name in ("dead 1", "dead 2", "dead 3", "live"):
        turns.add(name, silent=name != "live")
    assert list(iter(turns.next, None)) == ["dead 1", "live", "dead 2", "dead 3"]


def test_a_waiter_that_leaves_makes_room_for_the_next():
    turns = Turns()
    for name in "AB":
        turns.add(name, silent=True)
    turns.remove("A")
    assert list(iter(turns.next, None)) == ["B"]
