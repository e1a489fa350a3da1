"""One client's conversation: each request, and its reply."""

import codecs
from collections.abc import Callable
from typing import Any

from archgraph.graph.stores import Generation
from archgraph.protocols.library import rpn
from archgraph.protocols.library.answering import LONGEST_QUERY, found
from archgraph.protocols.library.cql import parse_cql
from archgraph.protocols.library.diagnostics import DiagnosticError, Fault
from archgraph.protocols.z3950 import records
from archgraph.protocols.z3950.framing import MalformedError, decode, encode
from archgraph.publishing.thesaurus import MOST_CLAUSES, SCANNED, EarlierResult, Query, Term, scan
from archgraph.version import VERSION

Fields = dict[str, Any]

FINISHED, SYSTEM_PROBLEM, RESOURCES, PROTOCOL_ERROR, LACK_OF_ACTIVITY = 0, 2, 4, 6, 7

_DATABASE = b"Default"
_NEGOTIATION, _UTF8, _CQL = "1.2.840.10003.15.3", "1.0.10646.1.0.8", "1.2.840.10003.16.2"
_BIB1_DIAGNOSTICS = "1.2.840.10003.4.1"
# Search, present, delete, scan, named result sets and negotiation, as bits from the left of 24.
_OPTIONS = sum(1 << (23 - bit) for bit in (0, 1, 2, 7, 14, 17))
_CHARACTER_SETS = (
    "utf-8",
    "cp1251",
    "cp1250",
    "cp1252",
    "koi8-r",
    "koi8-u",
    "cp866",
    "iso8859-1",
    "iso8859-2",
    "iso8859-5",
)
# These bound the memory and the time that one client can take.
_MOST_RESULT_SETS, _MOST_AT_ONCE, _LARGEST_REPLY = 32, 200, 8 * 2**20
_SUCCESS = 0
# How a search, a present and a scan can fall short.
_NO_RESULT_SET = 3
_TOO_LARGE_FOR_ALL, _FAILURE = 2, 5
_NO_MORE_TERMS, _SCAN_FAILURE = 5, 6


def closing(reason: int, information: str = "") -> bytes:
    return encode(
        "Message", ("close", {"reason": reason, "information": information.encode()[:200]})
    )


