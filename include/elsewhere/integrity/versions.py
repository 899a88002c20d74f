"""Examines every published version of a manuscript for the date flags, and says what follows for its match.

It speaks twice. Before the decision, `scrutiny` names the candidates whose dates would accuse the authors without proof
that they are the manuscript, so that a person looks at them. After it, `with_findings` adds the flags.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import cached_property

from elsewhere.integrity.date_flags import Overlap, overlaps
from elsewhere.integrity.findings import (
    DATE_FLAGS,
    DUAL_SUBMISSION,
    PUBLISHED_BEFORE,
    UNDER_REVIEW,
    Claim,
    Finding,
    Link,
    Strength,
)
from elsewhere.integrity.identity import BY_A_PERSON, are_declared_one, identity_links
from elsewhere.integrity.our_dates import events_of
from elsewhere.integrity.their_dates import events_of_work
from elsewhere.matching.cases import Scrutiny
from elsewhere.matching.features import Candidate
from elsewhere.matching.kinds import doubt_of_full_publication
from elsewhere.matching.versions import are_twins
from elsewhere.records import Manuscript, Match, Work
from elsewhere.text.journals import journal_key

_WHAT_IT_WOULD_SHOW = {
    DUAL_SUBMISSION: "appeared during our review",
    PUBLISHED_BEFORE: "appeared before it was submitted",
    UNDER_REVIEW: "was under review elsewhere at the same time",
}
_TOLD_US = "The authors may have told the editor of the other version, as in their cover letter."
_WITHDREW = "The authors may have withdrawn the manuscript, in a message that the office did not record."
_ONE_AUTHOR = "One author may have submitted it without the others knowing."
_WRONG_DATE = "A date may have been entered wrongly, by either journal."
_INNOCENT_EXPLANATIONS = {
    DUAL_SUBMISSION: (_WITHDREW, _TOLD_US, _ONE_AUTHOR, _WRONG_DATE),
    PUBLISHED_BEFORE: (
        _TOLD_US,
        "It may be a translation or an extension that the journal allows.",
        _ONE_AUTHOR,
        _WRONG_DATE,
    ),
    UNDER_REVIEW: (
        _WITHDREW,
        "The other journal may have kept the day of receipt from an earlier submission to it, or to a sister journal.",
        _ONE_AUTHOR,
        _WRONG_DATE,
    ),
}
_MOST_WORDS = 0.5  # of our title; a candidate with fewer is not worth comparing letter by letter
_CONFERENCE_PAPER = "The other version is a conference paper, and many journals welcome a longer version of one."


def _full_publication(work: Work) -> Link:
    if doubt := doubt_of_full_publication(work):
        return Link(Claim.FULL_PUBLICATION, Strength.UNPROVEN, f"it may be no full paper: {doubt}")
    what = "a paper in proceedings" if work.type == "proceedings-article" else "an ordinary publication"
    return Link(Claim.FULL_PUBLICATION, Strength.PROVEN, f"its record shows {what}")


def _in_words(finding: Finding, reported: Work) -> str:
    """Returns what a match's reason says of a finding: a flag's dates, or the link that is missing."""
    version = "" if finding.subject == reported.doi else f"in the version {finding.subject}, "
    if finding.is_proven:
        evidence = {link.claim: link.evidence for link in finding.links}
        return f"{version}{evidence[Claim.THEY_HAD_IT]}, and {evidence[Claim.WE_HAD_IT]}"
    return f"{version}no proof that it {_WHAT_IT_WOULD_SHOW[finding.flag]}: {finding.weakest_link.evidence}"


class Examination:
    """One manuscript with its scored candidates. `is_in_house` tells the works in the user's own journals."""

    def __init__(
        self, manuscript: Manuscript, candidates: Sequence[Candidate], is_in_house: Callable[[Work], bool]
    ) -> None:
        self._manuscript = manuscript
        self._candidates = candidates
        self._articles = [candidate for candidate in candidates if candidate.kind == "article"]
        self._is_in_house = is_in_house

    def _finding(self, work: Work, identity: tuple[Link, Link], overlap: Overlap) -> Finding:
        links = (*identity, _full_publication(work), overlap.we_had_it, overlap.they_had_it, overlap.authors_doing)
        events = sorted([*events_of(self._manuscript), *events_of_work(work)], key=lambda event: event.period)
        explanations: tuple[str, ...] = _INNOCENT_EXPLANATIONS[overlap.flag]
        if work.type == "proceedings-article":
            explanations = (_CONFERENCE_PAPER, *explanations)
        return Finding(overlap.flag, self._manuscript, work, links, tuple(events), explanations)

    def findings_on(self, candidate: Candidate, is_accepted: bool = False) -> list[Finding]:
        """Returns all that one candidate's dates give cause to consider, if it is an article."""
        work = candidate.work
        found = overlaps(self._manuscript, work, self._is_in_house(work)) if candidate.kind == "article" else []
        if not found:
            return []
        identity = BY_A_PERSON if is_accepted else identity_links(self._manuscript, candidate, self._candidates)
        return [self._finding(work, identity, overlap) for overlap in found]

    @cached_property
    def _findings_by_doi(self) -> dict[str, list[Finding]]:
        return {candidate.work.doi: self.findings_on(candidate) for candidate in self._articles}

    @property
    def has_overlaps(self) -> bool:
        return any(self._findings_by_doi.values())

    def scrutiny(self) -> Scrutiny:
        """Sorts the candidates whose dates would raise a flag or a question, by whether they are proven to be ours."""
        objections = {}
        proven = set()
        for doi, findings in self._findings_by_doi.items():
            for finding in findings:
                if finding.strength_if_accepted is Strength.UNPROVEN:
                    continue
                if doubt := finding.doubt_of_identity:
                    objections[doi] = f"its dates would speak against the authors, and {doubt.evidence}"
                else:
                    proven.add(doi)
        return Scrutiny(objections, frozenset(proven))

    def _other_versions(self, reported: Work, refused: Collection[str]) -> list[Candidate]:
        """Returns the other articles that may be the manuscript too. A withdrawn record is mostly a duplicate."""
        return [
            candidate
            for candidate in self._articles
            if candidate.work.doi not in (reported.doi, *refused) and not candidate.work.withdrawn
        ]

    def _second_publications(self, reported: Candidate, others: list[Candidate]) -> tuple[str, ...]:
        """Returns the DOIs of other journals' articles that are proven to be the manuscript too."""

        def is_full_article(work: Work) -> bool:
            return work.type == "journal-article" and not work.retracted and _full_publication(work).holds

        def is_in_another_journal(other: Candidate) -> bool:
            is_same_journal = journal_key(other.work.journal) == journal_key(reported.work.journal)
            return not (is_same_journal or are_declared_one(other.work, reported.work) or are_twins(other, reported))

        if not self._manuscript.is_submission or not is_full_article(reported.work):
            return ()
        return tuple(
            other.work.doi
            for other in others
            if other.features["words_kept"] > _MOST_WORDS or "abstract_runs" in other.features
            if is_full_article(other.work) and is_in_another_journal(other)
            if all(link.holds for link in identity_links(self._manuscript, other, self._candidates))
        )

    def with_findings(self, match: Match, refused: Collection[str]) -> tuple[Match, tuple[Finding, ...]]:
        """Returns a published match with its date flags and their evidence, and the flags and questions as findings.

        Every version is weighed, so that a later one cannot hide an earlier. Each flag names one version: the reported
        one where that raises it.
        """
        reported = next((one for one in self._candidates if match.work and one.work.doi == match.work.doi), None)
        if match.status != "published" or not reported:
            return match, ()
        others = self._other_versions(reported.work, refused)
        found = self.findings_on(reported, is_accepted=match.accepted_by_person)
        for other in others:
            found += [one for one in self._findings_by_doi[other.work.doi] if one.strength > Strength.UNPROVEN]
        by_flag = [[finding for finding in found if finding.flag == flag] for flag in DATE_FLAGS]
        strongest = [max(findings, key=lambda finding: finding.strength) for findings in by_flag if findings]

        twice = self._second_publications(reported, others) if others else ()
        remarks = [_in_words(finding, reported.work) for finding in strongest]
        remarks += [f"also published as {doi}" for doi in twice]
        match = replace(
            match,
            reason="; ".join([match.reason, *remarks]),
            flags=(*match.flags, *(finding.flag for finding in strongest if finding.is_proven)),
            also_published_as=twice,
        )
        return match, tuple(finding for finding in strongest if finding.strength > Strength.UNPROVEN)
