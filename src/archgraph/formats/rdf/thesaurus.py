"""Places in other people's vocabularies: the concepts of a SKOS thesaurus, and RiC-O's places."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any
from urllib.parse import unquote

from msgspec.structs import replace
from pyoxigraph import Literal, NamedNode, Store

from archgraph.dates.period import ALWAYS
from archgraph.errors import InvalidValueError
from archgraph.formats.gazetteers.world import with_current_names
from archgraph.formats.rdf import rico
from archgraph.formats.reading.cells import clean
from archgraph.formats.reading.markup import html_text
from archgraph.geometry.coordinates import (
    parse_latitude,
    parse_longitude,
    parse_position,
    point_wkt,
)
from archgraph.model import (
    Appellation,
    Classification,
    Connection,
    Description,
    Entity,
    Location,
    Note,
    Place,
    Problem,
    Subordination,
)
from archgraph.model.place import NameKind
from archgraph.names.place_types import find_type, split_type_word
from archgraph.rdf.decoding import count_as_read, count_left_out, said_about
from archgraph.rdf.reading_ahead import Said
from archgraph.rdf.vocabulary import PREFIXES, expand

_SKOS = PREFIXES["skos"]
_XL = "http://www.w3.org/2008/05/skos-xl#"
_WGS84 = "http://www.w3.org/2003/01/geo/wgs84_pos#"
_SCHEMA = ("http://schema.org/", "https://schema.org/")
_LABELS: dict[str, NameKind] = {
    "prefLabel": "official",
    "altLabel": "variant",
    "hiddenLabel": "variant",
}
_NOTE_KINDS = {
    "note": "",
    "definition": "definition",
    "scopeNote": "scope",
    "historyNote": "history",
    "editorialNote": "editorial",
    "changeNote": "change",
    "example": "example",
    "notation": "notation",
}
_SAME = (f"{_SKOS}exactMatch", expand("owl:sameAs"))
# The ways from a concept to the node that has its position.
_TO_A_POSITION = (
    "http://xmlns.com/foaf/0.1/focus",
    f"{_WGS84}location",
    *(f"{schema}geo" for schema in _SCHEMA),
    expand("geo:hasGeometry"),
    expand("geo:hasDefaultGeometry"),
    *rico.TO_A_POSITION,
)
_WKT = expand("geo:asWKT")
# Pairs of properties for a latitude and a longitude.
_POSITIONS = (
    (f"{_WGS84}lat", f"{_WGS84}long"),
    *((f"{schema}latitude", f"{schema}longitude") for schema in _SCHEMA),
    rico.POSITION,
)
# For a parent, and each role of a connection: the properties that lead there, and back.
_LINKS = {
    "parent": ((f"{_SKOS}broader", *rico.ABOVE), (f"{_SKOS}narrower", *rico.BELOW)),
    "related": ((f"{_SKOS}related", *rico.BESIDE), ()),
    "successor": (rico.LATER, ()),
    "predecessor": (rico.EARLIER, ()),
}
_LABEL = expand("rdfs:label")
_DC = ("http://purl.org/dc/terms/", "http://purl.org/dc/elements/1.1/")
# What a scheme says of itself, by the field of the dataset's description.
_ABOUT = {
    "title": (*(f"{dc}title" for dc in _DC), f"{_SKOS}prefLabel", _LABEL),
    "publisher": tuple(f"{dc}publisher" for dc in _DC),
    "licence": (f"{_DC[0]}license", "http://creativecommons.org/ns#license"),
    "credits": tuple(dc + name for dc in _DC for name in ("creator", "contributor", "rights")),
}
_MARKED_UP = (expand("rdf:HTML"), expand("rdf:XMLLiteral"))
_LANGUAGE_IN_MARKUP = re.compile(r"""\s*<[^<>]*\blang=["']([A-Za-z]{2,3}(?:-\w+)*)["']""")
_SYSTEM = re.compile(r"\s*<([^>]*)>\s*")

_OF_A_PLACE = frozenset(
    [
        *(_SKOS + name for name in ("broader", "narrower", "related", *_LABELS, *_NOTE_KINDS)),
        *(_XL + name for name in _LABELS),
        *(*_SAME, *_TO_A_POSITION, _WKT, _LABEL),
        *(name for pair in _POSITIONS for name in pair),
        *rico.OF_A_PLACE,
    ]
)
# The scheme itself becomes the dataset, so membership in it needs no statement.
_OF_THE_SCHEME = frozenset(_SKOS + name for name in ("inScheme", "topConceptOf", "hasTopConcept"))
UNDERSTOOD = _OF_A_PLACE.union(_OF_THE_SCHEME, [f"{_XL}literalForm"], rico.UNDERSTOOD)

_CONCEPTS = """SELECT DISTINCT ?concept {
    { ?concept a skos:Concept } UNION { ?concept a rico:Place } UNION { ?concept skos:prefLabel [] ;
        skos:broader|^skos:broader|skos:narrower|^skos:narrower
        |skos:inScheme|skos:topConceptOf|^skos:hasTopConcept [] }
    FILTER NOT EXISTS {
        ?concept a ?class
        FILTER (?class IN (ag:Place, skos:Collection, skos:ConceptScheme, rico:PlaceType)) }
    FILTER NOT EXISTS { [] rico:hasOrHadPlaceType ?concept }
    FILTER (!isIRI(?concept) || !STRSTARTS(STR(?concept), STR(ag:)))
}"""


def concepts(store: Store, lang: str, unread: Counter[str]) -> Iterator[Entity | Problem]:
    """A place for each concept that is not already one in our ontology."""
    rows: Any = store.query(_CONCEPTS, prefixes=PREFIXES, use_default_graph_as_union=True)
    nodes = sorted((row[0] for row in rows), key=str)
    endings = Counter(_ending(node.value) for node in nodes)
    for node in nodes:
        try:
            if not isinstance(node, NamedNode):
                raise InvalidValueError("it has no URI, so nothing could refer to it")
            ending = _ending(node.value)
            id_ = ending if ending and endings[ending] == 1 else node.value
            yield from _place(store, node, id_, lang, unread)
        except InvalidValueError as error:
            yield Problem("error", "bad-rdf", f"concept {node}: {error}")
    if nodes:
        yield from _description(store, lang, unread)


def _description(store: Store, lang: str, unread: Counter[str]) -> Iterator[Description]:
    """The title and terms of the scheme, if there is just one."""
    typed = NamedNode(expand("rdf:type")), NamedNode(f"{_SKOS}ConceptScheme")
    schemes = [
        said_about(store, node, None)
        for node in {quad.subject for quad in store.quads_for_pattern(None, *typed)}
    ]
    read = {name for names in _ABOUT.values() for name in names} if len(schemes) == 1 else set()
    for said in schemes:
        count_left_out(said, read | _OF_THE_SCHEME, unread)
        count_as_read(said, read - UNDERSTOOD, unread)

    def texts(field: str) -> list[str]:
        found = [o for p in _ABOUT[field] for o in sorted(schemes[0].get(p, ()), key=str)]
        found.sort(key=lambda each: getattr(each, "language", None) != lang)
        return [each.value for each in found if isinstance(each, Literal | NamedNode)]

    if read and any(map(texts, _ABOUT)):
        first = {field: "".join(texts(field)[:1]) for field in _ABOUT}
        yield Description(
            title=first["title"],
            publisher=first["publisher"],
            licence=first["licence"],
            credits=tuple(texts("credits")),
        )


def _ending(uri: str) -> str:
    return unquote(re.split("[/#:]", uri.rstrip("/"))[-1]).strip()


def _place(
    store: Store, node: NamedNode, id_: str, lang: str, unread: Counter[str]
) -> Iterator[Place | Problem]:
    """One concept as a place. A link counts whichever of its two ends states it."""
    said = said_about(store, node, None)
    count_left_out(said, _OF_A_PLACE, unread)

    def linked(role: str) -> list[str]:
        there, back = _LINKS[role]
        found = [other for name in there for other in said.get(name, ())]
        for name in back:
            found += [q.subject for q in store.quads_for_pattern(None, NamedNode(name), node)]
        return [each.value for each in found]

    names, words = _names(store, said, lang)
    types = [Classification(w, type_identifier=uri) for w, uri in rico.type_words(store, said)]
    usual = find_type(types[0].word) if len(types) == 1 else None
    locations = []
    for wkt, repair in _geometries(store, said, steps=2):
        locations.append(Location(wkt))
        if repair:
            yield Problem("warning", "repaired-geometry", f"concept {node}: {repair}")
    yield Place(
        id=id_,
        own_uri=node.value,
        level=usual.level if usual else None,
        names=tuple(names),
        types=tuple(types or map(Classification, words)),
        subordinations=tuple(map(Subordination, linked("parent"))),
        connections=tuple(
            Connection(other, role) for role in _LINKS if role != "parent" for other in linked(role)
        ),
        locations=tuple(locations),
        same_as=tuple(each.value for name in _SAME for each in said.get(name, ())),
        notes=tuple(_notes(store, said)),
    )


def _names(store: Store, said: Said, lang: str) -> tuple[list[Appellation], list[str]]:
    """The names, and the type words that the official ones had. Only RiC-O gives dates."""
    words = []

    def name_of(label: Literal, kind: NameKind) -> Appellation:
        text, word = split_type_word(" ".join(clean(label.value).split()))
        if word and kind == "official":
            words.append(word)
        return Appellation(text, label.language or lang, kind)

    names = [name_of(label, kind) for label, kind in _labels(store, said)]
    current = [name for name in names if name.name_kind == "official"]
    others = [name for name in names if name.name_kind != "official"]
    dated, has_label = [], bool(current)
    for label, used in rico.names(store, said):
        if used.get("period"):
            dated.append(replace(name_of(label, "official"), **used))
        elif not has_label:
            current.append(name_of(label, "official"))
        elif (name := name_of(label, "variant")).text not in {each.text for each in current}:
            others.append(name)
    life = rico.dates(store, said)["period"] or ALWAYS
    return with_current_names(dated, current, life) + others, words


def _labels(store: Store, said: Said) -> Iterator[tuple[Literal, NameKind]]:
    plain = [*said.get(rico.NAME, ()), *said.get(_LABEL, ())]
    for name, kind in _LABELS.items():
        found = list(said.get(_SKOS + name, ()))
        for label in said.get(_XL + name, ()):
            found += said_about(store, label, None).get(f"{_XL}literalForm", ())
        if name == "prefLabel":
            # Where there is a preferred label, any other is a variant.
            found, plain = (found, plain) if found else (plain, [])
        elif name == "altLabel":
            found += [each for each in plain if each not in said.get(f"{_SKOS}prefLabel", ())]
        yield from ((t, kind) for t in found if isinstance(t, Literal) and t.value.strip())


def _notes(store: Store, said: Said) -> Iterator[Note]:
    kinds = {_SKOS + name: kind for name, kind in _NOTE_KINDS.items()} | rico.NOTE_KINDS
    for name, kind in kinds.items():
        for note in sorted(said.get(name, ()), key=str):
            # SKOS allows a note to be a node, with its text as the value.
            for text in said_about(store, note, None).get(expand("rdf:value"), [note]):
                if isinstance(text, Literal) and text.datatype.value in _MARKED_UP:
                    lang = _LANGUAGE_IN_MARKUP.match(text.value)
                    yield Note(html_text(text.value), kind, lang[1] if lang else "")
                else:
                    yield Note(text.value, kind, getattr(text, "language", None) or "")


def _geometries(store: Store, said: Said, steps: int) -> Iterator[tuple[str, str]]:
    """Each as WKT, with what had to be repaired in it."""
    latitudes, longitudes = (
        [value for name in names for value in said.get(name, ())]
        for names in zip(*_POSITIONS, strict=True)
    )
    if latitudes or longitudes:
        lat = {parse_latitude(each.value) for each in latitudes}
        lon = {parse_longitude(each.value) for each in longitudes}
        if len(lat) != 1 or len(lon) != 1:
            raise InvalidValueError("a position needs one latitude and one longitude")
        yield point_wkt(*lat, *lon), ""
    for text in said.get(rico.COORDINATES, ()):
        is_wkt = text.value.rstrip().endswith(")")
        yield _outline(text.value) if is_wkt else (point_wkt(*parse_position(text.value)), "")
    for wkt in said.get(_WKT, ()):
        yield _outline(wkt.value)
    if steps:
        for name in _TO_A_POSITION:
            for node in said.get(name, ()):
                yield from _geometries(store, said_about(store, node, None), steps - 1)


def _outline(text: str) -> tuple[str, str]:
    from archgraph.geometry.outlines import clean_wkt

    if not (system := _SYSTEM.match(text)):
        return clean_wkt(text)
    wkt = text[system.end() :]
    if system[1].endswith("/4326"):
        # This system puts the latitude first.
        return clean_wkt(re.sub(r"(?<=[(,])\s*([-+.\d]\S*)\s+([^\s,)]+)", r"\2 \1", wkt))
    if not system[1].endswith("CRS84"):
        raise InvalidValueError(f"its geometry is in {system[1]}; convert it to WGS 84")
    return clean_wkt(wkt)
