"""Puts doubtful matches before a person, and stores that person's verdicts as facts."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import pyarrow.compute as pc

from elsewhere.errors import InputError
from elsewhere.integrity.findings import Finding
from elsewhere.matching.decision import is_ruled_out, verdicts, verdicts_in_force
from elsewhere.matching.features import Candidate
from elsewhere.records import WITHOUT_CANDIDATE, Manuscript, Match, Review, Work
from elsewhere.register.manuscripts import read_manuscripts
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.settings import Settings
from elsewhere.snapshot.opening import open_source
from elsewhere.store import derived, facts
from elsewhere.store.areas import MAIN, MATCHING_AREAS, Area
from elsewhere.store.erasures import holding_off_erasures
from elsewhere.store.home import Home, moment, stamp
from elsewhere.store.models import Models
from elsewhere.store.rows import manuscript_row, query_of, works_json
from elsewhere.store.schemas.facts import REVIEWS
from elsewhere.store.schemas.tracking import OUTCOMES
from elsewhere.store.table import Row
from elsewhere.text.dois import clean_doi
from elsewhere.tracking.current import current_outcomes, gaps_of, pending_as_published
from elsewhere.tracking.dossiers import Dossier, dossiers
from elsewhere.tracking.in_house import OwnJournals, own_journals
from elsewhere.tracking.scoring.judging import Judged, findings_if_accepted, judge

_HOPELESS = 0.01  # a probability


class NotTracked(InputError):
    def __init__(self) -> None:
        super().__init__("That manuscript is not among the outcomes. Choose one from the list.")


def verdict_in_words(review: Review) -> str:
    on_candidate = f"{'accepted' if review.verdict == 'accept' else 'refused'} {review.doi}"
    what = WITHOUT_CANDIDATE.get(review.verdict, on_candidate)
    occasion = ", in a spot check" if review.in_spot_check else ""
    return f"{review.who} {what} on {moment(review.when):%Y-%m-%d at %H:%M} UTC{occasion}"


class DecidedMeanwhile(InputError):
    """The verdicts on a manuscript have changed since it was shown to the person who now answers."""

    def __init__(self, standing: Review | None) -> None:
        now = verdict_in_words(standing) if standing else "no decision stands"
        super().__init__(
            f"Your answer was not stored, because the decision changed while you had this open. Now {now}. "
            "Look again, and answer once more if you disagree."
        )


class Given(NamedTuple):
    """A verdict that has been stored."""

    key: str  # of its manuscript
    stamp: str


@dataclass(frozen=True)
class Case:
    """A manuscript as a reviewer is shown it."""

    judged: Judged
    own: OwnJournals
    match: Match
    candidates: list[Candidate]  # the one in question first, and then the likeliest
    refused: set[str]
    hidden: int  # how many hopeless candidates were left out
    pasted: str = ""  # the DOI of a candidate that is here only because the reviewer typed it

    @property
    def manuscript(self) -> Manuscript:
        return self.judged.manuscript

    @property
    def seen(self) -> str:
        """What to give `record_verdict` with an answer: the stamp of the latest verdict in force, or "" for none."""
        return self.match.review.when if self.match.review else ""

    def findings_if_accepted(self, candidate: Candidate) -> list[Finding]:
        return findings_if_accepted(self.judged, candidate, self.own)


def areas_to_review(settings: Settings) -> dict[str, Area]:
    """Returns, by the name of its job, the main area and that of any look-up that has been used."""
    return {
        name: area
        for name, area in MATCHING_AREAS.items()
        if area == MAIN or Home.of(settings, area).exists(derived.path_of(OUTCOMES))
    }


def review_queue(settings: Settings, visible: VisibleJournals = VisibleJournals(), area: Area = MAIN) -> list[str]:
    """Returns the doubtful manuscripts' keys: the likeliest match first, and among equals the most cited."""
    columns = ["manuscript_key", "journal", "status", "probability", "citations"]
    waiting = visible.filter(current_outcomes(settings, columns, area=area)).filter(pc.field("status") == "review")
    order = [("probability", "descending"), ("citations", "descending"), ("manuscript_key", "ascending")]
    return list(waiting.sort_by(order)["manuscript_key"].to_pylist())


