"""A manuscript and its search results as numbers. Search rank and score are never used: they differ by source."""

from dataclasses import dataclass
from math import nan

import numpy as np
from rapidfuzz import fuzz

from elsewhere.matching.abstracts import abstract_features
from elsewhere.matching.conflicts import conflict, contrast
from elsewhere.matching.kinds import Kind, kind_of
from elsewhere.matching.teams import Overlap, Team, overlap, team_features
from elsewhere.matching.timing import years_later
from elsewhere.matching.titles import Title, title_features, title_of, work_title
from elsewhere.records import Manuscript, Work
from elsewhere.text.notices import judged_together

# Name -> the only direction in which it may move the probability (0: either), and its meaning.
# Stored models name their features, so a feature's meaning is fixed: add a new one instead of changing it.
FEATURES: dict[str, tuple[int, str]] = {
    "title_ratio": (1, "Edit ratio of the titles, without spaces"),
    "title_sorted_ratio": (1, "Edit ratio with the words sorted"),
    "title_set_ratio": (1, "Edit ratio that forgives extra words on one side"),
    "title_clause_ratio": (1, "Best edit ratio between any clause of each title"),
    "title_trigrams": (1, "Share of three-letter runs in common"),
    "title_word_pairs": (1, "Share of neighbouring word pairs in common"),
    "words_kept": (1, "Share of the manuscript's words in the work's title, weighted by rarity"),
    "words_inherited": (1, "The same, the other way round"),
    "words_shared_weight": (1, "Summed rarity of the shared words"),
    "words_rarest_shared": (1, "Rarity of the rarest shared word"),
    "words_dropped_weight": (-1, "Summed rarity of the words that only the manuscript has"),
    "words_added_weight": (-1, "Summed rarity of the words that only the work has"),
    "words_replaced_weight": (-1, "The smaller of those two: rewording adds or cuts, while a sister paper swaps words"),
    "words_rarest_dropped": (-1, "Rarity of the rarest word that only the manuscript has"),
    "words_rarest_added": (-1, "Rarity of the rarest word that only the work has"),
    "words_rarest_replaced": (-1, "The smaller of those two"),
    "words_contained": (1, "The larger of `words_kept` and `words_inherited`"),
    "words_distinctive": (1, "Summed rarity of shared words, less the more other candidates have them too"),
    "coined_names": (1, "Acronyms and coined names in common; -1 if both have some and none is shared"),
    "numerals_differing": (-1, "Numbers that only one title has"),
    "authors_kept": (1, "Share of the manuscript's authors on the work"),
    "authors_inherited": (1, "Share of the work's authors on the manuscript"),
    "authors_matched": (1, "Authors in common"),
    "authors_evidence": (1, "Summed rarity of their names, more for a full given name or an ORCID iD"),
    "authors_namesakes": (-1, "Share of authors whose family name is there, but as another person"),
    "authors_dropped": (-1, "Authors that only the manuscript has"),
    "authors_added": (-1, "Authors that only the work has"),
    "first_author_same": (1, "1 for the same first author, 0.5 if that author has moved"),
    "last_author_same": (1, "1 for the same last author"),
    "author_order": (1, "Share of shared authors that keep their order"),
    "work_team_size": (0, "Authors of the work"),
    "years_later": (0, "From submission to the middle of the year of publication, between -3 and 5"),
    "team_candidates": (-1, "Other candidates that have at least as many of the authors"),
    "words_swapped": (
        -1,
        "Summed rarity of telling words that others have replaced, in titles that are otherwise alike",
    ),
    "timeliness": (
        1,
        "`years_later`, up to half a year: a paper can be too early to be the manuscript's, but not too late",
    ),
    "abstract_cosine": (1, "Cosine of the abstracts' terms, weighted by rarity"),
    "abstract_kept": (1, "Share of the terms of the manuscript's abstract in the work's, weighted by rarity"),
    "abstract_inherited": (1, "The same, the other way round"),
    "abstract_word_pairs": (1, "Share of the abstracts' neighbouring word pairs in common"),
    "abstract_runs": (1, "Share of their four-word runs in common"),
    "abstract_sentences": (1, "Mean likeness of each of the manuscript's sentences to the work's closest"),
    "abstract_closest_sentence": (1, "The highest such likeness"),
    "abstract_findings": (1, "The mean over the second half, where the findings stand"),
    "abstract_rare_terms": (1, "Share of rare terms in common"),
    "abstract_numbers_shared": (1, "Reported numbers in common"),
    "abstract_numbers_changed": (-1, "Reported numbers that have given way to others"),
    "abstract_rival_cosine": (
        -1,
        "The highest cosine of another paper among the candidates: some teams repeat themselves",
    ),
    "work_title_covered": (1, "Share of the work's title in the manuscript's title or abstract, weighted by rarity"),
    "work_title_strange_weight": (-1, "Summed rarity of the rest of that title"),
    "own_title_covered": (1, "Share of the manuscript's title in the work's title or abstract, weighted by rarity"),
    "own_title_strange_weight": (-1, "Summed rarity of the rest of that title"),
}
NAMES = tuple(FEATURES)
TIMELY = 0.5


