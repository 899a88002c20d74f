"""Brings everything that is derived up to date with the facts, without any request.

`STEPS` is the one place that says what follows from a fact. A command, a DAG task or a page stores its fact and calls
`refresh`, which runs the steps whose inputs have changed. No caller names a step.
"""

from collections.abc import Sequence
from dataclasses import replace

from elsewhere.analytics.tables import publish_analytics
from elsewhere.apc.publish import LEDGER_TABLES, groups_file, publish_ledger
from elsewhere.apc.records import has_ledger
from elsewhere.apc.rejections import publish_rejection_apcs
from elsewhere.desk.flags import publish_flag_states
from elsewhere.jobs.erase import erase_from_home, import_inbox_before_erasure, note_finished
from elsewhere.jobs.steps import (
    Effort,
    Job,
    Step,
    asked_for,
    editions_of,
    facts_in,
    files_in,
    has_any,
    home_settings,
    model_in_use,
    run_stale,
    values_in,
)
from elsewhere.journal_metrics.catalogue import CHOSEN_KIND
from elsewhere.journal_metrics.fetching import list_prices
from elsewhere.linking.articles import CORPORA, REMARKS, publish_articles
from elsewhere.linking.findings import publish_findings
from elsewhere.linking.likely_pairs import publish_likely_pairs
from elsewhere.linking.own_records import OF_A_WORK, OF_AN_OUTCOME
from elsewhere.register.imports import publish_imports
from elsewhere.register.manuscripts import register_version, update_register
from elsewhere.reports.report import REPORT, publish_report
from elsewhere.settings import Settings
from elsewhere.spot_check.publish import publish_spot_checks
from elsewhere.store import derived
from elsewhere.store.areas import LEDGER, LEDGER_LOOKUP, LOOKUP, MAIN, Area
from elsewhere.store.editions import CURRENT_EDITION, keep_edition
from elsewhere.store.erasures import unfinished_erasures
from elsewhere.store.home import Home
from elsewhere.store.home_settings import Extra, remember_settings
from elsewhere.store.locks import Lock
from elsewhere.store.schemas import (
    analytics,
    apc,
    desk,
    facts,
    journal_metrics,
    linking,
    spot_checks,
    tracking,
    training,
)
from elsewhere.store.table import USERS_TABLES, Table
from elsewhere.tracking.changes import Cause
from elsewhere.tracking.publish import publish_outcomes
from elsewhere.tracking.scoring.cache import OUTCOME_TABLES
from elsewhere.tracking.works import publish_works
from elsewhere.training.pairs import publish_pairs

__all__ = [
    "STATISTICS",
    "STEPS",
    "Effort",
    "finish_erasures",
    "publish_again",
    "refresh",
    "refresh_tables",
    "stale_tables",
]

# Below, `facts`, `tracking` and their like are the modules of store/schemas/ that declare those tables.
# Each of these is the view of its name in analytics/sql/.
STATISTICS = (
    analytics.PLACES,
    analytics.FATE,
    analytics.TIME_TO_PUBLICATION,
    analytics.DESTINATIONS,
    analytics.CITATION_RATES,
    analytics.GOT_AWAY,
    analytics.MOVES,
    analytics.FIELD_CITATIONS,
    analytics.INTEGRITY,
    analytics.AUDIT,
)
_FINDINGS = (linking.PATHS, linking.RESUBMISSIONS, linking.SIMULTANEOUS, linking.EXAMINED_PAIRS)
_IN_AN_EDITION = [table for table in (*OUTCOME_TABLES, tracking.WORKS, *STATISTICS) if table.folder == USERS_TABLES]


def _register(job: Job) -> str:
    return register_version(job.home)


def _has_outcomes(job: Job) -> bool:
    return bool(derived.edition_of(job.home, tracking.OUTCOMES))


def _keeps_findings(job: Job) -> bool:
    return bool(asked_for(Extra.FINDINGS)(job) or derived.edition_of(job.home, linking.SIMULTANEOUS))


def _matching_steps(name: str, area: Area) -> list[Step]:
    """Returns the steps that turn an area's searches and verdicts into outcomes.

    An area has them once it holds anything to track, or has had a run, which publishes even empty tables.
    """
    if area.holds_references:
        what_is_tracked = [facts_in(facts.REFERENCES, area=area)]
        is_wanted = has_any(facts.REFERENCES, desk.RUN_LOG, area=area)
    else:
        metrics = (journal_metrics.METRIC_IMPORTS, journal_metrics.GIVEN_ISSNS)
        open_metrics = (journal_metrics.OPENALEX_JOURNALS, journal_metrics.OPENALEX_PAPERS)
        what_is_tracked = [_register, home_settings("track_accepted", CHOSEN_KIND), facts_in(*metrics, *open_metrics)]
        is_wanted = has_any(facts.IMPORT_LOG, desk.RUN_LOG)
    return [
        Step(
            name=f"{name}outcomes",
            make=lambda job: publish_outcomes(job.settings, area, job.cause, job.cores),
            inputs=[
                *what_is_tracked,
                facts_in(facts.SEARCHES, facts.REFRESHES, facts.ABSTRACTS, facts.REVIEWS, area=area),
                home_settings("in_house"),
                model_in_use,
            ],
            tables=OUTCOME_TABLES,
            is_wanted=is_wanted,
            area=area,
            depends_on_today=True,
        ),
        Step(
            name=f"{name}works",
            make=lambda job: publish_works(Home.of(job.settings, area)),
            inputs=[editions_of(facts.CANDIDATE_WORKS, area=area)],
            tables=[tracking.WORKS],
            is_wanted=is_wanted,
            area=area,
        ),
    ]


