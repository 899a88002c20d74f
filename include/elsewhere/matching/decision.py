"""From scored candidates to a status, by the first of `RULES` that applies. Where there is doubt, a person decides."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from elsewhere.matching.cases import Case, prepare_case
from elsewhere.matching.certainty import (
    WOULD_ACCUSE,
    doubt,
    has_extra_subtitle,
    is_beyond_doubt,
    is_exact_article,
    is_ruled_out,
    is_sure,
    may_hide_behind_its_names,
    would_accuse,
)
from elsewhere.matching.features import Candidate, matrix
from elsewhere.matching.model import Model
from elsewhere.matching.reasons import KIND_NAMES, evidence
from elsewhere.matching.timing import appeared_about, flags
from elsewhere.matching.titles import ratio
from elsewhere.matching.verdicts import verdicts, verdicts_in_force
from elsewhere.matching.versions import best_version
from elsewhere.records import Manuscript, Match, Review, Work

# What other rooms use of a decision.
__all__ = ["decide", "is_beyond_doubt", "is_exact", "is_ruled_out", "is_sure", "score", "verdicts", "verdicts_in_force"]

_ACCEPTED = "accepted by a person"


def score(candidates: list[Candidate], model: Model) -> None:
    """Many manuscripts' candidates at once, since the model is vectorised."""
    for candidate, probability in zip(candidates, model.probabilities(matrix(candidates)), strict=True):
        candidate.probability = round(float(probability), 5)


def decide(manuscript: Manuscript, candidates: list[Candidate], model: Model, reviews: Sequence[Review] = ()) -> Match:
    case = prepare_case(manuscript, candidates, model, reviews)
    match = _with_any_retraction(case, next(match for rule in RULES if (match := rule(case))))
    if preprint := _preprint_of(case, match):
        match = replace(match, preprint=preprint)
    held = verdicts_in_force(reviews)
    return replace(match, review=held[-1]) if held else match


def is_exact(match: Match, candidates: list[Candidate]) -> bool:
    """Whether a published match needs no further watching, because nothing better can appear."""
    if match.status != "published" or not match.work:
        return False
    # `match.review` is only the latest verdict, which may be about another candidate.
    if match.reason.startswith(_ACCEPTED):
        return True
    if match.work.retracted or match.work.withdrawn:  # it may be published again
        return False
    return any(c.work.doi == match.work.doi and is_exact_article(c) and not has_extra_subtitle(c) for c in candidates)


def _publish_accepted_work(case: Case) -> Match | None:
    """A person's word outranks all else. An accepted preprint is no publication, but may link to one."""
    if not case.accepted or case.accepted.kind == "preprint":
        return None
    match = _published(case, case.accepted)
    return replace(match, reason=f"{_ACCEPTED}; {match.reason}")


def _publish_exact_article(case: Case) -> Match | None:
    """The very article beats a sister paper or a conference version, which the model may score as high or higher."""
    if case.manuscript.decision == "reference":  # it may well cite the other one
        return None
    exact = [c for c in case.sure_articles if is_exact_article(c)]
    whole = [c for c in exact if not has_extra_subtitle(c)]
    return _published(case, best_version(case, whole or exact)) if exact else None


def _publish_linked_article(case: Case) -> Match | None:
    """A publisher's link beats the model, unless the model is sure of that article too, or of a better kind."""
    link = _follow_links(case)
    if not link or link.status != "published" or not link.work:
        return None
    is_found_anyway = any(c.work is link.work for c in case.sure_articles)
    is_lesser_version = bool(case.sure_articles) and link.work.type != "journal-article"
    return None if is_found_anyway or is_lesser_version else link


def _publish_sure_article(case: Case) -> Match | None:
    """A doubtful article that scored higher stops this, unless its title conflicts or is nearly the same."""
    if not case.sure_articles:
        return None
    sure, likeliest = case.sure_articles[0], case.articles[0]
    if sure is likeliest or likeliest.conflict or ratio(sure.title, likeliest.title) > 0.9:
        return _published(case, best_version(case, case.sure_articles))
    return None


def _follow_links(case: Case) -> Match | None:
    """The article that a publisher has declared to be a sure preprint's, however it was retitled."""
    links = (_follow_link(case, preprint) for preprint in case.sure_preprints)
    return next(filter(None, links), None)


def _review_doubtful_article(case: Case) -> Match | None:
    return _for_review(case, case.articles) if case.articles else None


