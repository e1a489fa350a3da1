"""Records as one EAD 2002 finding aid, written unit by unit."""

import logging
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import BinaryIO
from urllib.parse import quote

from lxml import etree
from lxml.etree import _Element

from archgraph.codes.code import Code
from archgraph.codes.parsing import parse_code
from archgraph.formats.finding_aids.ead import vocabulary as ead
from archgraph.formats.finding_aids.ead.languages import is_valid_langcode
from archgraph.formats.finding_aids.ead.marks import IMPLIED, mark
from archgraph.formats.finding_aids.ead.unitdates import pack_periods, unitdates_for
from archgraph.formats.reading.xml import xml_text
from archgraph.formats.writing.contents import Contents, uri_for
from archgraph.formats.writing.losses import WrittenFields
from archgraph.model import Description, Holding, Mention, Note, OtherCode, Person, Place, Record
from archgraph.model.main_name import main_name
from archgraph.model.uris import is_uri

_DID_NOTES = {kind: name for name, kind in ead.DID_NOTES.items()}
_NOTES = {kind: name for name, kind in ead.NOTES.items()}
_ACCESS_POINTS = {kind: name for name, kind in reversed(ead.ACCESS_POINTS.items())}
# The schema wants name tokens in some attributes.
_NOT_IN_TOKEN = re.compile(r"[^A-Za-z0-9À-ÖØ-öø-ıЁ-ЌЎ-яё-ќў-џҐґ_.-]+")
_URI_CHARACTERS = "/:?#@!$&'()*+,;=%"
_WRITTEN_FIELDS = WrittenFields(
    "EAD",
    {
        Record: "code scheme code_period other_codes title record_level dates periods repository "
        "part_of position extent creators languages urls places persons mentions containers "
        "accessions own_uri same_as notes",
        OtherCode: "code former label valid_in period",
        Mention: "text mention_kind identifier within normal",
        Note: "text kind lang",
    },
    retains=("ead",),
)


def write(contents: Contents, out: BinaryIO, name: str) -> None:
    """Write every record. Levels that are added to hold them are marked as implied."""
    records = list(contents.each(Record))
    writer = _Writer(contents, records)
    top = writer.top()
    title = next((d.title for d in contents.each(Description) if d.title), "")
    identity = "+".join(sorted({record.dataset for record in records})) or "archgraph"
    if isinstance(top, Record):
        title, identity = top.title or title, top.key
    header = _add(None, "eadheader", altrender=IMPLIED)
    _add(header, "eadid", identity)
    _add(_add(_add(header, "filedesc"), "titlestmt"), "titleproper", title or identity)
    if not isinstance(top, Record):
        top.title = title or identity
    out.write(b'<?xml version="1.0" encoding="UTF-8"?>\n')
    out.write(f'<ead xmlns="{ead.NAMESPACE}">\n'.encode())
    out.write(_bytes(header) + b"\n")
    out.writelines(writer.unit(top, "archdesc"))
    out.write(b"</ead>\n")
    _WRITTEN_FIELDS.warn_of_losses(contents)
    if (left := sum(not holding.confidential for holding in contents.each(Holding))) > 0:
        message = "EAD only names containers and accessions; export the %d holdings as “holdings”"
        logging.getLogger("archgraph").warning(message, left)


class _Wrapper:
    """A fonds or series that only the codes below it imply, or the whole export."""

    def __init__(self, code: Code | None = None) -> None:
        self.code = code
        self.title = ""
        self.children: list[Record | _Wrapper] = []