@dataclass(slots=True)
class Candidate:
    work: Work
    kind: Kind
    title: Title
    authors: Overlap
    conflict: str
    features: dict[str, float]
    probability: float = 0.0

    @property
    def is_paper(self) -> bool:
        return self.kind in ("article", "preprint")


def are_versions(a: Candidate, b: Candidate) -> bool:
    """Two records of one paper, such as its conference and journal versions."""
    is_near = fuzz.ratio(a.title.squeezed, b.title.squeezed, score_cutoff=90) > 90
    is_near = is_near or min(c.features.get("abstract_runs", 0) for c in (a, b)) > 0.8  # both repeat our abstract
    return a.kind != b.kind or (is_near and abs(a.authors.share - b.authors.share) < 0.5)


def compare(manuscript: Manuscript, works: list[Work]) -> list[Candidate]:
    ours, team = title_of(manuscript.title), Team(manuscript.authors)
    candidates, kept = [], []
    for work in judged_together(works):
        theirs, shared = work_title(work, ours), overlap(team, Team(work.authors))
        kept.append(ours.found_in(theirs))
        features = title_features(ours, theirs, kept[-1]) | team_features(shared, manuscript.all_authors)
        features |= abstract_features(ours, manuscript.abstract, theirs, work.abstract)
        if (gap := years_later(manuscript, work)) is not None:
            features["years_later"], features["timeliness"] = min(max(gap, -3), 5), min(max(gap, -3), TIMELY)
        # The rules are slow, and matter only for a title that could be mistaken for ours.
        doubt = conflict(ours, theirs) or contrast(ours, theirs) if features["words_kept"] > 0.2 else ""
        candidates.append(Candidate(work, kind_of(work, ours, manuscript.authors), theirs, shared, doubt, features))
    for at, candidate in enumerate(candidates):
        rivals = [i for i, other in enumerate(candidates) if i != at and not are_versions(candidate, other)]
        elsewhere = [term for i in rivals for term in kept[i]]
        features = candidate.features
        features["words_distinctive"] = sum(weight / (1 + elsewhere.count(term)) for term, weight in kept[at].items())
        if "abstract_cosine" in features:
            cosines = (candidates[i].features.get("abstract_cosine", 0.0) for i in rivals)
            features["abstract_rival_cosine"] = max(cosines, default=0.0)
        if candidate.authors.pairs:
            features["team_candidates"] = sum(candidates[i].authors.share >= candidate.authors.share for i in rivals)
    return candidates


def matrix(candidates: list[Candidate]) -> np.ndarray:
    rows = [[candidate.features.get(name, nan) for name in NAMES] for candidate in candidates]
    return np.array(rows, dtype=np.float32).reshape(len(rows), len(NAMES))
