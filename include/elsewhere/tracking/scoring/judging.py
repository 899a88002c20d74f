"""Judges dossiers: compares each manuscript with its candidates, and decides what became of it."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

from elsewhere.integrity.findings import Finding
from elsewhere.integrity.versions import Examination
from elsewhere.matching.decision import decide, score, verdicts, verdicts_in_force
from elsewhere.matching.features import Candidate, compare
from elsewhere.matching.missing_abstracts import open_candidates
from elsewhere.matching.model import Model
from elsewhere.records import Manuscript, Match, Work
from elsewhere.text.spans import Span
from elsewhere.tracking.dossiers import Dossier
from elsewhere.tracking.in_house import OwnJournals

# Whose abstract a doubtful match lacks.
OWN = "own"
CANDIDATE = "candidate"
_NONE_LISTED = OwnJournals("")
_LONG_REVIEW = timedelta(days=365)
_NO_ARTICLE = ("not_found", "preprint_only")
_SECOND_LOOK = "accepted in a spot check; it would raise a flag or a question, so it needs a closer look"


@dataclass(frozen=True)
class Judged:
    dossier: Dossier
    candidates: list[Candidate]
    match: Match
    findings: tuple[Finding, ...] = ()  # the flags and questions of a published match
    has_overlaps: bool = False  # whether any candidate's dates gave cause to look, proven or not

    @property
    def manuscript(self) -> Manuscript:
        return self.dossier.manuscript

    def dois_that_want_abstracts(self) -> list[str]:
        """Returns the candidates that lack an abstract which could change the decision."""
        if not self.manuscript.abstract:  # there would be nothing to compare it with
            return []
        return [one.work.doi for one in open_candidates(self.match, self.candidates) if not one.work.abstract]

    def whose_abstract_is_lacking(self) -> str | None:
        """Returns `OWN` or `CANDIDATE` for a doubtful match that the two abstracts could decide, if one is missing."""
        if self.match.status != "review" or not self.match.work:
            return None
        open_works = {one.work.doi: one.work for one in open_candidates(self.match, self.candidates)}
        work = open_works.get(self.match.work.doi)
        if not work:
            return None
        if not self.manuscript.abstract:
            return OWN
        return None if work.abstract else CANDIDATE


def is_in_house(dossier: Dossier, work: Work, own: OwnJournals) -> bool:
    """Says whether the work is in one of the user's journals, or in the very one that had the manuscript."""
    manuscript = dossier.manuscript
    its_journal = (manuscript.journal, *dossier.other_journals) if manuscript.is_submission else ()
    return own.hold(work, its_journal)


def _examination(dossier: Dossier, candidates: list[Candidate], own: OwnJournals) -> Examination:
    def is_ours(work: Work) -> bool:
        return is_in_house(dossier, work, own) or own.have_exports_of(work)

    return Examination(dossier.manuscript, candidates, is_ours)


def _decide_and_examine(dossier: Dossier, candidates: list[Candidate], model: Model, own: OwnJournals) -> Judged:
    examination = _examination(dossier, candidates, own)
    match = decide(dossier.manuscript, candidates, model, dossier.reviews, examination.scrutiny())
    _, refused = verdicts(dossier.reviews)
    match, findings = examination.with_findings(match, refused)
    return Judged(dossier, candidates, match, findings, examination.has_overlaps)


def _without_proof_by_spot_check(judged: Judged, model: Model, own: OwnJournals) -> Judged:
    """Keeps an acceptance that was given in a spot check from raising a flag or a question.

    The person took half a minute, and was not told what would follow. So the manuscript is judged again without such
    acceptances. If that gives the same paper, its flags rest on other proof. Otherwise it needs a proper review.
    """
    accepted = judged.match
    in_force = verdicts_in_force(judged.dossier.reviews)
    others = [review for review in in_force if not (review.in_spot_check and review.verdict == "accept")]
    if len(others) == len(in_force) or not accepted.work:
        return judged
    unaided = _decide_and_examine(replace(judged.dossier, reviews=others), judged.candidates, model, own)
    if unaided.match.status == "published" and unaided.match.work == accepted.work:
        return replace(unaided, dossier=judged.dossier, match=replace(unaided.match, review=accepted.review))
    doubtful = Match("review", _SECOND_LOOK, accepted.work, accepted.probability, accepted.preprint)
    return replace(judged, match=replace(doubtful, review=accepted.review), findings=())


def judge_scored(
    dossier: Dossier, candidates: list[Candidate], model: Model, own: OwnJournals = _NONE_LISTED
) -> Judged:
    """Decides on candidates that have their probabilities, and examines the result for the date flags."""
    judged = _decide_and_examine(dossier, candidates, model, own)
    if judged.match.flags or judged.findings:
        return _without_proof_by_spot_check(judged, model, own)
    return judged


def judge(batch: list[Dossier], model: Model, own: OwnJournals = _NONE_LISTED) -> list[Judged]:
    """Judges several dossiers together, since the model is far quicker on many pairs at once."""
    compared = [compare(dossier.manuscript, dossier.works) for dossier in batch]
    score([candidate for candidates in compared for candidate in candidates], model)
    return [judge_scored(dossier, candidates, model, own) for dossier, candidates in zip(batch, compared, strict=True)]


def findings_if_accepted(judged: Judged, candidate: Candidate, own: OwnJournals) -> list[Finding]:
    """Returns the date flags and the questions that a person's acceptance of this candidate would raise."""
    examination = _examination(judged.dossier, judged.candidates, own)
    _, refused = verdicts(judged.dossier.reviews)
    if candidate.kind == "preprint":
        return []
    accepted = Match("published", "", candidate.work, accepted_by_person=True)
    _, findings = examination.with_findings(accepted, refused - {candidate.work.doi})
    return list(findings)


def pending_if_unsearched(match: Match, searched_on: date | None, error: str | None) -> Match:
    """Turns "no article" into `pending` unless the latest search succeeded, since only that can say there is none."""
    has_answer = searched_on and not error
    if has_answer or match.status not in _NO_ARTICLE:
        return match
    why = f"the search failed ({error}); the next run tries again" if error else "not yet searched"
    return replace(match, status="pending", reason=why, probability=None)


def _earliest_registration(manuscript: Manuscript) -> date:
    """Returns the first day on which its paper could have got a DOI, which may be while it was under review here."""
    if manuscript.submitted:
        return manuscript.submitted
    return manuscript.decided - _LONG_REVIEW if manuscript.decided else date.min


def pending_if_in_gap(match: Match, manuscript: Manuscript, gaps: list[Span]) -> Match:
    """Turns "no article" into `pending` if the snapshot lacks days on which the article may have been registered."""
    earliest = _earliest_registration(manuscript)
    gap = next((gap for gap in gaps if gap.last >= earliest), None)
    if not gap or match.status not in _NO_ARTICLE:
        return match
    first = max(gap.first, earliest)
    remedy = f"run `elsewhere sync --from {first}`" if first > date.min else "give it a date, or index the data file"
    why = f"the snapshot has a gap: it lacks what was registered {gap}; {remedy}"
    return replace(match, status="pending", reason=why, probability=None)
