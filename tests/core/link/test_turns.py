"""Whose turn it is on a wire, with no loop."""

import pytest

from signwire.link.budget import Budget
from signwire.link.turns import Standing, Ticket, Turns, Work


def ticket(priority=None, work=Work.CHANGE, *, silent=False, missed=False, cuts=0, address=1):
    made = Ticket(Standing("acme", address, priority, silent), work)
    made.missed, made.cuts = missed, cuts
    return made


def queue(*tickets):
    turns = Turns()
    for each in tickets:
        turns.add(each, 0)
    return turns


def test_turns_go_by_priority_then_answering_then_work_and_a_miss_goes_to_the_back():
    order = [
        ticket(100),
        ticket(100, silent=True),
        ticket(5),
        ticket(),
        ticket(work=Work.TRANSFER),
        ticket(work=Work.UPKEEP),
        ticket(silent=True),
        ticket(100, missed=True),
        ticket(missed=True),
    ]
    turns = queue(*reversed(order))
    assert [turns.grant(0) for _ in order] == order


def test_a_poll_in_the_way_of_an_urgent_message_inherits_its_priority():
    change, poll = ticket(), ticket(work=Work.UPKEEP)
    turns = queue(change, poll)
    poll.standing.priority = 100
    assert turns.grant(0) is poll


def test_on_a_busy_wire_those_passed_over_get_a_fifth_of_the_time():
    turns, granted = queue(*(ticket(work=Work.UPKEEP) for _ in range(100))), []
    for now in range(103):
        turns.add(ticket(), now)
        granted.append(turns.grant(now).work)
        turns.release(now + 1)
    assert granted.count(Work.UPKEEP) == 20


def test_nothing_jumps_a_higher_priority():
    turns = queue(ticket())
    turns.add(urgent := ticket(1), 1000)
    assert turns.grant(1000) is urgent


@pytest.mark.parametrize(
    ("waiter", "holder", "cuts"),
    [
        (ticket(), ticket(), True),
        (ticket(), ticket(100), True),
        (ticket(work=Work.UPKEEP), ticket(), False),
        (ticket(missed=True), ticket(), False),
        (ticket(), ticket(missed=True), False),
        (ticket(), ticket(work=Work.UPKEEP, missed=True), True),
        (ticket(9), ticket(9, missed=True, cuts=1), True),
        (ticket(9), ticket(9, missed=True, cuts=2), False),
        (ticket(10), ticket(9, missed=True, cuts=2), True),
    ],
)
def test_who_may_cut_a_wait_for_a_late_reply_short(waiter, holder, cuts):
    assert waiter.may_cut(holder) is cuts


@pytest.mark.parametrize(("address", "gets_in"), [(2, True), (1, False), (None, False)])
def test_between_the_frames_of_a_transfer_only_other_cards_are_spoken_to(address, gets_in):
    turns = queue(urgent := ticket(100, address=address))
    turns.sessions.append(ticket(address=1))
    assert (turns.grant(0) is urgent) is gets_in


def test_a_budget_spaces_work_out_to_its_share():
    budget = Budget(0.25)
    assert [budget.book(0, 1), budget.book(0, 2), budget.book(100, 1)] == [0, 4, 100]


def test_a_sign_whose_priority_rises_does_not_bring_its_long_wait_along():
    old, dead = ticket(work=Work.UPKEEP, missed=True, cuts=2), ticket(silent=True)
    turns = queue(old, dead)
    turns.add(live := ticket(100), 50)
    for each in (old, dead):
        turns.promote(each.standing, 50)
        each.standing.priority = 100
    assert [turns.grant(50) for _ in range(3)] == [live, dead, old]
    assert live.may_cut(old)
