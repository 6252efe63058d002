"""Timetables: how they are typed, what they cover, and the rules that cards get."""

from datetime import date, datetime, time, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from signwire import FitError, InputError, When


@pytest.mark.parametrize(
    ("given", "spelt"),
    [
        ({}, {}),
        ({"days": "Monday \u2013 FRI"}, {"days": "mon-fri"}),
        ({"days": "fri-mon, wed"}, {"days": "mon,wed,fri-sun"}),
        ({"days": [6, "sun"]}, {"days": "sat-sun"}),
        ({"hours": "22:00-2:00; 7:00-9:30:15"}, {"hours": "07:00-09:30:15,22:00-02:00"}),
        ({"hours": [(time(7), "24:00")]}, {"hours": "07:00-00:00"}),
        ({"hours": "00:00-24:00", "days": "mon-sun"}, {}),
        ({"dates": date(2027, 3, 1)}, {"dates": "2027-03-01..2027-03-01"}),
        ({"dates": "2028-01-01.., ..2027-03-31"}, {"dates": "..2027-03-31,2028-01-01.."}),
    ],
)
def test_a_timetable_is_read_as_people_type_it(given, spelt):
    assert When(**given).to_data() == spelt
    assert When(**spelt) == When(**given)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"days": "mon-fry"}, "days: unknown day 'fry'. Did you mean 'fri'"),
        ({"days": "1-5"}, "unknown day '1'"),
        ({"days": []}, "Leave it out"),
        ({"days": ""}, "unknown day"),
        ({"hours": "07:00"}, "hours: '07:00' is not a period"),
        ({"hours": "7-19"}, "not a time of day"),
        ({"hours": "07:00-07:00"}, "ends when it starts"),
        ({"hours": "07:00Z-09:00"}, "the sign's own time"),
        ({"dates": "01/03/2027"}, "not a date such as"),
        ({"dates": "2027-02-30"}, "not a date such as"),
        ({"dates": ".."}, "not a range of dates"),
        ({"dates": "2027-03-02..2027-03-01"}, "ends before it starts"),
        ({"dates": "2027-03-01..2027-03-02", "days": "sun"}, "is never"),
    ],
)
def test_a_mistake_is_named(given, words):
    with pytest.raises(InputError, match=words):
        When(**given)


def test_a_night_belongs_to_the_day_on_which_it_starts():
    fridays = When(days="fri", hours="22:00-02:00")
    moments = [(5, 1), (5, 22), (6, 1), (6, 2), (6, 23)]  # The fifth is a Friday.
    on = [fridays.covers(datetime(2027, 3, day, hour)) for day, hour in moments]
    assert on == [False, True, True, False, False]


def test_what_a_card_cannot_keep_is_refused():
    assert len(When(hours="22:00-02:00").rules(1, 2)[0].hours) == 2
    assert When(hours="07:00-09:00,09:00-12:00").rules(1, 1)[0].hours == ((time(7), time(12)),)
    for when, periods in ((When(hours="22:00-02:00"), 1), (When("fri", "22:00-02:00"), 8)):
        with pytest.raises(FitError, match="cannot keep When.*after midnight"):
            when.rules(1, periods)


periods = st.lists(st.integers(0, 23).map(time), min_size=2, max_size=2, unique=True).map(tuple)
ranges = st.integers(1, 5).map(lambda day: (date(2027, 3, day), date(2027, 3, day + 6)))


@given(
    st.sets(st.integers(1, 7), min_size=1),
    st.none() | st.lists(periods, min_size=1, max_size=4),
    st.none() | st.lists(ranges, min_size=1, max_size=2),
    st.sampled_from([None, 1, 2]),
)
def test_the_rules_cover_the_same_times_and_stay_within_their_day(days, hours, dates, most):
    when = When(days, hours, dates)
    rules = when.rules(most_periods=most)
    assert all(p.on < p.off or p.off == time(0) for rule in rules for p in rule.hours)
    for hour in range(24 * 16):
        moment = datetime(2027, 2, 27) + timedelta(hours=hour)
        assert any(rule.covers(moment) for rule in rules) == when.covers(moment)
