"""Brings people's names into a form in which the spellings of one name agree."""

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
_MOST_INITIALS = 3


class Name(NamedTuple):
    """An author's name in lower-case ASCII."""

    family: str  # without particles, spaces or accents
    given: tuple[str, ...]
    whole: str  # all its words, sorted and joined, for names that were split in another place
    orcid: str
    is_group: bool
    keys: frozenset[str]  # another name can be this person's only if they share one


@lru_cache(maxsize=100_000)
def _is_group_word(word: str) -> bool:
    return bool(_GROUP.search(word))


def is_group(name: str) -> bool:
    """Returns whether a name is that of a consortium, a committee or the like, and not a person's."""
    return " " in name and any(map(_is_group_word, name.split()))


def orcid(text: str) -> str:
    """Returns the bare ORCID iD from a URL or any other spelling, or "" if there is none with a right check digit."""
    found = _ORCID.search(text)
    if not found:
        return ""
    identifier = "-".join(found.groups()).upper()
    digits = identifier.replace("-", "")
    return identifier if digits[-1] == _orcid_check_digit(digits[:-1]) else ""


def _orcid_check_digit(digits: str) -> str:
    """Computes the check digit by ISO 7064, MOD 11-2."""
    total = 0
    for digit in digits:
        total = (total + int(digit)) * 2
    return "0123456789X"[(12 - total % 11) % 11]


@lru_cache(maxsize=100_000)
def _words(text: str) -> list[str]:
    """Returns a name's words in lower-case ASCII, without suffixes. Müller, Mueller and Muller give the same."""
    if text.isascii() and text.isalpha():  # most names
        found = [text.lower()]
    else:
        ascii_text = anyascii(without_tex(text)).lower().replace("'", "")
        found = re.findall(r"[a-z]+", ascii_text)
    # In a name as short as Xue or Zoe, an e is no umlaut.
    return [_SPELT_UMLAUT.sub("", word) if len(word) > 3 else word for word in found if word not in SUFFIXES]


def _without_particles(name_words: list[str]) -> list[str]:
    """Drops words such as "van" and "de", unless they are the whole name."""
    return [word for word in name_words if word not in PARTICLES] or name_words


@lru_cache(maxsize=100_000)
def family_words(family: str) -> tuple[str, ...]:
    """Returns the words of a family name in comparable form: `van der Müller-Berg` gives `muller` and `berg`."""
    return tuple(_without_particles(_words(family)))


@lru_cache(maxsize=100_000)
def comparable_name(author: Author) -> Name:
    family = family_words(author.family)
    given = author.given
    if not family and " " in given:  # "Jr." stands as the family name
        given, _, last_word = given.rpartition(" ")
        family = family_words(last_word)
    if given.isupper() and len(given) <= _MOST_INITIALS and given.isascii() and not author.family.isupper():
        given = " ".join(given)  # PJ is two initials
    given_words = _without_particles(_words(given))

    joined_family = "".join(family)
    whole = "".join(sorted([*family, *given_words]))
    family_parts = [word for word in family if len(word) > 1]
    return Name(
        family=joined_family,
        given=tuple(given_words),
        whole=whole,
        keys=frozenset(filter(None, [joined_family, whole, author.orcid, *family_parts])),
        orcid=author.orcid,
        is_group=is_group(f"{author.given} {author.family}".strip()),
    )
