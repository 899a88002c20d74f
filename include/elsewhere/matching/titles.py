"""Measures how alike two titles are. `FEATURES` in features.py says what each number means."""

import re
from collections.abc import Collection
from functools import cached_property, lru_cache, partial
from itertools import pairwise

from rapidfuzz import fuzz, process
from rapidfuzz.distance import Levenshtein

from elsewhere.matching.names_in_titles import codes, name_terms, numbers_in_words
from elsewhere.matching.rarity import title_rarity
from elsewhere.records import Work
from elsewhere.text.labels import read_label
from elsewhere.text.spellings import spelling_key, undotted_words
from elsewhere.text.titles import stem, terms, words

# Edit ratios, as `ratio` gives them.
SAME_TITLE = 0.95  # but for spelling
NEARLY_SAME_TITLE = 0.9
_MAY_BE_RESPELT = 0.6  # below this, the slow comparison of spellings is not worth trying

_LONGEST = 1000  # characters; beyond this a "title" is an abstract pasted in the wrong place
_SHORT_CLAUSE = 20  # characters; so short a clause, such as "a review", says nothing
_SHORT_TRANSLATION = 30  # characters; so short a text beside a slash is no title of its own
_SHORT_TERM = 4  # letters; so short a term turns up inside other words by chance
_SHORTEST_RESPELT = 6  # letters
_RESPELT = 84  # edit ratio of two terms, out of 100
_RESPELT_WEIGHT = 0.8  # what a term counts for that is spelt a little differently
_ROMAN_NUMERALS = ("i", "ii", "iii", "iv")

_ACRONYM = re.compile(r"\b([A-Z]{3,6})s?\b")
_BETWEEN_CLAUSES = re.compile(r"[:?.]\s| [-–—]+ |—")
_BETWEEN_LANGUAGES = re.compile(" [/=] ")
_COINED = re.compile(r"\b[A-Za-z][a-z\d]*[A-Z][A-Za-z\d]*\b")  # BERT, ResNet, mRNA


class Title:
    """A title in the forms in which it is compared."""

    def __init__(self, text: str) -> None:
        self.text = text[:_LONGEST]
        self.words = undotted_words(self.text)
        self.squeezed = "".join(self.words)  # so that spaces and hyphens make no difference
        self.terms = terms(self.words)  # the stems of the words that carry meaning
        rarity = title_rarity()
        self.weights = {term: rarity[term] for term in self.terms}
        self.weight = sum(self.weights.values())

    @cached_property
    def trigrams(self) -> set[str]:
        text = "".join(self.terms)
        return {text[i : i + 3] for i in range(len(text) - 2)}

    @cached_property
    def term_pairs(self) -> set[tuple[str, str]]:
        return set(pairwise(self.terms))

    @cached_property
    def numerals(self) -> set[str]:
        return {word for word in self.words if word.isdigit() or word in _ROMAN_NUMERALS}

    @cached_property
    def coined_names(self) -> set[str]:
        """The names that authors may have coined: words with inner capitals, and one or two words before a colon."""
        names = [] if self.text.isupper() else _COINED.findall(self.text)
        head, colon, _ = self.text.partition(":")
        if colon and len(head.split()) <= 2:
            names.append(head)
        return {"".join(words(name)) for name in names}

    @cached_property
    def names(self) -> set[str]:
        """The terms that name a species, a place or the like."""
        return name_terms(self.text)

    @cached_property
    def codes(self) -> set[str]:
        """The numbers, in digits however they are written, and the words with a digit."""
        return codes(self.text) | numbers_in_words(self.words)

    @cached_property
    def spelling_key(self) -> str:
        return spelling_key(self.text)

    @cached_property
    def clauses(self) -> list[str]:
        """The longer parts between colons, dashes and stops, each squeezed; or the whole title, if it has no parts."""
        parts = _BETWEEN_CLAUSES.split(self.text)
        if len(parts) == 1:
            return [self.squeezed]
        return ["".join(undotted_words(part)) for part in parts if len(part) > _SHORT_CLAUSE]

    @cached_property
    def acronyms(self) -> set[str]:
        return set() if self.text.isupper() else {found.lower() for found in _ACRONYM.findall(self.text)}

    @cached_property
    def long_terms(self) -> list[str]:
        return [term for term in self.weights if len(term) > _SHORT_TERM]

    @cached_property
    def initials(self) -> str:
        return "".join([term[0] for term in self.terms])

    def found_in(self, other: "Title") -> dict[str, float]:
        """Returns the terms of this title that the other has too, with their weights.

        There a term may be joined to a neighbour, spelt a little differently, abbreviated or spelt out.
        """
        found = {}
        for term, weight in self.weights.items():
            if term in other.weights or (len(term) > _SHORT_TERM and term in other.squeezed):
                found[term] = weight
            elif len(term) >= _SHORTEST_RESPELT:
                respelt = process.extractOne(term, other.long_terms, scorer=fuzz.ratio, score_cutoff=_RESPELT)
                if respelt:
                    found[term] = weight * _RESPELT_WEIGHT
        for acronym in self.acronyms:  # "CNNs" here, "convolutional neural networks" there
            if acronym in other.initials:
                found |= {term: self.weights[term] for term in (acronym, stem(acronym)) if term in self.weights}
        for acronym in other.acronyms:  # and the other way round
            start = self.initials.find(acronym)
            if start >= 0:
                found |= {term: self.weights[term] for term in self.terms[start : start + len(acronym)]}
        return found


