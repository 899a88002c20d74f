"""A column of names. What a comma means is decided once, for the whole column."""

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
_ASIDE = re.compile(r"[-–]\s?corr\b|[*†‡]|\bet\.? al\b\.?|(?<=[^\W\d]{2})\d+(?:,\d+)*(?!\w)", re.I)
_BRACKETED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|\{[^{}]*\}|（[^（）]*）")
_LONE_BRACKET = re.compile(r"[(\[（][^;]*|[)\]）]")  # of an affiliation that was cut short
_DEEPEST_BRACKET = 8
_PROFILE = re.compile(r"~([^\W\d][\w.'-]*?)\d+\b")  # OpenReview's ~Given_Family1
_FAMILY_STARTS = PARTICLES | {"dal", "dalla", "dalle", "degli", "dello"}
_AND = re.compile(r"(?:^|,?\s+)(?:and|AND|&|und)\s+")
_INITIALS = re.compile(r"(?:[^\W\d_]\.[\s-]*)+[^\W\d_]?|[A-Z](?:[\s-]?[A-Z]){0,2}")
_NOBODY = {"", "-", "n/a", "none", "null", "nan", "unknown", "anonymous"}
_SAMPLE = 1000


def _bare(word: str) -> str:
    return word.replace(".", "").replace(" ", "").lower()


@lru_cache(maxsize=50_000)
def _is_degree(part: str) -> bool:
    """`MA` and `M.A.` are degrees; `Ma` and `Do` are names."""
    if _bare(part) in _DEGREES:
        return not (part.istitle() and len(part) <= 3 and part.isalpha()) or part in ("Dr", "Mr", "Mrs", "Phd")
    return " " in part and all(map(_is_degree, part.split()))


def _is_initials(part: str) -> bool:
    return part.isupper() and bool(_INITIALS.fullmatch(part))


def _is_suffix(part: str) -> bool:
    return part.rstrip(".").lower() in SUFFIXES and part not in ("JR", "SR")  # those are initials


def _is_extra(part: str) -> bool:
    return _is_degree(part) or _is_suffix(part)


def _without_brackets(text: str) -> str:
    """Affiliations hold brackets of their own, so the innermost go first."""
    for _ in range(_DEEPEST_BRACKET):
        text, removed = _BRACKETED.subn("", text)
        if not removed:
            break
    return _LONE_BRACKET.sub("", text)


def _pieces(cell: str) -> list[list[str]]:
    """The cell cut at semicolons, line ends and "and", and each piece at its commas."""
    text = plain(re.sub(r"(?<![,\s])[ \t]*[\r\n]+|[|；、]", ";", unlisted(cell)))
    text = _PROFILE.sub(lambda profile: profile[1].replace("_", " "), text)
    text = _ASIDE.sub("", without_emails(_without_brackets(text)))
    pieces: list[str] = []
    for piece in text.split(";"):
        halves = _AND.split(piece.strip())
        # "Cancer and Leukemia Group" is one name; "Anna Berg and the Peat Group" is two.
        is_one = len(halves) == 2 and is_group(halves[1]) and len(halves[0].split()) == 1
        pieces += [piece] if is_one else halves
    parts = ([part.strip() for part in re.split("[,，]", piece) if part.strip(" .")] for piece in pieces)
    return [found for found in parts if found and found[0].lower() not in _NOBODY]


def _core_words(part: str) -> int:
    return sum(word not in PARTICLES for word in part.split())


def _without_trailing_extras(name_words: list[str], keep: int) -> list[str]:
    while len(name_words) > keep and _is_extra(name_words[-1]):
        name_words = name_words[:-1]
    return name_words


