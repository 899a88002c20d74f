"""Turns a manuscript's scored candidates into a status and a reason, by the first of `RULES` that applies.

Where there is doubt, the status is `review`, and a person decides.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from elsewhere.matching.cases import Case, Scrutiny, prepare_case
from elsewhere.matching.certainty import (
    doubt,
    has_extra_subtitle,
    is_exact_article,
    is_ruled_out,
    is_sure,
    may_hide_behind_its_names,
)
from elsewhere.matching.features import Candidate, matrix
from elsewhere.matching.model import Model
from elsewhere.matching.reasons import KIND_NAMES, evidence
from elsewhere.matching.timing import appeared_about
from elsewhere.matching.titles import NEARLY_SAME_TITLE, ratio
from elsewhere.matching.verdicts import verdicts, verdicts_in_force
from elsewhere.matching.versions import best_version, version_with_other_fate
from elsewhere.records import Manuscript, Match, Review, Work
from elsewhere.text.labels import read_label

# What other rooms use of a decision.
__all__ = ["decide", "is_exact", "is_ruled_out", "is_sure", "score", "verdicts", "verdicts_in_force"]

_MOST_OF_THE_TEAM = 0.5  # share of the manuscript's authors
_HAS_OUR_TITLE = 0.9  # share of the manuscript's title words


def score(candidates: list[Candidate], model: Model) -> None:
    """Sets each candidate's probability. Pass many manuscripts' candidates at once, since the model is vectorised."""
    probabilities = model.probabilities(matrix(candidates))
    for candidate, probability in zip(candidates, probabilities, strict=True):
        candidate.probability = round(float(probability), 5)


def decide(
    manuscript: Manuscript,
    candidates: list[Candidate],
    model: Model,
    reviews: Sequence[Review] = (),
    scrutiny: Scrutiny = Scrutiny(),
) -> Match:
    """Returns what became of the manuscript, given its scored candidates and people's verdicts, oldest first."""
    case = prepare_case(manuscript, candidates, model, reviews, scrutiny)
    match = _apply_first_rule(case)
    match = _with_any_retraction(case, match)
    if preprint := _preprint_of(case, match):
        match = replace(match, preprint=preprint)
    if in_force := verdicts_in_force(reviews):
        match = replace(match, review=in_force[-1])
    return match


def is_exact(match: Match, candidates: list[Candidate]) -> bool:
    """Returns whether a published match needs no further watching, because nothing better can appear."""
    if match.status != "published" or not match.work:
        return False
    if match.accepted_by_person:
        return True
    if match.work.retracted or match.work.withdrawn:  # it may be published again
        return False
    return any(c.work.doi == match.work.doi and is_exact_article(c) and not has_extra_subtitle(c) for c in candidates)


def _publish_accepted_work(case: Case) -> Match | None:
    """Reports the work that a person accepted. An accepted preprint is no publication, but may link to one."""
    if not case.accepted or case.accepted.kind == "preprint":
        return None
    match = _published(case, case.accepted)
    return replace(match, reason=f"accepted by a person; {match.reason}", accepted_by_person=True)


def _publish_exact_article(case: Case) -> Match | None:
    """Reports the article with the very title, even if a sister paper or a conference version scored higher."""
    if case.manuscript.decision == "reference":  # it may well cite the other one
        return None
    exact = [c for c in case.sure_articles if is_exact_article(c)]
    if not exact:
        return None
    exact_in_full = [c for c in exact if not has_extra_subtitle(c)]
    return _published(case, best_version(case, exact_in_full or exact))


def _publish_linked_article(case: Case) -> Match | None:
    """Reports the article that a sure preprint links to, since a publisher's link beats the model.

    It leaves the choice to the next rule if the model is sure of that article too, or if the link leads to something
    less than a journal article and the model is sure of any.
    """
    link = _follow_links(case)
    if not link or link.status != "published" or not link.work:
        return None
    is_found_anyway = any(c.work is link.work for c in case.sure_articles)
    is_lesser_version = bool(case.sure_articles) and link.work.type != "journal-article"
    return None if is_found_anyway or is_lesser_version else link


def _publish_sure_article(case: Case) -> Match | None:
    """Reports the best sure article, unless a doubtful one scored higher.

    A doubtful one is no obstacle if its title conflicts with the manuscript's, or is nearly the sure one's.
    """
    if not case.sure_articles:
        return None
    sure = case.sure_articles[0]
    likeliest = case.articles[0]
    if sure is likeliest or likeliest.conflict or ratio(sure.title, likeliest.title) > NEARLY_SAME_TITLE:
        return _published(case, best_version(case, case.sure_articles))
    return None


def _follow_links(case: Case) -> Match | None:
    """Reports the article that a publisher has declared to be a sure preprint's, however it was retitled."""
    for preprint in case.sure_preprints:
        if match := _follow_link(case, preprint):
            return match
    return None


def _review_doubtful_article(case: Case) -> Match | None:
    return _for_review(case, case.articles) if case.articles else None


def _review_same_title_with_odd_names(case: Case) -> Match | None:
    for candidate in case.candidates:
        if candidate.work.doi not in case.refused and may_hide_behind_its_names(candidate):
            do_names_match = candidate.authors.share > _MOST_OF_THE_TEAM
            why = "not sure enough" if do_names_match else "the record's names may be garbled"
            reason = f"{evidence(case.manuscript, candidate)}; {why}"
            return Match("review", reason, candidate.work, candidate.probability)
    return None


