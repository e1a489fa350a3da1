"""In which form a query needs the dates and names that `SERVICE ask:` gives it.

SPARQL compares only like with like, and drops a row in silence otherwise. The store has days both
as `xsd:date` and as `xsd:dateTime`, and names both with a language and without. So the form of a
variable follows from what the query compares it with.
"""

from collections.abc import Iterator

from archgraph.rdf.vocabulary import expand
from archgraph.sparql.calls import Call, Form
from archgraph.sparql.groups import closing_of
from archgraph.sparql.syntax import Query

_COMPARISONS = ("=", "!=", "<", ">", "<=", ">=")
# Functions that need a language or a datatype.
_OF_TYPED = ("LANG", "DATATYPE", "YEAR", "MONTH", "DAY")
# Words before a bracket that take any term. Any other function needs plain text.
_OF_ANYTHING = ("STR", "BOUND", "COUNT", "ASC", "DESC", "BY", "FILTER", "ISLITERAL", "SAMETERM")
# These hand a term on as it is.
_HANDING_ON = ("BIND", "SELECT", "MIN", "MAX", "SAMPLE", "COALESCE", "IF", "DISTINCT")

_MOMENTS = """ag:firstDay ag:lastDay ag:firstCertainDay ag:lastCertainDay
    crm:P81a_end_of_the_begin crm:P81b_begin_of_the_end
    crm:P82a_begin_of_the_begin crm:P82b_end_of_the_end xsd:dateTime"""
_TYPED = """rico:beginningDate rico:endDate xsd:date
    rdfs:label rico:name skos:prefLabel skos:altLabel crm:P190_has_symbolic_content"""
# The form of each property's values and of each datatype. Any other has plain text.
_FORM_OF = dict.fromkeys(map(expand, _MOMENTS.split()), Form.MOMENT)
_FORM_OF |= dict.fromkeys(map(expand, _TYPED.split()), Form.TYPED)


class Uses:
    """What a query does with its variables, outside its `ask:` blocks."""

    def __init__(self, query: Query) -> None:
        self._tokens = [t for t in query.tokens if t.start >= query.body_start]
        self._calls = query.calls
        names = [token for token in self._tokens if token.kind in ("iri", "name")]
        self._iris = {t: node.value for t, node in zip(names, query.terms(names), strict=True)}

    def forms_for(self, call: Call) -> dict[str, Form]:
        """By variable. A use that needs a type outweighs one that needs plain text."""
        return {name: max(self._needs(name, set()), default=Form.TYPED) for name in call.wanted}

    def _needs(self, variable: str, seen: set[str]) -> Iterator[Form]:
        """Also those of the variables that it is compared with or handed on to."""
        seen.add(variable)
        for at, token in enumerate(self._tokens):
            if token.kind != "variable" or token.text[1:] != variable:
                continue
            if any(call.start <= token.start < call.end for call in self._calls):
                continue
            for need in self._needs_at(at):
                if isinstance(need, Form):
                    yield need
                elif need not in seen:
                    yield from self._needs(need, seen)

    def _needs_at(self, at: int) -> Iterator[Form | str]:
        """Forms, and the names of variables that must have the same form as this one."""
        if self._word(at + 1) in _COMPARISONS:
            yield from self._operand(at + 2)
        elif self._word(at - 1) in _COMPARISONS:
            yield from self._operand(self._start_of_operand(at - 2))
        elif "IN" in (self._word(at + 1), self._word(at + 2)):
            yield from self._operand(at + (3 if self._word(at + 1) == "IN" else 4))
        elif self._word(at - 1) == "VALUES":
            yield from self._operand(at + 2)
        elif self._word(at - 1) == "AS":
            yield from self._operand(self._start_of_operand(at - 2))
        elif (opening := self._bracket_around(at)) is not None:
            yield from self._as_argument(at, opening)
        elif self._tokens[at - 1] in self._iris:
            yield self._form_named(at - 1)

    def _as_argument(self, at: int, opening: int) -> Iterator[Form | str]:
        caller, closing = self._word(opening - 1), closing_of(self._tokens, opening)
        is_function = self._tokens[opening - 1].kind in ("word", "iri", "name")
        if caller == "VALUES":
            yield from self._in_column(at - opening - 1, closing + 1)
        elif caller in _OF_TYPED:
            yield Form.TYPED
        elif is_function and caller not in (*_OF_ANYTHING, *_HANDING_ON):
            yield Form.TEXT
        elif caller == "SAMETERM":
            yield from self._operand(at + 2 if at == opening + 1 else opening + 1)
        elif self._word(closing - 2) == "AS":
            yield self._tokens[closing - 1].text[1:]
        elif caller in _HANDING_ON:
            # What is done with the function's value is done with the variable.
            if self._word(closing + 1) == "AS":
                yield self._tokens[closing + 2].text[1:]
            elif self._word(closing + 1) in _COMPARISONS:
                yield from self._operand(closing + 2)

    def _in_column(self, column: int, brace: int) -> Iterator[Form | str]:
        """The forms of a column's strings, in a `VALUES` table that has rows in brackets."""
        cell = 0
        for at in range(brace + 1, closing_of(self._tokens, brace)):
            kind = self._tokens[at].kind
            if self._word(at) == "(":
                cell = 0
            elif kind not in ("sign", "language") and self._word(at - 1) != "^^":
                if cell == column and kind == "string":
                    yield from self._operand(at)
                cell += 1

    def _operand(self, at: int) -> Iterator[Form | str]:
        """The form of the term or call that starts here, if that can be told."""
        if not 0 <= at < len(self._tokens):
            return
        token = self._tokens[at]
        if token.kind == "variable":
            yield token.text[1:]
        elif token.kind == "string" and self._word(at + 1) == "^^":
            yield self._form_named(at + 2)
        elif token.kind == "string":
            yield Form.TYPED if self._word(at + 1).startswith("@") else Form.TEXT
        elif token in self._iris:
            yield self._form_named(at)
        elif token.keyword == "NOW":
            yield Form.MOMENT
        elif token.keyword in ("STRLANG", "STRDT"):
            yield Form.TYPED
        elif token.keyword and token.keyword not in _HANDING_ON:
            yield Form.TEXT

    def _start_of_operand(self, end: int) -> int:
        if self._word(end) == ")":
            return (self._bracket_around(end) or 0) - 1
        if self._word(end - 1) == "^^":
            return end - 2
        return end - 1 if self._word(end).startswith("@") else end

    def _bracket_around(self, at: int) -> int | None:
        """Where the round bracket opens that a token is directly in."""
        depth = 0
        for position in range(at - 1, -1, -1):
            text = self._tokens[position].text
            if text in (")", "}"):
                depth += 1
            elif text in ("(", "{"):
                if depth == 0:
                    return position if text == "(" else None
                depth -= 1
        return None

    def _form_named(self, at: int) -> Form:
        return _FORM_OF.get(self._iris.get(self._tokens[at], ""), Form.TEXT)

    def _word(self, at: int) -> str:
        return self._tokens[at].text.upper() if 0 <= at < len(self._tokens) else ""
