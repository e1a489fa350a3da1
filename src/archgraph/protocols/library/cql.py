"""CQL to the query tree."""

import logging
import re
import threading
from functools import cache
from typing import Any

from archgraph import limits
from archgraph.formats.library.zthes import NAMESPACE
from archgraph.protocols.library.answering import LONGEST_QUERY, clause
from archgraph.protocols.library.diagnostics import DiagnosticError, Fault
from archgraph.publishing.thesaurus import MOST_CLAUSES, Boolean, Clause, Query

CONTEXT_SETS = {
    "cql": "info:srw/cql-context-set/1/cql-v1.2",
    "dc": "info:srw/cql-context-set/1/dc-v1.1",
    "rec": "info:srw/cql-context-set/2/rec-1.1",
    "zthes": "http://zthes.z3950.org/cql/1.0.1",
    "bath": "http://zing.z3950.org/cql/bath/2.0/",
    "rgeo": NAMESPACE,
}
# Each index, and its access point.
INDEXES = {
    "cql.serverChoice": "name",
    "cql.anywhere": "anywhere",
    "cql.allIndexes": "anywhere",
    "cql.keywords": "anywhere",
    "cql.allRecords": "all",
    "rec.identifier": "id",
    "rec.languageCode": "language",
    "dc.title": "name",
    "dc.subject": "name",
    "dc.coverage": "name",
    "bath.geographicName": "name",
    "dc.identifier": "id",
    "dc.description": "note",
    "dc.language": "language",
    "dc.date": "when",
    "zthes.qual": "qualifier",
    "zthes.type": "term-type",
    "zthes.admin": "dataset",
    "zthes.cat": "category",
    "zthes.status": "status",
    **{f"zthes.{name}": name for name in ("nt", "bt", "rt", "use", "uf", "le")},
    **{
        f"rgeo.{name}": name
        for name in ("name", "act", "start", "end", "when", "area", "point", "geometry", "related")
    },
    "rgeo.bbox": "area",
}
_RELATIONS = {"==": "exact", "scr": "=", "adj": "="}
_TIME_RELATIONS = {"before": "<", "after": ">", "during": "=", "within": "=", "exact": "="}
# These say only what is so in any case.
_HARMLESS_MODIFIERS = {
    "masked",
    "word",
    "ignorecase",
    "ignoreaccents",
    "isodate",
    "relevant",
    "uri",
    "number",
}
_parsing = threading.Lock()


@cache
def _parser() -> Any:
    from cql.parser import CQLParser12

    # It logs each syntax error, which here is the client's and goes back to the client.
    logging.getLogger("cql").setLevel(logging.CRITICAL)
    parser = CQLParser12()
    parser.build()
    return parser


def parse_cql(text: str) -> Query:
    from cql.lexer import CQLLexerError
    from cql.parser import CQLParserError

    if len(text) > LONGEST_QUERY:
        raise DiagnosticError(Fault.TOO_LONG, LONGEST_QUERY)
    if re.sub(r'"(?:\\.|[^"\\])*"', "", text).count("(") > limits.NESTING:
        raise DiagnosticError(Fault.TOO_MANY_BOOLEANS, MOST_CLAUSES)
    try:
        with _parsing:
            root = _parser().parse(text).root
    except (CQLLexerError, CQLParserError) as error:
        raise DiagnosticError(Fault.SYNTAX, error.args[0]) from None
    if root.sortSpecs:
        raise DiagnosticError(Fault.SORT)
    return _Translation().tree(root, {})


class _Translation:
    def __init__(self) -> None:
        self._booleans = 0

    def tree(self, node: Any, prefixes: dict[str, str]) -> Query:
        prefixes = prefixes | {
            (each.prefix or "").lower(): _set_called(each.uri) for each in node.prefixes
        }
        if not hasattr(node, "operator"):
            return _clause(node, prefixes)
        self._booleans += 1
        if self._booleans >= MOST_CLAUSES:
            raise DiagnosticError(Fault.TOO_MANY_BOOLEANS, MOST_CLAUSES)
        if (operator := node.operator.value.lower()) == "prox":
            raise DiagnosticError(Fault.PROXIMITY)
        if node.operator.modifiers:
            raise DiagnosticError(Fault.BOOLEAN_MODIFIER, node.operator.modifiers[0].name)
        return Boolean(operator, self.tree(node.left, prefixes), self.tree(node.right, prefixes))


def _set_called(uri: str) -> str:
    """Any version of a context set will do."""
    for name, identifier in CONTEXT_SETS.items():
        if uri.rstrip("/.0123456789") == identifier.rstrip("/.0123456789"):
            return name
    raise DiagnosticError(Fault.CONTEXT_SET, uri)


def _access_point(index: str, prefixes: dict[str, str]) -> str:
    prefix, _, name = index.lower().rpartition(".")
    context = prefixes.get(prefix, {"srw": "cql"}.get(prefix, prefix))
    if context and context not in CONTEXT_SETS:
        raise DiagnosticError(Fault.CONTEXT_SET, prefix)
    for known, point in INDEXES.items():
        if known.lower().endswith(f"{context}.{name}"):
            return point
    raise DiagnosticError(Fault.INDEX, index)


def _clause(node: Any, prefixes: dict[str, str]) -> Clause:
    """One `index relation term` of CQL, with its modifiers, masks and anchors applied."""
    point = _access_point(str(node.index or "cql.serverChoice"), prefixes if node.index else {})
    relation = str(node.relation.comparitor).lower().rpartition(".")[2] if node.relation else "="
    relation = _RELATIONS.get(relation, relation)
    if point in ("start", "end", "when"):
        relation = _TIME_RELATIONS.get(relation, relation)
    unescaped = re.sub(r"\\.", "", node.term)
    masked = "*" in unescaped or "?" in unescaped
    for modifier in (node.relation and node.relation.modifiers) or ():
        name = str(modifier.name).lower().rpartition(".")[2]
        if name in ("fuzzy", "phonetic", "stem", "string"):
            relation = "exact" if name == "string" else "fuzzy"
        elif name == "unmasked":
            masked = False
        elif name not in _HARMLESS_MODIFIERS:
            raise DiagnosticError(Fault.MODIFIER, modifier.name)
    term = node.term
    if "^" in unescaped:
        # An anchored start or end is the whole term with the other side masked.
        if "^" in unescaped.removeprefix("^").removesuffix("^"):
            raise DiagnosticError(Fault.ANCHORING, term)
        before = "" if term.startswith("^") else "*"
        after = "" if term.endswith("^") else "*"
        term = before + term.strip("^") + after
        relation, masked = "exact", "*" in term
    return clause(point, relation, re.sub(r"\\(.)", r"\1", term), masked)
