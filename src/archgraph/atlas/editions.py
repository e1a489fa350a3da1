"""The step `editions`: names and parents, dated by the editions of a classifier.

An edition brackets a change and does not date it. What two editions print alike certainly held
between them; what differs changed on some day after the one and no later than the other.
"""

import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from msgspec.structs import replace

from archgraph.atlas.classifier import Listed, read_edition, rows_of, trace_back
from archgraph.atlas.recipe_parts import period_of
from archgraph.atlas.steps import EditionsStep, UnitRule
from archgraph.atlas.workbench import Join, Workbench, folded
from archgraph.dates.days import AFTER_ALL, BEFORE_ALL
from archgraph.dates.period import Period
from archgraph.model import Appellation, Citation, Classification, Place, Subordination
from archgraph.names.alphabets import unmix
from archgraph.names.inflection import is_adjective_of
from archgraph.names.scoring import SAME_NAME, similarity

_WORD = re.compile(r"\w[\w’]*")
_APOSTROPHE = re.compile(r"(?<=\w)['`ʼ\"](?=\w)")


class _Run(NamedTuple):
    """Editions in a row that say the same, by their positions."""

    value: str
    first: int
    last: int


class _Unit(NamedTuple):
    """A unit that the codes name, with its name in each edition that has it."""

    rule: UnitRule
    parent: str
    names: list[str]


def add_editions(bench: Workbench, step: EditionsStep) -> None:
    """Run the step."""
    _Comparison(bench, step).run()


def in_usual_case(name: str) -> str:
    """A name that is printed in capitals, as it is written.

    >>> in_usual_case("КАМ'ЯНКА-БУЗЬКА")
    'Кам’янка-Бузька'
    """
    if not name.isupper():
        return name
    words = unmix(_APOSTROPHE.sub("’", name).lower())
    return _WORD.sub(lambda word: word[0].capitalize(), words)


def _runs(values: Sequence[str], key: Callable[[str], Hashable] = str) -> Iterator[_Run]:
    """An empty value is an edition that says nothing. A run has its latest spelling."""
    for _, group in groupby(range(len(values)), lambda position: key(values[position])):
        positions = list(group)
        if values[positions[-1]]:
            yield _Run(values[positions[-1]], positions[0], positions[-1])


