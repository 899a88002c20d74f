"""Time and memory of `elsewhere check` on large workbooks, made by repeating the benchmark's rows.

Usage: python benchmarks/read_exports.py LINKAGE_FOLDER
"""

import csv
import sys
import tempfile
from datetime import date
from itertools import cycle, islice
from pathlib import Path

from elsewhere.reports.files.workbook import Workbook
from measuring import measured


def main(folder: Path) -> None:
    with (folder / "train.csv").open(newline="", encoding="utf-8") as source:
        header, *rows = csv.reader(source)
    for size in (100_000, 200_000):
        many = enumerate(islice(cycle(rows), size))
        with tempfile.NamedTemporaryFile(suffix=".xlsx") as file:
            with Workbook(file) as book:
                book.add_table(
                    "Rows",
                    header,
                    ([r[0], f"M-{n}", f"{r[2]} {n}", r[3], date.fromisoformat(r[4]), *r[5:]] for n, r in many),
                )
            file.flush()
            print(f"{size:,} rows of xlsx: {measured('check', file.name)}")


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
