"""The geometry of a place's timeline. The template draws it as SVG.

The scale is not linear: each stretch between two changes gets room by the square root of its
length, so that a renaming ten years ago shows as plainly as a century of quiet.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from archgraph.answers import Answer
from archgraph.model.place import TERRITORIAL
from archgraph.web.pages.language import _
from archgraph.web.pages.rendering import years

_LANE, _HEADING, _AXIS = 51, 19, 24
_PIXELS_PER_LETTER = 7.1
_NARROWEST_PIXELS = 7
_MOST_BARS = 40
_DISTRICT = 2
# How far an open side is drawn beyond the last known year.
_OPEN_YEARS = 12


@dataclass
class Bar:
    label: str
    start: str | None
    end: str | None
    # `held`, `inferred` or `gap`.
    style: str = "held"
    certain: list[tuple[str | None, str | None]] = field(default_factory=list)
    place: Mapping[str, Any] | None = None


@dataclass(eq=False)
class _Lane:
    """How far a row's bars and labels reach, and how many bars it has."""

    bars_end: float = 0
    labels_end: float = 0
    count: int = 0


def _moment(day: str, is_end: bool) -> float:
    return (
        int(day[:-6])
        + (date(2000, int(day[-5:-3]), int(day[-2:])).timetuple().tm_yday - 1 + is_end) / 366
    )


def _bar(label: str, item: Mapping[str, Any], style: str = "held", place: Any = None) -> Bar:
    def widened(span: Mapping[str, Any], side: str) -> str | None:
        # A bound that is given as a year is in doubt within that year, which is not worth drawing.
        inner, outer = span[side], item[side]
        return outer if inner and outer and inner[:-6] == outer[:-6] else inner  # type: ignore[no-any-return]

    certain = [(widened(span, "from"), widened(span, "to")) for span in item["certain_during"]]
    return Bar(label, item["from"], item["to"], style, certain, place)


def _share_years(one: Answer, other: Answer) -> bool:
    """Whether two spans have more in common than a boundary year."""
    return all(
        not (a["from"] and b["to"]) or int(a["from"][:-6]) < int(b["to"][:-6])
        for a, b in ((one, other), (other, one))
    ) or (one["from"], one["to"]) == (other["from"], other["to"])


def _names_drawn(history: Answer) -> list[Answer]:
    """The official names in the page's language, and in another for the years that it lacks."""
    official = [name for name in history.names if name.kind in ("official", "former")]
    wanted = (history.lang or "").removesuffix("-Latn") if history.generated else history.lang
    drawn: list[Answer] = []
    for lang in dict.fromkeys([wanted, *(name.lang for name in official)]):
        names = (name for name in official if name.lang == lang)
        drawn += [name for name in names if not any(_share_years(name, each) for each in drawn)]
    return drawn


def _bands(history: Answer) -> Iterator[tuple[str, list[Bar]]]:
    yield _("Name"), [_bar(name.name, name) for name in _names_drawn(history)]
    yield _("Type"), [_bar(each.type, each) for each in history.types]
    levels: dict[int, list[Bar]] = {}
    territorial = [c for c in history.chains if c.relation in TERRITORIAL]
    tops = []
    for chain in territorial:
        level = history.level or 0
        for place in chain.places:
            level = place.level if place.level and place.level >= level else level + 1
            style = "inferred" if chain.inferred else "held"
            levels.setdefault(level, []).append(_bar(place.label, chain, style, place))
        tops.append(level)
    # A chain that stops short leaves a gap in the next band up. No parent at all leaves one in
    # the districts' band, if there is one, since many a village never had a local unit.
    bottom = _DISTRICT - 1 if _DISTRICT in levels else -1
    short = [(top, chain) for top, chain in zip(tops, territorial, strict=True) if chain["from"]]
    for top, gap in [*short, *((bottom, gap) for gap in history.gaps if gap["from"])]:
        if (above := min((level for level in levels if level > top), default=None)) is not None:
            levels[above].append(Bar(_("gap"), gap["from"], gap["to"], "gap"))
    titles = {
        1: _("Local unit"),
        2: _("District"),
        3: _("Province"),
        4: _("Republic or land"),
        5: _("Country"),
    }
    for level in sorted(levels):
        yield titles.get(level, _("Above that")), levels[level]
    for relation, title in (("religious", _("Church")), ("judicial", _("Court"))):
        chains = [chain for chain in history.chains if chain.relation == relation]
        yield title, [_bar(chain.places[0].label, chain, place=chain.places[0]) for chain in chains]


def _touch(end: str | None, start: str | None) -> bool:
    """Whether one span ends on the eve of the next."""
    return bool(end and start and abs(_moment(start, False) - _moment(end, True)) < 0.01)


