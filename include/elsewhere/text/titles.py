"""Splits a title into words and terms, so that the spellings of one title agree.

Latin text loses its accents, and other scripts survive. A term is the stem of a word that carries meaning.
"""

import re
import unicodedata
from functools import lru_cache

from anyascii import anyascii

from elsewhere.text.labels import without_label
from elsewhere.text.memo import Memo
from elsewhere.text.plain import plain

_GREEK_NAMES = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma
    tau upsilon phi chi psi omega"""
_GREEK = {chr(point): name for point, name in enumerate(_GREEK_NAMES.split(), start=ord("α"))}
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
_DIGIT = re.compile("[0-9]")
# A table for `str.translate`, which turns every ASCII character but a small letter into a space.
_ONLY_LETTERS = [letter if letter.islower() else " " for letter in map(chr, range(128))]
UNSPACED_SCRIPTS = "\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff"  # Thai, Lao, Japanese and Chinese
_INDIC_SCRIPTS = "\u0900-\u0963\u0970-\u0dff"  # whose vowel signs are no letters to `\w`
_ANY_WORD = re.compile(rf"[a-z]+|\d+|[{UNSPACED_SCRIPTS}]+|(?:[^\W\da-z_{UNSPACED_SCRIPTS}]|[{_INDIC_SCRIPTS}])+")
_IS_UNSPACED = re.compile(f"[{UNSPACED_SCRIPTS}]")
_BRITISH_S = re.compile(r"(?<=[iy])s(?=e[ds]?$|ing$|ations?$)")
_ENDING = re.compile(r"(?<=...)(?:ations?|ating|ated|ates?|ions?|ings?|ically|ical|ics?|ity|ies|ed|es|e|y|(?<!s)s)$")
_SHORT_WORD = 3  # letters; so short a word is its own stem
_STOP_WORDS = "a an and are as at be by for from in into is its of on or over the their to under using via with"
STOP_WORDS = frozenset(_STOP_WORDS.split())


def without_tex(text: str) -> str:
    """Removes TeX's accents, styles and braces. Any other command leaves its name, as a Greek letter does."""
    if "\\" in text:
        text = _TEX_ACCENT.sub(r"\1", text)
        text = _TEX_LETTER.sub(r"\1", text)
        text = _TEX_STYLE.sub(" ", text)
        text = _TEX_COMMAND.sub(r" \1 ", text)
    elif "$" not in text and "{" not in text:
        return text
    return re.sub(r"[${}^_\\]", "", text)


@lru_cache(maxsize=8192)
def _folded(character: str) -> str:
    is_combining_accent = "\u0300" <= character <= "\u036f"
    if is_combining_accent:
        return ""
    is_latin_letter = character < "\u0250" and character.isalpha()
    return anyascii(character).lower() if is_latin_letter else character


def fold(text: str) -> str:
    """Returns the text in lower case and without accents."""
    if text.isascii():
        return text.lower()
    bare = "".join(map(_folded, unicodedata.normalize("NFKD", text).casefold()))
    return unicodedata.normalize("NFC", bare)


def _spelt_out(greek: re.Match[str]) -> str:
    return "".join(f" {_GREEK[letter]} " for letter in greek[0])


def words(title: str) -> list[str]:
    """Returns a title's words in lower case, without accents, markup or a label such as "RETRACTED:".

    Letters are parted from digits, and Greek symbols spelt out, so that `IL-1α` and `IL1 alpha` agree.
    """
    text = without_label(plain(title))
    text = fold(without_tex(text))
    if text.isascii():
        if _DIGIT.search(text):
            return _ASCII_WORD.findall(text)
        return text.translate(_ONLY_LETTERS).split()  # quicker than the pattern

    text = _GREEK_SYMBOL.sub(_spelt_out, text)
    found: list[str] = []
    for word in _ANY_WORD.findall(text):
        if len(word) > 2 and _IS_UNSPACED.match(word):  # without spaces, pairs of characters stand for words
            found += [word[i : i + 2] for i in range(len(word) - 1)]
        else:
            found.append(word)
    return found


def comparable(title: str) -> str:
    """Returns the title as its `words`, with a space between them."""
    return " ".join(words(title))


def stem(word: str) -> str:
    """Returns a rough English stem, which `networks` shares with `network`, and `modelling` with `modeling`."""
    if len(word) <= _SHORT_WORD or not word.isascii():
        return word
    word = _BRITISH_S.sub("z", word)
    word = _ENDING.sub("", word)
    ends_in_double_letter = len(word) > _SHORT_WORD and word[-1] == word[-2]
    return word[:-1] if ends_in_double_letter else word


_TERMS = Memo(lambda word: "" if word in STOP_WORDS else stem(word))


def terms(title_words: list[str]) -> list[str]:
    """Returns the stems of the words that carry meaning."""
    return list(filter(None, map(_TERMS.__getitem__, title_words)))
