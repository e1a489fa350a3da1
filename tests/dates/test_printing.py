import pytest
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st

from archgraph.dates.days import AFTER_ALL, BEFORE_ALL, day_number
from archgraph.dates.julian import julian_calendar_day, julian_day_number
from archgraph.dates.parsing import parse_period, period_between
from archgraph.dates.period import ALWAYS, Period
from archgraph.dates.printing import print_end, print_period, print_start, print_years


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        ("1850 р.", "1850"),
        ("June 1850", "1850-06"),
        ("28.01.1918", "1918-01-28"),
        ("1882-83", "1882/1883"),
        ("бл. 1652", "1652~"),
        ("ймовірно 1712", "1712?"),
        ("1880-ті", "188X"),
        ("XIX ст.", "18XX"),
        ("др. пол. XIX ст.", "[1850..1899]"),
        ("since 1850", "1850/.."),
        ("до 1917", "[..1917]"),
        ("932 BCE", "-0931"),
        ("16(28).02.1847", "1847-02-16 O.S."),
        ("?", "?"),
    ],
)
def test_a_period_is_printed_in_its_shortest_form(typed, printed):
    assert print_period(parse_period(typed)) == printed


def test_years_for_people():
    assert print_years(day_number(1861, 5), day_number(1920)) == "1861–1920"
    assert print_years(day_number(1991), AFTER_ALL) == "1991–"
    assert print_years(day_number(-931), day_number(-931, 5)) == "932 BCE"
    assert print_years(BEFORE_ALL, AFTER_ALL) == ""


@pytest.mark.parametrize(
    ("old", "new"), [((1582, 10, 5), (1582, 10, 15)), ((1918, 2, 1), (1918, 2, 14))]
)
def test_the_calendars_meet_where_the_reforms_joined_them(old, new):
    assert julian_day_number(*old) == day_number(*new)
    assert julian_calendar_day(day_number(*new)) == old


@st.composite
def periods(draw):
    calendar = draw(st.sampled_from(["gregorian", "julian"]))
    number = julian_day_number if calendar == "julian" else day_number
    years = st.integers(-12_000, 2100) | st.integers(1795, 1812) | st.sampled_from([0, 180, 1900])
    edges = st.builds(number, years, st.sampled_from([1, 1, 6, 12]), st.sampled_from([1, 1, 18]))

    def side(blank):
        first, end = sorted([draw(edges), draw(edges)])
        closed = (first, max(first, end - 1))
        vague = [(BEFORE_ALL, closed[1]), (first, AFTER_ALL), (BEFORE_ALL, AFTER_ALL)]
        return draw(st.sampled_from([closed, closed, closed, (blank, blank), *vague]))

    bounds = (*side(BEFORE_ALL), *side(AFTER_ALL))
    assume(bounds[0] <= bounds[3])
    if set(bounds) <= {BEFORE_ALL, AFTER_ALL}:
        return Period(*bounds)
    return Period(*bounds, draw(st.booleans()), calendar)


@settings(max_examples=400, phases=[Phase.generate])
@given(periods())
def test_what_is_printed_parses_back(period):
    assert parse_period(print_period(period)) == period
    assert (period_between(print_start(period), print_end(period)) or ALWAYS) == period
