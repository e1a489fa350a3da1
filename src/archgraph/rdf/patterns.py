"""What each class of the model says in the CRM, SKOS, GeoSPARQL, RiC-O and Dublin Core.

The store does not reason, so these terms are written beside ours. Reading ignores them.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from archgraph import model
from archgraph.codes.parsing import parse_code
from archgraph.dates.days import is_open
from archgraph.dates.period import ALWAYS, Period
from archgraph.model import Statement, Value
from archgraph.model.place import TERRITORIAL
from archgraph.model.uris import is_uri
from archgraph.names.place_types import type_at_level
from archgraph.rdf.syntax import language_suffix, literal, moment, term, valid_iri
from archgraph.rdf.writing import GraphText, facts, typed

_NAME = "crm:E33_E41_Linguistic_Appellation"
_ASSIGNMENT = "crm:E13_Attribute_Assignment"
CLASSES: dict[type[Value], tuple[str, ...]] = {
    model.Place: ("crm:E53_Place", "skos:Concept", "geo:Feature"),
    model.Appellation: (_NAME,),
    model.Classification: ("crm:E4_Period",),
    model.Subordination: ("crm:E4_Period",),
    model.Location: ("crm:E93_Presence",),
    model.Record: ("crm:E31_Document",),
    model.OtherCode: ("crm:E42_Identifier",),
    model.Holding: ("crm:E24_Physical_Human-Made_Thing",),
    model.Source: ("crm:E31_Document",),
    model.Person: ("crm:E21_Person",),
    model.PersonName: (_NAME,),
    model.Image: ("crm:E36_Visual_Item",),
    model.Tagging: (_ASSIGNMENT,),
    model.Inference: (_ASSIGNMENT,),
    model.Judgement: (_ASSIGNMENT,),
    model.Description: ("void:Dataset", "dcat:Dataset"),
}

_IDENTIFIED_BY = "crm:P1_is_identified_by"
# Properties that repeat a field, with the same object as ours.
ALIASES: dict[type[Value], dict[str, str]] = {
    model.Place: {"names": _IDENTIFIED_BY},
    model.Classification: {"period": "crm:P4_has_time-span"},
    model.Subordination: {"period": "crm:P4_has_time-span"},
    model.Location: {"period": "crm:P164_is_temporally_specified_by"},
    model.Record: {
        "title": "rico:title",
        "extent": "rico:recordResourceExtent",
        "other_codes": _IDENTIFIED_BY,
        "part_of": "crm:P106i_forms_part_of",
        "places": "crm:P67_refers_to",
        "persons": "crm:P67_refers_to",
    },
    model.Holding: {"title": "rdfs:label", "kept_in": "crm:P46i_forms_part_of"},
    model.Source: {
        "title": "dcterms:title",
        "author": "dcterms:creator",
        "publisher": "dcterms:publisher",
        "year": "dcterms:date",
        "within": "crm:P106i_forms_part_of",
    },
    model.Person: {"person_names": _IDENTIFIED_BY},
    model.Image: {"title": "dcterms:title", "shows": "crm:P138_represents"},
    model.Tagging: {"record": "crm:P140_assigned_attribute_to", "place": "crm:P141_assigned"},
    model.Inference: {"place": "crm:P140_assigned_attribute_to"},
    model.Description: {
        "title": "dcterms:title",
        "publisher": "dcterms:publisher",
        "credits": "dcterms:contributor",
    },
}

_RECORD_SET_TYPES = {
    "fonds": "Fonds",
    "collection": "Collection",
    "series": "Series",
    "subseries": "Series",
    "file": "File",
}
_SINGLE_RECORD = typed("rico:Record")
_RECORD_SETS = {
    level: typed("rico:RecordSet") + facts(("rico:hasRecordSetType", term(f"ricset:{name}")))
    for level, name in _RECORD_SET_TYPES.items()
}
_CODE = typed("ag:ReferenceCode", "crm:E42_Identifier")
_CONTENT = term("crm:P190_has_symbolic_content")
_SCHEME = term("ag:codeScheme")
_CODE_PART = term("ag:codePart")
_PART_OF_LIFE = term("crm:P9i_forms_part_of")

# The other vocabularies' properties that the functions below, and derived statements, use.
_OTHER_PROPERTIES = """
    rdf:type rdfs:label rdfs:seeAlso owl:sameAs dcterms:license dcterms:rights dcterms:source
    skos:prefLabel skos:altLabel skos:broader skos:exactMatch skos:note
    geo:asWKT geo:hasGeometry geo:hasDefaultGeometry
    rico:name rico:hasOrHadHolder rico:hasRecordSetType rico:isDirectPartOf
    rico:scopeAndContent
    crm:P2_has_type crm:P3_has_note crm:P7_took_place_at crm:P9i_forms_part_of crm:P10_falls_within
    crm:P16_used_specific_object crm:P50_has_current_keeper crm:P70i_is_documented_in
    crm:P81a_end_of_the_begin crm:P81b_begin_of_the_end crm:P82a_begin_of_the_begin
    crm:P82b_end_of_the_end crm:P98i_was_born crm:P100i_died_in
    crm:P132_spatiotemporally_overlaps_with crm:P161_has_spatial_projection
    crm:P166_was_a_presence_of crm:P175i_starts_after_or_with_the_start_of
    crm:P184_ends_before_or_with_the_end_of crm:P190_has_symbolic_content
