"""Pairs of persons who are probably one: alike in name, and not told apart by their dates."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from anyascii import anyascii
from rapidfuzz.fuzz import ratio

from archgraph.curate.pairs import ALIKE, Pair, best_first, decided_apart, reason_of_names
from archgraph.dates.days import BEFORE_ALL
from archgraph.dates.spans import Span, Spans, intersection
from archgraph.index.persons.authorities import event_days, known_life, possible_life
from archgraph.index.persons.name_forms import forms_of, main_name
from archgraph.index.store_index import Index
from archgraph.model import Person
from archgraph.model.assembly import Assembly
from archgraph.model.entity_problem import EntityProblem, warning
from archgraph.names.scoring import similarity

# Sources differ by a year or two on a birth or a death.
_SLACK_DAYS = 2 * 366
# Past this many namesakes, only those whose lives begin close together are compared.
_NEIGHBOURS = 25
# Words that share less than this percentage of their sounds are not worth scoring.
_WORDS_ALIKE = 65
_SOUNDS = str.maketrans("bwfpdgqchxzjy", "vvvvtkkkkksii")


class _Life(NamedTuple):
    births: Spans
    deaths: Spans
    # None for a person without dates.
    possible: Span | None


@lru_cache(maxsize=65_536)
def _sounded(word: str) -> str:
    plain = re.sub("[^a-z]", "", anyascii(word).lower())
    return re.sub("s?c?[sz]c?h|s?t?ch|[scr]z|t[sz]", "s", plain).translate(_SOUNDS)


def _skeleton(word: str) -> str:
    """The consonants that survive any transcription."""
    return re.sub(r"(.)\1+", r"\1", re.sub("[aeiou]", "", _sounded(word)))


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
    lives = [_life(members) for members in pools]
    starts = [life.possible[0] if life.possible else BEFORE_ALL for life in lives]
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
        if (agreeing := _agreeing_dates(lives[one], lives[other])) is None:
            continue
        alike = max(_alike(a, b) for a in forms[one] for b in forms[other])
        if alike >= (ALIKE if agreeing else 0.95):
            reasons = (reason_of_names(alike), *agreeing)
            pairs.append(Pair(round(alike * (0.7 + 0.15 * len(agreeing)), 3), one, other, reasons))
    return best_first(pairs)


def _alike(one: str, other: str) -> float:
    fewer, more = sorted((_sounded_words(one), _sounded_words(other)), key=len)
    if not all(any(_may_be_one(word, each) for each in more) for word in fewer):
        return 0
    return max(similarity(one, other)[0], similarity(other, one)[0])


@lru_cache(maxsize=65_536)
def _sounded_words(form: str) -> tuple[str, ...]:
    return tuple(filter(None, map(_sounded, re.split(r"[\s.-]+", form))))


def _may_be_one(word: str, other: str) -> bool:
    """An initial may stand for a name."""
    if min(len(word), len(other)) <= 2:
        return word[0] == other[0]
    return ratio(word, other) >= _WORDS_ALIKE


def _life(members: Sequence[Person]) -> _Life:
    possible = possible_life(members) if known_life(members) else None
    return _Life(event_days(members, "birth"), event_days(members, "death"), possible)


def _agreeing_dates(one: _Life, other: _Life) -> tuple[str, ...] | None:
    """What the dates agree on, or None if they tell the two apart."""
    agreeing = []
    for event, mine, theirs in zip(("birth", "death"), one[:2], other[:2], strict=True):
        if mine and theirs:
            widened = tuple((first - _SLACK_DAYS, last + _SLACK_DAYS) for first, last in mine)
            if not intersection(widened, theirs):
                return None
            agreeing.append(f"dates of {event} that agree")
    if one.possible and other.possible and not intersection((one.possible,), (other.possible,)):
        return None
    return tuple(agreeing)


def probable_doubles(index: Index, assembly: Assembly) -> Iterator[EntityProblem]:
    """A warning for each person of an import who seems to be there already."""
    if Person.KIND not in assembly.entities:
        return
    apart = decided_apart(index, "person")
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
