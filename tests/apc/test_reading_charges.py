from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from elsewhere.apc.documents import fields_of, licence_name
from elsewhere.apc.money import read_amount
from elsewhere.apc.sheets.account import row_account
from elsewhere.apc.sheets.reader import read_charges
from elsewhere.apc.spellings import publisher_key, usual_spellings
from elsewhere.errors import InputError
from elsewhere.settings import Settings
from made_up import write_csv

JISC = {
    "Institution": "Example University",
    "Date of initial application by author": "13/01/2021",
    "Date of acceptance": "2021-01-20",
    "PubMed ID": "123456",
    "PubMed Central (PMC) ID": "pmc 777",
    "DOI": " https://doi.org/10.5555%2FAbC ",
    "Affiliated author": "Ada Aldermoor (ada@example.org) 0000-0002-1825-0097",
    "Publisher": "Imaginary Press",
    "Journal": "Annals",
    "ISSN": "12345679",
    "Type of publication": "Journal Article/Review",
    "Article title": "Voles",
    "Date of publication": "Mar 2021",
    "Fund that APC is paid from (1)": "Block grant",
    "Fund that APC is paid from (2)": "Library",
    "Funder of research (1)": "Vole Trust",
    "Funder of research (2)": "Moth Council",
    "Grant number (1)": "V-1",
    "Grant number (2)": "M-2",
    "Date of APC payment": "02/03/2021",
    "APC paid (actual currency) including VAT if charged": "2,000.00",
    "Currency of APC": "usd",
    "APC paid (£) including VAT if charged": "£1,450.10",
    "Additional publication costs (£)": "90",
    "Discounts, memberships & pre-payment agreements": "Membership",
    "Amount of APC charged to COAF grant (including VAT if charged) in £": "700",
    "Licence": "cc-by 4.0",
    "Correct license applied": "No",
    "Problem-free open access publication process": "Late invoice",
    "Notes": "Chased",
}


def read(tmp_path, rows, header, **given):
    return read_charges("s.csv", write_csv(tmp_path / "s.csv", rows, header).read_bytes(), Settings(), **given)


def test_every_field_of_jiscs_layout(tmp_path):
    charges = read(tmp_path, [JISC.values()], list(JISC))
    [fields] = map(fields_of, charges.records.values())
    assert all(charges.columns.values()) and not charges.remarks
    assert "example.org" not in str(charges.records)
    assert fields.pop("payments") == [
        {"institution": "Example University", "amount": Decimal("1450.10"), "currency": "GBP",
         "original_amount": Decimal(2000), "original_currency": "USD", "paid_on": "2021-03-02", "period": "",
         "funds": ["Block grant", "Library"], "additional_costs": 90, "coaf_amount": 700, "discounts": "Membership",
         "feedback": "Late invoice", "notes": "Chased"}
    ]  # fmt: skip
    assert fields.pop("authors")[0].startswith("Ada Aldermoor")
    assert fields == {
        "doi": "10.5555/abc", "pmid": "123456", "pmcid": "PMC777", "title": "Voles", "journal": "Annals",
        "issns": ["1234-5679"], "oa_type": "", "publisher": "Imaginary Press",
        "publication_type": "Journal Article/Review", "applied_on": "2021-01-13", "accepted_on": "2021-01-20",
        "published_on": "2021-03", "orcids": ["0000-0002-1825-0097"], "funders": ["Moth Council", "Vole Trust"],
        "grants": ["V-1", "M-2"], "licence": "CC BY", "licence_applied": False,
    }  # fmt: skip


def test_openapcs_layout_and_every_row_accounted_for(tmp_path):
    header = ["institution", "period", "euro", "doi", "is_hybrid", "indexed_in_crossref"]
    rows = [
        ["Example University", "2020", "0", "10.5555/a", "TRUE", "TRUE"],
        ["NA", "", "NA", "NA", "NA", "FALSE"],
        ["", "", "#VALUE!", "10.5555/b", "FALSE", ""],
        header,
        ["Total", "", "99", "", "", ""],
    ]
    charges = read(tmp_path, rows, header, institution="Sample College", period="2021")
    first, second = map(fields_of, charges.records.values())
    assert (first["oa_type"], first["payments"][0]["amount"], first["payments"][0]["currency"]) == ("hybrid", 0, "EUR")
    paid = second["payments"][0]
    assert (paid["institution"], paid["period"], paid["amount"]) == ("Sample College", "2021", None)
    assert [count for count, _ in row_account(charges)] == [1, 1, 3]
    assert charges.lines("unknown_amount")[0].startswith('s.csv, row 4: "#VALUE!"')


def test_a_sheet_without_amounts_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"s\.csv.* no column of amounts"):
        read(tmp_path, [["10.5555/a", "Voles"]], ["DOI", "Title"])


def test_decimal_commas_are_decided_for_the_sheet(tmp_path):
    charges = read(tmp_path, [["10.5555/a", "1.250"], ["10.5555/b", "980,50"]], ["doi", "euro"])
    assert [fields_of(one)["payments"][0]["amount"] for one in charges.records.values()] == [1250, Decimal("980.50")]


@pytest.mark.parametrize("cell", ["", "#VALUE!", "tbc", "100 200.5.1", "12 and 13", "NaN", "1e9", float("inf"), True])
def test_what_is_no_amount_is_unknown(cell):
    assert read_amount(cell)[0] is None


@given(st.decimals(-(10**7), 10**7, places=2), st.sampled_from(["{}", "£{}", "{} EUR", " {} "]), st.booleans())
def test_an_amount_survives_its_spellings(amount, form, commas):
    text = f"{amount:,.2f}".translate(str.maketrans(",.", ".,") if commas else {})
    assert read_amount(form.format(text), "comma" if commas else "point")[0] == amount


@given(st.text("0123456789.,' -()£€$E", max_size=30) | st.text(max_size=20))
def test_any_text_is_pennies_or_unknown(text):
    amount, _ = read_amount(text)
    assert amount is None or amount.as_tuple().exponent == -2


def test_spellings_of_a_publisher_are_one():
    same = ["BioMed Central", "BioMed Central", "Biomed Central", "BIOMED CENTRAL LTD.", "BioMed Central (BMC)", "BMC"]
    apart = ["Science Publications", "Science Publishing Group"]
    usual = usual_spellings(same + apart, publisher_key)
    assert {usual[name] for name in same} == {"BioMed Central"}
    assert [usual[name] for name in apart] == apart


@pytest.mark.parametrize(
    ("text", "name"),
    [("https://creativecommons.org/licenses/by-nc-nd/4.0/", "CC BY-NC-ND"), ("CCBY", "CC BY"), ("Own", "Own")],
)
def test_licences(text, name):
    assert licence_name(text) == name
