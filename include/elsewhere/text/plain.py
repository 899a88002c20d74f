"""Text as a person would read it: no markup, entities or control characters."""

import html
import html.entities
import re
import unicodedata

# Only real tags go: "p < 0.05" and ScholarOne's "<beta>" are text.
_INLINE = "i|b|u|em|strong|sub|sup|inf|scp|sc|span|tt|italic|bold|font|a|small|ovl|underline|roman|monospace"
_BLOCK = "p|br|div|title|h[1-6]|math|formula|tex|tex-math|inline-formula|alternatives"
_MATHML = "m(?:i|n|o|row|sub|sup|subsup|text|frac|sqrt|over|under|style|space|fenced|multiscripts|prescripts)|none"
_ATTRIBUTES = r"""(?:\s+[\w:-]+\s*=\s*(?:"[^"<>]*"|'[^'<>]*'|[^\s<>]+))*\s*/?>"""
_SPACED_TAG = re.compile(rf"</?(?:\w+:)?(?:{_BLOCK}){_ATTRIBUTES}", re.I)
_TIGHT_TAG = re.compile(rf"</?(?:(?:mml|jats):[\w-]+|{_INLINE}|{_MATHML}|semantics){_ATTRIBUTES}", re.I)
_TEX_ANNOTATION = re.compile(r"<((?:mml:)?annotation)\b[^<>]*>[^<]*</\1>")
_ENTITY = re.compile(r"&(?:#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|[A-Za-z][A-Za-z0-9]{1,30});")
_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u200b\u2060\ufeff\ufffe\uffff\ud800-\udfff]"
)
_EXCEL_ESCAPE = re.compile(r"_x00[01][0-9A-F]_")
_TWICE_ENCODED = re.compile("[ÂÃÄÅÎÐÑâ][\x80-\xbf€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]")
_NEEDS_CARE = re.compile(r"[^ -%'-;=-^`-~]")  # all but printable ASCII without &, < and _
_EMAIL = re.compile(r"[<(\[]?(?:mailto:)?(?<![\w.+'%-])[\w.+'%-]+@[\w-]+(?:\.[\w-]+)+[>)\]]?")


def _decoded_once_more(text: str) -> str:
    """Undo UTF-8 that was opened as Windows-1252 and saved again: `MÃ¼ller`."""
    try:
        return b"".join(c.encode("latin-1" if c < "\u0100" else "cp1252") for c in text).decode()
    except UnicodeError:
        return text


def _entity(found: re.Match[str]) -> str:
    name = found[0][1:]
    return html.unescape(found[0]) if name[0] == "#" else html.entities.html5.get(name, found[0])


def plain(text: str) -> str:
    if not _NEEDS_CARE.search(text):
        return " ".join(text.split())
    if not text.isascii() and _TWICE_ENCODED.search(text):
        text = _decoded_once_more(text)
    for _ in range(3):  # Crossref and OJS both hold text that was escaped more than once
        if "&" not in text:
            break
        text = _ENTITY.sub(_entity, text)
    if "<" in text:
        text = _TIGHT_TAG.sub("", _SPACED_TAG.sub(" ", _TEX_ANNOTATION.sub("", text)))
    if "_x00" in text:
        text = _EXCEL_ESCAPE.sub(" ", text)
    if not text.isprintable():
        text = _INVISIBLE.sub("", text)
    if not text.isascii():
        text = unicodedata.normalize("NFC", text)
    return " ".join(text.split())


def without_emails(text: str) -> str:
    return " ".join(_EMAIL.sub(" ", text).split()) if "@" in text else text


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
