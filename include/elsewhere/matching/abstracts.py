"""Measures how alike two abstracts are, and how much of each side's title the other side's abstract contains.

A team's sister paper shares its background and its vocabulary. A rewritten abstract also shares its findings.
`FEATURES` in features.py says what each number means.
"""

import math
import re
from collections import Counter
from functools import cached_property, lru_cache
from itertools import pairwise

from rapidfuzz.distance import Levenshtein

from elsewhere.matching.names_in_titles import codes
from elsewhere.matching.rarity import abstract_rarity
from elsewhere.matching.titles import Title
from elsewhere.text.abstracts import language_signs, sentences
from elsewhere.text.titles import terms, words

_RARE = 6.5  # the rarity of a term that one abstract in 650 has
_RUN = 4  # words
_FEWEST_SENTENCE_TERMS = 4
_MOST_NUMBERS = 6  # more are no further evidence
_LONGEST_SWAP = 4  # terms; a longer passage was rewritten
_SHORT_CODE = 2  # characters; so short a code, such as 3D or T1, names nothing
_OWN_TITLE_SHARE = 0.25  # of its title's terms, which an abstract in the same language has at least
# A decimal, or two digits and more; but not a year, 95, 100, or a level of significance such as 0.05.
_NUMBER = re.compile(r"(?<![\w.-])(?!(?:19|20)\d\d\b|95\b|100\b|0?\.0*[15]\b)(?:\d+\.\d+|\d{2,})")
_THOUSANDS_SEPARATOR = re.compile(r"(?<=\d)[, ](?=\d{3}\b)")


class Abstract:
    """An abstract in the forms in which it is compared. A term is the stem of a word that carries meaning."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._sentences = [words(sentence) for sentence in sentences(text)]
        self.words = [word for sentence in self._sentences for word in sentence]
        self.terms = terms(self.words)
        rarity = abstract_rarity()
        self.rarities = {term: rarity[term] for term in self.terms}

    @cached_property
    def language_signs(self) -> frozenset[str]:
        return language_signs(self.words)

    @cached_property
    def vector(self) -> dict[str, float]:
        """The terms' TF-IDF weights, scaled to unit length."""
        weights = {term: (1 + math.log(count)) * self.rarities[term] for term, count in Counter(self.terms).items()}
        length = math.hypot(*weights.values()) or 1
        return {term: weight / length for term, weight in weights.items()}

    @cached_property
    def term_pairs(self) -> set[tuple[str, str]]:
        return set(pairwise(self.terms))

    @cached_property
    def runs(self) -> set[tuple[str, ...]]:
        """Every run of four consecutive words."""
        shifted = [self.words[start:] for start in range(_RUN)]
        return set(zip(*shifted, strict=False))

    @cached_property
    def sentences(self) -> list[tuple[set[str], float]]:
        """The terms of each sentence that is long enough to compare, with their summed rarity."""
        term_sets = (set(terms(sentence)) for sentence in self._sentences)
        return [(found, self.weight(found)) for found in term_sets if len(found) >= _FEWEST_SENTENCE_TERMS]

    @cached_property
    def numbers(self) -> set[str]:
        """The numbers that may be results, which leaves out years, levels of confidence and single digits."""
        text = self.text.replace("·", ".")  # some journals raise the decimal point
        return set(_NUMBER.findall(_THOUSANDS_SEPARATOR.sub("", text)))

    @cached_property
    def rare_terms(self) -> set[str]:
        return {term for term, rarity in self.rarities.items() if rarity > _RARE and not term.isdigit()}

    @cached_property
    def identifiers(self) -> set[str]:
        """The codes of letters and digits, such as a strain's, a gene's or a trial's."""
        return {code for code in codes(self.text) if len(code) > _SHORT_CODE and not code.isdigit()}

    def has_name_or_number(self, own_terms: list[str], other: "Abstract") -> bool:
        """Returns whether any of these terms is rare or a number, and missing in the other abstract."""
        return any(term not in other.rarities and (term.isdigit() or term in self.rare_terms) for term in own_terms)

    def weight(self, own_terms: set[str]) -> float:
        """Returns the summed rarity of some of this abstract's terms."""
        return math.fsum(map(self.rarities.__getitem__, own_terms))


abstract_of = lru_cache(maxsize=256)(Abstract)


def cosine(our_text: str, their_text: str) -> float:
    """Returns the cosine of two abstracts' TF-IDF vectors: 0 if they share no term, and 1 if they are the same."""
    ours = abstract_of(our_text).vector
    theirs = abstract_of(their_text).vector
    return math.fsum(ours[term] * theirs[term] for term in ours.keys() & theirs.keys())


def _share_of_smaller(a: set, b: set) -> float:
    return len(a & b) / min(len(a), len(b)) if a and b else 0.0


