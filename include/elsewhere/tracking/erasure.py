"""Taking erased manuscripts out of the searches, refreshes, fetched abstracts, verdicts, notes and changes."""

from collections.abc import Collection

import orjson
import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.register.manuscripts import key_aliases, read_manuscripts
from elsewhere.store import facts
from elsewhere.store.home import Home
from elsewhere.store.schemas.desk import FLAG_NOTE_LOG
from elsewhere.store.schemas.facts import ABSTRACTS, CHANGE_LOG, ERASURES, REFRESHES, REVIEWS, SEARCHES
from elsewhere.store.schemas.journal_metrics import OPENALEX_PAPERS
from elsewhere.store.table import among, without

_BY_DOI = (ABSTRACTS, OPENALEX_PAPERS)  # other services' answers


def _dois(rows: pa.Table) -> set[str]:
    return {
        work["doi"]
        for chunk in rows["works"].chunks
        for text in chunk.to_pylist()
        for work in orjson.loads(text or "[]")
    }


def _only_their_dois(home: Home, keys: Collection[str]) -> set[str]:
    theirs: set[str] = set()
    parts = [(table, path) for table in (SEARCHES, REVIEWS) for path in facts.parts(home, table)]
    for table, path in parts:
        theirs |= _dois(table.read(home, path, ["works"], ("manuscript_key", keys)))
    for table, path in parts if theirs else ():
        theirs -= _dois(without(table.read(home, path, ["manuscript_key", "works"]), "manuscript_key", keys))
    return theirs


def _erase_unneeded_answers(home: Home) -> None:
    """By what remains, so that it also finds an answer that came after its manuscript's searches had gone."""
    unneeded = {doi for table in _BY_DOI for doi in facts.read(home, table, ["doi"])["doi"].to_pylist()}
    for table in (SEARCHES, REVIEWS):
        for path in facts.parts(home, table) if unneeded else ():
            unneeded -= _dois(table.read(home, path, ["works"]))
    for table in _BY_DOI:
        facts.rewrite(home, table, lambda rows: without(rows, "doi", unneeded))


def erase_from_tracking(home: Home, keys: Collection[str]) -> None:
    """The refreshes go first, since only the searches say whose they are."""
    if facts.parts(home, REFRESHES):
        dois = _only_their_dois(home, keys)
        facts.rewrite(home, REFRESHES, lambda rows: without(rows, "doi", dois))
    for table in (SEARCHES, REVIEWS, CHANGE_LOG):
        facts.rewrite(home, table, lambda rows: without(rows, "manuscript_key", keys))
    facts.rewrite(home, FLAG_NOTE_LOG, lambda rows: without(without(rows, "manuscript_key", keys), "subject", keys))
    _erase_unneeded_answers(home)


def erase_late_searches(home: Home, run: str) -> None:
    """A task that was searching, or fetching abstracts, during an erasure may have stored an answer after it."""
    keys = pc.list_flatten(facts.read(home, ERASURES, ["keys"]).filter(pc.field("stamp") > run)["keys"])
    if len(keys):
        manuscripts = read_manuscripts(home, ["manuscript_key", "other_keys"])
        reused = {*among(manuscripts, "manuscript_key", keys)["manuscript_key"].to_pylist(), *key_aliases(manuscripts)}
        erase_from_tracking(home, set(keys.to_pylist()) - reused)
