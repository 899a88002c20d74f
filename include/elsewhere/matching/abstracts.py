"""How alike two abstracts are, and what each says of the other side's title.

A team's sister paper shares its background and its vocabulary. A rewritten abstract also shares its findings.
"""

import math
import re
from collections import Counter
from functools import cached_property, lru_cache
from itertools import pairwise

from elsewhere.matching.rarity import abstract_rarity
from elsewhere.matching.titles import Title
from elsewhere.text.abstracts import language_signs, sentences
from elsewhere.text.titles import terms, words

_RARE = 6.5  # a term that fewer than one abstract in 650 has
_NUMBER = re.compile(r"(?<![\w.-])(?!(?:19|20)\d\d\b|95\b|100\b|0?\.0*[15]\b)(?:\d+\.\d+|\d{2,})")
_THOUSANDS = re.compile(r"(?<=\d)[, ](?=\d{3}\b)")


class Abstract:
    def __init__(self, text: str) -> None:
        self.text = text
        self._sentences = [words(sentence) for sentence in sentences(text)]
        self.words = [word for sentence in self._sentences for word in sentence]
        self.terms = terms(self.words)
        rarity = abstract_rarity()
        self.rarities = {term: rarity[term] for term in self.terms}

    @cached_property
    def language(self) -> frozenset[str]:
        return language_signs(self.words)

    @cached_property
    def vector(self) -> dict[str, float]:
        """TF-IDF, of unit length."""
        weights = {term: (1 + math.log(count)) * self.rarities[term] for term, count in Counter(self.terms).items()}
        length = math.hypot(*weights.values()) or 1
        return {term: weight / length for term, weight in weights.items()}

    @cached_property
    def pairs(self) -> set[tuple[str, str]]:
        return set(pairwise(self.terms))

    @cached_property
    def runs(self) -> set[tuple[str, ...]]:
        return set(zip(*(self.words[start:] for start in range(4)), strict=False))

    @cached_property
    def sentences(self) -> list[tuple[set[str], float]]:
        """Each one's terms, and their summed rarity."""
        found = (set(terms(sentence)) for sentence in self._sentences)
        return [(held, self.weight(held)) for held in found if len(held) > 3]

    @cached_property
    def numbers(self) -> set[str]:
        """Those that are results: no years, levels of confidence or single digits."""
        return set(_NUMBER.findall(_THOUSANDS.sub("", self.text.replace("·", "."))))

    @cached_property
    def rare(self) -> set[str]:
        return {term for term, rarity in self.rarities.items() if rarity > _RARE and not term.isdigit()}

    def weight(self, held: set[str]) -> float:
        return math.fsum(map(self.rarities.__getitem__, held))


abstract_of = lru_cache(maxsize=256)(Abstract)


def cosine(our_text: str, their_text: str) -> float:
    ours, theirs = abstract_of(our_text).vector, abstract_of(their_text).vector
    return math.fsum(ours[term] * theirs[term] for term in ours.keys() & theirs.keys())


def _share(a: set, b: set) -> float:
    return len(a & b) / min(len(a), len(b)) if a and b else 0.0


def _sentence_features(ours: Abstract, theirs: Abstract) -> dict[str, float]:
    """For each of our sentences, how much of it the closest of theirs has."""
    if not (ours.sentences and theirs.sentences):
        return {}
    closest = [
        max(2 * ours.weight(held & other) / (weight + other_weight or 1) for other, other_weight in theirs.sentences)
        for held, weight in ours.sentences
    ]
    findings = closest[len(closest) // 2 :]
    return {
        "abstract_sentences": sum(closest) / len(closest),
        "abstract_closest_sentence": max(closest),
        "abstract_findings": sum(findings) / len(findings),
    }


def _likeness(ours: Abstract, theirs: Abstract) -> dict[str, float]:
    shared = ours.rarities.keys() & theirs.rarities.keys()
    features = {
        "abstract_cosine": cosine(ours.text, theirs.text),
        "abstract_kept": ours.weight(shared) / (sum(ours.rarities.values()) or 1),
        "abstract_inherited": theirs.weight(shared) / (sum(theirs.rarities.values()) or 1),
        "abstract_word_pairs": _share(ours.pairs, theirs.pairs),
        "abstract_runs": _share(ours.runs, theirs.runs),
        **_sentence_features(ours, theirs),
    }
    if ours.rare and theirs.rare:
        features["abstract_rare_terms"] = 2 * len(ours.rare & theirs.rare) / (len(ours.rare) + len(theirs.rare))
    if ours.numbers and theirs.numbers:
        features["abstract_numbers_shared"] = min(len(ours.numbers & theirs.numbers), 6)
        features["abstract_numbers_changed"] = min(
            len(ours.numbers - theirs.numbers), len(theirs.numbers - ours.numbers), 6
        )
    return features


def _coverage(side: str, title: Title, other_title: Title, abstract: Abstract) -> dict[str, float]:
    """How far one side's title is foreseen by the other side's title and abstract."""
    known = title.found_in(other_title).keys() | abstract.rarities.keys()
    strange = sum(weight for term, weight in title.weights.items() if term not in known)
    return {f"{side}_title_covered": 1 - strange / (title.weight or 1), f"{side}_title_strange_weight": strange}


def abstract_features(our_title: Title, our_text: str, their_title: Title, their_text: str) -> dict[str, float]:
    """An abstract in another language than what it is compared with is missing evidence, and no evidence against."""
    ours, theirs = (abstract_of(text) if text else None for text in (our_text, their_text))
    if ours and theirs and ours.language.isdisjoint(theirs.language):
        theirs = None
    # Alone, one that shares little with its own title is taken to be in another language than the titles.
    ours = ours if ours and (theirs or _fits(our_title, ours)) else None
    theirs = theirs if theirs and (ours or _fits(their_title, theirs)) else None
    features = _likeness(ours, theirs) if ours and theirs else {}
    if ours:
        features |= _coverage("work", their_title, our_title, ours)
    if theirs:
        features |= _coverage("own", our_title, their_title, theirs)
    return features


def _fits(title: Title, abstract: Abstract) -> bool:
    return 4 * len(title.weights.keys() & abstract.rarities.keys()) >= len(title.weights)