def _whole_name(text: str, family_first: bool) -> Author:
    if is_group(text):
        return Author(text)
    name_words = _HONORIFIC.sub("", text).split() or [text]
    if _is_suffix(name_words[-1]) and len(name_words) > 1:
        name_words.pop()
    if family_first and len(name_words) > 1:  # "van den Berg AJ", "MÜLLER Jörg"
        cut = len(name_words) - 1
        while cut > 1 and (
            _is_initials(name_words[cut - 1]) or not (_is_initials(name_words[cut]) or name_words[cut - 1].isupper())
        ):
            cut -= 1
        return Author(" ".join(name_words[:cut]), " ".join(name_words[cut:]))
    name_words = _without_trailing_extras(name_words, 2)
    cut = len(name_words) - 1
    # A capitalised first word is a given name (Ben, Van, Di), and so is one that only a middle name would be.
    for at, word in enumerate(name_words[:-1]):
        if word.lower() in _FAMILY_STARTS and (
            word.islower() or (at > 0 and word.lower() not in ("ben", "bin", "le", "do"))
        ):
            cut = at
            break
    return Author(" ".join(name_words[cut:]), " ".join(name_words[:cut]))


def split_name(family: str, given: str, orcid: str = "") -> Author:
    """A name whose two parts are already known."""
    family = " ".join(_without_trailing_extras(_HONORIFIC.sub("", family).split(), 1))
    given_words = _without_trailing_extras(_HONORIFIC.sub("", given).split(), 1)
    while len(given_words) > 1 and given_words[-1] in PARTICLES:  # "Berg, Anna van den"
        family = f"{given_words.pop()} {family}"
    given = " ".join(given_words)
    return Author(family or given, given if family else "", orcid)


@dataclass(frozen=True)
class NameStyle:
    inverted: bool = False  # a comma stands between the family name and the given name
    family_first: bool = False  # so does a space

    def __str__(self) -> str:
        return "Family, Given" if self.inverted else "Family Given" if self.family_first else "Given Family"

    def read(self, cell: str) -> list[Author]:
        authors = []
        for parts in _pieces(cell):
            if self.inverted and len(parts) > 1:
                authors += self._inverted(parts)
            else:
                authors += [_whole_name(part, self.family_first) for part in parts if not _is_extra(part)]
        return [author for author in authors if any(map(str.isalpha, author.family))]

    def _inverted(self, parts: list[str]) -> list[Author]:
        parts = [part for part in parts if not _is_suffix(part)]
        authors: list[Author] = []
        while parts:
            family = parts.pop(0)
            if authors and _is_degree(family):
                continue
            alone = not parts or is_group(family) or (_is_degree(parts[0]) and not _is_initials(parts[0]))
            authors.append(_whole_name(family, False) if alone else split_name(family, parts.pop(0)))
        return authors


def infer_style(cells: Iterable[str]) -> NameStyle:
    votes: Counter[str] = Counter()
    for cell in islice(filter(None, cells), _SAMPLE):
        pieces = _pieces(cell)[:30]
        for parts in pieces:
            names = [part for part in parts if not _is_extra(part) and not is_group(part)]
            if len(names) < 2:
                votes["listed"] += len(names) == 1 and len(parts) > 1 and _core_words(names[0]) > 1
            elif len(names) % 2 == 0 and all(map(_is_initials, names[1::2])):
                votes["inverted"] += 2
            elif len(names) > 2:
                votes["listed"] += 3 if len(names) % 2 else 1
            elif len(pieces) > 1 and ";" in unlisted(cell):
                votes["inverted"] += 3
            else:
                votes["listed" if min(map(_core_words, names)) > 1 else "inverted"] += 1
            for name_words in (name.split() for name in names if " " in name):
                first, last = name_words[0], name_words[-1]
                initials_last = (
                    _is_initials(last) and not _is_degree(last) and not (_is_initials(first) or first.isupper())
                )
                capitals_first = first.isupper() and not _is_initials(first) and not last.isupper()
                votes["family first" if initials_last or capitals_first else "given first"] += 1
    inverted = votes["inverted"] > votes["listed"]
    return NameStyle(inverted, not inverted and votes["family first"] > votes["given first"])
