"""The map of any year, and the picture that it and every other page's map are made of."""

from collections.abc import Sequence

from flask import Response, redirect, render_template, request
from flask.typing import ResponseReturnValue

from archgraph.answers import Answer
from archgraph.collector import without_collection
from archgraph.errors import RequestError
from archgraph.formats.reading.xml import xml_text
from archgraph.web.context import graph
from archgraph.web.pages.language import _, names_language
from archgraph.web.pages.map_drawing import Feature, lay_out
from archgraph.web.pages.map_features import SUBJECTS, point_feature
from archgraph.web.pages.map_paths import lines_of
from archgraph.web.pages.rendering import blueprint, here, this_year, year_of, year_text
from archgraph.web.pages.viewport import Viewport

# Without scripts, a click is known only in pixels, so the picture has one of two fixed sizes.
_SIZES = {"narrow": (340, 400), "wide": (780, 560)}
_LEAST_PIXELS, _MOST_PIXELS = 120, 3_000
# Borders are cut off this far outside the picture, where the cut cannot be seen.
_MARGIN = 6
# What the address says, and the field of a unit that is then shaded by.
_SHADINGS = {"year": "records", "any": "all_records"}
# The slider of years reaches at least this far back, and at most this far.
_SLIDER_STARTS = (1800, 1500)
# Where there is nothing to show, an image must still not be a broken one.
_NO_MAP = '<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>'


def _viewport(features: Sequence[Feature], width: int, height: int) -> Viewport | None:
    """As the address has it; else around the features; else around all that is loaded."""
    if view := request.args.get("view", "").strip():
        return Viewport.read(view, width, height)
    points = [
        point
        for each in features
        if each["properties"]["role"] in ("main", "hit", "vicinity")
        for line in lines_of(each["geometry"])
        for point in line
    ]
    if not points and (box := graph().map(pixels=0).bbox):
        points = [box[:2], box[2:]]
    return Viewport.around(points, width, height) if points else None


def _side(name: str, default: int) -> int:
    return max(_LEAST_PIXELS, min(_MOST_PIXELS, request.args.get(name, default, type=int)))


def _clicked_point() -> list[Feature]:
    at = request.args.get("at", "").strip()
    return [point_feature(graph().locate(at=at))] if at else []


@blueprint.get("/map.svg")
@without_collection()
def picture() -> Response:
    """`of` says what is marked on it, and the other values are those of that thing's page."""
    subject, year = request.args.get("of", ""), request.args.get("year", "").strip()
    if subject and subject not in SUBJECTS:
        raise RequestError(f"of: “{subject}” is none of {', '.join(SUBJECTS)}")
    features = SUBJECTS[subject]() if subject else _clicked_point()
    viewport = _viewport(features, _side("width", 780), _side("height", 560))
    if viewport is None or (subject and not features):
        return Response(_NO_MAP, mimetype="image/svg+xml")
    shade = _SHADINGS.get(request.args.get("shade", ""), "")
    asked = {
        "bbox": viewport.bbox(_MARGIN),
        "pixels": max(viewport.width, viewport.height),
        "lang": names_language(),
    }
    view = graph().map(**asked, when=year, counts=bool(shade))  # type: ignore[arg-type]
    note, shown = "", year_text(year_of(view.day) or 0)
    if view.nearest_year and view.nearest_year > 0:
        # Some borders tell a visitor more than none, so long as nobody takes them for the year's.
        other = graph().map(**asked, when=f"{view.nearest_year:04d}")  # type: ignore[arg-type]
        view["units"], shade = other.units, ""
        note = _("No borders of %(year)s are loaded here. The dashed ones are of %(other)s.") % {
            "year": shown,
            "other": view.nearest_year,
        }
    drawn = lay_out(view, viewport, features, shade)
    text = render_template("map.svg", map=drawn, viewport=viewport, note=note, year=shown)
    response = Response(xml_text(text), mimetype="image/svg+xml")
    response.headers["Content-Security-Policy"] = "default-src 'none'"
    response.vary.add("Accept-Language")
    return response


@blueprint.get("/map")
def map_of_a_year() -> ResponseReturnValue:
    year, at = (request.args.get(name, "").strip() for name in ("year", "at"))
    clicked = _clicked_point()
    viewports = {name: _viewport(clicked, *size) for name, size in _SIZES.items()}
    for name, viewport in viewports.items():
        x, y = (request.args.get(f"{name}.{axis}", type=int) for axis in "xy")
        if viewport and x is not None and y is not None:
            lat, lon = viewport.position(x, y)
            used = dict.fromkeys((f"{name}.x", f"{name}.y"))
            return redirect(here(at=f"{lat:.4f},{lon:.4f}", view=viewport, **used) + "#here")
    wide = viewports["wide"]
    view = graph().map(when=year, pixels=0, bbox=wide.bbox(_MARGIN) if wide else "")
    if not year and view.nearest_year and view.nearest_year > 0:
        # With no year asked for, the map opens at the latest one that it can show.
        year = f"{view.nearest_year:04d}"
        view = graph().map(when=year, pixels=0)
    latest_start, earliest_start = _SLIDER_STARTS
    return render_template(
        "map.html",
        year=year,
        shown_year=year_of(view.day),
        nearest_year=view.nearest_year,
        slider=Answer(
            first=max(earliest_start, min(latest_start, view.first_year or latest_start)),
            last=this_year(),
        ),
        viewports=viewports if wide else {},
        at=at,
        point=graph().locate(at=at, when=year, lang=names_language()) if at else None,
    )


@blueprint.get("/map/here")
def what_was_here() -> str:
    """The piece of a page that a script shows after a click."""
    at, year = request.args.get("at", ""), request.args.get("year", "").strip()
    point = graph().locate(at=at, when=year, lang=names_language())
    return render_template("here.html", point=point, year=year)
