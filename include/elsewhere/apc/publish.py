"""Derives the ledger's tables from its records."""

from collections import defaultdict

from elsewhere.apc.documents import Fields
from elsewhere.apc.lookups import living_records, reference_of
from elsewhere.apc.merging import merge
from elsewhere.apc.questions import ASPECTS, chosen, history, spending
from elsewhere.apc.spellings import name_key
from elsewhere.lookup.titles import answers
from elsewhere.settings import Settings
from elsewhere.sheets.reader import cell_text, read_sheets
from elsewhere.store import derived, facts
from elsewhere.store.areas import LEDGER, LEDGER_LOOKUP
from elsewhere.store.home import Home
from elsewhere.store.schemas.apc import (
    APC_ARTICLES,
    APC_HISTORY,
    APC_IMPORT_LOG,
    APC_IMPORTS,
    APC_PROBLEMS,
    APC_STATS,
    PAYMENTS,
    REPEATS,
)
from elsewhere.text.headings import squeezed

LEDGER_TABLES = (PAYMENTS, APC_ARTICLES, REPEATS, APC_STATS, APC_HISTORY, APC_IMPORTS, APC_PROBLEMS)
_GROUPS = "groups.csv"
_GROUP_COLUMNS = ("institution", "group")


def groups_file(settings: Settings) -> bytes:
    """Returns the user's file that sorts institutions into groups. It is empty if there is none."""
    home = Home.of(settings, LEDGER)
    return home.read(_GROUPS) if home.exists(_GROUPS) else b""


def _has_group_columns(header: list[str]) -> int:
    return set(_GROUP_COLUMNS) <= set(map(squeezed, header))


def _groups_by_institution(settings: Settings) -> dict[str, set[str]]:
    groups: dict[str, set[str]] = defaultdict(set)
    data = groups_file(settings)
    if not data:
        return groups
    name = f"{Home.of(settings, LEDGER).url}/{_GROUPS}"
    sheets, _ = read_sheets(
        name, data, _has_group_columns, "needs the columns institution and group. Head its columns so."
    )
    for sheet in sheets:
        headings = list(map(squeezed, sheet.header))
        for row in map(sheet.padded, sheet.rows):
            institution, group = (cell_text(row[headings.index(column)]) for column in _GROUP_COLUMNS)
            if institution and group:
                groups[name_key(institution)].add(group)
    return groups


def _records_with_found_dois(settings: Settings) -> list[Fields]:
    records = living_records(settings)
    found = answers(settings, LEDGER_LOOKUP)
    for record in records:
        if reference := reference_of(record):
            answer = found.get(reference.key, {"status": "pending"})
            record["lookup_status"] = answer["status"]
            record["doi"] = answer["doi"] if answer["status"] == "published" else ""
    return records


def publish_ledger(settings: Settings) -> None:
    groups = _groups_by_institution(settings)
    articles, payments = merge(_records_with_found_dois(settings))
    for payment in payments:
        payment["groups"] = sorted(groups.get(name_key(payment["institution"] or ""), ()))
    counted = chosen(payments, {})
    imports = facts.read(Home.of(settings, LEDGER), APC_IMPORT_LOG).sort_by("stamp")
    tables = {
        APC_IMPORTS: imports,
        APC_PROBLEMS: [row | problem for row in imports.to_pylist() for problem in row["problems"]],
        APC_ARTICLES: articles,
        REPEATS: [payment for payment in payments if payment["repeat_of"]],
        APC_STATS: [row | {"aspect": name} for name, values in ASPECTS.items() for row in spending(counted, values)],
        APC_HISTORY: [row | {"month": row["value"]} for row in history(counted, "month")],
        PAYMENTS: payments,
    }
    derived.publish(Home.of(settings), tables)
