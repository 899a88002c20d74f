"""Checks that no row of a sheet becomes a record that the ledger cannot read."""

import io
from decimal import Decimal

import openpyxl
import pytest

from elsewhere.apc.documents import fields_of
from elsewhere.apc.elastic.search import answer
from elsewhere.apc.ingest import store_charges
from elsewhere.apc.search import search
from elsewhere.apc.sheets import reader
from elsewhere.apc.sheets.account import row_account
from elsewhere.apc.sheets.read_back import stored_fields
from elsewhere.apc.sheets.reader import read_charges
from elsewhere.errors import InputError
from elsewhere.jobs.ledger import current_payments
from elsewhere.settings import Settings
from elsewhere.text.json_text import to_json
from made_up import elsewhere, table, write_csv

HEADER = ["Institution", "DOI", "Period", "euro"]


def read(tmp_path, rows, **given):
    return read_charges("s.csv", write_csv(tmp_path / "s.csv", rows, HEADER).read_bytes(), Settings(), **given)


def test_a_year_long_ago_is_a_bad_cell_and_the_money_counts(settings, tmp_path):
    sheet = write_csv(tmp_path / "s.csv", [["U", "10.5555/a", "1825", "1500"]], HEADER)
    assert elsewhere("apc", "import", sheet, "--no-lookup") == 0
    [problem] = table(settings, "apc_problems").to_dict("records")
    assert (problem["file"], problem["row"], problem["kind"]) == ("s.csv", 2, "bad_cell")
    assert problem["message"] == '"1825" under "Period" cannot be read, and counts as unknown. Correct it.'
    [payment] = current_payments(settings)
    assert payment["amount"] == 1500 and not payment["period"]
    assert elsewhere("apc", "stats", "institution") == 0


def test_every_year_gives_a_record_that_can_be_read(tmp_path):
    charges = read(tmp_path, [["U", "10.5555/a", str(year), "1500"] for year in range(1590, 2110)])
    periods = [fields_of(document)["payments"][0]["period"] for document in charges.records.values()]
    assert len(periods) == 520
    assert [period for period in periods if period] == [str(year) for year in range(1950, 2100)]


def test_a_period_given_for_the_whole_sheet_must_be_readable_too(tmp_path):
    with pytest.raises(InputError, match="The period must be a year"):
        read(tmp_path, [["U", "10.5555/a", "", "1500"]], period="1925")


def test_an_amount_that_is_too_large_once_rounded_is_unknown():
    book = openpyxl.Workbook()
    book.active.append(HEADER)
    book.active.append(["U", "10.5555/a", 2021, 999_999_999_999.996])
    book.save(file := io.BytesIO())
    charges = read_charges("s.xlsx", file.getvalue(), Settings())
    [fields] = map(fields_of, charges.records.values())
    assert fields["payments"][0]["amount"] is None
    assert [remark.kind for remark in charges.remarks] == ["unknown_amount"]


def test_a_row_that_is_unreadable_for_any_other_reason_is_not_stored(tmp_path, monkeypatch):
    monkeypatch.setattr(reader, "row_document", lambda *_: {"dcterms:dateAccepted": "soon"})
    charges = read(tmp_path, [["U", "10.5555/a", "2021", "1500"]])
    assert not charges.records
    [line] = charges.lines("bad_row")
    assert line.startswith("s.csv, row 2: It cannot be stored: dcterms:dateAccepted must be a date")
    assert line.endswith("Correct the row, and import the sheet again.")
    assert row_account(charges) == [(0, "with an amount"), (1, "unreadable, and not stored")]


@pytest.mark.parametrize(
    ("unreadable", "amount", "period"),
    [
        ({"period": "1825"}, 1500, ""),
        ({"amount": Decimal("1000000000000.00")}, None, "2021"),
        ({"currency": "money"}, None, "2021"),
    ],
)
def test_an_unreadable_value_in_a_stored_record_is_unknown(unreadable, amount, period):
    payment = {"name": "U", "amount": 1500, "currency": "EUR", "period": "2021"} | unreadable
    document = {"dc:title": "Voles", "dcterms:dateAccepted": "1825", "jm:apc": [payment]}
    fields = stored_fields(to_json(document).decode())
    assert (fields["title"], fields["accepted_on"]) == ("Voles", "")
    assert [(one["institution"], one["amount"], one["period"]) for one in fields["payments"]] == [("U", amount, period)]


def test_a_home_that_holds_an_unreadable_record_still_opens(settings, tmp_path):
    charges = read(tmp_path, [["U", "10.5555/a", "2021", "1500"]])
    [document] = charges.records.values()
    document["jm:apc"][0]["period"] = "1825"  # as an earlier release stored it
    store_charges(settings, charges, b"an earlier sheet")

    [payment] = current_payments(settings)
    assert payment["amount"] == 1500 and not payment["period"]
    assert search(settings, "10.5555/a", 0, 10)[0] == 1
    assert len(answer(settings, '{"query": {"match_all": {}}}')["hits"]["hits"]) == 1
    assert elsewhere("apc", "report", "--out", tmp_path / "ledger.html") == 0
    later = write_csv(tmp_path / "later.csv", [["U", "10.5555/b", "2022", "900"]], HEADER)
    assert elsewhere("apc", "import", later, "--no-lookup") == 0
    assert len(current_payments(settings)) == 2
