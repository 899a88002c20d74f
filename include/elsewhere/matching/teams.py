"""Pairs the authors of a manuscript with the authors of a work, and measures how far the two teams agree.

`FEATURES` in features.py says what each number means.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import nan
from typing import NamedTuple

from rapidfuzz import fuzz, process

from elsewhere.matching.rarity import family_rarity
from elsewhere.records import Author
from elsewhere.text.names import Name, comparable_name

# How surely two names are one person's. A higher agreement is the surer.
SAME_ID = 4  # the same ORCID iD
SAME_NAME = 3  # the same given name, written out
SAME_INITIAL = 2  # the same initial, or a variant of the given name
SAME_FAMILY = 1  # the same family name, and given names that do not settle it
OTHER_PERSON = 0

# What each agreement adds to a family name's rarity: a given name, and still more an iD, makes a common name rare.
_ADDED_RARITY = {SAME_FAMILY: 0, SAME_INITIAL: 2, SAME_NAME: 5, SAME_ID: 20}

_FUZZY_UP_TO = 2500  # pairs of names; large collaborations are compared by exact family name alone
_MISSPELT_FAMILY = 82  # edit ratio, out of 100
_MISSPELT_GIVEN = 72
_SHORT_NAME = 4  # letters; so short a name with one letter changed is another name

# Features stop growing here, so that large collaborations do not stand out.
_MOST_EVIDENCE_EACH = 15
_MOST_EVIDENCE = 100
_MOST_MATCHED = 12
_MOST_UNMATCHED = 10
_LARGEST_TEAM = 30


class Team:
    """The people among a text's authors. A group's name counts only where no person is named."""

    def __init__(self, authors: tuple[Author, ...]) -> None:
        names = [name for name in map(comparable_name, authors) if name.family]
        people = [name for name in names if not name.is_group]
        self.authors = authors
        self.names = people or names
        self.only_groups = bool(names) and not people

    @cached_property
    def places_by_key(self) -> dict[str, list[int]]:
        """For each key of a name, the places in `names` of the authors who have it."""
        places = defaultdict(list)
        for place, name in enumerate(self.names):
            for key in name.keys:
                places[key].append(place)
        return places

    @cached_property
    def places_by_given_name(self) -> dict[str, list[int]]:
        places = defaultdict(list)
        for place, name in enumerate(self.names):
            places["".join(name.given)].append(place)
        return places


class AuthorPair(NamedTuple):
    """One person's places in the `names` of both teams."""

    ours: int
    theirs: int
    agreement: int


@dataclass(frozen=True)
class Overlap:
    """The authors that a manuscript's team and a work's team have in common."""

    ours: Team
    theirs: Team
    pairs: list[AuthorPair]  # in the order of our team
    namesakes: int  # our authors whose family name is on the work, but as someone else's

    @property
    def comparable(self) -> bool:
        """Whether the names say anything. A group that does not match may still consist of the other side's people."""
        if self.ours.only_groups or self.theirs.only_groups:
            return bool(self.pairs)
        return bool(self.ours.names and self.theirs.names)

    @property
    def share(self) -> float:
        """The share of our authors who are on the work."""
        return len(self.pairs) / len(self.ours.names) if self.pairs else 0.0

    @property
    def share_of_all(self) -> float:
        """The share of all the people in either team who are in both."""
        everyone = len(self.ours.names) + len(self.theirs.names) - len(self.pairs)
        return len(self.pairs) / everyone if self.pairs else 0.0


def _agreement(a: Name, b: Name) -> int:
    """Returns how surely two names that share a key, mostly the family name, are one person's."""
    if a.orcid and b.orcid:
        return SAME_ID if a.orcid == b.orcid else OTHER_PERSON
    if a.whole == b.whole and a.given and len(a.given[0]) > 1:
        return SAME_NAME
    if not a.given or not b.given:
        return SAME_FAMILY
    if len(a.given[0]) > 1 and len(b.given[0]) > 1:
        return _agreement_of_given_names(a.given, b.given)
    return _agreement_of_initials(a.given, b.given)


def _agreement_of_given_names(a: tuple[str, ...], b: tuple[str, ...]) -> int:
    if a[0] == b[0]:
        return SAME_FAMILY if _second_names_differ(a, b) else SAME_NAME
    short, long = sorted(("".join(a), "".join(b)), key=len)
    if short == long or a[0] in b or b[0] in a:
        return SAME_NAME
    is_shortened = len(short) > 2 and long.startswith(short)  # Chris and Christopher
    is_nickname = len(short) <= 5 < len(long) and short[:3] == long[:3]  # Steve and Stephen
    is_respelt = len(short) > 2 and len(long) > _SHORT_NAME and fuzz.ratio(a[0], b[0]) >= _MISSPELT_GIVEN
    return SAME_INITIAL if is_shortened or is_nickname or is_respelt else OTHER_PERSON


def _second_names_differ(a: tuple[str, ...], b: tuple[str, ...]) -> bool:
    """Returns whether both write out a second given name, with different initials, as Xiao-Ming and Xiao-Li do."""
    if len(a) < 2 or len(b) < 2:
        return False
    return len(a[1]) > 1 and len(b[1]) > 1 and a[1][0] != b[1][0]


