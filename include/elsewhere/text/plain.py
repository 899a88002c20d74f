"""Turns text into what a person would read: without markup, entities or control characters."""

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
# A terminal's colour codes, control characters, and characters without width.
_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u200b\u2060\ufeff\ufffe\uffff\ud800-\udfff]"
)
_EXCEL_ESCAPE = re.compile(r"_x00[01][0-9A-F]_")
_TWICE_ENCODED = re.compile("[ÂÃÄÅÎÐÑâ][\x80-\xbf€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]")
_NEEDS_CARE = re.compile(r"[^ -%'-;=-^`-~]")  # all but printable ASCII without &, < and _
_MOST_ESCAPINGS = 3  # Crossref and OJS both hold text that was escaped more than once
_EMAIL = re.compile(r"[<(\[]?(?:mailto:)?(?<![\w.+'%-])[\w.+'%-]+@[\w-]+(?:\.[\w-]+)+[>)\]]?")


def _decoded_once_more(text: str) -> str:
    """Repairs UTF-8 that was opened as Windows-1252 and saved again, such as `MÃ¼ller`."""
    try:
        return b"".join(c.encode("latin-1" if c < "\u0100" else "cp1252") for c in text).decode()
    except UnicodeError:
        return text


def _unescaped(entity: re.Match[str]) -> str:
    """Returns the character that an entity stands for. An unknown name stays as it is."""
    written = entity[0]
    if written.startswith("&#"):
        return html.unescape(written)
    return html.entities.html5.get(written.removeprefix("&"), written)


def plain(text: str) -> str:
    """Returns the text on one line, with its encoding repaired, and without tags, entities or invisible characters."""
    if not _NEEDS_CARE.search(text):
        return " ".join(text.split())
    if not text.isascii() and _TWICE_ENCODED.search(text):
        text = _decoded_once_more(text)
    for _ in range(_MOST_ESCAPINGS):
        if "&" not in text:
            break
        text = _ENTITY.sub(_unescaped, text)
    if "<" in text:
        text = _TEX_ANNOTATION.sub("", text)
        text = _SPACED_TAG.sub(" ", text)
        text = _TIGHT_TAG.sub("", text)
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
    """Returns the number with its noun, such as `1 day` or `1,200 days`. `plural` is for an irregular one."""
    if number != 1:
        noun = plural or f"{noun}s"
    return f"{number:,} {noun}"
