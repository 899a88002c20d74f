"""Remembers what each outcome was scored from, so that a manuscript is scored again only if any of that has changed.

The table `scored` has a row for each outcome, with checksums of its inputs: the code and the model, the manuscript, its
searches and verdicts, and the refreshed records and fetched abstracts of its candidates.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

import pyarrow as pa

from elsewhere.records import digest
from elsewhere.settings import Settings
from elsewhere.store import derived, facts
from elsewhere.store.areas import Area
from elsewhere.store.code_version import CODE_VERSION
from elsewhere.store.home import Home
from elsewhere.store.schemas.facts import CANDIDATE_WORKS, SCORED, SEARCHES
from elsewhere.store.schemas.journal_metrics import JOURNALS
from elsewhere.store.schemas.tracking import ACCEPTED_OUTCOMES, CANDIDATES, CHANGES, KEY, MANUSCRIPTS, OUTCOMES
from elsewhere.store.sql_steps import SqlStep, run_steps
from elsewhere.tracking.fetched_abstracts import fetched_dois
from elsewhere.tracking.in_house import OwnJournals, own_journals
from elsewhere.tracking.watch import refresh_list, watch_list

# The tables that scoring publishes together, in the order in which they are swapped in.
OUTCOME_TABLES = (MANUSCRIPTS, CANDIDATE_WORKS, CANDIDATES, CHANGES, JOURNALS, ACCEPTED_OUTCOMES, OUTCOMES, SCORED)
_INPUTS = ("rules", "content", "abstract_key", "searches", "error", "gaps", "verdicts", "refresh", "fetched")

# The checksum is doubled for a record that was refreshed after the last search, so that the sum changes when the two
# swap places. The newer of them is the one that is scored.
_REFRESHED_RECORDS = SqlStep(
    "refreshed_records",
    (KEY, SCORED.column("refresh")),
    """
    SELECT
        manuscript_key,
        sum(CASE WHEN refreshes.answer_stamp > watched.answer_stamp THEN 2 * checksum ELSE checksum END)::BIGINT
            AS refresh
    FROM (SELECT manuscript_key, unnest(string_split(dois, chr(10))) AS doi FROM scored)
    JOIN refreshes USING (doi)
    JOIN watched USING (manuscript_key)
    GROUP BY manuscript_key
    """,
)
_FETCHED_ABSTRACTS = SqlStep(
    "fetched_abstracts",
    (KEY, SCORED.column("fetched")),
    """
    SELECT manuscript_key, count(*) AS fetched
    FROM (SELECT manuscript_key, unnest(string_split(bare_dois, chr(10))) AS doi FROM scored)
    JOIN fetched_dois USING (doi)
    GROUP BY manuscript_key
    """,
)
_PRESENT_INPUTS = SqlStep(
    "present_inputs",
    (KEY, *map(SCORED.column, _INPUTS)),
    """
    SELECT watched.*, $rules AS rules, refresh, coalesce(fetched, 0) AS fetched
    FROM watched
    LEFT JOIN refreshed_records USING (manuscript_key)
    LEFT JOIN fetched_abstracts USING (manuscript_key)
    """,
)
_WITH_INPUTS = SqlStep(
    "with_inputs",
    SCORED.columns,
    f"""
    SELECT scored.* EXCLUDE (manuscript_key, {", ".join(_INPUTS)}), present_inputs.*
    FROM scored
    JOIN present_inputs USING (manuscript_key)
    """,
)
# A cover date counts differently before and after it has come. So a score whose latest date still lay ahead, on the day
# of scoring or today, holds only for its own day.
_STILL_CURRENT = SqlStep(
    "still_current",
    SCORED.columns,
    f"""
    SELECT scored.*
    FROM scored
    JOIN present_inputs USING (manuscript_key)
    WHERE {" AND ".join(f"scored.{name} IS NOT DISTINCT FROM present_inputs.{name}" for name in _INPUTS)}
        AND (scored.journals IS NULL OR scored.journals = $journals)
        AND (scored_on = $today OR latest_date IS NULL OR latest_date <= least(scored_on, $today))
    """,
)


def rules_version(model_version: str, in_house: str | None) -> str:
    """Returns a digest of what every manuscript's score depends on."""
    return digest(CODE_VERSION, model_version, in_house)


def as_lines(dois: Iterable[str]) -> str | None:
    return "\n".join(dois) or None


def dois_in(column: pa.ChunkedArray) -> set[str]:
    """Returns every DOI in a column that `as_lines` filled."""
    return {doi for lines in column.drop_null().to_pylist() for doi in lines.split("\n")}


def has_unscored_searches(home: Home) -> bool:
    """Says whether there are searches, and no record of how any was scored."""
    return bool(facts.parts(home, SEARCHES)) and not len(derived.read(home, SCORED, ["rules"]).drop_null())


def read_reusable(home: Home) -> pa.Table:
    """Returns `scored`, or no row if a crash or a deletion has left its tables of different editions."""
    editions = {derived.edition_of(home, table) for table in OUTCOME_TABLES}
    return derived.read(home, SCORED) if len(editions) == 1 else SCORED.empty()


@dataclass(frozen=True)
class ScoringInputs:
    """What the facts say now. They are read before scoring, so a fact that comes meanwhile makes its outcome stale."""

    rules: str
    watched: pa.Table  # rows of `WATCH_LIST`
    refreshes: pa.Table  # rows of `REFRESH_LIST`
    fetched: pa.Array  # the DOIs whose abstracts a service has supplied
    today: date
    own: OwnJournals

    def _join(self, scored: pa.Table, last_step: SqlStep, **parameters: object) -> pa.Table:
        if not len(scored):
            return scored
        tables = {
            "scored": scored,
            "watched": self.watched,
            "refreshes": self.refreshes,
            "fetched_dois": pa.table({"doi": self.fetched}),
        }
        steps = [_REFRESHED_RECORDS, _FETCHED_ABSTRACTS, _PRESENT_INPUTS, last_step]
        return SCORED.conformed(run_steps(steps, tables, rules=self.rules, **parameters))

    def noted_in(self, scored: pa.Table) -> pa.Table:
        """Returns new rows of `scored` with their inputs filled in."""
        return self._join(scored, _WITH_INPUTS)

    def still_current(self, scored: pa.Table) -> pa.Table:
        """Returns the rows of `scored` that scoring again would not change."""
        return self._join(scored, _STILL_CURRENT, today=self.today, journals=self.own.imported_version)


def read_scoring_inputs(settings: Settings, area: Area, model_version: str) -> ScoringInputs:
    home = Home.of(settings, area)
    rules = rules_version(model_version, settings.in_house)
    own = own_journals(settings, area)
    return ScoringInputs(rules, watch_list(settings, area), refresh_list(home), fetched_dois(home), settings.today, own)
