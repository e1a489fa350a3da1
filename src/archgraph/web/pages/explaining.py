"""How the pages show what an answer rests on, and what else could be asked."""

import re
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

from flask import request
from markupsafe import Markup

from archgraph.answers import HINT_TEXTS, Answer, Loaded
from archgraph.codes.parsing import parse_code
from archgraph.codes.spelling import has_cyrillic
from archgraph.errors import StoreError
from archgraph.examples.searches import what_is_loaded
from archgraph.model.uris import served_at
from archgraph.names.record_kinds import UNSTATED, record_kinds
from archgraph.web.context import generation, graph
from archgraph.web.pages.language import _, names_language, page_language

# A list's codes are nearly always of one scheme.
_CODES_LOOKED_AT = 5


def hint_text(hint: Answer) -> str:
    about = hint.about
    if hint.kind == "without":
        about = _condition_names().get(about, about)
    return _(HINT_TEXTS[hint.kind]) % {"about": about}


def _condition_names() -> dict[str, str]:
    """The parameters of a question, as the forms call them."""
    return {
        "certain": _("Only certain ones"),
        "dataset": _("Dataset"),
        "repository": _("Archive"),
        "fonds": _("Fonds"),
        "level": _("Level"),
        "decade": _("By decade"),
        "confession": _("Confession"),
        "genre": _("Kind of record"),
        "text": _("Words in the title or notes"),
        "code": _("Reference code"),
        "within": _("Province"),
        "place": _("Place"),
    }


def why_chosen(place: Answer) -> str:
    """Why one place was taken among several that a name fits."""
    return {
        "unit": _("it lies in the unit of that very name"),
        "years": _("it is the one that existed then"),
        "size": _("it is by far the largest"),
        "type": _("it is of that very type"),
        "official name": _("the name is its official one"),
        "places under it": _("it has places under it"),
    }.get(place.chosen_by, "")


def kind_label(kind: str | None) -> str:
    """A confession or a genre, by its id. Any other text is given back."""
    if kind in (None, UNSTATED):
        return _("confession not stated")
    known = record_kinds().get(kind or "")
    return known.label(page_language()) if known else kind or ""


def loaded_records() -> Loaded:
    return what_is_loaded(generation(), names_language())


def has_persons() -> bool:
    """An error's page asks too, when the store may be gone."""
    try:
        datasets = generation().manifest.datasets.values()
    except StoreError:
        return False
    return any(entry.counts.get("person") for entry in datasets)


def territory_total(place: Answer) -> int:
    """The records of all that was ever in a unit."""
    return graph().records(place=place.key, as_of="any", limit=0, hints=False).total


def reachable(text: str) -> str:
    """A URI or a citation that leads here, even if the store was given no base."""
    return served_at(text, request.url_root)


def needs_code_help(codes: Iterable[str | None]) -> bool:
    """Whether these have Cyrillic abbreviations that the reader may not know."""
    some = islice(filter(None, codes), _CODES_LOOKED_AT)
    return page_language() != "uk" and any(
        has_cyrillic(code) and parse_code(code).scheme == "fond-opys-sprava" for code in some
    )


def marked(text: str, matches: Iterable[Mapping[str, Any]]) -> Markup:
    """A title or a note, with the words marked on which the record's links rest."""
    wordings = sorted({match.get("words") or "" for match in matches} - {""}, key=len, reverse=True)
    if not wordings:
        return Markup.escape(text)
    # Whole words only: the village Верба is not the start of Вербаїв.
    pattern = "|".join(re.escape(words) for words in wordings)
    pieces = re.split(rf"(?<!\w)({pattern})(?!\w)", text)
    return Markup().join(
        Markup("<mark>%s</mark>") % piece if position % 2 else piece
        for position, piece in enumerate(pieces)
    )
