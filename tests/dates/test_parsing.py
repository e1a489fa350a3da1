import csv
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from archgraph.dates.days import AFTER_ALL, BEFORE_ALL, day_number, iso_day
from archgraph.dates.parsing import parse_period, parse_periods, period_between, settle_order
from archgraph.dates.period import ALWAYS, UNKNOWN, Period
from archgraph.errors import InvalidValueError

with (Path(__file__).parent.parent / "cases" / "dates.tsv").open(encoding="utf-8") as file:
    WORKED = list(csv.DictReader(file, delimiter="\t"))

# The widest reading, then the texts that have it. Whole years are given by their numbers.
READINGS = """
2002-09-20 = 20 września 2002 r. ¦ 20. September 2002 ¦ le 20 septembre 2002 ¦ 20. září 2002
2002-09-20 = 20 septembrie 2002 ¦ 2002. szeptember 20. ¦ 20 de septiembre de 2002 ¦ 20. 9. 2002
2002-09-20 = September 20th, 2002 ¦ 20 Sept. 2002 ¦ 20-Sep-2002 ¦ 2002 September 20 ¦ 20 сент. 2002
2002-09-20 = 20.IX.2002 ¦ 20 ІХ 2002 ¦ 2002. IX. 20. ¦ 20/IX/2002 ¦ 2002.09.20 ¦ 2002/09/20
2002-09-20 = 2002-09-20 00:00:00 ¦ 2002-09-20T23:30:00-05:00 ¦ 9/20/2002 12:00:00 AM ¦ 20-09-2002
2002-09-20 = 20-го вересня 2002 року ¦ «20» сентября 2002 года ¦ 2002, September 20 ¦ 2002-9-20
1918-01-12 = 12 I 1918 ¦ 12 січ. 1918 ¦ 12. Jänner 1918
1918-08-12 = 12 сер. 1918 ¦ 12 серпня 1918
1918-05-01 = 1er mai 1918 ¦ 1-е мая 1918 ¦ the 1st of May 1918
1991-06-01/1991-06-30 = 6/1991 ¦ 06.1991 ¦ VI.1991 ¦ у червні 1991 р. ¦ в июне 1991 г. ¦ June, 1991
1991-06-01/1991-06-30 = 1991-06-00 ¦ 1991-06-XX ¦ 00.06.1991 ¦ ??.06.1991 ¦ printed 6/1991
1910-12-01/1910-12-31 = 1910-12
2016 = 2016-00-00 ¦ 2016-XX-XX ¦ 2016,0 ¦ [2016] ¦ (2016) ¦ 2016. ¦ 2016 (?) ¦ [2016?] ¦ 2016, n.d.
2016 = undated and 2016. ¦ s.d. [2016] ¦ w 2016 roku ¦ v roce 2016 ¦ ２０１６
0988 = 988 ¦ 988 р.
0033 = 33 AD ¦ AD 33 ¦ 0033 ¦ 33 р. н. е.
1882/1883 = 1882-83 ¦ 1882/83 ¦ 1882–3 ¦ 1882 -1883 ¦ 1882--1883 ¦ 1882..1883 ¦ 1882—1883 гг.
1882/1883 = з 1882 по 1883 ¦ від 1882 до 1883 ¦ from 1882 to 1883 ¦ de 1882 à 1883 ¦ lata 1882-1883
1882/1883 = між 1882 і 1883 ¦ between 1882 and 1883 ¦ zwischen 1882 und 1883 ¦ mezi 1882 a 1883
1882/1883 = 1882 or 1883 ¦ 1883 або 1882 ¦ (bulk 1882-1883). ¦ 1882-01-01 / 1883-12-31
1910/1912 = 1910–12 ¦ 1910-12 рр.
1918/1921 = 1918-21
1899/1900 = 1899/00 ¦ 1899–00
1914/1918 = 1914/15-1917/18 ¦ 1914/1915 – 1917/1918
1897/1903 = c.1902-1903
1918-03-12/1918-03-15 = 12-15.03.1918 ¦ 12–15 березня 1918 ¦ March 12-15, 1918 ¦ 1918 March 12-15
1918-03-12/1918-03-15 = 1918-03-12/15 ¦ 1918-03-12 - 1918-3-15 ¦ 1918-03-12-1918-03-15
1918-03-13/1918-04-15 = 13.03-15.04.1918 ¦ 13/03/1918-15/04/1918 ¦ Mar 13, 1918 - Apr 15, 1918
1918-03-13/1918-04-15 = 13 March -15 April 1918. ¦ 19180313/19180415 ¦ du 13 mars au 15 avril 1918
1918-03-01/1918-05-31 = March - May 1918 ¦ III-V.1918 ¦ 03-05.1918 ¦ 1918 March-May
1918-03-01/1918-05-31 = весна 1918 ¦ spring 1918 ¦ Frühjahr 1918 ¦ 1918 tavaszán
1950-06-01/1950-08-31 = 1950-22 ¦ été 1950
1917-12-01/1918-02-28 = December - February 1918 ¦ winter 1917/18 ¦ зима 1917-1918 рр.
1917-12-01/1919-02-28 = winter 1918
1918-01-01/1918-06-30 = перша половина 1918 р.
1918-10-01/1918-12-31 = late 1918 ¦ IV квартал 1918
1800/1899 = 19th century ¦ 19th c. ¦ XIX w. ¦ 19. Jh. ¦ XIXe siècle ¦ 19. století ¦ siglo XIX ¦ 18XX
1800/1899 = secolul al XIX-lea ¦ 19. század ¦ 19 в. ¦ [18--] ¦ 18?? ¦ 1800s ¦ XIX ¦ s. XIX ¦ 19e s.
1700/1899 = XVIII-XIX ст. ¦ ХУІІІ–ХІХ ст. ст. ¦ 18th-19th centuries ¦ XVIII/XIX w. ¦ 18-19 вв.
1800/1849 = І пол. XIX ст. ¦ 1-я пол. XIX в. ¦ 1. Hälfte des 19. Jahrhunderts ¦ 1 poł. XIX w.
1850/1899 = second half of the 19th century ¦ 19. század második fele ¦ 2e moitié du XIXe siècle
1875/1899 = остання чверть XIX ст. ¦ late 19th century ¦ Ende 19. Jh. ¦ finales del siglo XIX
1800/1833 = first third of the 19th century ¦ первая треть XIX века
1825/1874 = mid-19th century ¦ сер. XIX ст. ¦ połowa XIX wieku
1875/1924 = на зламі XIX–XX ст. ¦ przełom XIX i XX w. ¦ кон. XIX - нач. XX вв.
1880/1889 = 1880-х рр. ¦ 1880-е годы ¦ 1880's ¦ 1880er Jahre ¦ années 1880 ¦ 1880-as évek ¦ [188-]
1880/1889 = 80-ті рр. XIX ст. ¦ lata 80. XIX w. ¦ 188? ¦ 188u ¦ [188-?]
1860/1879 = 1860-1870-ті ¦ 60-70-ті рр. XIX ст. ¦ 1860s-1870s
1880/1882 = early 1880s ¦ поч. 1880-х
-0499/-0399 = 500-400 BCE ¦ 500–400 рр. до н. е. ¦ -0499/-0399 ¦ 500 - 400 v. Chr. ¦ -0499 - -0399
-0499/-0400 = V ст. до н. е. ¦ 5th century BC ¦ Ve siècle av. J.-C.
-0043/0014 = 44 BC – 14 AD ¦ 44 BC/14 AD
-0099/-0009 = 100 BC/10 BC ¦ 100/10 BC ¦ 100-10 BC ¦ 100 BC-10 BC
-0099/0000 = 100 BC/1 BC
-0099/0010 = 100 BC/10 AD
1850/.. = 1850- ¦ 1850– ¦ since 1850 ¦ з 1850 р. ¦ 1850-present ¦ 1850/9999 ¦ nach 1850 ¦ [1850..]
1850/.. = 1850-? ¦ 1850/ ¦ не раніше 1850 ¦ 1850 – по теперішній час ¦ post-1850 ¦ 1850 után
../1917 = –1917 ¦ ../1917 ¦ before 1917 ¦ przed 1917 ¦ until 1917 ¦ [..1917] ¦ ?-1917 ¦ pre-1917
1814-03-09 = 25.02(09.03).1814 ¦ 25 лютого (9 березня) 1814 ¦ 9 March (O.S. 25 February) 1814
1814-03-09 = 25.02.1814 (09.03.1814) ¦ 25.02.1814 (ст. ст.) ¦ 25 февраля 1814 г. по старому стилю
1847-02-28 = 16/28.02.1847 ¦ 28(16).02.1847 ¦ 16 (28) лютого 1847 р.
1900-01-06 = 25.12.1899 (06.01.1900)
1903-07-08/1903-07-13 = 25-30.06.1903 ст. ст.
1911 1922 = 1911, 1922 рр ¦ 1911; 1922 ¦ 1911 і 1922 ¦ 1911 and 1922 ¦ {1911,1922} ¦ 1911|1922
1917/1955 1918/1919 = 1917-1955 (bulk 1918-1919) ¦ 1917-1955, bulk 1918-1919
1918-02-01/1918-02-28 1918-04-01/1918-08-31 = February 1918, April - August 1918.
1918-03-12 1918-03-15 = 12, 15 March 1918 ¦ 12 і 15 березня 1918
1700/1799 1900/1999 = XVIII, XX ст.
1784 = 1.784 ¦ 1 784 ¦ 1,784 ¦ 1'784 ¦ 1\u00a0784 ¦ 1,784.00 ¦ 1.784,00 ¦ 1784 en z.j.
1784/2015 = 1.784-2.015 ¦ 1 784 – 2 015 ¦ 1784 t/m 2015 ¦ 1784x2015
0988-05-01 = May 1 988 ¦ 1.5.988
1900/1924 = begin 20e eeuw ¦ début 20e siècle ¦ early C20 ¦ inizio sec. XX
1650/1699 = tweede helft 17de eeuw ¦ seconda metà sec. XVII
1945/.. = na 1945 ¦ 1945 ff. ¦ vanaf 1945
1899/1900 = 1899-00
1920/1939 = 1920-30-ті рр. ¦ 1920-30s
1920/1933 1933/1945 = (1920-) 1933 - 1945 ¦ [1920–] 1933–1945
1933/1945 1945/1950 = 1933-1945 (-1950)
1920 1933/1945 1946/1950 = [1920] 1933-1945 [1946-1950]
1746-02-23 = 12 Feb 1745/6 ¦ February 12, 1745/46
1799-11-09 = 18 brumaire an VIII ¦ le 18 brumaire de l'an 8
1793-09-22/1795-09-22 = an II-III ¦ an II - an III ¦ 1er vendémiaire an II-an III
1790-01-01/1800-09-22 = 1790-an VIII
1805-12-22/1806-01-20 = nivôse an XIV
"""


