"""Asking for records by confession and genre."""

from functools import lru_cache

import numpy as np
from msgspec import Struct

from archgraph import answers
from archgraph.errors import RequestError
from archgraph.index.arrays.bundle import Array
from archgraph.index.arrays.columns import Flags, Ranks
from archgraph.index.records.kinds import Kinds, stated_kinds
from archgraph.index.records.shelf_file import Facet
from archgraph.index.store_index import Index
from archgraph.names.record_kinds import (
    SCHEMES,
    UNSTATED,
    Scheme,
    record_kinds,
    with_broader,
    with_narrower,
)


class KindFilter(Struct, frozen=True):
    """The ids that were asked for. A record needs one of each scheme that has any."""

    confession: tuple[str, ...] = ()
    genre: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.confession or self.genre)

    def admits(self, kinds: Kinds, certain: bool = False) -> bool:
        """A plain metrical book possibly has births, and so is admitted, but not as certain."""
        related = with_narrower if certain else with_broader

        def fits(wanted: str, has: tuple[str, ...]) -> bool:
            return not has if wanted == UNSTATED else not related(wanted).isdisjoint(has)

        asked = ((self.confession, kinds.confessions), (self.genre, kinds.genres))
        return all(any(fits(each, has) for each in ids) for ids, has in asked if ids)

    def flags(self, facet: Facet[Kinds], certain: bool = False) -> Flags:
        """For each value of the facet, whether it is admitted."""
        return np.array([self.admits(value, certain) for value in facet.values], bool)

    def applied(self, index: Index, ranks: Ranks, certain: bool = False) -> Ranks:
        if not self:
            return ranks
        facet = index.catalogue.file.facets.kinds
        return ranks.compress(self.flags(facet, certain).take(facet.coded.take(ranks)))


ANY_KIND = KindFilter()


def kind_filter(confession: str, genre: str) -> KindFilter:
    """From ids, or labels in any language. Commas part several. Raises RequestError."""
    return KindFilter(_ids(confession, "confession"), _ids(genre, "genre"))


def only(kind: str) -> KindFilter:
    return KindFilter(**{record_kinds()[kind].scheme: (kind,)})


@lru_cache(maxsize=256)
def _ids(text: str, scheme: Scheme) -> tuple[str, ...]:
    ids: list[str] = []
    for name in filter(None, map(str.strip, text.split(","))):
        found = (UNSTATED,) if name.casefold() == UNSTATED else stated_kinds(name, scheme)
        if not found:
            known = ", ".join(kind.id for kind in record_kinds().values() if kind.scheme == scheme)
            raise RequestError(f"{scheme}: “{name[:80]}” is none of {known}, {UNSTATED}")
        ids += found
    return tuple(ids)


def kind_counts(
    facet: Facet[Kinds], counts: Array, lang: str
) -> dict[str, list[answers.LabelledFacetValue]]:
    """By scheme, the kinds that some record has, each with the total that asking for it gives."""
    present = [(facet.values[n], int(counts[n])) for n in np.flatnonzero(counts).tolist()]
    stated = {kind for value, _ in present for kind in value.confessions + value.genres}
    found: dict[str, list[answers.LabelledFacetValue]] = {scheme: [] for scheme in SCHEMES}
    for kind in (kind for kind in record_kinds().values() if kind.id in stated):
        total = sum(count for value, count in present if only(kind.id).admits(value))
        value = answers.LabelledFacetValue(value=kind.id, label=kind.label(lang), count=total)
        found[kind.scheme].append(value)
    return {scheme: sorted(values, key=lambda v: -v["count"]) for scheme, values in found.items()}
