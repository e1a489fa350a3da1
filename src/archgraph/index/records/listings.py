"""Each record as a list shows it, worded when its dataset is indexed.

A page of results spends most of its time describing them. Reading one of these takes a third as
long as decoding the record and wording it anew.
"""

from collections.abc import Iterator

import msgspec

from archgraph.dates.days import iso_day
from archgraph.dates.spans import Spans
from archgraph.index.records.dating import Dating
from archgraph.index.records.shelves import Shelves
from archgraph.model import Record
from archgraph.model.base import uuid_of


class BriefListing(msgspec.Struct, frozen=True, array_like=True, gc=False):
    """The start of a `Listing`, which can be read without the rest."""

    # The URI that it came with, or None if it has the store's own, which ends in `uuid`.
    own_uri: str | None
    uuid: str
    key: str
    code: str | None
    title: str | None
    dates: str | None


class Listing(BriefListing, frozen=True):
    # The code to order it by, if that is not `code`.
    full_code: str | None
    level: str | None
    repository: str | None
    url: str | None
    # All but the URI that ends it. None if it is just repository, code, title and dates.
    citation: str | None
    # By its own dates or its title, in ISO 8601 and as days. `sure` is None if that is all of them.
    first: str | None
    last: str | None
    days: Spans
    sure: Spans | None


read_brief_listing = msgspec.msgpack.Decoder(BriefListing).decode
read_listing = msgspec.msgpack.Decoder(Listing).decode


def listings_of(shelves: Shelves, datings: tuple[Dating, ...]) -> Iterator[bytes]:
    encode = msgspec.msgpack.Encoder().encode
    rows = zip(shelves.records, shelves.full_codes(), shelves.repositories, datings, strict=True)
    for record, full_code, repository, (days, sure) in rows:
        to_order = full_code or record.code or code_in_use(record)
        listing = Listing(
            own_uri=record.own_uri or None,
            uuid=uuid_of(record.key),
            key=record.key,
            code=record.code or None,
            title=record.title or None,
            dates=record.dates or None,
            full_code=None if to_order == record.code else to_order,
            level=record.record_level or None,
            repository=repository or None,
            url=record.urls[0] if record.urls else None,
            citation=_unusual_citation(record, repository, to_order),
            first=iso_day(days[0][0]),
            last=iso_day(days[-1][1]),
            days=days,
            sure=None if sure == days else sure,
        )
        yield encode(listing)


def code_in_use(record: Record) -> str:
    """The first of a record's further codes that is still in use, if it has one."""
    return next((each.code for each in record.other_codes if not each.former), "")


def _unusual_citation(record: Record, repository: str, code: str) -> str | None:
    """What an archive needs to fetch the file, then what it is. None if it has just these parts."""
    dates = "" if record.dates in record.title else record.dates
    said = [part.rstrip(".") for part in (repository, code, record.title, dates)]
    if all(said) and said == [repository, code, said[2], dates]:
        return None
    return "".join([f"{part}. " for part in said if part])
