"""What is kept from one answer to the next, or made ready beforehand, must change no answer."""

import copy
import random

import pytest

from archgraph.dates.days import day_number
from archgraph.dates.spans import meet
from archgraph.index.places.summaries import shown_at, summary_of
from archgraph.search.summaries import Summaries
from archgraph.search.usual_matches import UsualMatches

FIRST_YEAR, LAST_YEAR = 1900, 1930
COLUMNS = ("id", "name", "type", "level", "parent", "from", "to", "attested", "lat", "lon")


def years(chance):
    return sorted(chance.choices(range(FIRST_YEAR, LAST_YEAR), k=2))


def dated(chance):
    first, last = years(chance)
    return chance.choice(
        [{"from": first, "to": last}, {"from": first}, {"to": last}, {"attested": first}, {}]
    )


def tables(chance):
    """Places that are renamed, retyped and moved, with gaps, overlaps and attestations."""
    levels = {f"p{level}{n}": level for level in range(4) for n in range((12, 4, 2, 1)[level])}
    rows = []
    for place, level in levels.items():
        rows.append({"id": place, "level": level})
        for n in range(chance.randint(1, 3)):
            rows.append({"id": place, "name": f"Name {place}{'abc'[n]}", **dated(chance)})
        for word in chance.sample(["village", "town"], chance.choice((0, 1, 1, 2))):
            rows.append({"id": place, "type": word, **dated(chance)})
        for n in range(chance.choice((0, 1, 1, 2))):
            rows.append({"id": place, "lat": 50 + n, "lon": 25, **dated(chance)})
        above = [other for other in levels if levels[other] == level + 1]
        for parent in chance.choices(above, k=2) if above else ():
            first, last = years(chance)
            rows.append({"id": place, "parent": parent, "from": first - 10, "to": last + 10})
    places = [",".join(str(row.get(column, "")) for column in COLUMNS) for row in rows]
    records = []
    for n in range(120):
        dates = "; ".join("{}/{}".format(*years(chance)) for _ in range(chance.randint(1, 2)))
        tags = "|".join(chance.sample(sorted(levels), chance.randint(1, 2)))
        records.append(f"r{n},r{n},File,{dates},{tags}")
    return {
        "places": "\n".join([",".join(COLUMNS), *places]),
        "records": "\n".join(["id,code,title,dates,places", *records]),
    }


@pytest.mark.parametrize("seed", range(3))
def test_a_place_reads_as_if_it_were_worded_anew_for_those_days(store, seed):
    chance = random.Random(seed)
    store.load("w", **tables(chance))
    index = store.graph._index()
    for lang in ("", "en"):
        summaries = Summaries(index, lang)
        for _ in range(3_000):
            number = chance.randrange(index.gazetteer.size)
            first = day_number(FIRST_YEAR - 3) + chance.randrange(36 * 365)
            days = ((first, first + chance.choice((0, 30, 400, 4_000))),)
            view = index.gazetteer.view(number)
            fields, certain = summary_of(view, shown_at(view, days, lang, index.language), lang)
            fields["certain"] = certain is None or meet(certain, days)
            assert summaries.of([number], days) == [fields]
            assert summaries.one(number, days) == fields


@pytest.mark.parametrize("seed", range(3))
def test_the_usual_matches_are_those_that_the_general_rules_give(store, seed, monkeypatch):
    chance = random.Random(seed)
    store.load("w", **tables(chance))
    questions = [
        {"place": f"w:{place}", "when": when, "lang": lang, "limit": 200}
        for place in ("p10", "p20", "p21", "p30")
        for when in ("", "{}/{}".format(*years(chance)), "1902/1904, 1915/1920")
        for lang in ("", "en")
    ]
    usual, given = UsualMatches.of, []

    def noting(*arguments):
        given.append(usual(*arguments))
        return given[-1]

    monkeypatch.setattr(UsualMatches, "of", noting)
    quick = [store.graph.records(**question) for question in questions]
    assert sum(map(bool, given)) > 100
    monkeypatch.setattr(UsualMatches, "of", lambda *_: None)
    assert [store.graph.records(**question) for question in questions] == quick


def spoil(value):
    for part in list(value.values() if isinstance(value, dict) else value):
        if isinstance(part, dict | list):
            spoil(part)
    value.clear()


def test_a_program_may_change_an_answer_without_changing_the_next(store):
    store.load("w", **tables(random.Random(0)))
    for ask in (
        lambda: store.graph.records(place="w:p30", when="1900/1930"),
        lambda: store.graph.records(place="w:p30", when="1700"),
        lambda: store.graph.places("Name p01a", when=1910),
        lambda: store.graph.history("w:p01"),
    ):
        answer = ask()
        before = copy.deepcopy(answer)
        spoil(answer)
        assert ask() == before
