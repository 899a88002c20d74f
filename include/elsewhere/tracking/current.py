"""Shows the outcomes as the facts have them now, also while the published table has yet to catch up.

A page stores a fact and returns at once, and a DAG refreshes the tables later. Until then, a manuscript is judged again
here if a person has given a verdict on it, or if it has a flag and what raised the flag has changed. So a verdict shows
at once, and no page goes on accusing an author on grounds that are gone.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import lru_cache

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.integrity.findings import Finding
from elsewhere.records import Match
from elsewhere.register.manuscripts import read_manuscripts, register_version
from elsewhere.settings import Settings
from elsewhere.store import derived, facts
from elsewhere.store.areas import MAIN, Area
from elsewhere.store.erasures import keys_being_erased
from elsewhere.store.home import Home
from elsewhere.store.home_settings import with_home_settings
from elsewhere.store.models import Models
from elsewhere.store.schemas.facts import REVIEWS, SCORED
from elsewhere.store.schemas.tracking import ACCEPTED_OUTCOMES, OUTCOMES, STANDING_COLUMNS
from elsewhere.store.table import Row, Table, without
from elsewhere.text.spans import Span, spans_from
from elsewhere.tracking.dossiers import dossiers
from elsewhere.tracking.in_house import OwnJournals, own_journals
from elsewhere.tracking.scoring.cache import rules_version
from elsewhere.tracking.scoring.judging import Judged, judge, pending_if_in_gap, pending_if_unsearched
from elsewhere.tracking.scoring.rows import outcome_row

_NO_VERDICT = ""
_DECISIONS = {OUTCOMES: ("rejected", "reference"), ACCEPTED_OUTCOMES: ("accepted",)}  # whose outcomes each table holds


def gaps_of(home: Home, keys: Iterable[str]) -> dict[str, list[Span]]:
    """Returns, by manuscript key, the days that the source lacked at the last search."""
    scored = derived.read(home, SCORED, ["manuscript_key", "gaps"], ("manuscript_key", keys))
    return {row["manuscript_key"]: spans_from(row["gaps"]) for row in scored.to_pylist()}


def pending_as_published(one: Judged, outcome: Row, gaps: dict[str, list[Span]]) -> Match:
    """Returns the match, which stays `pending` if the published outcome was, and no article has been found since."""
    match = pending_if_in_gap(one.match, one.manuscript, gaps.get(one.manuscript.key, []))
    searched_on = None if outcome["status"] == "pending" else outcome["last_searched"]
    return pending_if_unsearched(match, searched_on, None)


def _judge_again(settings: Settings, area: Area, table: Table, keys: Collection[str]) -> dict[str, Row]:
    """Returns the present outcomes of those of these manuscripts that still belong in the table."""
    home = Home.of(settings, area)
    published = derived.read(home, table, where=("manuscript_key", keys)).to_pylist()
    old_rows = {row["manuscript_key"]: row for row in published}
    model = Models(settings).current()
    own = own_journals(settings, area)
    gaps = gaps_of(home, old_rows)
    rows = {}
    for batch in dossiers(home, old_rows, settings.today):
        for one in judge(batch, model, own):
            if one.manuscript.decision not in _DECISIONS[table]:
                continue
            old = old_rows[one.manuscript.key]
            new = old | outcome_row(one, pending_as_published(one, old, gaps), own, settings.today)
            if (new["status"], new["doi"]) != (old["status"], old["doi"]):  # so the two journals are yet to be compared
                new |= {column.name: None for column in STANDING_COLUMNS}
            rows[one.manuscript.key] = new
    return rows


def _keys_with_outdated_flags(home: Home, table: Table, rules: str, own: OwnJournals) -> list[str]:
    """Returns the flagged manuscripts that have changed since they were scored, or were scored by other rules."""
    is_flagged = pc.field("flags").is_valid() & (pc.field("flags") != "in_house")
    is_questioned = pc.field("questions").is_valid() | pc.field("also_published_as").is_valid()
    published = derived.read(home, table, ["manuscript_key", "flags", "questions", "also_published_as"])
    flagged = published.filter(is_flagged | is_questioned)
    if not len(flagged):
        return []
    columns = ["manuscript_key", "content", "abstract_key"]
    where = ("manuscript_key", flagged["manuscript_key"])
    scored = derived.read(home, SCORED, [*columns, "rules", "journals"], where).filter(pc.field("rules") == rules)
    scored = scored.filter(pc.field("journals").is_null() | (pc.field("journals") == own.imported_version))
    as_scored = {tuple(row.values()) for row in scored.select(columns).to_pylist()}
    registered = read_manuscripts(home, columns, where).to_pylist()
    unchanged = {row["manuscript_key"] for row in registered if tuple(row.values()) in as_scored}
    return [key for key in flagged["manuscript_key"].to_pylist() if key not in unchanged]


@dataclass
class _Corrections:
    """What one edition of a table lacks. Every page needs it, and it is slow to work out."""

    outdated_flags: list[str]
    # By manuscript key and the stamp of its latest verdict: its outcome, or None if it no longer has one.
    rows: dict[tuple[str, str], Row | None] = field(default_factory=dict)


@lru_cache(maxsize=8)
def _corrections(settings: Settings, area: Area, table: Table, edition: str, register: str, rules: str) -> _Corrections:
    """Returns one object for as long as the edition, the register and the rules stay the same. Callers fill it."""
    return _Corrections(_keys_with_outdated_flags(Home.of(settings, area), table, rules, own_journals(settings, area)))


def _verdicts_since(home: Home, edition: str, key: str) -> dict[str, str]:
    """Returns, by manuscript key, the stamp of the latest verdict that this edition may lack."""
    where = ("manuscript_key", [key]) if key else None
    recent = facts.read(home, REVIEWS, ["manuscript_key"], where, since=edition).filter(pc.field("stamp") > edition)
    return {row["manuscript_key"]: row["stamp"] for row in recent.sort_by("stamp").to_pylist()}


def current_outcomes(
    settings: Settings, columns: list[str] | None = None, key: str = "", area: Area = MAIN, table: Table = OUTCOMES
) -> pa.Table:
    """Returns the outcomes with everything that the published table still lacks. With `key`, only that manuscript's."""
    home = Home.of(settings, area)
    edition = derived.edition_of(home, table)
    outcomes = derived.read(home, table, columns, ("manuscript_key", [key]) if key else None)
    if not len(outcomes):
        return outcomes
    rules = rules_version(Models(settings).version_in_use(), with_home_settings(settings).in_house)
    known = _corrections(settings, area, table, edition, register_version(home), rules)
    outdated = {one: _NO_VERDICT for one in known.outdated_flags if key in ("", one)} | _verdicts_since(
        home, edition, key
    )

    if unknown := [one for one, verdict in outdated.items() if (one, verdict) not in known.rows]:
        judged = _judge_again(settings, area, table, unknown)
        known.rows.update({(one, outdated[one]): judged.get(one) for one in unknown})
    if outdated:
        corrected = table.build([row for version in outdated.items() if (row := known.rows[version])])
        outcomes = pa.concat_tables(
            [table.conformed(corrected, columns), without(outcomes, "manuscript_key", outdated)]
        )
    erased = keys_being_erased(home)
    return without(outcomes, "manuscript_key", erased) if erased else outcomes


def findings_of(settings: Settings, key: str) -> list[Finding]:
    """Returns one manuscript's date flags and questions with all their evidence, from the facts as they are now."""
    home = Home.of(settings)
    if key in keys_being_erased(home):
        return []
    model = Models(settings).current()
    own = own_journals(settings)
    judged = [one for batch in dossiers(home, [key], settings.today) for one in judge(batch, model, own)]
    return [finding for one in judged for finding in one.findings]
