"""Tells whether two titles, or two abstracts, are the same up to spelling and small words.

This is stricter than the matcher on purpose. It keeps no list of the words that make another paper: any word of
substance does, and so does any digit or sign.
"""

import re
from collections import Counter
from itertools import pairwise

from elsewhere.matching.abstracts import Abstract
from elsewhere.text.labels import without_label
from elsewhere.text.plain import plain
from elsewhere.text.spellings import respelt
from elsewhere.text.titles import without_tex, words

_SMALL_WORDS = frozenset({
    "a", "an", "the", "its", "and", "of", "in", "on", "upon", "for", "to", "with", "by", "from", "at", "among",
    "amongst",
})  # fmt: skip
_SIGN = re.compile(r"[+#*<>±]|(?<=\w)[-−](?=\s*[)/]|$)|(?<=\d)[-−](?=\s)")  # as in C++, CD4+ and (-)
_TRADE_MARK = re.compile(r"[™®©℠]|\((?:TM|R)\)(?!-)|<sup>TM</sup>")
_LETTER_A = re.compile(r"\b([A-Za-z]*[a-z])[ -]A\b")  # as in vitamin A
_NUMBER = re.compile(r"\d+(?:\.\d+)?")
_THOUSANDS_SEPARATOR = re.compile(r"(?<=\d)[, ](?=\d{3}\b)")
_SAME_RUNS = 0.9  # share of four-word runs


def _words_of_substance(title: str) -> list[str]:
    return [word for word in words(title) if word not in _SMALL_WORDS]


def _have_same_words(ours: str, theirs: str) -> bool:
    """Says whether the words of substance agree, in their order. Spaces and hyphens make no difference."""
    our_words = _words_of_substance(ours)
    their_words = _words_of_substance(theirs)
    return (
        "".join(words(ours)) == "".join(words(theirs))
        or "".join(our_words) == "".join(their_words)
        or "".join(map(respelt, our_words)) == "".join(map(respelt, their_words))
    )


def _bare(text: str) -> str:
    return without_tex(without_label(plain(text)))


def _numbers(text: str) -> list[str]:
    return _NUMBER.findall(_THOUSANDS_SEPARATOR.sub("", text))


def _loses_letter_a(title: str, other: str) -> bool:
    """Says whether a capital A names something in the one title, and is missing in the other."""
    return any((word.lower(), "a") not in pairwise(words(other)) for word in _LETTER_A.findall(title))


def are_same_titles(ours: str, theirs: str) -> bool:
    ours = _TRADE_MARK.sub("", ours)
    theirs = _TRADE_MARK.sub("", theirs)
    if not _have_same_words(ours, theirs):
        return False
    ours = _bare(ours)
    theirs = _bare(theirs)
    have_same_digits = [word for word in words(ours) if word.isdigit()] == [
        word for word in words(theirs) if word.isdigit()
    ]
    have_same_signs = Counter(_SIGN.findall(ours.replace("−", "-"))) == Counter(_SIGN.findall(theirs.replace("−", "-")))
    return have_same_digits and have_same_signs and not (_loses_letter_a(ours, theirs) or _loses_letter_a(theirs, ours))


def are_same_abstracts(ours: str, theirs: str, shared_runs: float) -> bool:
    """Says whether two abstracts are nearly word for word the same, with all their numbers and rare words.

    A team's papers can share a template, and differ only in those.
    """
    if shared_runs < _SAME_RUNS or set(_numbers(ours)) != set(_numbers(theirs)):
        return False
    our_abstract = Abstract(ours)
    their_abstract = Abstract(theirs)
    return our_abstract.rare_terms == their_abstract.rare_terms
