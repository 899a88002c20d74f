"""Compares a manuscript with each work on its shortlist, and gives the numbers that the model reads.

A result's rank and score in the search are never used, because they differ from source to source.
"""

from dataclasses import dataclass
from math import nan
from typing import NamedTuple

import numpy as np
from rapidfuzz import fuzz

from elsewhere.matching.abstracts import abstract_features
from elsewhere.matching.conflicts import conflict, contrast
from elsewhere.matching.kinds import Kind, kind_of
from elsewhere.matching.sisters import sister_features
from elsewhere.matching.teams import Overlap, Team, overlap, team_features
from elsewhere.matching.timing import years_later
from elsewhere.matching.titles import Title, differ_only_in_spelling, title_features, title_of, work_title
from elsewhere.records import Manuscript, Work
from elsewhere.text.notices import judged_together

# Each feature's name, the only direction in which it may move the probability (1: up, -1: down, 0: either), and its
# meaning. Stored models name their features, so a feature's meaning is fixed: add a new one instead of changing it.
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
    "names_replaced": (-1, "Names of species, places and the like that have given way to others in the title"),
    "names_differing": (-1, "Such names that only one title has"),
    "codes_replaced": (-1, "Numbers, ordinals and codes, such as a strain's, that have given way to others"),
    "head_shared": (1, "How far the shared words stand at the front. Below 0, one frame is around another head"),
    "own_words_kept": (1, "`words_kept`, without names and the words of the team's other papers"),
    "own_words_inherited": (1, "The same, the other way round"),
    "team_formula": (-1, "The highest share of three-letter runs that the work's title has with another by the team"),
    "team_lead": (1, "Share of all authors who are on both sides, less the highest such share of another paper"),
    "authors_in_place": (1, "Share of the manuscript's authors who have the same place on the work"),
    "abstract_swaps": (-1, "Places where the abstracts have another name or number in the same wording"),
    "abstract_codes_replaced": (-1, "1 if each abstract has a code of letters and digits that the other lacks"),
    "abstract_subject_lost": (-1, "Rarity of the rarest word that is in one side's title and abstract, and only there"),
    "abstract_brevity": (-1, "One over the root of the shorter abstract's words: short ones are alike more easily"),
}
NAMES = tuple(FEATURES)
TIMELY = 0.5  # years after the submission, from which on `timeliness` rises no further
_EARLIEST_YEARS = -3
_LATEST_YEARS = 5
_MISTAKABLE_TITLE = 0.2  # share of the manuscript's title words

# What makes two candidates versions of one paper.
_VERSION_TITLE = 90  # edit ratio of their titles, out of 100
_VERSION_ABSTRACT = 0.8  # share of four-word runs that each has in common with the manuscript
_OTHER_TEAM = 0.5  # difference between their shares of the manuscript's authors


@dataclass(slots=True)
class Candidate:
    """A work that may be the manuscript, with the results of comparing the two."""

    work: Work
    kind: Kind
    title: Title  # of the work's titles, the closest to the manuscript's
    authors: Overlap
    conflict: str  # why the titles, though alike, may be two papers'; mostly empty
    features: dict[str, float]  # without those that cannot be known
    probability: float = 0.0  # until it is scored

    @property
    def is_paper(self) -> bool:
        return self.kind in ("article", "preprint")


class _Titles(NamedTuple):
    """A work's title as it is compared with the manuscript's, and the terms that each has of the other."""

    theirs: Title
    kept: dict[str, float]
    inherited: dict[str, float]


def _compare_titles(ours: Title, theirs: Title) -> _Titles:
    if differ_only_in_spelling(ours, theirs):
        theirs = ours
    return _Titles(theirs, kept=ours.found_in(theirs), inherited=theirs.found_in(ours))


