"""The page of each kind of entity. `web.linked` chooses between it and the RDF."""

import re
from collections.abc import Callable, Sequence

from flask import Response, render_template, request

from archgraph.answers import Answer
from archgraph.protocols.elements import document
from archgraph.publishing.thesaurus import term_called
from archgraph.web.context import generation, graph
from archgraph.web.pages.coverage import coverage_chart
from archgraph.web.pages.language import names_language
from archgraph.web.pages.rendering import PAGE_SIZE, blueprint, offset, year_of, years
from archgraph.web.pages.timeline import timeline

# The widths, in pixels, for which a timeline's labels are packed: a phone's and a desk's.
_WIDTHS = {"narrow": 340, "wide": 900}
# Of a record's places, this many are shown with the parents that they had at its date.
_WITH_PARENTS = 12
# A printed page cites this many records.
_CITED = 40
_EVIDENCE = ("attested", "began_by", "ended_by")


def _pooled(statements: Sequence[Answer], what: Callable[[Answer], object]) -> list[Answer]:
    """One row for what several datasets say alike, with the sources of them all."""
    rows: dict[object, Answer] = {}
    for each in statements:
        alike = what(each), years(each), str([each.get(name) for name in _EVIDENCE])
        row = rows.setdefault(alike, Answer(each, sources=[]))
        row.sources.extend(source for source in each.sources if source not in row.sources)
    return list(rows.values())


def _place(key: str) -> str:
    when, lang = (
        (request.args.get("year") or request.args.get("when", "")).strip(),
        names_language(),
    )
    whole = graph().history(key, lang=lang)
    place = graph().history(key, when=when, lang=lang) if when else whole
    written = re.search(r"\d{3,4}", when)
    year = int(written[0]) if written else None
    all_records = graph().records(place=key, as_of="any", limit=0, hints=False).total
    # Today's raion had few records in its own years, but its villages have many.
    as_of = "any" if whole.level else ""
    coverage = graph().coverage(key, when=when, as_of=as_of, lang=lang, limit=0)
    borders = "" if when else as_of
    records = graph().records(
        place=key, when=when, as_of=borders, lang=lang, limit=_CITED, hints=False
    )
    in_own_language = records
    if lang:
        in_own_language = graph().records(place=key, when=when, limit=0, hints=False)
    other_years = None
    if coverage.records and not records.total:
        other_years = graph().records(place=key, as_of=as_of, lang=lang, limit=_CITED, hints=False)
    return render_template(
        "place.html",
        place=place,
        whole=whole,
        when=when,
        own_name=(in_own_language.asked.place or place).label,
        timelines={
            size: timeline(whole, year, width, size == "wide") for size, width in _WIDTHS.items()
        },
        names=_pooled(whole.names, lambda each: (each.name, each.lang, each.kind)),
        types=_pooled(whole.types, lambda each: each.type),
        parents=_pooled(
            whole.subordinations, lambda each: (each.parent.key, each.relation, each.inferred)
        ),
        records=records,
        other_years=other_years,
        all_records=all_records,
        as_of=as_of,
        coverage=coverage,
        chart=coverage_chart(coverage, year),
        year=year,
        children=graph().places(
            within=key, direct=True, when=when, lang=lang, limit=PAGE_SIZE, hints=False
        ),
        persons=graph().persons(place=key, lang=lang, limit=10, hints=False),
    )


def _record(key: str) -> str:
    record = graph().record(key, lang=names_language())
    children = graph().browse(key, limit=PAGE_SIZE, offset=offset()) if record.children else None
    year = year_of(record["from"] or record["to"])
    when = str(year) if year and year > 0 else ""
    chains = {
        match.place.key: graph().history(match.place.key, when=when, lang=names_language()).chains
        for match in record.matches[:_WITH_PARENTS]
        if when and match.role != "mentioned"
    }
    return render_template(
        "record.html", record=record, children=children, chains=chains, year=when
    )


def _person(key: str) -> str:
    lang = names_language()
    person, records = (
        graph().person(key, lang=lang),
        graph().records(person=key, lang=lang, limit=5, hints=False),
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


@blueprint.get("/place/<uuid>/marc")
def marc_view(uuid: str) -> str:
    from archgraph.formats.library.marc import record_text

    term = term_called(generation(), f"{generation().base}/place/{uuid}")
    texts = {family: record_text(term.marc(family)) for family in ("marc21", "unimarc")}
    return render_template(
        "marc.html", place=graph().history(term.place.key, lang=names_language()), texts=texts
    )


@blueprint.get("/place/<uuid>/<any(marc21, unimarc):family>.<any(mrc, xml, mrk):suffix>")
def marc_file(uuid: str, family: str, suffix: str) -> Response:
    from archgraph.formats.library.marc import record_bytes, record_element, record_text

    record = term_called(generation(), f"{generation().base}/place/{uuid}").marc(family)
    if suffix == "xml":
        return document(record_element(record), media_type="application/marcxml+xml")
    if suffix == "mrk":
        return Response(record_text(record), mimetype="text/plain")
    return Response(record_bytes(record), mimetype="application/marc")
