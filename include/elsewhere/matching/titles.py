"""How alike two titles are."""

import re
from collections.abc import Collection
from functools import cached_property, lru_cache, partial

from rapidfuzz import fuzz, process
from rapidfuzz.distance import Levenshtein

from elsewhere.matching.rarity import rarities
from elsewhere.records import Work
from elsewhere.text.labels import read_label
from elsewhere.text.titles import stem, terms, words

_LONGEST = 1000  # characters; beyond this a "title" is an abstract pasted in the wrong place
_ACRONYM = re.compile(r"\b([A-Z]{3,6})s?\b")
_BETWEEN_LANGUAGES = re.compile(" [/=] ")
_COINED = re.compile(r"\b[A-Za-z][a-z\d]*[A-Z][A-Za-z\d]*\b")  # BERT, ResNet, mRNA


class Title:
    def __init__(self, text: str) -> None:
        self.text = text[:_LONGEST]
        self.words = words(self.text)
        self.squeezed = "".join(self.words)
        self.terms = terms(self.words)
        rarity = rarities()[0]
        self.weights = {term: rarity[term] for term in self.terms}
        self.weight = sum(self.weights.values())

    @cached_property
    def trigrams(self) -> set[str]:
        text = "".join(self.terms)
        return {text[i : i + 3] for i in range(len(text) - 2)}

    @cached_property
    def pairs(self) -> set[tuple[str, str]]:
        return set(zip(self.terms, self.terms[1:], strict=False))

    @cached_property
    def numerals(self) -> set[str]:
        return {word for word in self.words if word.isdigit() or word in ("i", "ii", "iii", "iv")}

    @cached_property
    def coined(self) -> set[str]:
        found = [] if self.text.isupper() else _COINED.findall(self.text)
        head, colon, _ = self.text.partition(":")
        return {"".join(words(name)) for name in found + ([head] if colon and len(head.split()) < 3 else [])}

    @cached_property
    def clauses(self) -> list[str]:
        parts = re.split(r"[:?.]\s| [-–—]+ |—", self.text)
        return ["".join(words(part)) for part in parts if len(part) > 20] if len(parts) > 1 else [self.squeezed]

    @cached_property
    def acronyms(self) -> set[str]:
        return set() if self.text.isupper() else {found.lower() for found in _ACRONYM.findall(self.text)}

    @cached_property
    def long_terms(self) -> list[str]:
        return [term for term in self.weights if len(term) > 4]

    @cached_property
    def initials(self) -> str:
        return "".join([term[0] for term in self.terms])

    def found_in(self, other: "Title") -> dict[str, float]:
        """Our terms that the other title has too, perhaps joined to a neighbour or spelt a little differently."""
        found = {}
        for term, weight in self.weights.items():
            if term in other.weights or (len(term) > 4 and term in other.squeezed):
                found[term] = weight
            elif len(term) > 5 and process.extractOne(term, other.long_terms, scorer=fuzz.ratio, score_cutoff=84):
                found[term] = weight * 0.8
        for acronym in self.acronyms:  # "CNNs" here, "convolutional neural networks" there
            if acronym in other.initials:
                found |= {term: self.weights[term] for term in (acronym, stem(acronym)) if term in self.weights}
        for acronym in other.acronyms:
            if (at := self.initials.find(acronym)) >= 0:
                found |= {term: self.weights[term] for term in self.terms[at : at + len(acronym)]}
        return found


title_of = lru_cache(maxsize=4096)(Title)  # a batch of dossiers, whose titles are read twice


def ratio(a: Title, b: Title) -> float:
    return fuzz.ratio(a.squeezed, b.squeezed) / 100 if a.squeezed else 0.0


def whole_titles(work: Work) -> list[str]:
    """In every language. A paper that was retitled as its own retraction still bears its title after the label."""
    titles = [work.full_title, *work.other_titles]
    if work.retracted or work.withdrawn:
        titles += [read_label(title).title for title in titles if not work.is_notice]
    halves = (_BETWEEN_LANGUAGES.split(title) for title in titles if " / " in title or " = " in title)
    return titles + [half for pair in halves if len(pair) == 2 and min(map(len, pair)) > 30 for half in pair]


def work_title(work: Work, wanted: Title) -> Title:
    """The closest of its titles. A subtitle can be most of the title, or a running head."""
    titles = [*whole_titles(work), work.title] if work.subtitle else whole_titles(work)
    return title_of(titles[0]) if len(titles) == 1 else max(map(title_of, titles), key=partial(ratio, wanted))


def _dice(a: set, b: set) -> float:
    return 2 * len(a & b) / (len(a) + len(b)) if a and b else 0.0


def _swapped_weight(ours: Title, theirs: Title, kept: Collection[str], carried: Collection[str]) -> float:
    """Rewording adds, cuts and reorders. A sister paper puts another species, place or method into the same frame."""
    if ours.terms == theirs.terms or 2 * len(kept) < len(ours.weights):
        return 0.0
    weight = 0.0
    for edit in Levenshtein.opcodes(ours.terms, theirs.terms):
        if edit.tag == "replace":
            old = [ours.weights[term] for term in ours.terms[edit.src_start : edit.src_end] if term not in kept]
            new = [
                theirs.weights[term] for term in theirs.terms[edit.dest_start : edit.dest_end] if term not in carried
            ]
            weight += min(sum(old), sum(new))
    return weight


def title_features(ours: Title, theirs: Title, kept: dict[str, float]) -> dict[str, float]:
    """`kept` is `ours.found_in(theirs)`."""
    carried = theirs.found_in(ours)
    shared, inherited = sum(kept.values()), sum(carried.values())
    dropped = [weight for term, weight in ours.weights.items() if term not in kept]
    added = [weight for term, weight in theirs.weights.items() if term not in carried]
    a, b = " ".join(ours.terms), " ".join(theirs.terms)
    return {
        "title_ratio": ratio(ours, theirs),
        "title_sorted_ratio": fuzz.token_sort_ratio(a, b) / 100,
        "title_set_ratio": fuzz.token_set_ratio(a, b) / 100,
        "title_clause_ratio": max((fuzz.ratio(x, y) for x in ours.clauses for y in theirs.clauses), default=0) / 100,
        "title_trigrams": _dice(ours.trigrams, theirs.trigrams),
        "title_word_pairs": _dice(ours.pairs, theirs.pairs),
        "words_kept": shared / (ours.weight or 1),
        "words_inherited": inherited / (theirs.weight or 1),
        "words_shared_weight": shared,
        "words_rarest_shared": max(kept.values(), default=0),
        "words_dropped_weight": ours.weight - shared,
        "words_added_weight": theirs.weight - inherited,
        "words_replaced_weight": min(sum(dropped), sum(added)),
        "words_rarest_dropped": max(dropped, default=0),
        "words_rarest_added": max(added, default=0),
        "words_rarest_replaced": min(max(dropped, default=0), max(added, default=0)),
        "words_contained": max(shared / (ours.weight or 1), inherited / (theirs.weight or 1)),
        "words_swapped": _swapped_weight(ours, theirs, kept, carried),
        "coined_names": len(ours.coined & theirs.coined) or -bool(ours.coined and theirs.coined),
        "numerals_differing": len(ours.numerals ^ theirs.numerals),
    }
