"""Building XML replies in which users' text stays text."""

from flask import Response
from lxml import etree

from archgraph.formats.reading.xml import xml_text

DC = "http://purl.org/dc/elements/1.1/"


def add(
    parent: etree._Element, name: str, text: object = None, /, **attributes: str
) -> etree._Element:
    """A new child, in its parent's namespace unless the name gives one."""
    namespace = etree.QName(parent).namespace
    tag = name if name.startswith("{") or not namespace else f"{{{namespace}}}{name}"
    child = etree.SubElement(
        parent, tag, {key: xml_text(value) for key, value in attributes.items()}
    )
    if text is not None:
        child.text = xml_text(str(text))
    return child


def document(root: etree._Element, status: int = 200, media_type: str = "text/xml") -> Response:
    body = etree.tostring(root, xml_declaration=True, encoding="UTF-8")
    return Response(body, status, mimetype=media_type)
