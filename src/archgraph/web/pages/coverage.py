""" "Where to look": a row of years for each archive and fonds, and for each series of books."""

from collections import Counter
from collections.abc import Iterator, Sequence

from archgraph.answers import Answer, Book, Coverage, CoveredYears, Series
from archgraph.web.pages.language import _
from archgraph.web.pages.rendering import year_text

# The rest of an archive's fonds are behind its link.
_MOST_FONDS = 6
_MOST_TICKS = 5
# On a shorter scale, one year would look like an age.
_LEAST_YEARS = 40
_TICK_STEPS = (5, 10, 20, 25, 50, 100, 200, 500, 1_000, 5_000)


def coverage_chart(coverage: Coverage, year: int | None) -> Answer | None:
    """Positions in per cent of the width. The scale takes in the year that was asked for."""
    if not coverage.records:
        return None
    bounds = [bound for run in coverage.years + coverage.other_years for bound in run]
    if bounds and year is not None:
        bounds.append(year)
    first, last = min(bounds, default=0) // 5 * 5, max(bounds, default=0) // 5 * 5 + 5

    spare = max(0, _LEAST_YEARS - (last - first)) // 10 * 5
    first, last = first - spare, last + spare

    def x(moment: float) -> float:
        return round(100 * (moment - first) / (last - first), 2)

    def bars(runs: Sequence[Sequence[int]]) -> list[Answer]:
        return [Answer(x=x(a), width=round(x(b + 1) - x(a), 2), first=a, last=b) for a, b in runs]

    def row(covered: CoveredYears) -> Answer:
        return Answer(covered, own=bars(covered.years), other=bars(covered.other_years))

    fitting = (step for step in _TICK_STEPS if (last - first) / step <= _MOST_TICKS)
    step = next(fitting, last - first)
    ticks = [tick for tick in range(first, last + 1) if bounds and tick % step == 0]
    return Answer(
        archives=[
            Answer(row(archive), fonds=[row(fonds) for fonds in archive.fonds[:_MOST_FONDS]])
            for archive in coverage.archives
        ],
        ticks=[Answer(x=x(tick), year=tick) for tick in ticks],
        marker=x(year + 0.5) if bounds and year is not None else None,
    )


def year_cells(series: Series, year: int | None) -> Iterator[Answer]:
    """The books in order, with the gaps between them. Each has a `label`, and a gap no `book`.

    A book of the `year` is `chosen`.
    """
    repeats: Counter[str] = Counter()
    covered_until = None
    for book in series.books:
        if book.years and covered_until is not None:
            # A book with several periods has its own gaps in its label.
            missing = [covered_until + 1, book.years[0][0] - 1]
            if missing[0] <= missing[1]:
                yield Answer(book=None, label=run_of_years(missing), long=missing[0] < missing[1])
        if book.years:
            covered_until = max(book.years[-1][1], covered_until or book.years[-1][1])
        label = _label(book)
        repeats[label] += 1
        chosen = year is not None and any(first <= year <= last for first, last in book.years)
        yield Answer(book=book, label=label, number=repeats[label], chosen=chosen)


def run_of_years(run: list[int]) -> str:
    return "–".join(map(year_text, dict.fromkeys(run)))


def _label(book: Book) -> str:
    return ", ".join(map(run_of_years, book.years)) or book.dates or _("undated")