"""
FOREIGN_PROPERTIES = frozenset(
    [*_OTHER_PROPERTIES.split(), *(name for each in ALIASES.values() for name in each.values())]
)


@dataclass(slots=True)
class Owner:
    """The entity that is being written."""

    entity: Any
    graph: GraphText
    uri: str
    # The URI that this store mints for it. Its parts are fragments of that.
    minted: str
    # The node of each part that is written so far.
    nodes: dict[Value, str]


def _link(name: str, node: str | None) -> list[str]:
    return [f"{term(name)} <{node}>"] if node else []


def _during(period: Period | None, graph: GraphText) -> list[str]:
    return _link("crm:P4_has_time-span", graph.period(period)) if period else []


def _documented(citations: Iterable[model.Citation], graph: GraphText) -> list[str]:
    sources = dict.fromkeys(graph.target("source", each.source) for each in citations)
    return [said for node in sources for said in _link("crm:P70i_is_documented_in", node)]


def _acts(statement: Statement, graph: GraphText) -> list[str]:
    said = []
    if statement.began_by and (act := graph.target("source", statement.began_by)):
        said += _link("crm:P175i_starts_after_or_with_the_start_of", graph.enactment(act))
    if statement.ended_by and (act := graph.target("source", statement.ended_by)):
        said += _link("crm:P184_ends_before_or_with_the_end_of", graph.enactment(act))
    return said + _documented(statement.citations, graph) if statement.citations else said


def _life(reference: str, stand_in: str, graph: GraphText) -> str | None:
    """The life of a place. For a place minted elsewhere, a node of ours stands in for it."""
    if (place := graph.target("place", reference)) is None:
        return None
    if place.startswith(f"{graph.base}/place/") and "#" not in place:
        return f"{place}#life"
    graph.say(stand_in, typed("crm:E4_Period") + _link("crm:P161_has_spatial_projection", place))
    return stand_in


def _recency(statement: Statement) -> tuple[int, bool, int]:
    """Of statements that end alike, one that is merely attested is not the current one."""
    period = statement.period or ALWAYS
    if statement.attested and period is ALWAYS:
        return statement.attested.last, False, statement.attested.first
    return period.last, not statement.ended_by, period.first


def entity_additions(owner: Owner) -> list[str]:
    """What entities of every kind say."""
    entity, said = owner.entity, []
    is_place = isinstance(entity, model.Place)
    if owner.uri != owner.minted:
        # References by key lead to the minted URI.
        owner.graph.say(owner.minted, _link("owl:sameAs", owner.uri))
    for same in entity.same_as:
        if is_uri(same):
            said += _link("skos:exactMatch" if is_place else "rdfs:seeAlso", valid_iri(same))
    for note in entity.notes:
        text = literal(note.text) + language_suffix(note.lang)
        said += facts(("crm:P3_has_note", text), ("skos:note", text if is_place else None))
        if note.kind == "scope" and isinstance(entity, model.Record):
            said += facts(("rico:scopeAndContent", text))
    return list(dict.fromkeys(said)) if said else said


def _place(place: model.Place, node: str, owner: Owner) -> list[str]:
    life = typed("crm:E4_Period") + _link("crm:P161_has_spatial_projection", node)
    owner.graph.say(f"{owner.minted}#life", life)
    said = _labels(place.names) + _documented(place.citations, owner.graph)
    if place.types and (found := type_at_level(max(place.types, key=_recency).word, place.level)):
        said += _link("crm:P2_has_type", found.uri)
    for location in place.locations:
        said += _link("geo:hasGeometry", f"{owner.nodes[location]}-geometry")
    if place.locations:
        latest = owner.nodes[max(place.locations, key=_recency)]
        said += _link("geo:hasDefaultGeometry", f"{latest}-geometry")
    return said


def _labels(names: Sequence[model.Appellation]) -> list[str]:
    """In each language the current or last official name is preferred, and the rest are not."""
    by_language = defaultdict(list)
    for name in names:
        by_language[language_suffix(name.lang)].append(name)
    has_official = any(name.name_kind == "official" for name in names)
    said = []
    for suffix, found in by_language.items():
        preferred = max(found, key=lambda name: (name.name_kind == "official", _recency(name)))
        prefers = preferred.name_kind == "official" or not has_official
        for text in dict.fromkeys(name.text for name in found):
            label = "skos:prefLabel" if prefers and text == preferred.text else "skos:altLabel"
            said.append(f"{term(label)} {literal(text)}{suffix}")
    return said


def _name(name: model.Appellation | model.PersonName, node: str, owner: Owner) -> list[str]:
    said = [f"{_CONTENT} {literal(name.text)}{language_suffix(name.lang)}"]
    if isinstance(name, Statement) and (name.period or name.began_by or name.ended_by):
        use = typed("crm:E7_Activity") + _link("crm:P16_used_specific_object", node)
        use += _during(name.period, owner.graph) + _acts(name, owner.graph)
        owner.graph.say(f"{node}-use", use)
    return said + _documented(name.citations, owner.graph) if name.citations else said


def _classification(kind: model.Classification, node: str, owner: Owner) -> list[str]:
    said = [f"{_PART_OF_LIFE} <{owner.minted}#life>", *_acts(kind, owner.graph)]
    if found := type_at_level(kind.word, owner.entity.level):
        said += _link("ag:placeType", found.uri) + _link("crm:P2_has_type", found.uri)
    return said


def _subordination(link: model.Subordination, node: str, owner: Owner) -> list[str]:
    graph = owner.graph
    child: str | None = f"{owner.minted}#life"
    if isinstance(owner.entity, model.Inference):
        child = _life(owner.entity.place, f"{node}-child", graph)
    territorial = link.relation in TERRITORIAL
    name = "crm:P10_falls_within" if territorial else "crm:P132_spatiotemporally_overlaps_with"
    said = _link(name, _life(link.parent, f"{node}-parent", graph))
    return said + _link("crm:P9i_forms_part_of", child) + _acts(link, graph)


def _location(location: model.Location, node: str, owner: Owner) -> list[str]:
    wkt = facts(("geo:asWKT", f"{literal(location.wkt)}^^{term('geo:wktLiteral')}"))
    owner.graph.say(f"{node}-geometry", typed("crm:E53_Place", "geo:Geometry") + wkt)
    said = _link("crm:P166_was_a_presence_of", f"{owner.minted}#life")
    said += _link("crm:P161_has_spatial_projection", f"{node}-geometry")
    return said + _documented(location.citations, owner.graph)


def _code(code: str, scheme: str = "") -> list[str]:
    parsed = parse_code(code, scheme)
    parts = (f"{part.kind or n}={part.value}" for n, part in enumerate(parsed.parts, 1))
    return [
        f"{_CONTENT} {literal(code)}",
        f"{_SCHEME} {literal(parsed.scheme)}",
        *[f"{_CODE_PART} {literal(part)}" for part in parts],
    ]


def _current_code(owner: Owner, scheme: str = "", period: Period | None = None) -> list[str]:
    if not (code := owner.entity.code):
        return []
    said = _CODE + _code(code, scheme)
    if period:
        said += _link("ag:period", owner.graph.period(period))
    owner.graph.say(f"{owner.minted}#code", said)
    return _link(_IDENTIFIED_BY, f"{owner.minted}#code")


def _record(record: model.Record, node: str, owner: Owner) -> list[str]:
    said = _current_code(owner, record.scheme, record.code_period)
    if record.record_level in ("", "item"):
        said += _SINGLE_RECORD
    else:
        said += _RECORD_SETS.get(record.record_level) or typed("rico:RecordSet")
    if record.repository:
        said += _link("rico:hasOrHadHolder", owner.graph.repository(record.repository))
    if record.part_of:
        said += _link("rico:isDirectPartOf", owner.graph.target("record", record.part_of))
    return said


def _holding(holding: model.Holding, node: str, owner: Owner) -> list[str]:
    keeper = owner.graph.repository(holding.repository) if holding.repository else None
    return _current_code(owner) + _link("crm:P50_has_current_keeper", keeper)


def _source(source: model.Source, node: str, owner: Owner) -> list[str]:
    if source.source_kind == "act":
        enactment = owner.graph.enactment(owner.minted)
        owner.graph.say(enactment, _during(source.effective or source.issued, owner.graph))
    return _link("rdfs:seeAlso", valid_iri(source.url) if is_uri(source.url) else None)


def _person(person: model.Person, node: str, owner: Owner) -> list[str]:
    graph = owner.graph
    said = _documented(person.citations, graph)
    for name in person.person_names:
        if name.name_kind == "main":
            said += facts(("rdfs:label", literal(name.text) + language_suffix(name.lang)))
    for event, cls, link, places in (
        ("birth", "crm:E67_Birth", "crm:P98i_was_born", person.birth_places),
        ("death", "crm:E69_Death", "crm:P100i_died_in", person.death_places),
    ):
        dates = [date for date in person.life_dates if date.event == event]
        if dates or places:
            main = next((date.period for date in dates if not date.alternative), None)
            about = typed(cls) + _during(main, graph)
            for place in places:
                about += _link("crm:P7_took_place_at", graph.target("place", place))
            graph.say(f"{owner.minted}#{event}", about)
            said += _link(link, f"{owner.minted}#{event}")
        if dates and event == "birth":
            said += facts(("ag:earliestBirth", moment(min(date.period.first for date in dates))))
        elif dates and not is_open(last := max(date.period.last for date in dates)):
            said += facts(("ag:latestDeath", moment(last)))
    return said


def _tagging(tagging: model.Tagging, node: str, owner: Owner) -> list[str]:
    record = owner.graph.target("record", tagging.record)
    if record and (place := owner.graph.target("place", tagging.place)):
        owner.graph.say(record, concerns(place))
    return []


def concerns(place: str) -> list[str]:
    """What a record says of one of its places."""
    return _link("ag:place", place) + _link("crm:P67_refers_to", place)


def _description(description: model.Description, node: str, owner: Owner) -> list[str]:
    licence, source = description.licence, description.harvested_from
    said = _link("dcterms:source", valid_iri(source) if is_uri(source) else None)
    if is_uri(licence) and " " not in licence:
        return said + _link("dcterms:license", valid_iri(licence))
    return said + facts(("dcterms:rights", licence and literal(licence)))


# Each gives what more to say of a value's node, and may describe further nodes.
ADDITIONS: dict[type[Value], Callable[[Any, str, Owner], list[str]]] = {
    model.Place: _place,
    model.Appellation: _name,
    model.Classification: _classification,
    model.Subordination: _subordination,
    model.Location: _location,
    model.Record: _record,
    model.OtherCode: lambda other, node, owner: _code(other.code),
    model.Holding: _holding,
    model.Source: _source,
    model.Person: _person,
    model.PersonName: _name,
    model.Tagging: _tagging,
    model.Description: _description,
}
