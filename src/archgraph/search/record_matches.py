"""A record in a list, and why it is there."""

from archgraph import answers
from archgraph.dates.days import iso_day
from archgraph.dates.spans import ALL_TIME, Spans, intersection
from archgraph.index.arrays.columns import Rank
from archgraph.index.records.catalogue import Tag
from archgraph.index.records.catalogue_file import NO_DESCRIPTION, STATED_BY_RECORD
from archgraph.index.records.dating import FROM_ABOVE, FROM_TITLE
from archgraph.index.records.listings import read_brief_listing, read_listing
from archgraph.index.records.taggings import INHERITED, MAIN, MENTIONED, ROLE_NAMES
from archgraph.index.store_index import Index
from archgraph.search.kinds import KindFilter
from archgraph.search.match_ways import Grounds, Way, Ways
from archgraph.search.summaries import summaries_in
from archgraph.search.usual_matches import UsualMatches, match_fields

# Copying a dictionary and filling it in is quicker than making one, and a page has many.
_RECORD = dict.fromkeys(
    (
        *("uri", "key", "code", "full_code", "title", "dates", "from", "to", "dates_from", "level"),
        *("confession", "genre", "repository", "url", "dataset", "citation", "certain", "matches"),
    )
)
_DATES_FROM = {FROM_TITLE: "title", FROM_ABOVE: "above"}


def record_summary(index: Index, rank: Rank, grounds: Grounds) -> answers.Record:
    return Hits(index, grounds).summary(rank)


class Hits:
    """Describes the records of one answer. A page spends most of its time here."""

    def __init__(self, index: Index, grounds: Grounds, kinds: KindFilter | None = None) -> None:
        self._asked_kinds = kinds or None
        self._catalogue = index.catalogue
        self._uri_start = f"{index.base}/record/"
        self._grounds = grounds
        self._best_way = Ways(index, grounds).best
        summaries = summaries_in(index, grounds.lang)
        self._places = summaries.of
        # Then a place that is only mentioned can match by nothing but the units named with it.
        self._by_units_alone = grounds.place is not None and not grounds.nearby
        self._usual: UsualMatches | None = None
        if grounds.place is not None and not (grounds.as_of or grounds.nearby):
            self._usual = UsualMatches(index, summaries, grounds.place, grounds.relation)

    def brief(self, rank: Rank) -> answers.BriefRecord:
        listing = read_brief_listing(self._catalogue.listing(rank))
        return answers.BriefRecord(
            {
                "uri": listing.own_uri or self._uri_start + listing.uuid,
                "key": listing.key,
                "code": listing.code,
                "title": listing.title,
                "dates": listing.dates,
            }
        )

    def summary(self, rank: Rank) -> answers.Record:
        catalogue = self._catalogue
        listing = read_listing(catalogue.listing(rank))
        kinds = catalogue.kinds(rank)
        record = answers.Record(_RECORD)
        record["uri"] = uri = listing.own_uri or self._uri_start + listing.uuid
        record["key"] = listing.key
        record["dataset"] = listing.key.partition(":")[0]
        record["code"] = listing.code
        record["full_code"] = code = listing.full_code or listing.code
        record["title"] = title = listing.title
        record["dates"] = listing.dates
        record["from"] = listing.first
        record["to"] = listing.last
        record["level"] = listing.level
        record["confession"] = [*kinds.confessions]
        record["genre"] = [*kinds.genres]
        record["repository"] = listing.repository
        record["url"] = listing.url
        if listing.citation is None and title:
            cited = f"{listing.repository}. {code}. {title.rstrip('.')}. {listing.dates}. {uri}"
        else:
            cited = f"{listing.citation}{uri}"
        record["citation"] = cited

        days, sure, asked = listing.days, listing.sure, self._grounds.days
        if sure is None:
            if asked and (len(asked) > 1 or days[0][0] < asked[0][0] or days[-1][1] > asked[0][1]):
                days = intersection(days, asked)
            sure = days
        else:
            days = self._doubtful_days(rank, days, record)
            if asked:
                days, sure = intersection(days, asked), intersection(sure, asked)
        if sure is days and self._usual and (match := self._usual.of_record(rank, days)):
            record["matches"], certain = [match], True
        else:
            record["matches"], certain = self._matches(rank, days, sure)
        if self._asked_kinds is not None:
            certain = certain and self._asked_kinds.admits(kinds, certain=True)
        record["certain"] = certain
        return record

    def _doubtful_days(self, rank: Rank, own: Spans, record: answers.Record) -> Spans:
        """The days of a record that may have no dates itself. It is told where they come from."""
        dated_by = self._catalogue.file.dated_by.item(rank)
        record["dates_from"] = _DATES_FROM.get(dated_by)
        if dated_by != FROM_ABOVE:
            return own
        days = self._catalogue.days(rank)
        record["from"], record["to"] = iso_day(days[0][0]), iso_day(days[-1][1])
        return days

    def _matches(self, rank: Rank, days: Spans, sure: Spans) -> tuple[list[answers.Match], bool]:
        """One for each place that answers the question, and whether the record certainly does."""
        grounds = self._grounds
        usual = self._usual if sure is days else None
        found: dict[int, answers.Match] = {}
        certain = False
        for tag in self._catalogue.tags(rank):
            place, role, description, origin = tag
            if place in found and found[place]["certain"]:
                continue
            is_usual = role == MAIN and description == NO_DESCRIPTION
            if is_usual and usual is not None and (match := usual.of(place, days)):
                certain = True
            else:
                # A parish lists dozens of villages. That each lay in its district is no news.
                may_be_idle = role == MENTIONED and bool(found)
                if may_be_idle and certain and place != grounds.place and self._by_units_alone:
                    continue
                if (way := self._best_way(tag, days, sure)) is None:
                    continue
                idle = may_be_idle and way.via == "description"
                if (place in found or idle) and (not way.certain or (idle and certain)):
                    continue
                match = self._match(tag, way, days)
                certain = certain or way.certain
            if origin != STATED_BY_RECORD:
                linking = self._catalogue.linking(origin)
                match["by_machine"], match["confidence"] = linking.by_machine, linking.confidence
                match["words"] = linking.words or None
            found[place] = match
        if grounds.place is None and grounds.in_area is None:
            certain = bool(sure)
        return [*found.values()], certain

    def _match(self, tag: Tag, way: Way, days: Spans) -> answers.Match:
        place, role, _, _ = tag
        chain = way.chain
        match = answers.Match(match_fields(chain))
        match["certain"] = way.certain
        (match["place"],) = self._places((place,), days if days != ALL_TIME else None)
        match["via"] = "inherited" if role == INHERITED else way.via
        match["role"] = ROLE_NAMES[role]
        named_at = intersection(((chain.first, chain.last),), self._grounds.as_of or days)
        match["chain"] = self._places(chain.places, named_at)
        if way.km is not None:
            match["km"] = round(way.km, 3)
        if way.successor is not None:
            (match["successor"],) = self._places((way.successor,), named_at)
        return match
