"""Brings the ways of writing one word together: British and American, abbreviated and spelt out, digits and letters."""

import re
from functools import lru_cache

from elsewhere.text.plain import plain
from elsewhere.text.titles import words

# Each turns a British and an American spelling, or a plural and its singular, into the same letters.
_SPELLINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"(?<=..[iy])s(?=e[drs]?$|ers$|ing$|ations?$|ational$)", "z"),
        (r"(?<=...)ies$", "y"),
        (r"(?<=...[^su])s$", ""),
        (r"(?<=..)our(?=$|al|e[dr]|ing$|hood|i[st]|able$|ful$|less$)", "or"),
        (r"(?<=m)oul(?=[dt])", "ol"),
        (r"[ao]e(?=[a-z]{2})", "e"),
        (r"(?<=..[tb])re$", "er"),
        (r"ogue$", "og"),
        (r"amme$", "am"),
        (r"(?<=..)ence$", "ense"),
        (r"^sulph", "sulf"),
        (r"^ageing$", "aging"),
        (r"^grey", "gray"),
        (r"^scep(?=tic)", "skep"),
        (r"^leuc(?=[oe])", "leuk"),
        (r"^artefact", "artifact"),
        (r"^aluminium$", "aluminum"),
        (r"dgement$", "dgment"),
        (r"(?<=...)ll(?=ed$|ing$|ers?$|ment$|ful$|$)", "l"),
    )
]
_SPELT_OUT = {"vs": "versus"}

_DOTTED = re.compile(r"(?<![\w.])[A-Z](?:\. ?[A-Z](?![\w-]))+")  # U.S., U. K. and U.S.A
_SIGNS_IN_WORDS = {"&": " and ", "%": " percent "}
_ORDINAL_ENDING = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b")
_CARDINALS = "one two three four five six seven eight nine ten eleven twelve"
_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth"
_ROMAN = "i ii iii iv"
# The digits of each number that can be written in letters.
DIGITS = {
    word: str(number) for names in (_CARDINALS, _ORDINALS, _ROMAN) for number, word in enumerate(names.split(), start=1)
}
_SHORT_FORMS = [
    (re.compile(pattern), short_form)
    for pattern, short_form in (
        (r"\bunited states(?: of america)?\b|\busa\b", "us"),
        (r"\bunited kingdom\b", "uk"),
        (r"\beuropean union\b", "eu"),
        (r"(?<=\d) dimensional\b", " d"),
        (r"\bsaint\b", "st"),
        (r"\bmount\b", "mt"),
        (r"\bv\b(?= )", "versus"),
    )
]


@lru_cache(maxsize=20_000)
def respelt(word: str) -> str:
    """Returns the letters that a word shares with its other spellings and its plural. They need not be a word."""
    word = _SPELT_OUT.get(word, word)
    for pattern, replacement in _SPELLINGS:
        word = pattern.sub(replacement, word)
    return word


def _without_dots(abbreviation: re.Match[str]) -> str:
    return abbreviation[0].replace(".", "").replace(" ", "")


def undotted_words(title: str) -> list[str]:
    """Returns a title's `words`, in which "U.S." is one word, and "vs." is "versus"."""
    if "." in title:
        title = _DOTTED.sub(_without_dots, title)
    return [_SPELT_OUT.get(word, word) for word in words(title)]


def spelling_key(title: str) -> str:
    """Returns what is left of a title without its spelling. Titles with the same key would be read aloud alike."""
    title = _ORDINAL_ENDING.sub("", plain(title))
    for sign, word in _SIGNS_IN_WORDS.items():
        title = title.replace(sign, word)
    text = " ".join(DIGITS.get(word, word) for word in undotted_words(title))
    for pattern, short_form in _SHORT_FORMS:
        text = pattern.sub(short_form, text)
    return "".join(map(respelt, text.split()))
