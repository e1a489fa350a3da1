"""What a place's timeline says: its bands, and in each the bars with their days."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from archgraph.answers import Answer
from archgraph.dates.days import day_number, iso_day
from archgraph.model.place import TERRITORIAL
from archgraph.web.pages.language import _
from archgraph.web.pages.rendering import this_year

_MOST_BARS = 40
_DISTRICT = 2
# Periods that are dated by the year leave up to this many years in doubt where they meet.
_SEAM_YEARS = 1.01


@dataclass
class Bar:
    label: str
    start: str | None
    end: str | None
    # `held`, `inferred` or `gap`.
    style: str = "held"
    certain: list[tuple[str | None, str | None]] = field(default_factory=list)
    place: Mapping[str, Any] | None = None
    # In a bar that is partly inferred: the parts that a source states.
    stated: list[tuple[str | None, str | None]] = field(default_factory=list)
    # What to write under it, if not its years.
    caption: str = ""


def bands_of(history: Answer) -> list[tuple[str, list[Bar]]]:
    """Each band's title, and its bars in order of time."""
    return [(title, _joined(bars)) for title, bars in _bands(history) if bars]


def moment_of(day: str, is_end: bool) -> float:
    """The start or the end of an ISO day, as a year with a fraction."""
    year, month, day_of_month = map(int, day.rsplit("-", 2))
    # Every year is drawn as a leap year, such as 2000.
    days_gone = date(2000, month, day_of_month).timetuple().tm_yday
    if not is_end:
        days_gone -= 1
    return year + days_gone / 366


def _bar(label: str, item: Mapping[str, Any], style: str = "held", place: Any = None) -> Bar:
    def widened(span: Mapping[str, Any], side: str) -> str | None:
        # A bound that is given as a year is in doubt within that year, which is not worth drawing.
        inner, outer = span[side], item[side]
        return outer if inner and outer and inner[:-6] == outer[:-6] else inner  # type: ignore[no-any-return]

    certain = [(widened(span, "from"), widened(span, "to")) for span in item["certain_during"]]
    stated = [(item["from"], item["to"])] if style == "held" else []
    return Bar(label, item["from"], item["to"], style, certain, place, stated)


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


def _name_bars(history: Answer) -> list[Bar]:
    """A register gives today's name no dates. Where others are known, that is not all time."""
    names = _names_drawn(history)
    bars = [_bar(name.name, name) for name in names]
    undated = [
        (name, bar)
        for name, bar in zip(names, bars, strict=True)
        if not (name["from"] or name["to"] or name.attested)
    ]
    for name, bar in undated:
        # Even a variant with no dates may be what the place was called before.
        older = [
            other for other in history.names if other.name != name.name and other.lang == name.lang
        ]
        if name.kind == "former":
            bar.certain, bar.caption = [], _("earlier; the years are not known")
        elif older and not history["to"]:
            ends = [end for other in older if (end := _last_known_day(other))]
            bar.start = max(ends, key=lambda end: moment_of(end, True), default=None)
            bar.certain, bar.caption = [(f"{this_year()}-01-01", None)], _("today")
    return bars


def _last_known_day(name: Answer) -> str | None:
    day: str | None = name.certain_during[-1]["to"] if name.certain_during else name["to"]
    return day


def _span(item: Mapping[str, Any]) -> tuple[float, float]:
    start, end = item["from"], item["to"]
    first = moment_of(start, False) if start else -math.inf
    return first, moment_of(end, True) if end else math.inf


def _shifted(day: str, days: int) -> str | None:
    return iso_day(day_number(int(day[:-6]), int(day[-5:-3]), int(day[-2:])) + days)


def _uncovered(chain: Answer, others: Sequence[Answer]) -> list[Answer]:
    """The parts of a chain's days on which none of the others holds, less mere boundary years."""
    parts = [Answer({"from": chain["from"], "to": chain["to"]})]
    for other in others:
        (start, end), left = _span(other), []
        for part in parts:
            first, last = _span(part)
            if end <= first or last <= start:
                left.append(part)
                continue
            if start - first > _SEAM_YEARS:
                left.append(Answer(part, to=_shifted(other["from"], -1)))
            if last - end > _SEAM_YEARS:
                left.append(Answer({**part, "from": _shifted(other["to"], 1)}))
        parts = left
    return parts


