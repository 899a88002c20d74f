"""An OAI-PMH reply as a tree. A fault in it costs one character if it can, and otherwise one record."""

import re
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

OAI = "{http://www.openarchives.org/OAI/2.0/}"
_FORBIDDEN = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_REFERENCE = re.compile(r"&#(?:x([0-9a-fA-F]{1,16})|([0-9]{1,16}));")
_STRAY_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#[0-9]+|#x[0-9a-fA-F]+);)")
_BEFORE_RECORD = re.compile(r"(?=<record[\s>])")
_AFTER_RECORDS = re.compile(r"<resumptionToken[\s>/]|</ListRecords\s*>|</OAI-PMH\s*>")


def _parsed(xml: str | bytes) -> Element | None:
    try:
        root: Element = ElementTree.fromstring(xml)
    except (ParseError, DefusedXmlException, LookupError, ValueError):
        return None
    return root


def _stand_in(character: str) -> str:
    """A form feed or a vertical tab still parts two words."""
    return " " if character.isspace() else ""


def _allowed_reference(found: re.Match[str]) -> str:
    code = int(found[1], 16) if found[1] else int(found[2])
    if code > 0x10FFFF:
        return ""
    return _stand_in(chr(code)) if _FORBIDDEN.match(chr(code)) else found[0]


def _without_bad_characters(data: bytes) -> str:
    text = data.decode("utf-8-sig", "ignore")  # the protocol allows no other encoding
    text = _FORBIDDEN.sub(lambda found: _stand_in(found[0]), text)
    return _STRAY_AMPERSAND.sub("&amp;", _REFERENCE.sub(_allowed_reference, text))


def _without_bad_records(text: str) -> tuple[Element | None, int]:
    """Each record is tried alone, between the page's own start and end, which declare its namespaces."""
    start, *records = _BEFORE_RECORD.split(text)
    if not records or not (found := _AFTER_RECORDS.search(records[-1])):
        return None, 0
    records[-1], end = records[-1][: found.start()], records[-1][found.start() :]
    readable = [record for record in records if _parsed(start + record + end) is not None]
    return _parsed(start + "".join(readable) + end), len(records) - len(readable)


def read_reply(data: bytes) -> tuple[Element, int]:
    """The tree, and how many records had to be left out. Raises ValueError for a reply that is cut short."""
    root, lost = _parsed(data), 0
    if root is None:
        text = _without_bad_characters(data)
        root = _parsed(text)
        if root is None:
            root, lost = _without_bad_records(text)
    if root is None:
        raise ValueError("unreadable reply")
    return root, lost
