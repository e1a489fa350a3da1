"""Finds the settlements that bodies are called after: "Бедриковецька с/р", "Uman court"."""

from collections.abc import Sequence
from typing import NamedTuple

from archgraph.curate.descriptions.lexicon import adjective_in, is_cyrillic, word_table
from archgraph.curate.descriptions.named import Cue, Named
from archgraph.curate.descriptions.passage import Passage
from archgraph.curate.descriptions.tokens import LOST_BREAK, Token, only_qualifies

# So many words may describe a body before its noun: "міської земської продовольчої управи".
_MOST_DESCRIBING = 5
# The dictionaries lack many Soviet compounds, such as "цукрокомбінат". They are all long.
_SHORTEST_COMPOUND = 6
_BETWEEN_ITEMS = (",", ";", "-", "–", LOST_BREAK)


class BodyPhrase(NamedTuple):
    """The names that share one body's word. Each has the positions of its own tokens."""

    seats: list[tuple[Named, int, int]]
    end: int


def bodies_at(text: Passage, position: int) -> BodyPhrase | None:
    """The bodies whose adjectives start at this token."""
    adjectives = [] if text.rules.names_as_adjectives else _adjectives(text, position)
    if not adjectives:
        return None
    first, last = text[adjectives[0][1] - 1], text[adjectives[-1][1] - 1]
    cue, end = kind_of_body(text, text.past_brackets(adjectives[-1][1]), last)
    if cue is None:
        return None
    has_a_capital = first.capitalised and not text.caseless
    if cue == "body" and not (has_a_capital and is_cyrillic(first.text)):
        return None
    if not has_a_capital and not text.caseless and is_cyrillic(first.text):
        return None
    if cue != "council":
        # Only a council's list is long, and only a village is called after a feast.
        is_a_list = all(first.entry.agrees_with(text[stop - 1].entry) for _, stop in adjectives)
        if not is_a_list or (first.meaning and cue == "body"):
            return None
        if first.has("sacred") and text[end - 1].has("communities"):
            return None
    seats = [(_seat(text, text.tokens[start:stop], cue), start, stop) for start, stop in adjectives]
    return BodyPhrase(seats, adjectives[-1][1] if cue == "body" else end)


def _adjectives(text: Passage, position: int) -> list[tuple[int, int]]:
    """Where each adjective of a list starts and ends, with its first part if that stands apart."""
    found: list[tuple[int, int]] = []
    while True:
        last = text.past_initial(position)
        if last > position and text[position].meaning.settlement and not found:
            break
        if text[last].capitalised and only_qualifies(text[last].text) and last == position:
            last = last + 1 if _is_a_places_adjective(text[last + 1]) else last
        if not _is_a_places_adjective(text[last]):
            break
        found.append((position, last + 1))
        position = text.past_brackets(last + 1)
        while text[position].text in _BETWEEN_ITEMS or text[position].has("and"):
            position += 1
        if text[position].capitalised != text[found[0][0]].capitalised:
            break
    return found


def _is_a_places_adjective(token: Token) -> bool:
    if not token.is_word or (token.meaning and token.meaning.roles != {"sacred"}):
        return False
    return adjective_in(token.text) is not None


def kind_of_body(text: Passage, start: int, name: Token) -> tuple[Cue | None, int]:
    """What the words from here on make of the name before them, and where they end."""
    serves: Cue | None = None
    position = start
    while position < start + _MOST_DESCRIBING:
        token = text[position]
        if token.has("councils"):
            return "council", position + 1
        if token.has("town_halls") or (token.has("communities") and serves != "council"):
            return "town hall", position + 1
        # Where the word before "ради" has a slip, a village's is by far the likeliest.
        is_garbled = token.is_plain and not token.entry.is_known and is_cyrillic(token.text)
        if is_garbled and position == start and text[position + 1].has("governments"):
            return "council", position + 2
        if serves and token.has("governments"):
            return serves, position + 1
        if token.has("of_a_village", "of_a_town") and not serves:
            serves = "council" if token.has("of_a_village") else "town hall"
        elif not _describes(text, token, bool(serves)):
            break
        position += 1
    noun = text[position]
    # A village has no other body that is called so, and a list may leave the noun out.
    if serves == "council" or (serves and not noun.is_word):
        return serves, position
    return "body" if serves or _is_a_bodys_noun(text, noun, name) else None, position


def _describes(text: Passage, token: Token, serves_a_place: bool) -> bool:
    if text.rules.names_as_adjectives:
        return serves_a_place and token.has("kinds")
    if token.has("sacred", "churches"):
        return False
    if token.has("kinds") or (token.meaning.unit and token.meaning.unit.of_a_body):
        return True
    if token.text[:1].isdigit():
        return "-" in token.text
    entry = token.entry
    is_adjective = entry.is_adjective or (token.is_plain and "-" in token.text)
    return is_adjective and not entry.is_noun and not (token.capitalised and entry.is_surname)


def _is_a_bodys_noun(text: Passage, noun: Token, name: Token) -> bool:
    if noun.is_initial:
        return False
    if noun.is_acronym or noun.has("courts", "kinds") or noun.meaning.unit:
        return True
    if noun.has("no_name", "churches", "sacred", "of", "locatives", "and", "loose_joiners"):
        return False
    if text.rules.names_as_adjectives:
        is_a_small_word = noun.has("articles", "also", "of_persons", "after_persons")
        return noun.entry.is_ordinary and not is_a_small_word
    if not noun.entry.is_known:
        return noun.is_plain and len(noun.text) >= _SHORTEST_COMPOUND
    return noun.entry.is_noun and noun.entry.is_ordinary and name.entry.agrees_with(noun.entry)


def _seat(text: Passage, tokens: Sequence[Token], cue: Cue) -> Named:
    adjective = adjective_in(text.spelled(tokens))
    if adjective is None:
        return Named(text.spelled(tokens), cue, "", text.lang, 0)
    if cue != "council":
        return Named(adjective.form("m"), cue, "", adjective.lang, 0)
    council = word_table()[adjective.lang]["language"]["council"]
    return Named(adjective.form(council["gender"]), cue, council["word"], adjective.lang, 0)
