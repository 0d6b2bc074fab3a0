"""Parses XML without ever resolving an entity or reading a DTD."""

import re

from lxml import etree

from pgraph.io.text import MAX_NESTING
from pgraph.model.errors import Fault, InputError

Element = etree._Element

DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>")
_DTD = re.compile(r"(?s)(?>(?:\s++|<\?.*?\?>|<!--.*?-->)*)<!DOCTYPE")
_TOO_DEEP = etree.XPath("/*" * (MAX_NESTING + 1))


def parse_xml(text: str, file: str) -> Element:
    """Takes decoded text, because Studio's files declare an encoding that they do not have."""
    if _DTD.match(text):
        message = "holds a DTD (<!DOCTYPE ...>), which is never read; remove it"
        raise InputError(Fault(message, place=file))
    if declaration := DECLARATION.match(text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    parser = etree.XMLParser(resolve_entities=False, no_network=True, strip_cdata=False)
    too_deep = InputError(Fault(f"nested deeper than the limit of {MAX_NESTING}", place=file))
    try:
        root = etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError as error:
        if "depth" in error.msg:
            raise too_deep from None
        message = f"not well-formed XML: {error.msg}; is the file damaged or cut short?"
        raise InputError(Fault(message, place=f"{file}:{error.lineno or 1}")) from None
    if _TOO_DEEP(root):
        raise too_deep
    return root


def local_name(element: Element) -> str:
    """The tag without its namespace; empty for a comment."""
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""
