"""What becomes of a name, once its candidates are weighed."""

from functools import lru_cache
from typing import NamedTuple

from archgraph.curate.descriptions.named import Named, letters_of
from archgraph.curate.linking.new_places import deserves_a_place, is_a_missing_unit, slips_for
from archgraph.curate.matching.known import Known
from archgraph.curate.matching.matcher import Match
from archgraph.curate.matching.scales import Option
from archgraph.curate.matching.weights import weights
from archgraph.model.base import fingerprint

# A place is made for a name that is at least this likely to be missing from the gazetteer.
_MISSING = 0.75
# A record shows as possible under a candidate from this probability. Beside a place of its own
# it takes more, since the record can be found anyway.
_POSSIBLE, _POSSIBLE_BESIDE_ITS_OWN = 0.1, 0.25
# For a namesake in the named district, this is enough.
_TRACE = 0.01
# An archivist's time is worth a look at a candidate from this probability.
_WORTH_A_LOOK, _WORTH_A_LOOK_IF_WEAK = 0.05, 0.3


class Choice(NamedTuple):
    place: Known
    probability: float


class Verdict(NamedTuple):
    # The loaded place that is meant, if that is sure.
    sure: Choice | None = None
    # Otherwise, the namesakes that may be meant.
    possible: tuple[Choice, ...] = ()
    # The probability that no gazetteer has it, if it is to become a place of its own.
    missing: float = 0.0
    # What to offer an archivist, the likeliest first.
    doubts: tuple[Choice, ...] = ()


def verdict_on(match: Match) -> Verdict:
    named = match.named
    if named.is_unit:
        return verdict_on_unit(named, match)
    if match.sure:
        return Verdict(Choice(match.sure.place, match.confidence(match.sure)))
    whole = [Choice(o.place, o.probability) for o in match.options if not o.candidate.is_part]
    missing = 1 - sum(each.probability for each in whole)
    is_missing = missing >= _MISSING and deserves_a_place(match)
    slips = slips_for(match) if is_missing else []
    is_missing = is_missing and not slips
    least = _POSSIBLE_BESIDE_ITS_OWN if is_missing else _POSSIBLE
    is_weak = named.cue in ("bare", "body")
    # A capital letter alone is too weak a sign even for a possible link, and a body's seat would
    # gain by one: a record is only mentioned there.
    in_its_district = {o.place for o in match.options if _is_as_described(o)}
    possible = [
        each
        for each in ([] if is_weak else whole)
        if each.probability >= least or each.place in in_its_district
    ]
    # Among a hundred namesakes none is likely, yet one of them is meant.
    is_one_of_them = missing < 0.5
    worth_a_look = _WORTH_A_LOOK_IF_WEAK if is_weak else _WORTH_A_LOOK
    doubts = [o for o in match.options if o.probability >= worth_a_look or is_one_of_them]
    offered = {each.place: each.probability for each in doubts}
    offered |= {place: _WORTH_A_LOOK for place in slips if place not in offered}
    return Verdict(
        possible=tuple(possible),
        missing=min(missing, weights().at_most["a learned settlement"]) if is_missing else 0.0,
        doubts=tuple(Choice(*each) for each in offered.items()),
    )


def _is_as_described(option: Option) -> bool:
    """It has the very name and lay in the named district, however many namesakes did too."""
    is_exact = option.candidate.similarity == 1 and option.candidate.form == "as written"
    return is_exact and "it lay in the district" in option.evidence and option.probability >= _TRACE


def verdict_on_unit(unit: Named, match: Match) -> Verdict:
    """For a unit that is named by itself, or as one that the matched name lies in."""
    found = match.units.match(unit)
    if found.places:
        return Verdict(Choice(found.places[0], found.confidence))
    if found.is_ambiguous:
        rivals = tuple(Choice(place, 1 / len(found.rivals)) for place in found.rivals)
        return Verdict(possible=rivals, doubts=rivals)
    alike = tuple(Choice(place, _WORTH_A_LOOK) for place in found.rivals)
    is_missing = unit.surely_a_place and is_a_missing_unit(unit, match)
    return Verdict(missing=weights().at_most["a learned unit"] if is_missing else 0.0, doubts=alike)


@lru_cache(maxsize=262_144)
def wording_id(named: Named) -> str:
    """Names a wording in an archivist's decisions, whatever its case, hyphens and type words.

    It follows from the description alone, so it stays the same when the gazetteer changes.
    """
    # The letter keeps a spreadsheet from taking it for a number.
    return f"w{fingerprint(_wording(named))}"


def _wording(named: Named) -> list[object]:
    extra = sorted(map(letters_of, (*named.qualifiers, *named.present_names, *named.near)))
    around = [[_wording(each) for each in part] for part in (named.as_written, named.presumed)]
    return [letters_of(named.text), named.level if named.is_unit else 0, extra, *around]
