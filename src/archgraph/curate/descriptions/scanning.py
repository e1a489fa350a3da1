"""Mends the words that scanning and line breaks have split or glued.

No dictionary has every village, so the evidence is the inventory itself: "у шицького" is one word
because "ушицького" occurs, and "шицького" occurs nowhere else.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from functools import cache
from itertools import pairwise

from archgraph.curate.descriptions.dictionaries import look_up
from archgraph.curate.descriptions.lexicon import adjective_in, is_cyrillic, meaning_of, pattern
from archgraph.curate.descriptions.named import letters_of
from archgraph.curate.descriptions.tokens import EDGE, Token, word_token

_WORD = re.compile(r"[^\W\d_]+(?:[-'’ʼ][^\W\d_]+)*")
_SUFFIX = pattern("broken_off_suffix")
# Pieces shorter than this are not words in their own right.
_SHORTEST_WORD = 4
# A stem with more letters is that of a whole adjective.
_LONG_STEM = 7
# A glued word is cut only where the rest is this much commoner than the whole.
_MUCH_COMMONER = 10


class Mender:
    """`is_known_unit` tells whether a gazetteer has a unit with this adjective."""

    def __init__(self, texts: Iterable[str], is_known_unit: Callable[[str], bool]) -> None:
        self._is_known_unit = cache(is_known_unit)
        self._words: Counter[str] = Counter()
        self._pairs: Counter[tuple[str, str]] = Counter()
        for text in filter(is_cyrillic, texts):
            words = _WORD.findall(text.lower())
            self._words.update(words)
            self._pairs.update(pairwise(words))
        self.without_stray_hyphens = cache(self._without_stray_hyphens)

    def mended(self, tokens: list[Token], lang: str) -> list[Token]:
        """Of a text in Cyrillic letters."""
        done = [EDGE, EDGE]
        for token, after in pairwise([*tokens, EDGE]):
            if not token.is_word:
                done.append(token)
                continue
            earlier, before = done[-2:]
            if _are_joined_by_a_dash(earlier, before, token, after):
                done[-2:] = [
                    word_token(f"{earlier.text}-{token.text}", earlier.start, token.end, lang)
                ]
            elif _is_a_first_letter(earlier, before, token) or self._are_one_word(
                before, token, after, lang
            ):
                joint = "-" if token.capitalised else ""
                done[-1] = word_token(
                    before.text + joint + token.text, before.start, token.end, lang
                )
            elif (
                before.meaning.settlement and after.meaning.unit and (cut := self._cut(token.text))
            ):
                middle = token.start + cut
                done.append(word_token(token.text[:cut], token.start, middle, lang))
                done.append(word_token(token.text[cut:], middle, token.end, lang))
            else:
                done.append(token)
        return done[2:]

    def _are_one_word(self, head: Token, tail: Token, after: Token, lang: str) -> bool:
        if not (head.is_word and tail.is_word) or head.end == tail.start:
            return False
        if head.text.endswith((".", "/")) or tail.text.endswith(".") or len(tail.text) < 2:
            return False
        if head.meaning and tail.meaning and len(head.text) > 1:
            return False
        first, second = head.text.lower(), tail.text.lower()
        is_units_adjective = bool(after.meaning.unit and adjective_in(first + second))
        if is_units_adjective and self._is_known_unit(head.text + tail.text):
            return not self._is_known_unit(tail.text) or len(first) < _SHORTEST_WORD
        if tail.capitalised or (len(first) > 3 and _is_ordinary(head) and _is_ordinary(tail)):
            return False
        # A part that cannot stand alone: "свято-т роїцька", "сербян ської".
        if first[-2:-1] == "-" or (is_units_adjective and _SUFFIX.fullmatch(second)):
            return True
        elsewhere = self._words[second] - self._pairs[first, second]
        if self._words[first + second] > elsewhere:
            return True
        if len(first) == 1 and meaning_of(first + second, lang).settlement:
            return True
        # No preposition stands before a genitive here: "Луцького пов. у стянської вол.".
        broken_adjective = is_units_adjective and is_cyrillic(second) and not elsewhere
        if broken_adjective and pattern("genitive").search(second):
            return len(first) == 1 or (head.capitalised and len(first) < _SHORTEST_WORD)
        return False

    def _cut(self, word: str) -> int:
        """Where a village's name ends in a word that also holds its district's, or 0."""
        for position in range(3, len(word) - 2 * _SHORTEST_WORD + 1):
            rest = word[position:]
            if word[position - 1].isalpha() and adjective_in(rest):
                commoner = self._words[rest.lower()] >= _MUCH_COMMONER * self._words[word.lower()]
                if commoner or (rest[0].isupper() and word[position - 1].islower()):
                    return position
        return 0

    def _without_stray_hyphens(self, word: str) -> str:
        """Mends "Ду-бенського", but leaves "Камінь-Коширської" and "Ростов-на-Дону"."""
        kept, *parts = word.split("-")
        for number, part in enumerate(parts):
            head = kept.rpartition("-")[2]
            is_last = number == len(parts) - 1
            kept += f"-{part}" if self._hyphen_belongs(head, part, is_last) else part
        return kept

    def _hyphen_belongs(self, head: str, tail: str, is_last: bool) -> bool:
        if not tail or not head or tail[0].isupper() or not is_cyrillic(tail):
            return True
        head, tail = head.lower(), tail.lower()
        if self._words[head + tail] or _SUFFIX.fullmatch(tail) or look_up(head + tail, "").is_known:
            return False
        joiners = {"joiners", "loose_joiners"}
        if (not is_last and meaning_of(tail, "").roles & joiners) or "first_parts" in meaning_of(
            head, ""
        ).roles:
            return len(tail) >= _SHORTEST_WORD or not is_last
        if min(len(letters_of(head)), len(letters_of(tail))) < _SHORTEST_WORD:
            return False
        # Two whole words, or a word and a whole adjective: "кам’янець-подільський".
        adjective, may_be_first = adjective_in(tail), pattern("end_of_a_first_part").search(head)
        whole_adjective = bool(adjective and len(adjective.stem) > _LONG_STEM and may_be_first)
        return bool(self._words[head] and (self._words[tail] or whole_adjective)) or (
            whole_adjective and len(head) > 5
        )


def _is_ordinary(token: Token) -> bool:
    return token.entry.is_only_ordinary and len(token.text) > _SHORTEST_WORD


def _are_joined_by_a_dash(head: Token, dash: Token, tail: Token, after: Token) -> bool:
    """As in "Володимир–Волинського пов.", where a dash stands for the hyphen."""
    if dash.text not in ("-", "–") or not head.is_word or head.meaning or head.is_initial:
        return False
    touches = head.end == dash.start or dash.end == tail.start
    return touches and bool(after.meaning.unit and adjective_in(tail.text.replace("-", "")))


def _is_a_first_letter(earlier: Token, letter: Token, rest: Token) -> bool:
    """Whether a lone letter is the start of the next word: "к ам’янецького", "с. в рублівці"."""
    if len(letter.text) != 1 or not is_cyrillic(letter.text) or not rest.text.islower():
        return False
    # In "Терещенко С. в бандитизме" the first is an initial, and the others are words.
    if earlier.capitalised and letter.has("one_letter") and rest.entry.is_ordinary:
        return False
    if len(rest.text.rstrip(".")) < 3 or rest.text.endswith("."):
        return False
    announcer = earlier.meaning.settlement
    if letter.meaning.settlement or (letter.capitalised and rest.entry.is_only_ordinary):
        return False
    return not letter.has("one_letter") or bool(
        announcer and announcer.abbreviated and not rest.meaning
    )
