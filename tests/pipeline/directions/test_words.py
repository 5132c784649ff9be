from datetime import date

import pytest

from pipeline.directions.words import days
from pipeline.model.calendar import Calendar, Season

SEASONS = (Season((((4, 1), (9, 30)),)), Season((((10, 1), (11, 30)),), "Autumn"))
DATES = tuple(date(2027, 3, day) for day in (1, 2, 8, 9, 15))


@pytest.mark.parametrize(
    ("calendar", "worked", "words"),
    [
        (Calendar((0, 1, 2, 3, 4, 5), 1), (1, 2, 3, 4, 5, 6), "Monday to Saturday"),
        (Calendar((5, 6), 4), (2, 4, 6, 8), "Sun"),
        (Calendar((5, 6), 4), (1, 5, 8), "Week 1, 3: Sat; Week 4: Sun"),
        (Calendar((0, 1), 5, "month"), (2, 6), "1st, 3rd of the month: Tue"),
        (Calendar((0, 1), 2, "parity"), (3,), "Even weeks: Mon"),
        (Calendar((0, 3), 1, seasons=SEASONS), (1, 4), "Mon (1 Apr–30 Sep); Thu (Autumn)"),
        (Calendar(dates=DATES), (2, 4), "2 Mar 2027, 9 Mar 2027"),
        (Calendar(dates=DATES), (1, 2, 3, 4, 5), "5 dates, from 1 Mar 2027 to 15 Mar 2027"),
    ],
)
def test_days_are_named_by_the_plans_own_calendar(calendar, worked, words):
    assert days(worked, "en", calendar) == words
