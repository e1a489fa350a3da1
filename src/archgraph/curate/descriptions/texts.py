"""Reads one text, such as a title or a note, into the places that it names."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from functools import cache
from typing import NamedTuple

from archgraph.curate.descriptions.chains import chains_in
from archgraph.curate.descriptions.dictionaries import look_up
from archgraph.curate.descriptions.lexicon import (
    is_mostly_cyrillic,
    language_of_text,
    language_rules,
)
from archgraph.curate.descriptions.named import Cited, Named, Names
from archgraph.curate.descriptions.passage import Passage, has_lost_capitals
from archgraph.curate.descriptions.phrases import phrases_in
from archgraph.curate.descriptions.scanning import Mender
from archgraph.curate.descriptions.stretches import stretch_with_names
from archgraph.curate.descriptions.tokens import tokens_of

_QUOTED = re.compile(r'«[^«»]*»|[„“][^„“”]*[“”]|(?<!\w)"[^"]*"')
# So many texts show what languages an inventory is in. One with less than this share is none.
_SAMPLE, _RARE = 500, 0.01


class Reading(NamedTuple):
    places: tuple[Cited, ...]
    # Whether the text itself shows that its capitals say nothing.
    has_lost_capitals: bool


class TextReader:
    """Reads each distinct text once. It needs all of an inventory's, to mend one by the others."""

    def __init__(self, texts: Collection[str], names: Names) -> None:
        self._names = names
        self._mender = Mender(texts, names.has_unit)
        sample = sorted(texts)[:: len(texts) // _SAMPLE + 1]
        self._languages = Counter(
            (is_mostly_cyrillic(text), language_of_text(text)) for text in sample
        )
        self._usual_language = cache(self._commonest_language)
        self._in_stretch = cache(self._read_stretch)
        # By text. Another process may fill in some.
        self.readings: dict[str, Reading] = {}

    def reading(self, text: str) -> Reading:
        if text not in self.readings:
            self.readings[text] = self._read(text, caseless=False)
        return self.readings[text]

    def read(self, text: str, caseless: bool = False) -> tuple[Cited, ...]:
        """With `caseless`, whatever capitals the text has are there by chance."""
        own = self.reading(text)
        return (
            self._read(text, True).places if caseless and not own.has_lost_capitals else own.places
        )

    def _commonest_language(self, cyrillic: bool) -> str:
        ranked = (key for key, _ in self._languages.most_common())
        return next((lang for script, lang in ranked if lang and script == cyrillic), "")

    def _language_of(self, text: str) -> str:
        cyrillic = is_mostly_cyrillic(text)
        usual = self._usual_language(cyrillic)
        lang = language_of_text(text, usual)
        # A language that the sample hardly has is only that of a quoted name or title.
        is_rare = self._languages[cyrillic, lang] < self._languages.total() * _RARE
        return usual if is_rare and usual and not cyrillic else lang

    def _read(self, text: str, caseless: bool) -> Reading:
        lang = self._language_of(text)
        start, end = 0, len(text)
        if language_rules(lang).title_case and not (caseless or text.isupper()):
            start, end = stretch_with_names(text, lang)
        places, lost = self._in_stretch(text[start:end], lang, caseless, start == 0)
        return Reading(_outside_quotes(text, places), lost)

    def _read_stretch(self, text: str, lang: str, caseless: bool, opens: bool) -> Reading:
        tokens = tokens_of(text, lang)
        if cyrillic := is_mostly_cyrillic(text):
            tokens = self._mender.mended(tokens, lang)
        lost = (cyrillic or text.isupper()) and has_lost_capitals(tokens)
        passage = Passage(tokens, self._mender, self._names, lang, caseless or lost)
        phrases = phrases_in(passage, opens)
        return Reading(_without_weaker_signs(chains_in(text, phrases)) if phrases else (), lost)


def _outside_quotes(text: str, found: tuple[Cited, ...]) -> tuple[Cited, ...]:
    """The farm «Україна» is no place. A type word counts even in the title of a work."""
    if not found or _QUOTED.fullmatch(text.strip()):
        return found
    unquoted = _QUOTED.sub(" ", text)
    return tuple(
        each
        for each in found
        if each.words in unquoted
        or each.named.cue in ("announced", "council", "town hall")
        or _QUOTED.search(each.words)
    )


def _without_weaker_signs(found: Sequence[Cited]) -> tuple[Cited, ...]:
    """Where a type word names a settlement, a capital alone is mostly a saint's or a person's.

    English has a type word far less often, so there it shows nothing of the other names. And
    a dictionary may know the word only as a place's name.
    """
    if any(each.named.cue == "announced" and not each.named.is_unit for each in found):
        found = [each for each in found if each.named.cue != "bare" or _stands_alone(each.named)]
    return tuple({each.named: each for each in reversed(found)}.values())[::-1]


def _stands_alone(named: Named) -> bool:
    entry = look_up(named.text, named.lang)
    is_only_a_place = (
        entry.places and entry.grammar and not (entry.is_personal or entry.is_ordinary)
    )
    return named.lang == "en" or bool(is_only_a_place)
