"""A case worked out in full. The journal J has the figure 2.0 for 2020 and 4.0 for 2023.

id  decided  went to                       its figure        moved
1   2021     Higher, by its second ISSN    2.25 (2020)       up: more than 10% above 2.0
2   2021     Alike, by its folded name     2.2 (2020)        level: exactly 10% above
3   2022     Alike                         2.5 (2023)        down: 2023 is nearer, and J had 4.0
4   2021     Lower, by an ISSN with zeros  0.05 (2020)       down
5   2021     Unlisted                      none
6   2021     Twin, a name that two have    none
7   2021     nowhere

So 4 are compared, and 2 left out. Their own figures are 2, 2, 4, 2, and their destinations' 2.25, 2.2, 2.5, 0.05.
"""

import io

import openpyxl
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

from desk_home import served
from elsewhere.errors import InputError
from elsewhere.journal_metrics.numbers import decimal_mark, read_metric
from elsewhere.journal_metrics.reading import read_metrics
from made_up import elsewhere, papers, record, row, table, write_csv

JOURNALS = [  # its name, its ISSNs, and its figures for 2020 and 2023
    ("J", [], 2.0, 4.0),
    ("Revue élevée", ["1111-1119", "2222-222X"], 2.25, 9.0),
    ("The Alike & Co", ["3333-3335"], 2.2, 2.5),
    ("Bas", ["0007-9235"], 0.05, 0.05),
    ("Twin", ["4444-4443"], 1.0, 1.0),
    ("Twin", ["5555-5551"], 7.0, 7.0),
    ("Without", ["6666-666X"], None, None),
]
WENT = [("Higher", ["2222-222X"]), ("ALIKE AND CO.", []), ("Alike & Co", []), ("Lower", ["0007-9235"])]
WENT += [("Unlisted", ["7777-7777"]), ("Twin", [])]
MOVED = ["up", "level", "down", "down", "", "", ""]


def of_year(year):
    return [(name, issns, figures[year == 2023]) for name, issns, *figures in JOURNALS]


def scimago(year, between=";", mark=","):
    header = [
        "Rank",
        "Sourceid",
        "Title",
        "Issn",
        "Publisher",
        "SJR",
        "SJR Best Quartile",
        f"Total Docs. ({year})",
        "Publisher",
    ]
    lines = [between.join(header)]
    for rank, (name, issns, figure) in enumerate(of_year(year), 1):
        listed, value = ", ".join(issn.replace("-", "") for issn in issns) or "-", f"{figure:.3f}" if figure else ""
        cells = [rank, 100 + rank, f'"{name}"', f'"{listed}"', "P", f'"{value.replace(".", mark)}"', "Q2", 40, "P"]
        lines.append(between.join(map(str, cells)))
    return "\r\n".join(lines)


def jcr(year, between=",", mark="."):
    header = ["Journal name", "ISSN", "eISSN", "Category", "Total Citations", f"{year} JIF", "JIF Quartile", "% of OA"]
    lines = [f'"Journal Data Filtered By: Selected JCR Year: {year}"', "", between.join(header)]
    for name, issns, figure in of_year(year):
        value = "N/A" if not figure else "<0.1" if figure < 0.1 else str(figure)
        for category, quartile in (("VOLES", "Q3"), ("OWLS", "Q2")):
            cells = [name, *[*issns, "N/A", "N/A"][:2], category, "1,234", value.replace(".", mark), quartile, "97.18"]
            lines.append(between.join(f'"{cell}"' for cell in cells) + f"%{between}")
    return "\n".join([*lines, "", "Copyright (c) 2026 Somebody", "By exporting the selected data; you agree to terms"])


def citescore_rows(year):
    rows = [["Title", f"CiteScore {year}", "SNIP", "SJR", "Quartile", "Print ISSN", "E-ISSN"]]
    for name, issns, figure in of_year(year):
        numbers = [int(digits) if digits.isdecimal() else digits for digits in (one.replace("-", "") for one in issns)]
        rows += [[name, figure, 99, 99, quartile, *[*numbers, None, None][:2]] for quartile in (2, 4)]
    return rows


