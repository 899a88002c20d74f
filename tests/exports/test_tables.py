"""Checks that cells keep their places and row numbers in web pages, XML and workbooks."""

import html
import io
import zipfile
from datetime import date

import openpyxl
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from elsewhere.errors import InputError
from elsewhere.exports.reader import read_export
from elsewhere.settings import Settings
from elsewhere.sheets.reader import cell_text, read_sheets

TABLE = [["ID", "Title", "Status"], ["1", "Voles", "Reject"], ["2", "Owls", "Accept"]]


def read(data):
    return read_export("e.xls", data if isinstance(data, bytes) else data.encode(), Settings())


def cells(text):
    [sheet], _ = read_sheets("e.xls", text.encode(), lambda row: "Title" in row, "has no titles.")
    return {number: list(map(cell_text, row)) for number, row in sheet.numbered() if row}


def excel_2003(rows, more=""):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    body = "".join(
        "<Row>" + "".join(f"<Cell><Data>{html.escape(cell)}</Data></Cell>" for cell in row) + "</Row>" for row in rows
    )
    sheet = f'<Worksheet ss:Name="Main"><Table>{body}{more}</Table></Worksheet>'
    return f'<Workbook xmlns="{space}" xmlns:ss="{space}">{sheet}</Workbook>'


def page(rows, more=""):
    body = "".join("<TR>" + "".join(f"<TD class='a>b'>{html.escape(cell)}" for cell in row) for row in rows)
    return f"<html><script>'<table><td>x'</script><!-- <table> --><TABLE>{body}{more}</TABLE></html>"


def ods(rows, more=""):
    body = "".join(
        "<table-row>" + "".join(f"<table-cell><p>{html.escape(c)}</p></table-cell>" for c in row) + "</table-row>"
        for row in rows
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("content.xml", f'<document-content><table name="s">{body}{more}</table></document-content>')
    return file.getvalue()


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    st.lists(st.lists(st.text("aé<>&\"';", min_size=1), min_size=2, max_size=2), max_size=4),
    st.sampled_from([excel_2003, page]),
)
def test_cells_come_back_from_markup(rows, write):
    assert cells(write([["ID", "Title"], *rows])) == dict(enumerate(rows, 2))


def test_excel_2003_places_its_cells():
    more = """<Row ss:Index="5"><Cell ss:Index="2"><Data>Fens &#xB;& <B>bogs</B></Data>
        <Comment><Data>No</Data></Comment></Cell></Row>
        <Row><Cell ss:MergeAcross="1"><Data ss:Type="Number">7.0</Data></Cell>
        <Cell><Data ss:Type="DateTime">2021-01-31T00:00:00.000</Data></Cell></Row>"""
    assert cells(excel_2003(TABLE[:1], more)) == {5: ["", "Fens  & bogs", ""], 6: ["7", "", "2021-01-31"]}


def test_merged_cells_of_a_page_shift_nothing():
    more = "<tr><td rowspan=2>1<td>Voles<br>and\n owls<td>Reject<tr><td>p < 5<td>x<tr><td colspan='2'>2<td>y"
    assert cells(page(TABLE[:1], more)) == {
        2: ["1", "Voles\nand owls", "Reject"],
        3: ["", "p < 5", "x"],
        4: ["2", "", "y"],
    }


def test_a_declared_encoding_is_believed():
    text = '<?xml version="1.0" encoding="iso-8859-2"?>' + excel_2003([["Title"], ["Dvořák"]])
    assert read(text.encode("iso-8859-2")).rejected[0].title == "Dvořák"


REPEATED = (
    '<table-row number-rows-repeated="{}"><table-cell number-columns-repeated="{}"><p>x</p></table-cell></table-row>'
)


@pytest.mark.parametrize(
    ("data", "cause"),
    [('<!DOCTYPE w [<!ENTITY a "b">]>' + excel_2003(TABLE), "entities"), (excel_2003(TABLE)[:-40], "line 1: the XML"),
     (page(TABLE)[:-20], "ends inside its table"), (page(TABLE, "<tr>" + "<td colspan=999999>" * 20), "too large"),
     (ods(TABLE, REPEATED.format(999_999_999, 1)), "too large"), (ods(TABLE, REPEATED.format(1, 99_999)), "too large"),
     ("<html><p>Please log in</html>", "without a table")],
    ids=range(7),
)  # fmt: skip
def test_a_refusal_names_its_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        read(data)


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def xlsx(place, value):
    """Returns a workbook of TABLE, with a formatted stray cell at `place`."""
    book = openpyxl.Workbook()
    for number, row in enumerate(TABLE, 1):
        for column, cell in enumerate(row, 2):
            book.active.cell(number, column, cell)
    book.active[place] = value
    book.active[place].number_format = "0.00"
    return saved(book)


def xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("s")
    for number, row in enumerate(TABLE):
        for column, cell in enumerate(row):
            sheet.write(number, column, cell)
    sheet.write(65535, 25, "x")
    return saved(book)


FAR_ODS = """<table-row number-rows-repeated="1048572"><table-cell number-columns-repeated="16384"/></table-row>
    <table-row><table-cell number-columns-repeated="16383"/><table-cell><p>x</p></table-cell></table-row>"""
# For each form, how to make the file, and the rows with problems: the accepted one, the blank run, the stray cell.
STRAYS = {
    "Z": (lambda: xlsx("Z1048576", "x"), [3, 4, 1048576]),
    "XFD": (lambda: xlsx("XFD1048576", "x"), [3, 4, 1048576]),
    "formatted": (lambda: xlsx("XFD1048576", None), [3]),
    "xls": (xls, [3, 4, 65536]),
    "ods": (lambda: ods(TABLE, FAR_ODS), [3, 4, 1048576]),
    "xml": (lambda: excel_2003(TABLE, '<Row ss:Index="9999999"><Cell ss:Index="9999999"><Data>x</Data></Cell></Row>'),
            [3, 4, 9999999]),
    "csv": (lambda: "\n".join(map(",".join, TABLE)) + "\n" * 100_000 + ",,x", [3, 4, 100_003]),
    "csv of commas": (lambda: "\r\n".join(map(",".join, TABLE)) + "\r\n,," * 100_000 + "x", [3, 4, 100_003]),
}  # fmt: skip


@pytest.mark.parametrize("form", STRAYS)
def test_a_stray_cell_is_one_problem_under_its_true_number(form):
    make, numbers = STRAYS[form]
    reading = read(make())
    assert [found.title for found in reading.rejected] == ["Voles"]
    assert [problem.row for problem in reading.problems] == numbers


@pytest.mark.parametrize("first", [4, 900_000])
def test_rows_keep_their_numbers_in_sheets_that_start_low(first):
    book = openpyxl.Workbook()
    book.active["A1"] = "Notes"
    book.create_sheet("Empty")
    sheet = book.create_sheet("Data")
    for number, row in enumerate([["Title", "Decided"], ["Voles", date(2021, 3, 2)], ["Owls", "soon"]], first):
        sheet[f"C{number}"], sheet[f"AB{number}"] = row
    reading = read(saved(book))
    assert reading.rejected[0].decided == date(2021, 3, 2)
    assert [problem.row for problem in reading.problems if problem.kind == "bad_row"] == [first + 2]


def test_a_row_of_data_is_not_taken_for_a_header_whose_headings_are_unknown():
    with pytest.raises(InputError, match="no titles"):
        cells("Nr,Kind,Sum\n1,Title,12.50\n2,Other,3.00")
