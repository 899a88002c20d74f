"""Measures what tells a sister paper, which is another one by the same team, from the manuscript under a new title.

A sister keeps the team's stock of words, such as its species, its region and its method, and changes what is said of
them. Or it keeps the whole frame, and changes a name or a number. `FEATURES` in features.py says what each number
means.
"""

from collections.abc import Collection

from elsewhere.matching.titles import Title, dice

# A field's everyday word can be very rare in the shipped counts. So here no word weighs more than a fairly rare one.
_HEAVIEST_TERM = 7


def _replaced_codes(ours: Title, theirs: Title) -> int:
    """Counts the numbers and codes that have given way to others. Digits and number words are interchangeable."""

    def missing(title: Title, other: Title) -> int:
        return sum(code not in other.codes and code not in other.squeezed for code in title.codes)

    return min(missing(ours, theirs), missing(theirs, ours)) if ours.codes and theirs.codes else 0


def _lean_to_front(title: Title, shared: Collection[str]) -> float:
    """Returns how much more of a title is shared when its early words count for more. It is negative if less is."""
    total = 0.0
    total_shared = 0.0
    front = 0.0
    front_shared = 0.0
    for place_from_end, term in enumerate(reversed(title.terms), start=1):
        weight = min(title.weights[term], _HEAVIEST_TERM)
        total += weight
        front += weight * place_from_end
        if term in shared:
            total_shared += weight
            front_shared += weight * place_from_end
    return front_shared / front - total_shared / total if total else 0.0


def _own_share(title: Title, shared: Collection[str], stock: set[str]) -> float:
    """Returns the share of a title's terms that the other title has too, leaving out the team's stock of words."""
    own = {term: min(weight, _HEAVIEST_TERM) for term, weight in title.weights.items() if term not in stock}
    return sum([weight for term, weight in own.items() if term in shared]) / (sum(own.values()) or 1)


def sister_features(
    ours: Title, theirs: Title, kept: Collection[str], inherited: Collection[str], teams_others: list[Title]
) -> dict[str, float]:
    """Returns the features that speak for or against a sister paper.

    `kept` holds our terms that their title has, `inherited` theirs that ours has, and `teams_others` the titles of the
    other papers that were found by any of the manuscript's authors.
    """
    names = ours.names | theirs.names
    dropped_names = sum(term in ours.weights and term not in kept for term in names)
    added_names = sum(term in theirs.weights and term not in inherited for term in names)
    stock = names.union(*(title.weights for title in teams_others))
    is_same_title = ours.squeezed == theirs.squeezed  # which may consist of nothing but stock
    return {
        "names_replaced": min(dropped_names, added_names),
        "names_differing": dropped_names + added_names,
        "codes_replaced": _replaced_codes(ours, theirs),
        "head_shared": _lean_to_front(ours, kept) + _lean_to_front(theirs, inherited),
        "own_words_kept": 1.0 if is_same_title else _own_share(ours, kept, stock),
        "own_words_inherited": 1.0 if is_same_title else _own_share(theirs, inherited, stock),
        "team_formula": max((dice(theirs.trigrams, title.trigrams) for title in teams_others), default=0.0),
    }
