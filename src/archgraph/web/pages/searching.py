"""The home page, the one search box, and its suggestions."""

import re

from flask import Response, redirect, render_template, request
from flask.typing import ResponseReturnValue

from archgraph.errors import RequestError
from archgraph.examples.searches import example_searches
from archgraph.web.api import json_response
from archgraph.web.context import generation, graph
from archgraph.web.pages.language import names_language
from archgraph.web.pages.place_search import (
    NEAR_KM,
    NOTHING,
    asked_years,
    by_code,
    find_places,
    narrowing,
    typed_and_years,
)
from archgraph.web.pages.rendering import (
    PAGE_SIZE,
    address,
    blueprint,
    entity_address,
    offset,
    this_year,
    years,
)

_SUGGESTED = 8
# Most families' papers are from before the first world war or between the wars.
_ERAS = "1900,1935"
# A position copied from an online map. A reference code has no such long decimals.
_POINT = re.compile(r"(-?\d{1,2}\.\d{3,}),\s*(-?\d{1,3}\.\d{3,})")


@blueprint.get("/")
def home() -> str:
    counts = [entry.counts for entry in generation().manifest.datasets.values()]
    return render_template(
        "home.html",
        examples=example_searches(generation(), names_language()),
        totals={
            kind: sum(c.get(kind, 0) for c in counts) for kind in ("place", "record", "person")
        },
    )


@blueprint.get("/search")
def search() -> ResponseReturnValue:
    (typed, when), lang = typed_and_years(), names_language()
    if not typed:
        return redirect(address("records", when=when)) if when else home()
    if point := _POINT.fullmatch(typed):
        return redirect(address("places", at=f"{point[1]},{point[2]}", year=when))
    narrowed = narrowing()
    places = find_places(
        typed,
        when,
        **narrowed,
        counts=True,
        units_in=_ERAS,
        facets=True,
        limit=PAGE_SIZE,
        offset=offset(),
    )
    # The choice of provinces stays whole after one has been chosen.
    unnarrowed = find_places(typed, when, facets=True, limit=0, hints=False) if narrowed else places
    try:
        worded = graph().records(text=typed, when=when, limit=0, hints=False).total
    except RequestError:
        worded = 0
    return render_template(
        "search.html",
        typed=typed,
        when=when,
        places=places,
        narrowed=narrowed,
        unnarrowed=unnarrowed,
        this_year=this_year(),
        near_km=NEAR_KM,
        persons=graph().persons(typed, when=when, lang=lang, limit=5, hints=False),
        coded=by_code(typed, 5),
        worded=worded,
    )


@blueprint.get("/suggest")
def suggest() -> Response:
    typed, lang = request.args.get("q", "").strip(), names_language()
    try:
        when = asked_years()
        places = (
            graph().places(typed, when=when, prefix=True, lang=lang, limit=_SUGGESTED, hints=False)
            if typed
            else NOTHING
        )
    except RequestError:
        # A year that is still being typed.
        when, places = (
            "",
            graph().places(typed, prefix=True, lang=lang, limit=_SUGGESTED, hints=False),
        )
    persons = (
        graph().persons(typed, prefix=True, lang=lang, limit=3, hints=False) if typed else NOTHING
    )
    found = [
        (1.0, record.code, record.title or "", entity_address("record", record))
        for record in by_code(typed, 3).results
        if record.code
    ]
    for place in places.results:
        also = place.matched if place.matched != place.name else ""
        about = (
            also,
            place.type,
            ", ".join(above.label for above in place.chain[:3]) or place.qualifier,
            years(place),
        )
        found.append(
            (
                place.score,
                place.name,
                " · ".join(filter(None, about)),
                entity_address("place", place, year=when),
            )
        )
    for person in persons.results:
        life = " – ".join(filter(None, (person.born, person.died)))
        found.append((person.score, person.name, life, entity_address("person", person)))
    found.sort(key=lambda row: -row[0])
    rows = [
        dict(zip(("label", "about", "address"), row[1:], strict=True)) for row in found[:_SUGGESTED]
    ]
    return json_response({"results": rows})
