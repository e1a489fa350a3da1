"""Finds the names in a text, in order, with the marks that stand between them."""

from msgspec.structs import replace

from archgraph.curate.descriptions.announcers import type_word_at, units_follow
from archgraph.curate.descriptions.bodies import bodies_at
from archgraph.curate.descriptions.brackets import with_aside
from archgraph.curate.descriptions.cues import Expected, cue_of, expected_after
from archgraph.curate.descriptions.lexicon import TypeWord, is_cyrillic
from archgraph.curate.descriptions.name_ends import (
    end_of_name,
    with_joined_words,
)
from archgraph.curate.descriptions.named import Gap, Named, Phrase
from archgraph.curate.descriptions.passage import Passage
from archgraph.curate.descriptions.persons import end_of_person
from archgraph.curate.descriptions.tokens import LOST_BREAK, Token
from archgraph.curate.descriptions.unit_phrases import units_at

_STRENGTH = {"none": 0, "comma": 1, "words": 2, "stop": 3}
_DASHES = ("-", "–", "—")


def phrases_in(passage: Passage, is_whole: bool = True) -> list[Phrase]:
    """`is_whole` for a title or a note, and not for what stands in its brackets."""
    return _Reader(passage, "first" if is_whole else "anything").read()


class _Reader:
    """Goes from left to right. Each `_read_…` takes what it knows, and says whether it did."""

    def __init__(self, passage: Passage, expected: Expected) -> None:
        self._text = passage
        self._position = 0
        self._found: list[Phrase] = []
        self._gap: Gap = "stop"
        self._expected = expected
        # The type word in force, such as "села", and its position until a name has followed it.
        self._announcer: TypeWord | None = None
        self._announced_at: int | None = None

    def read(self) -> list[Phrase]:
        text = self._text
        steps = (self._read_units, self._read_announcer, self._read_bodies, self._read_name)
        # Most words are plain, and can start no phrase unless names lack their capitals.
        may_be_small = text.caseless or text.lang == "pl"
        while self._position < len(text.tokens):
            token = text.tokens[self._position]
            if not token.is_word:
                is_read = token.text in "([" and self._read_brackets()
            elif self._expected == "first" and token.meaning and self._read_whole_title():
                continue
            elif token.capitalised or may_be_small or token.meaning.settlement:
                is_read = any(step() for step in steps)
            elif token.meaning.unit or text[self._position + 1].meaning.unit:
                is_read = self._read_units()
            else:
                is_read = len(token.text) == 1 and self._read_announcer()
            if not is_read:
                self._pass_over(token)
        return self._found

    def _add(self, names: list[Named], end: int, **facts: bool) -> None:
        own_word = self._announced_at is not None and not names[0].is_unit
        first = self._text[self._announced_at or 0] if own_word else self._text[self._position]
        last = self._text[end - 1]
        self._found.append(Phrase(names, first.start, last.end, self._gap, (), **facts))
        self._position, self._gap, self._announced_at = end, "none", None
        may_go_on = not names[0].is_unit and names[0].cue not in ("bare", "body")
        self._expected = "another" if may_go_on else "anything"

    def _widen_gap(self, gap: Gap) -> None:
        if _STRENGTH[gap] > _STRENGTH[self._gap]:
            self._gap = gap

    def _pass_over(self, token: Token) -> None:
        """A token that is no name says what may come next."""
        self._position += 1
        if token.text in (",", LOST_BREAK) or token.has("and"):
            self._widen_gap("comma")
            # In "Stadt und Land" the type word has no name.
            if self._announced_at is not None and token.is_word:
                self._announcer = None
            self._announced_at = None
        elif token.text == ":" or token.text in _DASHES or token.has("of", "articles"):
            if self._announcer is None:
                self._widen_gap("comma")
        elif token.text == "." and self._announced_at == self._position - 2:
            return
        elif token.text in (";", "."):
            self._gap, self._announced_at = "stop", None
            if token.text == "." or not self._list_goes_on():
                self._announcer = None
        else:
            self._widen_gap("comma" if token.has("locatives", "near") else "words")
            self._announcer = self._announced_at = None
        self._expected = expected_after(token, self._expected)

    def _list_goes_on(self) -> bool:
        """Past a semicolon, mostly with the villages of another volost."""
        position = self._position
        if self._text[position].text in _DASHES:
            position += 1
        token = self._text[position]
        is_name = token.capitalised and not token.meaning
        plural = self._announcer is not None and self._announcer.plural
        return bool(units_at(self._text, position)) or (plural and is_name)

    def _read_whole_title(self) -> bool:
        """A loaded name that stands alone is one, whatever else its words mean: "Kościelec"."""
        text, end = self._text, self._position
        while text[end].capitalised and not (text[end].is_acronym or text[end].is_initial):
            end += 1
        stands_alone = end > self._position and (not text[end].is_word or text[end].is_acronym)
        if text.caseless or not stands_alone or text[end].text == ":":
            return False
        if not text.is_loaded(self._position, end):
            return False
        self._add(
            [Named(text.spelled(text.tokens[self._position : end]), "leading", "", text.lang, 0)],
            end,
        )
        return True

    def _read_units(self) -> bool:
        if not (phrase := units_at(self._text, self._position)):
            return False
        # In "villages of A and B, C and D districts" the first list has one more name.
        ends_a_list = self._follows("announced") and self._text[self._position - 1].has("and")
        if ends_a_list and len(phrase.units) > 2 and self._text.rules.names_as_adjectives:
            return False
        if self._announced_at is not None:
            # In "Рудка, села Турійської вол. Бобли" a new list starts.
            self._gap = "stop"
        before = self._position - (2 if self._text[self._position - 1].has("articles") else 1)
        self._add(
            phrase.units,
            phrase.end,
            of_a_body=phrase.of_a_body,
            heads_a_list=self._text[phrase.end].text in (":", "-"),
            is_separate=self._text[before].has("and") or _is_a_goal(self._text, self._position),
        )
        return True

    def _read_announcer(self) -> bool:
        word = type_word_at(self._text, self._position)
        if word is None or self._is_part_of_a_name(word) or self._is_an_initial():
            return False
        self._announcer, self._announced_at, self._expected = word, self._position, "anything"
        self._position += 1
        return True

    def _is_an_initial(self) -> bool:
        """As in "с. М. Житин" and "С. Петлюра", but not in "С. Навіз Луцького пов."."""
        token, after = self._text[self._position], self._text[self._position + 1]
        if not (token.is_initial and token.capitalised):
            return False
        if self._announced_at is not None or token.has("initials"):
            return True
        if self._text.caseless and after.text.isupper():
            return False
        is_a_place = bool(after.entry.places) and not after.entry.is_personal
        opens = self._gap == "stop" and is_cyrillic(token.text)
        return not (opens and (is_a_place or units_follow(self._text, self._position)))

    def _is_part_of_a_name(self, word: TypeWord) -> bool:
        """As in "с. Слобода" and "Села: Гута, Слобода Рафалівська"."""
        token, after = self._text[self._position], self._text[self._position + 1]
        if word.abbreviated or after.text == ":":
            return False
        if self._announcer is None:
            return token.capitalised and self._expected == "another" and self._gap != "stop"
        if self._announced_at is not None:
            return token.capitalised or self._text.caseless
        if self._text.caseless:
            is_last = not after.is_word or bool(units_at(self._text, self._position + 1))
            return is_last and not word.plural
        return token.capitalised and self._gap != "stop"

    def _read_bodies(self) -> bool:
        text = self._text
        if not (phrase := bodies_at(text, self._position)):
            return False
        cue = phrase.seats[0][0].cue
        if cue != "council" and (self._announced_at is not None or self._expected == "person"):
            return False
        if cue == "body" and end_of_person(text.__getitem__, self._position) > self._position + 1:
            return False
        # In "с. Іванівка Петрівської сільради" the council only says where the village is.
        follows_its_village = self._follows("announced") and not _is_nominative(
            text[self._position]
        )
        self._announcer = self._announced_at = None
        for number, (seat, start, end) in enumerate(phrase.seats, 1):
            self._position = start
            is_last = number == len(phrase.seats)
            in_passing = cue == "body" or follows_its_village
            self._add([seat], phrase.end if is_last else end, in_passing=in_passing)
            self._gap = "none" if is_last else "comma"
        return True

    def _follows(self, *cues: str) -> bool:
        """Whether a settlement with one of these cues stands just before, or before a comma."""
        last = self._found[-1] if self._found and self._gap in ("none", "comma") else None
        return last is not None and not last.is_unit and last.names[0].cue in cues

    def _is_announced(self) -> bool:
        """Whether the type word in force also serves the name that starts here."""
        if self._announcer is None or self._announced_at is not None:
            return self._announcer is not None
        text, position = self._text, self._position
        token, after, before = text[position], text[position + 1], text[position - 1]
        is_a_church = after.has("churches") and not after.capitalised
        if is_a_church or (token.has("sacred") and after.meaning.settlement):
            return False
        person = 0 if text.caseless else end_of_person(text.__getitem__, position)
        is_in_a_list = self._announcer.plural and (self._gap != "none" or self._follows_units())
        if person and not (is_in_a_list and (person == position + 1 or token.is_initial)):
            return False
        leading_units = self._follows_units() and self._found[-1].gap != "none"
        # In "с. Навіз, Луцького пов. Прибуткова книга" a new sentence starts.
        leading_units = leading_units and not (after.is_plain or after.has("no_name"))
        is_a_bullet = before.text in _DASHES and before.end == token.start
        goes_on = before.has("and") or is_a_bullet or before.text == LOST_BREAK
        return self._announcer.plural or leading_units or goes_on

    def _follows_units(self) -> bool:
        return self._gap == "none" and bool(self._found) and self._found[-1].is_unit

    def _read_name(self) -> bool:
        text, start, announced = self._text, self._position, self._is_announced()
        if announced and self._is_no_name_after_all():
            return False
        if not announced and not text.caseless and self._pass_over_a_person():
            return True
        in_a_list = not announced or bool(self._announcer and self._announcer.plural)
        if (end := end_of_name(text, start, announced, in_a_list)) == start:
            return False
        if announced or (self._expected == "another" and is_cyrillic(text[start].text)):
            end = text.past_ordinal(end)
        end, qualifier = with_joined_words(text, end)
        word = self._announcer if announced else self._word_after(end)
        cue = "announced" if word else cue_of(text, start, end, self._expected)
        if cue is None and self._expected in ("person", "author") and not text[start].meaning:
            self._skip_to(end)
            return True
        if cue is None:
            return False
        # In "-смт. Чемерівці -Андріївка" the type word only shows what the list is of.
        is_its_own = not announced or self._announced_at is not None or text[start - 1].has("and")
        named = Named(
            text.spelled(text.tokens[start:end]),
            cue,
            word.word if word and (word.plural or is_its_own or self._follows_units()) else "",
            text.lang,
            None if cue in ("bare", "located", "body") else 0,
            inflected=self._may_be_inflected(word),
            qualifiers=(text.spelled(qualifier),) if qualifier else (),
        )
        is_a_landmark = self._is_a_landmark()
        if is_a_landmark:
            (place,) = self._found[-1].names
            self._found[-1] = self._found[-1]._replace(names=[replace(place, near=(named.text,))])
        self._announcer = self._announcer if announced else None
        if word and not announced:
            stop = end + 2
        elif cue == "bare":
            # In "Regulacja Dniestru pod Żurawnem" only the last name is a settlement's.
            stop = end
        else:
            stop = end + len(qualifier)
        self._add([named], stop, in_passing=is_a_landmark or cue == "body")
        return True

    def _is_no_name_after_all(self) -> bool:
        """As in "the villages of Ukrainian settlers" and "план села. Додатки"."""
        token, word = self._text[self._position], self._announcer
        if (
            self._text.caseless
            or word is None
            or (word.abbreviated and self._announced_at is not None)
        ):
            return False
        if token.is_acronym or token.has("peoples"):
            return True
        may_open_a_sentence = self._gap == "stop" or self._text[self._position + 1].is_plain
        is_far_from_it = self._announced_at is None and may_open_a_sentence
        is_doubtful = self._text.rules.title_case or is_far_from_it
        if not is_doubtful or not token.entry.is_only_ordinary or token.entry.is_adjective:
            return False
        end = end_of_name(self._text, self._position, announced=True)
        return end <= self._position + 1 and not self._text.is_loaded(
            self._position, self._position + 1
        )

    def _pass_over_a_person(self) -> bool:
        text = self._text
        end = end_of_person(text.__getitem__, self._position)
        if not end or (end == self._position + 1 and self._is_a_village_too()):
            return False
        self._skip_to(end)
        return True

    def _skip_to(self, end: int) -> None:
        """Past a person or a saint. A comma or an "and" may bring another."""
        self._position, self._announcer, self._announced_at = end, None, None
        self._widen_gap("words")
        if self._expected != "parish":
            goes_on = self._text[end].has("and") or self._text[end].text == ","
            self._expected = "author" if goes_on else "anything"

    def _is_a_village_too(self) -> bool:
        """The dictionaries know some villages only as surnames. Other words may still show one."""
        text, position = self._text, self._position
        stands_among_places = self._expected == "another" and self._gap != "none"
        is_in_it = self._expected == "located" and not text[position - 1].has("directions")
        is_placed = is_in_it or bool(units_at(text, position + 1))
        return (stands_among_places or is_placed) and text[position].entry.is_only_personal

    def _is_a_landmark(self) -> bool:
        """Whether the name here only says where the last one is: "хут. Гай біля м. Дубна"."""
        before = self._text[(self._announced_at or self._position) - 1]
        return before.has("near") and self._follows("announced", "leading", "located", "listed")

    def _may_be_inflected(self, word: TypeWord | None) -> bool:
        """Names keep their dictionary form after a comma or a colon: "Синагога, м. Дубно"."""
        if self._text.rules.names_as_adjectives or self._expected == "first":
            return False
        if self._announced_at is None and (word or self._expected == "another"):
            return bool(self._found) and self._found[-1].names[0].inflected
        if self._announced_at is None:
            return True
        set_off = not self._text[self._announced_at - 1].is_word
        return not (set_off or self._text[self._announced_at + 1].text == ":")

    def _word_after(self, end: int) -> TypeWord | None:
        """An index puts the type word last: "Горбаків, с. Метрична книга"."""
        comma, after = self._text[end], self._text[end + 2]
        word = self._text[end + 1].meaning.settlement
        if self._position or comma.text != "," or word is None or word.plural:
            return None
        is_last = not after.is_word or after.has("no_name") or after.entry.is_only_ordinary
        return word if is_last or units_at(self._text, end + 2) else None

    def _read_brackets(self) -> bool:
        text = self._text
        # Brackets within brackets are not followed: the outer pair ends where the inner starts.
        close = self._position + 1
        while close < len(text.tokens) and text[close].text not in "()[]":
            close += 1
        inside = text.part(self._position + 1, close)
        aside = phrases_in(inside, is_whole=False)
        self._position = close + 1 if text[close].text in (")", "]") else close
        if self._found and self._gap == "none":
            end = text[self._position - 1].end
            self._found[-1] = with_aside(self._found[-1], inside, aside, end)
        elif aside:
            self._found += [aside[0]._replace(gap="stop"), *aside[1:]]
            self._gap, self._expected = "stop", "anything"
        return True


def _is_a_goal(text: Passage, position: int) -> bool:
    """Whether people go to the unit that is named here: "в Томскую губернию", "do powiatu"."""
    cases = {case for case, _ in text[position].entry.grammar}
    return text[position - 1].has("towards") or cases == {"accs"}


def _is_nominative(token: Token) -> bool:
    return any(case == "nomn" for case, _ in token.entry.grammar)