def _unit_bars(history: Answer) -> dict[int, list[Bar]]:
    """By level. A parent is drawn as its own link has it, whatever is in doubt further up."""
    levels: dict[int, list[Bar]] = {}
    territorial = [chain for chain in history.chains if chain.relation in TERRITORIAL]
    links = [link for link in history.subordinations if link.relation in TERRITORIAL]
    tops, parents_drawn = [], set()
    # The level of a unit's parent, whenever it has one. By name, as two datasets may have the unit.
    level_above: dict[str, int] = {}
    for chain in territorial:
        level = history.level or 0
        for position, place in enumerate(chain.places):
            level = place.level if place.level and place.level >= level else level + 1
            told = [chain]
            if position:
                level_above[chain.places[position - 1].name] = level
            if position == 0:
                told = [link for link in links if link.parent.key == place.key] or told
                if told[0] is not chain and place.key in parents_drawn:
                    continue
                parents_drawn.add(place.key)
            for item in told:
                label = place.label if item is chain else item.parent.label
                style = "inferred" if item.inferred else "held"
                levels.setdefault(level, []).append(_bar(label, item, style, place))
        tops.append((level, chain))
    # Only the days on which no chain gets any higher are a gap.
    gaps = [
        (max(top, level_above.get(chain.places[-1].name, 0) - 1), part)
        for top, chain in tops
        for part in _uncovered(chain, [other for higher, other in tops if higher > top])
    ]
    # No parent at all is a gap in the districts' band, since many a village had no local unit.
    # Of a place that only a catalogue knows, nobody can say that it outlived its parents.
    if not history.attested_only:
        gaps += [(_DISTRICT - 1 if _DISTRICT in levels else -1, gap) for gap in history.gaps]
    # Each goes into the first band above the level that it comes with.
    for top, gap in gaps:
        above = min((level for level in levels if level > top), default=None)
        if above is not None and gap["from"]:
            levels[above].append(Bar(_("gap"), gap["from"], gap["to"], "gap"))
    return levels


def _bands(history: Answer) -> Iterator[tuple[str, list[Bar]]]:
    yield _("Name"), _name_bars(history)
    yield _("Type"), [_bar(each.type, each) for each in history.types]
    levels = _unit_bars(history)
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


def _bounds(start: str | None, end: str | None) -> tuple[float, float]:
    return _span({"from": start, "to": end})


def _length(start: str | None, end: str | None) -> float:
    first, last = _bounds(start, end)
    return last - first


def _overlap(run: Bar, bar: Bar) -> float:
    """In years, for a bar that starts no earlier than the run. Nought if they just touch."""
    return _bounds(run.start, run.end)[1] - _bounds(bar.start, bar.end)[0]


def _continues(run: Bar, bar: Bar) -> bool:
    if run.place and bar.place:
        return bool(run.place["key"] == bar.place["key"]) and _overlap(run, bar) > -0.01
    return (run.label, run.style) == (bar.label, bar.style) and _overlap(run, bar) > -0.01


def _is_twin(run: Bar, bar: Bar) -> bool:
    """Two datasets may each have a unit. But a raion may also follow another of its name."""
    alike = bool(run.place and bar.place and run.place["name"] == bar.place["name"])
    return alike and _overlap(run, bar) > _SEAM_YEARS


def _without_seams(
    spans: Sequence[tuple[str | None, str | None]],
) -> list[tuple[str | None, str | None]]:
    """A year of change somewhere above a unit casts no doubt on the unit."""
    joined: list[tuple[str | None, str | None]] = []
    for start, end in sorted(spans, key=lambda span: _bounds(*span)):
        if joined and _bounds(start, end)[0] - _bounds(*joined[-1])[1] <= _SEAM_YEARS:
            if _bounds(start, end)[1] > _bounds(*joined[-1])[1]:
                joined[-1] = joined[-1][0], end
        else:
            joined.append((start, end))
    return joined


def _merged(bars: Sequence[Bar], are_one: Callable[[Bar, Bar], bool]) -> list[Bar]:
    runs: list[Bar] = []
    for bar in sorted(bars, key=lambda each: _bounds(each.start, each.end)[0]):
        run = next((run for run in runs if are_one(run, bar)), None)
        if run is None:
            if len(runs) < _MOST_BARS:
                runs.append(bar)
            continue
        run.certain += bar.certain
        run.stated += bar.stated
        if _bounds(bar.start, bar.end)[1] > _bounds(run.start, run.end)[1]:
            run.end = bar.end
        if bar.style == "inferred":
            run.style = bar.style
        run.label = " / ".join(dict.fromkeys(f"{run.label} / {bar.label}".split(" / ")))
    return runs


def _joined(bars: Sequence[Bar]) -> list[Bar]:
    """One bar for each run of time under one unit, however many chains and sources tell of it."""
    runs = _merged(_merged(bars, _continues), _is_twin)
    for run in runs:
        run.stated = _without_seams(run.stated) if run.style == "inferred" else []
        run.certain = _without_seams(run.certain)
        if run.place:
            # Beside a long certain stretch, the single years of attestations are only slivers.
            lasting = [span for span in run.certain if _length(*span) > _SEAM_YEARS]
            run.certain = lasting or run.certain
    return runs
