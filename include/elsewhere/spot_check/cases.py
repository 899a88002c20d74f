"""Puts a drawn manuscript before a person without the model's opinion, and stores the answer as a verdict.

A case asks one of two questions. While the manuscript has a match or a doubtful candidate, it asks whether that is the
same paper, and does not say which of the two it is. Otherwise it asks the person to look for the paper.
"""

from dataclasses import dataclass, replace
from urllib.parse import urlencode

from elsewhere.errors import InputError
from elsewhere.matching.decision import is_ruled_out, verdicts
from elsewhere.matching.features import Candidate, compare
from elsewhere.records import CANNOT_TELL, WITHOUT_CANDIDATE, Manuscript, Review, Work, digest
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.settings import Settings
from elsewhere.spot_check.answers import answers_in
from elsewhere.spot_check.entries import Check, Entry
from elsewhere.store.home import stamp
from elsewhere.tracking.review import (
    Case,
    DecidedMeanwhile,
    Given,
    latest_verdict,
    open_case,
    store_verdict,
    with_pasted,
)

_MOST_CANDIDATES = 3
_MOST_NAMES = 3  # in a search by authors


class NotDrawn(InputError):
    def __init__(self) -> None:
        super().__init__("That manuscript is not in the spot check. It may have been withdrawn or erased meanwhile.")


@dataclass(frozen=True)
class Question:
    """What a person is shown of a drawn manuscript."""

    manuscript: Manuscript
    candidates: list[Candidate]  # in an order that says nothing of their probabilities
    is_pair: bool  # whether its one candidate must be accepted or refused; otherwise the person searches
    is_pasted: bool  # whether its one candidate is shown because the person typed its DOI
    standing: Review | None  # the latest verdict in force

    @property
    def seen(self) -> str:
        """What to give `record_answer`, so that it notices a colleague's answer."""
        return self.standing.when if self.standing else ""


def search_links(manuscript: Manuscript) -> dict[str, str]:
    """Returns addresses for the person's own browser, by their labels. Elsewhere never requests them."""
    links = {
        "Google Scholar, by title": "https://scholar.google.com/scholar?" + urlencode({"q": manuscript.title}),
        "Crossref, by title": "https://search.crossref.org/search/works?"
        + urlencode({"q": manuscript.title, "from_ui": "yes"}),
    }
    if manuscript.authors:  # which finds a paper under a new title
        names = " ".join(f'author:"{author.family}"' for author in manuscript.authors[:_MOST_NAMES])
        since = {"as_ylo": manuscript.submitted.year} if manuscript.submitted else {}
        links["Google Scholar, by authors"] = "https://scholar.google.com/scholar?" + urlencode({"q": names, **since})
    return links


def _in_shuffled_order(check: Check) -> list[Entry]:
    """Returns the drawn entries. The order of their lots would give their strata away."""
    return sorted(check.drawn(), key=lambda entry: digest(entry.manuscript_key, entry.lot))


def open_cases(check: Check) -> list[str]:
    """Returns the keys of the drawn manuscripts that wait for an answer."""
    answers = answers_in(check)
    return [entry.manuscript_key for entry in _in_shuffled_order(check) if answers[entry.manuscript_key].is_open]


def unsure_cases(check: Check) -> list[str]:
    """Returns the keys of those of which a person could not tell. They can still be answered."""
    unsure = {key for key, answer in answers_in(check).items() if answer.is_published is None and not answer.is_open}
    return [entry.manuscript_key for entry in _in_shuffled_order(check) if entry.manuscript_key in unsure]


def own_last_answer(settings: Settings, check: Check, who: str, visible: VisibleJournals) -> Given | None:
    """Returns this person's latest verdict that can be undone, if they gave it in this check."""
    given = latest_verdict(settings, who, visible)
    if not given or all(entry.manuscript_key != given.key for entry in check.drawn()):
        return None
    is_answer = any(review.when == given.stamp and review.in_spot_check for review in check.reviews_of(given.key))
    return given if is_answer else None


def _candidate_in_question(entry: Entry, case: Case) -> Candidate | None:
    """Returns the one that was drawn, or once that is decided, any that the matcher has put in its place."""
    acceptance, refused = verdicts(case.judged.dossier.reviews)
    decided = {"", acceptance.doi if acceptance else "", *refused}
    in_question = (entry.doi, case.match.work.doi if case.match.work else "")
    doi = next((doi for doi in in_question if doi not in decided), None)
    if not doi:
        return None
    stored = [candidate for candidate in case.candidates if candidate.work.doi == doi]
    # A later search may have dropped its record. The person can still follow the DOI.
    return (stored or compare(case.manuscript, [Work(doi)]))[0]


def _best_candidates(case: Case) -> list[Candidate]:
    articles = [one for one in case.candidates if one.kind == "article" and one.work.doi not in case.refused]
    possible = [one for one in articles if not is_ruled_out(one)]
    best = sorted(possible, key=lambda one: -one.probability)[:_MOST_CANDIDATES]
    return sorted(best, key=lambda one: (one.work.full_title.casefold(), one.work.doi))


def _entry_and_case(settings: Settings, check: Check, key: str) -> tuple[Entry, Case]:
    entry = next((entry for entry in check.drawn() if entry.manuscript_key == key), None)
    if not entry:
        raise NotDrawn
    return entry, open_case(settings, key, with_hopeless=True)


def _question(entry: Entry, case: Case) -> Question:
    pair = _candidate_in_question(entry, case)
    candidates = [pair] if pair else _best_candidates(case)
    return Question(case.manuscript, candidates, is_pair=bool(pair), is_pasted=False, standing=case.match.review)


def question_on(settings: Settings, check: Check, key: str, typed_doi: str = "") -> Question:
    """Returns what to ask of a drawn manuscript now. A DOI that the person found is shown, and nothing is stored."""
    entry, case = _entry_and_case(settings, check, key)
    question = _question(entry, case)
    if not typed_doi or question.is_pair:
        return question
    return replace(question, candidates=with_pasted(settings, case, typed_doi).candidates[:1], is_pasted=True)


def _work_answered(settings: Settings, case: Case, question: Question, verdict: str, doi: str) -> Work | None:
    """Returns the work that a verdict is about, if any. Raises InputError if it does not answer the question."""
    if verdict in ("undo", CANNOT_TELL):
        return None
    if question.is_pair:
        shown = question.candidates[0].work
        if verdict not in ("accept", "refuse") or doi != shown.doi:
            raise InputError(f"First say whether {shown.doi} is the same paper. Open the case again to see it.")
        return shown
    if verdict in WITHOUT_CANDIDATE:
        return None
    if verdict != "accept":
        raise InputError(f"The verdict must be one of: accept, {', '.join(WITHOUT_CANDIDATE)}, undo.")
    return with_pasted(settings, case, doi).candidates[0].work


def record_answer(settings: Settings, check: Check, key: str, verdict: str, doi: str, who: str, seen: str) -> None:
    """Stores a verdict on a drawn manuscript. `seen` is that of the question as the person was shown it."""
    began = stamp()
    entry, case = _entry_and_case(settings, check, key)
    if seen != case.seen:
        raise DecidedMeanwhile(case.match.review)
    work = _work_answered(settings, case, _question(entry, case), verdict, doi)
    review = Review(verdict, work.doi if work else "", who, began, work, in_spot_check=True)
    store_verdict(settings, case.manuscript, review, seen)
