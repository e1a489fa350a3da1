"""A place in a few fields, as it was on some days and as a reader's language has it.

Most places read the same on any days, or were only renamed. The gazetteer keeps their summaries
ready, for questions that ask for no language.
"""

import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import msgspec

from archgraph.dates.days import iso_day
from archgraph.dates.spans import ALL_TIME, Span, Spans, difference
from archgraph.index.arrays.bundle import Blobs
from archgraph.index.places.histories import type_id
from archgraph.index.places.naming import OFFICIAL_KINDS, held_at, name_at, position_at
from archgraph.index.places.views import HeldLocation, Name, PlaceView, Type
from archgraph.names.place_types import label, type_word
from archgraph.settings import Settings

# The fields of an answer's place, and the days on which its name is certain, unless that is all.
Summary = tuple[dict[str, object], Spans | None]

# Which of its names, types and locations a place is shown with.
Shown = tuple[Name | None, Type | None, HeldLocation | None]


class Ready(msgspec.Struct, frozen=True, array_like=True, gc=False):
    """A place's summary for any days from `first` to `last`."""

    uri: str
    key: str
    name: str
    label: str
    lat: float | None
    lon: float | None
    # The number of a `Summary` with all its other fields, which many places have in common.
    common: int
    first: int
    last: int
    # The same under another name, on other days.
    otherwise: "Ready | None"


read_ready = msgspec.msgpack.Decoder(Ready).decode
read_summary = msgspec.msgpack.Decoder(Summary).decode

_OWN_FIELDS = ("uri", "key", "name", "label", "lat", "lon")
# A place with more official names has them in several languages, and the reader's decides.
_MOST_READY_NAMES = 3
# Languages whose readers cannot be expected to read Latin letters more easily than Cyrillic.
_CYRILLIC_LANGUAGES = frozenset({"uk", "ru", "be", "bg", "sr", "mk", "kk", "rue"})
_PLACE: dict[str, object] = {
    **dict.fromkeys(("uri", "key", "name", "label", "lang", "generated", "type", "type_id")),
    **dict.fromkeys(("level", "lat", "lon", "from", "to")),
    "attested_only": False,
    "certain": True,
}


def shown_at(view: PlaceView, days: Spans | None, lang: str, default_lang: str) -> Shown:
    name = name_at(view.names, days, lang, default_lang)
    return name, held_at(view.types, days), position_at(view.locations, days)


def summary_of(view: PlaceView, shown: Shown, lang: str) -> Summary:
    name = shown[0]
    certain = name.certain if name and name.certain != ALL_TIME else None
    return _fields(view, shown, lang), certain


def ready_summaries(views: Iterable[PlaceView]) -> tuple[Blobs, Blobs]:
    """Each place's `Ready`, or nothing; and the summaries that they have in common."""
    encode = msgspec.msgpack.Encoder().encode
    common: dict[bytes, int] = {}

    def encoded(view: PlaceView) -> bytes:
        ready = None
        for first, last in _steady_runs(view):
            days = None if (first, last) in ALL_TIME else ((first, last),)
            fields, certain = summary_of(view, shown_at(view, days, "", Settings.language), "")
            own: list[Any] = [fields[name] for name in _OWN_FIELDS]
            rest = encode((fields | dict.fromkeys(_OWN_FIELDS), certain))
            own += common.setdefault(rest, len(common)), first, last, ready
            ready = Ready(*own)
        return encode(ready) if ready else b""

    return Blobs.of(map(encoded, views)), Blobs.of(common)


def _steady_runs(view: PlaceView) -> Sequence[Span]:
    """Runs of days on which a place has just one official name, if nothing else changes."""
    if never_changes(view):
        return ALL_TIME
    official = [(name.first, name.last) for name in view.names if name.kind in OFFICIAL_KINDS]
    if len(view.types) > 1 or len(view.locations) > 1 or len(official) > _MOST_READY_NAMES:
        return ()
    return [
        run
        for at, span in enumerate(official)
        for run in difference((span,), official[:at] + official[at + 1 :])
        if run not in ALL_TIME
    ]


def never_changes(view: PlaceView) -> bool:
    return len(view.types) < 2 and len(view.locations) < 2 and _has_one_name(view)


def _has_one_name(view: PlaceView) -> bool:
    """Whether the name to give is the same for any days."""
    if len(view.names) < 2:
        return True
    official = [name for name in view.names if name.kind in OFFICIAL_KINDS] or view.names
    return len({(n.first, n.last, n.certain, n.kind, n.attested) for n in official}) == 1


def is_romanised_for(lang: str) -> bool:
    """Whether a reader of this language is shown names of other languages in Latin letters."""
    return bool(lang) and lang not in _CYRILLIC_LANGUAGES


def name_in(view: PlaceView, name: Name | None, lang: str) -> tuple[str, str, bool]:
    """A name as a reader of `lang` is shown it, its language, and whether it was generated."""
    text, name_lang = (name.text, name.lang) if name else ("", "")
    generated = False
    if is_romanised_for(lang) and name_lang.partition("-")[0] != lang:
        if name and not _is_latin(text) and (stated := _stated_in_latin(view, name)):
            text, name_lang = stated.text, stated.lang
        elif generated := (latin := _romanise(text, name_lang)) != text:
            text, name_lang = latin, f"{name_lang.partition('-')[0] or 'und'}-Latn"
    return text, name_lang, generated


def _fields(view: PlaceView, shown: Shown, lang: str) -> dict[str, object]:
    """A place as answers show it."""
    name, kind, location = shown
    text, name_lang, generated = name_in(view, name, lang)
    place = _PLACE.copy()
    key = place["key"] = view.keys[0]
    place["name"] = place["label"] = text or key
    place["uri"], place["level"] = view.uri, view.level
    place["attested_only"] = view.attested_only
    place["lang"], place["generated"] = name_lang or None, generated
    place["from"], place["to"] = iso_day(view.life.first), iso_day(view.life.last)
    if kind:
        word = kind.word
        place["type"], place["type_id"] = translated, _ = _type_in(word, lang)
        # The source's abbreviation and order belong to its own word; "none" holds for any.
        as_stated = translated == word or kind.word_position == "none"
        own = (kind.abbreviation, kind.word_position) if as_stated else ("", "")
        label_lang = lang if generated else name_lang or lang
        place["label"] = label(text, word, label_lang, *own, name.text if name else "") or key
    if location:
        place["lat"], place["lon"] = location.lat, location.lon
    return place


def _is_latin(text: str) -> bool:
    return unicodedata.name(next(filter(str.isalpha, text), "a"), "").startswith("LATIN")


def _stated_in_latin(view: PlaceView, name: Name) -> Name | None:
    """The same name as the source itself romanised it, or else as English has it."""
    # Yiddish "Ungvar" in Latin letters is no romanisation of Ужгород.
    romanised = f"{name.lang.partition('-')[0]}-latn".lower()
    twins = (
        each
        for each in view.names
        if (each.first, each.last, each.kind) == (name.first, name.last, name.kind)
        and (each.lang.partition("-")[0] == "en" or each.lang.lower().startswith(romanised))
    )
    return min(twins, key=lambda each: each.lang.startswith("en"), default=None)


@lru_cache(maxsize=4096)
def _type_in(word: str, lang: str) -> tuple[str, str]:
    return type_word(word, lang) if lang else word, type_id(word)


def _romanise(text: str, lang: str) -> str:
    from archgraph.names.romanisation import romanise

    return romanise(text, lang)
