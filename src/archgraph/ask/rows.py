"""`SERVICE ask:`, generated from the questions: their parameters, and the fields of their results.

Results are found as for any other front end, but each is described only if a field is wanted.
"""

import inspect
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import product
from typing import Any, cast

import msgspec
from pyoxigraph import NamedNode, Variable

from archgraph import answers
from archgraph.answers import Answer
from archgraph.answers.schema import alternatives, fields_of, item_type
from archgraph.errors import RequestError
from archgraph.graph.answering import read_values
from archgraph.graph.parameters import parameters_of
from archgraph.graph.questions import QUESTIONS, Graph, answer_of
from archgraph.index.arrays.bundle import Array
from archgraph.index.store_index import Index
from archgraph.model import Record
from archgraph.model.uris import uri_of
from archgraph.rdf.patterns.records import label_of
from archgraph.rdf.syntax import boolean, double, integer, language_suffix, literal, term, valid_iri
from archgraph.rdf.vocabulary import expand
from archgraph.search.question_parts import Page
from archgraph.sparql.calls import Call, Form, Row
from archgraph.store.generation import Generation

# The stored triples of a record that the index can give in their stead. An empty text is no triple.
_STORED: dict[str, Callable[[Record], Sequence[str]]] = {
    expand("rdfs:label"): lambda record: [label_of(record)],
    expand("ag:key"): lambda record: [record.key],
    expand("ag:title"): lambda record: [record.title],
    expand("rico:title"): lambda record: [record.title],
    expand("ag:code"): lambda record: [record.code],
    expand("rico:identifier"): Record.current_codes,
    expand("ag:dates"): lambda record: [record.dates],
}

_DATES = ("from", "to", "chain_from", "chain_to")
_NAMES = ("name", "label")


class _EveryResult(Page):
    """Hands over the results' numbers in the index, and the means to describe one."""

    def listing(self, items: Sequence[Any] | Array, describe: Callable[[Any], Any]) -> Answer:
        return Answer(total=len(items), results=[], numbers=self.of(items), describe=describe)


class _Unpaged(Graph):
    def __init__(self, generation: Generation) -> None:
        self._fixed = generation

    def _page(self, limit: int, offset: int) -> Page:
        return _EveryResult(limit, offset)


@cache
def fields_of_results(question: str) -> tuple[str, ...]:
    """The fields that a variable can be bound to."""
    results = next(field for field in fields_of(answer_of(question)) if field.name == "results")
    kinds = alternatives(item_type(results.type))
    return tuple({field.name: None for kind in kinds for field in fields_of(kind)})


def parameters_and_fields(question: str) -> tuple[set[str], set[str]]:
    """A switch that is also a field is only a field: `certain` as false would not leave any out."""
    fields = set(fields_of_results(question))
    parameters = parameters_of(inspect.unwrap(QUESTIONS[question])).values()
    return {p.name for p in parameters if not (p.type is bool and p.name in fields)}, fields


def rows_for(generation: Generation, call: Call) -> list[Row] | None:
    """One row for each result, or several where a wanted field is a list. Raises RequestError."""
    if call.stored:
        return _with_stored(generation, call)
    found = _ask(generation, call)
    nodes = _nodes(generation.index, call.question, found.numbers)
    only = str(call.subject) if isinstance(call.subject, NamedNode) else None
    rows: list[Row] = []
    for number, node in zip(found.numbers, nodes, strict=True):
        if only and node != only:
            continue
        subject = (node,) if isinstance(call.subject, Variable) else ()
        if call.wanted:
            rows += [subject + values for values in _fields(found.describe(number), call)]
        else:
            rows.append(subject)
    # Two datasets may hold one entity under its own URI.
    return list(dict.fromkeys(rows)) if isinstance(call.subject, Variable) else rows


