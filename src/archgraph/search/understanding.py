"""Reads the places, person and dates of a question, and keeps what it took each to mean."""

from archgraph import answers
from archgraph.dates.days import iso_day
from archgraph.dates.spans import ALL_TIME, Spans
from archgraph.geometry.coordinates import is_position
from archgraph.index.store_index import Index
from archgraph.search.labels import place_in_context, place_summary
from archgraph.search.place_choice import KEY, choose_place
from archgraph.search.question_parts import days_of


class Understanding:
    """One for each question. `asked` grows with each value that is read, and goes in the answer."""

    def __init__(self, index: Index, lang: str, when: str = "", as_of: str = "") -> None:
        self._index, self._lang = index, lang
        self.days, self.as_of = days_of(when), days_of(as_of, "as_of")
        self.asked = answers.Asked(
            place=None,
            within=None,
            when=self.days and _period(when, self.days),
            as_of=self.as_of and _period(as_of, self.as_of),
        )

    def place(self, text: str, parameter: str = "place") -> int | None:
        """The number of the place that a parameter names, or None if it is not given."""
        if not text:
            return None
        index, lang = self._index, self._lang
        days = days_meant(self.days, self.as_of)
        choice = choose_place(index, text, days, lang, parameter)
        place = self.asked[parameter] = answers.AskedPlace(
            place_summary(index, choice.place, days, lang),
            chosen_by=choice.chosen_by,
            others=[index.gazetteer.view(other).keys[0] for other in choice.others],
        )
        if choice.chosen_by != KEY:
            place["chain"] = place_in_context(index, choice.place, days, lang).chain
        return choice.place

    def near(self, text: str) -> str:
        """A position as it was given, or the key of the place that was named."""
        if not text or is_position(text):
            return text
        self.place(text, "near")
        return self.asked.near.key

    def text(self, typed: str) -> str:
        """The search for words that is meant."""
        if not typed:
            return typed
        from archgraph.search.typed_words import search_meant

        if (meant := search_meant(self._index, typed)) != typed:
            self.asked["text"] = meant
        return meant

    def person(self, text: str) -> int | None:
        if not text:
            return None
        from archgraph.search.persons import person_summary, resolve_person

        number = resolve_person(self._index, text)
        members = self._index.person_members(number)
        self.asked["person"] = person_summary(self._index, number, members)
        return number


def days_meant(when: Spans | None, as_of: Spans | None) -> Spans | None:
    """The days whose units a question speaks of: those of its borders, or else its own."""
    return next((days for days in (as_of, when) if days and days != ALL_TIME), None)


def _period(text: str, days: Spans) -> answers.AskedPeriod:
    period = answers.AskedPeriod(
        {"from": iso_day(days[0][0]), "to": iso_day(days[-1][1]), "text": text}
    )
    if len(days) > 1:
        period["periods"] = [
            answers.Period({"from": iso_day(first), "to": iso_day(last)}) for first, last in days
        ]
    return period
