"""What a store's records are of, so that an empty answer is not taken to mean that none exist."""

import numpy as np

from archgraph import answers
from archgraph.dates.days import AFTER_ALL, BEFORE_ALL, calendar_day
from archgraph.dates.spans import ALL_TIME
from archgraph.index.arrays.bundle import Array
from archgraph.index.store_index import Index
from archgraph.search.counts import record_total
from archgraph.search.facets import facet_counts
from archgraph.search.provinces import province_facets

_MOST_REGIONS = 30
# One stray charter would make a catalogue of parish books seem to cover six centuries.
_UNUSUAL_SHARE = 0.05
_LANGUAGES_KEPT = 20


def loaded_records(index: Index, lang: str) -> answers.Loaded:
    known: dict[str, answers.Loaded] = index.memo.setdefault("loaded", {})
    if (found := known.get(lang)) is None:
        if len(known) >= _LANGUAGES_KEPT:
            known.clear()
        found = known[lang] = _loaded(index, lang)
    # Whoever gets it may change it.
    loaded = answers.Loaded(found)
    for name in ("regions", "archives", "confessions", "genres"):
        loaded[name] = list(map(answers.LabelledFacetValue, found[name]))
    loaded["years"], loaded["usual_years"] = list(found.years), list(found.usual_years)
    return loaded


def _loaded(index: Index, lang: str) -> answers.Loaded:
    catalogue = index.catalogue
    facets = facet_counts(index, catalogue.every_rank(), lang)
    periods = catalogue.file.periods.rows
    days = np.concatenate((periods.first, periods.last))
    days = days[(days > BEFORE_ALL + 1) & (days < AFTER_ALL - 1)]
    return answers.Loaded(
        records=catalogue.size,
        regions=_regions(index, lang),
        archives=facets.repository,
        confessions=facets.confession,
        genres=facets.genre,
        years=_years(days, 0),
        usual_years=_years(days, _UNUSUAL_SHARE),
    )


def _years(days: Array, left_out: float) -> list[int]:
    """The first and the last year, after leaving out a share of the days at each end."""
    bounds = np.quantile(days, (left_out, 1 - left_out), method="nearest") if len(days) else ()
    return [calendar_day(int(day))[0] for day in bounds]


def _regions(index: Index, lang: str) -> list[answers.LabelledFacetValue]:
    """Today's provinces, or those of any time where the gazetteer does not reach today."""
    with_records = np.flatnonzero(index.catalogue.file.tagged.sizes())
    provinces = province_facets(index, with_records, ALL_TIME, lang)
    regions = []
    for province in (provinces.province_today or provinces.province)[:_MOST_REGIONS]:
        number = index.gazetteer.lookup.find(str(province.value))
        if number is not None and (total := record_total(index, number, None, ALL_TIME)):
            regions.append(answers.LabelledFacetValue(province, count=total))
    return sorted(regions, key=lambda region: -region["count"])
