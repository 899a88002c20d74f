"""The keys under which a record is indexed, and those by which it is sought.

A single word is in more records the larger the corpus, and a search must visit them all. A pair of words, a pair of
names, or a name with a word stays rare. Changing what a record is indexed under needs a new format of shard.
"""

from collections.abc import Sequence
from itertools import combinations, pairwise

from elsewhere.text.names import family_words
from elsewhere.text.titles import terms, words

_LONGEST_TITLE = 60  # terms; beyond this an abstract was pasted in
# What a key counts for beside another that is as rare. Compounds overlap, so each says less than its rarity suggests.
_WORD, _NAME, _WORD_PAIR, _NAME_PAIR, _NAME_WITH_WORD = 1.0, 1.0, 0.4, 0.4, 0.4


def _names(families: Sequence[str]) -> list[str]:
    # Names are marked, so that an author called Brown does not find papers on brown dwarfs.
    return [f"@{word}" for family in families for word in family_words(family)]


def _team(families: Sequence[str]) -> list[str]:
    """One word for each author."""
    return [found[0] for found in map(family_words, families) if found]


def _word_pairs(title: list[str]) -> list[str]:
    return [f"{a}_{b}" if a < b else f"{b}_{a}" for a, b in pairwise(title)]


def _name_pairs(team: list[str], leading: int) -> list[str]:
    chosen = team[:leading] + team[leading:][-1:]
    return [f"@{a}@{b}" for a, b in combinations(sorted(chosen), 2)]


def _names_with_words(team: list[str], title: list[str]) -> list[str]:
    return [f"{name}:{term}" for name in team for term in title]


def single_keys(title: str, families: Sequence[str]) -> list[str]:
    """All that a shard of format 1 knows."""
    return terms(words(title)) + _names(families)


def record_keys(titles: Sequence[str], families: Sequence[str]) -> tuple[list[str], int]:
    """With the number of single words and names in the record's longest title and its team."""
    team, names = _team(families), _names(families)
    keys, longest = names + _name_pairs(team, leading=3), 0
    for text in titles:
        title = terms(words(text))[:_LONGEST_TITLE]
        keys += title + _word_pairs(title) + _names_with_words(team[:1], title)
        longest = max(longest, len(title))
    return keys, longest + len(names)


def query_keys(text: str, families: Sequence[str]) -> dict[str, float]:
    """Each with what it counts for. They allow for a word that was dropped, and for authors who changed places."""
    title, team = terms(words(text))[:_LONGEST_TITLE], _team(families)
    near_words = _word_pairs(title) + _word_pairs(title[::2]) + _word_pairs(title[1::2])
    return {
        **dict.fromkeys(title, _WORD),
        **dict.fromkeys(_names(families), _NAME),
        **dict.fromkeys(near_words, _WORD_PAIR),
        **dict.fromkeys(_name_pairs(team, leading=5), _NAME_PAIR),
        **dict.fromkeys(_names_with_words(team[:3], title), _NAME_WITH_WORD),
    }
