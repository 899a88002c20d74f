"""Reads the cells of a column of names as authors.

"Zellwyn, Corvane" is one person or two, and the cell alone cannot say which. `infer_style` therefore decides once,
from the whole column, what a comma means and which name comes first. `NameStyle.read` then reads each cell that way.

A cell is cut into pieces at semicolons, line ends and "and". Each piece is cut into parts at its commas.
"""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

from elsewhere.records import Author
from elsewhere.sheets.name_lists import unlisted
from elsewhere.text.names import PARTICLES, SUFFIXES, is_group
from elsewhere.text.plain import plain, without_emails

_DEGREE_NAMES = """phd md mph msc bsc ms ma ba bs mba mbbs mbchb mbbch dphil mphil dds dmd dvm pharmd drph scd dsc edd
    psyd jd llm rn np do dpt pt rd meng beng mtech btech med mhs mas msn bsn mpharm msce mscr msph frcp frcs frcpc
    fracp facs facp facc faha mrcp frs dr prof professor doctor mr mrs miss dm"""
_DEGREES = frozenset(_DEGREE_NAMES.split())
_HONORIFIC = re.compile(
    r"^(?:(?:Dr|Prof|Professor|Assoc|Mr|Mrs|Ms|Miss|Sir|Dra|DR|PROF)\b\.?\s*(?:(?:med|Ing)\.\s*)?)+"
)
# What is written beside a name: "-corr", an asterisk or dagger, "et al.", and the numbers of affiliations.
_ASIDE = re.compile(r"[-–]\s?corr\b|[*†‡]|\bet\.? al\b\.?|(?<=[^\W\d]{2})\d+(?:,\d+)*(?!\w)", re.I)
_BRACKETED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|\{[^{}]*\}|（[^（）]*）")
_LONE_BRACKET = re.compile(r"[(\[（][^;]*|[)\]）]")  # of an affiliation that was cut short
_DEEPEST_BRACKET = 8
_PROFILE = re.compile(r"~([^\W\d][\w.'-]*?)\d+\b")  # OpenReview's ~Given_Family1
_FAMILY_STARTS = PARTICLES | {"dal", "dalla", "dalle", "degli", "dello"}
_ALSO_GIVEN_NAMES = ("ben", "bin", "le", "do")
_BETWEEN_PIECES = re.compile(r"(?<![,\s])[ \t]*[\r\n]+|[|；、]")  # a line that ends in a comma goes on
_AND = re.compile(r"(?:^|,?\s+)(?:and|AND|&|und)\s+")
_INITIALS = re.compile(r"(?:[^\W\d_]\.[\s-]*)+[^\W\d_]?|[A-Z](?:[\s-]?[A-Z]){0,2}")
_NOBODY = {"", "-", "n/a", "none", "null", "nan", "unknown", "anonymous"}
_SAMPLED_CELLS = 1000
_SAMPLED_PIECES = 30  # of each cell, so that one large collaboration does not decide alone


@dataclass(frozen=True)
class NameStyle:
    """How one column writes its names. The default is "Uri Zellwyn, Cleo Corvane"."""

    inverted: bool = False  # "Zellwyn, Uri; Corvane, Cleo"
    family_first: bool = False  # "Zellwyn U, Corvane C"

    def __str__(self) -> str:
        if self.inverted:
            return "Family, Given"
        return "Family Given" if self.family_first else "Given Family"

    def read(self, cell: str) -> list[Author]:
        authors = []
        for parts in _pieces(cell):
            if self.inverted and len(parts) > 1:
                authors += _inverted_names(parts)
            else:
                authors += [_whole_name(part, self.family_first) for part in parts if not _is_degree_or_suffix(part)]
        return [author for author in authors if any(map(str.isalpha, author.family))]