def _verdicts_of_the_past_day(home: Home) -> dict[str, list[Row]]:
    """Returns, by manuscript key and oldest first, those that have not been undone."""
    since = f"{datetime.now(UTC) - timedelta(days=1):%Y%m%dT%H%M%S}"
    recent = facts.read(home, REVIEWS, ["manuscript_key", "verdict", "who"], since=since)
    in_force: dict[str, list[Row]] = defaultdict(list)
    for row in recent.filter(pc.field("stamp") > since).sort_by("stamp").to_pylist():
        earlier = in_force[row["manuscript_key"]]
        if row["verdict"] != "undo":
            earlier.append(row)
        elif earlier:
            earlier.pop()
    return in_force


def latest_verdict(
    settings: Settings, who: str, visible: VisibleJournals = VisibleJournals(), area: Area = MAIN
) -> Given | None:
    """Returns this person's latest verdict of the past day that can still be undone."""
    home = Home.of(settings, area)
    latest = {key: given[-1] for key, given in _verdicts_of_the_past_day(home).items() if given}
    own_stamps = {key: verdict["stamp"] for key, verdict in latest.items() if verdict["who"] == who}
    if not own_stamps:
        return None
    registered = visible.filter(read_manuscripts(home, ["manuscript_key", "journal"], ("manuscript_key", own_stamps)))
    tracked = derived.read(home, OUTCOMES, ["manuscript_key"], ("manuscript_key", registered["manuscript_key"]))
    given = [Given(key, own_stamps[key]) for key in tracked["manuscript_key"].to_pylist()]
    return max(given, key=lambda one: one.stamp, default=None)


def _dossier_and_outcome(settings: Settings, area: Area, key: str, visible: VisibleJournals) -> tuple[Dossier, Row]:
    home = Home.of(settings, area)
    outcomes = derived.read(home, OUTCOMES, ["status", "last_searched"], ("manuscript_key", [key])).to_pylist()
    found = [dossier for batch in dossiers(home, [key], settings.today) for dossier in batch]
    if not outcomes or not found or not visible.covers(found[0].manuscript.journal):
        raise NotTracked
    return found[0], outcomes[0]


def is_hopeless(candidate: Candidate) -> bool:
    return candidate.probability < _HOPELESS or is_ruled_out(candidate)


def _case(settings: Settings, area: Area, dossier: Dossier, outcome: Row, with_hopeless: bool) -> Case:
    model = Models(settings).current()
    own = own_journals(settings)
    [judged] = judge([dossier], model, own)
    match = pending_as_published(judged, outcome, gaps_of(Home.of(settings, area), [dossier.manuscript.key]))
    accepted, refused = verdicts(dossier.reviews)
    in_question = (match.work or match.preprint or Work("")).doi
    if match.work and all(candidate.work.doi != in_question for candidate in judged.candidates):
        # A linked article whose record was not found must still be there to accept or refuse.
        [judged] = judge([replace(dossier, works=[*dossier.works, match.work])], model, own)

    def place(candidate: Candidate) -> tuple[bool, bool, float]:
        return candidate.work.doi != in_question, candidate.work.doi in refused, -candidate.probability

    always_shown = {in_question, *refused}
    if accepted:
        always_shown.add(accepted.doi)
    shown = [
        candidate
        for candidate in sorted(judged.candidates, key=place)
        if with_hopeless or candidate.work.doi in always_shown or not is_hopeless(candidate)
    ]
    return Case(judged, own, match, shown, refused, hidden=len(judged.candidates) - len(shown))


def open_case(
    settings: Settings,
    key: str,
    with_hopeless: bool = False,
    visible: VisibleJournals = VisibleJournals(),
    area: Area = MAIN,
) -> Case:
    dossier, outcome = _dossier_and_outcome(settings, area, key, visible)
    return _case(settings, area, dossier, outcome, with_hopeless)