class _Writer:
    def __init__(self, contents: Contents, records: list[Record]) -> None:
        self._contents = contents
        self._keys = {record.key for record in records}
        self._ids = Counter(record.id for record in records)
        self._children: dict[str, list[Record | _Wrapper]] = defaultdict(list)
        self._whole = _Wrapper()
        self._arrange(records)

    def _arrange(self, records: list[Record]) -> None:
        """Build the tree. Records without a parent are put under the levels that codes imply."""
        codes = {r.key: parse_code(r.code, r.scheme) for r in records}
        records.sort(key=lambda r: (r.position or 0, not r.code, codes[r.key].sort_key, r.key))
        roots = [record for record in records if record.part_of not in self._keys]
        for record in records:
            if record.part_of in self._keys:
                self._children[record.part_of].append(record)
        # What lies under each code: a described level holds the records that its code implies.
        under = {(r.repository, codes[r.key].key): self._children[r.key] for r in roots if r.code}
        for record in roots:
            siblings = self._whole.children
            if len(roots) > 1:
                for code in codes[record.key].ancestors:
                    if (record.repository, code.key) not in under:
                        siblings.append(wrapper := _Wrapper(code))
                        under[record.repository, code.key] = wrapper.children
                    siblings = under[record.repository, code.key]
            siblings.append(record)

    def top(self) -> Record | _Wrapper:
        only = self._whole.children[0] if len(self._whole.children) == 1 else None
        return only if isinstance(only, Record) else self._whole

    def unit(self, unit: Record | _Wrapper, tag: str = "c") -> Iterator[bytes]:
        if isinstance(unit, Record):
            element, children = self._record(unit, tag), self._children.get(unit.key, [])
        else:
            element, children = _wrapper(unit, tag), unit.children
        end = f"</{tag}>".encode()
        yield _bytes(element).removesuffix(end)
        if children:
            yield b"<dsc>\n" if tag == "archdesc" else b"\n"
            for child in children:
                yield from self.unit(child)
            yield b"</dsc>" if tag == "archdesc" else b""
        yield end + b"\n"

    def _record(self, record: Record, tag: str) -> _Element:
        level = record.record_level
        token = _NOT_IN_TOKEN.sub("-", level)
        marks = mark(
            id=record.id if self._ids[record.id] == 1 else f"{record.dataset}/{record.id}",
            position=record.position,
            parent="" if record.part_of in self._keys else record.part_of,
            nested=int(record.part_of in self._keys),
            level=level if token != level else "",
            scheme=record.scheme,
            valid=pack_periods([record.code_period] if record.code_period else []),
            uri=record.own_uri,
            same="\n".join(record.same_as),
        )
        element = _add(None, tag, altrender=marks)
        if level in ead.LEVELS:
            element.set("level", level)
        elif level or tag == "archdesc":
            _set(element, level="otherlevel", otherlevel=token)
        did = _add(element, "did")
        self._identify(did, record)
        for note in record.notes:
            _note(element, note)
        for key in record.accessions:
            if (holding := self._holding(key)) is not None:
                acquisition = _add(element, "acqinfo", altrender=mark(field="accessions", key=key))
                _add(_add(acquisition, "p"), "num", holding, type="accession")
        self._access_points(element, record)
        return element

    def _identify(self, did: _Element, record: Record) -> None:
        """Fill the `did`: codes, title, dates, extent, archive, creators, containers, links."""
        if record.code:
            _add(did, "unitid", record.code)
        for other in record.other_codes:
            valid = pack_periods([other.period] if other.period else [])
            marks = mark(former=int(other.former), valid=valid, **{"in": other.valid_in})
            kind = "former" if other.former else "alternative"
            _add(did, "unitid", other.code, type=kind, label=other.label, altrender=marks)
        # A `did` may not be empty.
        _add(did, "unittitle", record.title)
        for wording, attributes in unitdates_for(record):
            _add(did, "unitdate", wording, **attributes)
        if record.extent:
            _add(_add(did, "physdesc"), "extent", record.extent)
        if record.repository:
            _add(_add(did, "repository"), "corpname", record.repository)
        for creator in record.creators:
            _add(did, "origination", creator)
        languages = _add(did, "langmaterial") if record.languages else None
        for language in record.languages:
            code = language if is_valid_langcode(language) else ""
            _add(languages, "language", language, langcode=code).tail = " "
        for key in record.containers:
            if (holding := self._holding(key)) is not None:
                _add(did, "container", holding, altrender=mark(field="containers", key=key))
        for url in record.urls:
            link = quote(xml_text(url), _URI_CHARACTERS)
            marks = mark(url=url) if link != url else ""
            attributes = {f"{{{ead.XLINK}}}type": "simple", f"{{{ead.XLINK}}}href": link}
            _set(etree.SubElement(did, "dao", attributes, {"xlink": ead.XLINK}), altrender=marks)

    def _holding(self, key: str) -> str | None:
        """What a container or an accession is called; None if even that is private."""
        if (holding := self._contents.find(Holding, key)) is None:
            return key.partition(":")[2]
        return None if holding.confidential else holding.code or holding.title or holding.id

    def _access_points(self, element: _Element, record: Record) -> None:
        """A `controlaccess` with the mentions, then the places and persons that have none."""
        if not (record.mentions or record.places or record.persons):
            return
        access = _add(element, "controlaccess")
        links = {"place": record.places, "person": record.persons}
        mentioned: set[str] = set()
        for mention in record.mentions:
            kind, identifier = mention.mention_kind, mention.identifier
            spellings = (identifier, f"{record.dataset}:{identifier}")
            key = next((key for key in links.get(kind, ()) if key in spellings), "")
            mentioned.add(key)
            own = {"identifier": identifier, "key": key, "within": mention.within}
            point = _add(access, _ACCESS_POINTS[kind], mention.text, normal=mention.normal)
            _set(point, altrender=mark(**own) if identifier or mention.within else "")
            cls = Place if kind == "place" else Person
            if key and self._contents.find(cls, key):
                _set(point, authfilenumber=uri_for(self._contents, cls, key))
            elif is_uri(identifier) or ":" not in identifier:
                _set(point, authfilenumber=identifier)
            else:
                source, _, number = identifier.partition(":")
                _set(point, source=_NOT_IN_TOKEN.sub("-", source), authfilenumber=number)
        for cls, field in ((Place, "places"), (Person, "persons")):
            for key in links[cls.KIND]:
                if key not in mentioned:
                    name = _name(self._contents.find(cls, key)) or key
                    uri, marks = uri_for(self._contents, cls, key), mark(field=field, key=key)
                    tag = "geogname" if cls is Place else "persname"
                    _add(access, tag, name, authfilenumber=uri, altrender=marks)


