import json
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest

from elsewhere.apc import records
from elsewhere.apc.ingest import ingest_inbox
from elsewhere.apc.questions import article_counts, chosen, history
from elsewhere.jobs.ledger import current_payments
from made_up import TITLE, elsewhere, papers, read_csv, record, row, table, write_csv

HEADER = ["Institution", "DOI", "PubMed ID", "Publisher", "Journal", "Date paid", "Amount", "Currency", "Title"]
SHEET = [
    ["North", "10.5555/a", "11", "BioMed Central", "Annals", "2021-02-01", "1000.10", "GBP", "=1+1"],
    ["North", "doi:10.5555/A", "", "BioMed Central", "Annals", "2021-02-01", "1000.10", "GBP", ""],  # a repeat
    ["North", "", "11", "Biomed Central", "Annals", "2021-09-01", "1000.10", "GBP", ""],  # an instalment
    ["South", "10.5555/a", "", "BioMed Central", "Annals", "2021-02-01", "1000.10", "GBP", ""],  # co-funding
    ["South", "10.5555/b", "", "Biomed Central", "Annals", "2022-01-31", "500.20", "GBP", ""],
    ["South", "10.5555/c", "", "BioMed Central", "Letters", "2022-03-01", "900", "EUR", ""],
    ["South", "", "22", "", "", "2022", "0.10", "GBP", ""],
    ["South", "10.5555/d", "", "<script>x</script>", "", "2022-03-01", "#VALUE!", "GBP", ""],
]


def imported(tmp_path, rows=SHEET, name="apcs.csv", *flags):
    assert elsewhere("apc", "import", write_csv(tmp_path / name, rows, HEADER), *flags) == 0


def stats(tmp_path, *arguments):
    assert elsewhere("apc", "stats", *arguments, "--out", tmp_path / "stats.csv") == 0
    return [list(one.values()) for one in read_csv(tmp_path / "stats.csv")]


def files_of(settings):
    return {path: path.read_bytes() for path in Path(settings.home).rglob("*") if path.is_file()}


def test_a_small_ledger_worked_out_in_full(settings, tmp_path, capsys):
    imported(tmp_path)
    assert "Reported twice, and listed in apc_repeats: 1 payment, GBP 1,000.10." in capsys.readouterr().out
    assert stats(tmp_path, "publisher") == [
        ["BioMed Central", "EUR", "1", "900.00", "900.00", "900.00", "900.00"],
        ["BioMed Central", "GBP", "2", "3500.50", "1750.25", "500.20", "3000.30"],
        ["", "GBP", "1", "0.10", "0.10", "0.10", "0.10"],
    ]
    assert "1 payment of an unknown amount" in capsys.readouterr().err
    assert list(table(settings, "apc_repeats")["row"]) == [3]
    article = table(settings, "apc_articles").set_index("article_id").loc["10.5555/a"]
    assert [(one["institution"], one["row"]) for one in article["payments"]] == [
        ("North", 2), ("North", 3), ("North", 4), ("South", 5),
    ]  # fmt: skip
    assert "Biomed Central" in set(table(settings, "apc_payments")["original_publisher"])
    narrowed = stats(
        tmp_path, "journal", "--institution", "south", "--publisher", "biomed central", "--until", "2022-01"
    )
    assert [one[:4] for one in narrowed] == [["Annals", "GBP", "2", "1500.30"]]


def test_history_by_quarter_and_by_a_reporting_year(settings, tmp_path):
    imported(tmp_path)
    payments = chosen(current_payments(settings), {})

    def pounds(*options):
        return {one["value"]: str(one["total"]) for one in history(payments, *options) if one["currency"] == "GBP"}

    assert pounds("year") == {"2021": "3000.30", "2022": "500.30"}
    assert pounds("year", 8) == {"2020/21": "2000.20", "2021/22": "1500.30", None: "0.10"}
    assert pounds("quarter") == {"2021-Q1": "2000.20", "2021-Q3": "1000.10", "2022-Q1": "500.20", None: "0.10"}
    assert article_counts(payments, "year") == [{"value": "2021", "count": 1}, {"value": "2022", "count": 4}]


