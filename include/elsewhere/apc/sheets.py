"""An institution's sheet as records in AllAPC's JSON-LD, with an account of every row."""

import re
import tomllib
from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from elsewhere.apc.identifiers import CLEANERS, issns_in
from elsewhere.apc.money import currency_code, has_decimal_commas, read_amount
from elsewhere.errors import InputError
from elsewhere.exports.date_order import infer_date_order
from elsewhere.exports.reader import FOOTER
from elsewhere.exports.sheets import Sheet, cell_text, cell_value, read_sheets, row_place
from elsewhere.exports.vocabulary import squeezed
from elsewhere.settings import Settings
from elsewhere.text.dates import read_period, year_in
from elsewhere.text.names import orcid
from elsewhere.text.plain import plain, without_emails

_AMOUNTS = ("amount", "GBP", "EUR", "USD")
_DATES = ("accepted", "published", "applied", "paid")
_NO_AMOUNTS = 'has no column of amounts. Head it "Amount" beside a "Currency", or as Jisc and OpenAPC do.'
_YES_OR_NO = {"yes": True, "y": True, "true": True, "1": True, "no": False, "n": False, "false": False, "0": False}

Columns = dict[str, list[tuple[int, str]]]  # field -> its columns, the preferred first, each with its heading's number


class Remark(NamedTuple):
    sheet: str
    row: int
    kind: str  # `not_data` and `bad_row` are no records; `unknown_amount` and `bad_cell` are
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


def _heading(text: str) -> tuple[str, str]:
    text = squeezed(plain(text[:200]).replace("£", "gbp").replace("€", "eur").replace("$", "usd"))
    name = text.rstrip("0123456789")
    return name, text[len(name) :]


@cache
def _headings() -> dict[str, tuple[int, str]]:
    known = tomllib.loads(files(__package__).joinpath("headings.toml").read_text(encoding="utf-8"))
    return {_heading(label)[0]: (rank, name) for name, labels in known.items() for rank, label in enumerate(labels)}


def _columns(header: list[str]) -> Columns:
    found = [(*_headings()[name], at, n) for at, (name, n) in enumerate(map(_heading, header)) if name in _headings()]
    columns = defaultdict(list)
    for _, name, at, number in sorted(found):
        columns[name].append((at, number))
    return dict(columns)


def _recognise(header: list[str]) -> int:
    return len(columns) if (columns := _columns(header)).keys() & set(_AMOUNTS) else 0


def is_sheet_of_charges(name: str, data: bytes, settings: Settings) -> bool:
    try:
        return bool(read_sheets(name, data, _recognise, _NO_AMOUNTS, settings.encoding)[0])
    except InputError:
        return False


def _filled(value: Any) -> Any:
    """Without its empty parts."""
    if isinstance(value, dict):
        return {k: v for k, v in zip(value, map(_filled, value.values()), strict=True) if v not in (None, "", [], {})}
    return [v for v in map(_filled, value) if v not in (None, "", [], {})] if isinstance(value, list) else value


class _Row:
    def __init__(self, cells: list[Any], header: list[str], columns: Columns, order: str, commas: bool) -> None:
        self._header, self._order, self._commas = header, order, commas
        self._cells = {
            name: [(at, number, cells[at]) for at, number in places if cell_value(cells[at])]
            for name, places in columns.items()
        }
        self.unread: list[tuple[str, str]] = []  # the field, and what stood there

    def numbered(self, name: str) -> dict[str, str]:
        return {number or "1": plain(cell_text(cell)) for _, number, cell in self._cells.get(name, [])[::-1]}

    def texts(self, name: str) -> list[str]:
        return [plain(cell_text(cell)) for _, _, cell in self._cells.get(name, ())]

    def text(self, name: str) -> str:
        return next(iter(self.texts(name)), "")

    def read(self, name: str, parse: Any) -> Any:
        for at, _, cell in self._cells.get(name, ()):
            if (value := parse(cell)) not in (None, "", []):
                return value
            self.unread.append((name, f'"{plain(cell_text(cell))[:60]}" under "{self._header[at]}"'))
        return None

    def day(self, name: str) -> str | None:
        period: str | None = self.read(name, lambda cell: read_period(cell, self._order))
        return period

    def money(self, name: str, currency: str) -> tuple[Decimal | None, str]:
        """A cell that names another currency than its column or row does is not trusted."""

        def parse(cell: object) -> tuple[Decimal, str] | None:
            amount, named = read_amount(cell, self._commas)
            agreed = {named, currency} - {""} if named != "USD" or not currency.endswith("D") else {currency}
            return (amount, agreed.pop()) if amount is not None and len(agreed) == 1 else None

        return self.read(name, parse) or (None, "")

    def switch(self, name: str) -> bool | None:
        return _YES_OR_NO.get(self.text(name).lower())


def _payment(row: _Row, institution: str, period: str) -> dict[str, Any]:
    stated = [
        row.money("amount", currency_code(row.text("currency"))),
        row.money("EUR", "EUR"),
        row.money("USD", "USD"),
    ]
    pounds = row.money("GBP", "GBP")
    amount, currency = next((money for money in (*stated, pounds) if money[1]), (None, ""))
    return {
        "name": row.text("institution") or institution,
        "amount": amount,
        "currency": currency,
        "amount_gbp": pounds[0],
        "fund": [{"name": name} for name in row.texts("fund")],
        "date_paid": row.day("paid"),
        "period": str(row.read("period", year_in) or period),
        "additional_costs": row.money("additional_costs", "GBP")[0],
        "amount_coaf_gbp": row.money("coaf", "GBP")[0],
        "discounts": row.texts("discounts"),
        "publication_process_feedback": list(map(without_emails, row.texts("feedback"))),
        "notes": without_emails(row.text("notes")),
    }