def infer_style(cells: Iterable[str]) -> NameStyle:
    """Returns the style of a column, by a vote among its first filled cells."""
    comma_votes: Counter[str] = Counter()
    order_votes: Counter[str] = Counter()
    for cell in islice(filter(None, cells), _SAMPLED_CELLS):
        pieces = _pieces(cell)[:_SAMPLED_PIECES]
        has_semicolons = len(pieces) > 1 and ";" in unlisted(cell)
        for parts in pieces:
            names = [part for part in parts if not _is_degree_or_suffix(part) and not is_group(part)]
            meaning, weight = _vote_on_commas(parts, names, has_semicolons)
            comma_votes[meaning] += weight
            for name in names:
                if " " in name:
                    order_votes["family first" if _looks_family_first(name) else "given first"] += 1
    if comma_votes["inverted"] > comma_votes["listed"]:
        return NameStyle(inverted=True)
    return NameStyle(family_first=order_votes["family first"] > order_votes["given first"])


def split_name(family: str, given: str, orcid: str = "") -> Author:
    """Returns the author whose family and given names are already apart, without honorifics and degrees."""
    family_words = _without_trailing_extras(_HONORIFIC.sub("", family).split(), keep=1)
    given_words = _without_trailing_extras(_HONORIFIC.sub("", given).split(), keep=1)
    family = " ".join(family_words)
    while len(given_words) > 1 and given_words[-1] in PARTICLES:  # "Berg, Anna van den"
        family = f"{given_words.pop()} {family}"
    given = " ".join(given_words)
    if not family:  # a person with one name
        return Author(given, "", orcid)
    return Author(family, given, orcid)


# What a piece says about its column


def _vote_on_commas(parts: list[str], names: list[str], has_semicolons: bool) -> tuple[str, int]:
    """Returns what one piece's commas seem to mean, and the weight of that vote.

    They are `inverted` if they come between a family name and a given name, and `listed` if between people. `names`
    are those of the `parts` that are no degree, suffix or group.
    """
    if len(names) < 2:
        is_whole_name_with_extra = len(names) == 1 and len(parts) > 1 and _has_two_names(names[0])  # "Uri Zellwyn, MD"
        return "listed", 1 if is_whole_name_with_extra else 0
    can_be_paired = len(names) % 2 == 0
    if can_be_paired and all(map(_is_initials, names[1::2])):  # "Zellwyn, U., Li, N."
        return "inverted", 2
    if len(names) > 2:
        return "listed", 1 if can_be_paired else 3
    if has_semicolons:  # those come between the people, so the comma does not
        return "inverted", 3
    if all(map(_has_two_names, names)):  # "Uri Zellwyn, Na Li"
        return "listed", 1
    return "inverted", 1


def _has_two_names(part: str) -> bool:
    """Tells whether a part has two words or more, not counting particles such as "van"."""
    return sum(word not in PARTICLES for word in part.split()) > 1


def _looks_family_first(name: str) -> bool:
    """Recognises names like "Zellwyn U" and "ZELLWYN Uri"."""
    words = name.split()
    first = words[0]
    last = words[-1]
    if first.isupper():
        return not _is_initials(first) and not last.isupper()
    return _is_initials(last) and not _is_degree(last)


# Cutting a cell


def _pieces(cell: str) -> list[list[str]]:
    """Cuts a cell into pieces, and returns the parts of each. Affiliations, addresses and other asides are dropped."""
    text = plain(_BETWEEN_PIECES.sub(";", unlisted(cell)))
    text = _PROFILE.sub(lambda profile: profile[1].replace("_", " "), text)
    text = without_emails(_without_brackets(text))
    text = _ASIDE.sub("", text)
    pieces = []
    for between_semicolons in text.split(";"):
        for piece in _split_at_and(between_semicolons):
            parts = [part.strip() for part in re.split("[,，]", piece) if part.strip(" .")]
            if parts and parts[0].lower() not in _NOBODY:
                pieces.append(parts)
    return pieces


def _split_at_and(text: str) -> list[str]:
    halves = _AND.split(text.strip())
    # "Cancer and Leukemia Group" is one name; "Anna Berg and the Peat Group" is two.
    is_one_group = len(halves) == 2 and is_group(halves[1]) and len(halves[0].split()) == 1
    return [text] if is_one_group else halves


