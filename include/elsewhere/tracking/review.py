"""People's verdicts: recorded as facts, and shown at once, before the tables catch up."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from functools import lru_cache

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
from elsewhere.store.home import Home, stamp
from elsewhere.store.home_settings import with_home_settings
from elsewhere.store.models import Models
from elsewhere.store.rows import manuscript_row, query_of, works_json
from elsewhere.store.schemas.facts import REVIEWS, SCORED
from elsewhere.store.schemas.tracking import OUTCOMES, STANDING_COLUMNS
from elsewhere.store.table import Row, without
from elsewhere.text.dois import clean_doi
from elsewhere.text.spans import Span, spans_from
from elsewhere.tracking.dossiers import Dossier, dossiers
from elsewhere.tracking.in_house import OwnJournals
from elsewhere.tracking.scoring.judging import Judged, judge, outcome_row, pending_if_in_gap, pending_if_unsearched

_HOPELESS = 0.01  # a probability


@dataclass(frozen=True)
class Case:
    manuscript: Manuscript
    match: Match
    candidates: list[Candidate]  # the one in question first, and then the likeliest
    refused: set[str]
    hidden: int  # how many hopeless candidates were left out


def _gaps(home: Home, keys: Iterable[str]) -> dict[str, list[Span]]:
    scored = derived.read(home, SCORED, ["manuscript_key", "gaps"], ("manuscript_key", keys))
    return {row["manuscript_key"]: spans_from(row["gaps"]) for row in scored.to_pylist()}


def _as_searched(one: Judged, outcome: Row, gaps: dict[str, list[Span]]) -> Match:
    match = pending_if_in_gap(one.match, one.manuscript, gaps.get(one.manuscript.key, []))
    return pending_if_unsearched(match, outcome["last_searched"] if outcome["status"] != "pending" else None, None)


def _own_journals(settings: Settings) -> OwnJournals:
    return OwnJournals(with_home_settings(settings).in_house or "")


def _outcomes_now(settings: Settings, keys: Collection[str]) -> dict[str, Row]:
    home, rows = Home.of(settings), {}
    before = {
        row["manuscript_key"]: row for row in derived.read(home, OUTCOMES, where=("manuscript_key", keys)).to_pylist()
    }
    model, own, gaps = Models(settings).current(), _own_journals(settings), _gaps(home, before)
    for one in (one for batch in dossiers(home, before, settings.today) for one in judge(batch, model, own)):
        old = before[one.manuscript.key]
        new = outcome_row(one.dossier, _as_searched(one, old, gaps), own, settings.today)
        is_same_paper = (old["status"], old["doi"]) == (new["status"], new["doi"])
        rows[one.manuscript.key] = (
            old | new | ({} if is_same_paper else {column.name: None for column in STANDING_COLUMNS})
        )
    return rows


@lru_cache(maxsize=4)
def _outcomes_since(settings: Settings, edition: str) -> dict[str, Row | None]:
    """By the stamp of a verdict, the outcome that it left. Every page needs them all, and each is slow to work out."""
    return {}


def current_outcomes(settings: Settings, columns: list[str] | None = None, key: str = "") -> pa.Table:
    """The published outcomes, with the verdicts given since. With `key`, only that manuscript's."""
    home = Home.of(settings)
    edition = derived.edition_of(home, OUTCOMES)
    where = ("manuscript_key", [key]) if key else None
    outcomes = derived.read(home, OUTCOMES, columns, where)
    recent = facts.read(home, REVIEWS, ["manuscript_key"], where, edition[:8]).filter(pc.field("stamp") > edition)
    if not len(recent):
        return outcomes
    latest = {row["manuscript_key"]: row["stamp"] for row in recent.sort_by("stamp").to_pylist()}
    known = _outcomes_since(settings, edition)
    if unknown := [key for key, stamped in latest.items() if stamped not in known]:
        judged = _outcomes_now(settings, unknown)
        known.update({latest[key]: judged.get(key) for key in unknown})
    rows = OUTCOMES.build([row for stamped in latest.values() if (row := known[stamped])])
    return pa.concat_tables([OUTCOMES.conformed(rows, columns), without(outcomes, "manuscript_key", latest)])


def review_queue(settings: Settings, visible: VisibleJournals = VisibleJournals()) -> list[str]:
    """The keys of the doubtful manuscripts: those that would be flagged first, then the likely and well cited."""
    columns = ["manuscript_key", "journal", "status", "probability", "citations", "would_flag"]
    waiting = visible.filter(current_outcomes(settings, columns)).filter(pc.field("status") == "review")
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