def _document(row: _Row, institution: str, period: str) -> dict[str, Any]:
    ids = {kind: row.read(kind, lambda cell, clean=clean: clean(cell_text(cell))) for kind, clean in CLEANERS.items()}
    funders, grants, hybrid = row.numbered("funder"), row.numbered("grant"), row.switch("is_hybrid")
    identifier, applied = orcid(f"{row.text('orcid')} {row.text('author')}"), row.switch("licence_applied")
    document: dict[str, Any] = _filled(
        {
            "dc:identifier": [{"type": kind, "id": value} for kind, value in ids.items() if value],
            "dc:title": row.text("title"),
            "dc:source": {
                "name": row.text("journal"),
                "identifier": [{"type": "issn", "id": issn} for issn in issns_in(" ".join(row.texts("issn")))],
                "oa_type": "hybrid" if hybrid else "oa" if hybrid is False or row.switch("doaj") else "",
            },
            "dcterms:publisher": {"name": row.text("publisher")},
            "dcterms:dateAccepted": row.day("accepted"),
            "jm:dateApplied": row.day("applied"),
            "rioxxterms:publication_date": row.day("published"),
            "rioxxterms:type": row.text("type"),
            "rioxxterms:author": [
                {
                    "name": without_emails(row.text("author")),
                    "identifier": identifier and [{"type": "orcid", "id": identifier}],
                }
            ],
            "rioxxterms:project": [
                {"name": funders.get(n), "grant_number": grants.get(n)} for n in sorted(funders.keys() | grants.keys())
            ],
            "ali:license_ref": {"title": row.text("licence")},
            "jm:license_received": [{"received": applied}],
            "jm:apc": [_payment(row, institution, period)],
        }
    )
    return document


def _why_not_data(cells: list[Any], sheet: Sheet, columns: Columns) -> str:
    texts = [text for text in map(cell_text, cells) if text]
    if not any(cell_value(cells[at]) for places in columns.values() for at, _ in places):
        return "It is blank in every column that the ledger reads."
    if texts == list(filter(None, sheet.header)):
        return "It repeats the header."
    telling = {name for name, places in columns.items() if any(cell_text(cells[at]) for at, _ in places)}
    is_lone_amount = telling <= set(_AMOUNTS) and len(columns) > len(columns.keys() & set(_AMOUNTS))
    is_total = FOOTER.match(texts[0]) and len(telling - {*_AMOUNTS, "currency"}) < 2
    if is_total or is_lone_amount:
        return "It is a total."
    return "It has one filled cell, and is taken for a note." if len(texts) == 1 < len(columns) else ""


def read_charges(name: str, data: bytes, settings: Settings, institution: str = "", period: str = "") -> Charges:
    """`institution` and `period` stand in where a row has none."""
    if period and not re.fullmatch(r"(?:19|20)[0-9]{2}", period):
        raise InputError("The period must be a year, such as 2025.")
    sheets, notes = read_sheets(name, data, _recognise, _NO_AMOUNTS, settings.encoding)
    charges, tables = Charges(name, notes), [(sheet, _columns(sheet.header)) for sheet in sheets]

    def cells_under(names: tuple[str, ...]) -> list[tuple[int, list[Any]]]:
        return [
            (number, [sheet.padded(row)[columns[n][0][0]] if n in columns else "" for n in names])
            for sheet, columns in tables
            for number, row in enumerate(sheet.rows, sheet.first_row)
        ]

    order, how = infer_date_order(name, cells_under(_DATES), settings.date_order)
    commas = has_decimal_commas(cell for _, cells in cells_under(_AMOUNTS) for cell in cells)
    notes += [f"Dates: {how}.", f"Amounts: with a decimal {'comma' if commas else 'point'}."]
    for sheet, columns in tables:
        taken = {at: "amount in " * field.isupper() + field for field, places in columns.items() for at, _ in places}
        charges.columns |= {heading: taken.get(at, "") for at, heading in enumerate(sheet.header) if heading}
        charges.rows += len(sheet.rows)
        for number, raw in enumerate(sheet.rows, sheet.first_row):
            cells = sheet.padded(raw)
            if fault := sheet.fault(raw):
                remarks = [("bad_row", fault)]
            elif why := _why_not_data(cells, sheet, columns):
                remarks = [("not_data", why)]
            else:
                row = _Row(cells, sheet.header, columns, order, commas)
                document = charges.records[sheet.name, number] = _document(row, plain(institution), period)
                remarks = _remarks(row, document)
            charges.remarks += [Remark(sheet.name, number, *remark) for remark in remarks]
    if nameless := sum("name" not in _first_payment(document) for document in charges.records.values()):
        notes.append(f"Rows that name no institution: {nameless:,}. Give it, and import again.")
    return charges


def _first_payment(document: dict[str, Any]) -> dict[str, Any]:
    return dict(document.get("jm:apc", [{}])[0])


def _remarks(row: _Row, document: dict[str, Any]) -> list[tuple[str, str]]:
    is_known = "amount" in _first_payment(document)
    faults = [
        f"{what} {'is no amount in a known currency' if name in _AMOUNTS else 'cannot be read'}"
        for name, what in row.unread
        if is_known or name not in _AMOUNTS
    ]
    remarks = [("bad_cell", f"{fault}, and counts as unknown. Correct it.") for fault in faults]
    if not is_known:
        seen = next((f"{what} is no amount in a known currency" for n, what in row.unread if n in _AMOUNTS), "")
        remarks.append(("unknown_amount", f"{seen or 'It has no amount'}. It is in no total until one is given."))
    return remarks