title_of = lru_cache(maxsize=4096)(Title)  # holds a batch of dossiers, whose titles are read twice


def ratio(a: Title, b: Title) -> float:
    """Returns the edit ratio of two titles without their spaces: 1 if they are the same, and 0 if either is empty."""
    return fuzz.ratio(a.squeezed, b.squeezed) / 100 if a.squeezed else 0.0


def differ_only_in_spelling(a: Title, b: Title) -> bool:
    """Returns whether two titles are one but for such things as "tumour" and "tumor", or "two" and "2"."""
    return ratio(a, b) >= _MAY_BE_RESPELT and a.spelling_key == b.spelling_key


def whole_titles(work: Work) -> list[str]:
    """Returns every title of a work, in every language, with its subtitle.

    A paper that was retitled as its own retraction still bears its title after the label, so that is among them.
    """
    titles = [work.full_title, *work.other_titles]
    if (work.retracted or work.withdrawn) and not work.is_notice:
        titles += [read_label(title).title for title in titles]
    translations = []
    for title in titles:
        if " / " in title or " = " in title:  # two languages may share one field
            halves = _BETWEEN_LANGUAGES.split(title)
            if len(halves) == 2 and min(map(len, halves)) > _SHORT_TRANSLATION:
                translations += halves
    return titles + translations


def work_title(work: Work, wanted: Title) -> Title:
    """Returns the title of the work that is closest to the wanted one.

    It is tried with and without its subtitle, which can be most of the title or a mere running head.
    """
    titles = whole_titles(work)
    if work.subtitle:
        titles.append(work.title)
    if len(titles) == 1:
        return title_of(titles[0])
    return max(map(title_of, titles), key=partial(ratio, wanted))


def dice(a: set, b: set) -> float:
    """Returns the share that two sets have in common, from 0 to 1."""
    return 2 * len(a & b) / (len(a) + len(b)) if a and b else 0.0


def _swapped_weight(ours: Title, theirs: Title, kept: Collection[str], inherited: Collection[str]) -> float:
    """Returns the summed rarity of terms that were replaced where they stood, in titles that are otherwise alike.

    Rewording adds, cuts and reorders. A sister paper puts another species, place or method into the same frame.
    """
    if ours.terms == theirs.terms or len(kept) < len(ours.weights) / 2:
        return 0.0
    weight = 0.0
    for edit in Levenshtein.opcodes(ours.terms, theirs.terms):
        if edit.tag == "replace":
            old_terms = ours.terms[edit.src_start : edit.src_end]
            new_terms = theirs.terms[edit.dest_start : edit.dest_end]
            old_weight = sum([ours.weights[term] for term in old_terms if term not in kept])
            new_weight = sum([theirs.weights[term] for term in new_terms if term not in inherited])
            weight += min(old_weight, new_weight)
    return weight


def _coined_names_shared(ours: Title, theirs: Title) -> int:
    """Counts the coined names in common. Returns -1 if both titles have some and none is shared."""
    if not (ours.coined_names and theirs.coined_names):
        return 0
    return len(ours.coined_names & theirs.coined_names) or -1


def title_features(ours: Title, theirs: Title, kept: dict[str, float], inherited: dict[str, float]) -> dict[str, float]:
    """Returns the features of two titles. `kept` is `ours.found_in(theirs)`, and `inherited` the other way round."""
    kept_weight = sum(kept.values())
    inherited_weight = sum(inherited.values())
    kept_share = kept_weight / (ours.weight or 1)
    inherited_share = inherited_weight / (theirs.weight or 1)

    dropped = [weight for term, weight in ours.weights.items() if term not in kept]
    added = [weight for term, weight in theirs.weights.items() if term not in inherited]
    rarest_dropped = max(dropped, default=0)
    rarest_added = max(added, default=0)

    our_terms = " ".join(ours.terms)
    their_terms = " ".join(theirs.terms)
    clause_ratios = [fuzz.ratio(clause, other) for clause in ours.clauses for other in theirs.clauses]
    return {
        "title_ratio": ratio(ours, theirs),
        "title_sorted_ratio": fuzz.token_sort_ratio(our_terms, their_terms) / 100,
        "title_set_ratio": fuzz.token_set_ratio(our_terms, their_terms) / 100,
        "title_clause_ratio": max(clause_ratios, default=0) / 100,
        "title_trigrams": dice(ours.trigrams, theirs.trigrams),
        "title_word_pairs": dice(ours.term_pairs, theirs.term_pairs),
        "words_kept": kept_share,
        "words_inherited": inherited_share,
        "words_shared_weight": kept_weight,
        "words_rarest_shared": max(kept.values(), default=0),
        "words_dropped_weight": ours.weight - kept_weight,
        "words_added_weight": theirs.weight - inherited_weight,
        "words_replaced_weight": min(sum(dropped), sum(added)),
        "words_rarest_dropped": rarest_dropped,
        "words_rarest_added": rarest_added,
        "words_rarest_replaced": min(rarest_dropped, rarest_added),
        "words_contained": max(kept_share, inherited_share),
        "words_swapped": _swapped_weight(ours, theirs, kept, inherited),
        "coined_names": _coined_names_shared(ours, theirs),
        "numerals_differing": len(ours.numerals ^ theirs.numerals),
    }