def _name(entity: object) -> str:
    if isinstance(entity, Person):
        return next((name.text for name in entity.person_names if name.name_kind == "main"), "")
    if isinstance(entity, Place) and (name := main_name(entity.names)):
        return name.text
    return ""


def _wrapper(wrapper: _Wrapper, tag: str) -> _Element:
    kind = wrapper.code.kind if wrapper.code else "collection"
    element = _add(None, tag, level=kind if kind in ead.LEVELS else "", altrender=IMPLIED)
    did = _add(element, "did")
    if wrapper.code:
        _add(did, "unitid", wrapper.code.text)
    else:
        _add(did, "unittitle", wrapper.title)
    return element


def _note(element: _Element, note: Note) -> None:
    # Once a note stands after `did`, the later ones do too, so that their order is kept.
    if note.kind in _DID_NOTES and len(element) == 1 and "\n" not in note.text:
        _add(element[0], _DID_NOTES[note.kind], note.text, altrender=mark(lang=note.lang))
        return
    name = _NOTES.get(note.kind, "odd")
    kind = "" if note.kind in _NOTES else note.kind
    marks = mark(kind=kind, lang=note.lang) if kind or note.lang else ""
    written = _add(element, name, altrender=marks, type=kind)
    for text in note.text.split("\n\n"):
        first, *others = text.split("\n")
        paragraph = _add(written, "p", first)
        for other in others:
            _add(paragraph, "lb").tail = xml_text(other)


def _add(parent: _Element | None, tag: str, text: str = "", /, **attributes: str) -> _Element:
    element = etree.Element(tag) if parent is None else etree.SubElement(parent, tag)
    element.text = xml_text(text) or None
    _set(element, **attributes)
    return element


def _set(element: _Element, /, **attributes: str) -> None:
    for name, value in attributes.items():
        if value:
            element.set(name, xml_text(value))


def _bytes(element: _Element) -> bytes:
    """Elements are built with no namespace, and take the default one of the root."""
    return etree.tostring(element, encoding="utf-8", xml_declaration=False)