def widest(text, **options):
    periods = parse_periods(text, **options) or (UNKNOWN,)
    return " ".join(f"{iso_day(p.first) or '..'}/{iso_day(p.last) or '..'}" for p in periods)


def spelt_out(reading):
    first, last = (reading.split("/") * 2)[:2]
    return f"{first}{'-01-01' * (2 < len(first) < 6)}/{last}{'-12-31' * (2 < len(last) < 6)}"


@pytest.mark.parametrize("row", WORKED, ids=lambda row: row["typed"])
def test_each_worked_date_has_its_reading(row):
    if row["widest_reading"] == "error":
        with pytest.raises(InvalidValueError):
            parse_periods(row["typed"])
    else:
        assert widest(row["typed"]) == row["widest_reading"]


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        (text, line.partition(" = ")[0])
        for line in READINGS.strip().splitlines()
        for text in line.partition(" = ")[2].split(" ¦ ")
    ],
)
def test_dates_are_read_as_people_type_them(text, reading):
    assert widest(text) == " ".join(map(spelt_out, reading.split()))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("43831", "spreadsheet"),
        ("5.988", "one number"),
        ("31 nivôse an II", "no day 31"),
        ("43831.0", "spreadsheet"),
        ("28.01.18", "century"),
        ("1/28/18", "century"),
        ("Sep-02", "century"),
        ("97", "century"),
        ("1882, 84", "century"),
        ("80-ті", "century"),
        ("28.01.191", "lack a digit"),
        ("03/04/1918", "--date-order"),
        ("03-04-1918", "--date-order"),
        ("12 March", "no year"),
        ("present", "no year"),
        ("5701", "future"),
        ("1895-13", "no month 13"),
        ("1850.5", "write it like"),
        ("1850 1860", "write it like"),
        ("1850-1860-1870", "write it like"),
        ("31.04.1900", "no day 31"),
        ("29.02.1900", "no day 29"),
        ("0 BCE", "counted from 1"),
        ("400-500 BCE", "ends before it starts"),
        ("[1797..1795]", "ends before it starts"),
        ("14 Junuary 1919", "junuary"),
        ("22 September 1918 - 29 September May 1918", "write it like"),
        ("1-" * 1000, "commas"),
        ("1" * 5000, "longer"),
    ],
    ids=lambda value: value[:30],
)
def test_what_is_wrong_or_doubtful_is_refused_with_its_cause(text, cause):
    with pytest.raises(InvalidValueError, match=cause):
        parse_periods(text)


