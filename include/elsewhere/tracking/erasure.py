"""Takes erased manuscripts out of the searches, verdicts, spot checks, notes, changes and runs that are going."""

from collections.abc import Collection, Iterator

import orjson
import pyarrow as pa

from elsewhere.runs.work_files import Kind, clear_work, work_files
from elsewhere.store import facts
from elsewhere.store.erasures import erasures_since
from elsewhere.store.home import Home
from elsewhere.store.locks import Lock
from elsewhere.store.schemas.desk import FLAG_NOTE_LOG
from elsewhere.store.schemas.facts import ABSTRACTS, CHANGE_LOG, REFRESHES, REGISTER, REVIEWS, SEARCHES
from elsewhere.store.schemas.journal_metrics import OPENALEX_PAPERS
from elsewhere.store.schemas.spot_checks import SPOT_CHECK_ENTRIES
from elsewhere.store.table import among, without

_ANSWERS_BY_DOI = (REFRESHES, ABSTRACTS, OPENALEX_PAPERS)


def _mentioned_dois(rows: pa.Table) -> Iterator[str]:
    """Yields the DOIs in a column `works`, and those that their records name as a preprint or as its article."""
    for chunk in rows["works"].chunks:
        for text in chunk.to_pylist():
            for work in orjson.loads(text or "[]"):
                yield work["doi"]
                yield from work.get("preprints", ())
                yield from work.get("preprint_of", ())


def unneeded_dois(home: Home, dois: Collection[str]) -> set[str]:
    """Returns those of the DOIs that no stored search or verdict mentions, nor a refreshed record of their works.

    Call it once the erased manuscripts' searches and verdicts are gone.
    """
    if not dois:
        return set()
    needed: set[str] = set()
    for table in (SEARCHES, REVIEWS):
        for path in facts.parts(home, table):
            needed.update(_mentioned_dois(table.read(home, path, ["works"])))
    needed.update(_mentioned_dois(facts.read(home, REFRESHES, ["works"], ("doi", needed))))
    return set(dois) - needed


def _erase_unneeded_answers(home: Home) -> None:
    """Removes what is stored or planned by DOI for works that no remaining manuscript has seen."""
    planned = {file.path: REFRESHES.read(home, file.path) for file in work_files(home, Kind.REFRESH)}
    stored = [facts.read(home, table, ["doi"]) for table in _ANSWERS_BY_DOI]
    unneeded = unneeded_dois(home, {doi for rows in (*stored, *planned.values()) for doi in rows["doi"].to_pylist()})
    if not unneeded:
        return
    for table in _ANSWERS_BY_DOI:
        facts.rewrite(home, table, lambda rows: without(rows, "doi", unneeded))
    for path, rows in planned.items():
        REFRESHES.write(home, path, without(rows, "doi", unneeded))


def _erase_from_runs(home: Home, keys: Collection[str]) -> None:
    """Takes the manuscripts out of the partitions of any run that is going, which still searches for the others."""
    clear_work(home)
    for file in work_files(home, Kind.EARLY_SCORES):
        home.remove(file.path)
    for partition in work_files(home, Kind.SEARCH, Kind.SEARCH_AFRESH):
        planned = REGISTER.read(home, partition.path)
        if len(among(planned, "manuscript_key", keys)):
            REGISTER.write(home, partition.path, without(planned, "manuscript_key", keys))


def erase_from_tracking(home: Home, keys: Collection[str]) -> None:
    """Removes all that tracking has stored of these manuscripts. Hold the locks TABLES and ERASURE."""
    _erase_from_runs(home, keys)
    for table in (SEARCHES, REVIEWS, SPOT_CHECK_ENTRIES, CHANGE_LOG):
        facts.rewrite(home, table, lambda rows: without(rows, "manuscript_key", keys))
    facts.rewrite(home, FLAG_NOTE_LOG, lambda rows: without(without(rows, "manuscript_key", keys), "subject", keys))
    _erase_unneeded_answers(home)


def erase_late_answers(home: Home, began: str) -> None:
    """Removes the answers by DOI that were asked for before an erasure and stored after it.

    A run that was killed could not do this, so the time since the oldest run that has left files counts too.
    """
    since = min([began, *(file.run for file in work_files(home))])
    if len(erasures_since(home, since)):
        with home.lock(Lock.TABLES), home.lock(Lock.ERASURE):
            _erase_unneeded_answers(home)
