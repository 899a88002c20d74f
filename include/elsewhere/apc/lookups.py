"""DOIs for the records that have only a title, and open figures for their journals."""

import pyarrow.compute as pc

from elsewhere.apc.documents import Fields, fields_of, parse
from elsewhere.apc.place import ledger_home, lookup_area
from elsewhere.exports.name_column import infer_style
from elsewhere.journal_metrics.fetching import Fetched, fetch_from_openalex
from elsewhere.lookup.titles import look_up, reference
from elsewhere.records import Manuscript
from elsewhere.services.openalex import OpenAlex
from elsewhere.settings import Settings
from elsewhere.store import derived, facts
from elsewhere.store.home import Home
from elsewhere.store.schemas.apc import PAYMENTS, RECORDS
from elsewhere.tracking.run import Run


def living_records(settings: Settings) -> list[Fields]:
    """Oldest first, each with the fields of its document."""
    stored = facts.read(ledger_home(settings), RECORDS)
    rows = stored.sort_by([(name, "ascending") for name in ("created", "sheet", "row")]).to_pylist()
    return [row | fields_of(parse(row["document"])) for row in rows if row["document"]]


def reference_of(record: Fields) -> Manuscript | None:
    if record["doi"]:
        return None
    authors = tuple(author for name in record["authors"] for author in infer_style([name]).read(name))
    year = int(record["published_on"][:4]) if record["published_on"] else None
    return reference(record["title"], authors, year, record["journal"], all_authors=False)


def has_source(settings: Settings) -> bool:
    return settings.source == "snapshot" or bool(settings.mailto)


def fetch_journal_figures(settings: Settings) -> Fetched:
    if OpenAlex.name not in settings.enrich:
        return Fetched()
    listed = derived.read(Home(settings.home), PAYMENTS, ["issns"])["issns"]
    return fetch_from_openalex(settings, pc.list_flatten(listed).unique().to_pylist())


def look_up_titles(settings: Settings, show_bar: bool = False, cores: int = 1) -> Run:
    references = list(filter(None, map(reference_of, living_records(settings))))
    return look_up(lookup_area(settings), references, False, show_bar, cores) if references else Run(0, 0, "")
