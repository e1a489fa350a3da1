"""Builds the layer of places over all datasets."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

import msgspec
import numpy as np

from archgraph import limits
from archgraph.dates.period import Period
from archgraph.index.arrays.bundle import Blobs
from archgraph.index.arrays.columns import Positions
from archgraph.index.arrays.reference_numbers import Lookup, number_named, token_of, token_of_bytes
from archgraph.index.arrays.tables import Grouped, write_file
from archgraph.index.layer import UnindexableError, write_problems
from archgraph.index.places.closure import Closure, HierarchyTooLargeError
from archgraph.index.places.gazetteer_file import (
    FILE,
    Datings,
    GazetteerFile,
    Initials,
    PlaceFacts,
    Typings,
)
from archgraph.index.places.hierarchy_checks import (
    called,
    check_loop,
    check_subordinations,
)
from archgraph.index.places.histories import History, Subordinated, links_of, type_id
from archgraph.index.places.levels import levels_of
from archgraph.index.places.naming import OFFICIAL_KINDS, name_at
from archgraph.index.places.place_resolutions import PlaceResolutions
from archgraph.index.places.position_checks import check_positions
from archgraph.index.places.spatial import build_spatial
from archgraph.index.places.succession import heirs_of, successions_of
from archgraph.index.places.summaries import ready_summaries
from archgraph.index.places.terms import write_terms
from archgraph.index.places.views import LOCATIONS_PER_MEMBER, UNKNOWN_LEVEL, Link, PlaceView, Type
from archgraph.index.pooling import pool
from archgraph.index.segment import Segments
from archgraph.model import Inference, Judgement, Place
from archgraph.model.entity_problem import EntityProblem, error
from archgraph.model.place import FORMER
from archgraph.model.uris import uri_of
from archgraph.names.collation import alphabetical
from archgraph.settings import Settings


def build_gazetteer(folder: Path, segments: Segments, base: str) -> None:
    """Raises UnindexableError for a hierarchy past the limits."""
    folder.mkdir(parents=True)
    _Builder(segments, base).write(folder)


def _precedence(place: Place) -> tuple[bool, int, str]:
    """The dataset that knows most of a place's history speaks for it, unless it has a copy."""
    return place.borrowed, -len(place.subordinations), place.key


