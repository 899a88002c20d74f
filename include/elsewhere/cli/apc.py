"""`elsewhere apc`"""

import sys
from argparse import Namespace
from collections import Counter

import pyarrow as pa

from elsewhere.apc.ingest import store_charges, withdraw
from elsewhere.apc.lookups import fetch_journal_figures, has_source, look_up_titles
from elsewhere.apc.place import is_in_use
from elsewhere.apc.publish import current_payments
from elsewhere.apc.questions import FILTERS, known_aspect, stats
from elsewhere.apc.sheets.account import headline, row_account, sums
from elsewhere.apc.sheets.reader import read_charges
from elsewhere.cli.track import closing_status
from elsewhere.errors import InputError
from elsewhere.records import import_id
from elsewhere.reports.files.tables import check_destination, replace_file, write_table
from elsewhere.reports.ledger import ledger_html
from elsewhere.reports.reading import first_few, unused_columns
from elsewhere.runs.cores import usable_cores
from elsewhere.settings import Settings
from elsewhere.sheets.reader import read_file
from elsewhere.store.schemas.apc import SPENDING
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
    looks_up, identifier = has_source(settings) and not arguments.no_lookup, import_id(data)
    try:
        done = look_up_titles(settings, True, usable_cores()) if looks_up else None
    finally:  # the payments count even if their look-up is interrupted
        payments = current_payments(settings)
    if not arguments.no_lookup and (trouble := fetch_journal_figures(settings).trouble):
        print(trouble, file=sys.stderr)
    ours = [payment for payment in payments if payment["import_id"] == identifier]
    print(f"Counted from this file: {sums(payment for payment in ours if not payment['repeat_of'])}.")
    if repeats := [payment for payment in ours if payment["repeat_of"]]:
        print(f"Reported twice, and listed in apc_repeats: {counted(len(repeats), 'payment')}, {sums(repeats)}.")
    statuses = [payment["lookup_status"] for payment in ours if payment["lookup_status"]]
    if statuses:
        said = ", ".join(f"{count:,} {status}" for status, count in Counter(statuses).most_common())
        print(f"Titles without a DOI: {said}." + " Decide with `elsewhere review`." * ("review" in statuses))
        if not has_source(settings) and "pending" in statuses:
            print("To look them up, set ELSEWHERE_MAILTO or ELSEWHERE_SOURCE=snapshot, and import again.")
    print(f"Tables: {settings.home}/tables")
    return closing_status(done, pa.table({"status": pa.array(statuses, TEXT)})) if done else 0


def _filters(arguments: Namespace) -> dict[str, str]:
    return {name: value for name in FILTERS if (value := getattr(arguments, f"only_{name}"))}


def _stats(arguments: Namespace, settings: Settings) -> int:
    if arguments.out:
        check_destination(arguments.out)
    rows, unknown = stats(current_payments(settings), known_aspect(arguments.aspect), _filters(arguments))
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
    page = ledger_html(settings, _filters(arguments), arguments.year_start, arguments.year, compared=arguments.compare)
    replace_file(arguments.out, lambda file: file.write(page.encode()))
    print(f"Report: {arguments.out}")
    return 0


def _withdraw(arguments: Namespace, settings: Settings) -> int:
    print(f"{counted(withdraw(settings, arguments.name), 'record')} taken out of the ledger.")
    current_payments(settings)
    return 0


def run(arguments: Namespace, settings: Settings) -> int:
    if arguments.action != "import" and not is_in_use(settings):
        raise InputError(f"{settings.home} has no ledger. Start one with `elsewhere apc import FILE`.")
    actions = {"import": _import, "stats": _stats, "report": _report, "withdraw": _withdraw}
    return actions[arguments.action](arguments, settings)