class Association:
    """A result set stays with the generation that it was found in, whatever is imported later."""

    def __init__(self, current: Callable[[], Generation]) -> None:
        self._current = current
        self._sets: dict[str, tuple[Generation, EarlierResult]] = {}
        self._encoding = "utf-8"
        self._message_size = self._record_size = 0
        self.ended = False

    def reply_to(self, message: bytes) -> bytes:
        """Raises MalformedError."""
        kind, request = decode("Message", message)
        handlers = {"initRequest": self._init, "close": self._close}
        if self._message_size:
            handlers |= {
                "searchRequest": self._search,
                "presentRequest": self._present,
                "scanRequest": self._scan,
                "deleteRequest": self._delete,
            }
        if kind not in handlers:
            raise MalformedError(f"{kind} is not expected here")
        reference = {"referenceId": request["referenceId"]} if "referenceId" in request else {}
        return encode(
            "Message", (kind.replace("Request", "Response"), handlers[kind](request) | reference)
        )

    def _close(self, _: Fields) -> Fields:
        self.ended = True
        return {"reason": FINISHED}

    def _init(self, request: Fields) -> Fields:
        """Agree on the version, the services, the sizes of messages and the character set."""
        self._sets.clear()
        self._message_size = min(max(request["preferredMessageSize"], 1024), _LARGEST_REPLY)
        self._record_size = min(
            max(request["exceptionalRecordSize"], self._message_size), _LARGEST_REPLY
        )
        versions = int.from_bytes(request["versions"][0][:1]) & 0b1110_0000
        options = int.from_bytes(bytes(request["options"][0]).ljust(3, b"\0")[:3]) & _OPTIONS
        self.ended = not versions
        reply = {
            "versions": (bytes([versions]), 3),
            "options": (options.to_bytes(3), 24),
            "preferredMessageSize": self._message_size,
            "exceptionalRecordSize": self._record_size,
            "result": bool(versions),
            "implementationName": b"archgraph",
            "implementationVersion": VERSION.encode(),
        }
        for kind, value in (each["information"] for each in request.get("otherInfo", ())):
            if (
                kind == "external"
                and value.get("oid") == _NEGOTIATION
                and value["encoding"][0] == "single"
            ):
                agreed = encode("Negotiation", ("response", self._negotiate(value["encoding"][1])))
                reply["otherInfo"] = [
                    {
                        "information": (
                            "external",
                            {"oid": _NEGOTIATION, "encoding": ("single", agreed)},
                        )
                    }
                ]
        return reply

    def _negotiate(self, proposal: bytes) -> Fields:
        """Terms may be in a code page. Records are always in UTF-8."""
        for kind, offered in decode("Negotiation", proposal)[1].get("characterSets", ()):
            name = "utf-8" if kind == "iso10646" and offered["encoding"] == _UTF8 else ""
            if (
                kind == "private"
                and offered[0] == "external"
                and offered[1]["encoding"][0] == "octets"
            ):
                try:
                    name = codecs.lookup(bytes(offered[1]["encoding"][1]).decode("ascii")).name
                except (LookupError, ValueError):
                    continue
            if name in _CHARACTER_SETS:
                self._encoding = name
                return {"characterSet": (kind, offered), "recordsToo": name == "utf-8"}
        return {"characterSet": ("none", None)}

    def _text(self, octets: bytes) -> str:
        if len(octets) > LONGEST_QUERY:
            raise DiagnosticError(Fault.TOO_LONG, LONGEST_QUERY)
        try:
            return bytes(octets).decode(self._encoding)
        except UnicodeError:
            raise DiagnosticError(
                Fault.TERM, f"not in {self._encoding}; negotiate the character set"
            ) from None

    def _diagnostic(self, error: DiagnosticError) -> Fields:
        return {
            "set": _BIB1_DIAGNOSTICS,
            "condition": error.fault.bib1,
            "details": error.details.encode(self._encoding, "replace"),
        }

    def _check_databases(self, request: Fields) -> None:
        for name in request["databases"]:
            if name.lower() != _DATABASE.lower():
                raise DiagnosticError(Fault.DATABASE, self._text(name))

    def _operand(self, given: Fields) -> rpn.Operand:
        def value(kind: str, held: Any) -> int | str:
            first = next(iter(held["list"]), ("numeric", 0))[1] if kind == "complex" else held
            return first if isinstance(first, int) else self._text(first)

        kind, term = given["term"]
        if kind not in ("general", "string", "numeric", "dateTime"):
            raise DiagnosticError(Fault.TERM_TYPE, kind)
        attributes = tuple(
            (a.get("set", ""), a["type"], value(*a["value"])) for a in given["attributes"]
        )
        if any(
            isinstance(n, int) and abs(n) > 2**63
            for n in (term, *(v for a in attributes for v in a))
        ):
            raise DiagnosticError(Fault.SYNTAX, "a number is too large")
        return rpn.Operand(attributes, str(term) if kind == "numeric" else self._text(term))

    def _rpn(self, node: tuple[str, Any], depth: int = 0) -> rpn.Rpn:
        kind, held = node
        if kind == "operand":
            if held[0] == "restricted":
                raise DiagnosticError(Fault.QUERY_TYPE, "a result set with attributes")
            return self._operand(held[1]) if held[0] == "term" else self._text(held[1])
        if held["operator"][0] == "prox" or depth >= MOST_CLAUSES:
            raise DiagnosticError(
                Fault.PROXIMITY if depth < MOST_CLAUSES else Fault.TOO_MANY_BOOLEANS
            )
        left, right = (
            self._rpn(decode("Rpn", held[side]), depth + 1) for side in ("left", "right")
        )
        return rpn.Operation(held["operator"][0], left, right)

    def _query(self, given: tuple[str, Any], generation: Generation) -> Query:
        kind, query = given
        if kind in ("rpn", "extendedRpn"):
            # The numbers in a set mean nothing to a later generation.
            usable = {name: each for name, (of, each) in self._sets.items() if of is generation}
            return rpn.translate(self._rpn(query["rpn"]), query["attributeSet"], usable)
        if kind == "external" and query.get("oid") == _CQL and query["encoding"][0] == "single":
            return parse_cql(self._text(decode("Text", query["encoding"][1])))
        raise DiagnosticError(Fault.QUERY_TYPE, kind)

    def _search(self, request: Fields) -> Fields:
        """Search, and keep the result under its name, in place of the oldest if there are too many.

        The client says beforehand how many records it wants at once, for a small and for a medium
        result. Those come with the reply.
        """
        nothing = {"resultCount": 0, "numberOfRecordsReturned": 0, "nextResultSetPosition": 0}
        try:
            self._check_databases(request)
            name, generation = self._text(request["resultSetName"]), self._current()
            if name in self._sets and not request["replace"]:
                raise DiagnosticError(Fault.RESULT_SET_EXISTS, name)
            result = found(generation, self._query(request["query"], generation))
        except DiagnosticError as error:
            failure = {"searchStatus": False, "resultSetStatus": _NO_RESULT_SET}
            return nothing | failure | {"records": ("diagnostic", self._diagnostic(error))}
        self._sets.pop(name, None)
        self._sets = dict([*self._sets.items()][1 - _MOST_RESULT_SETS :]) | {
            name: (generation, result)
        }
        count = len(result.places)
        reply = nothing | {
            "resultCount": count,
            "nextResultSetPosition": min(1, count),
            "searchStatus": True,
        }
        small = count <= request["smallSetUpperBound"]
        if small:
            wanted = count
        elif count < request["largeSetLowerBound"]:
            wanted = request["mediumSetPresentNumber"]
        else:
            wanted = 0
        if min(count, wanted) > 0:
            elements = request.get("smallSetElements" if small else "mediumSetElements")
            asked = {
                "resultSetId": request["resultSetName"],
                "start": 1,
                "count": min(count, wanted),
            }
            reply |= self._present(asked | {"elements": elements, "syntax": request.get("syntax")})
        return reply

    def _element_set(self, request: Fields) -> str:
        specification = request.get("composition", {}).get("generic", {})
        given: tuple[str, Any] | None = request.get("elements") or specification.get("elements")
        names: Any
        kind, names = given or ("generic", b"")
        if kind == "byDatabase" and names:
            name = names[0]["name"]
        elif kind == "generic":
            name = names
        else:
            name = b""
        return self._text(specification.get("schemaUri") or name)

    def _present(self, request: Fields) -> Fields:
        """Give records of a kept result, as many as fit into one message."""
        start, count, syntax = (
            request["start"],
            request["count"],
            request.get("syntax") or records.XML,
        )
        try:
            if (name := self._text(request["resultSetId"])) not in self._sets:
                raise DiagnosticError(Fault.RESULT_SET, name)
            generation, result = self._sets[name]
            if not 1 <= start <= len(result.places) or count < 0 or "additionalRanges" in request:
                raise DiagnosticError(Fault.POSITION, f"the set has {len(result.places)} records")
            schema = records.schema_for(syntax, self._element_set(request))
        except DiagnosticError as error:
            failure = {
                "numberOfRecordsReturned": 0,
                "nextResultSetPosition": 0,
                "presentStatus": _FAILURE,
            }
            return failure | {"records": ("diagnostic", self._diagnostic(error))}
        wanted = result.places[start - 1 : start - 1 + min(count, len(result.places))].tolist()
        given: list[Fields] = []
        room = self._message_size
        for number in wanted[:_MOST_AT_ONCE]:
            record = records.external(Term(generation, number), syntax, schema)
            entry, size = ("retrieved", record), len(record["encoding"][1])
            if size > self._record_size:
                entry, size = (
                    ("diagnostic", self._diagnostic(DiagnosticError(Fault.RECORD_TOO_LARGE))),
                    0,
                )
            if (room := room - size - 50) < 0 and given:
                break
            given.append({"database": _DATABASE, "record": entry})
        following = start + len(given)
        return {
            "numberOfRecordsReturned": len(given),
            "nextResultSetPosition": following if following <= len(result.places) else 0,
            "presentStatus": _SUCCESS if len(given) == len(wanted) else _TOO_LARGE_FOR_ALL,
            "records": ("records", given),
        }

    def _delete(self, request: Fields) -> Fields:
        names = [
            bytes(name).decode(self._encoding, "replace") for name in request.get("resultSets", ())
        ]
        missing = [
            name
            for name in ([*self._sets] if request["function"] else names)
            if not self._sets.pop(name, None)
        ]
        return {"status": 1 if missing else _SUCCESS}

    def _scan(self, request: Fields) -> Fields:
        """List the terms of an index around a given one, each with its number of places."""
        count, position = max(0, min(request["count"], _MOST_AT_ONCE)), request.get("position", 1)
        try:
            self._check_databases(request)
            operand = self._operand(request["start"])
            if (
                point := rpn.access_point(operand, request.get("attributeSet", rpn.BIB1))
            ) not in SCANNED:
                raise DiagnosticError(Fault.INDEX, point)
            if request.get("stepSize") or not 0 <= position <= count + 1:
                raise DiagnosticError(
                    Fault.STEP_SIZE if request.get("stepSize") else Fault.SCAN_POSITION
                )
        except DiagnosticError as error:
            return {
                "status": _SCAN_FAILURE,
                "count": 0,
                "entries": {"diagnostics": [self._diagnostic(error)]},
            }
        entries, ahead = scan(self._current(), point, operand.term, position - 1, count)
        terms = [
            ("term", {"term": ("general", t.encode(self._encoding, "replace")), "occurrences": n})
            for t, n in entries
        ]
        status = _SUCCESS if len(terms) == request["count"] else _NO_MORE_TERMS
        return {
            "status": status,
            "count": len(terms),
            "position": ahead + 1,
            "entries": {"terms": terms},
        }