# In the order in which they run. A step reads only facts, and the tables of the steps above it.
STEPS = (
    Step(
        name="register",
        make=lambda job: update_register(job.home),
        inputs=[_register],
        tables=[facts.REGISTER],
        is_wanted=has_any(facts.IMPORT_LOG),
        lock=Lock.REGISTER,
        effort=Effort.LIGHT,
    ),
    Step(
        name="imports",
        make=lambda job: publish_imports(job.home),
        inputs=[facts_in(facts.IMPORT_LOG, facts.PROBLEM_LOG)],
        tables=[tracking.IMPORTS, tracking.INGEST_PROBLEMS],
        is_wanted=has_any(facts.IMPORT_LOG, facts.PROBLEM_LOG, desk.RUN_LOG),
        lock=Lock.REGISTER,
        effort=Effort.LIGHT,
    ),
    *_matching_steps("lookup-", LOOKUP),
    *_matching_steps("ledger-lookup-", LEDGER_LOOKUP),
    Step(
        name="ledger",
        make=lambda job: publish_ledger(job.settings),
        inputs=[
            facts_in(apc.RECORDS, apc.APC_IMPORT_LOG, area=LEDGER),
            facts_in(facts.REVIEWS, area=LEDGER_LOOKUP),
            editions_of(tracking.OUTCOMES, area=LEDGER_LOOKUP),
            lambda job: groups_file(job.settings),
        ],
        tables=LEDGER_TABLES,
        is_wanted=lambda job: has_ledger(job.settings),
        lock=Lock.LEDGER,
        reads_users_files=True,
        holds_manuscripts=False,
    ),
    Step(
        name="likely-pairs",
        make=lambda job: publish_likely_pairs(job.settings, job.cores),
        inputs=[_register, model_in_use],
        tables=[linking.LIKELY_PAIRS],
        is_wanted=_keeps_findings,
        lock=Lock.LINKING,
        effort=Effort.HEAVY,
    ),
    *_matching_steps("", MAIN),
    Step(
        name="statistics",
        make=lambda job: publish_analytics(job.settings, STATISTICS),
        inputs=[editions_of(tracking.OUTCOMES, tracking.ACCEPTED_OUTCOMES)],
        tables=STATISTICS,
        is_wanted=_has_outcomes,
        depends_on_today=True,
    ),
    Step(
        name="edition",
        make=lambda job: keep_edition(job.home, _IN_AN_EDITION),
        inputs=[editions_of(*_IN_AN_EDITION)],
        files=[CURRENT_EDITION],
        is_wanted=_has_outcomes,
    ),
    Step(
        name="rejection-charges",
        make=lambda job: publish_rejection_apcs(job.home),
        inputs=[editions_of(tracking.OUTCOMES, apc.PAYMENTS), facts_in(journal_metrics.OPENALEX_JOURNALS)],
        tables=[apc.REJECTION_APCS],
        is_wanted=lambda job: _has_outcomes(job) and (has_ledger(job.settings) or list_prices(job.home)),
    ),
    Step(
        name="findings",
        make=lambda job: publish_findings(job.settings),
        inputs=[
            _register,
            model_in_use,
            editions_of(linking.LIKELY_PAIRS, linking.LINKS, linking.NEVER_LINK),
            editions_of(tracking.OUTCOMES, tracking.ACCEPTED_OUTCOMES),
        ],
        tables=_FINDINGS,
        is_wanted=_keeps_findings,
    ),
    Step(
        name="flags",
        make=lambda job: publish_flag_states(job.settings),
        inputs=[_register, editions_of(tracking.OUTCOMES, linking.SIMULTANEOUS), facts_in(desk.FLAG_NOTE_LOG)],
        tables=[desk.FLAG_STATES],
        is_wanted=lambda job: _has_outcomes(job) or _keeps_findings(job),
    ),
    Step(
        name="spot-checks",
        make=lambda job: publish_spot_checks(job.settings),
        inputs=[_register, editions_of(tracking.OUTCOMES), facts_in(spot_checks.SPOT_CHECK_ENTRIES, facts.REVIEWS)],
        tables=[spot_checks.SPOT_CHECKS],
        is_wanted=_has_outcomes,
        depends_on_today=True,
    ),
    Step(
        name="report",
        make=lambda job: publish_report(job.settings),
        inputs=[
            editions_of(tracking.OUTCOMES, tracking.WORKS, *STATISTICS, *_FINDINGS),
            editions_of(desk.FLAG_STATES, apc.REJECTION_APCS, spot_checks.SPOT_CHECKS),
        ],
        files=[REPORT],
        is_wanted=asked_for(Extra.REPORT),
        depends_on_today=True,
    ),
    Step(
        name="articles",
        make=lambda job: publish_articles(job.settings, job.cores),
        inputs=[
            _register,
            values_in(tracking.OUTCOMES, OF_AN_OUTCOME),
            values_in(tracking.ACCEPTED_OUTCOMES, OF_AN_OUTCOME),
            values_in(tracking.WORKS, OF_A_WORK),
            values_in(linking.PATHS, ["path", "step", "manuscript_key"]),
            facts_in(facts.REVIEWS),
            editions_of(linking.PREPARED, linking.LINKS, linking.NEVER_LINK),
            files_in(CORPORA),
        ],
        tables=[linking.ARTICLES, linking.ARTICLE_SOURCES, linking.RETIRED_IDS],
        files=[REMARKS],
        is_wanted=asked_for(Extra.ARTICLES),
        lock=Lock.LINKING,
        effort=Effort.HEAVY,
        reads_users_files=True,
    ),
    Step(
        name="training-pairs",
        make=lambda job: publish_pairs(job.home),
        inputs=[facts_in(training.ARXIV_PAPERS, training.ARXIV_SEARCHES)],
        tables=[training.TRAINING_PAIRS],
        is_wanted=has_any(training.ARXIV_SEARCHES),
        lock=Lock.TRAINING_PAIRS,
        effort=Effort.HEAVY,
        holds_manuscripts=False,
    ),
)


