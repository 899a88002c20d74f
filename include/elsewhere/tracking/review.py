"""Puts doubtful matches before a person, and stores that person's verdicts as facts."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.errors import InputError
from elsewhere.matching.decision import is_ruled_out, verdicts, verdicts_in_force
from elsewhere.matching.features import Candidate
from elsewhere.records import Manuscript, Match, Work
from elsewhere.register.manuscripts import read_manuscripts
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.settings import Settings
from elsewhere.snapshot.opening import open_source
from elsewhere.store import derived, facts
from elsewhere.store.areas import MAIN, MATCHING_AREAS, Area
from elsewhere.store.erasures import holding_off_erasures
from elsewhere.store.home import Home, stamp
from elsewhere.store.models import Models
from elsewhere.store.rows import manuscript_row, query_of, works_json
from elsewhere.store.schemas.facts import REVIEWS
from elsewhere.store.schemas.tracking import OUTCOMES
from elsewhere.store.table import Row
from elsewhere.text.dois import clean_doi
from elsewhere.tracking.current import current_outcomes, gaps_of, own_journals, pending_as_published
from elsewhere.tracking.dossiers import Dossier, dossiers
from elsewhere.tracking.scoring.judging import judge

_HOPELESS = 0.01  # a probability


class NotTracked(InputError):
    def __init__(self) -> None:
        super().__init__("That manuscript is not among the outcomes. Choose one from the list.")


@dataclass(frozen=True)
class Case:
    """A manuscript as a reviewer is shown it."""

    manuscript: Manuscript
    match: Match
    candidates: list[Candidate]  # the one in question first, and then the likeliest
    refused: set[str]
    hidden: int  # how many hopeless candidates were left out


def areas_to_review(settings: Settings) -> dict[str, Area]:
    """Returns, by the name of its job, the main area and that of any look-up that has been used."""
    return {
        name: area
        for name, area in MATCHING_AREAS.items()
        if area == MAIN or Home.of(settings, area).exists(derived.path_of(OUTCOMES))
    }


def review_queue(settings: Settings, visible: VisibleJournals = VisibleJournals(), area: Area = MAIN) -> list[str]:
    """Returns the doubtful manuscripts' keys: first those that would be flagged, then the likely and well cited."""
    columns = ["manuscript_key", "journal", "status", "probability", "citations", "would_flag"]
    waiting = visible.filter(current_outcomes(settings, columns, area=area)).filter(pc.field("status") == "review")
    # Each tenfold of citations adds only as much again, so that fame does not put a long shot first.
    fame = pc.log10(pc.add(pc.fill_null(waiting["citations"], 0), 1))
    stakes = pa.table(
        {
            "key": waiting["manuscript_key"],
            "would_flag": pc.fill_null(waiting["would_flag"], False),
            "worth": pc.multiply(waiting["probability"], pc.add(fame, 1)),
        }
    )
    order = [("would_flag", "descending"), ("worth", "descending"), ("key", "ascending")]
    return list(stakes.sort_by(order)["key"].to_pylist())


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
) -> str:
    """Returns the key of the manuscript with this person's latest verdict of the past day that can still be undone."""
    home = Home.of(settings, area)
    latest = {key: given[-1] for key, given in _verdicts_of_the_past_day(home).items() if given}
    own_stamps = {key: verdict["stamp"] for key, verdict in latest.items() if verdict["who"] == who}
    if not own_stamps:
        return ""
    registered = visible.filter(read_manuscripts(home, ["manuscript_key", "journal"], ("manuscript_key", own_stamps)))
    tracked = derived.read(home, OUTCOMES, ["manuscript_key"], ("manuscript_key", registered["manuscript_key"]))
    return str(max(tracked["manuscript_key"].to_pylist(), key=lambda key: own_stamps[key], default=""))


def _dossier_and_outcome(settings: Settings, area: Area, key: str, visible: VisibleJournals) -> tuple[Dossier, Row]:
    home = Home.of(settings, area)
    outcomes = derived.read(home, OUTCOMES, ["status", "last_searched"], ("manuscript_key", [key])).to_pylist()
    found = [dossier for batch in dossiers(home, [key], settings.today) for dossier in batch]
    if not outcomes or not found or not visible.covers(found[0].manuscript.journal):
        raise NotTracked
    return found[0], outcomes[0]


def _is_hopeless(candidate: Candidate) -> bool:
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
        if with_hopeless or candidate.work.doi in always_shown or not _is_hopeless(candidate)
    ]
    return Case(dossier.manuscript, match, shown, refused, len(judged.candidates) - len(shown))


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
    known = {candidate.work.doi: candidate.work for candidate in case.candidates}
    doi = typed if typed in known else clean_doi(typed)
    if not doi:
        raise InputError("That is not a DOI. It should look like 10.5555/example.")
    if doi not in known and may_fetch:
        known = open_source(settings).fetch([doi])
    if doi not in known:
        raise InputError(f"No record of {doi} was found. Check the DOI; only Crossref's can be used.")
    return known[doi]


def record_verdict(
    settings: Settings,
    key: str,
    verdict: str,
    doi: str,
    who: str,
    visible: VisibleJournals = VisibleJournals(),
    area: Area = MAIN,
) -> None:
    """Stores a person's verdict. `accept` may name any DOI, whose record is then fetched."""
    if verdict not in ("accept", "refuse", "undo"):
        raise InputError("The verdict must be accept, refuse or undo.")
    began = stamp()
    dossier, outcome = _dossier_and_outcome(settings, area, key, visible)
    if verdict == "undo":
        if not verdicts_in_force(dossier.reviews):
            raise InputError("There is no decision on this manuscript to undo.")
        works = []
    else:
        case = _case(settings, area, dossier, outcome, with_hopeless=True)
        works = [_work_to_decide(settings, case, doi, may_fetch=verdict == "accept")]
    row = manuscript_row(dossier.manuscript) | {
        "manuscript_key": key,
        "query": query_of(dossier.manuscript),
        "verdict": verdict,
        "doi": works[0].doi if works else None,
        "works": works_json(works),
        "who": who,
    }
    home = Home.of(settings, area)
    with holding_off_erasures(home, began) as erased:
        if key in erased:
            raise NotTracked
        facts.append(home, REVIEWS, [row | {"stamp": stamp()}])
