import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from archgraph.names.alphabets import alphabet_problem
from archgraph.names.collation import alphabetical
from archgraph.names.folding import fold


@pytest.mark.parametrize(
    ("one", "other"),
    [
        *((f"Кам{mark}янка", "Кам'янка") for mark in ("’", "ʼ", "`", '"', "")),
        ("ŁÓDŹ", "Lodz"),
        (unicodedata.normalize("NFD", "Київ Łódź"), "Київ Łódź"),
        ("Орёл", "Орел"),
        ("Рі\u0301вне", "Рівне"),
        ("Новоград\u00a0– Волинський", "новоград-волинський"),
        ("Piвнe", "Рівне"),
        ("c. Бакорин", "с.Бакорин"),
        ("Dubnо", "Dubno"),
        ("Straße", "STRASSE"),
        ("ΑΘΗΝΑΣ", "Αθήνας"),
        ("ראָװנע", "ראוונע"),
        ("Дуб\u00adно\u200b", "Дубно"),
    ],
)
def test_differences_that_nobody_means_are_folded(one, other):
    assert fold(one) == fold(other)


@pytest.mark.parametrize(
    ("one", "other"), [("Рівне", "Ривне"), ("Dubno", "Дубно"), ("दिल्ली", "दल्ल"), ("ガ", "カ")]
)
def test_other_differences_stay(one, other):
    assert fold(one) != fold(other)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.text("aAcCpPłßİаАсСрРйїё'’ .-1\u0301"))
def test_folding_twice_changes_nothing(text):
    assert fold(fold(text)) == fold(text)


def test_names_sort_in_ukrainian_order_then_in_latin():
    names = "2-га 10-та Гута Ґалаґан Дубно Есмань Євминка Ирша Ірпінь Їжівці Йосипівка Кам’янка"
    expected = [*names.split(), "Камянки", "Нова Гута", "Новаки", "Lodz", "Łódź", "Lublin", "Αθήνα"]
    assert sorted(set(expected), key=alphabetical) == expected


def test_a_word_of_two_alphabets_is_reported_with_the_stray_letter():
    assert alphabet_problem("м. Рiвне", "") == "“Рiвне” mixes Latin and Cyrillic letters (Latin: i)"


@pytest.mark.parametrize(("text", "lang"), [("CPCP", "uk"), ("Дубно", "pl"), ("Рівне", "uk-Latn")])
def test_an_alphabet_that_does_not_fit_the_language_is_reported(text, lang):
    assert f"its language, {lang}, is written in" in alphabet_problem(text, lang)


@pytest.mark.parametrize(
    ("text", "lang"),
    [
        ("Катерина II", "uk"),
        ("ХVІІІ партз’їзду", "uk"),
        ("IV", "ru"),
        ("Камʼянка", "uk"),
        ("Rivne", "uk-Latn"),
        ("Beograd", "sr"),
        ("Рівне (Równe)", "uk"),
        ("Nº 5", "es"),
        ("東京タワー", "ja"),
        ("CPCP", ""),
    ],
)
def test_sound_names_raise_no_alarm(text, lang):
    assert alphabet_problem(text, lang) is None
