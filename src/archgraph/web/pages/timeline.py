"""The geometry of a place's timeline. The template draws it as SVG.

The scale is not linear: each stretch between two changes gets room by the square root of its
length, so that a renaming ten years ago shows as plainly as a century of quiet.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from archgraph.answers import Answer
from archgraph.web.pages.rendering import this_year, years
from archgraph.web.pages.timeline_bars import Bar, bands_of, moment_of

_LANE, _HEADING, _AXIS = 51, 19, 24
_PIXELS_PER_LETTER = 7.1
_NARROWEST_PIXELS = 7
# How far an open side is drawn beyond the last known year.
_OPEN_YEARS = 12


@dataclass(eq=False)
class _Lane:
    """How far a row's bars and labels reach, and how many bars it has."""

    bars_end: float = 0
    labels_end: float = 0
    count: int = 0


def timeline(history: Answer, year: int | None, width: int, margin: bool) -> Answer | None:
    """Positions in per cent of the width, labels packed for `width` pixels. None if undated.

    The bands' titles stand in a `margin` to the left, or else each on a line of its own.
    """
    bands = bands_of(history)
    every = [bar for _title, bars in bands for bar in bars]
    changes = {
        round(moment_of(day, is_end))
        for bar in every
        for day, is_end in ((bar.start, False), (bar.end, True))
        if day
    }
    attested = {
        round(moment_of(s, False))
        for bar in every
        if not (bar.start or bar.caption)
        for s, _end in bar.certain
        if s
    }
    if not (stops := sorted(changes | attested)):
        return None
    ticks = list(stops)
    if any(bar.start is None for bar in every):
        stops.insert(0, stops[0] - _OPEN_YEARS)
    if any(bar.end is None for bar in every) or len(stops) == 1:
        stops.append(max(this_year() + 1, stops[-1] + 1))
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
        return x(moment_of(start, False)) if start else 0, x(moment_of(end, True)) if end else 100

    left, right = extent(bar.start, bar.end)
    dates = bar.caption or years({"from": bar.start, "to": bar.end})
    most = int(width / _PIXELS_PER_LETTER) - 1
    label = bar.label if len(bar.label) <= most else f"{bar.label[: most - 1]}…"
    needed = 100 * _PIXELS_PER_LETTER * (max(len(label), len(dates)) + 0.5) / width
    # A name that is certain only today is written at today's end.
    flush_right = left + needed > 100 or bool(bar.caption and bar.certain)
    label_left = max(0, 100 - needed) if flush_right else left
    # Neighbours that share only their boundary year follow one another.
    settled = x(moment_of(bar.start, False) + 1) if bar.start else 0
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
        stated=[(a, round(b - a, 2)) for a, b in (extent(*span) for span in bar.stated)],
        certain=[(a, round(max(b - a, least), 2)) for a, b in solid],
    )


def _spaced(ticks: list[tuple[float, int]], width: int) -> list[Answer]:
    kept: list[Answer] = []
    for position, year in ticks:
        if not kept or (position - kept[-1].x) * width / 100 > (
            52 if len(kept) == 1 or position > 96 else 38
        ):
            if position < 4:
                anchor = "start"
            elif position > 96:
                anchor = "end"
            else:
                anchor = "middle"
            kept.append(Answer(x=position, year=year, anchor=anchor))
    return kept
