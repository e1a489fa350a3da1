"""Which records attest each wording, and for which years."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from archgraph.curate.descriptions.named import Named
from archgraph.curate.matching.traditions import first_year_of
from archgraph.dates.days import AFTER_ALL, BEFORE_ALL, day_number
from archgraph.dates.period import Period
from archgraph.dates.spans import Spans
from archgraph.model import Record


@dataclass
class Witnesses:
    """For each wording, the first record that has it, and the days of all that do."""

    record: dict[Named, Record] = field(default_factory=dict)
    first_day: dict[Named, int] = field(default_factory=dict)
    last_day: dict[Named, int] = field(default_factory=dict)
    # For a unit that is not loaded: the adjectives that the gazetteer has for its seat.
    adjectives: dict[Named, list[str]] = field(default_factory=dict)

    def add(self, named: Named, record: Record, days: Spans) -> None:
        self.record.setdefault(named, record)
        if days[-1][1] != AFTER_ALL:
            self.last_day[named] = max(days[-1][1], self.last_day.get(named, BEFORE_ALL))
        if named.is_unit and (year := first_year_of(named.word)) and days[0][0] != BEFORE_ALL:
            # An older book only borrows the name: there was no raion in 1850.
            since = day_number(year, 1, 1)
            for first in [max(first, since) for first, last in days if last >= since][:1]:
                self.first_day[named] = min(first, self.first_day.get(named, AFTER_ALL))

    def years_attested(self, wordings: Iterable[Named]) -> Period | None:
        """For a raion or an okruha, which no map has: the years of the records that name it.

        A catalogue may still use a later name for them, so they are not certain.
        """
        dated = [named for named in wordings if named in self.first_day and named in self.last_day]
        if not dated:
            return None
        first = min(self.first_day[named] for named in dated)
        last = max(self.last_day[named] for named in dated)
        return Period(first, first, last, last, approximate=True)
