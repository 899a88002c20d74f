"""The search results that are worth storing and scoring."""

from collections import Counter

from elsewhere.matching.abstracts import cosine
from elsewhere.matching.kinds import is_preprint
from elsewhere.matching.titles import Title, ratio, title_of, work_title
from elsewhere.records import Manuscript, Work
from elsewhere.text.names import comparable_name, family_words

_LIKE_ABSTRACT = 0.5
_SHORTLIST, _SHORTLIST_WITH_AUTHORS = 10, 5  # past the fifth, only a close title is ever the paper


def name_keys(manuscript: Manuscript) -> set[str]:
    """A work's author may be one of the manuscript's if a word of the family name is among these."""
    names = {key for author in manuscript.authors for key in comparable_name(author).keys}
    return names | {"".join(comparable_name(one).given) for one in manuscript.authors[:30] if len(one.given) > 2}


def title_likeness(ours: Title, theirs: Title) -> float:
    shared = sum([weight for term, weight in ours.weights.items() if term in theirs.weights])
    return max(2 * shared / (ours.weight + theirs.weight or 1), 2 * ratio(ours, theirs) - 1)


def is_worth_listing(manuscript: Manuscript, title: float, known: int, has_authors: bool) -> bool:
    """By the likeness of the titles, and the number of the work's authors who may be the manuscript's."""
    team = _team_share(manuscript, known)
    is_close = title >= (0.45 if manuscript.authors and has_authors else 0.25)
    return is_close or team >= 0.6 or (team > 0 and title + team > 0.45)


def _team_share(manuscript: Manuscript, known: int) -> float:
    return min(known / min(len(manuscript.authors), 100), 1) if known else 0


def shortlist(manuscript: Manuscript, works: list[Work]) -> list[Work]:
    """Drop, cheaply, the results that no model could accept. The rest are stored and scored."""
    ours, names = title_of(manuscript.title), name_keys(manuscript)
    ranked = []
    for work in works:
        title = title_likeness(ours, work_title(work, ours))
        known = sum([not names.isdisjoint(family_words(author.family)) for author in work.authors[:100]])
        if (
            known
            and manuscript.abstract
            and work.abstract
            and (like := cosine(manuscript.abstract, work.abstract)) > _LIKE_ABSTRACT
        ):
            title = max(title, like)  # retitled beyond recognition
        if is_worth_listing(manuscript, title, known, bool(work.authors)):
            ranked.append((-title - _team_share(manuscript, known) / 2, work.doi, title, work))
    # Preprints and notices have places of their own, so that many versions of one cannot crowd out the article.
    most, taken, kept = _SHORTLIST_WITH_AUTHORS if manuscript.authors else _SHORTLIST, Counter[tuple[bool, bool]](), []
    for _, _, title, work in sorted(ranked, key=lambda entry: entry[:2]):
        taken[group := (is_preprint(work), work.is_notice)] += 1
        if taken[group] <= (_SHORTLIST if title >= 0.7 else most):
            kept.append(work)
    return kept
