from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.model.when import windows_by_date
from pipeline.schedule.entries import Unplaceable
from pipeline.schedule.phrases import read_phrase
from pipeline.schedule.street_names import parse_name

WORDS = "NS ES , 1st 3 Mon tue - to 8 10pm mar Apr 31 every ( odd y"
ODD_MONTHS = "Jan,Mar,May,Jul,Sep,Nov"


def said(phrase):
    return " / ".join(f"{s.side or 'any'}: {'; '.join(s.whens)}" for s in read_phrase(phrase))


@pytest.mark.parametrize(
    ("phrase", "meaning"),
    [
        ("(7am - 9am), WS 1st Thu, ES 2nd Wed",
         "west: Th[1] 07:00-09:00 / east: We[2] 07:00-09:00"),
        ("Not Posted, Both Sides Odd Month 4th Wed", f"both: {ODD_MONTHS} We[4]"),
        ("NS(7am-9am), SS(9am-1pm) 3rd Mon", "north: Mo[3] 07:00-09:00 / south: Mo[3] 09:00-13:00"),
        ("2am-6am, SS Fri, NS Not Posted Mon", "south: Fr 02:00-06:00 / north: Mo"),
        ("2am-6am, SS Fri, Not Posted NS Mon", "south: Fr 02:00-06:00 / north: Mo"),
        ("WS Mon,Wed & Fri; ES Tue, 3-6am", "west: Mo,We,Fr 03:00-06:00 / east: Tu 03:00-06:00"),
        ("Mon odd side, Tue even side", "odd: Mo / even: Tu"),
        ("North and south sides Monday", "north: Mo / south: Mo"),
        ("Both Sides Fri (Center Island)", "median: Fr"),
        ("Mon 1st & 3rd", "any: Mo[1,3]"),
        ("1st Mon and 3rd Tue", "any: Mo[1]; Tu[3]"),
        ("every 2nd Monday of the month", "any: Mo[2]"),
        ("Mon 8-10am, Thu 11-1pm", "any: Mo 08:00-10:00; Th 11:00-13:00"),
        ("NO PARKING 8:30AM-10AM TUES & FRI STREET CLEANING", "any: Tu,Fr 08:30-10:00"),
        ("MWF midnight to 3 a.m.", "any: Mo,We,Fr 00:00-03:00"),
        ("TTh 0900-1130", "any: Tu,Th 09:00-11:30"),
        ("M-F 10pm-4am except holidays", "any: Mo-Fr 22:00-04:00"),
        ("April 1 - November 30, Thursdays 9-noon", "any: Apr 01-Nov 30 Th 09:00-12:00"),
        ("Lado impar: 1er y 3er miércoles de 8 a 10 hs", "odd: We[1,3] 08:00-10:00"),
        ("7:30AM-8AM EXCEPT SUNDAY", "any: Mo-Sa 07:30-08:00"),
        ("Mon-Fri except Wed & Thu", "any: Mo,Tu,Fr"),
        ("lunes a sábado", "any: Mo-Sa"),
        ("Tu[1,3] 08:00-10:00", "any: Tu[1,3] 08:00-10:00"),
        ("Mo-Fr 06:00-08:00", "any: Mo-Fr 06:00-08:00"),
    ],
)  # fmt: skip
def test_phrases(phrase, meaning):
    assert said(phrase) == meaning
    assert not any(sign.doubts for sign in read_phrase(phrase))


@pytest.mark.parametrize(
    ("phrase", "meaning"),
    [
        ("Mon 12:00-04:00", "Mo 12:00-16:00"),
        ("Mon 7pm-10am", "Mo 07:00-10:00"),
        ("Mon 00:00-00:00", "Mo"),
        ("every other Tue", "Tu[1,3]"),
    ],
)
def test_a_guess_comes_with_a_doubt(phrase, meaning):
    [sign] = read_phrase(phrase)
    assert (sign.whens, len(sign.doubts)) == ((meaning,), 1)


@pytest.mark.parametrize(
    "phrase",
    ["Mon or Tue", "daily except 1st Sun", "last Friday", "odd days", "8am-10am", "Mon 25:00-26:00",
     "Mon 8am", "Holiday", "Mon 2027"],
)  # fmt: skip
def test_what_is_not_understood_is_never_half_read(phrase):
    with pytest.raises(Unplaceable):
        read_phrase(phrase)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    st.sets(st.integers(0, 6), min_size=1), st.sets(st.integers(1, 5), min_size=1), st.booleans()
)
def test_a_phrase_falls_on_the_dates_that_it_means(days, weeks, odd_months):
    nths = " & ".join(["1st", "2nd", "3rd", "4th", "5th"][n - 1] for n in weeks)
    names = ", ".join(f"{date(2024, 1, 1 + day):%a}" for day in days)
    [sign] = read_phrase(f"(11am - 1pm) {'Odd Month' * odd_months} {nths} {names}")
    year = (date(2028, 1, 1) + timedelta(n) for n in range(366))
    meant = {
        on: ((660, 780),)
        for on in year
        if on.weekday() in days and (on.day + 6) // 7 in weeks and (on.month % 2 or not odd_months)
    }
    assert [windows_by_date(when, 2028, 2028) for when in sign.whens] == [meant]


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(WORDS.split())))
def test_any_words_are_read_or_refused_with_a_reason(words):
    try:
        assert any(sign.whens for sign in read_phrase(" ".join(words)))
    except Unplaceable as error:
        assert error.notice.text("es")


@pytest.mark.parametrize(
    "names",
    [
        ("01st Ave", "First Avenue", "1 AV"),
        ("W 23rd St", "West Twenty-Third Street", "23RD ST W"),
        ("St. Mary's St", "Saint Marys Street"),
        ("Av. Gral. San Martín", "Avenida General San Martin"),
    ],
)
def test_spellings_of_one_street(names):
    assert len(set(map(parse_name, names))) == 1


def test_names_that_only_look_alike():
    names = ("E St", "W St", "E Oak St", "W Oak St", "Oak St", "Oak Ave", "Park St", "Avenue N")
    assert len(set(map(parse_name, names))) == len(names)