def _joined(bars: Sequence[Bar]) -> list[Bar]:
    """One bar for each run of time under one place, whatever changed above it."""
    joined: list[Bar] = []
    last_of: dict[object, Bar] = {}
    for bar in sorted(
        bars, key=lambda each: _moment(each.start, False) if each.start else -math.inf
    ):
        key = (bar.place["key"] if bar.place else bar.label, bar.style)
        run = last_of.get(key)
        if run is None or (
            run.end and bar.start and _moment(bar.start, False) > _moment(run.end, True) + 0.01
        ):
            joined.append(bar)
            last_of[key] = bar
            continue
        for start, end in bar.certain:
            if run.certain and _touch(run.certain[-1][1], start):
                start = run.certain.pop()[0]
            run.certain.append((start, end))
        if run.end and (bar.end is None or _moment(bar.end, True) > _moment(run.end, True)):
            run.end = bar.end
        if bar.label not in run.label.split(" / "):
            run.label += f" / {bar.label}"
    return joined[:_MOST_BARS]


def timeline(history: Answer, year: int | None, width: int, margin: bool) -> Answer | None:
    """Positions in per cent of the width, labels packed for `width` pixels. None if undated.

    The bands' titles stand in a `margin` to the left, or else each on a line of its own.
    """
    bands = [(title, _joined(bars)) for title, bars in _bands(history) if bars]
    every = [bar for _title, bars in bands for bar in bars]
    changes = {
        round(_moment(day, is_end))
        for bar in every
        for day, is_end in ((bar.start, False), (bar.end, True))
        if day
    }
    attested = {
        round(_moment(s, False)) for bar in every if not bar.start for s, _end in bar.certain if s
    }
    if not (stops := sorted(changes | attested)):
        return None
    ticks = list(stops)
    if any(bar.start is None for bar in every):
        stops.insert(0, stops[0] - _OPEN_YEARS)
    if any(bar.end is None for bar in every) or len(stops) == 1:
        stops.append(max(datetime.now(UTC).year + 1, stops[-1] + 1))
    room = [0.0, *accumulate(math.sqrt(later - earlier) for earlier, later in pairwise(stops))]

    def x(moment: float) -> float:
        return round(100 * float(np.interp(moment, stops, room)) / room[-1], 2)

    drawn, top, heading = [], _AXIS, 4 if margin else _HEADING
    for title, bars in bands:
        lanes: list[_Lane] = []
        shapes = [_shape(bar, x, lanes, top + heading, width) for bar in bars]
        drawn.append(Answer(title=title, y=top, bars=shapes))
        top += heading + _LANE * len(lanes) + 2
    marker = x(year + 0.5) if year is not None and stops[0] <= year < stops[-1] else None
    shown = _spaced([(x(t), t) for t in ticks], width)
    shapes = [shape for band in drawn for shape in band.bars]
    styles = {shape.style for shape in shapes}
    if any(s.style == "held" and sum(w for _x, w in s.certain) < s.width - 0.5 for s in shapes):
        styles.add("possible")
    return Answer(height=top, bands=drawn, ticks=shown, marker=marker, year=year, styles=styles)


def _shape(
    bar: Bar, x: Callable[[float], float], lanes: list[_Lane], top: int, width: int
) -> Answer:
    """The bar goes into the first lane that has room for it and for its label."""

    def extent(start: str | None, end: str | None) -> tuple[float, float]:
        return x(_moment(start, False)) if start else 0, x(_moment(end, True)) if end else 100

    left, right = extent(bar.start, bar.end)
    dates = years({"from": bar.start, "to": bar.end})
    most = int(width / _PIXELS_PER_LETTER) - 1
    label = bar.label if len(bar.label) <= most else f"{bar.label[: most - 1]}…"
    needed = 100 * _PIXELS_PER_LETTER * (max(len(label), len(dates)) + 0.5) / width
    flush_right = left + needed > 100
    label_left = max(0, min(left, 100 - needed))
    # Neighbours that share only their boundary year follow one another.
    settled = x(_moment(bar.start, False) + 1) if bar.start else 0
    lane = next(
        (n for n in lanes if n.bars_end <= settled + 0.3 and n.labels_end <= label_left), None
    )
    if lane is None:
        lanes.append(lane := _Lane())
    lane.bars_end, lane.labels_end, lane.count = right, label_left + needed, lane.count + 1
    least = 100 * _NARROWEST_PIXELS / width
    solid = [extent(*span) for span in bar.certain]
    return Answer(
        label=label,
        years=dates,
        style=bar.style,
        second=lane.count % 2 == 0,
        x=left,
        width=round(max(right - left, least), 2),
        y=top + lanes.index(lane) * _LANE,
        label_x=100 if flush_right else left,
        anchor="end" if flush_right else "start",
        certain=[(a, round(max(b - a, least), 2)) for a, b in solid],
    )


def _spaced(ticks: list[tuple[float, int]], width: int) -> list[Answer]:
    kept: list[Answer] = []
    for position, year in ticks:
        if not kept or (position - kept[-1].x) * width / 100 > (
            52 if len(kept) == 1 or position > 96 else 38
        ):
            anchor = "start" if position < 4 else "end" if position > 96 else "middle"
            kept.append(Answer(x=position, year=year, anchor=anchor))
    return kept
