"""OAI-PMH 2.0. Resumption tokens hold the whole position, so they outlive any import."""

import base64
import re
from collections.abc import Callable
from datetime import datetime
from typing import cast
from urllib.parse import quote, unquote

import msgspec
from flask import Blueprint, Response, request
from lxml import etree
from werkzeug.datastructures import MultiDict

from archgraph.dates.days import MOMENT
from archgraph.formats.reading.xml import xml_text
from archgraph.formats.writing.xml_elements import add
from archgraph.graph.stores import Generation
from archgraph.protocols.elements import DC, document
from archgraph.publishing import oai_items
from archgraph.publishing.linked_data import description_of
from archgraph.rdf.serialising import serialise

OAI = "http://www.openarchives.org/OAI/2.0/"
OAI_DC = f"{OAI}oai_dc/"
_RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
_XSI = "http://www.w3.org/2001/XMLSchema-instance"
_PAGE = 100
# OAI-PMH wants a schema for each format, and RDF/XML has none of its own.
_RDF_SCHEMA = f"""<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="{_RDF}">
  <element name="RDF"><complexType>
    <sequence><any processContents="skip" minOccurs="0" maxOccurs="unbounded"/></sequence>
    <anyAttribute processContents="skip"/>
  </complexType></element>
</schema>
"""
# For each verb, the arguments that it needs and those that it may have.
_LISTING = ({"metadataPrefix"}, {"from", "until", "set"})
_ARGUMENTS: dict[str, tuple[set[str], set[str]]] = {
    "Identify": (set(), set()),
    "ListMetadataFormats": (set(), {"identifier"}),
    "ListSets": (set(), set()),
    "GetRecord": ({"identifier", "metadataPrefix"}, set()),
    "ListIdentifiers": _LISTING,
    "ListRecords": _LISTING,
}
_SPEC = r"[A-Za-z0-9\-_.!~*'()]+"
_SYNTAX = {
    "metadataPrefix": _SPEC,
    "set": rf"{_SPEC}(:{_SPEC})*",
    "identifier": r"[^\s%\[\]#\\<>\"]+",
}


class _RefusalError(Exception):
    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


class _Listing(msgspec.Struct, frozen=True, array_like=True):
    prefix: oai_items.Form
    dataset: str
    since: str
    until: str
    after: oai_items.Position = ("", "", "")
    cursor: int = 0


def blueprint(current: Callable[[], Generation], complete_until: Callable[[], str]) -> Blueprint:
    routes = Blueprint("oai", __name__)

    @routes.route("/oai", methods=["GET", "POST"])
    def endpoint() -> Response:
        root = etree.Element(f"{{{OAI}}}OAI-PMH", nsmap={None: OAI, "xsi": _XSI})
        root.set(f"{{{_XSI}}}schemaLocation", f"{OAI} {OAI}OAI-PMH.xsd")
        # A harvester's next `from`. Taken before the generation, so that no change falls between.
        add(root, "responseDate", complete_until())
        echo = add(root, "request", request.base_url)
        try:
            arguments = _checked(request.values)
            body = etree.Element(f"{{{OAI}}}{arguments['verb']}")
            echo.attrib.update({name: xml_text(value) for name, value in arguments.items()})
            _Repository(current(), body).answer(arguments)
            root.append(body)
        except _RefusalError as refusal:
            add(root, "error", str(refusal), code=refusal.code)
        return document(root)

    @routes.get("/oai/rdf.xsd")
    def rdf_schema() -> Response:
        return Response(_RDF_SCHEMA, mimetype="application/xml")

    return routes


def _checked(values: MultiDict[str, str]) -> dict[str, str]:
    """The request's arguments, if they are those that its verb takes."""
    if len(values.getlist("verb")) != 1 or values["verb"] not in _ARGUMENTS:
        raise _RefusalError("badVerb", f"Give one verb of: {', '.join(_ARGUMENTS)}.")
    needed, optional = _ARGUMENTS[values["verb"]]
    given = set(values) - {"verb"}
    if "resumptionToken" in given and values["verb"] in (
        "ListSets",
        "ListIdentifiers",
        "ListRecords",
    ):
        needed, optional = {"resumptionToken"}, set()
    faults = [f"{name} is missing" for name in sorted(needed - given)]
    faults += [f"{name} does not belong here" for name in sorted(given - needed - optional)]
    faults += [f"{name} is repeated" for name in sorted(given) if len(values.getlist(name)) > 1]
    faults += [
        f"{n} is malformed"
        for n in sorted(given)
        if not re.fullmatch(_SYNTAX.get(n, ".+"), values[n])
    ]
    if faults:
        raise _RefusalError("badArgument", f"{'; '.join(faults)}.")
    since, until = _bounds(values.to_dict())
    if (
        "from" in given
        and "until" in given
        and (len(values["from"]) != len(values["until"]) or since > until)
    ):
        raise _RefusalError("badArgument", "from and until must be equally precise, and in order.")
    return values.to_dict()


def _bounds(arguments: dict[str, str]) -> tuple[str, str]:
    def moment(name: str, default: str, time: str) -> str:
        text = arguments.get(name, default)
        whole = text if "T" in text else f"{text}T{time}Z"
        try:
            if len(whole) != len("2000-01-01T00:00:00Z") or not whole.isascii():
                raise ValueError(text)
            datetime.strptime(whole, MOMENT)
        except ValueError:
            raise _RefusalError("badArgument", f"{name} is not a day or a moment in UTC.") from None
        return whole

    return moment("from", "0001-01-01", "00:00:00"), moment("until", "9999-12-31", "23:59:59")


