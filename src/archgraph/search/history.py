"""All that is known of one place."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

from archgraph import answers
from archgraph.dates.days import iso_day
from archgraph.dates.spans import ALL_TIME, Spans, difference, intersection, overlaps, union
from archgraph.formats.tables.dating import wording
from archgraph.index.places.extents import Extent, dated_period
from archgraph.index.places.histories import History, type_id
from archgraph.index.places.naming import held_at
from archgraph.index.places.views import BY_NEIGHBOURS, GEOGRAPHIC, RELATIONS
from archgraph.index.store_index import Index
from archgraph.model import Connection, Entity, Inference, Place, Statement
from archgraph.model.plain_fields import shown_values
from archgraph.model.uris import uri_of
from archgraph.names.place_types import type_word
from archgraph.search.chains import Chain, chains_of
from archgraph.search.citations import cited, referred_source
from archgraph.search.labels import chain_places, place_in_context, place_summary

E = TypeVar("E", bound=Entity)
S = TypeVar("S", bound=answers.Statement)

_CONVERSE = {"successor": "predecessor", "predecessor": "successor"}


def place_history(
    index: Index, number: int, days: Spans | None, relation: int | None, lang: str
) -> answers.History:
    """With `days`, the label, geometry and chains are of those days; the statements are all."""
    members = index.place_members(number)
    history = History(members, index.segments.act_date)
    told = _Telling(index, history, lang)
    chains, whole = chains_of(index.gazetteer, number, days, relation)
    if days:
        told.acts |= {act.key: act for act in _acts_above(index, chains, days)}
    connections = told.connections(number, _referring(index, members, Place))
    place = answers.History(place_in_context(index, number, days, lang))
    place.update(
        shown_values(members),
        names=told.names(),
        types=told.types(),
        chains=[
            answers.Chain(
                {"from": iso_day(chain.first), "to": iso_day(chain.last)},
                relation=RELATIONS[chain.relation or 0],
                certain=bool(intersection(chain.certain, days or ALL_TIME)),
                certain_during=_periods(chain.certain),
                inferred=chain.inferred,
                by_neighbours=chain.by_neighbours,
                places=chain_places(index, chain, days, lang),
            )
            for chain in chains
        ],
        all_chains=whole,
        gaps=_periods(_gaps(index, number)),
        subordinations=told.subordinations(_referring(index, members, Inference)),
        geometry=geometry_at(index, number, days),
        locations=told.locations(),
        predecessors=[each for each in connections if each["role"] == "predecessor"],
        successors=[each for each in connections if each["role"] == "successor"],
        related=[each for each in connections if each["role"] not in _CONVERSE],
        acts=sorted(told.acts.values(), key=lambda act: act["effective"] or act["issued"] or ""),
        sources=cited(index, (citation for member in members for citation in member.citations)),
        notes=notes_of(members),
        same_as=sorted({identifier for member in members for identifier in member.same_as}),
        members=[
            answers.Member(key=m.key, uri=uri_of(index.base, m), dataset=m.dataset) for m in members
        ],
    )
    return place


def _acts_above(index: Index, chains: Iterable[Chain], days: Spans) -> Iterator[answers.Source]:
    """Those by which, on these days, a unit above the place got another parent."""
    find = index.gazetteer.find
    for chain in (each for each in chains if overlaps(each.first, each.first, days)):
        for unit, parent in pairwise(chain.places):
            links = (link for each in index.place_members(unit) for link in each.subordinations)
            for link in (each for each in links if each.began_by and find(each.parent) == parent):
                begins_it = dated_period(link, index.segments.act_date).first == chain.first
                if begins_it and (act := referred_source(index, link.began_by)):
                    yield act


def connected_places(index: Index, number: int) -> Mapping[str, Sequence[int]]:
    """The loaded predecessors and successors of a place, whichever of the two states the link."""
    find, members = index.gazetteer.find, index.place_members(number)
    stated = [(link.role, link.other) for member in members for link in member.connections]
    stated += [
        (_CONVERSE.get(link.role, ""), other.key)
        for other in _referring(index, members, Place)
        for link in other.connections
        if find(link.other) == number
    ]
    connected: dict[str, list[int]] = {"predecessor": [], "successor": []}
    for role, reference in stated:
        other = find(reference)
        if role in connected and other is not None and other not in (number, *connected[role]):
            connected[role].append(other)
    return connected


def notes_of(entities: Sequence[Entity]) -> list[answers.Note]:
    notes = dict.fromkeys(note for entity in entities for note in entity.notes)
    return [answers.Note(text=n.text, kind=n.kind or None, lang=n.lang or None) for n in notes]


def geometry_at(index: Index, number: int, days: Spans | None) -> dict[str, Any] | None:
    """GeoJSON: the outline of those days, else the position. Without days, the latest."""
    locations = index.gazetteer.view(number).locations
    holding = [
        location
        for location in locations
        if days is None or overlaps(location.first, location.last, days)
    ]
    outlines = [location for location in holding if not location.is_point]
    # A position holds good for any year, but another year's outline would mislead.
    location = held_at(outlines or [location for location in locations if location.is_point], days)
    if location is None:
        return None
    if location.is_point:
        return {"type": "Point", "coordinates": [location.lon, location.lat]}
    from archgraph.geometry.outlines import to_geojson

    return to_geojson(
        index.place_members(number)[location.member].locations[location.in_member].wkt
    )


def _periods(spans: Spans) -> list[answers.Period]:
    return [answers.Period({"from": iso_day(first), "to": iso_day(last)}) for first, last in spans]


def _gaps(index: Index, number: int) -> Spans:
    """The parts of a life in which the place has no loaded territorial parent."""
    view = index.gazetteer.view(number)
    covered = union((link.first, link.last) for link in view.links if link.relation <= GEOGRAPHIC)
    return difference(((view.life.first, view.life.last),), covered) if view.level != 5 else ()


def _referring(index: Index, members: Sequence[Place], cls: type[E]) -> list[E]:
    rows = (row for member in members for row in index.segments.referring_to(member, cls.KIND))
    return [segment.entities(cls)[number] for segment, _, number in dict.fromkeys(rows)]


class _Row(NamedTuple):
    """A statement on its way into the answer."""

    statement: Statement
    held: Extent
    owner: Entity
    # What it says, and a text that is equal for rows that say the same.
    fields: Mapping[str, Any]
    identity: str


def _is_borrowed(entity: Entity) -> bool:
    return isinstance(entity, Place) and entity.borrowed


def _without_copies(rows: Iterable[_Row]) -> list[_Row]:
    """What a borrowed place only repeats of the original is told once."""
    every = list(rows)
    original = {(row.identity, row.held) for row in every if not _is_borrowed(row.owner)}
    return [r for r in every if not (_is_borrowed(r.owner) and (r.identity, r.held) in original)]


def _continues(run: Sequence[_Row], row: _Row) -> bool:
    """A map repeats a unit's name with each new outline. An act or an attestation stays apart."""
    last = max(run, key=lambda each: each.held[1])
    earlier, later = last.statement, row.statement
    if earlier.ended_by or (later.ended_by and row.held[1] <= last.held[1]):
        return False
    if later.began_by or earlier.attested or later.attested:
        return False
    return row.held[0] <= last.held[1] + 1