def citescore(year, between=",", mark="."):
    texts = [["" if cell is None else str(cell).replace(".", mark) for cell in one] for one in citescore_rows(year)]
    return "\n".join(between.join(f'"{cell}"' for cell in one) for one in texts)


def workbook(year):
    book = openpyxl.Workbook()
    for one in citescore_rows(year):
        book.active.append(one)
    book.create_sheet("About").append(["Made up"])
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.fixture
def tracked(services, tmp_path):
    made = papers(7)
    services.works = [
        record(f"p{n}", *made[n], issued="2023-02-10", container_title=[name], ISSN=issns)
        for n, (name, issns) in enumerate(WENT)
    ]
    rows = [row(str(n + 1), *paper, decided="2022-06-15" if n == 2 else "2021-06-15") for n, paper in enumerate(made)]
    assert elsewhere("track", write_csv(tmp_path / "e.csv", rows)) == 0


def give(tmp_path, name, data, *options):
    (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
    assert elsewhere("journals", "import", tmp_path / name, *options) == 0


def moved(settings):
    return table(settings, "outcomes")["moved"].fillna("").tolist()


@pytest.mark.parametrize(
    ("layout", "kind", "source"),
    [(scimago, "SJR", "SCImago"), (jcr, "JIF", "Journal Citation Reports"), (workbook, "CiteScore", "Scopus")],
)
def test_each_layout_gives_the_worked_case(tracked, settings, tmp_path, capsys, layout, kind, source):
    for year in (2023, 2020):
        give(tmp_path, f"table-{year % 10}", layout(year))
    assert moved(settings) == MOVED and table(settings, "outcomes")["figure_year"][:4].tolist() == [
        2020,
        2020,
        2023,
        2020,
    ]
    moves = table(settings, "moves").iloc[0]
    assert moves[["kind", "source", "compared", "up", "level", "down", "left_out"]].tolist() == [
        kind,
        source,
        4,
        1,
        1,
        2,
        2,
    ]
    assert moves[["share_down", "median_journal_figure", "median_match_figure"]].tolist() == pytest.approx(
        [0.5, 2, 2.225]
    )
    journals = table(settings, "journals")
    assert journals[journals["figure"].isna()]["journal"].tolist() == ["Twin", "Unlisted"]
    assert set(journals["quartile"].dropna()) == {2} and "1  Unlisted  7777-7777" in capsys.readouterr().out


@pytest.mark.parametrize("layout", [scimago, jcr, citescore])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_saving_it_again_changes_no_figure(layout, encoding):
    expected = read_metrics("t", layout(2020).encode()).rows
    assert len(expected) == 6
    for between in ",;\t":
        for mark in ".,":
            again = read_metrics("t", layout(2020, between, mark).encode(encoding))
            assert (again.rows, again.complaints) == (expected, [])


def test_numbers_that_a_program_has_rewritten_are_read():
    rows = read_metrics("t", b"Title;CiteScore;Quartile\nA;2.5E+00;2.0\nB;5,0e-2;4,0\nC;1E1;1").rows
    assert sorted((row["figure"], row["quartile"]) for row in rows) == [(0.05, 4), (2.5, 2), (10, 1)]


@given(st.lists(st.integers(1, 600_000), min_size=1, max_size=9), st.sampled_from(".,"), st.integers(1, 3))
def test_a_column_is_read_with_either_mark(numbers, mark, decimals):
    cells = [f"{number / 1000:.{decimals}f}".replace(".", mark) for number in numbers]
    assert [read_metric(cell, decimal_mark(cells)) for cell in cells] == [
        float(cell.replace(",", ".")) for cell in cells
    ]


@given(st.text("0123456789.,<- e", max_size=30), st.sampled_from([".", ",", ""]))
def test_any_cell_is_a_figure_or_none(cell, mark):
    assert (read_metric(cell, mark) or 0) >= 0


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Journal,Rank\nA,1", "more is better"),
        ("Journal,Papers,Score\nA,10,1", "Choose from: Papers; Score"),
        ("Title,SJR\nA,2250", "row 2: no SJR is as high"),
        ("Vole,Owl\n1,2", "no column of journals"),
        ("Journal,JIF\nA,high", 'row 2: "high" is no figure'),
    ],
)
def test_a_sheet_that_cannot_be_used_says_why(text, said):
    with pytest.raises(InputError, match=said):
        read_metrics("t.csv", text.encode())


