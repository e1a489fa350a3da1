"""Whole results as files: records as spreadsheets, places as GeoJSON."""

from collections.abc import Iterator, Mapping
from typing import Any, BinaryIO

import msgspec

from archgraph.answers import Answer
from archgraph.graph.parameters import MOST_RESULTS
from archgraph.graph.questions import Graph
from archgraph.model.uris import served_at
from archgraph.search.history import geometry_at
from archgraph.search.question_parts import days_of

_PLAIN = ("title", "dates", "from", "to", "level", "repository")
_LAST = ("dataset", "url", "uri", "citation", "full_code")


def write_download(
    graph: Graph, values: Mapping[str, Any], kind: str, out: BinaryIO, site: str = ""
) -> None:
    """`kind` is one of `FILE_FORMATS`, and `values` are the parameters of its question.

    `site` is the address at which the store is being served, if it is.
    """
    if kind == "geojson":
        out.write(msgspec.json.encode(places_as_geojson(graph, values)))
    else:
        _write_records(graph, values, kind, out, site)


def _write_records(
    graph: Graph, values: Mapping[str, Any], kind: str, out: BinaryIO, site: str
) -> None:
    """Every record that `records` finds for these values, unless they hold a `limit`."""
    from archgraph.formats.tables.spreadsheets import write_csv, write_xlsx

    graph = graph._pinned()
    asked = {**values, "facets": False, "brief": False, "hints": False}
    paged = asked.get("limit") not in (None, "")
    first = (
        graph.records(**asked)
        if paged
        else graph.records(**asked | {"limit": MOST_RESULTS, "offset": 0})
    )

    def rows() -> Iterator[list[str]]:
        yield from (_row(record, site) for record in first.results)
        if not paged:
            for offset in range(MOST_RESULTS, first.total, MOST_RESULTS):
                page = graph.records(**asked | {"limit": MOST_RESULTS, "offset": offset})
                yield from (_row(record, site) for record in page.results)

    write = write_xlsx if kind == "xlsx" else write_csv
    write(out, ["code", *_PLAIN, "places", "chain", "certain", *_LAST], rows())


def _row(record: Answer, site: str) -> list[str]:
    """It begins with the code to order by, even where the record has none of its own."""
    record = Answer(record, citation=served_at(record["citation"], site))
    matches = record["matches"]
    chains = (", ".join(place["label"] for place in match["chain"]) for match in matches)
    return [
        record["full_code"] or "",
        *(record[name] or "" for name in _PLAIN),
        " | ".join(match["place"]["label"] for match in matches),
        " | ".join(dict.fromkeys(filter(None, chains))),
        "yes" if record["certain"] else "no",
        *(record[name] or "" for name in _LAST),
    ]


def places_as_geojson(graph: Graph, values: Mapping[str, Any]) -> Answer:
    """The page that `places` gives, each place with its geometry of that date."""
    graph = graph._pinned()
    found, index = graph.places(**{**values, "hints": False}), graph._index()
    days = days_of(str(values.get("when") or "").strip())
    features = []
    for place in found.results:
        number = index.gazetteer.lookup.find(place["key"])
        geometry = None if number is None else geometry_at(index, number, days)
        features.append(
            Answer(type="Feature", id=place["uri"], geometry=geometry, properties=place)
        )
    return Answer(type="FeatureCollection", total=found.total, features=features)