def test_the_same_file_changes_nothing_an_overlap_counts_once_and_a_sheet_can_be_withdrawn(settings, tmp_path):
    imported(tmp_path)
    before, totals = files_of(settings), stats(tmp_path, "institution")
    imported(tmp_path)
    assert files_of(settings) == before
    imported(tmp_path, [*SHEET[::-1], ["West", "10.5555/e", "", "", "", "2022", "7", "GBP", ""]], "later.csv")
    assert [one for one in stats(tmp_path, "institution") if one[0] != "West"] == totals
    assert elsewhere("apc", "withdraw", "later.csv") == 0
    assert stats(tmp_path, "institution") == totals
    assert elsewhere("apc", "withdraw", "later.csv") == 2


def test_a_pubmed_id_never_joins_two_dois(settings, tmp_path):
    imported(tmp_path, [["North", doi, "11", "", "", "2021", "5", "GBP", ""] for doi in ("10.5555/a", "10.5555/b", "")])
    assert set(table(settings, "apc_articles")["article_id"]) == {"10.5555/a", "10.5555/b", "pmid:11"}


def test_a_title_is_looked_up_and_a_doubtful_one_waits_for_a_person(settings, services, tmp_path, monkeypatch):
    other = "Lantern moths avoid lit verges on quarry floors"
    services.works = [record("a"), record("p2", f"{other}. Part II")]
    rows = [["North", "", "", "", "", "2022", "5", "GBP", title] for title in (TITLE, f"{other}. Part I")]
    imported(tmp_path, rows, "apcs.csv", "--no-lookup")
    assert not services.searches

    def found():
        return table(settings, "apc_payments")[["doi", "lookup_status"]].fillna("").values.tolist()

    assert found() == [["", "pending"]] * 2
    imported(tmp_path, rows)
    assert found() == [["10.5555/a", "published"], ["", "review"]]
    monkeypatch.setattr("builtins.input", lambda _: "a")
    assert elsewhere("review") == 0
    assert found()[1] == ["10.5555/p2", "published"]
    assert not Path(settings.home, "tables/outcomes.parquet").exists()


def test_a_failed_look_up_stays_pending_and_the_money_counts(settings, services, tmp_path):
    services.fault = lambda *_: (403, "blocked")
    sheet = write_csv(tmp_path / "s.csv", [["North", "", "", "", "", "2022", "5", "GBP", TITLE]], HEADER)
    assert elsewhere("apc", "import", sheet) == 1
    assert table(settings, "apc_payments")[["amount", "lookup_status"]].values.tolist() == [[5, "pending"]]


def test_the_report_and_its_files_keep_text_as_text(settings, tmp_path):
    hostile = ["=1+1", "10.5555/a", "", "=1+1", "<script>x</script>", "2021", "1", "GBP", ""]
    imported(tmp_path, [*SHEET, hostile, [hostile[0], "10.5555/z", *hostile[2:]]])
    write_csv(Path(settings.home, "apc/groups.csv"), [["north", "Hill group"]], ["Institution", "Group"])
    assert stats(tmp_path, "group")[1][:4] == ["Hill group", "GBP", "1", "2000.20"]
    assert stats(tmp_path, "institution")[-1][0] == "'=1+1"
    assert elsewhere("apc", "stats", "institution", "--out", tmp_path / "s.xlsx") == 0
    value, _, _, total, *_ = list(openpyxl.load_workbook(tmp_path / "s.xlsx").active.rows)[-1]
    assert (value.value, value.data_type, total.value) == ("=1+1", "s", 2)
    assert elsewhere("apc", "report", "--out", tmp_path / "r.html", "--year-start", "8", "--institution", "South") == 0
    page = (tmp_path / "r.html").read_text()
    assert "<script>x" not in page
    assert "5 payments for 5 articles: EUR 900.00 and GBP 1,500.40." in page
    assert "2020/21" in page and 'North: GBP 1,000.10, <span class="tight">2021-09-01</span>' in page
    assert elsewhere("apc", "report", "--out", tmp_path / "r.html") == 0
    page = (tmp_path / "r.html").read_text()
    assert "<script>x" not in page and "&lt;script&gt;x" in page


