"""Writes what descriptions say of places: the learned ones whole, and additions to known ones."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from msgspec.structs import replace

from archgraph.curate.descriptions.lexicon import adjective_in, genders_of
from archgraph.curate.descriptions.named import Named, letters_of
from archgraph.curate.linking.learning import Learned, Learner, Ref, name_of
from archgraph.curate.linking.verdicts import wording_id
from archgraph.curate.linking.witnesses import Witnesses
from archgraph.curate.matching.known import Known, KnownPlaces
from archgraph.curate.matching.spellings import likeness, same_name_key
from archgraph.curate.matching.surroundings import closeness
from archgraph.curate.matching.traditions import first_year_of
from archgraph.curate.matching.unit_candidates import is_of_kind
from archgraph.dates.days import AFTER_ALL, BEFORE_ALL, day_number
from archgraph.dates.period import Period
from archgraph.index.places.histories import type_id
from archgraph.model import (
    Appellation,
    Citation,
    Classification,
    Note,
    Place,
    Source,
    Subordination,
)
from archgraph.model.base import fingerprint, uuid_of
from archgraph.names.scoring import SAME_NAME

# Each place lists the wordings that mean it as class marks, by which it gets its id back.
WORDING = "wording:"
# Within about 25 km, or in one district.
_NEIGHBOURING = 0.35


class Attester:
    """`linked` has the wordings of each known place, and `earlier` the last run's places."""

    def __init__(
        self,
        known: KnownPlaces,
        learner: Learner,
        linked: dict[Known, dict[Named, None]],
        witnesses: Witnesses,
        earlier: Iterable[Place],
    ) -> None:
        self._known, self._learner, self._linked, self._witnesses = (
            known,
            learner,
            linked,
            witnesses,
        )
        self.learned = list(dict.fromkeys(learner.place_of.values()))
        self._sources: dict[str, Source] = {}
        self._ids = self._give_ids(
            {mark: place.id for place in earlier for mark in place.class_marks}
        )

    def reference(self, place: Ref) -> str:
        return place.key if isinstance(place, Known) else self._ids[place][0]

    def _wordings(self, place: Ref) -> Iterable[Named]:
        return self._linked[place] if isinstance(place, Known) else place.wordings

    def _give_ids(self, earlier: dict[str, str]) -> dict[Ref, list[str]]:
        """The ids that its wordings had before, so that no URI is lost; or else a new one.

        A place has several where two have become one. A known place may have none.
        """
        places: list[Ref] = [*self.learned, *self._linked]
        claims = Counter(
            (earlier[mark], number)
            for number, place in enumerate(places)
            for mark in _marks(self._wordings(place))
            if mark in earlier
        )
        ids: dict[Ref, list[str]] = defaultdict(list)
        taken: set[str] = set()
        for (id_, number), _ in claims.most_common():
            if id_ not in taken:
                taken.add(id_)
                ids[places[number]].append(id_)
        for place in self.learned:
            id_ = f"p-{fingerprint(min(map(wording_id, place.wordings)))}"
            while not ids[place] and id_ in taken:
                id_ = f"p-{fingerprint(id_)}"
            ids[place] = ids[place] or [id_]
            taken.add(id_)
        return ids

    def entities(self, dataset: str) -> Iterator[Place | Source]:
        shared = self._identifiers()
        for learned in self.learned:
            id_, *former_ids = self._ids[learned]
            yield self._whole(learned, id_, shared[learned])
            yield from self._redirects(learned, former_ids, f"{dataset}:{id_}")
        for known in self._linked:
            id_, *former_ids = self._ids[known] or [f"k-{fingerprint(known.key)}"]
            addition = self._addition(known, id_)
            if self._is_worth_adding(known, addition):
                yield addition
            elif id_.startswith("p-"):
                former_ids.append(id_)
            yield from self._redirects(known, former_ids, known.key)
        yield from self._sources.values()

    def _is_worth_adding(self, place: Known, addition: Place) -> bool:
        """An addition gives the place a second URI, which every place under it is then linked to.

        So a unit gets none for a spelling by which it is found anyway, unless that URI is in use.
        """
        if not place.level or self._ids[place]:
            return bool(addition.names or addition.subordinations)
        return any(
            name.attested
            or all(likeness(name.text, own.text).similarity < SAME_NAME for own in place.names)
            for name in addition.names
        )

    def _whole(self, place: Learned, id_: str, identifiers: Sequence[str]) -> Place:
        usual = place.usual
        cited = self._citations(usual)
        life = self._period_under(place, place) if usual.is_unit else None
        attested = self._witnesses.years_attested(place.wordings)
        text = _capitalised(name_of(usual))
        names = [Appellation(text, usual.lang, period=life, attested=attested, citations=cited)]
        names += self._variants(place.wordings, [text])
        names += self._names_after_its_seat(place, [name.text for name in names])
        return Place(
            id=id_,
            level=place.level,
            names=tuple(names),
            types=(Classification(usual.word),) if usual.word else (),
            subordinations=tuple(self._subordination(parent, place) for parent in place.parents),
            notes=tuple(Note(each, "qualifier") for each in usual.qualifiers[:1]),
            citations=cited,
            same_as=tuple(identifiers),
            class_marks=_marks(place.wordings),
            attested_only=True,
        )

    def _names_after_its_seat(self, place: Learned, had: Sequence[str]) -> Iterator[Appellation]:
        """So "Odesa district" of a translated catalogue is found as "Одеська округа" too."""
        seen = set(map(letters_of, had))
        for named in place.wordings:
            for word in self._witnesses.adjectives.get(named, ()):
                adjective = adjective_in(word)
                assert adjective
                for gender in genders_of(type_id(named.word), adjective.lang):
                    if letters_of(text := adjective.form(gender)) not in seen:
                        seen.add(letters_of(text))
                        yield Appellation(_capitalised(text), adjective.lang, "variant")

    def _earlier_years(self, place: Known, wordings: Sequence[Named]) -> list[Appellation]:
        """A raion that records name before the gazetteer has it is that one, attested earlier."""
        attested = self._witnesses.years_attested(wordings)
        if attested is None or attested.first >= place.life.first:
            return []
        last = min(attested.last, place.life.first - 1)
        earlier = replace(attested, earliest_end=last, last=last)
        first = min(wordings, key=lambda named: self._witnesses.first_day.get(named, AFTER_ALL))
        own = (name for name in place.names if name.kind == "official" and first.lang == "en")
        name = next(own, first)
        text, cited = _capitalised(name.text), self._citations(first)
        return [Appellation(text, name.lang, "variant", attested=earlier, citations=cited)]

    def _addition(self, place: Known, id_: str) -> Place:
        """The volost and the other names that descriptions give a known settlement."""
        wordings = list(self._linked[place])
        parents = {
            parent: None
            for named in wordings
            for unit in named.within
            if (parent := self._learner.unit(unit)) and self._is_news(place, unit, parent)
        }
        earlier = self._earlier_years(place, wordings)
        taken = [*self._names_taken(place, wordings), *(name.text for name in earlier)]
        # A translator's "Roma district" for Romny is no name that anyone will look for.
        spelled = [named for named in wordings if named.lang != "en"]
        return Place(
            id=id_,
            names=(*earlier, *self._variants(spelled, taken)),
            subordinations=tuple(self._subordination(parent, place) for parent in parents),
            same_as=(place.key,),
            class_marks=_marks(wordings),
            attested_only=True,
        )

    def _names_taken(self, place: Known, wordings: Sequence[Named]) -> list[str]:
        """Its own, and its neighbours': in "с. Тинне (с. Золотіїв)" the brackets hold one."""
        in_brackets = [name for named in wordings for name in named.other_names]
        neighbours = [
            name
            for name in in_brackets
            for other, _ in self._known.named(name)
            if closeness(self._known, place, other) > _NEIGHBOURING
        ]
        return [name.text for name in place.names] + neighbours

    def _is_news(self, place: Known, unit: Named, parent: Ref) -> bool:
        """A catalogue fills a gap in the gazetteer, but does not argue with it."""
        if place.level or not parent.level:
            return False
        return isinstance(parent, Learned) or not any(
            is_of_kind(other, unit) for other in self._known.above(place)
        )

    def _redirects(self, place: Ref, ids: Sequence[str], key: str) -> Iterator[Place]:
        """Ids that once named a place of their own now name this one."""
        named = next(iter(self._wordings(place)))
        name = Appellation(_capitalised(name_of(named)), named.lang, "variant")
        for id_ in ids:
            yield Place(
                id=id_,
                names=(name,),
                same_as=(key,),
                class_marks=_marks(self._wordings(place)),
                attested_only=True,
            )

    def _variants(self, wordings: Iterable[Named], had: Sequence[str]) -> Iterator[Appellation]:
        seen = set(map(letters_of, had))
        for named in wordings:
            # Only a type word shows that the very letters are a name, and not a stray word or two.
            is_a_name = named.surely_a_place and not named.inflected and "." not in named.text
            own = [named.text] if is_a_name else []
            for text in (*own, *named.other_names, *named.present_names):
                if letters_of(text) not in seen:
                    seen.add(letters_of(text))
                    yield Appellation(
                        _capitalised(text), named.lang, "variant", citations=self._citations(named)
                    )

    def _subordination(self, parent: Ref, place: Ref) -> Subordination:
        wordings = self._wordings(place)
        saying = (
            n
            for n in wordings
            if any(self._learner.unit(unit) is parent for unit in (*n.units(), *n.presumed_units()))
        )
        cited = self._citations(next(saying, None) or next(iter(wordings)))
        return Subordination(
            self.reference(parent), period=self._period_under(parent, place), citations=cited
        )

    def _period_under(self, unit: Ref, place: Ref) -> Period:
        """At some time in the life of the nearest known unit, and certainly on no day.

        A record's own dates prove nothing: catalogues describe a book of 1795 by the volost of
        1906. So with no known unit the years are unknown. Only a known place, which has parents
        today, is kept from being under the topmost unit later than any record that names it.
        """
        named_unit = unit
        while isinstance(unit, Learned) and unit.parents:
            unit = next(iter(unit.parents))
        if isinstance(unit, Known):
            first, last = unit.life.first, unit.life.last
        elif isinstance(place, Learned):
            first, last = BEFORE_ALL, AFTER_ALL
        else:
            days = [self._witnesses.last_day.get(named) for named in unit.wordings]
            first, last = (
                BEFORE_ALL,
                max((day for day in days if day is not None), default=AFTER_ALL),
            )
        if isinstance(named_unit, Learned) and (year := first_year_of(named_unit.usual.word)):
            first = min(max(first, day_number(year, 1, 1)), last)
        return Period(first, last, first, last)

    def _citations(self, named: Named) -> tuple[Citation, ...]:
        record = self._witnesses.record[named]
        id_ = f"s-{fingerprint(record.key)}"
        title = record.title or record.code or record.key
        self._sources.setdefault(
            id_, Source(id=id_, title=title, source_kind="archival", record=record.key)
        )
        return (Citation(id_),)

    def _identifiers(self) -> dict[Learned, list[str]]:
        """Two archives that learn one place give it one identifier, which makes it one."""
        holders: dict[str, set[Learned]] = defaultdict(set)
        for place in self.learned:
            if place.seat and (place.level or 0) > 1:
                by_its_seat = f"{type_id(place.usual.word)} of {place.seat.key}"
                holders[f"urn:uuid:{uuid_of(by_its_seat)}"].add(place)
            for named in place.wordings:
                # A village or a volost with no district named has too many namesakes.
                if max(each.level or 0 for each in (named, *named.units())) > 1:
                    holders[f"urn:uuid:{uuid_of(_spelled_out(named))}"].add(place)
        found: dict[Learned, list[str]] = defaultdict(list)
        for identifier, places in holders.items():
            if len(places) == 1:
                found[places.pop()].append(identifier)
        return found


def _spelled_out(named: Named) -> str:
    parts = [
        (
            type_id(each.word) if each.is_unit else "",
            same_name_key(each.text).decode(),
            *map(letters_of, each.qualifiers),
        )
        for each in (named, *named.units())
    ]
    return "/".join(":".join(part) for part in parts)


def _marks(wordings: Iterable[Named]) -> tuple[str, ...]:
    return tuple(sorted({WORDING + wording_id(named) for named in wordings}))


def _capitalised(name: str) -> str:
    """Polish writes a unit's adjective in lower case, which is right only beside its type word."""
    return name[0].upper() + name[1:]
