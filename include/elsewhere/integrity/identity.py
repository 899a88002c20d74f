"""Proves that a candidate is the manuscript's own work, by its own people. A probability proves neither."""

import re
from collections.abc import Sequence
from datetime import timedelta
from itertools import combinations

from elsewhere.integrity.findings import Claim, Link, Strength
from elsewhere.integrity.same_text import are_same_abstracts, are_same_titles
from elsewhere.matching.features import Candidate
from elsewhere.matching.rarity import family_rarity
from elsewhere.matching.teams import SAME_ID, SAME_INITIAL, SAME_NAME, Overlap
from elsewhere.matching.timing import appeared_about
from elsewhere.matching.titles import title_of, whole_titles
from elsewhere.records import Author, Manuscript, Work
from elsewhere.text.journals import journal_key
from elsewhere.text.names import comparable_name
from elsewhere.text.titles import fold

BY_A_PERSON = (
    Link(Claim.SAME_WORK, Strength.PROVEN, "a person has said that it is the same paper"),
    Link(Claim.SAME_PEOPLE, Strength.PROVEN, "a person has said that it is the same paper"),
)

_DISTINCTIVE_TITLE = 18  # summed rarity, about three uncommon words
# Columns and reports that come out again and again under one title.
_RECURRING_TITLE = re.compile(
    r"^\W*(?:editorial|foreword|preface|introduction to (?:the|this) (?:special )?issue)\b"
    r"|^\W*(?:notes|news|message|letter) from\b|\bpresident.?s (?:message|address)\b"
    r"|\b(?:annual (?:report|review|update)|year in review|living (?:systematic )?review)\b"
)
_KEEPS_TITLE_WHEN_UPDATED = re.compile(r"cochrane database|campbell systematic|living reviews", re.I)
_VERSION_NUMBER = re.compile(r"[./_-]v?\d$")  # at the end of a DOI
_ANOTHER_ISSUE = timedelta(days=150)

# The rarity of a family name is the logarithm of one over the share of papers that have it.
_RARE = 9.5  # one in 13,000
_UNCOMMON = 8.0  # one in 3,000
_COMMONEST = 5.0  # one in 150, such as Wang and Kim, where even a whole name is shared by many
_MOST_OF_A_TEAM = 0.5


def has_same_title(manuscript: Manuscript, work: Work) -> bool:
    """Says whether any of the work's titles, with its subtitle, is the manuscript's up to spelling and small words."""
    return any(are_same_titles(manuscript.title, title) for title in whole_titles(work))


def are_declared_one(a: Work, b: Work) -> bool:
    """Says whether their publisher presents two records as versions or editions of one paper."""
    if a.doi in (*b.twins, *b.version_of) or b.doi in (*a.twins, *a.version_of):
        return True
    return _VERSION_NUMBER.sub("", a.doi) == _VERSION_NUMBER.sub("", b.doi) and a.journal == b.journal


def _are_two_instalments(a: Work, b: Work) -> bool:
    """Says whether one journal has used a title twice, in issues that lie well apart."""
    if not a.journal or journal_key(a.journal) != journal_key(b.journal) or are_declared_one(a, b):
        return False
    if a.retracted or a.withdrawn or b.retracted or b.withdrawn:  # and then published again
        return False
    day_of_a = appeared_about(a)
    day_of_b = appeared_about(b)
    return bool(day_of_a and day_of_b and abs(day_of_a - day_of_b) >= _ANOTHER_ISSUE)


def _why_title_recurs(manuscript: Manuscript, candidate: Candidate, candidates: Sequence[Candidate]) -> str:
    if _RECURRING_TITLE.search(fold(manuscript.title)):
        return "such a title is used again and again"
    if _KEEPS_TITLE_WHEN_UPDATED.search(candidate.work.journal):
        return "a review in that series keeps its title when it is updated"
    namesakes = [one for one in candidates if one.kind == "article" and has_same_title(manuscript, one.work)]
    if any(_are_two_instalments(a.work, b.work) for a, b in combinations(namesakes, 2)):
        return "one journal has used the title more than once"
    if any(one.authors.comparable and not one.authors.pairs for one in namesakes if one is not candidate):
        return "other people have used the title too"
    return ""


def _same_work(manuscript: Manuscript, candidate: Candidate, candidates: Sequence[Candidate]) -> Link:
    shared_runs = candidate.features.get("abstract_runs", 0)
    if not candidate.conflict and are_same_abstracts(manuscript.abstract, candidate.work.abstract, shared_runs):
        return Link(Claim.SAME_WORK, Strength.PROVEN, "the abstracts are the same, with their numbers")
    if not has_same_title(manuscript, candidate.work):
        return Link(Claim.SAME_WORK, Strength.UNPROVEN, "the titles differ in more than spelling and small words")
    if title_of(manuscript.title).weight < _DISTINCTIVE_TITLE:
        return Link(Claim.SAME_WORK, Strength.UNPROVEN, "the title is too general to prove it the same work")
    if why := _why_title_recurs(manuscript, candidate, candidates):
        return Link(Claim.SAME_WORK, Strength.UNPROVEN, why)
    return Link(
        Claim.SAME_WORK, Strength.PROVEN, "the title is distinctive, and the same up to spelling and small words"
    )


def _group_names(authors: tuple[Author, ...]) -> set[str]:
    names = (comparable_name(author._replace(family=author.family.removeprefix("The "))) for author in authors)
    return {name.whole for name in names if name.is_group}


def _proof_by_names(shared: Overlap) -> str:
    """Returns what makes the names that two teams share more than a coincidence, or "" if nothing does."""
    rarities = [(family_rarity()[shared.ours.names[pair.ours].family], pair.agreement) for pair in shared.pairs]
    whole_names = [rarity for rarity, agreement in rarities if agreement >= SAME_NAME]
    if any(agreement == SAME_ID for _, agreement in rarities):
        return "an author has the same ORCID iD"
    if len(whole_names) > 1 or any(rarity >= _COMMONEST for rarity in whole_names):
        return "the names agree, with their given names"
    has_rare_name = any(rarity >= _RARE and agreement >= SAME_INITIAL for rarity, agreement in rarities)
    if has_rare_name or sum(rarity >= _UNCOMMON for rarity, _ in rarities) > 1:
        return "the teams share rare family names"
    return ""


def _same_people(shared: Overlap) -> Link:
    if shared.ours.only_groups or shared.theirs.only_groups:
        if _group_names(shared.ours.authors) & _group_names(shared.theirs.authors):
            return Link(Claim.SAME_PEOPLE, Strength.PROVEN, "the same group stands as author")
        return Link(Claim.SAME_PEOPLE, Strength.UNPROVEN, "a group's name does not show that they are the same people")
    if not shared.comparable:
        return Link(Claim.SAME_PEOPLE, Strength.UNPROVEN, "one side names no authors")
    smaller_team = min(len(shared.ours.names), len(shared.theirs.names))
    if len(shared.pairs) < smaller_team * _MOST_OF_A_TEAM:
        return Link(Claim.SAME_PEOPLE, Strength.UNPROVEN, "most of the authors differ")
    if proof := _proof_by_names(shared):
        return Link(Claim.SAME_PEOPLE, Strength.PROVEN, proof)
    return Link(Claim.SAME_PEOPLE, Strength.LIKELY, "the names are too common to prove them the same people")


def identity_links(manuscript: Manuscript, candidate: Candidate, candidates: Sequence[Candidate]) -> tuple[Link, Link]:
    """Returns the links "the same work" and "the same people". The other candidates show whether a title recurs."""
    return _same_work(manuscript, candidate, candidates), _same_people(candidate.authors)