@pytest.mark.parametrize("licence", ["CC BY", ""])
def test_licence_compliance_is_shown_once_a_sheet_reports_a_licence(tmp_path, licence):
    rows = [["North", "10.5555/a", "<script>x</script>", "1", licence]]
    sheet = write_csv(tmp_path / "s.csv", rows, ["Institution", "DOI", "Publisher", "euro", "Licence"])
    assert elsewhere("apc", "import", sheet) == elsewhere("apc", "report", "--out", tmp_path / "r.html") == 0
    section = (tmp_path / "r.html").read_text().partition("Licence compliance")[2].partition("</section>")[0]
    assert "<script>x" not in section and ("&lt;script&gt;x" if licence else "The sheets do not say.") in section


@pytest.mark.parametrize("wrong", [["colour"], ["publisher", "--from", "last May"], ["publisher", "--out", "x.txt"]])
def test_a_wrong_question_is_explained(settings, tmp_path, wrong):
    imported(tmp_path)
    assert elsewhere("apc", "stats", *wrong) == 2


def test_the_inbox_sets_a_bad_file_aside(settings):
    assert ingest_inbox(settings) == (0, 0) and not Path(settings.home).exists()
    write_csv(Path(settings.home, "apc/inbox/good.csv"), SHEET, HEADER)
    write_csv(Path(settings.home, "apc/inbox/bad.csv"), [row("1")])
    assert ingest_inbox(settings) == (8, 1)
    assert ingest_inbox(settings) == (0, 0)


def test_rejected_papers_show_what_was_paid_or_an_estimate(settings, services, tmp_path):
    made = papers(3)
    journals = [["Annals"], ["Annals"], ["Unheard-of"]]
    services.works = [record(doi, *one, container_title=j) for doi, one, j in zip("axy", made, journals, strict=True)]
    assert elsewhere("track", write_csv(tmp_path / "e.csv", [row(f"M-{n}", *one) for n, one in enumerate(made)])) == 0

    def report():
        assert elsewhere("report", "--out", tmp_path / "r.html") == 0
        return (tmp_path / "r.html").read_text()

    assert "earned elsewhere" not in report()
    assert [path for path in Path(settings.home).rglob("*apc*") if path.parent.name != ".locks"] == []
    imported(tmp_path)
    assert table(settings, "rejection_apcs")[["manuscript_id", "amount", "is_estimate"]].values.tolist() == [
        ["M-0", Decimal("3000.30"), False],
        ["M-1", Decimal("1750.25"), True],
    ]
    page = report()
    assert "Paid for 1 paper: <b>GBP 3,000.30" in page and "Estimated for 1 paper: <b>GBP 1,750.25" in page
    assert elsewhere("track", write_csv(tmp_path / "f.csv", [row("N-0", *made[0], journal="Second Try")])) == 0
    section = report().partition("earned elsewhere")[2].partition("</section>")[0]
    assert "Paid for 1 paper: <b>GBP 3,000.30" in section and section.count("10.5555/a") == 1 and "N-0" in section


def test_concurrent_writes_and_publishing_lose_nothing(settings):
    def send(number):
        body = {"dc:title": f"Paper {number}", "jm:apc": [{"amount_gbp": 1}]}
        made = records.create(settings, json.dumps(body).encode(), "ada", f"local-{number}")
        body["jm:apc"][0]["amount_gbp"] = number
        records.change(settings, made, json.dumps(body).encode(), "ada", False)
        return number % 8 or current_payments(settings)

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(send, range(40)))
    assert sorted(payment["amount"] for payment in current_payments(settings)) == list(range(40))
