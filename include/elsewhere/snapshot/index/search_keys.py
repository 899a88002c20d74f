"""The keys under which a record is indexed, and those by which it is sought.

A single word is in more records the larger the corpus, and a search must visit them all. A pair of words, a pair of
names, or a name with a word stays rare. A key is a hash, and a pair's is the sum of its two, whatever their order.
Changing what a record is indexed under needs a new format of shard.
"""

from collections.abc import Sequence
from hashlib import blake2b
from itertools import chain, combinations
from operator import add

from elsewhere.text.memo import Memo
from elsewhere.text.names import family_words
from elsewhere.text.titles import terms, words

_LONGEST_TITLE = 60  # terms; beyond this an abstract was pasted in
# What a key counts for beside another that is as rare. Compounds overlap, so each says less than its rarity suggests.
_SINGLE, _COMPOUND = 1.0, 0.4


def _key(text: str) -> int:
    """Never 0, which stands for a word that has no key."""
    return int.from_bytes(blake2b(text.encode(errors="replace"), digest_size=5).digest()) + 1


def doi_key(doi: str) -> int:
    return _key(f"doi {doi}")


def _word_key(word: str) -> int:
    return next(map(_key, terms([word])), 0)


def _family_keys(family: str) -> list[int]:
    # Names are marked, so that an author called Brown does not find papers on brown dwarfs.
    return [_key(f"@{word}") for word in family_words(family)]


_WORDS, _FAMILIES = Memo(_word_key), Memo(_family_keys)


def _title_keys(title: str) -> list[int]:
    return list(filter(None, map(_WORDS.__getitem__, words(title))))[:_LONGEST_TITLE]


def _names_and_team(families: Sequence[str]) -> tuple[list[int], list[int]]:
    """The key of every word of every name, and one for each author."""
    people = list(filter(None, map(_FAMILIES.__getitem__, families)))
    return list(chain.from_iterable(people)), [keys[0] for keys in people]


def _word_pairs(title: list[int], apart: int = 1) -> list[int]:
    return list(map(add, title, title[apart:]))


def _name_pairs(team: list[int], leading: int) -> list[int]:
    return [a + b for a, b in combinations(team[:leading] + team[leading:][-1:], 2)]


def _names_with_words(team: list[int], title: list[int]) -> list[int]:
    return [name + word for name in team for word in title]


def record_keys(titles: Sequence[str], families: Sequence[str]) -> tuple[list[int], int]:
    """With the number of single words and names in the record's longest title and its team. A key may repeat."""
    names, team = _names_and_team(families)
    keys, longest = names + _name_pairs(team, leading=3), 0
    for title in map(_title_keys, titles):
        keys += title + _word_pairs(title) + _names_with_words(team[:1], title)
        longest = max(longest, len(title))
    return keys, longest + len(names)


def query_keys(text: str, families: Sequence[str]) -> dict[int, float]:
    """Each with what it counts for. They allow for a word that was dropped, and for authors who changed places."""
    title, (names, team) = _title_keys(text), _names_and_team(families)
    near_words = _word_pairs(title) + _word_pairs(title, apart=2)
    compounds = near_words + _name_pairs(team, leading=5) + _names_with_words(team[:3], title)
    return dict.fromkeys(compounds, _COMPOUND) | dict.fromkeys(title + names, _SINGLE)
