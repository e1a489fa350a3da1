import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from archgraph.names import scoring
from archgraph.names.folding import fold
from archgraph.names.scoring import REASONS, RELATED, SAME_NAME, similarity


@pytest.mark.parametrize(
    "spellings",
    [
        "Житомир Zhitomir Zhytomyr Schytomyr Żytomierz Žytomyr Jitomir זשיטאָמיר",
        "Здолбунів Здолбуновъ Zdołbunów Sdolbuniw Zdolbunov",
        "Рівне Ровно Równe Rovno ראָוונע",
        "Дубно Dubno דובנא",
        "Курская Kurskaya Kurskaia Kurskaja",
        "Кременець Кременецъ Krzemieniec Kremenets",
        "Острозький Ostrozkyi Ostrozky",
        "Підлипки Подлипки Podlipki",
        "Вовковиї Волковыи",
        "Вільшанка Ольшанка Olszanka",
        "Білка Бѣлка",
        "Віцебск Witebsk",
        "Сегед Szeged",
        "Тимишоара Timișoara",
        "Пльзень Plzeň",
        "СРСР CPCP",
        "北京 Beijing",
    ],
)
def test_spellings_of_one_name_are_taken_for_it(spellings):
    name, *others = spellings.split()
    for other in others:
        assert SAME_NAME <= similarity(other, name)[0] < 1, other
        assert SAME_NAME <= similarity(name, other)[0] < 1, other


@pytest.mark.parametrize(
    ("query", "name", "reason", "same"),
    [
        ("с. Бакорин", "Бакорин", scoring.TYPE_WORD_APART, True),
        ("Любаша Велика", "Велика Любаша", scoring.WORD_ORDER, True),
        ("Новоградволинський", "Новоград-Волинський", scoring.JOINED, True),
        ("Mosty Wielkie", "Великі Мости", scoring.CORRESPONDS, True),
        ("Gross Mosty", "Великі Мости", scoring.CORRESPONDS, True),
        ("Жабокрики-Б-шие", "Великі Жабокрики", scoring.CORRESPONDS, True),
        ("В.Любаша", "Велика Любаша", scoring.ABBREVIATED, False),
        ("Мощаница-Стар.", "Стара Мощаниця", scoring.ABBREVIATED, False),
        ("Любаша-Больш.", "Велика Любаша", scoring.ABBREVIATED, False),
        ("Дитомир", "Житомир", scoring.SIMILAR, False),
        ("Szzcecin", "Szczecin", scoring.SIMILAR, False),
        ("Дубни", "Дубно", scoring.SOUNDS_ALIKE, False),
        ("Любаша", "Велика Любаша", scoring.PART, False),
        ("Корец Старый", "Корець", scoring.SHARED_WORD, False),
    ],
)
def test_a_match_says_why(query, name, reason, same):
    score, given_reason = similarity(query, name)
    assert (given_reason, score >= SAME_NAME) == (reason, same)


@pytest.mark.parametrize(
    ("query", "name"),
    [
        ("Дубно", "Рівне"),
        ("Нова Гута", "Нова Любаша"),
        ("Іван Франко", "Іван Шевченко"),
        ("Почаевская", "Білківська"),
        ("Квартал1204", "Квартал1205"),
        ("", ""),
        ("...", "—"),
    ],
)
def test_unrelated_names_score_nothing(query, name):
    assert similarity(query, name) == (0, "")


@pytest.mark.parametrize(
    ("query", "better", "worse"),
    [
        ("Мал. Любаша", "Мала Любаша", "Велика Любаша"),
        ("Дермань 2", "Дермань Друга", "Дермань Перша"),
        ("Башина", "Башине", "Бачина"),
        ("Ровно", "Рівне", "Ровна"),
        ("Шевченко Т. Г.", "Шевченко Тарас Григорович", "Шевченко Тарас Іванович"),
    ],
)
def test_the_likelier_name_scores_higher(query, better, worse):
    assert similarity(query, better)[0] > similarity(query, worse)[0]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(*[st.text("aszchłвольіъאו北1 .-'\u0301", max_size=9) | st.text(max_size=5)] * 2)
def test_any_texts_get_a_score_that_is_one_only_if_they_are_equal(query, name):
    score, reason = similarity(query, name)
    assert (score, reason) == (0, "") or (RELATED <= score <= 1 and reason in REASONS)
    assert (score == 1) == (fold(query) == fold(name) != "")
