"""Reads an institution's file of charges as records, with an account of what became of every row."""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from elsewhere.apc.currencies import currency_code
from elsewhere.apc.money import DECIMAL_MARKS
from elsewhere.apc.sheets.amount_headings import Basis
from elsewhere.apc.sheets.decimal_mark import DecimalMark
from elsewhere.apc.sheets.doubts import Place, doubtful_amounts
from elsewhere.apc.sheets.headings import amount_columns, header_score
from elsewhere.apc.sheets.read_back import is_readable_period, why_unreadable
from elsewhere.apc.sheets.row_documents import row_document
from elsewhere.apc.sheets.rows import PaymentRow
from elsewhere.apc.sheets.tables import ChargeTable, NumberedRow
from elsewhere.errors import InputError
from elsewhere.exports.date_order import infer_date_order
from elsewhere.settings import Settings
from elsewhere.sheets.reader import read_sheets, row_place
from elsewhere.text.plain import plain

_DATE_FIELDS = ("accepted", "published", "applied", "paid")
_NO_AMOUNTS = (
    'has no column of amounts that is plainly the APC. Head it "Amount" beside a "Currency", or as Jisc and OpenAPC do.'
)


class NoCurrency(InputError):
    """Nothing names the currency of a sheet's amounts. `finding` is the message without the command line's remedy."""

    def __init__(self, finding: str) -> None:
        self.finding = finding
        super().__init__(f"{finding} Give it with --currency, such as --currency EUR.")


class Remark(NamedTuple):
    """Something to tell the user about one row.

    A row with a remark of the kind `not_data` or `bad_row` gives no record. One with `unknown_amount`, `bad_cell` or
    `doubt` still does.
    """

    sheet: str
    row: int
    kind: str
    message: str


@dataclass
class Charges:
    """All that was read from one file."""

    file: str
    notes: list[str]  # on how the file as a whole was read
    rows: int = 0
    records: dict[Place, dict[str, Any]] = field(default_factory=dict)  # each one's document, by sheet and row
    remarks: list[Remark] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)  # what each heading was taken for

    def lines(self, *kinds: str) -> list[str]:
        """Returns the remarks of these kinds as lines of text, each starting with its place in the file."""
        return [
            f"{row_place(self.file, remark.sheet, remark.row)}: {remark.message}"
            for remark in self.remarks
            if remark.kind in kinds
        ]


def is_sheet_of_charges(name: str, data: bytes, settings: Settings) -> bool:
    """Tells whether a file plainly has a column of charges. A total does not count, since exports have those too."""
    try:
        sheets, _ = read_sheets(name, data, header_score, _NO_AMOUNTS, settings.encoding)
    except InputError:
        return False
    headings = [column.heading for sheet in sheets for column in amount_columns(sheet.header)]
    return any(not heading.is_vague and heading.basis != Basis.TOTAL for heading in headings)


def _check_options(period: str, currency: str, decimal_mark: str) -> None:
    if period and not (re.fullmatch(r"(?:19|20)[0-9]{2}", period) and is_readable_period(period)):
        raise InputError("The period must be a year, such as 2025.")
    if currency and not currency_code(currency):
        raise InputError("The currency must be a code of three letters, such as EUR.")
    if decimal_mark and decimal_mark not in DECIMAL_MARKS:
        raise InputError("The decimal mark must be point or comma.")


def _without_summaries(charges: Charges, tables: list[ChargeTable]) -> list[ChargeTable]:
    """Leaves out, with a note, the sheets that only sum up another, since their payments would count twice.

    A summary names no articles although another sheet does, and has no listed heading of amounts.
    """
    if not any(table.names_articles for table in tables):
        return tables
    kept = []
    for table in tables:
        if table.names_articles or any(column.is_listed for column in table.amounts):
            kept.append(table)
        else:
            charges.notes.append(f'The sheet "{table.sheet.name}" names no articles, and was left out.')
    return kept


def _date_cells(tables: list[ChargeTable]) -> list[NumberedRow]:
    """Returns each row's cell for each field of dates, from which the order of day and month is inferred."""
    rows = []
    for table in tables:
        positions = {name: columns[0].position for name, columns in table.columns.items()}
        for number, cells in table.numbered_rows():
            rows.append((number, [cells[positions[name]] if name in positions else "" for name in _DATE_FIELDS]))
    return rows


