"""Adds the pages to an application, with their template functions and security headers."""

from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from flask import Flask, Response, send_from_directory

from archgraph.model.base import uuid_of
from archgraph.model.plain_fields import shown_fields
from archgraph.web.context import store

# Importing a module of pages adds its routes to the blueprint.
from archgraph.web.pages import (  # noqa: F401
    browsing,
    entities,
    map_features,
    maps,
    records,
    reference,
    searching,
)
from archgraph.web.pages.coverage import run_of_years, year_cells
from archgraph.web.pages.explaining import (
    has_persons,
    hint_text,
    kind_label,
    loaded_records,
    marked,
    needs_code_help,
    reachable,
    territory_total,
    why_chosen,
)
from archgraph.web.pages.grouping import merged_chains, runs
from archgraph.web.pages.language import LANGUAGES, _, ngettext, page_language
from archgraph.web.pages.rendering import (
    PAGE_SIZE,
    address,
    blueprint,
    century,
    distance,
    entity_address,
    here,
    is_web_address,
    number,
    offset,
    year_of,
    year_text,
    years,
)

_A_DAY = 86_400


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
    environment: Any = app.jinja_env
    environment.trim_blocks = environment.lstrip_blocks = True
    environment.add_extension("jinja2.ext.i18n")
    environment.install_gettext_callables(_, ngettext, newstyle=True)
    environment.tests.update(web_address=is_web_address, plain_year=str.isdecimal)
    environment.filters.update(
        years=years, century=century, number=number, year=year_of, year_text=year_text, translated=_
    )
    environment.filters.update(
        distance=distance,
        hint_text=hint_text,
        marked=marked,
        why_chosen=why_chosen,
        kind_label=kind_label,
        merged_chains=merged_chains,
        reachable=reachable,
        run_of_years=run_of_years,
        runs=runs,
        territory_total=territory_total,
        year_cells=year_cells,
    )
    environment.globals.update(
        address=address,
        entity_address=entity_address,
        has_persons=has_persons,
        here=here,
        loaded_records=loaded_records,
        needs_code_help=needs_code_help,
        page_language=page_language,
        languages=LANGUAGES,
        page_size=PAGE_SIZE,
        offset=offset,
        settings=app.extensions["archgraph"].settings,
        shown_fields=shown_fields,
        uuid_of=uuid_of,
    )
    app.config["SEND_FILE_MAX_AGE_DEFAULT"] = 0
    app.register_blueprint(blueprint)
    app.after_request(_security_headers)
