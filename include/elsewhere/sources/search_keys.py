"""The keys under which a record is indexed, and those by which it is sought.

A single word is in more records the larger the corpus, and a search must visit them all. A pair of words, a pair of
names, or a name with a word stays rare. Changing what a record is indexed under needs a new format of shard.
"""

from base64 import b85encode
from collections.abc import Callable, Sequence
from itertools import combinations, pairwise
from typing import TypeVar
from zlib import crc32

from elsewhere.text.names import family_words
from elsewhere.text.titles import terms, words

Value = TypeVar("Value")
_REMEMBERED = 300_000
_LONGEST_TITLE = 60  # terms; beyond this an abstract was pasted in
# What a key counts for beside another that is as rare. Compounds overlap, so each says less than its rarity suggests.
_WORD, _NAME, _WORD_PAIR, _NAME_PAIR, _NAME_WITH_WORD = 1.0, 1.0, 0.4, 0.4, 0.4


class _Memo(dict[str, Value]):
    """Asked twenty times for each record, and quicker than `lru_cache`, which reorders itself at every hit."""

    def __init__(self, compute: Callable[[str], Value]) -> None:
        self._compute = compute

    def __missing__(self, key: str) -> Value:
        if len(self) >= _REMEMBERED:
            self.clear()
        return self.setdefault(key, self._compute(key))


def _code(word: str) -> str:
    """Three characters stand for a word in a compound. Most compounds occur once, so their length is what costs."""
    return b85encode(crc32(word.encode()).to_bytes(4))[2:].decode()


def _term_and_code(word: str) -> tuple[str, str] | None:
    found = terms([word])
    return (found[0], _code(found[0])) if found else None


def _names_and_code(family: str) -> tuple[list[str], str] | None:
    # Names are marked, so that an author called Brown does not find papers on brown dwarfs.
    names = [f"@{word}" for word in family_words(family)]
    return (names, _code(names[0])) if names else None


_WORDS, _FAMILIES = _Memo(_term_and_code), _Memo(_names_and_code)


def _terms_and_codes(title: str) -> tuple[list[str], list[str]]:
    found = [entry for word in words(title) if (entry := _WORDS[word])][:_LONGEST_TITLE]
    return [term for term, _ in found], [code for _, code in found]


def _names_and_team(families: Sequence[str]) -> tuple[list[str], list[str]]:
    """Every word of every name, and one code for each author."""
    people = [entry for family in families if (entry := _FAMILIES[family])]
    return [name for names, _ in people for name in names], [code for _, code in people]


def _word_pairs(codes: list[str]) -> list[str]:
    return [a + b if a < b else b + a for a, b in pairwise(codes)]


def _name_pairs(team: list[str], leading: int) -> list[str]:
    chosen = team[:leading] + team[leading:][-1:]
    return list(map("".join, combinations(sorted(chosen), 2)))


def _names_with_words(team: list[str], codes: list[str]) -> list[str]:
    return [name + code for name in team for code in codes]


def single_keys(title: str, families: Sequence[str]) -> list[str]:
    """All that a shard of format 1 knows."""
    return terms(words(title)) + _names_and_team(families)[0]


def record_keys(titles: Sequence[str], families: Sequence[str]) -> tuple[list[str], int]:
    """With the number of single words and names in the record's longest title and its team."""
    names, team = _names_and_team(families)
    keys, longest = names + _name_pairs(team, leading=3), 0
    for text in titles:
        title, codes = _terms_and_codes(text)
        keys += title + _word_pairs(codes) + _names_with_words(team[:1], codes)
        longest = max(longest, len(title))
    return keys, longest + len(names)


def query_keys(text: str, families: Sequence[str]) -> dict[str, float]:
    """Each with what it counts for. They allow for a word that was dropped, and for authors who changed places."""
    (title, codes), (names, team) = _terms_and_codes(text), _names_and_team(families)
    near_words = _word_pairs(codes) + _word_pairs(codes[::2]) + _word_pairs(codes[1::2])
    return {
        **dict.fromkeys(title, _WORD),
        **dict.fromkeys(names, _NAME),
        **dict.fromkeys(near_words, _WORD_PAIR),
        **dict.fromkeys(_name_pairs(team, leading=5), _NAME_PAIR),
        **dict.fromkeys(_names_with_words(team[:3], codes), _NAME_WITH_WORD),
    }
