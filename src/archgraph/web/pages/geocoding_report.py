"""The result of `geocode` as a report: one file, with its map and styles, that needs no server."""

from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath
from statistics import median_low

from flask import Flask, render_template

from archgraph.answers import Answer
from archgraph.dates.days import calendar_day, is_open
from archgraph.formats.reading.xml import xml_text
from archgraph.graph.geocoding import Geocoded, Located, Match
from archgraph.graph.questions import Graph
from archgraph.graph.stores import Store
from archgraph.web.pages.map_drawing import lay_out
from archgraph.web.pages.registration import register_pages
from archgraph.web.pages.viewport import Viewport

_MAP_WIDTH, _MAP_HEIGHT, _MAP_MARGIN = 900, 560, 6


def report_of(geocoded: Geocoded, store: Store) -> str:
    """The pages' templates, map and translations are used, though no request is ever made."""
    app = Flask("archgraph.web")
    app.extensions["archgraph"] = store
    register_pages(app)
    rows = [row for row in geocoded.rows if row.event.place or row.match.place]
    places = _places(geocoded, [row for row in rows if row.match.place])
    unsettled = _by_spelling([row for row in rows if not row.match.place])
    with app.test_request_context(query_string={"lang": geocoded.lang}):
        text = render_template(
            "geocoding_report.html",
            file=PurePath(geocoded.source.file).name,
            events=len(rows),
            places=places,
            doubtful=[each for each in unsettled if each.match.candidates],
            unknown=[each for each in unsettled if not each.match.candidates],
            anachronisms=_anachronisms(rows),
            problems=geocoded.source.problems,
            **_map(Graph(store, geocoded.generation), geocoded, places, rows),
        )
    return xml_text(text)


def _first_day(row: Located) -> int | None:
    return next((day for day in (row.event.days or [()])[0] if not is_open(day)), None)


def _places(geocoded: Geocoded, rows: Sequence[Located]) -> list[Answer]:
    """Each with its spellings merged and its events in order of time. The busiest comes first."""
    by_place: dict[int | None, list[Located]] = {}
    for row in rows:
        by_place.setdefault(row.match.number, []).append(row)
    return [
        Answer(
            match=own[0].match,
            place=own[0].match.place,
            anchor=f"place-{own[0].match.number}",
            spellings=Counter(row.event.place for row in own).most_common(),
            events=[
                Answer(row=row, books=geocoded.books_for(row))
                for row in sorted(own, key=lambda row: (not row.event.days, _first_day(row) or 0))
            ],
        )
        for own in sorted(by_place.values(), key=lambda own: -len(own))
    ]


def _by_spelling(rows: Sequence[Located]) -> list[Answer]:
    counts = Counter(row.event.place for row in rows)
    matches: dict[str, Match] = {row.event.place: row.match for row in reversed(rows)}
    return [
        Answer(spelling=spelling, events=count, match=matches[spelling])
        for spelling, count in counts.most_common()
    ]


def _anachronisms(rows: Sequence[Located]) -> list[list[Located]]:
    """The rows that have one, with those together that have the same fault and the same mend."""
    alike: dict[tuple[str, ...], list[Located]] = {}
    for row in rows:
        if row.anachronisms:
            fault = row.event.place, row.name_then, row.units_then, *row.anachronisms
            alike.setdefault(fault, []).append(row)
    return [sorted(same, key=lambda row: _first_day(row) or 0) for same in alike.values()]


def _map(
    graph: Graph, geocoded: Geocoded, places: Sequence[Answer], rows: Sequence[Located]
) -> Answer:
    """With the borders of the year in the middle of all the events, or of the nearest it can."""
    located = [each for each in places if each.place.lat is not None]
    # The middle of a country is nobody's birthplace, and would only shrink the map.
    located = [each for each in located if geocoded.is_settlement(each.match)] or located
    if not located:
        return Answer(map=None)
    features = [
        {
            "geometry": {"type": "Point", "coordinates": [each.place.lon, each.place.lat]},
            "properties": {
                "role": "hit",
                "label": each.place.label if each.place.level else each.place.name,
                "about": "",
                "address": f"#{each.anchor}",
            },
        }
        for each in located
    ]
    points = [[each.place.lon, each.place.lat] for each in located]
    # One step back leaves room for the names, and shows where the places lie.
    viewport = Viewport.around(points, _MAP_WIDTH, _MAP_HEIGHT).zoomed(-0.5)
    days = [day for row in rows if row.match.place and (day := _first_day(row)) and day > 0]
    year = calendar_day(median_low(days))[0] if days else None
    bbox = viewport.bbox(_MAP_MARGIN)
    nearest = graph.map(when=f"{year:04d}" if year else "", bbox=bbox, pixels=0).nearest_year
    year = nearest if nearest and nearest > 0 else year
    view = graph.map(
        when=f"{year:04d}" if year else "", bbox=bbox, pixels=_MAP_WIDTH, lang=geocoded.lang
    )
    drawn = lay_out(view, viewport, features)
    return Answer(
        map=drawn, viewport=viewport, note="", year=view.day[:-6] if view.units and view.day else ""
    )
