"""An institution's sheet as records, with an account of every row."""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from elsewhere.apc.currencies import currency_code
from elsewhere.apc.money import DECIMAL_MARKS
from elsewhere.apc.sheets.amount_headings import Basis
from elsewhere.apc.sheets.doubts import doubtful_amounts
from elsewhere.apc.sheets.headings import amount_columns, header_score
from elsewhere.apc.sheets.row_documents import row_document
from elsewhere.apc.sheets.rows import Row
from elsewhere.apc.sheets.tables import Table
from elsewhere.errors import InputError
from elsewhere.exports.date_order import infer_date_order
from elsewhere.settings import Settings
from elsewhere.sheets.reader import read_sheets, row_place
from elsewhere.text.plain import plain

_DATES = ("accepted", "published", "applied", "paid")
_NO_AMOUNTS = (
    'has no column of amounts that is plainly the APC. Head it "Amount" beside a "Currency", or as Jisc and OpenAPC do.'
)


class NoCurrency(InputError):
    """A sheet has amounts, and nothing says in what."""

    def __init__(self, finding: str) -> None:
        self.finding = finding
        super().__init__(f"{finding} Give it with --currency, such as --currency EUR.")


class Remark(NamedTuple):
    sheet: str
    row: int
    kind: str  # `not_data` and `bad_row` are no records; `unknown_amount`, `bad_cell` and `doubt` are
    message: str


@dataclass
class Charges:
    file: str
    notes: list[str]
    rows: int = 0
    records: dict[tuple[str, int], dict[str, Any]] = field(default_factory=dict)  # by sheet and row
    remarks: list[Remark] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)

    def lines(self, *kinds: str) -> list[str]:
        return [f"{row_place(self.file, r.sheet, r.row)}: {r.message}" for r in self.remarks if r.kind in kinds]


def is_sheet_of_charges(name: str, data: bytes, settings: Settings) -> bool:
    try:
        sheets, _ = read_sheets(name, data, header_score, _NO_AMOUNTS, settings.encoding)
    except InputError:
        return False
    headings = [column.heading for sheet in sheets for column in amount_columns(sheet.header)]
    return any(not heading.is_vague and heading.basis != Basis.TOTAL for heading in headings)  # exports have totals too


def _check_options(period: str, currency: str, decimal_mark: str) -> None:
    if period and not re.fullmatch(r"(?:19|20)[0-9]{2}", period):
        raise InputError("The period must be a year, such as 2025.")
    if currency and not currency_code(currency):
        raise InputError("The currency must be a code of three letters, such as EUR.")
    if decimal_mark and decimal_mark not in DECIMAL_MARKS:
        raise InputError("The decimal mark must be point or comma.")


def _is_summary(table: Table, tables: list[Table]) -> bool:
    """Sums by publisher or year, beside the payments themselves, would count those twice."""
    has_listed_amounts = any(column.rank for column in table.amounts)
    return not (table.names_articles or has_listed_amounts) and any(other.names_articles for other in tables)


def _date_cells(tables: list[Table]) -> list[tuple[int, list[Any]]]:
    return [
        (number, [cells[table.columns[name][0][0]] if name in table.columns else "" for name in _DATES])
        for table in tables
        for number, cells in table.numbered_rows()
    ]


def _payment_rows(charges: Charges, table: Table) -> list[tuple[int, list[Any]]]:
    """Every other row gets a remark."""
    sheet, rows = table.sheet, []
    for number, raw in sheet.numbered():
        if fault := sheet.fault(raw):
            charges.remarks.append(Remark(sheet.name, number, "bad_row", fault))
        elif why := table.why_not_data(sheet.padded(raw)):
            charges.remarks.append(Remark(sheet.name, number, "not_data", why))
        else:
            rows.append((number, sheet.padded(raw)))
    return rows


def _payment(document: dict[str, Any]) -> dict[str, Any]:
    return dict(document.get("jm:apc", [{}])[0])


def _read_table(charges: Charges, table: Table, order: str, decimal_mark: str, institution: str, period: str) -> str:
    """Adds its rows to `charges`. Returns a finding about the first amount that lacks a currency, if one does."""
    sheet, without_currency = table.sheet, ""
    rows = _payment_rows(charges, table)
    marks = table.decimal_marks(rows, decimal_mark)
    sources = ", or else ".join(f'"{sheet.header[at]}" with a decimal {marks[at].mark}' for at, _, _ in table.amounts)
    if (note := f"Amounts: from {sources}.") not in charges.notes:
        charges.notes.append(note)
    if table.amounts[0].heading.is_vague:
        doubt = (
            f'"{sheet.header[table.amounts[0].at]}" is taken for the APC. If it is not, head the right column "APC".'
        )
        charges.remarks.append(Remark(sheet.name, sheet.header_row, "doubt", doubt))
    charges.columns |= table.taken_for()
    charges.rows += len(sheet.rows)
    for number, cells in rows:
        row = Row(table, number, cells, order, marks)
        document = charges.records[sheet.name, number] = row_document(row, institution, period)
        charges.remarks += [Remark(sheet.name, number, *said) for said in row.remarks("amount" in _payment(document))]
        if row.without_currency and not without_currency:
            without_currency = f"{row_place(charges.file, sheet.name, number)}: {row.without_currency} has no currency"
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
    """`institution`, `period` and `currency` stand in where a row has none. `decimal_mark` settles 1.650."""
    _check_options(period, currency, decimal_mark)
    sheets, notes = read_sheets(name, data, header_score, _NO_AMOUNTS, settings.encoding)
    charges, found = Charges(name, notes), [Table(name, sheet, currency_code(currency)) for sheet in sheets]
    tables = [table for table in found if not _is_summary(table, found)]
    notes += [f'The sheet "{t.sheet.name}" names no articles, and was left out.' for t in found if t not in tables]
    order, how = infer_date_order(name, _date_cells(tables), settings.date_order)
    notes.append(f"Dates: {how}.")
    findings = [_read_table(charges, table, order, decimal_mark, plain(institution), period) for table in tables]
    payments = {place: _payment(document) for place, document in charges.records.items()}
    if any(findings) and not any("amount" in payment for payment in payments.values()):
        raise NoCurrency(f"{next(filter(None, findings))}, and the sheet names none.")
    charges.remarks += [Remark(*place, "doubt", message) for place, message in doubtful_amounts(payments)]
    sheet_order = {sheet.name: at for at, sheet in enumerate(sheets)}
    charges.remarks.sort(key=lambda remark: (sheet_order[remark.sheet], remark.row))
    if nameless := sum("name" not in payment for payment in payments.values()):
        notes.append(f"Rows that name no institution: {nameless:,}. Give it, and import again.")
    return charges
