"""Titles in comparable form. Latin text loses its accents; other scripts survive."""

import re
import unicodedata
from functools import lru_cache

from anyascii import anyascii

from elsewhere.text.labels import without_label
from elsewhere.text.memo import Memo
from elsewhere.text.plain import plain

_GREEK_NAMES = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma
    tau upsilon phi chi psi omega"""
_GREEK = {chr(0x3B1 + i): name for i, name in enumerate(_GREEK_NAMES.split())}
# One or two Greek letters are symbols; more are a Greek word.
_GREEK_SYMBOL = re.compile(r"(?<![α-ω])[α-ω]{1,2}(?![α-ω])")
_TEX_ACCENT = re.compile(r"""\\(?:[`'^"~=.]|[uvHckr](?=\{))\{?\\?([A-Za-z])\}?""")
_TEX_LETTER = re.compile(r"\\(ss|ae|oe|aa|o|l|i)(?![a-z])", re.I)
_TEX_STYLE = re.compile(
    r"\\(?:math[a-z]+|text[a-z]*|emph|boldsymbol|bm|operatorname|ensuremath|[hm]box|rm|it|bf|sc|cal|tt|sf|left|right"
    r"|(?:wide)?(?:hat|tilde)|bar|overline|vec|frac|sqrt|to|rightarrow|times|sim|pm|cdot|prime|infty)(?![A-Za-z])"
)
_TEX_COMMAND = re.compile(r"\\(?:var)?([A-Za-z]+)")
_ASCII_WORD = re.compile(r"[a-z]+|\d+")
_DIGIT, _ONLY_LETTERS = re.compile("[0-9]"), [letter if letter.islower() else " " for letter in map(chr, range(128))]
_UNSPACED = "\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff"
_ANY_WORD = re.compile(rf"[a-z]+|\d+|[{_UNSPACED}]+|(?:[^\W\da-z_{_UNSPACED}]|[\u0900-\u0963\u0970-\u0dff])+")
_IS_UNSPACED = re.compile(f"[{_UNSPACED}]")
_BRITISH_S = re.compile(r"(?<=[iy])s(?=e[ds]?$|ing$|ations?$)")
_ENDING = re.compile(r"(?<=...)(?:ations?|ating|ated|ates?|ions?|ings?|ically|ical|ics?|ity|ies|ed|es|e|y|(?<!s)s)$")
_STOP_WORDS = "a an and are as at be by for from in into is its of on or over the their to under using via with"
STOP_WORDS = frozenset(_STOP_WORDS.split())


def without_tex(text: str) -> str:
    if "\\" in text:
        text = _TEX_LETTER.sub(r"\1", _TEX_ACCENT.sub(r"\1", text))
        text = _TEX_COMMAND.sub(r" \1 ", _TEX_STYLE.sub(" ", text))
    elif "$" not in text and "{" not in text:
        return text
    return re.sub(r"[${}^_\\]", "", text)


@lru_cache(maxsize=8192)
def _folded(character: str) -> str:
    if "\u0300" <= character <= "\u036f":
        return ""
    return anyascii(character).lower() if character < "\u0250" and character.isalpha() else character


def fold(text: str) -> str:
    """Lower case without accents."""
    if text.isascii():
        return text.lower()
    bare = "".join(map(_folded, unicodedata.normalize("NFKD", text).casefold()))
    return unicodedata.normalize("NFC", bare)


def words(title: str) -> list[str]:
    """Letters and digits part, so that `IL-1α`, `IL1 alpha` and `IL-1$\\alpha$` agree."""
    text = fold(without_tex(without_label(plain(title))))
    if text.isascii():
        return _ASCII_WORD.findall(text) if _DIGIT.search(text) else text.translate(_ONLY_LETTERS).split()  # quicker
    text = _GREEK_SYMBOL.sub(lambda found: "".join(f" {_GREEK[letter]} " for letter in found[0]), text)
    found: list[str] = []
    for word in _ANY_WORD.findall(text):
        if len(word) > 2 and _IS_UNSPACED.match(word):  # without spaces, pairs of characters stand for words
            found += [word[i : i + 2] for i in range(len(word) - 1)]
        else:
            found.append(word)
    return found


def comparable(title: str) -> str:
    return " ".join(words(title))


def stem(word: str) -> str:
    """A rough English stem, enough for `networks`, `modelling` and `generalised` to meet their twins."""
    if len(word) < 4 or not word.isascii():
        return word
    word = _ENDING.sub("", _BRITISH_S.sub("z", word))
    return word[:-1] if len(word) > 3 and word[-1] == word[-2] else word


_TERMS = Memo(lambda word: "" if word in STOP_WORDS else stem(word))


def terms(title_words: list[str]) -> list[str]:
    """The stems of the words that carry meaning."""
    return list(filter(None, map(_TERMS.__getitem__, title_words)))