def _work_to_decide(settings: Settings, case: Case, typed: str, may_fetch: bool) -> Work:
    """Returns the candidate with this DOI, or, if that may be fetched, any work that the source has."""
    known = {candidate.work.doi: candidate.work for candidate in case.judged.candidates}
    doi = typed if typed in known else clean_doi(typed)
    if not doi:
        raise InputError("That is not a DOI. It should look like 10.5555/example.")
    if doi not in known and may_fetch:
        known = open_source(settings).fetch([doi])
    if doi not in known:
        raise InputError(f"No record of {doi} was found. Check the DOI; only Crossref's can be used.")
    return known[doi]


def with_pasted(settings: Settings, case: Case, typed: str) -> Case:
    """Returns the case with the work of this DOI as its first candidate, for a person to look at. Nothing is stored."""
    work = _work_to_decide(settings, case, typed, may_fetch=True)
    judged = case.judged
    is_new = all(candidate.work.doi != work.doi for candidate in judged.candidates)
    if is_new:
        dossier = replace(judged.dossier, works=[*judged.dossier.works, work])
        [judged] = judge([dossier], Models(settings).current(), case.own)
    first = next(candidate for candidate in judged.candidates if candidate.work.doi == work.doi)
    others = [candidate for candidate in case.candidates if candidate.work.doi != work.doi]
    return replace(case, judged=judged, candidates=[first, *others], pasted=work.doi if is_new else "")


def _standing_verdict(settings: Settings, home: Home, key: str) -> Review | None:
    """Reads the latest verdict in force on this manuscript."""
    stored = dossiers(home, [key], settings.today, abstracts=False)
    in_force = verdicts_in_force([review for batch in stored for dossier in batch for review in dossier.reviews])
    return in_force[-1] if in_force else None


def store_verdict(
    settings: Settings, manuscript: Manuscript, review: Review, seen: str | None, area: Area = MAIN
) -> Review | None:
    """Stores a verdict that has been checked, and returns the one that stood before it.

    Give `review.when` as a stamp from before the manuscript was read, so that an erasure since then is noticed.
    """
    row = manuscript_row(manuscript) | {
        "manuscript_key": manuscript.key,
        "query": query_of(manuscript),
        "verdict": review.verdict,
        "doi": review.doi or None,
        "works": works_json([review.work] if review.work else []),
        "who": review.who,
        "in_spot_check": review.in_spot_check,
    }
    home = Home.of(settings, area)
    with holding_off_erasures(home, review.when) as erased:
        if manuscript.key in erased:
            raise NotTracked
        standing = _standing_verdict(settings, home, manuscript.key)  # under the lock, so that two answers cannot cross
        if seen is not None and seen != (standing.when if standing else ""):
            raise DecidedMeanwhile(standing)
        if review.verdict == "undo" and not standing:
            raise InputError("There is no decision on this manuscript to undo.")
        facts.append(home, REVIEWS, [row | {"stamp": stamp()}])
    return standing


def record_verdict(
    settings: Settings,
    key: str,
    verdict: str,
    doi: str,
    who: str,
    visible: VisibleJournals = VisibleJournals(),
    area: Area = MAIN,
    seen: str | None = None,
) -> Review | None:
    """Stores a person's verdict, and returns the one that stood before it. `accept` may name any DOI.

    `seen` is that of the case as the person was shown it. If another verdict stands by now, nothing is stored, and
    DecidedMeanwhile is raised. Without `seen`, the verdict is stored whatever stands.
    """
    if verdict not in ("accept", "refuse", "undo"):
        raise InputError("The verdict must be accept, refuse or undo.")
    began = stamp()
    dossier, outcome = _dossier_and_outcome(settings, area, key, visible)
    work = None
    if verdict != "undo":
        case = _case(settings, area, dossier, outcome, with_hopeless=True)
        work = _work_to_decide(settings, case, doi, may_fetch=verdict == "accept")
    review = Review(verdict, work.doi if work else "", who, began, work)
    return store_verdict(settings, dossier.manuscript, review, seen, area)
