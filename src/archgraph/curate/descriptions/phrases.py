"""Finds the names in a text, in order, with the marks that stand between them."""

from typing import Literal, NamedTuple

from msgspec.structs import replace

from archgraph.curate.descriptions.lexicon import TypeWord, adjective_in, is_cyrillic, meaning_of
from archgraph.curate.descriptions.named import Cue, Named
from archgraph.curate.descriptions.passage import Passage
from archgraph.curate.descriptions.tokens import Token
from archgraph.names.place_types import find_type

# What parts a phrase from the one before it, from the weakest break to the strongest.
Gap = Literal["none", "comma", "words", "stop"]
_GAPS: tuple[Gap, ...] = ("none", "comma", "words", "stop")
# What the words so far make of a capitalised one that comes next.
_Expected = Literal["anything", "parish", "located", "no place"]
# A name is short, so its units start within so many tokens of its type word.
_REACH_OF_A_NAME = 6


class Phrase(NamedTuple):
    """One settlement, or the units that share a type word. `start` and `end` are in the text."""

    names: list[Named]
    start: int
    end: int
    gap: Gap
    # What stands in brackets after it, if that names units or places of its own.
    aside: tuple["Phrase", ...] = ()

    @property
    def is_unit(self) -> bool:
        return self.names[0].is_unit


def phrases_in(passage: Passage) -> list[Phrase]:
    return _Reader(passage).read()