def compare(manuscript: Manuscript, works: list[Work]) -> list[Candidate]:
    """Returns a candidate for each work, in the same order, with its features and as yet without a probability."""
    our_title = title_of(manuscript.title)
    our_team = Team(manuscript.authors)
    candidates = []
    compared_titles = []
    for work in judged_together(works):
        their_title = work_title(work, our_title)
        titles = _compare_titles(our_title, their_title)
        authors = overlap(our_team, Team(work.authors))

        features = title_features(our_title, titles.theirs, titles.kept, titles.inherited)
        features |= team_features(authors, manuscript.all_authors)
        features |= abstract_features(our_title, manuscript.abstract, titles.theirs, work.abstract)
        features |= _date_features(manuscript, work)

        title_conflict = ""
        if features["words_kept"] > _MISTAKABLE_TITLE:  # the rules are slow, and matter for no other title
            title_conflict = conflict(our_title, titles.theirs) or contrast(our_title, titles.theirs)
        kind = kind_of(work, our_title, manuscript.authors)
        candidates.append(Candidate(work, kind, their_title, authors, title_conflict, features))
        compared_titles.append(titles)
    _add_rival_features(manuscript, candidates, compared_titles)
    return candidates


def _date_features(manuscript: Manuscript, work: Work) -> dict[str, float]:
    years = years_later(manuscript, work)
    if years is None:
        return {}
    years = max(years, _EARLIEST_YEARS)
    return {"years_later": min(years, _LATEST_YEARS), "timeliness": min(years, TIMELY)}


def _add_rival_features(manuscript: Manuscript, candidates: list[Candidate], compared_titles: list[_Titles]) -> None:
    """Adds the features that say how far each candidate stands out from its rivals, which are the other papers."""
    our_title = title_of(manuscript.title)
    for candidate, titles in zip(candidates, compared_titles, strict=True):
        rivals = []
        rival_terms: list[str] = []
        for other, other_titles in zip(candidates, compared_titles, strict=True):
            if other is not candidate and not are_versions(candidate, other):
                rivals.append(other)
                rival_terms.extend(other_titles.kept)
        teams_others = [rival for rival in rivals if rival.authors.pairs]

        features = candidate.features
        features["words_distinctive"] = sum(
            weight / (1 + rival_terms.count(term)) for term, weight in titles.kept.items()
        )
        teams_titles = [rival.title for rival in teams_others]
        features |= sister_features(our_title, titles.theirs, titles.kept, titles.inherited, teams_titles)
        if "abstract_cosine" in features:
            cosines = (rival.features.get("abstract_cosine", 0.0) for rival in rivals)
            features["abstract_rival_cosine"] = max(cosines, default=0.0)
        if candidate.authors.pairs:
            features["team_candidates"] = sum(rival.authors.share >= candidate.authors.share for rival in rivals)
        if candidate.authors.pairs and manuscript.all_authors:
            closest_team = max((rival.authors.share_of_all for rival in teams_others), default=0.0)
            features["team_lead"] = candidate.authors.share_of_all - closest_team


def are_versions(a: Candidate, b: Candidate) -> bool:
    """Returns whether two candidates may be records of one paper, such as its conference and journal versions.

    Records of different kinds, such as a preprint and an article, always may: they do not compete.
    """
    if a.kind != b.kind:
        return True
    have_one_title = fuzz.ratio(a.title.squeezed, b.title.squeezed, score_cutoff=_VERSION_TITLE) > _VERSION_TITLE
    is_same_text = have_one_title or (_repeats_our_abstract(a) and _repeats_our_abstract(b))
    return is_same_text and abs(a.authors.share - b.authors.share) < _OTHER_TEAM


def _repeats_our_abstract(candidate: Candidate) -> bool:
    return candidate.features.get("abstract_runs", 0) > _VERSION_ABSTRACT


def matrix(candidates: list[Candidate]) -> np.ndarray:
    """Returns the features with a row for each candidate and a column for each of `NAMES`. What is missing is NaN."""
    rows = [[candidate.features.get(name, nan) for name in NAMES] for candidate in candidates]
    return np.array(rows, dtype=np.float32).reshape(len(rows), len(NAMES))
