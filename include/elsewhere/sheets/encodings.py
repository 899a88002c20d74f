"""Bytes as text, in the encoding that the file marks or shows."""

import codecs
import re
import unicodedata
from contextlib import suppress

from elsewhere.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
# The likeliest first: a later one must read strictly better to be chosen.
_CODE_PAGES = ("cp1252", "cp1250", "mac-roman", "cp850", "cp1251", "cp1253")
_EAST_ASIAN = ("cp932", "gb18030", "cp949")
_UTF8_LETTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe1-\xef][\x80-\xbf]{2}")
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,60}")
_DECLARATION = re.compile(rb"""\s*<.*?(?:encoding|charset)=["']?([\w-]+)""", re.I | re.S)
_PUNCTUATION = "‘’“”„«»–—…\xa0°±×·µ£€®™¿¡、。，：；（）"
_RARE_LETTERS = "ðþÐÞÿŸƒªºˆ"


def _script(letter: str) -> str:
    name = unicodedata.name(letter, "?").split()[0]
    return "CJK" if name in ("HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA", "HANGUL") else name


def _oddness(word: str) -> float:
    """How unlike writing a word is. A wrong code page gives symbols, capitals and foreign letters inside words."""
    odd = sum(2 for c in word if not (c.isalpha() or c in _PUNCTUATION)) + 0.5 * sum(c in _RARE_LETTERS for c in word)
    odd += sum(1 for c in word if "\uff61" <= c <= "\uff9f")  # half-width kana, which any stray byte becomes
    for before, letter, after in zip(f" {word}", word, f"{word[1:]} ", strict=False):
        if before.isalpha() and letter.isalpha() and not (before + letter).isascii():
            odd += (before.islower() and letter.isupper()) + 2 * (_script(before) != _script(letter))
            odd += _script(letter) == "LATIN" and after.isalpha() and not any(map(str.isascii, before + letter + after))
        elif letter in _PUNCTUATION and letter not in "’–—\xa0" and before.isalpha() and after.isalpha():
            odd += before.isascii() or after.isascii()
    return odd


def _likeliest_encoding(data: bytes) -> str:
    sample = [found[0] for found, _ in zip(_FOREIGN_WORD.finditer(data), range(2000), strict=False)]
    # Korean and Chinese use the same bytes, but only Korean has spaces between words.
    is_spaced = re.search(rb"[\xa1-\xfe]{4} [\xa1-\xfe]{4}", data[:200_000])
    pages = ["utf-8", *_CODE_PAGES, *(_EAST_ASIAN[::-1] if is_spaced else _EAST_ASIAN)]
    if not _UTF8_LETTER.search(data):
        pages.remove("utf-8")
    return min(pages, key=lambda page: sum(_oddness(word.decode(page, _errors(page, "replace"))) for word in sample))


def _errors(encoding: str, otherwise: str) -> str:
    """Files that were pasted together hold Windows-1252 amid their UTF-8."""
    return "elsewhere.stray" if encoding == "utf-8" else otherwise


def _stray_bytes(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("elsewhere.stray", _stray_bytes)


def _declared_encoding(data: bytes) -> str:
    """What XML or a web page says of itself, unless that is Unicode, which its bytes have belied."""
    if found := _DECLARATION.match(data[:2000]):
        with suppress(LookupError, ValueError):
            encoding = codecs.lookup(found[1].decode()).name
            encoding = "cp1252" if encoding == "iso8859-1" else encoding  # as browsers read it
            data.decode(encoding)
            return "" if encoding.startswith("utf") else encoding
    return ""


def decode(name: str, data: bytes, stated: str = "") -> tuple[str, str]:
    """The text, and a sentence on its encoding where that had to be inferred."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "")
    head = data[:2000]
    if not encoding and head.count(0) > len(head) / 5:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    note = ""
    if not encoding:
        data = data.removeprefix(codecs.BOM_UTF8)
        with suppress(UnicodeDecodeError):
            return data.decode(), ""
        stated = stated or _declared_encoding(data)
        encoding = stated or _likeliest_encoding(data)
        if not stated:
            note = f"Not clean UTF-8; read as {encoding}. If names look wrong, set ELSEWHERE_ENCODING (or --encoding)."
    try:
        return data.decode(encoding, _errors(encoding, "strict")), note
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{name}, line {line}: this is not {encoding} text. Save it as CSV UTF-8 or as .xlsx, "
            "or name its encoding in ELSEWHERE_ENCODING (or --encoding)."
        ) from None
