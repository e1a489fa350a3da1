"""What all pages share: their blueprint, and the functions that they and their templates call."""

import re
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any
from urllib.parse import urlencode

from flask import Blueprint, Response, render_template, request

from archgraph.model.base import uuid_of
from archgraph.web.pages.language import _, page_language

blueprint = Blueprint("pages", __name__)

PAGE_SIZE = 25


def address(path: str, /, **values: Any) -> str:
    """An address on this site that keeps a language chosen by the reader."""
    values = {"lang": request.args.get("lang")} | values
    # A value that a template lacks is written as nothing, too.
    query = urlencode({name: v for name, v in values.items() if v is not None and str(v)})
    page = f"{request.script_root}/{path}"
    return f"{page}?{query}" if query else page


def entity_address(kind: str, item: Mapping[str, Any], /, **values: Any) -> str:
    """By its key: the URI may be another site's, or start with a base that is not this address."""
    return address(f"{kind}/{uuid_of(item['key'])}", **values)


def here(**changes: Any) -> str:
    """This page with some values changed, and back at the start of its list."""
    return address(
        request.path.lstrip("/"), **{**request.args.to_dict(), "offset": None, **changes}
    )


def is_web_address(text: object) -> bool:
    return isinstance(text, str) and re.fullmatch(r"(?i)https?://[^\s/]\S*", text) is not None


def this_year() -> int:
    return datetime.now(UTC).year


def year_of(day: str | None) -> int | None:
    return int(day[:-6]) if day else None


def year_text(year: int) -> str:
    return str(year) if year > 0 else _("%(year)s BCE") % {"year": 1 - year}


def years(item: Mapping[str, Any], start: str = "from", end: str = "to") -> str:
    first, last = (
        "" if (y := year_of(item.get(side))) is None else year_text(y) for side in (start, end)
    )
    if first and last:
        return first if first == last else f"{first}–{last}"
    if first or last:
        return (_("from %(year)s") if first else _("until %(year)s")) % {"year": first or last}
    return ""


def century(first_year: int) -> str:
    """The century that starts in this year, as the question `persons` takes it."""
    return str(first_year // 100 + 1) if first_year >= 0 else f"{(1 - first_year) // 100} BCE"


def number(count: int) -> str:
    return f"{count:,}".replace(",", "," if page_language() == "en" else "\N{NO-BREAK SPACE}")


def distance(km: float) -> str:
    return f"{km:.1f}".replace(".", "." if page_language() == "en" else ",")


def offset() -> int:
    return max(0, request.args.get("offset", 0, type=int))


def error_page(document: dict[str, Any]) -> Response:
    return Response(render_template("error.html", error=document), document["status"])