@pytest.mark.parametrize(
    "text", ["", " ", "n.d.", "s.d.", "[s. d.]", "undated.", "o. J.", "без дати", "—", "0000-00-00"]
)
def test_an_undated_record_has_no_periods(text):
    assert parse_periods(text) == ()


def test_a_year_starts_and_ends_at_any_time_within_itself():
    first, last = day_number(1850), day_number(1850, 12, 31)
    assert parse_period("1850") == Period(first, last, first, last)


def test_an_open_side_is_certain_and_an_unknown_one_is_not():
    assert parse_periods("?") == parse_periods("невідомо") == (UNKNOWN,)
    assert parse_period("../..") == ALWAYS
    assert parse_period("1850/..").blank_end
    for text in ("1850/", "1850-?", "після 1850"):
        assert not parse_period(text).blank_end
    assert parse_period("до 1917").earliest_end == BEFORE_ALL


def test_about_and_probably_are_marked():
    assert all(parse_period(t).approximate for t in ("бл.1652", "1712?", "ймовірно 1712", "1652%"))
    assert not any(parse_period(t).approximate for t in ("1712", "XIX ст.", "[1795..1797]"))


def test_the_calendar_may_be_given_from_outside():
    assert parse_period("25.06.1903", calendar="julian") == parse_period("25.06.1903 ст. ст.")
    assert widest("1850", calendar="julian") == "1850-01-13/1851-01-12"
    assert widest("25.06.1903 н. ст.", calendar="julian") == "1903-06-25/1903-06-25"
    assert widest("16(28).02.1847", calendar="julian") == "1847-02-28/1847-02-28"
    assert parse_period("16(28).02.1847").calendar == "julian"


