import csv
from pathlib import Path

import pytest

from archgraph.errors import InvalidValueError
from archgraph.names.headings import (
    OtherName,
    entered_under,
    full_forms,
    read_heading,
    write_heading,
)

with (Path(__file__).parent.parent / "cases" / "persons.tsv").open(encoding="utf-8") as file:
    WORKED = list(csv.DictReader(file, delimiter="\t"))


@pytest.mark.parametrize("row", WORKED, ids=lambda row: row["main_name"])
def test_each_worked_heading_is_read_and_written(row):
    others = []
    for other in filter(None, (row["other_names"] or "").split("; ")):
        label, text = other.split(": ")
        others.append(OtherName(text, *label.split()))
    assert read_heading(row["typed"]) == (row["main_name"], row["entered_under"], (*others,), "")
    assert write_heading(row["main_name"], others, row["entered_under"]) == row["typed"]


def test_labels_are_read_in_other_languages_and_spellings():
    heading = read_heading("Nowak (z domu Lis), Anna (pseud. Wilga; 1850–1920)")
    assert heading.main == "Nowak, Anna"
    assert heading.others == (("Lis", "maiden", "surname"), ("Wilga", "pseudonym", ""))
    assert heading.life == "1850–1920"
    assert read_heading("Палій Семен (справж. ім’я: Іван)").others == (
        ("Іван", "real", "forename"),
    )


def test_a_qualifier_stays_in_the_name_and_a_name_is_not_taken_for_a_label():
    assert read_heading("Олег (князь)").main == "Олег (князь)"
    assert read_heading("Gebhard (Gebhardt) Otto").others == (("Gebhardt", "variant", "surname"),)


@pytest.mark.parametrize("text", ["Бурнас (Бурнос Андрій", "(Бурнос)", "я" * 1001])
def test_a_broken_heading_is_refused(text):
    with pytest.raises(InvalidValueError):
        read_heading(text)


def test_rulers_and_saints_are_entered_under_forename():
    for name in ("Ярослав Мудрий", "Петро I", "Катерина II Велика", "Анна Ярославна"):
        assert entered_under(name) == "forename"
    for name in ("Стус Василь", "Роман Андрій", "Кравець Юрій", "Franko, Ivan", "Франко І. Я."):
        assert entered_under(name) == "surname"


def test_an_erroneous_name_is_never_written():
    assert write_heading("Стус Василь", [OtherName("Стуз", "erroneous")]) == "Стус Василь"


def test_a_name_that_replaces_a_part_is_also_searched_whole():
    main = "Аннато Пальміра Францівна"
    assert full_forms(main, OtherName("Сетова", "married"))[1] == "Сетова Пальміра Францівна"
    assert full_forms(main, OtherName("Ада", "real", "forename"))[1] == "Аннато Ада Францівна"
    assert full_forms(main, OtherName("Зірка", "pseudonym")) == ["Зірка"]


@pytest.mark.parametrize(
    ("typed", "others"),
    [
        ("Лис І. (псевд.: Сокіл; Орел)", [("Сокіл", "pseudonym"), ("Орел", "pseudonym")]),
        ("Лис І. (псевд. і крипт. — Сокіл)", [("Сокіл", "pseudonym")]),
        ("Лис І. (у першому шлюбі — Вовк)", [("Вовк", "married")]),
    ],
)
def test_a_label_holds_for_every_name_until_the_next(typed, others):
    heading = read_heading(typed)
    assert (heading.main, [name[:2] for name in heading.others]) == ("Лис І.", others)


def test_a_catalogues_years_after_a_comma_are_the_life():
    heading = read_heading("Шевченко, Тарас, 1814-1861")
    assert (heading.main, heading.life) == ("Шевченко, Тарас", "1814-1861")


def test_a_forename_with_a_byname_is_entered_under_the_forename():
    assert read_heading("Володимир Мономах").entered_under == "forename"
