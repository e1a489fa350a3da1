"""Pairs of persons who are probably one: alike in name, and not told apart by their dates."""

import re
from collections.abc import Iterator, Sequence

from anyascii import anyascii

from archgraph.curate.duplicates import Pair
from archgraph.dates.spans import intersection
from archgraph.index.authorities import event_days, known_life, possible_life
from archgraph.index.person_names import forms_of, main_name
from archgraph.index.whole import Index
from archgraph.model import Judgement, Person
from archgraph.model.assembly import Assembly
from archgraph.model.finding import Finding, warning
from archgraph.names.scoring import similarity

_ALIKE = 0.8
# Sources differ by a year or two on a birth or a death.
_SLACK_DAYS = 2 * 366
# Past this many namesakes, only those whose lives begin close together are compared.
_NEIGHBOURS = 25
_SOUNDS = str.maketrans("bwfpdgqchxzjy", "vvvvtkkkkksii")


def _skeleton(word: str) -> str:
    """The consonants that survive any transcription."""
    plain = re.sub("[^a-z]", "", anyascii(word).lower())
    plain = re.sub("s?c?[sz]c?h|s?t?ch|[scr]z|t[sz]", "s", plain).translate(_SOUNDS)
    return re.sub(r"(.)\1+", r"\1", re.sub("[aeiou]", "", plain))


def _public_forms(members: Sequence[Person]) -> set[str]:
    forms = (forms_of(name, member)[-1] for member in members for name in member.person_names)
    return set(forms)


def _blocks(form: str) -> set[tuple[str, str]]:
    """A surname with a forename's initial, in either order."""
    words = [_skeleton(word) for word in form.replace(".", " ").split()[:3]]
    if len(words) == 1:
        return {(words[0], "")}
    return {(words[0], words[1][:1]), (words[-1], words[0][:1])} if words else set()


def person_pairs(index: Index, dataset: str) -> list[Pair]:
    """Best first. Only published names are compared, since the pairs may be shown."""
    pools = [index.person_members(number) for number in range(index.authorities.size)]
    forms = [_public_forms(members) for members in pools]
    starts = [possible_life(members)[0] for members in pools]
    wanted = [not dataset or any(m.dataset == dataset for m in members) for members in pools]
    blocks: dict[tuple[str, str], set[int]] = {}
    for number, own in enumerate(forms):
        for form in own:
            for block in _blocks(form):
                blocks.setdefault(block, set()).add(number)
    candidates = set()
    for block_members in blocks.values():
        ordered = sorted(block_members, key=lambda number: (starts[number], number))
        for position, one in enumerate(ordered):
            near = ordered[position + 1 : position + _NEIGHBOURS]
            candidates |= {(min(one, n), max(one, n)) for n in near if wanted[one] or wanted[n]}
    pairs = []
    for one, other in candidates:
        if (agreeing := _agreeing_dates(pools[one], pools[other])) is None:
            continue
        alike = max(_alike(a, b) for a in forms[one] for b in forms[other])
        if alike >= (_ALIKE if agreeing else 0.95):
            reasons = ("the same name" if alike == 1 else "names that are alike", *agreeing)
            pairs.append(Pair(round(alike * (0.7 + 0.15 * len(agreeing)), 3), one, other, reasons))
    return sorted(pairs, key=lambda pair: (-pair.score, pair.one, pair.other))


def _alike(one: str, other: str) -> float:
    return max(similarity(one, other)[0], similarity(other, one)[0])


def _agreeing_dates(one: Sequence[Person], other: Sequence[Person]) -> tuple[str, ...] | None:
    """What the dates agree on, or None if they tell the two apart."""
    agreeing = []
    for event in ("birth", "death"):
        mine, theirs = event_days(one, event), event_days(other, event)
        if mine and theirs:
            widened = tuple((first - _SLACK_DAYS, last + _SLACK_DAYS) for first, last in mine)
            if not intersection(widened, theirs):
                return None
            agreeing.append(f"dates of {event} that agree")
    dated = known_life(one) and known_life(other)
    if dated and not intersection((possible_life(one),), (possible_life(other),)):
        return None
    return tuple(agreeing)


def judged_apart(index: Index, about: str) -> set[frozenset[int | None]]:
    """The pairs of numbers that a curator has said are not the same."""
    lookup = index.gazetteer.lookup if about == "place" else index.authorities.lookup
    return {
        frozenset((lookup.find(judgement.kept), lookup.find(judgement.merged)))
        for judgement in index.segments.each(Judgement)
        if judgement.about == about and not judgement.same
    }


def probable_doubles(index: Index, assembly: Assembly) -> Iterator[Finding]:
    """A warning for each person of an import who seems to be there already."""
    if Person.KIND not in assembly.entities:
        return
    apart = judged_apart(index, "person")
    for pair in person_pairs(index, assembly.name):
        if frozenset((pair.one, pair.other)) in apart:
            continue
        both = [index.person_members(number) for number in (pair.other, pair.one)]
        own = next(m for members in both for m in members if m.dataset == assembly.name)
        other = next(members[0] for members in both if own not in members)
        message = (
            f"“{main_name(own)}” ({own.id}) is probably a duplicate of “{main_name(other)}” "
            f"({other.key}): {', '.join(pair.reasons)}; `archgraph merge` settles it"
        )
        yield warning("probable-duplicate", message, own, None, "person_names")
