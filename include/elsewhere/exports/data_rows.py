"""Tells rows of data from the rest."""

import re
from collections.abc import Iterator
from typing import Any

from elsewhere.exports.layout import Layout
from elsewhere.exports.result import Problem, Reading
from elsewhere.sheets.reader import Sheet, cell_text
from elsewhere.text.headings import squeezed

FOOTER = re.compile(r"(?:grand )?(?:totals?|sum|count)\b[\W\d]*(?:(?:rows|records|manuscripts)[\W\d]*)?$", re.I)


def data_rows(sheet: Sheet, layout: Layout, reading: Reading) -> Iterator[tuple[int, list[Any]]]:
    def leave_out(number: int, kind: str, message: str) -> None:
        reading.problems.append(Problem(sheet.name, number, "", kind, message))

    reading.rows += len(sheet.above) + len(sheet.rows)
    for number in sheet.above:
        leave_out(number, "not_data", "It stands above the header.")
    title_at = layout.columns["title"][0]
    filled = [sum([cell not in ("", " ", None) for cell in row]) for row in sheet.rows]
    # Lone cells below the last full row are a footer, unless lone titles are what the file is made of.
    full = [at for at, count in enumerate(filled) if count > 1]
    end = full[-1] if full and "manuscript_id" in layout.columns else len(filled)
    end = full[-1] if full and min(filled[full[-1] :]) == 0 and len(full) > len(filled) / 2 else end
    author_columns = layout.columns.get("authors", []) + layout.columns.get("family", [])
    for at, (number, row) in enumerate(sheet.numbered()):
        if fault := sheet.fault(row):
            leave_out(number, "bad_row", fault)
            continue
        row = sheet.padded(row)
        title = cell_text(row[title_at])
        if not title and not any(map(cell_text, row)):
            following = sheet.numbers[min(at + 1, len(filled) - 1)]
            run = f", and so are those up to row {following - 1}" if following > number + 1 else ""
            leave_out(number, "not_data", f"It is blank{run}.")
        elif len(title) < 60 and squeezed(title) == squeezed(sheet.header[title_at]):
            leave_out(number, "not_data", "It repeats the header.")
        elif (at > end and not any(row[i] for i in author_columns if i)) or FOOTER.match(cell_text(row[0])):
            leave_out(number, "not_data", "It is a total, or a note below the table.")
        else:
            yield number, row
