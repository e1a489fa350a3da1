"""SRU 1.1 and 1.2 by GET and POST, and SRW, which is the same in a SOAP envelope."""

import io
from collections.abc import Callable
from urllib.parse import urlsplit

from flask import Blueprint, Response, request, send_file
from lxml import etree

from archgraph.errors import UnreadableFileError
from archgraph.formats.reading.xml import parse_xml
from archgraph.formats.writing.xml_elements import add
from archgraph.graph.stores import Generation
from archgraph.protocols.elements import document
from archgraph.protocols.library.diagnostics import DiagnosticError, Fault
from archgraph.publishing.thesaurus import SCANNED, Clause, Query, Term, scan

_SRW = "http://www.loc.gov/zing/srw/"
_DIAGNOSTIC = f"{_SRW}diagnostic/"
_EXPLAIN = "http://explain.z3950.org/dtd/2.0/"
_SOAP = {
    "http://schemas.xmlsoap.org/soap/envelope/": "text/xml",
    "http://www.w3.org/2003/05/soap-envelope": "application/soap+xml",
}
_VERSIONS = ("1.1", "1.2")
_DEFAULT_RECORDS, _MOST_RECORDS, _DEFAULT_TERMS = 10, 200, 20
_ALWAYS = {"operation", "version", "extraRequestData"}
_PARAMETERS = {
    "explain": {"recordPacking"},
    "searchRetrieve": {
        "query",
        "startRecord",
        "maximumRecords",
        "recordPacking",
        "recordSchema",
        "resultSetTTL",
    },
    "scan": {"scanClause", "responsePosition", "maximumTerms"},
}
_REFUSED = {"sortKeys": Fault.SORT, "recordXPath": Fault.XPATH, "stylesheet": Fault.STYLESHEET}


def blueprint(current: Callable[[], Generation]) -> Blueprint:
    routes = Blueprint("sru", __name__)

    # Z39.50 clients put the database's name after the address.
    @routes.route("/sru/Default", methods=["GET", "POST"], endpoint="with_database")
    @routes.route("/sru", methods=["GET", "POST"])
    def endpoint() -> Response:
        if request.method == "POST" and request.mimetype in (*_SOAP.values(), "application/xml"):
            return _soap(current())
        return document(_Exchange(current(), request.values.to_dict()).reply())

    @routes.get("/rgeothes.xsd")
    def schema() -> Response:
        from archgraph.formats.library.zthes import SCHEMA_PATH

        return send_file(SCHEMA_PATH, "application/xml")

    return routes


def _soap(generation: Generation) -> Response:
    """Unwrap an SRW request, answer it as SRU, and wrap the reply in the client's SOAP."""
    namespace, asked, cause = next(iter(_SOAP)), None, "the envelope holds no SRW request"
    try:
        received = parse_xml(io.BytesIO(request.get_data()))
        if (theirs := etree.QName(received).namespace) in _SOAP:
            namespace, asked = theirs, received.find(f"{{*}}Body/{{{_SRW}}}*")
    except UnreadableFileError as error:
        cause = str(error)
    envelope = etree.Element(f"{{{namespace}}}Envelope", nsmap={"SOAP-ENV": namespace})
    body = add(envelope, "Body")
    if asked is None:
        fault = add(body, "Fault")
        add(fault, "{}faultcode", "SOAP-ENV:Client")
        add(fault, "{}faultstring", cause)
        return document(envelope, 400, _SOAP[namespace])
    values = {
        etree.QName(child).localname: child.text or ""
        for child in asked.iter(etree.Element)
        if child is not asked
    }
    values["operation"] = etree.QName(asked).localname.removesuffix("Request")
    body.append(_Exchange(generation, values).reply())
    return document(envelope, media_type=_SOAP[namespace])


