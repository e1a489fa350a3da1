"""XML replies."""

from flask import Response
from lxml import etree

DC = "http://purl.org/dc/elements/1.1/"


def document(root: etree._Element, status: int = 200, media_type: str = "text/xml") -> Response:
    body = etree.tostring(root, xml_declaration=True, encoding="UTF-8")
    return Response(body, status, mimetype=media_type)
