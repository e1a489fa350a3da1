"""What matching makes of a name, and of a record."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from archgraph.curate.descriptions.lexicon import language_rules
from archgraph.curate.descriptions.named import Cited, Named
from archgraph.curate.matching.known import Known
from archgraph.curate.matching.scales import Option
from archgraph.curate.matching.surroundings import Company
from archgraph.curate.matching.units import UnitMatcher
from archgraph.curate.matching.weights import weights
from archgraph.dates.spans import Spans
from archgraph.model import Record
from archgraph.names.scoring import SAME_NAME

# From this probability a place helps to find its neighbours, and `tag` proposes to accept it.
CONFIDENT = 0.85
# From this one a link is made too, if the place is so many times as likely as any other.
_LINKED, _MUCH_LIKELIER = 0.7, 3

# What an archivist decided that a name means: a place, or None for none that is loaded.
Decided = Callable[[Named], tuple[Known | None] | None]


@dataclass(frozen=True, eq=False)
class Match:
    """What one name means in a record. Records that are alike share one such object."""

    named: Named
    # Empty for a unit, which is in `units`.
    options: Sequence[Option]
    units: UnitMatcher
    company: Company
    # The archive writes its names in another script than the gazetteer, so they fit less well.
    is_translated: bool = False
    # How many of the archive's records have a settlement that is spelled so.
    records: int = 0
    # The archive names many settlements, and the gazetteer has nearly all of them.
    is_well_covered: bool = False

    @property
    def sure(self) -> Option | None:
        """The place to link to."""
        if not self.options or self.options[0].probability < _LINKED:
            return None
        best, *others = self.options
        if best.probability >= CONFIDENT:
            return best
        rival = next((each.probability for each in others if not each.candidate.is_part), 0)
        # Words that may be no name at all, or only its adjective, bear no second doubt.
        is_weak = self.named.cue == "bare" or self.named.is_derived
        if is_weak and best.candidate.similarity < SAME_NAME:
            return None
        if self.named.cue in ("bare", "body") and language_rules(self.named.lang).title_case:
            return None
        return best if best.probability >= _MUCH_LIKELIER * rival else None

    @property
    def sort(self) -> str:
        """Its line of `at_most` in `weights.toml`."""
        return "announced" if self.named.cue == "heading" else self.named.cue

    def confidence(self, option: Option) -> float:
        """The probability, which takes the words for a name, but no more than such words earn."""
        return min(option.probability, weights().at_most[self.sort])


@dataclass(frozen=True)
class Matched:
    """A record, with each name in its description and what it means."""

    record: Record
    days: Spans
    main: Sequence[tuple[Cited, Match]]
    mentioned: Sequence[tuple[Cited, Match]]
    # The units that the maker of its fonds served.
    jurisdiction: Sequence[tuple[Cited, Match]] = ()