def _payment_rows(charges: Charges, table: ChargeTable) -> list[NumberedRow]:
    """Returns the rows that are payments, and adds a remark to `charges` for every other."""
    sheet = table.sheet
    rows = []
    for number, raw in sheet.numbered():
        if fault := sheet.fault(raw):
            charges.remarks.append(Remark(sheet.name, number, "bad_row", fault))
        elif reason := table.why_not_data(sheet.padded(raw)):
            charges.remarks.append(Remark(sheet.name, number, "not_data", reason))
        else:
            rows.append((number, sheet.padded(raw)))
    return rows


def _describe_columns(charges: Charges, table: ChargeTable, marks: dict[int, DecimalMark]) -> None:
    """Adds to `charges` what each column was taken for, and where the amounts came from."""
    sheet = table.sheet
    charges.columns |= table.fields_by_heading()
    sources = [
        f'"{sheet.header[column.position]}" with a decimal {marks[column.position].mark}' for column in table.amounts
    ]
    note = f"Amounts: from {', or else '.join(sources)}."
    if note not in charges.notes:
        charges.notes.append(note)
    preferred = table.amounts[0]
    if preferred.heading.is_vague:
        doubt = f'"{sheet.header[preferred.position]}" is taken for the APC. If it is not, head the right column "APC".'
        charges.remarks.append(Remark(sheet.name, sheet.header_row, "doubt", doubt))


def _payment_in(document: dict[str, Any]) -> dict[str, Any]:
    """Returns the one payment of a row's document, which is empty if the row says nothing about it."""
    return dict(document.get("jm:apc", [{}])[0])


def _read_table(
    charges: Charges, table: ChargeTable, date_order: str, decimal_mark: str, institution: str, period: str
) -> list[str]:
    """Adds a table's rows to `charges`. Returns the place and the text of each amount that lacks a currency."""
    sheet = table.sheet
    rows = _payment_rows(charges, table)
    marks = table.decimal_marks(rows, decimal_mark)
    _describe_columns(charges, table, marks)
    charges.rows += len(sheet.rows)
    without_currency = []
    for number, cells in rows:
        row = PaymentRow(table, number, cells, date_order, marks)
        document = row_document(row, institution, period)
        if reason := why_unreadable(document):
            message = f"It cannot be stored: {reason} Correct the row, and import the sheet again."
            charges.remarks.append(Remark(sheet.name, number, "bad_row", message))
            continue
        charges.records[sheet.name, number] = document
        for kind, message in row.remarks(has_amount="amount" in _payment_in(document)):
            charges.remarks.append(Remark(sheet.name, number, kind, message))
        if row.without_currency:
            without_currency.append(f"{row_place(charges.file, sheet.name, number)}: {row.without_currency}")
    return without_currency


def read_charges(
    name: str,
    data: bytes,
    settings: Settings,
    institution: str = "",
    period: str = "",
    currency: str = "",
    decimal_mark: str = "",
) -> Charges:
    """Reads every sheet of charges in a file. Nothing is stored.

    `institution`, `period` and `currency` stand in where a row has none. `decimal_mark` says how to read 1.650 where
    its column does not show it.
    """
    _check_options(period, currency, decimal_mark)
    sheets, notes = read_sheets(name, data, header_score, _NO_AMOUNTS, settings.encoding)
    charges = Charges(name, notes)
    tables = [ChargeTable(name, sheet, currency_code(currency)) for sheet in sheets]
    tables = _without_summaries(charges, tables)
    date_order, how_known = infer_date_order(name, _date_cells(tables), settings.date_order)
    charges.notes.append(f"Dates: {how_known}.")

    without_currency = []
    for table in tables:
        without_currency += _read_table(charges, table, date_order, decimal_mark, plain(institution), period)
    payments = {place: _payment_in(document) for place, document in charges.records.items()}
    if without_currency and not any("amount" in payment for payment in payments.values()):
        raise NoCurrency(f"{without_currency[0]} has no currency, and the sheet names none.")

    charges.remarks += [Remark(*place, "doubt", message) for place, message in doubtful_amounts(payments)]
    sheet_order = {sheet.name: position for position, sheet in enumerate(sheets)}
    charges.remarks.sort(key=lambda remark: (sheet_order[remark.sheet], remark.row))
    if nameless := sum("name" not in payment for payment in payments.values()):
        charges.notes.append(f"Rows that name no institution: {nameless:,}. Give it, and import again.")
    return charges
