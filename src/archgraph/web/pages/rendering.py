"""What all pages share: their blueprint, the functions that templates call, and their headers."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import urlencode, urlsplit

from flask import Blueprint, Flask, Response, render_template, request, send_from_directory

from archgraph.model.base import uuid_of
from archgraph.web.context import store
from archgraph.web.pages.language import LANGUAGES, _, ngettext, page_language

blueprint = Blueprint("pages", __name__)

PAGE_SIZE = 25
_A_DAY = 86_400


def address(path: str, /, **values: Any) -> str:
    """An address on this site that keeps a language chosen by the reader."""
    values = {"lang": request.args.get("lang")} | values
    query = urlencode({name: value for name, value in values.items() if value not in (None, "")})
    return f"{request.script_root}/{path}{'?' * bool(query)}{query}"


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


def offset() -> int:
    return max(0, request.args.get("offset", 0, type=int))


def error_page(document: dict[str, Any]) -> Response:
    return Response(render_template("error.html", error=document), document["status"])


@blueprint.get("/leaflet/<path:name>")
def leaflet(name: str) -> Response:
    from xstatic.pkg import leaflet as package

    return send_from_directory(Path(package.BASE_DIR), name, max_age=_A_DAY)


def _security_headers(response: Response) -> Response:
    response.headers.setdefault("X-Content-Type-Options", "nosniff")
    if response.mimetype == "text/html":
        tiles = urlsplit(store().settings.tile_url.replace("{s}", "*"))
        tile_host = f" {tiles.scheme}://{tiles.netloc}" if tiles.netloc else ""
        response.headers.setdefault(
            "Content-Security-Policy",
            "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
            f"img-src 'self' data:{tile_host}; form-action 'self'; "
            "base-uri 'none'; frame-ancestors 'none'",
        )
        response.headers["Referrer-Policy"] = "strict-origin-when-cross-origin"
        response.vary.add("Accept-Language")
    return response


def register_pages(app: Flask) -> None:
    # Importing a module of pages adds its routes to the blueprint.
    from archgraph.web.pages import browsing, maps, marc, records, reference, searching  # noqa: F401

    environment: Any = app.jinja_env
    environment.trim_blocks = environment.lstrip_blocks = True
    environment.add_extension("jinja2.ext.i18n")
    environment.install_gettext_callables(_, ngettext, newstyle=True)
    environment.tests.update(web_address=is_web_address, plain_year=str.isdecimal)
    environment.filters.update(
        years=years, century=century, number=number, year=year_of, year_text=year_text, translated=_
    )
    environment.globals.update(
        address=address,
        entity_address=entity_address,
        here=here,
        page_language=page_language,
        languages=LANGUAGES,
        page_size=PAGE_SIZE,
        offset=offset,
        settings=app.extensions["archgraph"].settings,
        uuid_of=uuid_of,
    )
    app.config["SEND_FILE_MAX_AGE_DEFAULT"] = 0
    app.register_blueprint(blueprint)
    app.after_request(_security_headers)