def _erase_and_refresh(job: Job, insist_on: Sequence[Table]) -> None:
    """Carries out the erasures that have been noted, and derives again all that held their manuscripts.

    An erasure counts as finished only at the end, so one that is interrupted is done again from the start.
    Hold the lock LINKING. The others are taken in the order that `store/locks.py` declares.
    """
    tombstones = unfinished_erasures(job.home)
    confidential = [step for step in STEPS if step.holds_manuscripts]
    if tombstones:
        job = Job(job.settings, "erasure", job.cores)
        import_inbox_before_erasure(job.settings, tombstones)
        with job.home.lock(Lock.TABLES), job.home.lock(Lock.ERASURE), job.home.lock(Lock.REGISTER):
            tombstones = [erase_from_home(job.home, tombstone) for tombstone in tombstones]
            for step in confidential:
                step.forget(job)
    could_not_run = run_stale(STEPS, job)
    for step in could_not_run:
        if tombstones and step in confidential:  # its old tables still hold what was erased
            step.remove_tables(job)
    note_finished(job.home, tombstones)
    if insist_on:  # only now may a faulty file raise its error, since it must not hold up an erasure
        run_stale(STEPS, job, insist_on)


def refresh(
    settings: Settings,
    cause: Cause = "run",
    cores: int = 1,
    up_to: Effort = Effort.HEAVY,
    insist_on: Sequence[Table] = (),
) -> None:
    """Runs every stale step. `cause` is what `changes` gives as the reason for any news.

    A caller that another job will follow can stop short with `up_to`. A full refresh also carries out any erasure that
    has been noted. A faulty file of the user's is an error if it holds up a table in `insist_on`, and else a warning.
    """
    job = Job(remember_settings(settings), cause, cores)
    if up_to is Effort.HEAVY and unfinished_erasures(job.home):
        with job.home.lock(Lock.LINKING):
            _erase_and_refresh(job, insist_on)
    else:
        run_stale([step for step in STEPS if step.effort <= up_to], job, insist_on)


def finish_erasures(settings: Settings, cores: int = 1) -> bool:
    """Refreshes the home if an erasure is unfinished, and says whether one was."""
    is_unfinished = bool(unfinished_erasures(Home.of(settings)))
    if is_unfinished:
        refresh(settings, "erasure", cores)
    return is_unfinished


def refresh_tables(settings: Settings, *tables: Table, area: Area = MAIN, cores: int = 1) -> None:
    """Brings only these tables up to date, for a job that must read them before it goes on.

    The steps above theirs are not run. So it suits only tables whose steps read facts and no stale table: the
    outcomes, the payments and the training pairs.
    """
    job = Job(remember_settings(settings), "run", cores)
    for step in STEPS:
        if step.area == area and any(table in step.tables for table in tables):
            run_stale([replace(step, is_wanted=lambda _: True)], job, tables)


def publish_again(settings: Settings) -> None:
    """Writes the tables again even if nothing has changed, but repeats no heavy step for that."""
    for step in STEPS:
        if step.effort < Effort.HEAVY:
            step.forget(Job(settings))
    refresh(settings)


def stale_tables(settings: Settings) -> list[str]:
    """Returns the names of the users' tables whose own inputs have changed since they were published."""
    job = Job(settings)
    stale = [step for step in STEPS if step.area == MAIN and step.is_stale(job, ignore_the_day=True)]
    return [table.name for step in stale for table in step.tables if table.folder == USERS_TABLES]
