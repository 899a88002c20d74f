"""Checks that every kind of file gives the same rows, and that a damaged one is read or refused cleanly."""

import csv
import io
import json
import random
import zipfile
from dataclasses import replace
from datetime import date

import pandas as pd
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st

from elsewhere.errors import InputError
from elsewhere.exports.reader import read_export
from elsewhere.settings import Settings
from elsewhere.sheets import limits
from elsewhere.sheets.delimited import read_rows, split_lines
from elsewhere.sheets.encodings import decode
from made_up import HEADER, row

ROWS = [row("1", 'Why "wet" fens; a review, of sorts', "Sørlund, Zoë; Belmonté, Jürgen"), row("2")]


def read(data, **settings):
    return read_export("export", data, replace(Settings(), **settings))


def separated(separator=",", line_end="\r\n"):
    text = io.StringIO(newline="")
    csv.writer(text, delimiter=separator, lineterminator=line_end).writerows([HEADER, *ROWS])
    return text.getvalue()


def workbook(engine):
    """Returns a workbook with a sheet of notes, and the rows spread over two more sheets."""
    frame = pd.DataFrame(ROWS, columns=HEADER)
    frame["Submission Date"] = date(2021, 3, 1)
    file = io.BytesIO()
    with pd.ExcelWriter(file, engine=engine) as book:
        pd.DataFrame([["Title", "Our rejections"]]).to_excel(book, sheet_name="Notes", index=False)
        frame[:1].to_excel(book, sheet_name="Spring", index=False, startrow=3, startcol=1)
        frame[1:].to_excel(book, sheet_name="Autumn", index=False)
    return file.getvalue()


def old_excel():
    book = xlwt.Workbook()
    sheet = book.add_sheet("s")
    for r, cells in enumerate([HEADER, *ROWS]):
        for c, cell in enumerate(cells):
            sheet.write(r, c, int(cell) if cell.isdigit() else cell)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


RECORDS = [dict(zip(HEADER, cells, strict=True)) for cells in ROWS]
FORMS = {
    **{
        name: separated().encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac-roman", "cp850")
    },
    "semicolons": f"sep=;\n{separated(';')}".encode(),
    "tabs, old Mac lines": separated("\t", "\r").encode(),
    "bars": separated("|").encode(),
    "json": json.dumps(RECORDS).encode(),
    "wrapped json": json.dumps({"articles": RECORDS}, indent=1).encode("utf-16"),
    "json lines": "\n".join(map(json.dumps, RECORDS)).encode(),
    "xlsx": workbook("openpyxl"),
    "ods": workbook("odf"),
    "xls": old_excel(),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_file_is_recognised_by_its_content(form):
    assert read(FORMS[form]).manuscripts == read(separated().encode()).manuscripts


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("Рост ели, Орлова", "cp1251"), ("Łukasz Wąsik, Michał", "cp1250"), ("湖泊水温的变化", "gb18030"),
     ("호수 수온의 변화", "cp949"), ("川の水温について", "cp932"),
     ("O’Hara – “São João” 5 °C", "cp1252")],
)  # fmt: skip
def test_other_code_pages_are_inferred_and_said(text, encoding):
    decoded, note = decode("e", f"Title\n{text}".encode(encoding))
    assert decoded.endswith(text) and encoding in note


def test_utf8_with_a_pasted_legacy_line():
    assert decode("e", "Zoë Sørlund\n".encode() + "Jürgen".encode("cp1252"))[0] == "Zoë Sørlund\nJürgen"


def test_a_stated_encoding_settles_it():
    assert read("Title\nDvořák".encode("cp1250"), encoding="cp1250").rejected[0].title == "Dvořák"


def test_unquoted_quotes_in_a_tab_file_lose_no_row():
    titles = ['"Wet" fens', '"Unclosed quote', "Plain", 'Ends in a "quote"', 'Pipes of 5"']
    for order in (titles, titles[1:3] + titles[4:]):
        text = "ID\tTitle\tStatus\n" + "".join(f"{n}\t{title}\tReject\n" for n, title in enumerate(order))
        assert [manuscript.title for manuscript in read(text.encode()).rejected] == order


@given(st.lists(st.lists(st.text('ab ,;"\n').map(str.strip), min_size=2, max_size=2), max_size=4))
def test_properly_quoted_rows_come_back(rows):
    text = io.StringIO(newline="")
    csv.writer(text).writerows(rows)
    assert list(read_rows(split_lines(text.getvalue()), ",")) == list(enumerate(rows, 1))


def test_a_broken_json_line_is_one_bad_row():
    reading = read(FORMS["json lines"] + b'\n{"cut')
    assert (len(reading.rejected), reading.problems[0].row) == (2, 3)


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"", "is empty"), (b"%PDF-1.7", "is a PDF"), (b"<html><table>", "web page"), (FORMS["xlsx"][:900], "damaged"),
     (FORMS["json"][:99], "line 1: the JSON is broken")],
    ids=range(5),
)  # fmt: skip
def test_a_refusal_names_its_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        read(data)


@pytest.mark.parametrize(
    ("limit", "form"),
    [("MAX_BYTES", "bars"), ("MAX_ROWS", "bars"), ("MAX_ROWS", "xlsx"), ("MAX_UNPACKED_BYTES", "xlsx")],
)
def test_limits(monkeypatch, limit, form):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match="too large"):
        read(FORMS[form])


TROUBLESOME_BYTES = [
    b"", b'"', b",", b";", b"\n", b"\t", b"\x00", b"\xff", b"[", b"{", b"9" * 30, b"&#0;", b"\\ud800", b"(", b"1e999",
]  # fmt: skip


def mutated(data, dice):
    """Returns the data with a few stretches replaced."""
    if data.startswith(b"PK") and dice.random() < 0.8:  # inside the archive, or only its checksums are tried
        return with_mutated_sheets(data, dice)
    changed = bytearray(data)
    for _ in range(dice.randint(1, 6)):
        at = dice.randrange(len(changed) + 1)
        from_elsewhere = changed[at // 2 : at // 2 + 40]
        replacement = dice.choice([*TROUBLESOME_BYTES, dice.randbytes(2), from_elsewhere])
        length = dice.choice([0, 1, 1, 20])
        changed[at : at + length] = replacement
    return bytes(changed)


def with_mutated_sheets(archive, dice):
    source = zipfile.ZipFile(io.BytesIO(archive))
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            holds_cells = "sheet" in name or "content" in name
            target.writestr(name, mutated(content, dice) if holds_cells else content)
    return file.getvalue()


def fuzz(form, rounds, seed=0):
    """Reads damaged copies of a file, and returns how many were not refused."""
    dice = random.Random(seed)
    readable = 0
    for _ in range(rounds):
        try:
            reading = read(mutated(FORMS[form], dice))
        except InputError:
            continue
        readable += 1
        assert reading.rows == len(reading.rejected) + len(reading.problems)
        # Encoding fails if half of a character got through.
        json.dumps(
            [repr(reading), reading.columns, [str(m.authors) + m.title for m in reading.manuscripts]],
            ensure_ascii=False,
        ).encode()
    return readable


@pytest.mark.parametrize("form", FORMS)
def test_damaged_files_are_read_or_refused_and_nothing_else(form):
    rounds = 8 if form in ("xlsx", "xls", "ods") else 60
    assert fuzz(form, rounds) < rounds
