"""The patterns around a `SERVICE ask:` block, which give values to its parameters.

Oxigraph's parser gives no tree, so a group is cut into its elements by brackets and keywords. What
is put together from them is checked again, as any query is.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from archgraph.sparql.calls import Call
from archgraph.sparql.tokens import Token

Tokens = Sequence[Token]

# Each starts an element that ends with a closing brace, or for the first two, any bracket.
_OPENERS = ("FILTER", "BIND", "OPTIONAL", "MINUS", "GRAPH", "SERVICE", "VALUES", "LATERAL")


class Surroundings(NamedTuple):
    """What binds variables for a block, in its own group and in those around it."""

    # A group of the earlier patterns and of all `VALUES`. Its own braces are at no position.
    group: list[Token]
    # The variables of the earlier patterns, and of the `VALUES` that stand after the block.
    earlier: set[str]
    listed_later: set[str]


def variables_in(tokens: Tokens) -> set[str]:
    return {token.text[1:] for token in tokens if token.kind == "variable"}


def closing_of(tokens: Tokens, opening: int) -> int:
    """The position of the bracket that closes the one at `opening`."""
    depth = 0
    for position in range(opening, len(tokens)):
        if tokens[position].text in ("{", "(", "["):
            depth += 1
        elif tokens[position].text in ("}", ")", "]"):
            depth -= 1
        if depth == 0:
            return position
    return len(tokens) - 1


def surroundings_of(query: Tokens, call: Call) -> Surroundings:
    """As far out as the nearest subquery, which sees no variable from outside."""
    found = Surroundings([], set(), set())
    tokens, is_query, depth = query, True, 0
    while True:
        if is_query:
            found, depth = Surroundings([], set(), set()), 0
        elements = list(_elements(tokens))
        at = next(n for n, each in enumerate(elements) if each[-1].start >= call.start)
        earlier = [] if is_query else _with_safe_filters(elements[:at], query, call)
        tables = [each for each in elements[at + 1 :] if each[0].keyword == "VALUES"]
        found.group.append(_sign("{"))
        found.group.extend(_braced(earlier) + _braced(tables))
        found.earlier.update(*(variables_in(each) for each in earlier if _binds(each)))
        found.listed_later.update(*map(variables_in, tables))
        depth += 1
        element = elements[at]
        if element[0].start == call.start:
            found.group.extend([_sign("}")] * depth)
            return found
        if element[0].keyword == "GRAPH":
            found.group.extend(element[:2])
        tokens = _group_around(element, call.start)
        is_query = tokens[0].keyword == "SELECT"


def _sign(text: str) -> Token:
    return Token("sign", text, -1)


def _braced(elements: Sequence[Tokens]) -> list[Token]:
    tokens = [token for element in elements for token in element]
    return [_sign("{"), *tokens, _sign("}")] if tokens else []


def _binds(element: Tokens) -> bool:
    return element[0].keyword not in ("FILTER", "MINUS")


def _with_safe_filters(elements: Sequence[Tokens], query: Tokens, call: Call) -> list[Tokens]:
    """A filter sees its whole group, so here it must not refuse a row for what is bound later."""
    bound = variables_in([token for each in elements if _binds(each) for token in each])
    kept = []
    for element in elements:
        if element[0].keyword == "FILTER":
            used = variables_in(element)
            outside = [t for t in query if not element[0].start <= t.start <= element[-1].start]
            if (used - bound) & variables_in(outside):
                element = [element[0], _sign("(true)")]
            else:
                unless = "".join(f"!BOUND(?{name}) || " for name in used & call.wanted.keys())
                element = [element[0], _sign(f"({unless}"), *element[1:], _sign(")")]
        kept.append(element)
    return kept


def _group_around(element: Tokens, position: int) -> Tokens:
    """What is inside the outermost braces around a position in the query's text."""
    openings = (n for n, token in enumerate(element) if token.text == "{")
    for opening in openings:
        if element[closing := closing_of(element, opening)].start > position:
            return element[opening + 1 : closing]
    return element


def _elements(tokens: Tokens) -> Iterator[Tokens]:
    """Runs of triples, and each filter, table, group or union of groups."""
    start = 0
    while start < len(tokens):
        end = _end_of_element(tokens, start)
        yield tokens[start:end]
        start = end


def _starts_element(token: Token) -> bool:
    return token.text == "{" or token.keyword in _OPENERS


def _end_of_element(tokens: Tokens, start: int) -> int:
    following = range(start, len(tokens))
    if not _starts_element(tokens[start]):
        return next((n for n in following if _starts_element(tokens[n])), len(tokens))
    brackets = ("{", "(") if tokens[start].keyword in ("FILTER", "BIND") else ("{",)
    opening = next((n for n in following if tokens[n].text in brackets), len(tokens) - 1)
    end = closing_of(tokens, opening) + 1
    while end + 1 < len(tokens) and tokens[end].keyword == "UNION":
        end = closing_of(tokens, end + 1) + 1
    return end