class _Exchange:
    def __init__(self, generation: Generation, values: dict[str, str]) -> None:
        self._generation = generation
        self._values = {name: value for name, value in values.items() if value.strip()}
        self._version = self._values.get("version", _VERSIONS[-1])

    def reply(self) -> etree._Element:
        """The response, with a diagnostic if it fails. A missing operation is inferred."""
        values = self._values
        if values.keys() & {"query", "x-pquery"}:
            implied = "searchRetrieve"
        elif "scanClause" in values:
            implied = "scan"
        else:
            implied = "explain"
        operation = values.get("operation", implied)
        known = operation if operation in _PARAMETERS else "explain"
        root = etree.Element(f"{{{_SRW}}}{known}Response", nsmap={"zs": _SRW})
        add(root, "version", self._version if self._version in _VERSIONS else _VERSIONS[-1])
        if known == "searchRetrieve":
            add(root, "numberOfRecords", 0)
        try:
            if known == "explain":
                # The schema wants this record even beside a diagnostic.
                self._add_record(root, _EXPLAIN, self._explanation(), None)
            self._check(operation)
            if known != "explain":
                (self._scan if known == "scan" else self._search)(root)
        except DiagnosticError as error:
            diagnostic = etree.SubElement(
                add(root, "diagnostics"),
                f"{{{_DIAGNOSTIC}}}diagnostic",
                nsmap={"diag": _DIAGNOSTIC},
            )
            add(diagnostic, "uri", f"info:srw/diagnostic/1/{error.fault.sru}")
            add(diagnostic, "details", error.details)
            add(diagnostic, "message", error.fault.message)
        return root

    def _check(self, operation: str) -> None:
        if self._version not in _VERSIONS:
            raise DiagnosticError(Fault.VERSION, _VERSIONS[-1])
        if operation not in _PARAMETERS:
            raise DiagnosticError(Fault.OPERATION, operation)
        for name in self._values.keys() - _ALWAYS - _PARAMETERS[operation]:
            if not name.startswith("x-") and name != "pQuery":
                raise DiagnosticError(_REFUSED.get(name, Fault.PARAMETER), name)
        if self._values.get("recordPacking", "xml") not in ("xml", "string"):
            raise DiagnosticError(Fault.PACKING, self._values["recordPacking"])

    def _number(self, name: str, default: int, least: int = 0) -> int:
        text = self._values.get(name, str(default)).strip()
        if not (text.isascii() and text.isdecimal() and len(text) < 10 and int(text) >= least):
            raise DiagnosticError(Fault.PARAMETER_VALUE, name)
        return int(text)

    def _query(self, name: str, *in_prefix_notation: str) -> Query:
        from archgraph.protocols.library.cql import parse_cql
        from archgraph.protocols.library.rpn import parse_pqf

        if name in self._values:
            return parse_cql(self._values[name])
        for other in self._values.keys() & in_prefix_notation:
            return parse_pqf(self._values[other])
        raise DiagnosticError(Fault.PARAMETER_MISSING, name)

    def _search(self, root: etree._Element) -> None:
        from archgraph.protocols.library.answering import SCHEMAS, found, schema_called

        start = self._number("startRecord", 1, least=1)
        most = min(self._number("maximumRecords", _DEFAULT_RECORDS), _MOST_RECORDS)
        places = found(self._generation, self._query("query", "x-pquery", "pQuery")).places
        root[1].text = str(len(places))
        identifier, element = SCHEMAS[schema_called(self._values.get("recordSchema", "zthes"))]
        if most and start > max(1, len(places)):
            raise DiagnosticError(Fault.POSITION, start)
        if page := places[start - 1 : start - 1 + most].tolist():
            records = add(root, "records")
            for position, number in enumerate(page, start):
                term = Term(self._generation, number)
                self._add_record(records, identifier, element(term), (term.place.key, position))
            if start + len(page) <= len(places):
                add(root, "nextRecordPosition", start + len(page))

    def _add_record(
        self,
        parent: etree._Element,
        schema: str,
        content: etree._Element,
        hit: tuple[str, int] | None,
    ) -> None:
        record, as_string = add(parent, "record"), self._values.get("recordPacking") == "string"
        add(record, "recordSchema", schema)
        add(record, "recordPacking", "string" if as_string else "xml")
        if as_string:
            add(record, "recordData", etree.tostring(content, encoding="unicode"))
        else:
            add(record, "recordData").append(content)
        if hit and self._version == "1.2":
            add(record, "recordIdentifier", hit[0])
        if hit:
            add(record, "recordPosition", hit[1])

    def _scan(self, root: etree._Element) -> None:
        count = min(self._number("maximumTerms", _DEFAULT_TERMS, least=1), _MOST_RECORDS)
        if (position := self._number("responsePosition", 1)) > count + 1:
            raise DiagnosticError(Fault.SCAN_POSITION, position)
        # An empty term, which no search takes, starts a scan from the top.
        if "scanClause" in self._values:
            self._values["scanClause"] = self._values["scanClause"].replace('""', "-")
        asked = self._query("scanClause", "x-pScanClause")
        if not isinstance(asked, Clause):
            raise DiagnosticError(Fault.SYNTAX, "a scan takes one clause")
        if asked.point not in SCANNED:
            raise DiagnosticError(Fault.INDEX, asked.point)
        if entries := scan(
            self._generation, asked.point, asked.term.strip("*"), position - 1, count
        )[0]:
            terms = add(root, "terms")
            for text, places in entries:
                term = add(terms, "term")
                add(term, "value", text)
                add(term, "numberOfRecords", places)

    def _explanation(self) -> etree._Element:
        """The ZeeRex record that tells a client which indexes and schemas there are."""
        from archgraph.protocols.library.answering import SCHEMAS
        from archgraph.protocols.library.cql import CONTEXT_SETS, INDEXES

        address = urlsplit(request.base_url)
        root = etree.Element(f"{{{_EXPLAIN}}}explain", nsmap={None: _EXPLAIN})
        server = add(
            root, "serverInfo", protocol="SRU", version=_VERSIONS[-1], transport=address.scheme
        )
        add(server, "host", address.hostname)
        add(server, "port", address.port or (443 if address.scheme == "https" else 80))
        add(server, "database", address.path.lstrip("/"))
        add(add(root, "databaseInfo"), "title", self._generation.settings.title)
        indexes = add(root, "indexInfo")
        for name, identifier in CONTEXT_SETS.items():
            add(indexes, "set", name=name, identifier=identifier)
        for name, point in INDEXES.items():
            index = add(
                indexes, "index", search="true", scan=str(point in SCANNED).lower(), sort="false"
            )
            add(index, "title", point)
            add(add(index, "map"), "name", name.partition(".")[2], set=name.partition(".")[0])
        schemas = add(root, "schemaInfo")
        for name, (identifier, _) in SCHEMAS.items():
            schema = add(schemas, "schema", name=name, identifier=identifier)
            schema.attrib.update({"retrieve": "true", "sort": "false"})
            add(schema, "title", name)
        configuration = add(root, "configInfo")
        add(configuration, "default", _DEFAULT_RECORDS, type="numberOfRecords")
        add(configuration, "setting", _MOST_RECORDS, type="maximumRecords")
        return root