def _sentence_features(ours: Abstract, theirs: Abstract) -> dict[str, float]:
    """Measures how alike each of our sentences is to the closest of theirs."""
    if not (ours.sentences and theirs.sentences):
        return {}
    closest = []
    for our_terms, our_weight in ours.sentences:
        likenesses = [
            2 * ours.weight(our_terms & their_terms) / (our_weight + their_weight or 1)
            for their_terms, their_weight in theirs.sentences
        ]
        closest.append(max(likenesses))
    findings = closest[len(closest) // 2 :]  # the first half is mostly background
    return {
        "abstract_sentences": sum(closest) / len(closest),
        "abstract_closest_sentence": max(closest),
        "abstract_findings": sum(findings) / len(findings),
    }


def _swaps(ours: Abstract, theirs: Abstract) -> int:
    """Counts the places where the same wording holds another name or number, as in abstracts from one template."""
    swaps = 0
    for edit in Levenshtein.opcodes(ours.terms, theirs.terms):
        if edit.tag == "replace" and edit.src_end - edit.src_start <= _LONGEST_SWAP:
            old_terms = ours.terms[edit.src_start : edit.src_end]
            new_terms = theirs.terms[edit.dest_start : edit.dest_end]
            swaps += ours.has_name_or_number(old_terms, theirs) and theirs.has_name_or_number(new_terms, ours)
    return min(swaps, _MOST_NUMBERS)


def _rarest_subject_lost(title: Title, abstract: Abstract, other_title: Title, other_abstract: Abstract) -> float:
    """Returns the rarity of the rarest term that one side has in both title and abstract, and the other in neither."""
    known = title.found_in(other_title).keys() | other_abstract.rarities.keys()
    subjects = title.weights.keys() & abstract.rarities.keys()
    return max((title.weights[term] for term in subjects - known), default=0.0)


def _template_features(our_title: Title, ours: Abstract, their_title: Title, theirs: Abstract) -> dict[str, float]:
    """Measures how far two abstracts may be one template that is filled in for two subjects."""
    has_own_identifiers = bool(ours.identifiers - theirs.identifiers and theirs.identifiers - ours.identifiers)
    our_subject = _rarest_subject_lost(our_title, ours, their_title, theirs)
    their_subject = _rarest_subject_lost(their_title, theirs, our_title, ours)
    return {
        "abstract_swaps": _swaps(ours, theirs),
        "abstract_codes_replaced": float(has_own_identifiers),
        "abstract_subject_lost": max(our_subject, their_subject),
        "abstract_brevity": 1 / math.sqrt(min(len(ours.words), len(theirs.words)) or 1),
    }


def _likeness_features(ours: Abstract, theirs: Abstract) -> dict[str, float]:
    shared = ours.rarities.keys() & theirs.rarities.keys()
    features = {
        "abstract_cosine": cosine(ours.text, theirs.text),
        "abstract_kept": ours.weight(shared) / (sum(ours.rarities.values()) or 1),
        "abstract_inherited": theirs.weight(shared) / (sum(theirs.rarities.values()) or 1),
        "abstract_word_pairs": _share_of_smaller(ours.term_pairs, theirs.term_pairs),
        "abstract_runs": _share_of_smaller(ours.runs, theirs.runs),
        **_sentence_features(ours, theirs),
    }
    if ours.rare_terms and theirs.rare_terms:
        rare_shared = ours.rare_terms & theirs.rare_terms
        features["abstract_rare_terms"] = 2 * len(rare_shared) / (len(ours.rare_terms) + len(theirs.rare_terms))
    if ours.numbers and theirs.numbers:
        dropped = ours.numbers - theirs.numbers
        added = theirs.numbers - ours.numbers
        features["abstract_numbers_shared"] = min(len(ours.numbers & theirs.numbers), _MOST_NUMBERS)
        features["abstract_numbers_changed"] = min(len(dropped), len(added), _MOST_NUMBERS)
    return features


def _coverage_features(side: str, title: Title, other_title: Title, other_abstract: Abstract) -> dict[str, float]:
    """Measures how much of one side's title occurs in the other side's title or abstract."""
    known = title.found_in(other_title).keys() | other_abstract.rarities.keys()
    strange_weight = sum(weight for term, weight in title.weights.items() if term not in known)
    return {
        f"{side}_title_covered": 1 - strange_weight / (title.weight or 1),
        f"{side}_title_strange_weight": strange_weight,
    }


def _is_in_language_of(title: Title, abstract: Abstract) -> bool:
    """Guesses whether an abstract is in the language of its own title, by the terms that they share."""
    shared = title.weights.keys() & abstract.rarities.keys()
    return len(shared) >= _OWN_TITLE_SHARE * len(title.weights)


def abstract_features(our_title: Title, our_text: str, their_title: Title, their_text: str) -> dict[str, float]:
    """Returns the features that the abstracts allow, where either text may be empty.

    An abstract in another language than what it would be compared with counts as missing, so that it is no evidence
    against a match.
    """
    ours = abstract_of(our_text) if our_text else None
    theirs = abstract_of(their_text) if their_text else None
    if ours and theirs and not ours.language_signs.isdisjoint(theirs.language_signs):
        return {
            **_likeness_features(ours, theirs),
            **_template_features(our_title, ours, their_title, theirs),
            **_coverage_features("work", their_title, our_title, ours),
            **_coverage_features("own", our_title, their_title, theirs),
        }
    # Only one abstract can count: ours, if we have one.
    if ours:
        if _is_in_language_of(our_title, ours):
            return _coverage_features("work", their_title, our_title, ours)
    elif theirs and _is_in_language_of(their_title, theirs):
        return _coverage_features("own", our_title, their_title, theirs)
    return {}
