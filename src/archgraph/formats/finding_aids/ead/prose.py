"""The plain text of EAD's mixed content, whatever its namespace."""

import re
import unicodedata
from collections.abc import Container, Iterator

from lxml.etree import _Element, tostring

from archgraph.formats.reading.markup import html_text

# Characters that XML cannot hold stand for breaks until the spaces have been tidied.
_PARAGRAPH, _LINE, _COMMA = "\0", "\1", "\2"
_BREAKS = {
    **dict.fromkeys(("p", "head", "list", "chronlist", "table", "blockquote", "note"), _PARAGRAPH),
    **dict.fromkeys(("lb", "item", "defitem", "chronitem", "row", "indexentry"), _LINE),
    **dict.fromkeys(("addressline", "relation", "change", "maintenanceevent"), _LINE),
    **dict.fromkeys(("titleproper", "subtitle", "author", "publisher", "sponsor"), _LINE),
    **dict.fromkeys(("entry", "label", "event", "quantity", "unittype", "extent"), " "),
    **dict.fromkeys(("physfacet", "dimensions", "fromdate", "todate", "subarea"), " "),
    "unitofmeasurement": " ",
    "term": _COMMA,
    "part": _COMMA,
}
# The children of these stand side by side with no text between them.
_ELEMENTS_ONLY = frozenset({"indexentry", "namegrp", "ptrgrp", "chronitem", "relation"})
_LISTS = frozenset({"bibliography", "otherfindaid", "relatedmaterial", "separatedmaterial"})
_SPACE = re.compile(r"\s+")
_NUMBER = re.compile(r"[\d\s.,]+")
_BREAK_RUN = re.compile("[ \0\1\2]*[\0\1\2][ \0\1\2]*")


def name_of(element: _Element) -> str:
    """The local name in small letters; empty for a comment or an instruction."""
    tag = element.tag
    return tag.rpartition("}")[2].rpartition(":")[2].lower() if isinstance(tag, str) else ""


def attribute(element: _Element, *names: str) -> str:
    """The first of these attributes that is filled, in whatever namespace."""
    if not element.attrib:
        return ""
    given = {str(k).rpartition("}")[2].rpartition(":")[2].lower(): v for k, v in element.items()}
    return next((value for name in names if (value := given.get(name, "").strip())), "")


def is_internal(element: _Element) -> bool:
    return element.get("audience", "").strip().lower() == "internal"


def public_descendants(element: _Element) -> Iterator[_Element]:
    for child in element:
        if name_of(child) and not is_internal(child):
            yield child
            yield from public_descendants(child)


def prose(element: _Element, without: Container[str] = ()) -> str:
    """Text with a blank line between paragraphs. Children named in `without` are left out."""
    if not len(element) and not _may_be_html(element.text):
        return _tidy(element.text or "").strip()
    text = _tidy("".join(_pieces(element, without))).strip(" \0\1\2")
    return _BREAK_RUN.sub(_one_break, text).strip()


def line(element: _Element, without: Container[str] = ()) -> str:
    """The same on one line."""
    return _SPACE.sub(" ", prose(element, without))


def _tidy(text: str) -> str:
    return _SPACE.sub(" ", unicodedata.normalize("NFC", text))


def _pieces(element: _Element, without: Container[str] = ()) -> Iterator[str]:
    """The element's text in order, with the space or break that each child stands for."""
    own = name_of(element)
    if own in _ELEMENTS_ONLY:
        usual = " "
    elif own in _LISTS:
        usual = _LINE
    else:
        usual = ""
    yield _text(element.text, element)
    for child in element:
        if (name := name_of(child)) and name not in without and not is_internal(child):
            edge = _BREAKS.get(name, usual)
            # A name's parts are set off from each other, not from the sentence around it.
            yield "" if edge == _COMMA and child.getprevious() is None else edge
            yield from _pieces(child)
            if name == "extent":
                yield from _after_extent(child)
            if name in ("extref", "ref") and "://" in (target := attribute(child, "href")):
                yield "" if target in "".join(_pieces(child)) else f" ({target})"
            yield "" if edge == _COMMA else edge
        yield _text(child.tail, element)


def _may_be_html(text: str | None) -> bool:
    return text is not None and ("<" in text or "&" in text)


def _text(text: str | None, holder: _Element) -> str:
    """Systems with a rich-text editor put its HTML into CDATA. Escaped text is only text."""
    if not (text and _may_be_html(text) and b"<![CDATA[" in tostring(holder, with_tail=False)):
        return text or ""
    plain = html_text(text).replace("\n\n", _PARAGRAPH).replace("\n", _LINE)
    before = " " if text[0].isspace() else ""
    after = " " if text[-1].isspace() else ""
    return before + plain + after


def _after_extent(extent: _Element) -> Iterator[str]:
    """A bare number has its unit in an attribute. Extents side by side are set off by a comma."""
    if _NUMBER.fullmatch(extent.text or ""):
        yield f" {attribute(extent, 'unit')}"
    following = extent.getnext()
    if following is not None and name_of(following) == "extent" and not (extent.tail or "").strip():
        yield "" if (following.text or "").lstrip().startswith("(") else _COMMA


def _one_break(run: re.Match[str]) -> str:
    if _PARAGRAPH in run[0] or _LINE in run[0]:
        return "\n\n" if _PARAGRAPH in run[0] else "\n"
    return " " if run.string[run.start() - 1] in ",.;:" else ", "
