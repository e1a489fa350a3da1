"""Resolving the headings by which the records of one import name each other."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from archgraph.formats.library.marc.authority import Draft, Tracing
from archgraph.formats.library.marc.details import from_detail, labelled
from archgraph.formats.library.marc.headings import is_natural, parse_heading
from archgraph.formats.library.marc.identifiers import OWN_CODE, is_widely_used, linked_identifier
from archgraph.formats.library.marc.qualifiers import units_in_qualifier
from archgraph.formats.library.marc.retention import in_order, retained
from archgraph.formats.library.marc.tracings import validity
from archgraph.model import Connection, Person, Place, Subordination
from archgraph.model.identifiers import usual_spelling
from archgraph.model.place import FORMER_HEADING, HEADING
from archgraph.names.place_types import find_type


def implied_link(
    place: Place, role: str, heading: str, target: str, in_file: bool
) -> Subordination | Connection:
    """What a see-also tracing without a $9 says."""
    parts = parse_heading(heading)
    label = str(parts._replace(grouping="")) if parts.grouping else heading
    label = "" if in_file else label
    if role != "broader":
        return Connection(target, role, label)
    words = [each.word for each in place.types] or [""]
    natural = all(is_natural(word, parts.grouping) for word in words)
    return Subordination(
        target, "geographic" if natural else "administrative", label, parts.grouping
    )


class Thesaurus:
    """The places of one import, by number and by heading."""

    def __init__(self, drafts: Iterable[Draft]) -> None:
        self._ids: set[str] = set()
        self._by_identifier: dict[str, set[str]] = defaultdict(set)
        self._by_form: dict[str, list[str]] = defaultdict(list)
        self._by_short_form: dict[str, list[str]] = defaultdict(list)
        # The headings that links use.
        self._wanted: set[str] = set()
        self._parents: dict[str, list[str]] = defaultdict(list)
        # "Georgia" beside "Georgia (Republic)": a qualifier that says so may mean either.
        self._unclear: set[str] = set()
        self._settlements: set[str] = set()
        # See-from headings, which is where "Colo." leads to Colorado.
        self._by_other_form: dict[str, list[str]] = defaultdict(list)
        places = [draft for draft in drafts if isinstance(draft.entity, Place)]
        for draft in places:
            id_ = draft.entity.id
            self._ids.add(id_)
            self._by_form[draft.form].append(id_)
            if draft.short_form not in ("", draft.form):
                self._by_short_form[draft.short_form].append(id_)
            if find_type(draft.qualifier):
                self._unclear.add(parse_heading(draft.form).short_form)
            if isinstance(draft.entity, Place) and draft.entity.level == 0:
                self._settlements.add(id_)
            for form in draft.former_forms:
                self._by_other_form[form].append(id_)
            for identifier in draft.entity.same_as:
                self._by_identifier[usual_spelling(identifier)].add(id_)
            self._wanted.update(parse_heading(link.heading).form for link in draft.links)
        for draft in places:
            for link in draft.links:
                if link.role == "narrower" and (child := self._target(link)) in self._ids:
                    self._parents[child].append(draft.entity.id)

    def by_number(self, numbers: Sequence[str]) -> str:
        """The id of the place that a $0 or $3 names, or else an identifier that may come to."""
        identifiers = [found for number in numbers if (found := linked_identifier(number))]
        for number in numbers:
            if (id_ := number.removeprefix(OWN_CODE)) in self._ids:
                return id_
        for identifier in identifiers:
            if len(ids := self._by_identifier.get(usual_spelling(identifier), ())) == 1:
                return next(iter(ids))
        return next(filter(is_widely_used, identifiers), "")

    def _target(self, link: Tracing) -> str:
        numbered = self.by_number(link.numbers) if link.numbers else ""
        if numbered in self._ids:
            return numbered
        heading = parse_heading(link.heading)
        found = self._by_form.get(heading.form)
        if not found and heading.qualifier:
            # The qualifier may be the link's own addition, but must not contradict the record's.
            short = heading.short_form
            found = self._by_form.get(short) if heading.type_word else None
            found = None if short in self._by_short_form else found
        elif not found:
            found = self._by_short_form.get(heading.form)
        return found[0] if found and len(found) == 1 else numbered or HEADING + heading.form

    def linked(self, draft: Draft) -> Place | Person:
        entity = draft.entity
        if isinstance(entity, Place):
            return self._place(entity, draft)
        places: dict[str, list[str]] = {"birth": [], "death": []}
        for link in draft.links:
            stated = [from_detail(Connection, d, other="") for d in labelled(link.details, "link")]
            places[link.role].append((stated and stated[0].other) or self._target(link))
        return replace(
            entity, birth_places=tuple(places["birth"]), death_places=tuple(places["death"])
        )

    def _place(self, place: Place, draft: Draft) -> Place:
        """The place with its links, including parents that only other records say it has."""
        found: list[Subordination | Connection] = []
        kept = place.retained
        for link in draft.links:
            target = self._target(link)
            if target == place.id and not link.details:
                # A unit's heading may differ from its centre's by no more than the qualifier.
                target = HEADING + parse_heading(link.heading).form
            in_file = target in self._ids
            if link.role != "narrower":
                found += _statements(place, link, target, in_file)
            says_more = not in_file and (link.role == "narrower" or link.numbers)
            if says_more and (field := retained(link.field, draft.family)):
                kept = in_order((*kept, field))
        parents = [each for each in found if isinstance(each, Subordination)]
        for parent in self._parents.get(place.id, ()):
            if parent != place.id and all(each.parent != parent for each in parents):
                implied = implied_link(place, "broader", "", parent, True)
                if isinstance(implied, Subordination):
                    parents.append(implied)
        if not parents and (hinted := self._hinted_parent(place, draft)):
            parents.append(hinted)
        return replace(
            place,
            subordinations=tuple(parents),
            connections=tuple([each for each in found if isinstance(each, Connection)]),
            class_marks=(*place.class_marks, *self._marks(draft)),
            retained=kept,
        )

    def _hinted_parent(self, place: Place, draft: Draft) -> Subordination | None:
        """The nearest unit of the qualifier that is in the import, or else that of field 781.

        A qualifier may as well be a type or a date, so it counts only if it is a unit's heading.
        """
        units = list(units_in_qualifier(draft.qualifier))
        if draft.subdivides:
            # It has the country's whole heading, where the qualifier has a shortened one.
            units[-1:] = [draft.subdivides]
        for heading in units:
            form = parse_heading(heading).form
            ids = self._by_form.get(form) or self._by_other_form.get(form, [])
            found = set(ids) - {place.id} - self._settlements
            if len(found) == 1 and (heading == draft.subdivides or form not in self._unclear):
                link = implied_link(place, "broader", heading, found.pop(), in_file=True)
                break
        else:
            form = parse_heading(draft.subdivides).form
            if not draft.subdivides or form == draft.form:
                return None
            link = implied_link(place, "broader", draft.subdivides, HEADING + form, in_file=False)
        return link if isinstance(link, Subordination) else None

    def _marks(self, draft: Draft) -> list[str]:
        current = {draft.form}
        # A form that is another place's whole heading must go on naming that place.
        if draft.short_form and draft.short_form not in self._by_form:
            current.add(draft.short_form)
        # A hamlet called Россия must not become the parent of all that is under "Россия".
        former = (draft.former_forms | (draft.bare_forms - self._wanted)) - current
        return sorted([HEADING + f for f in current] + [FORMER_HEADING + f for f in former])


def _statements(
    place: Place, link: Tracing, target: str, in_file: bool
) -> list[Subordination | Connection]:
    """What one see-also tracing says: by its $9 if it has any, else by its codes."""
    if not link.details:
        implied = implied_link(place, link.role, link.heading, target, in_file)
        return [replace(implied, **dated) if (dated := validity(link.field)) else implied]
    grouping = parse_heading(link.heading).grouping
    return [
        *(
            from_detail(Subordination, pairs, parent=target, grouping=grouping)
            for pairs in labelled(link.details, "parent")
        ),
        *(
            from_detail(Connection, pairs, other=target, role=link.role)
            for pairs in labelled(link.details, "link")
        ),
    ]