class _Reader:
    """Goes from left to right. Each `_read_…` takes what it knows, and says whether it did."""

    def __init__(self, passage: Passage) -> None:
        self._text = passage
        self._position = 0
        self._found: list[Phrase] = []
        self._gap: Gap = "stop"
        self._expected: _Expected = "anything"
        # The type word in force, such as "села", and its position until a name has followed it.
        self._announcer: TypeWord | None = None
        self._announced_at: int | None = None

    def read(self) -> list[Phrase]:
        steps = (
            self._read_units,
            self._read_brackets,
            self._read_announcer,
            self._read_name,
            self._read_adjective,
        )
        while self._position < len(self._text.tokens):
            if not any(step() for step in steps):
                self._pass_over()
        return self._found

    def _add(self, names: list[Named], end: int) -> None:
        own_word = self._announced_at is not None and not names[0].is_unit
        first = self._text[self._announced_at or 0] if own_word else self._text[self._position]
        self._found.append(Phrase(names, first.start, self._text[end - 1].end, self._gap))
        self._position, self._gap, self._expected, self._announced_at = (
            end,
            "none",
            "anything",
            None,
        )

    def _widen_gap(self, gap: Gap) -> None:
        self._gap = max(self._gap, gap, key=_GAPS.index)

    def _pass_over(self) -> None:
        """A token that is no name says what may come next."""
        token = self._text[self._position]
        self._position += 1
        if token.text == "," or token.has("and"):
            self._widen_gap("comma")
            # In "Stadt und Land" the type word has no name.
            if self._announced_at is not None and token.text != ",":
                self._announcer = None
            self._announced_at = None
            # A parish's seat may follow a comma, and a second saint an "and".
            if self._expected != ("parish" if token.text == "," else "no place"):
                self._expected = "anything"
        elif token.text in (":", "-", "–", "—") or token.has("of", "articles"):
            if self._announcer is None and self._expected == "anything":
                self._widen_gap("comma")
        elif token.text in (";", "."):
            self._gap, self._expected, self._announced_at = "stop", "anything", None
            if token.text == "." or not self._list_goes_on():
                self._announcer = None
        else:
            self._widen_gap("comma" if token.has("locatives") else "words")
            self._announcer = self._announced_at = None
            self._expected = self._expected_after(token)

    def _list_goes_on(self) -> bool:
        """Past a semicolon, mostly with the villages of another volost."""
        token = self._text[self._position]
        is_name = token.capitalised and not token.meaning
        plural = self._announcer is not None and self._announcer.plural
        return bool(self._text.units_at(self._position)) or (plural and is_name)

    def _expected_after(self, token: Token) -> _Expected:
        if token.has("parishes") or (
            self._expected == "parish" and token.has("about_places", "ordinary")
        ):
            return "parish"
        # A Western church is as often called by its village as by its saint.
        if token.has("persons", "sacred") or (token.has("churches") and is_cyrillic(token.text)):
            return "no place"
        return "located" if token.has("locatives", "about_places") else "anything"

    def _read_units(self) -> bool:
        if not (phrase := self._text.units_at(self._position)):
            return False
        if self._announced_at is not None:
            # In "Рудка, села Турійської вол. Бобли" a new list starts.
            self._gap = "stop"
        self._add(phrase.units, phrase.end)
        return True

    def _read_announcer(self) -> bool:
        token, before = self._text[self._position], self._text[self._position - 1]
        word = token.meaning.settlement
        # Without its dot, "с" is a preposition in Russian, and in Ukrainian only a slip.
        if token.text == "с" and self._text.lang != "ru" and self._is_a_slip_for_a_village():
            word = meaning_of("с.", "uk").settlement
        if word is None or self._is_part_of_a_name(word) or self._is_an_initial(token):
            return False
        # "1950 г." is a year, and "XIX ст." a century.
        if token.text in ("г.", "ст.") and (before.text[:1].isdigit() or before.text.isupper()):
            return False
        if token.text == "г." and before.has("by_persons") and not self._units_follow():
            return False
        if token.text == "с." and self._counts_pages():
            return False
        # English says "town of Easton", and "Town Council" is no town.
        if word.lang == "en" and not _leads_a_name(self._text[self._position + 1]):
            return False
        self._announcer, self._announced_at, self._expected = word, self._position, "anything"
        self._position += 1
        return True

    def _counts_pages(self) -> bool:
        """As in "Звіт, 120 с. Додатки", but not in "Книга 2 с. Навіз" or with a district."""
        mark, number = (self._text[self._position - back].text for back in (2, 1))
        if not (number.isdigit() and len(number) < 4 and mark in (",", ".", ";", "(")):
            return False
        return not self._units_follow()

    def _units_follow(self) -> bool:
        following = range(self._position + 2, self._position + _REACH_OF_A_NAME)
        return any(map(self._text.units_at, following))

    def _is_a_slip_for_a_village(self) -> bool:
        token, after = self._text[self._position], self._text[self._position + 1]
        return after.capitalised and (self._text.lang == "uk" or token.end == after.start)

    def _is_an_initial(self, token: Token) -> bool:
        """As in "с. М. Житин" and "С. Петлюра", but not in "С. Навіз Луцького пов."."""
        if not (token.is_initial and token.capitalised):
            return False
        if self._announced_at is not None:
            return True
        if self._text.caseless and self._text[self._position + 1].text.isupper():
            return False
        return not (self._gap == "stop" and self._units_follow())

    def _is_part_of_a_name(self, word: TypeWord) -> bool:
        """As in "с. Слобода" and "Села: Гута, Слобода Рафалівська"."""
        token, after = self._text[self._position], self._text[self._position + 1]
        if word.abbreviated or self._announcer is None or after.text == ":":
            return False
        if self._announced_at is not None:
            return token.capitalised or self._text.caseless
        if self._text.caseless:
            return not word.plural and (
                not after.is_word or bool(self._text.units_at(self._position + 1))
            )
        return token.capitalised and self._gap != "stop"

    def _is_listed(self) -> bool:
        """Whether the type word in force also serves the name that starts here."""
        if self._announcer is None or self._announced_at is not None:
            return self._announcer is not None
        token, after = self._text[self._position], self._text[self._position + 1]
        if token.has("sacred") and (after.meaning.settlement or after.has("churches")):
            return False
        after_units = self._gap == "none" and bool(self._found) and self._found[-1].is_unit
        leading_units = after_units and self._found[-1].gap != "none"
        return self._announcer.plural or leading_units or self._text[self._position - 1].has("and")

    def _read_name(self) -> bool:
        text, start, listed = self._text, self._position, self._is_listed()
        if (end := text.end_of_name(start, listed)) == start:
            return False
        end, qualifier = text.with_joined_words(end + (listed and text.is_an_ordinal(end)))
        word = self._announcer if listed else self._word_after(end)
        cue = "announced" if word else self._cue(end)
        if cue == "adjective" or (cue == "bare" and self._opens_with_a_common_noun(end)):
            return False
        if cue is None:
            self._position, self._announcer = text.end_of_person(start, end) or end, None
            # In "parish of St Mary, Easton" the parish's seat is still to come.
            is_sacred = text[end].has("and") and not text.end_of_person(start, end)
            if self._expected != "parish":
                self._expected = "no place" if is_sacred else "anything"
            self._widen_gap("words")
            return True
        named = Named(
            text.spelled(text.tokens[start:end]),
            cue,
            word.word if word else "",
            text.lang,
            0 if cue == "announced" else None,
            inflected=self._may_be_inflected(word),
            qualifiers=(text.spelled(qualifier),) if qualifier else (),
        )
        self._announcer = self._announcer if listed else None
        self._add([named], end + (2 if word and not listed else len(qualifier)))
        return True

    def _may_be_inflected(self, word: TypeWord | None) -> bool:
        """Names keep their dictionary form after a comma or a colon: "Синагога, м. Дубно"."""
        if word is None:
            return True
        if self._announced_at is None:
            return bool(self._found) and self._found[-1].names[0].inflected
        set_off = not self._text[self._announced_at - 1].is_word
        return not (set_off or self._text[self._announced_at + 1].text == ":")

    def _cue(self, end: int) -> Cue | None:
        """For a name with no type word. None for a saint, a feast or a person."""
        text, tokens = self._text, self._text.tokens[self._position : end]
        if (
            self._expected == "no place"
            or text[end].has("churches")
            or text.end_of_person(self._position, end)
        ):
            return None
        if all(token.meaning.settlement for token in tokens):
            return None
        # "Paroisse Saint-Pierre" is a dedication, and "paroisse de Saint-Aubin" a village.
        first_part = meaning_of(tokens[0].text.lower().partition("-")[0], text.lang)
        if text[self._position - 1].has("parishes") and "sacred" in first_part.roles:
            return None
        if any(token.has("sacred") for token in tokens):
            # St Albans is a town, but only a gazetteer can tell it from a church.
            return (
                "bare" if self._expected == "located" and not is_cyrillic(tokens[0].text) else None
            )
        if len(tokens) == 1 and text.describes_a_body(self._position):
            return "adjective"
        if self._expected == "anything":
            return "bare"
        is_led = text.lang != "en" or _leads_a_name(text[self._position - 1])
        return "announced" if self._expected == "parish" and is_led else "located"

    def _opens_with_a_common_noun(self, end: int) -> bool:
        """A sentence's first word has a capital in any case: "Історія Корця"."""
        first, after = self._text[self._position], self._text[self._position + 1]
        if self._text[self._position - 1].text not in ("", ".") or not is_cyrillic(first.text):
            return False
        if end - self._position > 1:
            return self._text.mender.is_common_noun(first.text)
        return after.text.islower() and not after.has("and")

    def _word_after(self, end: int) -> TypeWord | None:
        """An index puts the type word last: "Горбаків, с. Метрична книга"."""
        comma, word, after = (
            self._text[end],
            self._text[end + 1].meaning.settlement,
            self._text[end + 2],
        )
        if self._position or comma.text != "," or word is None or word.plural:
            return None
        return (
            word
            if not after.is_word or after.has("ordinary") or self._text.units_at(end + 2)
            else None
        )

    def _read_adjective(self) -> bool:
        """A settlement that is named only by its adjective: "Дубенської міської думи"."""
        text, token = self._text, self._text[self._position]
        if (
            token.meaning
            or self._expected == "no place"
            or not text.describes_a_body(self._position)
        ):
            return False
        following = (text[self._position + step] for step in range(1, _REACH_OF_A_NAME))
        noun = next((each for each in following if not _stands_before_a_noun(each)), token)
        has_capital = token.capitalised and not text.caseless
        if (
            noun.has("churches", "sacred")
            or noun.meaning.unit
            or not (has_capital or noun.has("communities"))
        ):
            return False
        if (adjective := adjective_in(text.spelled([token]))) is None:
            return False
        self._announcer = self._announced_at = None
        self._add(
            [Named(adjective.form("m"), "adjective", "", adjective.lang, 0)], self._position + 1
        )
        return True

    def _read_brackets(self) -> bool:
        text = self._text
        if text[self._position].text not in ("(", "["):
            return False
        # Brackets within brackets are not followed: the outer pair ends where the inner starts.
        close = self._position + 1
        while close < len(text.tokens) and text[close].text not in "()[]":
            close += 1
        inside = text.part(self._position + 1, close)
        self._position = close + (text[close].text in (")", "]"))
        last = self._found[-1] if self._found and self._gap == "none" else None
        if last and not last.is_unit and (named := _with_other_names(last.names[0], inside)):
            self._found[-1] = last._replace(names=[named], end=text[self._position - 1].end)
        elif last:
            self._found[-1] = last._replace(aside=(*last.aside, *phrases_in(inside)))
        elif aside := phrases_in(inside):
            self._found += aside
            self._gap = "stop"
        return True


def _stands_before_a_noun(token: Token) -> bool:
    return token.has("ordinary", "kinds", "and") or (
        not token.meaning and bool(adjective_in(token.text))
    )


def _leads_a_name(token: Token) -> bool:
    return token.has("of") or token.text in (":", ",")


def _is_a_town(word: str) -> bool:
    return (kind := find_type(word)) is not None and kind.id in ("town", "market-town")


def _with_other_names(named: Named, inside: Passage) -> Named | None:
    others, present = inside.other_names()
    # In "передмістя Заріччя (м. Вінниця)" the town is where the suburb lies.
    word = inside[0].meaning.settlement
    if word and _is_a_town(word.word) and not _is_a_town(named.word):
        return None
    if not (others or present):
        return None
    # In Latin letters, brackets as a rule hold a river or a county: "Winsen (Aller)".
    if not (is_cyrillic(named.text) or present or inside[0].has("also")):
        return replace(named, qualifiers=(*named.qualifiers, *others))
    return replace(
        named,
        other_names=(*named.other_names, *others),
        present_names=(*named.present_names, *present),
    )