def _review_same_title_with_odd_names(case: Case) -> Match | None:
    for candidate in case.candidates:
        if candidate.work.doi not in case.refused and may_hide_behind_its_names(candidate):
            why = "not sure enough" if candidate.authors.share > 0.5 else "the record's names may be garbled"
            return Match(
                "review", f"{evidence(case.manuscript, candidate)}; {why}", candidate.work, candidate.probability
            )
    return None


def _report_preprint_only(case: Case) -> Match | None:
    if not case.sure_preprints:
        return None
    preprint = case.sure_preprints[0]
    return Match("preprint_only", f"only a preprint; {evidence(case.manuscript, preprint)}", None, preprint.probability)


def _review_doubtful_preprint(case: Case) -> Match | None:
    if not case.preprints:
        return None
    match = _for_review(case, case.preprints)
    return replace(match, reason=f"a preprint; {match.reason}")


def _report_not_found(case: Case) -> Match:
    if case.refused:
        return Match("not_found", "a person refused what was found, and nothing else fits")
    for candidate in case.candidates:
        if candidate.features["words_kept"] > 0.9 and is_ruled_out(candidate):
            what = KIND_NAMES.get(candidate.kind, "a paper by other people")
            return Match("not_found", f"only {what} has this title")
    return Match("not_found", "nothing found has a close enough title and team")


RULES: list[Callable[[Case], Match | None]] = [
    _publish_accepted_work,
    _publish_exact_article,
    _publish_linked_article,
    _publish_sure_article,
    _follow_links,
    _review_doubtful_article,
    _review_same_title_with_odd_names,
    _report_preprint_only,
    _review_doubtful_preprint,
    _report_not_found,
]


def _with_any_retraction(case: Case, match: Match) -> Match:
    """Of a paper that was retracted and published again, the retracted one is reported, and the other named."""
    chosen = next((c for c in case.sure_articles if c.work is match.work), None)
    if match.status != "published" or not chosen:
        return match
    others = [c for c in case.sure_articles if c is not chosen and c.work.retracted != chosen.work.retracted]
    if not chosen.work.retracted:  # a sister paper's retraction is not this one's
        closeness = min(chosen.features["title_ratio"], 0.98)
        others = [c for c in others if c.features["title_ratio"] >= closeness or ratio(c.title, chosen.title) >= 0.98]
    if not others:
        return match
    retracted, intact = (chosen, others[0]) if chosen.work.retracted else (others[0], chosen)
    came_first = str(appeared_about(retracted.work)) <= str(appeared_about(intact.work))
    if retracted is not chosen and (chosen is case.accepted or not came_first):
        return replace(match, reason=f"{match.reason}; another version, {retracted.work.doi}, was retracted")
    match = match if retracted is chosen else _published(case, retracted)
    return replace(
        match, reason=f"{match.reason}; {'published again' if came_first else 'also published'} as {intact.work.doi}"
    )


def _published(case: Case, candidate: Candidate) -> Match:
    said, raised = evidence(case.manuscript, candidate), flags(case.manuscript, candidate.work)
    return Match("published", said, candidate.work, candidate.probability, flags=raised)


def _for_review(case: Case, doubtful: list[Candidate]) -> Match:
    best = doubtful[0]
    said = f"{evidence(case.manuscript, best)}; {doubt(case.manuscript, best, doubtful, case.model)}"
    return Match("review", said, best.work, best.probability)


def _follow_link(case: Case, preprint: Candidate) -> Match | None:
    declared = preprint.work.preprint_of
    linked = [c for c in case.candidates if c.work.doi in declared or preprint.work.doi in c.work.preprints]
    articles = [c.work for c in linked if c.kind == "article" and c.work.doi not in case.refused]
    missing = [doi for doi in declared if doi not in case.refused and all(c.work.doi != doi for c in linked)]
    if not articles and not missing:
        return None
    said = f"its preprint ({evidence(case.manuscript, preprint)}) links to this article"
    if not articles:
        return Match("review", f"{said}, whose record was not found", Work(missing[0]), preprint.probability)
    work = min(articles, key=lambda work: work.type != "journal-article")
    if would_accuse(case.manuscript, work) and not is_beyond_doubt(preprint):
        return Match("review", f"{said}; {WOULD_ACCUSE}", work, preprint.probability)
    return Match("published", said, work, preprint.probability, flags=flags(case.manuscript, work))


def _preprint_of(case: Case, match: Match) -> Work | None:
    """The one that was found, or else the one that the article names."""
    if case.sure_preprints:
        return case.sure_preprints[0].work
    if match.status == "published" and match.work and match.work.preprints:
        return Work(match.work.preprints[0])
    return None
