"""Derive the ledger's tables from its records."""

from collections import defaultdict
from functools import lru_cache
from importlib.metadata import version

from elsewhere.apc.documents import Fields
from elsewhere.apc.lookups import living_records, reference_of
from elsewhere.apc.merging import merge
from elsewhere.apc.place import is_in_use, ledger_home, lookup_area
from elsewhere.apc.questions import ASPECTS, chosen, history, spending
from elsewhere.apc.rejections import publish_rejection_apcs
from elsewhere.apc.spellings import name_key
from elsewhere.lookup.titles import answers
from elsewhere.records import digest
from elsewhere.settings import Settings
from elsewhere.sheets.reader import cell_text, read_sheets
from elsewhere.store import derived, facts
from elsewhere.store.home import Home
from elsewhere.store.schemas.apc import (
    APC_ARTICLES,
    APC_HISTORY,
    APC_IMPORT_LOG,
    APC_IMPORTS,
    APC_PROBLEMS,
    APC_STATS,
    PAYMENTS,
    RECORDS,
    REPEATS,
)
from elsewhere.store.schemas.facts import REVIEWS
from elsewhere.store.schemas.tracking import OUTCOMES
from elsewhere.text.headings import squeezed

_GROUPS, _DERIVED_FROM = "groups.csv", "derived-from.json"


def _groups(home: Home, data: bytes) -> dict[str, set[str]]:
    groups: dict[str, set[str]] = defaultdict(set)
    columns = ("institution", "group")

    def recognise(header: list[str]) -> int:
        return set(columns) <= set(map(squeezed, header))

    complaint = "needs the columns institution and group. Head its columns so."
    for sheet in read_sheets(f"{home.url}/{_GROUPS}", data, recognise, complaint)[0] if data else ():
        places = [list(map(squeezed, sheet.header)).index(name) for name in columns]
        for institution, group in ([cell_text(sheet.padded(row)[at]) for at in places] for row in sheet.rows):
            groups[name_key(institution)] |= {group} if institution and group else set()
    return groups


def _state(settings: Settings, groups: bytes) -> str:
    """Changes whenever the tables might."""
    home, lookups = ledger_home(settings), Home.of(lookup_area(settings))
    parts = [home.sizes(f"facts/{table.name}") for table in (RECORDS, APC_IMPORT_LOG)]
    verdicts = lookups.sizes(f"facts/{REVIEWS.name}")
    return digest(version("elsewhere"), groups, *parts, verdicts, derived.edition_of(lookups, OUTCOMES))


def _derive(settings: Settings, groups: dict[str, set[str]]) -> None:
    records, found = living_records(settings), answers(lookup_area(settings))
    for record in records:
        if reference := reference_of(record):
            answer = found.get(reference.key, {"status": "pending"})
            record["lookup_status"] = answer["status"]
            record["doi"] = answer["doi"] if answer["status"] == "published" else ""
    articles, payments = merge(records)
    for payment in payments:
        payment["groups"] = sorted(groups.get(name_key(payment["institution"] or ""), ()))
    counted, imports = chosen(payments, {}), facts.read(ledger_home(settings), APC_IMPORT_LOG).sort_by("stamp")
    tables = {
        APC_IMPORTS: imports,
        APC_PROBLEMS: [row | problem for row in imports.to_pylist() for problem in row["problems"]],
        APC_ARTICLES: articles,
        REPEATS: [payment for payment in payments if payment["repeat_of"]],
        APC_STATS: [row | {"aspect": name} for name, values in ASPECTS.items() for row in spending(counted, values)],
        APC_HISTORY: [row | {"month": row["value"]} for row in history(counted, "month")],
        PAYMENTS: payments,
    }
    derived.publish(Home(settings.home), tables)
    publish_rejection_apcs(settings)


def publish_ledger(settings: Settings) -> str:
    """Does nothing if nothing has changed. Returns the tables' edition."""
    home, tables = ledger_home(settings), Home(settings.home)
    with home.lock("publish"):
        for table in (RECORDS, APC_IMPORT_LOG):
            facts.compact(home, table)
        groups = home.read(_GROUPS) if home.exists(_GROUPS) else b""
        state = _state(settings, groups)
        if home.note(_DERIVED_FROM) != {"state": state, "edition": derived.edition_of(tables, PAYMENTS)}:
            _derive(settings, _groups(home, groups))
            home.write_note(_DERIVED_FROM, {"state": state, "edition": derived.edition_of(tables, PAYMENTS)})
        return derived.edition_of(tables, PAYMENTS)


@lru_cache(maxsize=1)
def _payments(url: str, edition: str) -> list[Fields]:
    return list(derived.read(Home(url), PAYMENTS).to_pylist())


def current_payments(settings: Settings) -> list[Fields]:
    """With every write so far. The list is shared: do not change it."""
    return _payments(settings.home, publish_ledger(settings)) if is_in_use(settings) else []
