"""Says how rare a term or a family name is: the logarithm of one over the share of records that have it.

The counts ship with the package. Every stored feature, and so every model, depends on them.
"""

import gzip
import json
import math
from collections import Counter
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from typing import Any

from elsewhere.records import Work
from elsewhere.text.names import family_words
from elsewhere.text.titles import terms, words

_SELDOM = 5  # anything seen less often is simply rare, and is not listed
_MOST_AUTHORS = 30  # of one work, so that large collaborations do not make their members' names common


class Rarity(dict[str, float]):
    """The rarity of each listed key. Any other key gets the highest rarity."""

    def __init__(self, counts: dict[str, int], records: int) -> None:
        super().__init__({key: math.log(records / count) for key, count in counts.items()})
        self.rarest = math.log(records / (_SELDOM / 2))

    def __missing__(self, key: str) -> float:
        return self.rarest


def _read_counts(name: str) -> dict[str, Any]:
    packed = files(__package__).joinpath("data", name).read_bytes()
    counts: dict[str, Any] = json.loads(gzip.decompress(packed))
    return counts


@cache
def _title_and_family_rarities() -> dict[str, Rarity]:
    counts = _read_counts("rarity.json.gz")
    return {kind: Rarity(counts[kind], counts["records"]) for kind in ("terms", "families")}


def title_rarity() -> Rarity:
    return _title_and_family_rarities()["terms"]


def family_rarity() -> Rarity:
    return _title_and_family_rarities()["families"]


@cache
def abstract_rarity() -> Rarity:
    """Returns the rarity of terms in abstracts, which use other words than titles do."""
    counts = _read_counts("abstract-rarity.json.gz")
    return Rarity(counts["terms"], counts["records"])


def _worth_listing(seen: Counter[str]) -> dict[str, int]:
    return {key: count for key, count in sorted(seen.items()) if count >= _SELDOM}


def _packed(counts: dict[str, object]) -> bytes:
    return gzip.compress(json.dumps(counts, separators=(",", ":")).encode(), mtime=0)


def count_abstract_rarity(abstracts: Iterable[str]) -> bytes:
    """Counts the abstracts that have each term, and returns the content of data/abstract-rarity.json.gz."""
    records = 0
    seen = Counter[str]()
    for abstract in filter(None, abstracts):
        records += 1
        seen.update(set(terms(words(abstract))))
    return _packed({"records": records, "terms": _worth_listing(seen)})


def count_rarities(works: Iterable[Work]) -> bytes:
    """Counts the works that have each title term and family name, and returns the content of data/rarity.json.gz."""
    records = 0
    title_terms = Counter[str]()
    families = Counter[str]()
    for work in works:
        records += 1
        title_terms.update(set(terms(words(work.full_title))))
        families.update({"".join(family_words(author.family)) for author in work.authors[:_MOST_AUTHORS]})
    return _packed({"records": records, "terms": _worth_listing(title_terms), "families": _worth_listing(families)})
