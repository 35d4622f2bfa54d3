"""Writing the small XML files that go with a document."""

from lxml import etree

from app.formats.io.xml_input import Element


def indented_xml(root: Element) -> bytes:
    etree.indent(root)
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)
