"""People's names in comparable form."""

import re
from functools import lru_cache
from typing import NamedTuple

from anyascii import anyascii

from elsewhere.records import Author
from elsewhere.text.titles import without_tex

_PARTICLES = """van von der den de del della delle dei di da das do dos du la le las los ter ten te zu zur vom el al
    bin binti ben ibn af av st op het"""
PARTICLES = frozenset(_PARTICLES.split())
SUFFIXES = frozenset({"jr", "sr", "ii", "iii", "iv", "2nd", "3rd"})
_GROUP = re.compile(
    r"\b(?:collaborat\w+|consorti\w+|groupe?|grupo|team|investigators|network|committee|society|study|project"
    r"|initiative|association|alliance|institute|council|cent(?:er|re)|trialists|force|organi[sz]ation)\b",
    re.I,
)
_ORCID = re.compile(r"(?<!\d)(\d{4})-?(\d{4})-?(\d{4})-?(\d{3}[\dXx])(?!\d)")
_SPELT_UMLAUT = re.compile(r"(?<=[aou])e")


class Name(NamedTuple):
    family: str  # without particles, spaces or accents
    given: tuple[str, ...]
    whole: str  # every letter in a fixed order of words, for names that were split in another place
    orcid: str
    is_group: bool
    keys: frozenset[str]  # another name can be this person's only if they share one


@lru_cache(maxsize=100_000)
def _is_group_word(word: str) -> bool:
    return bool(_GROUP.search(word))


def is_group(name: str) -> bool:
    return " " in name and any(map(_is_group_word, name.split()))


def orcid(text: str) -> str:
    """The bare iD from a URL or any other spelling, if its check digit is right."""
    found = _ORCID.search(text)
    if not found:
        return ""
    digits, total = "".join(found.groups()).upper(), 0
    for digit in digits[:-1]:
        total = (total + int(digit)) * 2
    return "-".join(found.groups()).upper() if "0123456789X"[(12 - total % 11) % 11] == digits[-1] else ""


@lru_cache(maxsize=100_000)
def _words(text: str) -> list[str]:
    # Müller, Mueller and Muller are one name.
    if text.isascii() and text.isalpha():  # most names
        found = [text.lower()]
    else:
        found = re.findall(r"[a-z]+", anyascii(without_tex(text)).lower().replace("'", ""))
    return [_SPELT_UMLAUT.sub("", word) if len(word) > 3 else word for word in found if word not in SUFFIXES]


def _without_particles(name_words: list[str]) -> list[str]:
    return [word for word in name_words if word not in PARTICLES] or name_words


@lru_cache(maxsize=100_000)
def family_words(family: str) -> tuple[str, ...]:
    return tuple(_without_particles(_words(family)))


@lru_cache(maxsize=100_000)
def comparable_name(author: Author) -> Name:
    family, given = family_words(author.family), author.given
    if not family and " " in given:  # "Jr." stands as the family name
        given, _, last = given.rpartition(" ")
        family = family_words(last)
    if given.isupper() and len(given) <= 3 and given.isascii() and not author.family.isupper():
        given = " ".join(given)  # PJ is two initials
    given_words = _without_particles(_words(given))
    joined, whole = "".join(family), "".join(sorted([*family, *given_words]))
    return Name(
        family=joined,
        given=tuple(given_words),
        whole=whole,
        keys=frozenset(filter(None, [joined, whole, author.orcid, *[word for word in family if len(word) > 1]])),
        orcid=author.orcid,
        is_group=is_group(f"{author.given} {author.family}".strip()),
    )