@pytest.mark.slow
def test_kinds_are_never_mixed_and_every_step_can_be_taken_back(tracked, settings, tmp_path):
    give(tmp_path, "own.csv", "ISSN;Papers;Esteem\n1234-5679;5;3\n2222-222X;5;1", "--column", "Esteem")
    assert moved(settings) == [""] * 7
    assert elsewhere("journals", "issn", "J", "1234-5670") == 2 and elsewhere("journals", "issn", "j", "12345679") == 0
    assert moved(settings) == ["down"] + [""] * 6
    give(tmp_path, "sjr.csv", scimago(2020))
    give(tmp_path, "sjr.csv", scimago(2020))
    assert moved(settings) == ["up", "level", "level", "down", "", "", ""]
    assert elsewhere("journals", "use", "esteem") == 0 and moved(settings) == ["down"] + [""] * 6
    assert elsewhere("withdraw", "own.csv") == 0 and moved(settings)[0] == "up"
    assert elsewhere("withdraw", tmp_path / "sjr.csv") == 0 and moved(settings) == [""] * 7
    assert elsewhere("track", tmp_path / "sjr.csv") == 2


def test_the_upload_page_tells_a_table_from_an_export(tracked, settings, tmp_path):
    with served() as pages:
        for year, layout in ((2020, scimago), (2023, scimago), (2020, jcr)):
            assert "Import the figures of 6" in pages.post("/upload/check", data=layout(year).encode()).text
            assert layout is jcr or pages.post("/upload/confirm", data=layout(year).encode()).ok
        pages.republish()
        assert moved(settings) == MOVED and "Unlisted" in pages.get("/journals").text
        assert "Track 7 manuscripts" in pages.post("/upload/check", data=(tmp_path / "e.csv").read_bytes()).text
        assert "Esteem" in pages.post("/upload/check", data=b"Journal,Esteem\nJ,3", params={"holds": "figures"}).text


def source(name, issn, citedness, price=None):
    return {"display_name": name, "issn": [issn], "summary_stats": {"2yr_mean_citedness": citedness}, "apc_usd": price}


def test_openalex_is_asked_by_choice_once_and_fails_no_run(tracked, services, settings, tmp_path, monkeypatch, capsys):
    def asked():
        return [params for path, params, _ in services.requests if path.startswith("/openalex")]

    services.journals = [source("J", "1234-5679", 2), source("H", "2222-222X", 5, 1500), source("L", "0007-9235", 0)]
    services.impacts = {"10.5555/p0": 3.5, "10.5555/p1": 0.5}
    assert elsewhere("journals", "issn", "J", "1234-5679") == elsewhere("track") == 0 and not asked()
    monkeypatch.setenv("ELSEWHERE_ENRICH", "openalex")
    services.fault = lambda path, _: (403, "no") if path.startswith("/openalex") else None
    assert elsewhere("track") == 0 and "went on without those figures" in capsys.readouterr().err
    services.fault = lambda *_: None
    assert elsewhere("track") == elsewhere("track") == 0 and len(asked()) == 3
    assert moved(settings) == ["up"] + [""] * 6
    assert table(settings, "field_citations").iloc[0][["papers", "median", "above_average"]].tolist() == [2, 2, 1]
    [charge] = table(settings, "rejection_apcs").itertuples()
    assert (charge.amount, charge.currency, charge.is_estimate, charge.basis) == (1500, "USD", True, "list_price")

    assert elsewhere("erase", "--manuscript", "1", "--yes") == 0
    assert not [
        path for path in (tmp_path / "home").rglob("*.parquet") if "10.5555/p0" in str(pq.read_table(path).to_pylist())
    ]