def _ask(generation: Generation, call: Call) -> Answer:
    # The bare method, without the hints that a query has no place for.
    method = inspect.unwrap(QUESTIONS[call.question])
    known = fields_of_results(call.question)
    for name in call.wanted.values():
        if name not in known:
            is_parameter = name in parameters_of(method)
            needs = "needs a value, or a variable that VALUES or an earlier pattern binds"
            fault = needs if is_parameter else "is not known"
            raise RequestError(f"ask:{name} {fault}; a variable can get: {', '.join(known)}")
    values = {"limit": sys.maxsize} | read_values(method, (), call.given)
    if "brief" in parameters_of(method):
        brief = {field.name for field in fields_of(answers.BriefRecord)}
        values["brief"] = brief.issuperset(call.wanted.values())
    return cast(Answer, method(_Unpaged(generation), **values))


def _nodes(index: Index, question: str, numbers: list[Any]) -> list[str]:
    """The results' URIs, in angle brackets."""
    if question == "records":
        return [node for node, _ in _records(index, numbers)]
    if question == "places":
        return [_node(index.gazetteer.view(number).uri) for number in numbers]
    return [_node(uri_of(index.base, index.person_members(number)[0])) for number in numbers]


def _records(index: Index, ranks: list[Any]) -> Iterator[tuple[str, Record]]:
    start = f"<{valid_iri(index.base)}/record/"
    locate, last_segment = index.catalogue.locate, None
    for rank in ranks:
        segment, number = locate(rank)
        if segment is not last_segment:
            records, last_segment = segment.entities(Record), segment
        record = records[number]
        own = record.own_uri and valid_iri(record.own_uri)
        yield f"<{own}>" if own else f"{start}{records.uuid(number)}>", record


def _with_stored(generation: Generation, call: Call) -> list[Row] | None:
    """As if the results were joined with the stored triples, or None if that cannot be sure."""
    is_known = call.question == "records" and _STORED.keys() >= set(call.stored.values())
    if not is_known or generation.rdf_is_outdated():
        return None
    found = _ask(generation, call)
    records = list(_records(generation.index, found.numbers))
    if any(record.own_uri for _, record in records):
        # Other datasets may say more about a URI that was minted elsewhere.
        return None
    getters = [_STORED[name] for name in call.stored.values()]
    rows: list[Row] = []
    for number, (node, record) in zip(found.numbers, records, strict=True):
        stored = [[literal(text) for text in texts_of(record) if text] for texts_of in getters]
        for fields in _fields(found.describe(number), call) if call.wanted else [()]:
            rows += [(node, *fields, *values) for values in product(*stored)]
    return rows


def _fields(result: Answer, call: Call) -> Iterator[Row]:
    columns = (
        _typed_terms(result, name, call.forms.get(variable, Form.TYPED))
        for variable, name in call.wanted.items()
    )
    return product(*columns)


def _typed_terms(result: Answer, name: str, form: Form) -> list[str]:
    """A date gets its datatype, and a name its language, unless plain text is wanted."""
    value = result.get(name)
    if value and form is not Form.TEXT:
        if name in _DATES and form is Form.MOMENT:
            return [f'"{value}T00:00:00"^^{term("xsd:dateTime")}']
        if name in _DATES:
            return [f'"{value}"^^{term("xsd:date")}']
        if name in _NAMES:
            # A person's names each have a language, and the main one is first.
            named = next(iter(result.get("names") or ()), result)
            return [literal(value) + language_suffix(named.get("lang") or "")]
    return _terms(name, value)


def _terms(name: str, value: Any) -> list[str]:
    """A field as RDF terms: one for each item of a list, and an unbound one if it is empty."""
    if isinstance(value, list):
        return list(dict.fromkeys(each for item in value for each in _terms(name, item))) or [""]
    match value:
        case None:
            return [""]
        case bool():
            return [boolean(value)]
        case int():
            return [integer(value)]
        case float():
            # Oxigraph would write 1.0 as 1.
            return [double(value).replace('.0"', '"')]
        case str():
            return [_node(value) if name == "uri" else literal(value)]
        case {"uri": str(uri)}:
            return [_node(uri)]
    return [f"{literal(msgspec.json.encode(value).decode())}^^{term('rdf:JSON')}"]


def _node(uri: str) -> str:
    return f"<{valid_iri(uri)}>"