def _report_preprint_only(case: Case) -> Match | None:
    if not case.sure_preprints:
        return None
    preprint = case.sure_preprints[0]
    reason = f"only a preprint; {evidence(case.manuscript, preprint)}"
    return Match("preprint_only", reason, probability=preprint.probability)


def _review_doubtful_preprint(case: Case) -> Match | None:
    if not case.preprints:
        return None
    match = _for_review(case, case.preprints)
    return replace(match, reason=f"a preprint; {match.reason}")


def _report_not_found(case: Case) -> Match:
    if case.refused:
        return Match("not_found", "a person refused what was found, and nothing else fits")
    for candidate in case.candidates:
        if candidate.features["words_kept"] > _HAS_OUR_TITLE and is_ruled_out(candidate):
            what = KIND_NAMES.get(candidate.kind, "a paper by other people")
            return Match("not_found", f"only {what} has this title")
    return Match("not_found", "nothing found has a close enough title and team")


# Each returns the outcome, or None to pass the case on. The last always has an outcome.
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


def _apply_first_rule(case: Case) -> Match:
    outcomes = (rule(case) for rule in RULES)
    return next(match for match in outcomes if match)


def _fate_flags(manuscript: Manuscript, work: Work) -> tuple[str, ...]:
    """Returns the flag for a work that its publisher has retracted or withdrawn, if it has."""
    if not (work.retracted or work.withdrawn):
        return ()
    if not work.has_update and read_label(manuscript.title).fate:
        return ()  # only a word in the title says so, and the manuscript's title has such a word too
    return ("retracted",) if work.retracted else ("withdrawn",)


def _published(case: Case, candidate: Candidate) -> Match:
    reason = evidence(case.manuscript, candidate)
    raised = _fate_flags(case.manuscript, candidate.work)
    return Match("published", reason, candidate.work, candidate.probability, flags=raised)


def _for_review(case: Case, doubtful: list[Candidate]) -> Match:
    """Puts the likeliest of these candidates before a person, with the evidence and the doubt."""
    best = doubtful[0]
    doubts = [doubt(case.manuscript, best, doubtful, case.model), case.scrutiny.objections.get(best.work.doi)]
    why = "; ".join(filter(None, doubts))
    return Match("review", f"{evidence(case.manuscript, best)}; {why}", best.work, best.probability)


def _follow_link(case: Case, preprint: Candidate) -> Match | None:
    """Returns the outcome for the article that this preprint names, or that names it. None if there is no link."""
    named_dois = preprint.work.preprint_of
    linked = [c for c in case.candidates if c.work.doi in named_dois or preprint.work.doi in c.work.preprints]
    articles = [c for c in linked if c.kind == "article" and c.work.doi not in case.refused]
    found_dois = {c.work.doi for c in linked}
    missing_dois = [doi for doi in named_dois if doi not in found_dois and doi not in case.refused]
    if not articles and not missing_dois:
        return None

    reason = f"its preprint ({evidence(case.manuscript, preprint)}) links to this article"
    if not articles:
        return Match("review", f"{reason}, whose record was not found", Work(missing_dois[0]), preprint.probability)
    article = next((c for c in articles if c.work.type == "journal-article"), articles[0])
    work = article.work
    if article.authors.comparable and not article.authors.pairs:  # a publisher can mistype a DOI
        return Match("review", f"{reason}, which is by other people", work, preprint.probability)
    if objection := case.scrutiny.objections.get(work.doi):
        return Match("review", f"{reason}; {objection}", work, preprint.probability)
    return Match("published", reason, work, preprint.probability, flags=_fate_flags(case.manuscript, work))


def _with_any_retraction(case: Case, match: Match) -> Match:
    """Amends the outcome for a paper that has both a retracted version and an intact one.

    The retracted one is reported, and the reason names the other. The intact one stays only if a rule chose it, and
    it came out first or a person accepted it.
    """
    chosen = next((c for c in case.sure_articles if c.work is match.work), None)
    if match.status != "published" or not chosen:
        return match
    other = version_with_other_fate(case, chosen)
    if not other:
        return match

    if chosen.work.retracted:
        how = "published again" if _appeared_no_later(chosen, other) else "also published"
        return _with_remark(match, f"{how} as {other.work.doi}")
    if chosen is case.accepted or not _appeared_no_later(other, chosen):
        return _with_remark(match, f"another version, {other.work.doi}, was retracted")
    return _with_remark(_published(case, other), f"published again as {chosen.work.doi}")


def _appeared_no_later(a: Candidate, b: Candidate) -> bool:
    # As text, so that a work without a date ("None") comes last.
    return str(appeared_about(a.work)) <= str(appeared_about(b.work))


def _with_remark(match: Match, remark: str) -> Match:
    return replace(match, reason=f"{match.reason}; {remark}")


def _preprint_of(case: Case, match: Match) -> Work | None:
    """Returns the manuscript's preprint: the one that was found, or else the one that the article names."""
    if case.sure_preprints:
        return case.sure_preprints[0].work
    if match.status != "published" or not match.work:
        return None
    no_preprints = {c.work.doi for c in case.candidates if not c.is_paper}  # some name their data or figures so
    return next((Work(doi) for doi in match.work.preprints if doi not in no_preprints), None)