def latest_verdict(settings: Settings, who: str, visible: VisibleJournals = VisibleJournals()) -> str:
    """The key of the manuscript with this person's latest verdict of the past day that can still be undone."""
    home, stacks = Home.of(settings), dict[str, list[Row]]()
    since = f"{datetime.now(UTC) - timedelta(days=1):%Y%m%dT%H%M%S}"
    recent = facts.read(home, REVIEWS, ["manuscript_key", "verdict", "who"], since=since)
    for row in recent.filter(pc.field("stamp") > since).sort_by("stamp").to_pylist():
        stack = stacks.get(row["manuscript_key"], [])
        stacks[row["manuscript_key"]] = stack[:-1] if row["verdict"] == "undo" else [*stack, row]
    own = {key: stack[-1]["stamp"] for key, stack in stacks.items() if stack and stack[-1]["who"] == who}
    if not own:
        return ""
    registered = visible.filter(read_manuscripts(home, ["manuscript_key", "journal"], ("manuscript_key", own)))
    tracked = derived.read(home, OUTCOMES, ["manuscript_key"], ("manuscript_key", registered["manuscript_key"]))
    return str(max(tracked["manuscript_key"].to_pylist(), key=own.__getitem__, default=""))


def _dossier(settings: Settings, key: str, visible: VisibleJournals) -> tuple[Dossier, Row]:
    home = Home.of(settings)
    for outcome in derived.read(home, OUTCOMES, ["status", "last_searched"], ("manuscript_key", [key])).to_pylist():
        for [dossier] in dossiers(home, [key], settings.today):
            if visible.covers(dossier.manuscript.journal):
                return dossier, outcome
    raise InputError("That manuscript is not among the outcomes. Choose one from the list.")


def _is_hopeless(candidate: Candidate) -> bool:
    return candidate.probability < _HOPELESS or is_ruled_out(candidate)


def open_case(
    settings: Settings, key: str, with_hopeless: bool = False, visible: VisibleJournals = VisibleJournals()
) -> Case:
    return _case(settings, *_dossier(settings, key, visible), with_hopeless)


def _case(settings: Settings, dossier: Dossier, outcome: Row, with_hopeless: bool) -> Case:
    model, own = Models(settings).current(), _own_journals(settings)
    [judged] = judge([dossier], model, own)
    match = _as_searched(judged, outcome, _gaps(Home.of(settings), [dossier.manuscript.key]))
    accepted, refused = verdicts(dossier.reviews)
    in_question = (match.work or match.preprint or Work("")).doi
    if match.work and all(candidate.work.doi != in_question for candidate in judged.candidates):
        # A linked article whose record was not found must still be there to accept or refuse.
        [judged] = judge([replace(dossier, works=[*dossier.works, match.work])], model, own)
    ordered = sorted(
        judged.candidates, key=lambda c: (c.work.doi != in_question, c.work.doi in refused, -c.probability)
    )
    always_shown = {in_question, *refused, *([accepted.doi] if accepted else [])}
    shown = [c for c in ordered if with_hopeless or c.work.doi in always_shown or not _is_hopeless(c)]
    return Case(dossier.manuscript, match, shown, refused, len(ordered) - len(shown))


def record_verdict(
    settings: Settings, key: str, verdict: str, doi: str, who: str, visible: VisibleJournals = VisibleJournals()
) -> None:
    """`accept` may name any DOI, whose record is then fetched. Publish afterwards to bring it into the tables."""
    if verdict not in ("accept", "refuse", "undo"):
        raise InputError("The verdict must be accept, refuse or undo.")
    (dossier, outcome), works = _dossier(settings, key, visible), []
    if verdict == "undo":
        if not verdicts_in_force(dossier.reviews):
            raise InputError("There is no decision on this manuscript to undo.")
    else:
        known = {c.work.doi: c.work for c in _case(settings, dossier, outcome, with_hopeless=True).candidates}
        doi = doi if doi in known else clean_doi(doi)
        if not doi:
            raise InputError("That is not a DOI. It should look like 10.5555/example.")
        if doi not in known and verdict == "accept":
            known = open_source(settings).fetch([doi])
        if doi not in known:
            raise InputError(f"No record of {doi} was found. Check the DOI; only Crossref's can be used.")
        works = [known[doi]]
    row = {"manuscript_key": key, "verdict": verdict, "doi": works[0].doi if works else None, "who": who}
    row = manuscript_row(dossier.manuscript) | {"query": query_of(dossier.manuscript)} | row
    facts.append(Home.of(settings), REVIEWS, [row | {"works": works_json(works), "stamp": stamp()}])