def test_one_period_is_not_taken_from_several():
    with pytest.raises(InvalidValueError, match="several"):
        parse_period("1850, 1860")


def test_the_order_of_slashed_dates_is_settled_by_those_that_show_it():
    assert settle_order(["03/04/1918", "1880/1900", "28/01/1918"]) == "dmy"
    assert settle_order(["03/04/1918-01/28/1919"]) == "mdy"
    assert settle_order(["03/04/1918", "1918/01/28", "28.01.1918"]) == ""
    assert settle_order(["28/01/1918", "01/28/1918"]) == ""
    assert widest("03/04/1918", order="mdy") == "1918-03-04/1918-03-04"
    assert widest("03.04.1918", order="mdy") == "1918-04-03/1918-04-03"


@pytest.mark.parametrize("end", ["", "9999", "9999-12-31", "31.12.9999", "present", "дотепер", "-"])
def test_the_ways_to_say_still_leave_the_end_open(end):
    assert period_between("1991", end) == parse_period("1991/..")
    assert period_between("", end) is None


def test_from_and_to_cells_make_one_period():
    assert period_between("1802", "1922") == parse_period("1802/1922")
    assert period_between("з 1802", "по 1922") == parse_period("1802/1922")
    assert period_between("1795-1797", "1922") == parse_period("[1795..1797]/1922")
    assert period_between("?", "1922").latest_start == AFTER_ALL
    with pytest.raises(InvalidValueError, match="ends before it starts"):
        period_between("1937", "1936")


PIECES = "1850 1918 12 03 31 0 XIX V і - – / . .. , ( ) [ ] ? ~ ст. до з між or March весна пол."
PIECES += " кін. BCE O.S. 188X 1880s present n.d. 9999 зламі lata c. first"


@settings(max_examples=500)
@given(st.lists(st.sampled_from([*PIECES.split(), " "]), max_size=8), st.sampled_from(["", " "]))
def test_any_text_gives_sound_periods_or_a_plain_refusal(pieces, gap):
    with suppress(InvalidValueError):
        for period in parse_periods(gap.join(pieces)):
            assert period.first <= min(period.latest_start, period.last)
            assert period.earliest_end <= period.last


def test_all_dates_of_a_real_catalogue_are_read_but_the_one_that_is_wrong(corpus):
    refused = set()
    with (corpus / "rivne" / "records.csv").open(encoding="utf-8-sig") as file:
        for row in csv.DictReader(file):
            try:
                parse_periods(row["dates"])
            except InvalidValueError:
                refused.add(row["dates"])
    assert refused == {"1937–1936"}
