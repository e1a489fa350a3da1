"""Matches every name in a dataset's records, one archive at a time."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from msgspec.structs import replace

from archgraph.curate.descriptions.named import Cited
from archgraph.curate.descriptions.records import Described, DescriptionReader, texts_of
from archgraph.curate.matching.archive import Archive, File, Finders
from archgraph.curate.matching.candidates import CandidateFinder
from archgraph.curate.matching.known import Known, KnownPlaces
from archgraph.curate.matching.matches import CONFIDENT, Decided, Match, Matched
from archgraph.curate.matching.qualifiers import Qualifiers
from archgraph.curate.matching.reading_in_halves import read_texts
from archgraph.curate.matching.traditions import Traditions
from archgraph.curate.matching.unit_candidates import UnitFinder
from archgraph.dates.spans import Spans, possible_days
from archgraph.model import Record

__all__ = ["CONFIDENT", "Decided", "Match", "Matched", "match_records"]


def match_records(
    known: KnownPlaces,
    records: Sequence[Record],
    stated: Mapping[str, Sequence[Known]],
    decided: Decided,
    elsewhere: Sequence[Record] = (),
) -> Iterator[Matched]:
    """`records` are in shelf order. `stated` has the places of those that need no more, by key.

    `elsewhere` are the fonds and series that other datasets describe.
    """
    finders = Finders(CandidateFinder(known), UnitFinder(known), Qualifiers(known))
    texts = read_texts(texts_of(records), known)
    reader = DescriptionReader(records, known, finders.qualifiers.unit_called, elsewhere, texts)
    days_of = cache(possible_days)
    archives: dict[str, list[File]] = defaultdict(list)
    for record in records:
        described = reader.describe(record, record.key in stated)
        fonds, own_places = reader.levels.fonds_of(record), stated.get(record.key, ())
        file = File(record, days_of(record.periods), described, own_places, fonds)
        archives[record.repository].append(file)
    for repository, files in archives.items():
        in_its_name = [each.named for each in reader.read_text(repository)]
        files = _with_kinds_settled(files, finders)
        yield from Archive(known, files, in_its_name, decided, finders).matched()


def _with_kinds_settled(files: list[File], finders: Finders) -> list[File]:
    names = (cited.named for file in files for part in file.described for cited in part)
    traditions = Traditions(names, finders.units, finders.settlements)
    if not traditions.is_needed:
        return files

    @cache
    def settled(part: tuple[Cited, ...], days: Spans) -> tuple[Cited, ...]:
        return tuple(replace(each, named=traditions.settled(each.named, days)) for each in part)

    return [
        file._replace(described=Described(*(settled(part, file.days) for part in file.described)))
        for file in files
    ]
