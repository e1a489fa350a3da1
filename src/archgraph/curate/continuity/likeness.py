"""Whether a record, place, person or source is plainly an earlier one, corrected.

The rules lean to "no". A URI that ends is reported, and can be given back. One that passes to
another thing takes tags and citations along, and nobody may notice.
"""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from rapidfuzz.distance import OSA

from archgraph.dates.period import Period
from archgraph.geometry.coordinates import point_of
from archgraph.geometry.distances import flat_km
from archgraph.model import Entity, Person, Place, Record, Source
from archgraph.names.folding import fold

# The kinds whose rows may come without an id, each before those that refer to it.
KINDS: tuple[type[Entity], ...] = (Source, Place, Person, Record)

# A village's point may be moved from its church to its centre. Namesakes are seldom so near.
_A_LITTLE_KM = 5.0
# In words from these lengths, one and two wrong letters are taken for typing mistakes.
_ONE_MISTAKE_FROM, _TWO_MISTAKES_FROM = 4, 12
_SHORTEST_ABBREVIATION = 3
_LETTERS_SHOWN = 200
# A mistaken year is mostly near the right one, or else has one wrong digit.
_NEAR_DAYS = 366
# Volume 12 is not volume 13, nor is VIII a mistake for XIII.
_NUMBER = re.compile(r".*\d.*|[ivxlіх]+")


@dataclass(frozen=True, slots=True)
class Sketch:
    """What tells an entity from its neighbours."""

    # A title, or the names of a place or a person.
    texts: tuple[str, ...]
    # As typed. Only the `periods` make two sketches differ.
    dates: str = field(default="", compare=False)
    periods: tuple[Period, ...] = ()
    point: tuple[float, float] | None = None
    # The keys of its parents, or of what it is a part of.
    above: tuple[str, ...] = ()
    # Things of two sorts are never one: a town and its district, or files of two archives.
    sort: str = ""

    def __str__(self) -> str:
        text = " ".join("".join(self.texts[:1]).split())
        text = f"{text[:_LETTERS_SHOWN]}…" if text[_LETTERS_SHOWN:] else text
        details = self.dates or (f"{self.point[0]:g}, {self.point[1]:g}" if self.point else "")
        return f"“{text}” ({details})" if details else f"“{text}”"


def sketch_of(entity: Entity) -> Sketch:
    if isinstance(entity, Record):
        above = (entity.part_of,) if entity.part_of else ()
        return Sketch((entity.title,), entity.dates, entity.periods, None, above, entity.repository)
    if isinstance(entity, Place):
        points = filter(None, (point_of(each.wkt) for each in entity.locations))
        official = [each for each in entity.names if each.name_kind == "official"]
        return Sketch(
            tuple(sorted({each.text for each in official or entity.names})),
            point=next(points, None),
            above=tuple(sorted({each.parent for each in entity.subordinations})),
            sort="" if entity.level is None else str(entity.level),
        )
    if isinstance(entity, Person):
        names = (each.text for each in entity.person_names if each.name_kind == "main")
        periods = tuple(sorted(each.period for each in entity.life_dates))
        dates = "–".join(filter(None, (each.wording for each in entity.life_dates)))
        return Sketch(tuple(sorted(names)), dates, periods, above=entity.birth_places)
    assert isinstance(entity, Source)
    parts = entity.author, entity.title, entity.year, entity.volume, entity.pages
    return Sketch((" ".join(filter(None, parts)),), above=(entity.within,) if entity.within else ())


def distance(old: Sketch, new: Sketch, is_only_one: bool) -> float | None:
    """How much was corrected, from 0; or None if it is not plainly the same thing.

    `is_only_one` says that nothing else has its title or name, before or after.
    """
    if old.sort != new.sort and old.sort and new.sort:
        return None
    if (words := text_distance(old, new)) is None:
        return None
    if old.point and new.point:
        km = flat_km(old.point, new.point)
        return words + km / _A_LITTLE_KM if km <= _A_LITTLE_KM else None
    same_dates = (old.periods or old.dates) == (new.periods or new.dates)
    same_parents = old.above == new.above
    if words:
        return words if same_dates and same_parents else None
    if same_dates and same_parents:
        return 0.0
    if is_only_one and same_dates:
        # Villages of one name are found in many districts, and titles under many fonds.
        return 1.0 if old.dates or not (old.above and new.above) else None
    return 1.0 if same_parents and _dates_were_mended(old, new, is_only_one) else None


def text_distance(old: Sketch, new: Sketch) -> float | None:
    """Of the two nearest names. None if no name or title is another's, mended."""
    found = (_words_mended(one, other) for one in old.texts for other in new.texts)
    return min((each for each in found if each is not None), default=None)


@lru_cache(maxsize=65_536)
def words_of(text: str) -> tuple[str, ...]:
    return tuple(fold(text).split())


def _words_mended(one: str, other: str) -> float | None:
    """Words may be respelled, and either added or struck out. None may give way to another."""
    fewer, more = sorted((words_of(one), words_of(other)), key=len)
    if "".join(fewer) == "".join(more):
        return 0.0
    if not fewer or len(more) > 2 * len(fewer) + 1:
        return None
    left = list(more)
    respelled = []
    for word in fewer:
        if word in left:
            left.remove(word)
        else:
            respelled.append(word)
    for word in respelled:
        if (meant := next((each for each in left if _is_respelled(word, each)), None)) is None:
            return None
        left.remove(meant)
    # Even the same words in another order count for something.
    return 0.5 + len(respelled) + len(left)


def _is_respelled(one: str, other: str) -> bool:
    shorter, longer = sorted((one, other), key=len)
    if _NUMBER.fullmatch(one) or _NUMBER.fullmatch(other):
        return False
    if _SHORTEST_ABBREVIATION <= len(shorter) <= _ONE_MISTAKE_FROM and longer.startswith(shorter):
        return True
    if len(longer) < _ONE_MISTAKE_FROM:
        return one == other
    allowed = 2 if len(longer) >= _TWO_MISTAKES_FROM else 1
    return OSA.distance(one, other, score_cutoff=allowed) <= allowed


def _dates_were_mended(old: Sketch, new: Sketch, is_only_one: bool) -> bool:
    """In a series of one title, the next year's book is another file, however near its dates."""
    if any(a.first == b.first or a.last == b.last for a in old.periods for b in new.periods):
        return True
    if not is_only_one:
        return False
    if not (old.periods or old.dates) or not (new.periods or new.dates):
        return True
    return OSA.distance(old.dates, new.dates) == 1 or any(
        a.first - _NEAR_DAYS <= b.last and b.first - _NEAR_DAYS <= a.last
        for a in old.periods
        for b in new.periods
    )
