"""Says in words what speaks for and against a candidate, and what would follow if a person accepted it."""

from dataclasses import dataclass

from elsewhere.integrity.findings import Link
from elsewhere.integrity.identity import identity_links
from elsewhere.matching.decision import is_ruled_out
from elsewhere.matching.features import Candidate
from elsewhere.matching.reasons import KIND_NAMES
from elsewhere.reports.labels import FLAG_NAMES
from elsewhere.tracking.review import Case, is_hopeless

_LIKELY = 0.5  # a probability
_MUCH_ALIKE = 0.6  # share of the title's words, or cosine of the abstracts
_LITTLE_ALIKE = 0.3
_CLEARLY_LIKELIER = 0.1  # by which another candidate's probability is higher


@dataclass(frozen=True)
class Weighing:
    """Every text is a whole sentence."""

    speaks_for: list[str]
    speaks_against: list[str]
    consequences: list[str]  # of accepting the candidate
    warning: str  # that it looks unrelated; mostly empty


def sentence(phrase: str) -> str:
    """Returns the phrase with a capital and a full stop."""
    return f"{phrase[:1].upper()}{phrase[1:].rstrip('.')}."


def _likelier_rival(case: Case, candidate: Candidate) -> str:
    rivals = [one for one in case.candidates if one.work.doi not in case.refused and not is_ruled_out(one)]
    best = max(rivals, key=lambda one: one.probability, default=candidate)
    if best.probability < candidate.probability + _CLEARLY_LIKELIER:
        return ""
    what = "a preprint" if best.kind == "preprint" else "another candidate"
    return f"{what} fits better, at {best.probability:.0%}"


def _points(case: Case, candidate: Candidate, links: tuple[Link, Link]) -> tuple[list[str], list[str]]:
    """Returns the phrases for the candidate, and those against it."""
    in_favour = [link.evidence for link in links if link.holds]
    against = [link.evidence for link in links if not link.holds]
    same_work, _ = links
    if not same_work.holds and candidate.features["words_kept"] >= _MUCH_ALIKE:
        in_favour.append("it has most of the words of the manuscript's title")
    if (likeness := candidate.features.get("abstract_cosine")) is not None:
        if likeness >= _MUCH_ALIKE and not same_work.holds:
            in_favour.append("the abstracts have much in common")
        elif likeness < _LITTLE_ALIKE:
            against.append("the abstracts have little in common")
    if candidate.conflict and not any(candidate.conflict in phrase for phrase in against):
        against.append(candidate.conflict)
    if not candidate.is_paper:
        against.append(f"it is {KIND_NAMES.get(candidate.kind, 'not a paper')}")
    if candidate.probability >= _LIKELY:
        in_favour.append(f"the model gives it {candidate.probability:.0%}, which is no proof")
    elif candidate.probability < 0.01:
        against.append("the model gives it less than 1%")
    else:
        against.append(f"the model gives it only {candidate.probability:.0%}")
    if rival := _likelier_rival(case, candidate):
        against.append(rival)
    return in_favour, against


def _consequences(case: Case, candidate: Candidate) -> list[str]:
    match = case.match
    is_reported = match.status == "published" and match.work and match.work.doi == candidate.work.doi
    standing = match.flags if is_reported else ()
    findings = case.findings_if_accepted(candidate)
    flags = [finding.flag for finding in findings if finding.is_proven]
    questions = [finding.flag for finding in findings if finding.is_question]
    if candidate.kind != "preprint" and (candidate.work.retracted or candidate.work.withdrawn):
        flags.append("retracted" if candidate.work.retracted else "withdrawn")
    sentences = []
    for flag in dict.fromkeys(flags):
        opening = "This match has raised a flag" if flag in standing else "Accepting it would raise a flag"
        sentences.append(f"{opening}: {FLAG_NAMES[flag].lower()}.")
    for flag in dict.fromkeys(questions):
        sentences.append(f"If it is the same paper, a question remains: {FLAG_NAMES[flag].lower()}?")
    return sentences


def weigh(case: Case, candidate: Candidate) -> Weighing:
    same_work, same_people = identity_links(case.manuscript, candidate, case.judged.candidates)
    in_favour, against = _points(case, candidate, (same_work, same_people))
    looks_unrelated = is_ruled_out(candidate) or (is_hopeless(candidate) and not same_work.holds)
    return Weighing(
        speaks_for=[sentence(phrase) for phrase in in_favour],
        speaks_against=[sentence(phrase) for phrase in against],
        consequences=_consequences(case, candidate),
        warning="This record looks unrelated to the manuscript. Check the DOI." if looks_unrelated else "",
    )
