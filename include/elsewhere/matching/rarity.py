"""How rare a title word or a family name is, as the logarithm of one over its share of records."""

import gzip
import json
import math
from collections import Counter
from collections.abc import Iterable
from functools import cache
from importlib.resources import files

from elsewhere.records import Work
from elsewhere.text.names import family_words
from elsewhere.text.titles import terms, words

_SELDOM = 5  # anything seen less often is simply rare, and is not listed


class Rarity(dict[str, float]):
    def __init__(self, counts: dict[str, int], records: int) -> None:
        super().__init__({key: math.log(records / count) for key, count in counts.items()})
        self.rarest = math.log(records / (_SELDOM / 2))

    def __missing__(self, key: str) -> float:
        return self.rarest


@cache
def rarities() -> tuple[Rarity, Rarity]:
    """Of title terms, and of family names. Every stored feature depends on these counts."""
    counts = json.loads(gzip.decompress(files(__package__).joinpath("data/rarity.json.gz").read_bytes()))
    return Rarity(counts["terms"], counts["records"]), Rarity(counts["families"], counts["records"])


@cache
def abstract_rarity() -> Rarity:
    """Of the terms in abstracts, which use other words than titles do."""
    counts = json.loads(gzip.decompress(files(__package__).joinpath("data/abstract-rarity.json.gz").read_bytes()))
    return Rarity(counts["terms"], counts["records"])


def count_abstract_rarity(abstracts: Iterable[str]) -> bytes:
    """The content of data/abstract-rarity.json.gz."""
    seen, records = Counter[str](), 0
    for abstract in filter(None, abstracts):
        records += 1
        seen.update(set(terms(words(abstract))))
    return _packed({"records": records, "terms": {term: n for term, n in sorted(seen.items()) if n >= _SELDOM}})


def _packed(counts: dict[str, object]) -> bytes:
    return gzip.compress(json.dumps(counts, separators=(",", ":")).encode(), mtime=0)


def count_rarities(works: Iterable[Work]) -> bytes:
    """The content of data/rarity.json.gz."""
    seen: dict[str, Counter[str]] = {"terms": Counter(), "families": Counter()}
    records = 0
    for work in works:
        records += 1
        seen["terms"].update(set(terms(words(work.full_title))))
        seen["families"].update({"".join(family_words(author.family)) for author in work.authors[:30]})
    counts = {kind: {k: n for k, n in sorted(counter.items()) if n >= _SELDOM} for kind, counter in seen.items()}
    return _packed({"records": records, **counts})
