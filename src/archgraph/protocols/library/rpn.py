"""RPN to the query tree, from Z39.50's own structure or from its prefix notation, PQF."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from archgraph.protocols.library.answering import LONGEST_QUERY, clause
from archgraph.protocols.library.cql import INDEXES
from archgraph.protocols.library.diagnostics import DiagnosticError, Fault
from archgraph.publishing.thesaurus import MOST_CLAUSES, Boolean, Clause, EarlierResult, Query

BIB1 = "1.2.840.10003.3.1"
# Each attribute set's OID, the names that it goes by, and its Use attributes.
_GEOGRAPHIC = {2072: "start", 2073: "end", 2059: "area", 2060: "area", 2062: "when"}
_BIB1_USES = {
    **dict.fromkeys((4, 21, 58, 1002), "name"),
    **dict.fromkeys((1016, 1017, 1035), "anywhere"),
    **dict.fromkeys((12, 1007, 1032), "id"),
    **dict.fromkeys((30, 31), "when"),
    54: "language",
    63: "note",
    **_GEOGRAPHIC,
}
ATTRIBUTE_SETS: dict[str, tuple[tuple[str, ...], Mapping[int, str]]] = {
    BIB1: (("bib1",), _BIB1_USES),
    "1.2.840.10003.3.9": (("geo", "geoattset"), _BIB1_USES),
    "1.2.840.10003.3.1000.99.1": (("cip", "cip1"), _BIB1_USES),
    "1.2.840.10003.3.11": (
        ("util", "utility"),
        {3: "language", 4: "id", 10: "anywhere", 11: "anywhere"},
    ),
    "1.2.840.10003.3.12": (("xd1", "xd"), {1: "name", 4: "note", 6: "act"}),
    "1.2.840.10003.3.13": (
        ("zthes", "zthes1"),
        {1: "qualifier", 2: "term-type", 3: "dataset", 4: "related", 6: "category", 7: "status"},
    ),
}
_RELATIONS = {
    1: "<",
    2: "<=",
    3: "=",
    4: ">=",
    5: ">",
    100: "fuzzy",
    101: "fuzzy",
    102: "=",
    7: "overlaps",
    8: "within",
    9: "encloses",
    10: "outside",
    14: "<",
    15: "<=",
    16: "=",
    17: ">=",
    18: ">",
}
# The types of attribute in Bib-1. Type 1, Use, names the access point.
_RELATION, _POSITION, _STRUCTURE, _TRUNCATION, _COMPLETENESS = 2, 3, 4, 5, 6
# A value of Structure, and one of Relation.
_WORD_LIST, _ALWAYS_MATCHES = 6, 103
_STRUCTURES = {*range(1, 7), *range(100, 110), 200, 201, 202, 210}
_TRUNCATIONS = {1: "{}*", 2: "*{}", 3: "*{}*", 100: "{}", 101: "{}", 104: "{}"}
_THESAURUS_RELATIONS = ("nt", "bt", "rt", "use", "uf", "le")
_PQF_TOKEN = re.compile(r'"((?:\\.|[^"\\])*)"|\{([^}]*)\}|([^\s"]+)|(\S)')

# An attribute's set, if it names one of its own, its type and its value.
Attribute = tuple[str, int, int | str]


@dataclass(frozen=True)
class Operand:
    attributes: tuple[Attribute, ...]
    term: str


@dataclass(frozen=True)
class Operation:
    operator: Literal["and", "or", "not"]
    left: "Rpn"
    right: "Rpn"


# A plain string is the name of a result set.
Rpn = Operand | Operation | str


def translate(rpn: Rpn, attribute_set: str, result_sets: Mapping[str, EarlierResult]) -> Query:
    booleans = 0

    def tree(node: Rpn) -> Query:
        nonlocal booleans
        if isinstance(node, Operand):
            return operand_clause(node, attribute_set)
        if isinstance(node, str):
            if node not in result_sets:
                raise DiagnosticError(Fault.RESULT_SET, node)
            return result_sets[node]
        if (booleans := booleans + 1) >= MOST_CLAUSES:
            raise DiagnosticError(Fault.TOO_MANY_BOOLEANS, MOST_CLAUSES)
        return Boolean(node.operator, tree(node.left), tree(node.right))

    return tree(rpn)


def access_point(operand: Operand, attribute_set: str) -> str:
    """A Use attribute may also be the name of an access point, or a CQL index."""
    point = "name"
    for own_set, kind, value in operand.attributes:
        if (oid := own_set or attribute_set) not in ATTRIBUTE_SETS:
            raise DiagnosticError(Fault.CONTEXT_SET, oid)
        if kind == 1:
            named = {name: p for index, p in INDEXES.items() for name in (index.lower(), p)}
            found = (
                ATTRIBUTE_SETS[oid][1].get(value)
                if isinstance(value, int)
                else named.get(value.lower())
            )
            if found is None:
                raise DiagnosticError(Fault.INDEX, value)
            point = found
    return point


def operand_clause(operand: Operand, attribute_set: str) -> Clause:
    """One term of RPN as a clause. An attribute that is not given has its usual value."""
    point, term = access_point(operand, attribute_set), operand.term
    values = {kind: value for _, kind, value in operand.attributes}
    if unknown := values.keys() - range(1, 7):
        raise DiagnosticError(Fault.MODIFIER, min(unknown))
    asked = values.get(_RELATION, 3)
    if asked == _ALWAYS_MATCHES:
        return clause("all", "=", term, False)
    if point == "related" and str(asked).lower() in _THESAURUS_RELATIONS:
        point, asked = str(asked).lower(), 3
    for table, value, fault in (
        (_RELATIONS, asked, Fault.RELATION),
        ((1, 2, 3), values.get(_POSITION, 3), Fault.ANCHORING),
        (_STRUCTURES, values.get(_STRUCTURE, 1), Fault.STRUCTURE),
        (_TRUNCATIONS, values.get(_TRUNCATION, 100), Fault.MASKING),
    ):
        if value not in table:
            raise DiagnosticError(fault, value)
    relation, truncation = _RELATIONS[int(asked)], int(values.get(_TRUNCATION, 100))
    if point == "area":
        term = _west_first(term)
    elif relation == "=" and point in ("name", "anywhere", "qualifier", "note"):
        if values.get(_STRUCTURE) == _WORD_LIST:
            relation = "all"
        elif values.get(_COMPLETENESS) == 3:
            relation = "exact"
        else:
            relation = "="
    if truncation in (101, 104):
        term = (
            term.replace("#", "*")
            if truncation == 101
            else term.replace("?", "*").replace("#", "?")
        )
    words = term.split() if relation == "all" or not term else [term]
    term, masked = " ".join(map(_TRUNCATIONS[truncation].format, words)), truncation != 100
    if values.get(_POSITION, 3) != 3 and relation == "=" and point in ("name", "qualifier"):
        relation = "first"
    return clause(point, relation, term, masked)


def _west_first(term: str) -> str:
    """The GEO profile writes a box as north, west, south, east, and a polygon as lat,lon pairs."""
    numbers = re.split(r"[\s,]+", term.strip())
    try:
        values = [float(number) for number in numbers]
    except ValueError:
        return term
    if len(values) == 4:
        is_geo = "," not in term and values[0] > values[2]
        return ",".join(numbers[n] for n in ((1, 2, 3, 0) if is_geo else range(4)))
    pairs = [f"{lon} {lat}" for lat, lon in zip(numbers[::2], numbers[1::2], strict=False)]
    return (
        f"POINT ({pairs[0]})" if len(pairs) == 1 else f"POLYGON (({', '.join(pairs + pairs[:1])}))"
    )


def parse_pqf(text: str) -> Query:
    if len(text) > LONGEST_QUERY:
        raise DiagnosticError(Fault.TOO_LONG, LONGEST_QUERY)
    tokens = _pqf_tokens(text)
    try:
        token, attribute_set = next(tokens), BIB1
        if token == ("@attrset", False):
            attribute_set, token = _set_oid(next(tokens)[0]), next(tokens)
        rpn = _pqf(token, tokens, (), 0)
    except StopIteration:
        raise DiagnosticError(Fault.SYNTAX, "the query ends too soon") from None
    if rest := next(tokens, None):
        raise DiagnosticError(Fault.SYNTAX, rest[0])
    return translate(rpn, attribute_set, {})


def _pqf_tokens(text: str) -> Iterator[tuple[str, bool]]:
    """Each with whether it was quoted."""
    for found in _PQF_TOKEN.finditer(text):
        if found[4]:
            raise DiagnosticError(Fault.SYNTAX, "a quotation is not closed")
        yield (
            (found[3], False)
            if found[3]
            else (re.sub(r"\\(.)", r"\1", found[1] or found[2] or ""), True)
        )


def _set_oid(name: str) -> str:
    plain = name.lower().replace("-", "")
    return next((oid for oid, (names, _) in ATTRIBUTE_SETS.items() if plain in names), name)


def _pqf(
    token: tuple[str, bool],
    rest: Iterator[tuple[str, bool]],
    attributes: tuple[Attribute, ...],
    depth: int,
) -> Rpn:
    """The query that starts at `token`. In PQF an operator stands before its operands."""
    if depth > 2 * MOST_CLAUSES:
        raise DiagnosticError(Fault.TOO_MANY_BOOLEANS, MOST_CLAUSES)
    word, quoted = token
    if quoted or not word.startswith("@"):
        return Operand(attributes, word)
    if word in ("@and", "@or", "@not"):
        left = _pqf(next(rest), rest, attributes, depth + 1)
        return Operation(word[1:], left, _pqf(next(rest), rest, attributes, depth + 1))  # type: ignore[arg-type]
    if word == "@set":
        return next(rest)[0]
    if word != "@attr":
        raise DiagnosticError(Fault.PROXIMITY if word == "@prox" else Fault.SYNTAX, word)
    own_set, pair = "", next(rest)[0]
    if "=" not in pair:
        own_set, pair = _set_oid(pair), next(rest)[0]
    if not (found := re.fullmatch(r"([0-9]{1,9})=(?:([0-9]{1,9})|(.+))", pair)):
        raise DiagnosticError(Fault.SYNTAX, pair)
    attribute = own_set, int(found[1]), found[3] or int(found[2])
    return _pqf(next(rest), rest, (*attributes, attribute), depth + 1)