def _set_spec(dataset: str) -> str:
    """A set's name may hold only some ASCII; a dataset's may be in any script."""
    return quote(dataset).replace("%", "~")


class _Repository:
    def __init__(self, generation: Generation, body: etree._Element) -> None:
        self._generation = generation
        self._body = body

    def answer(self, arguments: dict[str, str]) -> None:
        verb = arguments["verb"]
        if verb == "Identify":
            self._identify()
        elif verb == "ListMetadataFormats":
            self._formats(arguments.get("identifier"))
        elif verb == "ListSets":
            self._sets("resumptionToken" in arguments)
        elif verb == "GetRecord":
            prefix = _prefix(arguments["metadataPrefix"])
            self._record(self._item(arguments["identifier"], prefix), prefix)
        else:
            self._list(_listing(arguments), verb == "ListRecords")

    def _identify(self) -> None:
        settings = self._generation.settings
        for name, text in (
            ("repositoryName", settings.title),
            ("baseURL", request.base_url),
            ("protocolVersion", "2.0"),
            ("adminEmail", settings.admin_email or "not-set@archgraph.invalid"),
            ("earliestDatestamp", self._generation.manifest.revisions[0]),
            ("deletedRecord", "persistent"),
            ("granularity", "YYYY-MM-DDThh:mm:ssZ"),
        ):
            add(self._body, name, text)

    def _formats(self, identifier: str | None) -> None:
        if identifier is not None:
            self._item(identifier, "oai_dc")
        for row in (
            ("oai_dc", f"{OAI}oai_dc.xsd", OAI_DC),
            ("rdf", f"{request.base_url}/rdf.xsd", _RDF),
        ):
            each = add(self._body, "metadataFormat")
            for name, text in zip(
                ("metadataPrefix", "schema", "metadataNamespace"), row, strict=True
            ):
                add(each, name, text)

    def _sets(self, resumed: bool) -> None:
        if resumed:
            raise _RefusalError("badResumptionToken", "The list of sets comes whole.")
        generation = self._generation
        for name in generation.journal_names():
            loaded = name in generation.manifest.datasets
            each = add(self._body, "set")
            add(each, "setSpec", _set_spec(name))
            add(each, "setName", (loaded and description_of(generation, name).title) or name)

    def _item(self, identifier: str, prefix: oai_items.Form) -> oai_items.Item:
        if (item := oai_items.item_called(self._generation, identifier, prefix)) is None:
            raise _RefusalError("idDoesNotExist", "No item has that identifier.")
        return item

    def _list(self, listing: _Listing, with_metadata: bool) -> None:
        """One page of a list, with a token for the rest. The last of several has an empty token."""
        found = oai_items.items(
            self._generation,
            listing.prefix,
            listing.dataset,
            (listing.since, listing.until),
            listing.after,
            _PAGE + 1,
        )
        if not found:
            raise _RefusalError("noRecordsMatch", "No item fits.")
        for item in found[:_PAGE]:
            if with_metadata:
                self._record(item, listing.prefix)
            else:
                _header(self._body, item)
        token = ""
        if len(found) > _PAGE:
            rest = msgspec.structs.replace(
                listing, after=found[_PAGE - 1].position, cursor=listing.cursor + _PAGE
            )
            token = base64.urlsafe_b64encode(msgspec.json.encode(rest)).decode().rstrip("=")
        if token or listing.cursor:
            add(self._body, "resumptionToken", token, cursor=str(listing.cursor))

    def _record(self, item: oai_items.Item, prefix: str) -> None:
        record = add(self._body, "record")
        _header(record, item)
        if item.entity is None:
            return
        metadata = add(record, "metadata")
        if prefix == "rdf":
            rdf = serialise(oai_items.item_quads(self._generation, item.entity), "rdfxml")
            metadata.append(
                etree.fromstring(xml_text(rdf.decode()).encode(), etree.XMLParser(huge_tree=True))
            )
            return
        dc = etree.SubElement(metadata, f"{{{OAI_DC}}}dc", nsmap={"oai_dc": OAI_DC, "dc": DC})
        dc.set(f"{{{_XSI}}}schemaLocation", f"{OAI_DC} {OAI}oai_dc.xsd")
        for name, text in oai_items.item_elements(self._generation, item.entity):
            if text:
                add(dc, f"{{{DC}}}{name}", text)


def _header(parent: etree._Element, item: oai_items.Item) -> None:
    header = add(parent, "header", **({} if item.entity else {"status": "deleted"}))
    add(header, "identifier", item.identifier)
    add(header, "datestamp", item.datestamp)
    add(header, "setSpec", _set_spec(item.position[0]))


def _prefix(prefix: str) -> oai_items.Form:
    if prefix not in ("oai_dc", "rdf"):
        raise _RefusalError("cannotDisseminateFormat", "The formats are oai_dc and rdf.")
    return cast(oai_items.Form, prefix)


def _listing(arguments: dict[str, str]) -> _Listing:
    if token := arguments.get("resumptionToken"):
        try:
            listing = msgspec.json.decode(base64.urlsafe_b64decode(f"{token}=="), type=_Listing)
            if listing.cursor <= 0:
                raise ValueError(token)
        except (ValueError, msgspec.DecodeError):
            raise _RefusalError("badResumptionToken", "That is no token of this server.") from None
        return listing
    dataset = unquote(arguments.get("set", "").replace("~", "%"))
    return _Listing(_prefix(arguments["metadataPrefix"]), dataset, *_bounds(arguments))
