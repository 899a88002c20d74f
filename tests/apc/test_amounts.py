"""Checks which column is taken for the charge, in what currency, and what its points and commas mean."""

import io
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from elsewhere.apc.ingest import ingest_inbox
from elsewhere.apc.sheets.decimal_mark import AmbiguousAmounts
from elsewhere.apc.sheets.reader import NoCurrency, read_charges
from elsewhere.errors import InputError
from elsewhere.settings import Settings
from elsewhere.store.areas import LEDGER
from elsewhere.store.home import Home
from made_up import elsewhere


def sheet(header, *rows):
    return "\n".join([f"DOI;{header}", *(f"10.5555/{n};{row}" for n, row in enumerate(rows))]).encode()


def read(header, *rows, **given):
    return read_charges("s.csv", sheet(header, *rows), Settings(), **given)


def paid(charges):
    payments = (record.get("jm:apc", [{}])[0] for record in charges.records.values())
    return [f"{one['currency']} {one['amount']}" if "amount" in one else None for one in payments]


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        tab = book.create_sheet(name)
        for row in rows:
            tab.append(row)
    book.save(file)
    return read_charges("s.xlsx", file.getvalue(), Settings())


@pytest.mark.parametrize(
    ("cells", "amounts"),
    [
        ("2.380|1.190|714", "2380.00 1190.00 714.00"),
        ("2,380|714", "2380.00 714.00"),
        ("2.380 €|1.190,-", "2380.00 1190.00"),
        ("2 380,5|1’190.25", "2380.50 1190.25"),
        ("714.125|980.50", "714.13 980.50"),
        ("1190.40|1904,00|2,380", "1190.40 1904.00 2380.00"),
    ],
)
def test_a_column_settles_its_marks(cells, amounts):
    charges = read("euro", *cells.split("|"))
    assert paid(charges) == [f"EUR {amount}" for amount in amounts.split()]
    assert not charges.remarks


@pytest.mark.parametrize(
    ("cells", "mark", "first"),
    [
        ("2.380|980.50", "comma", "2380.00"),
        ("2,380|1.190|1.200", "point", "2380.00"),
        ("714.500|650.000", "point", "714.50"),
    ],
)
def test_an_ambiguous_column_is_refused_until_the_mark_is_given(cells, mark, first):
    with pytest.raises(AmbiguousAmounts, match=r's\.csv, row 2, under "euro".*--decimal-mark'):
        read("euro", *cells.split("|"))
    assert paid(read("euro", *cells.split("|"), decimal_mark=mark))[0] == f"EUR {first}"


def test_one_slip_among_many_is_unknown():
    charges = read("euro", "2.380", *["980.50"] * 20)
    assert paid(charges)[:2] == [None, "EUR 980.50"]
    assert 'row 2: "2.380" under "euro" has three digits' in charges.lines("unknown_amount")[0]


def test_each_column_has_its_own_mark_and_a_clear_one_outranks_the_flag():
    charges = read("euro;APC (£)", "2.380;2,000", "980,50;800.25", decimal_mark="point")
    first = charges.records["", 2]["jm:apc"][0]
    assert (first["amount"], first["amount_gbp"]) == (2380, 2000)


