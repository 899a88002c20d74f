"""Which authors of a manuscript are authors of a work."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import nan

from rapidfuzz import fuzz, process

from elsewhere.matching.rarity import rarities
from elsewhere.records import Author
from elsewhere.text.names import Name, comparable_name

_FUZZY_UP_TO = 2500  # pairs of names; large collaborations are compared by exact family name alone
SAME_ID, SAME_NAME, SAME_INITIAL, SAME_FAMILY = 4, 3, 2, 1


def _given_agreement(a: tuple[str, ...], b: tuple[str, ...]) -> int:
    if not a or not b:
        return SAME_FAMILY
    first, other, whole, other_whole = a[0], b[0], "".join(a), "".join(b)
    if len(first) > 1 and len(other) > 1:
        if first == other and len(a) > 1 and len(b) > 1 and min(len(a[1]), len(b[1])) > 1 and a[1][0] != b[1][0]:
            return SAME_FAMILY  # Xiao-Ming and Xiao-Li, or a second given name that varies
        if first == other or whole == other_whole or first in b or other in a:
            return SAME_NAME
        short, long = sorted((whole, other_whole), key=len)
        is_variant = len(short) > 2 and (long.startswith(short) or (len(long) > 4 and fuzz.ratio(first, other) >= 72))
        is_nickname = len(long) > 5 and len(short) < 6 and short[:3] == long[:3]
        return SAME_INITIAL if is_variant or is_nickname else 0
    if first[0] == other[0]:
        return SAME_INITIAL
    # Some people go by their middle name.
    return SAME_FAMILY if first[0] in [word[0] for word in b] or other[0] in [word[0] for word in a] else 0


def _agreement(a: Name, b: Name) -> int:
    """For two names whose family names agree."""
    if a.orcid and b.orcid:
        return SAME_ID if a.orcid == b.orcid else 0
    return SAME_NAME if a.whole == b.whole and a.given and len(a.given[0]) > 1 else _given_agreement(a.given, b.given)


class Team:
    """The people among a text's authors. A group's name counts only where no person is named."""

    def __init__(self, authors: tuple[Author, ...]) -> None:
        names = [name for name in map(comparable_name, authors) if name.family]
        people = [name for name in names if not name.is_group]
        self.only_groups = bool(names) and not people
        self.authors, self.names = authors, people or names

    @cached_property
    def index(self) -> tuple[dict[str, list[int]], dict[str, list[int]]]:
        """Each author's place, by the keys of the name and by the given name."""
        by_key, by_given = defaultdict(list), defaultdict(list)
        for at, name in enumerate(self.names):
            by_given["".join(name.given)].append(at)
            for key in name.keys:
                by_key[key].append(at)
        return by_key, by_given


@dataclass(frozen=True)
class Overlap:
    ours: Team
    theirs: Team
    pairs: list[tuple[int, int, int]]  # our author, theirs, and how surely they are one person
    namesakes: int  # same family name, but someone else

    @property
    def comparable(self) -> bool:
        if self.ours.only_groups or self.theirs.only_groups:
            return bool(self.pairs)
        return bool(self.ours.names and self.theirs.names)

    @property
    def share(self) -> float:
        return len(self.pairs) / len(self.ours.names) if self.pairs else 0.0


def overlap(ours: Team, theirs: Team) -> Overlap:
    by_key, by_given = ours.index
    related = {(i, j) for j, name in enumerate(theirs.names) for key in name.keys if key in by_key for i in by_key[key]}
    known = {i for i, _ in related}
    if len(ours.names) * len(theirs.names) <= _FUZZY_UP_TO:
        families = [name.family for name in theirs.names]
        for i, name in enumerate(ours.names):
            may_be_misspelt = i not in known and len(name.family) > 4 and name.given
            if may_be_misspelt and (
                near := process.extractOne(name.family, families, scorer=fuzz.ratio, score_cutoff=82)
            ):
                related.add((i, near[2]))
                known.add(i)
    offers = [(-_agreement(ours.names[i], theirs.names[j]), abs(i - j), i, j) for i, j in related]
    for j, name in enumerate(theirs.names):
        if name.family in by_given:  # given and family name may have changed places
            swapped = [i for i in by_given[name.family] if ours.names[i].family == "".join(name.given)]
            offers += [(-SAME_NAME, abs(i - j), i, j) for i in swapped]
    pairs: dict[int, tuple[int, int, int]] = {}
    taken = set()
    for strength, _, i, j in sorted(offers):
        if strength and i not in pairs and j not in taken:
            pairs[i] = (i, j, -strength)
            taken.add(j)
    return Overlap(ours, theirs, sorted(pairs.values()), len(known - pairs.keys()))


def team_features(shared: Overlap, all_authors: bool) -> dict[str, float]:
    """What cannot be known is left out, or is NaN."""
    if not shared.comparable:
        return {}
    ours, theirs, pairs = shared.ours.names, shared.theirs.names, shared.pairs
    rarity = rarities()[1]
    # A full given name, and still more an ORCID iD, makes a common family name rare.
    evidence = [min(rarity[ours[i].family] + (0, 0, 2, 5, 20)[strength], 15) for i, _, strength in pairs]
    places = {i: j for i, j, _ in pairs}
    features = {
        "authors_kept": shared.share,
        "authors_matched": min(len(pairs), 12),
        "authors_evidence": min(sum(evidence), 100),
        "authors_namesakes": shared.namesakes / len(ours),
        "first_author_same": 1.0 if places.get(0) == 0 else 0.5 if 0 in places else 0.0,
        "work_team_size": min(len(theirs), 30),
    }
    if all_authors:
        rising = [a[1] < b[1] for a, b in pairwise(pairs)]
        features |= {
            "authors_inherited": len(pairs) / len(theirs),
            "authors_dropped": min(len(ours) - len(pairs), 10),
            "authors_added": min(len(theirs) - len(pairs), 10),
            "last_author_same": float(places.get(len(ours) - 1) == len(theirs) - 1),
            "author_order": sum(rising) / len(rising) if rising else nan,
        }
    return features
