"""Decodes a text file whose encoding may be unknown.

The first of these that applies gives the encoding: a byte order mark, the zero bytes of UTF-16, being valid UTF-8, the
user's setting, and the file's own declaration. Failing all, the words that are not ASCII are decoded in each likely
encoding, and the one in which they look most like writing is taken.
"""

import codecs
import re
import unicodedata
from contextlib import suppress
from itertools import islice

from elsewhere.errors import InputError
from elsewhere.sheets.advice import Advice, Remedy

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# The likeliest first: a later one must read strictly better to be chosen.
_CODE_PAGES = ("cp1252", "cp1250", "mac-roman", "cp850", "cp1251", "cp1253")
_EAST_ASIAN = ("cp932", "gb18030", "cp949")
_UTF8_LETTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe1-\xef][\x80-\xbf]{2}")
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,60}")
_DECLARATION = re.compile(rb"""\s*<.*?(?:encoding|charset)=["']?([\w-]+)""", re.I | re.S)
_PUNCTUATION = "‘’“”„«»–—…\xa0°±×·µ£€®™¿¡、。，：；（）"
_PUNCTUATION_WITHIN_WORDS = "’–—\xa0"
_RARE_LETTERS = "ðþÐÞÿŸƒªºˆ"
_SAMPLED_WORDS = 2000
_AS_WINDOWS_1252 = "elsewhere.stray"  # the name of the error handler below


def decode(name: str, data: bytes, stated: str = "") -> tuple[str, str]:
    """Returns the text of the file `name`, and a note for the user if its encoding had to be guessed.

    `stated` is the user's setting. It is used only for a file that is not plainly Unicode.
    """
    if encoding := _wide_encoding(data):
        return _decode_as(encoding, name, data), ""
    data = data.removeprefix(codecs.BOM_UTF8)
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8"), ""
    if encoding := stated or _declared_encoding(data):
        return _decode_as(encoding, name, data), ""
    encoding = _likeliest_encoding(data)
    note = Advice.of(f"Not clean UTF-8; read as {encoding}.", Remedy.NAME_ENCODING)
    return _decode_as(encoding, name, data), note


def _decode_as(encoding: str, name: str, data: bytes) -> str:
    try:
        return data.decode(encoding, _error_handler(encoding, otherwise="strict"))
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{name}, line {line}: this is not {encoding} text. Save it as CSV UTF-8 or as .xlsx, "
            "or name its encoding in ELSEWHERE_ENCODING (or --encoding)."
        ) from None


def _error_handler(encoding: str, otherwise: str) -> str:
    """Returns the handler for bytes that do not decode. Files that were pasted together mix UTF-8 and Windows-1252."""
    return _AS_WINDOWS_1252 if encoding == "utf-8" else otherwise


def _read_as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    stray_bytes = error.object[error.start : error.end]
    return stray_bytes.decode("cp1252", "replace"), error.end


codecs.register_error(_AS_WINDOWS_1252, _read_as_windows_1252)


def _wide_encoding(data: bytes) -> str:
    """Returns the name of the UTF-16 or UTF-32 that a file is in, or an empty string if it is in neither."""
    for start, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(start):
            return encoding
    # In UTF-16 every ASCII character has a zero byte, which comes second if it is little-endian.
    head = data[:2000]
    if head.count(0) <= len(head) / 5:
        return ""
    return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"


def _declared_encoding(data: bytes) -> str:
    """Returns the encoding that XML or a web page declares, or an empty string if there is none that fits.

    A claim to be Unicode is ignored, because the bytes have already shown otherwise.
    """
    found = _DECLARATION.match(data[:2000])
    if not found:
        return ""
    try:
        encoding = codecs.lookup(found[1].decode()).name
        if encoding == "iso8859-1":  # browsers read that as Windows-1252
            encoding = "cp1252"
        data.decode(encoding)
    except (LookupError, ValueError):
        return ""
    return "" if encoding.startswith("utf") else encoding


def _likeliest_encoding(data: bytes) -> str:
    candidates = ["utf-8"] if _UTF8_LETTER.search(data) else []
    candidates += _CODE_PAGES
    # Korean and Chinese use the same bytes, but only Korean has spaces between words.
    looks_korean = re.search(rb"[\xa1-\xfe]{4} [\xa1-\xfe]{4}", data[:200_000])
    candidates += reversed(_EAST_ASIAN) if looks_korean else _EAST_ASIAN
    words = [found[0] for found in islice(_FOREIGN_WORD.finditer(data), _SAMPLED_WORDS)]

    def total_oddness(encoding: str) -> float:
        handler = _error_handler(encoding, otherwise="replace")
        return sum(_oddness(word.decode(encoding, handler)) for word in words)

    return min(candidates, key=total_oddness)


def _oddness(word: str) -> float:
    """Scores how unlike writing a word is. A wrong code page puts symbols, capitals and other scripts inside words."""
    padded = f" {word} "
    return sum(
        _oddness_alone(character) + _oddness_between(before, character, after)
        for before, character, after in zip(padded, word, padded[2:], strict=False)
    )


def _oddness_alone(character: str) -> float:
    oddness = 0.0
    if not (character.isalpha() or character in _PUNCTUATION):
        oddness += 2
    if character in _RARE_LETTERS:
        oddness += 0.5
    if "\uff61" <= character <= "\uff9f":  # half-width kana, which any stray byte becomes
        oddness += 1
    return oddness


def _oddness_between(before: str, character: str, after: str) -> int:
    if not before.isalpha():
        return 0
    oddness = 0
    if character.isalpha() and not (before + character).isascii():
        if before.islower() and character.isupper():
            oddness += 1
        if _script(before) != _script(character):
            oddness += 2
        none_is_ascii = not (before.isascii() or character.isascii() or after.isascii())
        if none_is_ascii and after.isalpha() and _script(character) == "LATIN":  # three accented letters in a row
            oddness += 1
    elif character in _PUNCTUATION and character not in _PUNCTUATION_WITHIN_WORDS:
        is_inside_latin_word = after.isalpha() and (before.isascii() or after.isascii())
        if is_inside_latin_word:
            oddness += 1
    return oddness


def _script(letter: str) -> str:
    """Returns the script of a letter, such as LATIN. Those of East Asia count as one, because words mix them."""
    name = unicodedata.name(letter, "?").split()[0]
    return "CJK" if name in ("HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA", "HANGUL") else name
