"""The page of each kind of entity. `web.linked` chooses between it and the RDF."""

import re
from collections.abc import Callable

from flask import render_template, request

from archgraph.web.context import graph
from archgraph.web.pages.language import names_language
from archgraph.web.pages.rendering import PAGE_SIZE, offset
from archgraph.web.pages.timeline import timeline

# The widths, in pixels, for which a timeline's labels are packed: a phone's and a desk's.
_WIDTHS = {"narrow": 340, "wide": 900}


def _place(key: str) -> str:
    when, lang = (
        (request.args.get("year") or request.args.get("when", "")).strip(),
        names_language(),
    )
    whole = graph().history(key, lang=lang)
    place = graph().history(key, when=when, lang=lang) if when else whole
    year = re.search(r"\d{3,4}", when)
    return render_template(
        "place.html",
        place=place,
        whole=whole,
        when=when,
        own_name=graph().history(key, when=when).label if lang else place.label,
        timelines={size: timeline(whole, year and int(year[0]), w) for size, w in _WIDTHS.items()},
        records=graph().records(place=key, when=when, lang=lang, limit=5),
        all_records=graph().records(place=key, as_of="any", limit=0).total,
        children=graph().places(within=key, direct=True, when=when, lang=lang, limit=PAGE_SIZE),
        persons=graph().persons(place=key, lang=lang, limit=10),
    )


def _record(key: str) -> str:
    record = graph().record(key, lang=names_language())
    children = graph().browse(key, limit=PAGE_SIZE, offset=offset()) if record.children else None
    return render_template("record.html", record=record, children=children)


def _person(key: str) -> str:
    lang = names_language()
    person, records = (
        graph().person(key, lang=lang),
        graph().records(person=key, lang=lang, limit=5),
    )
    return render_template("person.html", person=person, records=records)


def _source(key: str) -> str:
    source = graph().source(key, lang=names_language(), limit=PAGE_SIZE, offset=offset())
    return render_template("source.html", source=source)


def _holding(key: str) -> str:
    holding = graph().holding(key, lang=names_language(), limit=PAGE_SIZE, offset=offset())
    return render_template("holding.html", holding=holding)


def _image(key: str) -> str:
    return render_template("image.html", image=graph().image(key))


PAGES: dict[str, Callable[[str], str]] = {
    "place": _place,
    "record": _record,
    "person": _person,
    "source": _source,
    "holding": _holding,
    "image": _image,
}