@given(
    st.lists(st.integers(3000, 2_000_000), min_size=1, max_size=6),
    st.sampled_from([",.", ".,", " ,", "'.", "_.", "_,"]),
    st.booleans(),
    st.sampled_from(["{}", "€{}", "{} EUR"]),
)
def test_a_column_in_any_one_convention_is_read_right(cents, marks, is_whole, form):
    amounts = [Decimal(n // 100 * 100 if is_whole else n).scaleb(-2) for n in cents]
    texts = [f"{amount:,.2f}".removesuffix(".00").translate(str.maketrans(",.", marks)) for amount in amounts]
    assert paid(read("euro", *(form.format(text.replace("_", "")) for text in texts))) == [f"EUR {a}" for a in amounts]


def test_a_workbooks_numbers_are_numbers_and_its_summary_is_left_out():
    payments = [["DOI", "Verlag", "Betrag EUR"], ["10.5555/a", "P", 714.125], ["10.5555/b", "P", "2.380"]]
    charges = workbook(Payments=payments, Sums=[["Verlag", "Jahr", "Summe EUR"], ["P", 2024, 3094.13]])
    assert paid(charges) == ["EUR 714.13", "EUR 2380.00"]


@pytest.mark.parametrize(
    ("heading", "currency"),
    [
        *((heading, "EUR") for heading in (
            "Betrag EUR", "Rechnungsbetrag inkl. 19% MwSt. (€)", "Publikationsgebühren in Euro", "Bruttobetrag/EUR",
            "Montant T.T.C. (€)", "Coût en euros", "Frais de publication EUR", "Importe (IVA incluido) €",
            "Importo pagato in euro", "apc_amount_euros", "AmountEUR", "APC after discount (EUR)", "EUR 2024",
        )),
        ("Kosten CHF", "CHF"), ("APC (US$)", "USD"), ("Cost (CAD $)", "CAD"), ("GBP paid", "GBP"),
        *((heading, "PLN") for heading in ("brutto", "COSTO", "par_fee", "APC price", "bpc/bcpc", "Gesamtkosten")),
    ],
)  # fmt: skip
def test_headings_of_amounts(heading, currency):
    charges = read(heading, "1190,40", currency="pln")
    assert (paid(charges), charges.remarks) == ([f"{currency} 1190.40"], [])


@pytest.mark.parametrize(
    "heading",
    ["VAT (EUR)", "VAT amount", "VAT included (£)", "MwSt.-Betrag", "Steuerbetrag", "Montant TVA", "Importo IVA",
     "Discount amount €", "Rabattbetrag", "APC before discount", "Page charges (EUR)", "colour charge", "Farbkosten",
     "bank fee", "submission fee", "Kostenstelle", "Cost centre", "Listenpreis EUR", "EUR/USD", "APC %", "Paid"],
)  # fmt: skip
def test_other_money_is_never_the_charge(heading):
    with pytest.raises(InputError, match="no column"):
        read(heading, "190", currency="EUR")


@pytest.mark.parametrize(
    ("header", "row", "amount"),
    [
        ("Netto;MwSt;Brutto", "1000;190;1190", "EUR 1190.00"),
        ("Netto;MwSt;Gesamt", "1000;190;1190", "EUR 1190.00"),
        ("Montant HT;Montant TTC", "1000;", "EUR 1000.00"),
        ("APC (€);APC incl. VAT (€)", "1000;1190", "EUR 1190.00"),
        ("Price;Amount paid", "1000;800", "EUR 800.00"),
        ("APC;Page charges;Total incl. VAT", "1000;200;1428", "EUR 1000.00"),
        ("APC;Page charges;Total", ";200;200", None),
        ("euro;publication charge", "NA;500", None),
        ("euro;GBP gross", "1190;1000", "EUR 1190.00"),
        ("APC;Betrag EUR", "ja;1190", "EUR 1190.00"),
        ("Betrag;Währung;Betrag EUR", "1300;USD;1190", "EUR 1190.00"),
        ("Importe;Moneda", "1300;US Dollar", "USD 1300.00"),
        ("Importe;Moneda", "1300;doubloons", None),
        ("APC", "$1300", "USD 1300.00"),
    ],
)
def test_the_preferred_column_and_currency(header, row, amount):
    assert paid(read(header, row, currency="EUR")) == [amount]


def test_net_pounds_do_not_displace_what_was_paid():
    [record] = read("Amount;Currency;APC excl. VAT (£)", "1200;GBP;1000").records.values()
    assert record["jm:apc"] == [{"amount": 1200, "currency": "GBP"}]


def test_a_heading_with_unknown_words_is_questioned():
    charges = read("Amount Vole Library (EUR)", "1190")
    assert paid(charges) == ["EUR 1190.00"]
    assert "is taken for the APC" in charges.lines("doubt")[0]
    with pytest.raises(InputError, match="no column"):
        read("Amount Vole Library (EUR);Amount Moth Trust (EUR)", "1190;20")


@pytest.mark.parametrize("row", ["1190,40;EUR", "€1190;Journal", "waived;EUR"])
def test_a_row_of_data_is_never_the_header(row):
    with pytest.raises(InputError, match="no column"):
        read("Obolus;Unit", row, row)


def test_a_total_in_another_language_is_no_payment():
    data = b"APC 2024\nEinrichtung;Jahr;Betrag EUR;DOI\nNorth;2024;1.190;10.5555/a\nSumme;2024;1.190;\n"
    assert paid(read_charges("s.csv", data, Settings())) == ["EUR 1190.00"]


@pytest.mark.parametrize(
    ("heading", "cells", "said"),
    [
        ("euro", "2.38 1.19 714", "EUR 2.38, which is too small"),
        ("euro", "238000 119000", "too large"),
        ("APC JPY", "2380 1190", "too small"),
        ("euro", "2380 1190 714000", "row 4: EUR 714,000.00 is counted"),
        ("APC JPY", "238.000 119.000", ""),
        ("euro", "0 0 0 1190", ""),
    ],
)
def test_absurd_charges_are_questioned(heading, cells, said):
    doubts = read(heading, *cells.split()).lines("doubt")
    assert [said in doubt for doubt in doubts] == ([True] if said else [])


def test_yes_and_no_in_five_languages():
    answers = ["ja", "WAHR", "Oui", "Sí", "sì", "Hybrid", "nein", "FAUX", "falso", "Gold", "NA", "vielleicht"]
    charges = read("euro;is_hybrid", *(f"900;{answer}" for answer in answers))
    kinds = [record.get("dc:source", {}).get("oa_type") for record in charges.records.values()]
    assert kinds == ["hybrid"] * 6 + ["oa"] * 4 + [None] * 2
    [line] = charges.lines("bad_cell")
    assert line.startswith('s.csv, row 13: "vielleicht" under "is_hybrid" is neither yes nor no')


def test_a_sheet_without_a_currency_is_refused():
    with pytest.raises(NoCurrency, match=r"s\.csv, row 2.*--currency"):
        read("APC", "1190")
    with pytest.raises(InputError, match="three letters"):
        read("APC", "1190", currency="doubloons")


def test_the_command_takes_both_flags_and_a_second_import_corrects_the_first(settings, tmp_path, capsys):
    (tmp_path / "s.csv").write_bytes(sheet("APC", "2.380", "1.190", "714.50"))
    command = ("apc", "import", tmp_path / "s.csv", "--no-lookup", "--currency", "EUR")
    assert elsewhere(*command) == 2
    assert elsewhere(*command, "--decimal-mark", "point") == 0
    assert "Is the total right?" in capsys.readouterr().err
    assert elsewhere(*command, "--decimal-mark", "comma") == 0
    assert "Counted from this file: EUR 4,284.50." in capsys.readouterr().out


def test_the_inbox_takes_both_and_warns_of_doubts(settings, caplog, monkeypatch):
    monkeypatch.setattr("elsewhere.store.inbox._SETTLING", 0)
    Home.of(settings, LEDGER).write("inbox/s.csv", sheet("APC", "2.380", "1.50"))
    assert ingest_inbox(settings, currency="EUR", decimal_mark="point") == (2, 0)
    assert "hard to believe" in caplog.text
