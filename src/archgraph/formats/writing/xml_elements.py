"""Building the XML of an export or a reply, in which users' text stays text."""

from lxml import etree

from archgraph.formats.reading.xml import Element, local_name, xml_text


def add(parent: Element, name: str, text: object = None, /, **attributes: str) -> Element:
    """A child, in the parent's namespace unless the name has one. Empty attributes are left out."""
    if not name.startswith("{"):
        name = str(parent.tag).removesuffix(local_name(parent)) + name
    given = {key: xml_text(value) for key, value in attributes.items() if value}
    child = etree.SubElement(parent, name, given)
    if text is not None:
        child.text = xml_text(str(text))
    return child
