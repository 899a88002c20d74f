"""Records what has changed in each manuscript's outcome. The log is a fact, so a deleted table repeats no news."""

from collections.abc import Iterator
from datetime import date
from typing import Any, Literal, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.register.manuscripts import key_aliases, read_manuscripts, under_present_keys
from elsewhere.store import facts
from elsewhere.store.home import Home
from elsewhere.store.schemas.facts import CHANGE_LOG
from elsewhere.store.schemas.tracking import CHANGES, KEY, OUTCOMES
from elsewhere.store.sql_steps import SqlStep, run_steps
from elsewhere.store.table import Column, Row, among, with_columns

Cause = Literal["run", "review", "model", "withdrawal", "renaming", "erasure"]


class Publication(NamedTuple):
    name: str
    day: date
    cause: Cause


class _State(NamedTuple):
    """What is told of an outcome. Everything is None for a manuscript that has none."""

    status: str | None
    doi: str | None
    preprint_doi: str | None
    flags: str | None

    @classmethod
    def in_row(cls, row: Row, prefix: str) -> "_State":
        return cls(*(row[prefix + name] for name in cls._fields))

    @property
    def published_doi(self) -> str | None:
        return self.doi if self.status == "published" else None

    @property
    def raised_flags(self) -> set[str]:
        return set((self.flags or "").split()) - {"in_house"}


def _state_columns(prefix: str) -> list[Column]:
    return [column._replace(name=prefix + column.name) for column in map(OUTCOMES.column, _State._fields)]


_OLD_STATES = SqlStep(
    "old_states",
    (KEY, *_state_columns("old_")),
    """
    SELECT
        manuscript_key,
        new_status AS old_status, new_doi AS old_doi, new_preprint_doi AS old_preprint_doi, new_flags AS old_flags
    FROM log
    QUALIFY row_number() OVER (PARTITION BY manuscript_key ORDER BY stamp DESC) = 1
    """,
)
# A new manuscript that only waits for its first search is no news. So its first change is the same, whether or not the
# tables were published between its import and that search.
_CHANGED_STATES = SqlStep(
    "changed_states",
    (KEY, *_state_columns("old_"), *_state_columns("new_"), OUTCOMES.column("flag_dois")),
    """
    SELECT *, status AS new_status, doi AS new_doi, preprint_doi AS new_preprint_doi, flags AS new_flags
    FROM outcomes
    FULL JOIN old_states USING (manuscript_key)
    LEFT JOIN watched USING (manuscript_key)
    WHERE (old_status, old_doi, old_preprint_doi, old_flags) IS DISTINCT FROM (status, doi, preprint_doi, flags)
        AND (old_status IS NULL AND status = 'pending' AND searched_on IS NULL AND error IS NULL) IS NOT TRUE
    ORDER BY place, manuscript_key
    """,
)


def _news(old: _State, new: _State, flag_dois: str | None) -> Iterator[dict[str, Any]]:
    """Yields what is worth telling of the difference between two states."""
    if old.published_doi != new.published_doi:
        if old.published_doi:
            yield {"change": "lost", "doi": old.published_doi}
        if new.published_doi:
            yield {"change": "found", "doi": new.published_doi}
    if new.status == "review" and (old.status, old.doi) != ("review", new.doi):
        yield {"change": "to_review", "doi": new.doi}
    if new.status == "preprint_only" and not old.preprint_doi:
        yield {"change": "preprint_found", "doi": new.preprint_doi}
    raised_by = dict(zip((new.flags or "").split(), (flag_dois or "").split(), strict=False))
    for flag in sorted(new.raised_flags - old.raised_flags):
        yield {"change": "flagged", "flag": flag, "doi": raised_by.get(flag, new.published_doi)}
    for flag in sorted(old.raised_flags - new.raised_flags):
        yield {"change": "unflagged", "flag": flag, "doi": old.published_doi}


def _changed_states(log: pa.Table, outcomes: pa.Table, watched: pa.Table) -> pa.Table:
    columns = ["manuscript_key", *_State._fields, "flag_dois"]
    states = with_columns(outcomes.select(columns), place=pa.arange(0, len(outcomes)))
    tables = {"log": log, "outcomes": states, "watched": watched.select(["manuscript_key", "searched_on", "error"])}
    return run_steps([_OLD_STATES, _CHANGED_STATES], tables)


def _log_rows(changed: pa.Table, manuscripts: pa.Table, publication: Publication) -> Iterator[Row]:
    """Yields a row for each piece of news. A change without any gets one too, from which the next is told."""
    named = among(manuscripts, "manuscript_key", changed["manuscript_key"]).drop_columns("other_keys")
    names = {row["manuscript_key"]: row for row in named.to_pylist()}
    about = {
        "run": publication.name,
        "stamp": publication.name,
        "changed_on": publication.day,
        "cause": publication.cause,
    }
    for states in changed.to_pylist():
        name = names.get(states["manuscript_key"], {})
        # One that has left the register was withdrawn, or turned out to be another. It has lost nothing.
        old, new = _State.in_row(states, "old_"), _State.in_row(states, "new_")
        news = list(_news(old, new, states["flag_dois"])) if name else []
        for piece in news or [{}]:
            yield about | states | name | piece


def record_changes(home: Home, outcomes: pa.Table, watched: pa.Table, publication: Publication) -> pa.Table:
    """Appends what has changed since the last publication, and returns all the news of the register's manuscripts."""
    log = facts.read(home, CHANGE_LOG)
    manuscripts = read_manuscripts(home, ["manuscript_key", "manuscript_id", "journal", "other_keys"])
    changed = _changed_states(log, outcomes, watched)
    added = CHANGE_LOG.build(list(_log_rows(changed, manuscripts, publication)))
    facts.append(home, CHANGE_LOG, added)

    history = pa.concat_tables([CHANGES.conformed(log), CHANGES.conformed(added)])
    news = under_present_keys(history.filter(pc.field("change").is_valid()), key_aliases(manuscripts))
    return among(news, "manuscript_key", manuscripts["manuscript_key"]).sort_by("run")
