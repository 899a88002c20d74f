"""`elsewhere apc`"""

import sys
from argparse import Namespace
from collections import Counter

import pyarrow as pa

from elsewhere.apc.documents import Fields
from elsewhere.apc.ingest import store_charges, withdraw
from elsewhere.apc.lookups import fetch_journal_metrics, has_source
from elsewhere.apc.questions import FILTERS, known_aspect, stats
from elsewhere.apc.records import has_ledger
from elsewhere.apc.sheets.account import headline, row_account, sums
from elsewhere.apc.sheets.reader import read_charges
from elsewhere.cli.track import closing_status
from elsewhere.errors import InputError
from elsewhere.jobs.ledger import current_payments, look_up_titles
from elsewhere.jobs.refresh import refresh
from elsewhere.records import import_id
from elsewhere.reports.files.tables import check_destination, replace_file, write_table
from elsewhere.reports.ledger import ledger_html
from elsewhere.reports.reading import first_few, unused_columns
from elsewhere.runs.cores import usable_cores
from elsewhere.settings import Settings
from elsewhere.sheets.reader import read_file
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.schemas.apc import PAYMENTS, SPENDING
from elsewhere.store.table import TEXT
from elsewhere.text.plain import counted


def _import(arguments: Namespace, settings: Settings) -> int:
    data = read_file(arguments.file)
    given = (arguments.institution, arguments.period, arguments.currency, arguments.decimal_mark)
    charges = read_charges(arguments.file.name, data, settings, *given)
    print(headline(charges), *(f"{count:8,}  {words}" for count, words in row_account(charges)), sep="\n")
    print(*charges.notes, *unused_columns(charges.columns), sep="\n")
    for kind in ("bad_row", "unknown_amount", "bad_cell", "doubt"):
        for line in first_few(charges.lines(kind), "more, in the table apc_problems"):
            print(line, file=sys.stderr)
    if not store_charges(settings, charges, data):
        print("The ledger holds this file already." if charges.records else "There is nothing to import.")
    looks_up = has_source(settings) and not arguments.no_lookup
    try:
        done = look_up_titles(settings, True, usable_cores()) if looks_up else None
    finally:  # the payments count even if their look-up is interrupted
        payments = current_payments(settings)
    if not arguments.no_lookup and (trouble := fetch_journal_metrics(settings).trouble):
        print(trouble, file=sys.stderr)
    refresh(settings, cores=usable_cores())
    identifier = import_id(data)
    ours = [payment for payment in payments if payment["import_id"] == identifier]
    print(f"Counted from this file: {sums(payment for payment in ours if not payment['repeat_of'])}.")
    if repeats := [payment for payment in ours if payment["repeat_of"]]:
        print(f"Reported twice, and listed in apc_repeats: {counted(len(repeats), 'payment')}, {sums(repeats)}.")
    statuses = [payment["lookup_status"] for payment in ours if payment["lookup_status"]]
    if statuses:
        said = ", ".join(f"{count:,} {status}" for status, count in Counter(statuses).most_common())
        advice = " Decide with `elsewhere review`." if "review" in statuses else ""
        print(f"Titles without a DOI: {said}.{advice}")
        if not has_source(settings) and "pending" in statuses:
            print("To look them up, set ELSEWHERE_MAILTO or ELSEWHERE_SOURCE=snapshot, and import again.")
    print(f"Tables: {settings.home}/tables")
    return closing_status(done, pa.table({"status": pa.array(statuses, TEXT)})) if done else 0


def _payments(settings: Settings) -> list[Fields]:
    """Returns the payments. If the ledger had to catch up, as after a change of groups, so does all that follows."""
    published = derived.edition_of(Home.of(settings), PAYMENTS)
    payments = current_payments(settings)
    if derived.edition_of(Home.of(settings), PAYMENTS) != published:
        refresh(settings, cores=usable_cores())
    return payments


def _filters(arguments: Namespace) -> dict[str, str]:
    return {name: value for name in FILTERS if (value := getattr(arguments, f"only_{name}"))}


def _stats(arguments: Namespace, settings: Settings) -> int:
    if arguments.out:
        check_destination(arguments.out)
    rows, unknown = stats(_payments(settings), known_aspect(arguments.aspect), _filters(arguments))
    if arguments.out:
        write_table(pa.Table.from_pylist(rows, pa.schema([column[:2] for column in SPENDING])), arguments.out)
        print(f"Results: {arguments.out}")
    else:
        print(f"currency {'count':>7} {'total':>15} {'mean':>10} {'min':>10} {'max':>10}  value")
        for row in rows:
            each = " ".join(f"{row[name]:10,.2f}" for name in ("mean", "min", "max"))
            print(f"{row['currency']:8} {row['count']:7,} {row['total']:15,.2f} {each}  {row['value'] or '(none)'}")
    if unknown:
        print(f"Left out: {counted(unknown, 'payment')} of an unknown amount.", file=sys.stderr)
    return 0


def _report(arguments: Namespace, settings: Settings) -> int:
    check_destination(arguments.out, endings=[".html"])
    payments = _payments(settings)
    page = ledger_html(
        settings, payments, _filters(arguments), arguments.year_start, arguments.year, compared=arguments.compare
    )
    replace_file(arguments.out, lambda file: file.write(page.encode()))
    print(f"Report: {arguments.out}")
    return 0


def _withdraw(arguments: Namespace, settings: Settings) -> int:
    print(f"{counted(withdraw(settings, arguments.name), 'record')} taken out of the ledger.")
    refresh(settings, cores=usable_cores(), insist_on=[PAYMENTS])
    return 0


def run(arguments: Namespace, settings: Settings) -> int:
    if arguments.action != "import" and not has_ledger(settings):
        raise InputError(f"{settings.home} has no ledger. Start one with `elsewhere apc import FILE`.")
    actions = {"import": _import, "stats": _stats, "report": _report, "withdraw": _withdraw}
    return actions[arguments.action](arguments, settings)