def _without_brackets(text: str) -> str:
    """Removes everything in brackets. Affiliations hold brackets of their own, so the innermost go first."""
    for _ in range(_DEEPEST_BRACKET):
        text, removed = _BRACKETED.subn("", text)
        if not removed:
            break
    return _LONE_BRACKET.sub("", text)


# Reading names


def _inverted_names(parts: list[str]) -> list[Author]:
    """Reads a piece's parts in pairs of a family name and a given name."""
    remaining = [part for part in parts if not _is_suffix(part)]
    authors: list[Author] = []
    while remaining:
        family = remaining.pop(0)
        if authors and _is_degree(family):
            continue
        if remaining and not is_group(family) and _may_be_given_name(remaining[0]):
            authors.append(split_name(family, remaining.pop(0)))
        else:
            authors.append(_whole_name(family, family_first=False))
    return authors


def _may_be_given_name(part: str) -> bool:
    return not _is_degree(part) or _is_initials(part)  # in "Zellwyn, M.D." those are initials


def _whole_name(text: str, family_first: bool) -> Author:
    """Reads one name that has no comma between its family name and its given name."""
    if is_group(text):
        return Author(text)
    words = _HONORIFIC.sub("", text).split() or [text]
    if len(words) > 1 and _is_suffix(words[-1]):
        words.pop()
    if family_first and len(words) > 1:
        cut = _start_of_given_name(words)
        return Author(" ".join(words[:cut]), " ".join(words[cut:]))
    words = _without_trailing_extras(words, keep=2)
    cut = _start_of_family_name(words)
    return Author(" ".join(words[cut:]), " ".join(words[:cut]))


def _start_of_given_name(words: list[str]) -> int:
    """Returns the index of the first given name in a name like "van den Berg AJ" or "MÜLLER Jörg Uwe".

    The family name ends before the initials, or with its last word in capitals. Failing both, it is the first word.
    """
    for at in range(len(words) - 1, 1, -1):
        before = words[at - 1]
        if not _is_initials(before) and (_is_initials(words[at]) or before.isupper()):
            return at
    return 1


def _start_of_family_name(words: list[str]) -> int:
    """Returns the index at which the family name starts in a name like "Anna van den Berg".

    That is at the first particle, or else at the last word. A capitalised particle is a given name if it comes first
    (Ben, Van, Di), or if it is a usual middle name.
    """
    for at, word in enumerate(words[:-1]):
        if word.lower() not in _FAMILY_STARTS:
            continue
        may_be_given_name = at == 0 or word.lower() in _ALSO_GIVEN_NAMES
        if word.islower() or not may_be_given_name:
            return at
    return len(words) - 1


def _without_trailing_extras(words: list[str], keep: int) -> list[str]:
    """Drops the degrees and suffixes at the end of a name, but leaves at least `keep` words."""
    while len(words) > keep and _is_degree_or_suffix(words[-1]):
        words = words[:-1]
    return words


# Kinds of words


@lru_cache(maxsize=50_000)
def _is_degree(part: str) -> bool:
    """Tells whether a part holds only degrees and honorifics. `MA` and `M.A.` are degrees; `Ma` and `Do` are names."""
    letters = part.replace(".", "").replace(" ", "").lower()
    if letters in _DEGREES:
        is_written_as_name = part.istitle() and len(part) <= 3 and part.isalpha()
        return not is_written_as_name or part in ("Dr", "Mr", "Mrs", "Phd")
    return " " in part and all(map(_is_degree, part.split()))


def _is_initials(part: str) -> bool:
    return part.isupper() and bool(_INITIALS.fullmatch(part))


def _is_suffix(part: str) -> bool:
    return part.rstrip(".").lower() in SUFFIXES and part not in ("JR", "SR")  # those are initials


def _is_degree_or_suffix(part: str) -> bool:
    return _is_degree(part) or _is_suffix(part)
