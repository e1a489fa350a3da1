"""The provinces among which a list of places is spread, for telling namesakes apart."""

import numpy as np

from archgraph import answers
from archgraph.dates.spans import Spans
from archgraph.index.arrays.bundle import Array
from archgraph.index.arrays.rows import once, paired, unpaired
from archgraph.index.places.gazetteer import holding
from archgraph.index.places.naming import present
from archgraph.index.places.walking import Reached, setting_out, walk
from archgraph.index.store_index import Index
from archgraph.search.labels import place_summary

# Provinces; or districts, where no place has a province.
_LEVELS = (3, 2)


def province_facets(
    index: Index, places: Array, days: Spans | None, lang: str
) -> answers.PlaceFacets:
    start = setting_out(np.arange(len(places), dtype=np.int32), places.astype(np.int32))
    above = walk(index.gazetteer.file.parents, start)
    return answers.PlaceFacets(
        province=_counted(index, above, days, lang) if days else [],
        province_today=_counted(index, above, present(), lang),
    )


def _counted(
    index: Index, above: Reached, days: Spans, lang: str
) -> list[answers.LabelledFacetValue]:
    above = above[holding(above, days, None)]
    levels = index.gazetteer.file.places.level[above.place]
    above = above[levels == next((level for level in _LEVELS if level in levels), _LEVELS[0])]
    counts = np.bincount(unpaired(once(paired(above.walk_id, above.place)))[1])
    values = []
    for unit in np.flatnonzero(counts).tolist():
        place = place_summary(index, unit, days, lang)
        count = int(counts[unit])
        values.append(answers.LabelledFacetValue(value=place.key, label=place.label, count=count))
    return sorted(values, key=lambda value: -value.count)
