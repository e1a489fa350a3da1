"""Finds the names of persons, so that no part of one is taken for a place."""

from collections.abc import Callable

from archgraph.curate.descriptions.lexicon import is_cyrillic, language_of_text
from archgraph.curate.descriptions.tokens import EDGE, Token, tokens_of

# The token at a position, or the edge.
TokenAt = Callable[[int], Token]


def end_of_person(token_at: TokenAt, start: int) -> int:
    """The position after the person's name that starts here, or 0 if none does."""
    first = token_at(start)
    if not first.capitalised:
        return 0
    if (after_initials := _end_of_initials(token_at, start)) > start:
        return _end_of_names(token_at, after_initials)
    after_initials = _end_of_initials(token_at, start + 1)
    # One initial before another name belongs to that name: "м. Летичева П. Іваненка".
    is_anothers = after_initials == start + 2 and _may_be_personal(token_at(after_initials))
    if after_initials > start + 1 and not is_anothers and not _is_a_common_noun(first):
        return after_initials
    if _starts_a_full_name(first, *(token_at(start + step) for step in (1, 2, 3))):
        return _end_of_names(token_at, start + 2)
    if first.entry.is_only_personal or first.text.endswith(("'s", "’s")):
        return start + 1
    if token_at(start + 1).has("after_persons") and not _is_a_common_noun(first):
        return start + 1
    return _end_of_inverted_name(token_at, start)


def is_a_person(text: str) -> bool:
    """Whether a whole cell or access point is a person's full name."""
    tokens = tokens_of(text, language_of_text(text))

    def token_at(position: int) -> Token:
        return tokens[position] if 0 <= position < len(tokens) else EDGE

    end = end_of_person(token_at, 0)
    has_a_given_name = any(t.is_initial or t.entry.is_given_name for t in tokens[1:end])
    return end > 2 and has_a_given_name and not any(token.is_word for token in tokens[end:])


def _is_a_common_noun(token: Token) -> bool:
    return bool(token.meaning) or (token.entry.is_only_ordinary and not token.entry.is_personal)


def _end_of_initials(token_at: TokenAt, position: int) -> int:
    while _is_a_persons_initial(token_at(position), token_at(position + 1)):
        position += 1
    return position


def _is_a_persons_initial(token: Token, after: Token) -> bool:
    if not token.capitalised or token.has("initials", "sacred") or token.meaning.settlement:
        # "С." is an initial here, since a type word has been looked for already.
        return token.capitalised and len(token.text) == 2 and token.is_initial
    # "Т. 2" is a volume.
    return token.is_initial and not after.text[:1].isdigit()


def _may_be_personal(token: Token) -> bool:
    return token.capitalised and not token.is_initial and not token.meaning


def _end_of_names(token_at: TokenAt, position: int) -> int:
    """Past the patronymic and the surname, of which the dictionaries lack many."""
    token = token_at(position)
    if not _may_be_personal(token):
        return position
    if token.entry.is_patronymic and token_at(position - 1).entry.is_given_name:
        after = token_at(position + 1)
        has_a_surname = not token_at(position - 2).capitalised
        return position + (2 if has_a_surname and _may_be_personal(after) else 1)
    is_after_initials = token_at(position - 1).is_initial
    is_the_surname = token_at(position - 1).entry.is_patronymic and not token.entry.places
    return position + 1 if is_after_initials or is_the_surname else position


def _starts_a_full_name(first: Token, second: Token, third: Token, fourth: Token) -> bool:
    """As in "Петра Іваненка", "Іваненка Петра" and "Коваль Петро Іванович"."""
    if not _may_be_personal(second) or first.meaning:
        return False
    one, other = first.entry, second.entry
    if one.is_given_name and (other.is_patronymic or other.is_surname):
        return not one.places or other.is_only_personal
    if one.is_given_name and not one.places and not other.is_known:
        return True
    if not other.is_given_name:
        return False
    may_be_a_surname = one.is_surname or not one.is_known
    if third.capitalised and third.entry.is_patronymic:
        # With no surname after them, the word before is the surname, whatever else it may be.
        return may_be_a_surname or not _may_be_personal(fourth)
    return may_be_a_surname and not other.places


def _end_of_inverted_name(token_at: TokenAt, start: int) -> int:
    """As catalogues write it: "Allen, Jane B."."""
    comma, second, third = (token_at(start + step) for step in (1, 2, 3))
    if comma.text != "," or not second.capitalised or second.meaning:
        return 0
    if is_cyrillic(second.text):
        # Here a comma mostly separates villages, so the rest must be plainly a person's.
        is_a_full_name = second.entry.is_given_name and third.entry.is_patronymic
        return start + 4 if is_a_full_name and not token_at(start).entry.places else 0
    if third.is_initial and third.capitalised:
        return start + 4
    return start + 3 if second.is_initial and not third.capitalised else 0
