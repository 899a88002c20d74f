"""Finds the names in a title: of places, species, strains and the like. They are known by their form and rarity.

A retitling keeps its subject's names, and a team's next paper often changes nothing else.
"""

import re
from itertools import pairwise

from elsewhere.matching.rarity import abstract_rarity, title_rarity
from elsewhere.text.plain import plain
from elsewhere.text.spellings import DIGITS
from elsewhere.text.titles import stem, terms, without_tex, words

_TOKEN = re.compile(r"[^\W_]+(?:[./-][^\W_]+)*")  # a word, or a code such as UFMG-H9 or B.1.1.7
_DIGIT = re.compile(r"\d")
_START_OF_CLAUSE = re.compile(r"(?:^|[:?.—])\W*\w+")
_CAPITALISED = re.compile(r"\b[A-Z][a-z]+\b")
_LATIN_EPITHET = re.compile(r"[a-z]{2,}(?:[aeiu]s|um|ae|[ai]|[ae]ns|[ei]x|er)")
_SHORT_WORD = 3  # letters; such words stay small even in Title Case
_TITLE_CASE = 0.6  # the share of capitalised longer words above which capitals say nothing
# The rarities above which a word may be Latin, in titles and in abstracts.
_RARE_IN_TITLES = 8
_RARE_IN_ABSTRACTS = 5


def tokens(text: str) -> list[str]:
    """Returns a text's words and codes as they are written."""
    return _TOKEN.findall(without_tex(plain(text)))


def _is_in_title_case(written: list[str]) -> bool:
    longer_words = [word for word in written[1:] if len(word) > _SHORT_WORD]
    return sum(word[0].isupper() for word in longer_words) > _TITLE_CASE * len(longer_words)


def _is_rare(word: str) -> bool:
    term = stem(word.lower())
    return title_rarity()[term] > _RARE_IN_TITLES and abstract_rarity()[term] > _RARE_IN_ABSTRACTS


def _is_species(genus: str, epithet: str) -> bool:
    """Returns whether two words look like a species' Latin name, such as "Salmo trutta"."""
    has_the_form = genus.istitle() and len(genus) > _SHORT_WORD and _LATIN_EPITHET.fullmatch(epithet)
    return bool(has_the_form) and _is_rare(genus) and _is_rare(epithet)


def name_terms(title: str) -> set[str]:
    """Returns the terms of a title's species, and of the words that it capitalises within a sentence."""
    written = tokens(title)
    names = [f"{genus} {epithet}" for genus, epithet in pairwise(written) if _is_species(genus, epithet)]
    if not _is_in_title_case(written):
        names += _CAPITALISED.findall(_START_OF_CLAUSE.sub(" ", title))
    return set(terms(words(" ".join(names))))


def codes(text: str) -> set[str]:
    """Returns the numbers and the words with a digit, such as a strain's or a year, each without its punctuation."""
    if not _DIGIT.search(text):
        return set()
    return {"".join(words(token)) for token in tokens(text) if _DIGIT.search(token)}


def numbers_in_words(title_words: list[str]) -> set[str]:
    """Returns, in digits, the numbers that a title spells out, such as "two", "second" or "II"."""
    return {DIGITS[word] for word in title_words if word in DIGITS}