class _Telling:
    """Words each statement with its days, sources and acts, and collects the acts."""

    def __init__(self, index: Index, history: History, lang: str) -> None:
        self._index = index
        self._history = history
        self._lang = lang
        self.acts: dict[str, answers.Source] = {}

    def _owners(self, field: str) -> Iterator[Place]:
        return (member for member in self._history.members for _ in getattr(member, field))

    def _told(self, answer: type[S], rows: Iterable[_Row]) -> list[S]:
        """In order of time. Rows that say the same and follow without a gap become one."""
        runs: list[list[_Row]] = []
        latest: dict[tuple[str, str], list[_Row]] = {}
        for row in sorted(_without_copies(rows), key=lambda each: each.held[:2]):
            same = row.owner.dataset, row.identity
            if same in latest and _continues(latest[same], row):
                latest[same].append(row)
            else:
                latest[same] = [row]
                runs.append(latest[same])
        return [self._run_told(answer, run) for run in runs]

    def _run_told(self, answer: type[S], run: Sequence[_Row]) -> S:
        """Statements that say the same and follow each other, told as one, with all sources."""
        first, last = run[0], max(run, key=lambda row: row.held[1])
        start, _, attested = wording(first.statement)
        began_by = referred_source(self._index, first.statement.began_by)
        ended_by = referred_source(self._index, last.statement.ended_by)
        self.acts |= {act.key: act for act in (began_by, ended_by) if act}
        certain = union(span for row in run for span in row.held[2])
        citations = dict.fromkeys(each for row in run for each in row.statement.citations)
        return answer(
            {**last.fields, "from": iso_day(first.held[0]), "to": iso_day(last.held[1])},
            certain=bool(certain),
            certain_during=_periods(certain),
            from_text=start or None,
            to_text=wording(last.statement)[1] or None,
            attested=attested or None,
            dataset=first.owner.dataset,
            sources=cited(self._index, citations),
            began_by=began_by,
            ended_by=ended_by,
        )

    def names(self) -> list[answers.Name]:
        rows = []
        for (name, held), owner in zip(self._history.names, self._owners("names"), strict=True):
            fields = {"name": name.text, "lang": name.lang or None, "kind": name.name_kind}
            rows.append(_Row(name, held, owner, fields, str(fields)))
        return sorted(self._told(answers.Name, rows), key=lambda name: name.kind != "official")

    def types(self) -> list[answers.PlaceType]:
        rows = []
        for (each, held), owner in zip(self._history.types(), self._owners("types"), strict=True):
            word = type_word(each.word, self._lang) if self._lang else each.word
            fields = {"type": word, "type_id": type_id(each.word)}
            rows.append(_Row(each, held, owner, fields, each.word))
        return self._told(answers.PlaceType, rows)

    def locations(self) -> list[answers.Location]:
        rows = (
            _Row(each, held, self._history.members[member], {"wkt": each.wkt}, each.wkt)
            for member, _, each, held in self._history.locations()
        )
        return self._told(answers.Location, rows)

    def subordinations(self, inferences: Sequence[Inference]) -> list[answers.Subordination]:
        gazetteer = self._index.gazetteer
        found = self._history.subordinations(
            inferences, gazetteer.find, lambda parent: gazetteer.view(parent).life
        )
        rows = []
        for link, owner, parent, possible, certain, basis in found:
            stated = dated_period(link, self._index.segments.act_date)
            inferred = isinstance(owner, Inference)
            for span in possible or (() if inferred else ((stated.first, stated.last),)):
                above = self._other(parent, link.parent, link.parent_label, (span,))
                fields = {
                    "parent": above,
                    "relation": link.relation,
                    "inferred": inferred,
                    "by_neighbours": basis == BY_NEIGHBOURS,
                }
                identity = str((above.key, link.relation, inferred))
                rows.append(_Row(link, (*span, certain), owner, fields, identity))
        return self._told(answers.Subordination, rows)

    def _other(
        self, number: int | None, reference: str, label: str, days: Spans | None
    ) -> answers.OtherPlace:
        if number is not None:
            return answers.OtherPlace(
                place_summary(self._index, number, days, self._lang), loaded=True
            )
        name = label or reference
        return answers.OtherPlace(
            uri=None, key=reference, name=name, label=name, level=None, loaded=False
        )

    def connections(self, number: int, referring: Sequence[Place]) -> list[answers.ConnectedPlace]:
        """Whichever of the two places states the link."""
        find = self._index.gazetteer.find
        rows: list[tuple[Connection, Place, str, str, str]] = [
            (link, member, link.role, link.other, link.other_label)
            for member in self._history.members
            for link in member.connections
        ]
        rows += [
            (link, other, _CONVERSE.get(link.role, "related"), other.key, "")
            for other in referring
            for link in other.connections
            if find(link.other) == number
        ]
        told: dict[tuple[str, str], answers.ConnectedPlace] = {}
        for link, owner, role, reference, label in rows:
            other = self._other(find(reference), reference, label, None)
            earlier = told.get((role, other["key"]))
            if earlier and earlier["act"] and _is_borrowed(owner):
                continue
            act = referred_source(self._index, link.began_by or link.ended_by)
            if act:
                self.acts[act["key"]] = act
            if act or (role, other["key"]) not in told:
                sources = cited(self._index, link.citations)
                told[role, other["key"]] = answers.ConnectedPlace(
                    other, role=role, act=act, sources=sources, dataset=owner.dataset
                )
        return list(told.values())
