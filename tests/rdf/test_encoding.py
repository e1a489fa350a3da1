import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace
from pyoxigraph import RdfFormat, Store, parse

from archgraph import model as m
from archgraph.dates.days import AFTER_ALL, BEFORE_ALL, day_number
from archgraph.dates.period import ALWAYS, UNKNOWN, Period
from archgraph.model.assembly import add_up
from archgraph.model.privacy import split_private
from archgraph.model.schema import canonical, fields_of
from archgraph.rdf import decoding, scratch
from archgraph.rdf.decoding import decode, decode_graph
from archgraph.rdf.encoding import Encoder
from archgraph.rdf.periods import period_quads, period_token
from archgraph.rdf.vocabulary import PREFIXES

BASE = "https://example.org"
TEXTS = st.text(max_size=8) | st.sampled_from(
    ['"> <x> <y> .\n', "\\", "http://a b/<c>", "http://[", "urn:x#a#b", "en-", "UK", "\u2028\x00"]
)
DAYS = st.integers(-2_000_000, 4_000_000)
PERIODS = st.builds(
    Period,
    DAYS | st.just(BEFORE_ALL),
    DAYS | st.just(AFTER_ALL),
    DAYS | st.just(BEFORE_ALL),
    DAYS | st.just(AFTER_ALL),
    st.booleans(),
    st.sampled_from(["gregorian", "julian"]),
) | st.sampled_from([ALWAYS, UNKNOWN, Period(first=0, latest_start=0)])
SIMPLE = {
    str: TEXTS,
    int: st.integers(-5, 5),
    float: st.floats(0, 1),
    bool: st.booleans(),
    Period: PERIODS,
}


def values(cls):
    fields = {}
    for field in fields_of(cls):
        one = values(field.type) if field.nested else SIMPLE[field.type]
        one = st.sampled_from(field.choices) if field.choices else one
        one = st.none() | one if field.default is None else one
        fields[field.name] = st.lists(one, max_size=2).map(tuple) if field.many else one
    if issubclass(cls, m.Entity):
        fields |= {"dataset": st.just("x"), "id": TEXTS.filter(bool)}
    return st.builds(cls, **fields)


def quads_of(text):
    return list(parse(text, RdfFormat.N_QUADS))


def ask(store, query):
    rows = store.query(query, prefixes=PREFIXES, use_default_graph_as_union=True)
    return sorted(tuple(term and term.value for term in row) for row in rows)


@pytest.mark.parametrize("cls", m.ENTITY_CLASSES.values())
@settings(max_examples=12)
@given(data=st.data())
def test_any_entity_comes_back_the_same(cls, data):
    entity = canonical(data.draw(values(cls)))
    text = Encoder(BASE, "x").quads(entity)
    quads = quads_of(text)
    assert len(quads) == len(text.splitlines())
    assert {quad.graph_name.value for quad in quads} == {f"{BASE}/dataset/x"}
    assert list(decode(quads)) == [entity]
    store = Store()
    store.extend(quads)
    assert list(decode_graph(store, f"{BASE}/dataset/x")) == [entity]


def test_order_and_derived_statements_do_not_matter(full, full_quads):
    quads = quads_of(full_quads)
    random.Random(1).shuffle(quads)
    assert set(decode(quads)) == set(full)
    assert set(decode(quad.triple for quad in quads)) == set(full)
    assert "_:" not in full_quads


@pytest.mark.parametrize("at_once", [1, 2, 1000])
def test_a_graph_of_a_store_is_decoded(full, full_quads, monkeypatch, at_once):
    monkeypatch.setattr(decoding, "_ENTITIES_READ_AHEAD", at_once)
    store = Store()
    store.load(full_quads, RdfFormat.N_QUADS)
    assert set(decode_graph(store, f"{BASE}/dataset/x")) == set(full)
    assert not list(decode_graph(store, f"{BASE}/dataset/y"))


def test_many_quads_are_decoded_through_the_disk(full, full_quads, monkeypatch):
    monkeypatch.setattr(scratch, "IN_MEMORY_QUADS", 400)
    assert set(decode(quads_of(full_quads))) == set(full)


def test_derived_statements_repeat_nothing_of_the_entities(full, full_quads):
    stated = "".join(map(Encoder(BASE, "x").quads, full))
    derived = full_quads.removeprefix(stated)
    assert derived
    assert not set(quads_of(derived)) & set(quads_of(stated))


def test_private_parts_come_back_alone_and_together():
    names = (m.PersonName("Right"), m.PersonName("Wrong", "erroneous"))
    for entity in (
        m.Person(id="p", dataset="x", person_names=names),
        m.Holding(id="h", dataset="x", code="1", transferor="Wrong"),
    ):
        texts = [Encoder(BASE, "x").quads(half) for half in split_private(entity)]
        assert "Wrong" not in texts[0]
        assert add_up([next(decode(quads_of(text))) for text in texts]) == entity
        assert list(decode(quads_of("".join(texts)))) == [entity]


