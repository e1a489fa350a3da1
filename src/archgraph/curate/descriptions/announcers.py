"""Whether a word for a kind of settlement announces a name: "с." does, but not in "120 с."."""

from archgraph.curate.descriptions.lexicon import TypeWord, meaning_of
from archgraph.curate.descriptions.passage import Passage
from archgraph.curate.descriptions.tokens import Token
from archgraph.curate.descriptions.unit_phrases import units_at
from archgraph.names.alphabets import as_roman_numeral

# A name is short, so its units start within so many tokens of its type word.
_REACH_OF_A_NAME = 6
# A number with more digits is a year, and not a count of pages.
_MOST_DIGITS_OF_PAGES = 3


def type_word_at(text: Passage, position: int) -> TypeWord | None:
    token, before, after = text[position], text[position - 1], text[position + 1]
    word = token.meaning.settlement or _without_its_dot(text, token, after)
    if word is None:
        return None
    if token.has("after_numbers") and (before.text[:1].isdigit() or before.is_acronym):
        # "1950 г." is a year and "XIX ст." a century, but "НКВД г. Одессы" has a town.
        is_a_numeral = bool(as_roman_numeral(before.text)) or before.text[:1].isdigit()
        if is_a_numeral and not (after.capitalised and _is_surely_a_place(text, position)):
            return None
    if token.has("after_numbers") and before.has("by_persons"):
        return word if _is_surely_a_place(text, position) else None
    if token.has("pages") and _counts_pages(text, position):
        return None
    # English says "town of Easton", and "Town Council" is no town.
    if word.lang == "en" and not (word.abbreviated or _leads_a_name_in_english(text, position)):
        return None
    return word


def _without_its_dot(text: Passage, token: Token, after: Token) -> TypeWord | None:
    """A lone "с" is a preposition in Russian, and in Ukrainian only a slip, as a lone "м" is."""
    if len(token.text) > 1 or token.capitalised or text.lang == "ru" or not after.capitalised:
        return None
    if text.lang != "uk" and token.end != after.start:
        return None
    return meaning_of(token.text + ".", "uk").settlement


def _is_surely_a_place(text: Passage, position: int) -> bool:
    name = text[position + 1].entry
    is_only_a_place = bool(name.places) and not (name.is_personal or name.is_ordinary)
    return is_only_a_place or units_follow(text, position)


def _counts_pages(text: Passage, position: int) -> bool:
    """As in "Звіт, 120 с. Додатки", but not in "Книга 2 с. Навіз" or with a district."""
    mark, number = text[position - 2].text, text[position - 1].text
    is_a_count = number.isdigit() and len(number) <= _MOST_DIGITS_OF_PAGES
    return is_a_count and mark in (",", ".", ";", "(") and not units_follow(text, position)


def _leads_a_name_in_english(text: Passage, position: int) -> bool:
    """A machine's translation of "с. Суботівка" is often "the village. Subotivka"."""
    after, name = text[position + 1], text[position + 2]
    word = text[position].meaning.settlement
    is_plural = word is not None and word.plural
    if is_plural and after.has("of") and not _starts_a_list(text, position + 2):
        # "The cities of Ukraine" are not called so.
        return False
    if after.text == "." and text[position - 1].has("articles"):
        return name.capitalised and not name.entry.is_ordinary
    is_a_name = after.capitalised and not (after.entry.is_ordinary or after.meaning)
    is_before_a_name = is_a_name and (text[position - 1].has("articles") or is_plural)
    return is_before_a_name or after.has("of") or after.text == ":"


def _starts_a_list(text: Passage, position: int) -> bool:
    while text[position].capitalised:
        position += 1
    return text[position].text in (",", ":") or text[position].has("and")


def units_follow(text: Passage, position: int) -> bool:
    """Whether units stand after the name that this type word would announce."""
    following = range(position + 2, position + _REACH_OF_A_NAME)
    return any(units_at(text, each) for each in following)