def _agreement_of_initials(a: tuple[str, ...], b: tuple[str, ...]) -> int:
    if a[0][0] == b[0][0]:
        return SAME_INITIAL
    initials_of_a = [word[0] for word in a]
    initials_of_b = [word[0] for word in b]
    goes_by_middle_name = initials_of_a[0] in initials_of_b or initials_of_b[0] in initials_of_a
    return SAME_FAMILY if goes_by_middle_name else OTHER_PERSON


def _related_names(ours: Team, theirs: Team) -> set[tuple[int, int]]:
    """Returns the places, in our team and in theirs, of names that share a key or have nearly the same family name."""
    our_places = ours.places_by_key
    related = {
        (our_place, their_place)
        for their_place, name in enumerate(theirs.names)
        for key in name.keys
        if key in our_places
        for our_place in our_places[key]
    }
    if len(ours.names) * len(theirs.names) > _FUZZY_UP_TO:
        return related

    already_related = {our_place for our_place, _ in related}
    their_families = [name.family for name in theirs.names]
    for our_place, name in enumerate(ours.names):
        if our_place in already_related or len(name.family) <= _SHORT_NAME or not name.given:
            continue
        nearest = process.extractOne(name.family, their_families, scorer=fuzz.ratio, score_cutoff=_MISSPELT_FAMILY)
        if nearest:
            _, _, their_place = nearest
            related.add((our_place, their_place))
    return related


def _swapped_names(ours: Team, theirs: Team) -> list[AuthorPair]:
    """Returns the pairs in which one side has the given name in the family name's place, and the other way round."""
    our_places = ours.places_by_given_name
    return [
        AuthorPair(our_place, their_place, SAME_NAME)
        for their_place, name in enumerate(theirs.names)
        if name.family in our_places
        for our_place in our_places[name.family]
        if ours.names[our_place].family == "".join(name.given)
    ]


def _surest_and_nearest_first(pair: AuthorPair) -> tuple[int, int, AuthorPair]:
    return -pair.agreement, abs(pair.ours - pair.theirs), pair


def overlap(ours: Team, theirs: Team) -> Overlap:
    """Pairs each of our authors with at most one of theirs, taking the surest pairs first."""
    related = _related_names(ours, theirs)
    possible = _swapped_names(ours, theirs)
    for our_place, their_place in related:
        agreement = _agreement(ours.names[our_place], theirs.names[their_place])
        if agreement != OTHER_PERSON:
            possible.append(AuthorPair(our_place, their_place, agreement))

    pairs = []
    ours_paired = set()
    theirs_paired = set()
    for pair in sorted(possible, key=_surest_and_nearest_first):
        if pair.ours not in ours_paired and pair.theirs not in theirs_paired:
            pairs.append(pair)
            ours_paired.add(pair.ours)
            theirs_paired.add(pair.theirs)
    namesakes = {our_place for our_place, _ in related} - ours_paired
    return Overlap(ours, theirs, sorted(pairs), len(namesakes))


def _first_author_same(pairs: list[AuthorPair]) -> float:
    if not pairs or pairs[0].ours != 0:
        return 0.0
    return 1.0 if pairs[0].theirs == 0 else 0.5


def team_features(shared: Overlap, all_authors: bool) -> dict[str, float]:
    """Returns the features of two teams. What cannot be known is left out, or is NaN.

    `all_authors` is false where the export names only the first or the corresponding author.
    """
    if not shared.comparable:
        return {}
    ours = shared.ours.names
    theirs = shared.theirs.names
    pairs = shared.pairs
    rarity = family_rarity()
    evidence = [rarity[ours[pair.ours].family] + _ADDED_RARITY[pair.agreement] for pair in pairs]
    total_evidence = sum([min(one, _MOST_EVIDENCE_EACH) for one in evidence])
    features = {
        "authors_kept": shared.share,
        "authors_matched": min(len(pairs), _MOST_MATCHED),
        "authors_evidence": min(total_evidence, _MOST_EVIDENCE),
        "authors_namesakes": shared.namesakes / len(ours),
        "first_author_same": _first_author_same(pairs),
        "work_team_size": min(len(theirs), _LARGEST_TEAM),
    }
    if all_authors:
        is_last_same = bool(pairs) and pairs[-1].ours == len(ours) - 1 and pairs[-1].theirs == len(theirs) - 1
        in_order = [earlier.theirs < later.theirs for earlier, later in pairwise(pairs)]
        features |= {
            "authors_inherited": len(pairs) / len(theirs),
            "authors_dropped": min(len(ours) - len(pairs), _MOST_UNMATCHED),
            "authors_added": min(len(theirs) - len(pairs), _MOST_UNMATCHED),
            "last_author_same": float(is_last_same),
            "author_order": sum(in_order) / len(in_order) if in_order else nan,
            "authors_in_place": sum(pair.ours == pair.theirs for pair in pairs) / len(ours),
        }
    return features