def test_more_than_nine_notes_keep_their_order():
    place = m.Place(id="p", dataset="x", notes=tuple(m.Note(text) for text in "zyxwzvutsrqp"))
    assert list(decode(quads_of(Encoder(BASE, "x").quads(place)))) == [place]


def test_a_tagging_gives_its_record_a_place_but_does_not_change_it(store_of):
    store = store_of(m.Record(id="r"), m.Place(id="p"), m.Tagging(id="t", record="r", place="p"))
    assert ask(store, "SELECT ?k { ?r a ag:Record ; ag:place/ag:key ?k }") == [("x:p",)]
    assert m.Record(id="r", dataset="x") in set(decode(store))


def test_equal_periods_share_one_node_that_its_uri_describes():
    period = Period(day_number(-43, 3, 15), day_number(-43, 3, 15))
    record = m.Record(id="1", dataset="x", periods=(period,))
    encoder = Encoder(BASE, "x")
    served = period_quads(BASE, "x", period_token(period))
    assert '"-0043-03-15T00:00:00"' in served
    assert "lastDay" not in served
    assert served in encoder.quads(record)
    assert served not in encoder.quads(replace(record, id="2"))


@pytest.mark.parametrize(
    "token", ["", "1900", "1900-02-30_past_past_past", "past_past_past_past_x"]
)
def test_a_token_that_names_no_period_is_not_served(token):
    assert period_quads(BASE, "x", token) is None


def test_each_language_prefers_the_current_official_name(store_of, years):
    names = (
        m.Appellation("Цюрупинськ", "uk", period=years(1928, 2016)),
        m.Appellation("Олешки", "uk", period=years(1784, 1928)),
        m.Appellation("Олешки", "UK", period=years(2016)),
        m.Appellation("Олешшя", "uk", "folk"),
        m.Appellation("Oleshky", "en"),
    )
    store = store_of(m.Place(id="p", names=names))
    assert ask(store, "SELECT ?n { ?p skos:prefLabel ?n }") == [("Oleshky",), ("Олешки",)]
    assert ask(store, "SELECT ?n { ?p skos:altLabel ?n }") == [("Олешшя",), ("Цюрупинськ",)]


@pytest.mark.parametrize(
    ("pattern", "values"),
    [
        ("?r a ag:Record ; rdfs:label ?x", ["F 1", "Register"]),
        ("?s a ag:Source ; rdfs:label ?x", ["A book"]),
        ("?r crm:P138i_has_representation ?x", ["https://example.net/scan%201"]),
        ("?r crm:P128i_is_carried_by/crm:P50_has_current_keeper/rdfs:label ?x", ["Archive"]),
        ("?r crm:P94i_was_created_by/crm:P4_has_time-span/ag:lastDay ?x", ["1884-12-31T00:00:00"]),
        ("?r rico:beginningDate|rico:endDate ?x", ["1883-01-01"]),
        ("?r rico:isDirectlyIncludedIn/rico:identifier ?x", ["F 1"]),
        ("?r rico:hasOrHadSubject/rdfs:label ?x", ["Newton"]),
        ("?p crm:P168_place_is_defined_by ?x", ["POINT (2 2)"]),
        ("?p crm:P89_falls_within/ag:key ?x", ["x:new"]),
    ],
)
def test_a_client_of_one_vocabulary_finds_whole_records(store_of, years, pattern, values):
    then, now = years(1800, 1900), years(1901)
    store = store_of(
        m.Record(id="fonds", code="F 1"),
        m.Record(
            id="file",
            title="Register",
            part_of="fonds",
            repository="Archive",
            periods=(years(1883, 1884), years(1897)),
            urls=("https://example.net/scan 1", "ask at the desk"),
        ),
        m.Tagging(id="main", record="file", place="p"),
        m.Tagging(id="aside", record="fonds", place="p", role="mentioned"),
        m.Place(
            id="p",
            names=(m.Appellation("Oldton", period=then), m.Appellation("Newton", period=now)),
            locations=(m.Location("POINT (1 1)", period=then), m.Location("POINT (2 2)")),
            subordinations=(m.Subordination("old", period=then), m.Subordination("new")),
        ),
        m.Place(id="old"),
        m.Place(id="new"),
        m.Source(id="s", title="A book"),
    )
    assert ask(store, f"SELECT ?x {{ {pattern} }}") == [(value,) for value in values]


def test_each_span_of_a_link_is_found_as_a_link(full_quads):
    store = Store()
    store.load(full_quads, RdfFormat.N_QUADS)
    spans = """SELECT ?first ?last { ?i a ag:Inference ; ag:subordination/ag:span? ?link .
        ?link ag:child ?c ; ag:parent ?p ; ag:relation ?r ;
            ag:firstDay ?first ; ag:lastDay ?last }"""
    assert ask(store, spans) == [
        ("0001-01-01T00:00:00", "0001-01-05T00:00:00"),
        ("0001-01-09T00:00:00", "0001-01-20T00:00:00"),
    ]
    assert ask(store, "SELECT ?link { ?link ag:neverHolds true ; ag:child ?c }") == []
