"""Says what the ledger needs looked up: DOIs for the records that have only a title, and its journals' metrics."""

import pyarrow.compute as pc

from elsewhere.apc.documents import Fields
from elsewhere.apc.sheets.read_back import stored_fields
from elsewhere.exports.name_column import infer_style
from elsewhere.journal_metrics.fetching import Fetched, fetch_from_openalex
from elsewhere.lookup.titles import reference
from elsewhere.records import Manuscript
from elsewhere.services.openalex import OpenAlex
from elsewhere.settings import Settings
from elsewhere.store import derived, facts
from elsewhere.store.areas import LEDGER
from elsewhere.store.home import Home
from elsewhere.store.schemas.apc import PAYMENTS, RECORDS


def living_records(settings: Settings) -> list[Fields]:
    """Returns the records that are not deleted, oldest first, each with the fields of its document."""
    stored = facts.read(Home.of(settings, LEDGER), RECORDS)
    rows = stored.sort_by([(name, "ascending") for name in ("created", "sheet", "row")]).to_pylist()
    return [row | stored_fields(row["document"]) for row in rows if row["document"]]


def reference_of(record: Fields) -> Manuscript | None:
    """Returns what to search for, if the record has a title and no DOI."""
    if record["doi"]:
        return None
    authors = tuple(author for name in record["authors"] for author in infer_style([name]).read(name))
    year = int(record["published_on"][:4]) if record["published_on"] else None
    return reference(record["title"], authors, year, record["journal"], all_authors=False)


def bare_titles(settings: Settings) -> list[Manuscript]:
    return [found for record in living_records(settings) if (found := reference_of(record))]


def has_source(settings: Settings) -> bool:
    return settings.source == "snapshot" or bool(settings.mailto)


def fetch_journal_metrics(settings: Settings) -> Fetched:
    """Asks OpenAlex, if the settings name it, about the journals in the published payments."""
    if OpenAlex.name not in settings.enrich:
        return Fetched()
    listed = derived.read(Home.of(settings), PAYMENTS, ["issns"])["issns"]
    return fetch_from_openalex(settings, pc.list_flatten(listed).unique().to_pylist())