class _Builder:
    """Places are numbered in alphabetical order, so that any sorted list of numbers is too."""

    def __init__(self, segments: Segments, base: str) -> None:
        self._segments = segments
        self._places = list(segments.each(Place))
        judgements = [each for each in segments.each(Judgement) if each.about == "place"]
        self._pools = pool(self._places, judgements, _precedence, lambda p: p.attested_only)
        acts = cache(segments.act_date)
        histories = [History([self._places[p] for p in g], acts) for g in self._pools.members]
        order = sorted(range(len(histories)), key=lambda n: _alphabetical_key(histories[n]))
        self._histories = [histories[n] for n in order]
        self._number_at = [0] * len(self._places)
        for number, n in enumerate(order):
            for position in self._pools.members[n]:
                self._number_at[position] = number
        self._named = {token: self._number_at[p] for token, p in self._pools.named.items()}
        self._name_by_marks()
        self._number_of = cache(self._find)
        self._uris = [tuple([uri_of(base, m) for m in h.members]) for h in self._histories]
        self._resolutions = PlaceResolutions(base, self._uris)
        self._inferences: dict[int | None, list[Inference]] = {}
        for inference in segments.each(Inference):
            self._inferences.setdefault(self._find(inference.place), []).append(inference)
        self._successions = successions_of(self._histories, self._number_of)
        self._problems: list[EntityProblem] = []

    def _name_by_marks(self) -> None:
        """A mark names a place if no other has it. A former heading yields to a current one."""
        for prefix in ("", FORMER):
            marks = {
                (token_of(mark.removeprefix(prefix)), number)
                for place, number in zip(self._places, self._number_at, strict=True)
                for mark in place.class_marks
                if mark.startswith(FORMER) == bool(prefix)
            }
            holders = Counter(token for token, _ in marks)
            for token, number in marks:
                if holders[token] == 1:
                    self._named.setdefault(token, number)

    def _find(self, reference: str) -> int | None:
        return number_named(self._named, reference)

    def write(self, folder: Path) -> None:
        try:
            links, closure = self._hierarchy()
        except HierarchyTooLargeError as excess:
            history = self._histories[excess.place]
            message = f"{called(history)} {excess.reason}"
            raise UnindexableError(error("limit", message, history.members[0])) from None
        types = [history.type_views() for history in self._histories]
        levels = levels_of(self._histories, types, links)
        views = list(map(self._view, range(len(links)), links, types, levels))
        self._problems += check_positions(
            self._histories, [view.locations for view in views], links
        )
        self._resolutions.out.write(folder)
        write_problems(folder, self._problems)
        write_terms(folder / "terms", self._histories)
        build_spatial(folder / "spatial", self._locations(views))
        write_file(folder / FILE, self._file(views, closure))

    def _hierarchy(self) -> tuple[list[tuple[Link, ...]], Closure]:
        """Each place's links and ancestors. They are checked and resolved on the way."""
        parents = {
            self._number_of(link.parent)
            for number in range(len(self._histories))
            for owner in self._owners(number)
            for link in owner.subordinations
        }
        ended = set(self._successions.earlier.tolist())
        # A parent's resolution waits for its ancestors. The rest are too many to keep waiting.
        waiting: dict[int, list[Subordinated]] = {}
        links: list[tuple[Link, ...]] = []
        for number in range(len(self._histories)):
            found = self._subordinations(number)
            links.append(links_of(number, found))
            self._problems += check_subordinations(number, found, self._histories)
            if number in parents or number in ended:
                waiting[number] = found
            else:
                self._resolutions.add(number, self._owners(number), found, {}, ())
        closure = Closure(links)
        for number in closure.on_loops:
            self._problems += check_loop(number, waiting[number], self._histories, links)
        for number, found in waiting.items():
            above = closure.above.get(number, {}) if number in parents else {}
            heirs = heirs_of(self._successions, number) if number in ended else []
            self._resolutions.add(number, self._owners(number), found, above, heirs)
        return links, closure

    def _owners(self, number: int) -> list[Place | Inference]:
        return [*self._histories[number].members, *self._inferences.get(number, ())]

    def _subordinations(self, number: int) -> list[Subordinated]:
        history = self._histories[number]
        if sum(len(member.subordinations) for member in history.members) > limits.PARENTS:
            raise HierarchyTooLargeError(number, f"has more than {limits.PARENTS:,} subordinations")
        return history.subordinations(self._inferences.get(number, ()), self._number_of, self._life)

    def _life(self, number: int) -> Period:
        return self._histories[number].life

    def _view(
        self, number: int, links: tuple[Link, ...], types: tuple[Type, ...], level: int | None
    ) -> PlaceView:
        history = self._histories[number]
        notes = (note for member in history.members for note in member.notes)
        return PlaceView(
            keys=tuple([member.key for member in history.members]),
            uri=self._uris[number][0],
            level=level,
            life=history.life,
            qualifier=next((note.text for note in notes if note.kind == "qualifier"), ""),
            names=history.name_views,
            types=types,
            links=links,
            locations=history.held_locations(),
            population=max([member.population or 0 for member in history.members]),
            attested_only=history.members[0].attested_only,
            neighbours=self._neighbours(number) if number in self._inferences else (),
        )

    def _neighbours(self, number: int) -> tuple[int, ...]:
        inferences = self._histories[number].applicable(self._inferences[number])
        found = {self._number_of(key) for each in inferences for key in each.neighbours}
        return tuple(sorted(each for each in found if each is not None))

    def _locations(self, views: Sequence[PlaceView]) -> Iterator[tuple[int, int, str, int, int]]:
        for number, (history, view) in enumerate(zip(self._histories, views, strict=True)):
            for location in view.locations:
                wkt = history.members[location.member].locations[location.in_member].wkt
                which = location.member * LOCATIONS_PER_MEMBER + location.in_member
                if location.first <= location.last:
                    yield number, which, wkt, location.first, location.last

    def _file(self, views: Sequence[PlaceView], closure: Closure) -> GazetteerFile:
        uris = ["\n".join(own).encode() for own in self._uris]
        uri_tokens = [each.entities(Place).uri_tokens for each in self._segments.having(Place)]
        type_ids: dict[str, int] = {}
        typings = Typings.from_rows(
            (number, type_ids.setdefault(type_id(each.word), len(type_ids)), each.first, each.last)
            for number, view in enumerate(views)
            for each in view.types
        )
        summaries, common_summaries = ready_summaries(views)
        return GazetteerFile(
            views=Blobs.of(map(msgspec.msgpack.Encoder().encode, views)),
            uris=Blobs.of(uris),
            summaries=summaries,
            common_summaries=common_summaries,
            places=PlaceFacts.from_rows(map(_facts, views, uris)),
            references=Lookup.of(self._named),
            uri_tokens=np.concatenate([np.zeros(0, np.int64), *uri_tokens]),
            of_dataset=self._segments.by_dataset(Place, np.array(self._number_at, np.int32)),
            below=closure.below,
            parents=closure.parents,
            children=closure.children,
            link_numbers=_link_numbers(views),
            sure_children=closure.sure_children,
            successions=self._successions,
            typings=typings,
            type_ids=list(type_ids),
            datings=Datings.from_rows(_datings(views)),
            initials=_initials(views),
            merged=sorted(self._places[position].key for position in self._pools.merged),
        )


def _facts(view: PlaceView, uris: bytes) -> tuple[int, ...]:
    level, life = UNKNOWN_LEVEL if view.level is None else view.level, view.life
    bounds = life.first, life.latest_start, life.earliest_end, life.last
    return level, *bounds, bool(view.locations), token_of_bytes(uris)


def _link_numbers(views: Sequence[PlaceView]) -> Positions:
    numbers: dict[Link, int] = {}
    links = (link for view in views for link in view.links)
    return np.fromiter((numbers.setdefault(link, len(numbers)) for link in links), np.int32)


def _datings(views: Sequence[PlaceView]) -> Iterator[tuple[int, int, int]]:
    for number, view in enumerate(views):
        official = [name for name in view.names if name.kind in OFFICIAL_KINDS]
        outlines = [location for location in view.locations if not location.is_point]
        yield from {(number, held.first, held.last) for held in (*official, *outlines)}


def _initials(views: Sequence[PlaceView]) -> Grouped[Initials]:
    firsts = [{name.text[0] for name in view.names if name.text} or {" "} for view in views]
    characters = np.fromiter((ord(first) for own in firsts for first in sorted(own)), np.int32)
    return Grouped(np.cumsum([0, *map(len, firsts)]), Initials(characters))


def _alphabetical_key(history: History) -> tuple[bool, bytes, str]:
    name = name_at(history.name_views, None, "", Settings.language)
    return name is None, alphabetical(name.text) if name else b"", history.members[0].key
