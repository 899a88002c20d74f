"""Makes the keys under which a record is indexed, and those by which it is sought.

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
_SINGLE = 1.0
_COMPOUND = 0.4


def _key(text: str) -> int:
    """Returns the hash of a text. It is never 0, which stands for a word that has no key."""
    return int.from_bytes(blake2b(text.encode(errors="replace"), digest_size=5).digest()) + 1


def doi_key(doi: str) -> int:
    return _key(f"doi {doi}")


def _word_key(word: str) -> int:
    """Returns the key of a word's stem, or 0 for a word that is not searched by."""
    stems = terms([word])
    return _key(stems[0]) if stems else 0


def _family_keys(family: str) -> list[int]:
    # Names get a prefix, so that an author called Brown does not find papers on brown dwarfs.
    return [_key(f"@{word}") for word in family_words(family)]


# These run for every word of every record, so they are remembered, and looked up through `map`.
_WORD_KEYS = Memo(_word_key)
_FAMILY_KEYS = Memo(_family_keys)


def _title_keys(title: str) -> list[int]:
    keys = map(_WORD_KEYS.__getitem__, words(title))
    return list(filter(None, keys))[:_LONGEST_TITLE]


def _names_and_team(families: Sequence[str]) -> tuple[list[int], list[int]]:
    """Returns the key of every word of every family name, and the team: for each author, the key of the first word."""
    keys_by_author = list(filter(None, map(_FAMILY_KEYS.__getitem__, families)))
    names = list(chain.from_iterable(keys_by_author))
    team = [keys[0] for keys in keys_by_author]
    return names, team


def _word_pairs(title: list[int], apart: int = 1) -> list[int]:
    """Returns a key for each word together with the one that comes so many places later."""
    return list(map(add, title, title[apart:]))


def _name_pairs(team: list[int], leading: int) -> list[int]:
    """Returns a key for each pair among so many leading authors and the last one."""
    paired = team[:leading]
    if len(team) > leading:
        paired.append(team[-1])
    return [one + other for one, other in combinations(paired, 2)]


def _names_with_words(team: list[int], title: list[int]) -> list[int]:
    return [name + word for name in team for word in title]


def record_keys(titles: Sequence[str], families: Sequence[str]) -> tuple[list[int], int]:
    """Returns a record's keys, some perhaps twice, and its length: the words of its longest title and of its names."""
    names, team = _names_and_team(families)
    keys = names + _name_pairs(team, leading=3)
    longest = 0
    for title in map(_title_keys, titles):
        keys += title + _word_pairs(title) + _names_with_words(team[:1], title)
        longest = max(longest, len(title))
    return keys, longest + len(names)


def query_keys(text: str, families: Sequence[str]) -> dict[int, float]:
    """Returns the keys to search by, each with what it counts for.

    They are more than a record has, to allow for a word that was dropped and for authors who changed places.
    """
    title = _title_keys(text)
    names, team = _names_and_team(families)
    near_words = _word_pairs(title) + _word_pairs(title, apart=2)
    compounds = near_words + _name_pairs(team, leading=5) + _names_with_words(team[:3], title)
    return dict.fromkeys(compounds, _COMPOUND) | dict.fromkeys(title + names, _SINGLE)
