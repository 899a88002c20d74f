"""Publishes the outcomes and their companion tables, scoring only the manuscripts whose inputs have changed."""

from collections import Counter
from collections.abc import Collection, Iterator

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.journal_metrics.moves import Standing
from elsewhere.matching.model import Model
from elsewhere.records import STATUSES
from elsewhere.register.manuscripts import read_manuscripts
from elsewhere.settings import Settings
from elsewhere.store import derived
from elsewhere.store.areas import MAIN, Area
from elsewhere.store.home import Home
from elsewhere.store.home_settings import with_home_settings
from elsewhere.store.models import Models
from elsewhere.store.schemas.facts import CANDIDATE_WORKS, SCORED
from elsewhere.store.schemas.journal_metrics import JOURNALS
from elsewhere.store.schemas.tracking import ACCEPTED_OUTCOMES, CANDIDATES, CHANGES, MANUSCRIPTS, OUTCOMES
from elsewhere.store.sql_steps import SqlStep, run_steps
from elsewhere.store.table import among, with_columns, without
from elsewhere.tracking.changes import Cause, Publication, record_changes
from elsewhere.tracking.scoring.batches import Scores, score_in_batches
from elsewhere.tracking.scoring.cache import OUTCOME_TABLES, ScoringInputs, read_reusable, read_scoring_inputs
from elsewhere.tracking.scoring.early_scores import usable_early_scores

_ORDER = [(name, "ascending") for name in ("journal", "manuscript_id", "submitted", "title", "manuscript_key")]

# These days move with every search and refresh, even one that finds nothing new and so costs no scoring.
# - A manuscript that is pending for a gap in the snapshot, and not for a failure, has not been watched at all.
# - The citations are as recent as the source that last gave the paper's record. The four cases are: the record says its
#   own day, as a synced snapshot's do; the last search gave it; a refresh since then did; or something earlier did.
_WATCH_DAYS = SqlStep(
    "watch_days",
    tuple(map(OUTCOMES.column, ("last_searched", "watched_until", "citations_on"))),
    """
    SELECT
        watched.searched_on AS last_searched,
        CASE WHEN status = 'pending' AND watched.error IS NULL THEN NULL ELSE watched.complete_until END
            AS watched_until,
        CASE
            WHEN has_dated_count THEN outcomes.citations_on
            WHEN in_last_search THEN greatest(watched.complete_until, refreshes.complete_until)
            WHEN refreshes.answer_stamp > coalesce(watched.answer_stamp, '') THEN refreshes.complete_until
            ELSE greatest(outcomes.citations_on, refreshes.complete_until)
        END AS citations_on
    FROM outcomes
    JOIN watched USING (manuscript_key)
    JOIN scored USING (manuscript_key)
    LEFT JOIN refreshes ON refreshes.doi = scored.doi
    ORDER BY place
    """,
)


def _new_scores(
    settings: Settings, area: Area, model: Model, inputs: ScoringInputs, stale: pa.Table, cores: int
) -> Iterator[Scores]:
    """Yields scores for the stale manuscripts: first those that a run has made early, and then the rest."""
    for scores in usable_early_scores(Home.of(settings, area), inputs, stale):
        stale = without(stale, "manuscript_key", scores.scored["manuscript_key"])
        yield scores
    yield from score_in_batches(settings, area, model, inputs, stale, cores)


def _carry_over(home: Home, new: derived.Edition, keys: pa.ChunkedArray) -> list[pa.Table]:
    """Adds these manuscripts' published candidates to the new edition, and returns their published outcomes."""
    if not len(keys):
        return []
    where = ("manuscript_key", keys)
    new.carry_over(CANDIDATES, where)
    new.carry_over(CANDIDATE_WORKS, where)
    return [derived.read(home, table, where=where) for table in (OUTCOMES, ACCEPTED_OUTCOMES)]


def _with_watch_days(outcomes: pa.Table, scored: pa.Table, inputs: ScoringInputs) -> pa.Table:
    numbered = with_columns(
        outcomes.select(["manuscript_key", "status", "citations_on"]), place=pa.arange(0, len(outcomes))
    )
    tables = {"outcomes": numbered, "scored": scored, "watched": inputs.watched, "refreshes": inputs.refreshes}
    days = run_steps([_WATCH_DAYS], tables)
    return with_columns(outcomes, **{name: days[name] for name in days.column_names})


def _score_all(
    settings: Settings, area: Area, model: Model, inputs: ScoringInputs, new: derived.Edition, cores: int
) -> pa.Table:
    """Returns every tracked manuscript's outcome. The candidates are too many to hold, and go straight into `new`."""
    home = Home.of(settings, area)
    current = inputs.still_current(read_reusable(home))
    stale = without(inputs.watched, "manuscript_key", current["manuscript_key"])
    outcome_pieces = [OUTCOMES.empty()]
    scored_pieces = [current]
    for scores in _new_scores(settings, area, model, inputs, stale, cores):
        outcome_pieces.append(scores.outcomes)
        scored_pieces.append(scores.scored)
        new.add(CANDIDATES, scores.candidates)
        new.add(CANDIDATE_WORKS, scores.works)
    outcome_pieces += _carry_over(home, new, current["manuscript_key"])
    scored = pa.concat_tables(scored_pieces)
    new.add(SCORED, scored)
    return _with_watch_days(pa.concat_tables(outcome_pieces), scored, inputs).sort_by(_ORDER)


def publish_outcomes(settings: Settings, area: Area, cause: Cause, cores: int = 1) -> None:
    """Publishes `OUTCOME_TABLES` from the stored searches and verdicts. It makes no request."""
    home = Home.of(settings, area)
    with derived.edition(home, *OUTCOME_TABLES) as new:
        settings = with_home_settings(settings)
        model = Models(settings).current()
        inputs = read_scoring_inputs(settings, area, model.version)
        outcomes = _score_all(settings, area, model, inputs, new, cores)

        # A reference was rejected by no journal, so it has none whose standing could be compared.
        standing = None if area.holds_references else Standing(home, outcomes)
        if standing:
            outcomes = standing.in_outcomes()
        accepted_keys = inputs.watched.filter(pc.field("decision") == "accepted")["manuscript_key"]
        rejected = without(outcomes, "manuscript_key", accepted_keys) if len(accepted_keys) else outcomes
        new.add(OUTCOMES, rejected)
        new.add(ACCEPTED_OUTCOMES, among(outcomes, "manuscript_key", accepted_keys))
        new.add(JOURNALS, standing.journals(rejected) if standing else [])

        manuscripts = read_manuscripts(home, MANUSCRIPTS.schema.names, ("manuscript_key", outcomes["manuscript_key"]))
        new.add(MANUSCRIPTS, manuscripts.sort_by(_ORDER))
        publication = Publication(new.name, settings.today, cause)
        new.add(CHANGES, record_changes(home, rejected, inputs.watched, publication))


def read_outcomes(settings: Settings, keys: Collection[str] | None = None, area: Area = MAIN) -> pa.Table:
    """Returns the published outcomes of these manuscripts, or of all."""
    return derived.read(Home.of(settings, area), OUTCOMES, where=None if keys is None else ("manuscript_key", keys))


def count_statuses(settings: Settings) -> dict[str, int]:
    """Returns how many rejected manuscripts have each status in the published outcomes."""
    counts = Counter(derived.read(Home.of(settings), OUTCOMES, ["status"])["status"].to_pylist())
    return {status: counts[status] for status in STATUSES}