class _Comparison:
    def __init__(self, bench: Workbench, step: EditionsStep) -> None:
        self._bench, self._step = bench, step
        self._editions = [
            read_edition(
                bench.files.paths(each.source, each.file)[0],
                bench.options(each.source, each.mapping),
                step.digits,
            )
            for each in step.editions
        ]
        # One more than there are editions: the names of today come last.
        self._dates = [period_of(each.date) for each in step.editions]
        self._dates.append(period_of(step.names_as_of))
        self._cited = [(Citation(each.source),) for each in step.editions]
        self._start, self._end = period_of(step.start).first, period_of(step.end).last
        self._known = self._read_codes()
        self._units: dict[str, _Unit] = {}

    def _read_codes(self) -> dict[str, str]:
        """For each code of the last edition, the id of the place that it is, or now belongs to."""
        bench, codes = self._bench, self._step.codes
        join = Join(self._step.join, bench.places)
        path = bench.files.paths(codes.source, codes.file)[0]
        rows = rows_of(path, bench.options(codes.source, codes.mapping), "id", "code")
        pairs = ((row["code"].zfill(self._step.digits), join.find(row["id"])) for row in rows)
        return {code: id_ for code, id_ in pairs if id_}

    def run(self) -> None:
        traced = self._trace()
        for id_ in traced[-1]:
            rows = [found.get(id_) for found in traced]
            parents = [self._parent(row.code, n) if row else "" for n, row in enumerate(rows)]
            links = tuple(
                Subordination(run.value, period=self._period(run), citations=self._cited[run.last])
                for run in _runs(parents)
            )
            self._bench.add(Place(id=id_, subordinations=links), self._step.codes.source)
            self._date_names(id_, [row.name if row else "" for row in rows])
        for code, unit in self._units.items():
            self._bench.add(self._unit_place(code, unit), self._step.codes.source)

    def _trace(self) -> list[dict[str, Listed]]:
        """For each edition, the row of each place."""
        wanted = set(self._bench.among(self._step.among))
        latest: dict[str, Listed] = {}
        for code, id_ in self._known.items():
            # Headings and the parts of a merged place come after the place's own row.
            if id_ in wanted and code in self._editions[-1]:
                latest.setdefault(id_, self._editions[-1][code])
        traced = [latest]
        for edition in reversed(self._editions[:-1]):
            traced.insert(0, trace_back(latest, edition, self._step.name_within, self._names_of))
            latest = latest | traced[0]
        return traced

    def _names_of(self, id_: str) -> list[str]:
        return [name.text for name in self._bench.places[id_].names]

    def _parent(self, code: str, edition: int, first_rule: int = 0) -> str:
        """The id of the unit that the first fitting rule finds. The unit is noted on the way."""
        for number, rule in enumerate(self._step.units[first_rule:], first_rule):
            if not (digits := re.fullmatch(rule.code, code)):
                continue
            own = digits[1].ljust(self._step.digits, "0")
            if not rule.type:
                return self._known.get(own, "")
            row = self._editions[edition].get(own)
            name = row and re.fullmatch(rule.name, row.name)
            if row and name and re.fullmatch(rule.category, row.category):
                parent = self._parent(own, edition, number + 1)
                unit = self._units.setdefault(own, _Unit(rule, parent, [""] * len(self._editions)))
                unit.names[edition] = name[1].strip()
                return own
        return ""

    def _bracketed(self, run: _Run) -> Period:
        """From after the edition before the run to before the one after it."""
        dates = self._dates
        first = dates[run.first - 1].first + 1 if run.first else BEFORE_ALL
        if run.last == len(dates) - 1:
            return Period(first, dates[run.first].last, AFTER_ALL, AFTER_ALL)
        last = dates[run.last + 1].last - 1
        return Period(first, dates[run.first].last, dates[run.last].first, last)

    def _period(self, run: _Run) -> Period:
        """The same within the years of the hierarchy. The last edition shows its last day."""
        wide = self._bracketed(run)
        is_last = run.last == len(self._editions) - 1
        ends = (self._end, self._end) if is_last else (wide.earliest_end, wide.last)
        days = (wide.first, wide.latest_start, *ends)
        first, latest_start, earliest_end, last = (
            min(max(d, self._start), self._end) for d in days
        )
        return Period(first, latest_start, earliest_end, last)

    def _named(self, run: _Run, listed_from: int) -> Period:
        """The first name that an edition prints may be of any age."""
        period = self._bracketed(run)
        return replace(period, first=BEFORE_ALL) if run.first == listed_from else period

    def _date_names(self, id_: str, printed: list[str]) -> None:
        """Make the place's one official name the last of those that the editions print."""
        names, language = self._bench.places[id_].names, self._bench.recipe.language
        official = [
            name for name in names if name.name_kind == "official" and name.lang == language
        ]
        if len(official) != 1 or official[0].period:
            return
        spellings, variants = self._as_renamings([*printed, official[0].text])
        # An edition that lacks the place attests no name of it.
        listed_from = next((n for n, name in enumerate(printed) if name), len(printed))
        *earlier, latest = _runs([""] * listed_from + spellings[listed_from:])
        kept = [name for name in names if name is not official[0]]
        kept += [
            Appellation(in_usual_case(text), language, "variant", citations=self._cited[edition])
            for edition, text in variants
        ]
        kept += [
            Appellation(
                in_usual_case(run.value),
                language,
                period=self._named(run, listed_from),
                citations=self._cited[run.last],
            )
            for run in earlier
        ]
        kept.append(replace(official[0], period=self._named(latest, listed_from)))
        self._bench.change(id_, names=tuple(kept))

    @staticmethod
    def _as_renamings(printed: list[str]) -> tuple[list[str], list[tuple[int, str]]]:
        """The names with only the true changes left, and the other spellings by their editions."""
        names, variants = list(printed), []
        for edition in reversed(range(len(names) - 1)):
            own, later = names[edition], names[edition + 1]
            if not own or folded(own) == folded(later):
                names[edition] = later
            elif similarity(own, later)[0] >= SAME_NAME:
                names[edition] = later
                variants.append((edition, own))
        return names, variants

    def _unit_place(self, code: str, unit: _Unit) -> Place:
        printed = [edition for edition, name in enumerate(unit.names) if name]
        first, last = printed[0], printed[-1]
        # A name such as "council of Smyha" has its type word in it.
        says_its_type = False
        if unit.rule.after_seat:
            seat = in_usual_case(unit.names[last])
            adjective = self._adjective(code, seat)
            says_its_type = not adjective
            in_life = [adjective or unit.rule.after_seat.replace("{}", seat)] * (last + 1 - first)
        else:
            in_life, _ = self._as_renamings(unit.names[first : last + 1])
        names = [""] * first + in_life
        language = self._bench.recipe.language
        return Place(
            id=code,
            same_as=(f"{self._step.authority}:{code}",) if self._step.authority else (),
            level=unit.rule.level,
            names=tuple(
                Appellation(in_usual_case(run.value), language, period=self._period(run))
                for run in _runs(names)
            ),
            types=(Classification(unit.rule.type, word_position="none" if says_its_type else ""),),
            subordinations=tuple(map(Subordination, self._with_forerunners(unit.parent))),
            citations=self._cited[last],
        )

    def _with_forerunners(self, parent: str) -> list[str]:
        """A known unit that is younger than the hierarchy took over from those that it succeeds."""
        bench = self._bench
        if parent in self._units or not parent or bench.life(parent).first <= self._start:
            return [parent] if parent else []
        return [parent] + [
            id_
            for id_, place in bench.places.items()
            for link in place.connections
            if (link.role, link.other) == ("successor", parent)
            if bench.life(id_).last >= self._start
        ]

    def _adjective(self, code: str, seat: str) -> str:
        """The name of the unit that the seat is in today, if that is called after it."""
        places = self._bench.places
        links = places[self._known[code]].subordinations if code in self._known else ()
        today = (link for link in links if link.parent in places and link.parent not in self._units)
        names = (name.text for link in today for name in places[link.parent].names)
        return next((name for name in names if is_adjective_of(name, seat)), "")
