"""Parses the XML of an OAI-PMH reply, and mends it if it is not well formed.

A fault costs one character where that is enough, and otherwise the record that it is in.
"""

import re
import sys
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

OAI = "{http://www.openarchives.org/OAI/2.0/}"
_FORBIDDEN = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")  # characters that XML bars
_REFERENCE = re.compile(r"&#(?:x(?P<hexadecimal>[0-9a-fA-F]{1,16})|(?P<decimal>[0-9]{1,16}));")
_STRAY_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#[0-9]+|#x[0-9a-fA-F]+);)")
_BEFORE_RECORD = re.compile(r"(?=<record[\s>])")
_AFTER_RECORDS = re.compile(r"<resumptionToken[\s>/]|</ListRecords\s*>|</OAI-PMH\s*>")


def _parsed(xml: str | bytes) -> Element | None:
    """Returns the root of a document, or None if it is not well formed."""
    try:
        root: Element = ElementTree.fromstring(xml)
    except (ParseError, DefusedXmlException, LookupError, ValueError):
        return None
    return root


def _stand_in(character: str) -> str:
    """Returns what replaces a forbidden character: a space if it parts two words, as a form feed does, or nothing."""
    return " " if character.isspace() else ""


def _allowed_reference(found: re.Match[str]) -> str:
    """Returns a reference such as `&#233;` as it is, or its stand-in if it names a forbidden character."""
    code = int(found["hexadecimal"], 16) if found["hexadecimal"] else int(found["decimal"])
    if code > sys.maxunicode:
        return ""
    character = chr(code)
    return _stand_in(character) if _FORBIDDEN.match(character) else found[0]


def _without_bad_characters(data: bytes) -> str:
    text = data.decode("utf-8-sig", "ignore")  # the protocol allows no other encoding
    text = _FORBIDDEN.sub(lambda found: _stand_in(found[0]), text)
    text = _REFERENCE.sub(_allowed_reference, text)
    return _STRAY_AMPERSAND.sub("&amp;", text)


def _without_bad_records(text: str) -> tuple[Element | None, int]:
    """Parses a page without its unreadable records, and returns its root and how many those were.

    Each record is tried alone, between the page's own start and end, which declare its namespaces.
    """
    start, *records = _BEFORE_RECORD.split(text)
    ending = _AFTER_RECORDS.search(records[-1]) if records else None
    if not ending:
        return None, 0
    end = records[-1][ending.start() :]
    records[-1] = records[-1][: ending.start()]
    readable = [record for record in records if _parsed(start + record + end) is not None]
    root = _parsed(start + "".join(readable) + end)
    return root, len(records) - len(readable)


def read_reply(data: bytes) -> tuple[Element, int]:
    """Returns a reply's root, and how many records had to be left out. Raises ValueError if it is cut short."""
    root = _parsed(data)
    if root is not None:
        return root, 0
    text = _without_bad_characters(data)
    root = _parsed(text)
    if root is not None:
        return root, 0
    root, lost_records = _without_bad_records(text)
    if root is None:
        raise ValueError("unreadable reply")
    return root, lost_records
