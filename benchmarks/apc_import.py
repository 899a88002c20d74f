"""Time and arithmetic of `elsewhere apc import`, each sheet into an empty home.

Usage: python benchmarks/apc_import.py APC_FOLDER
"""

import sys
import tempfile
from pathlib import Path

import pandas as pd

from measuring import measured


def import_sheet(sheet: Path, home: Path) -> None:
    def contents() -> dict[Path, bytes]:
        return {path: path.read_bytes() for path in home.rglob("*") if path.is_file()}

    first = measured("apc", "import", sheet, "--no-lookup", "--home", home)
    before = contents()
    measured("apc", "import", sheet, "--no-lookup", "--home", home)
    print(f"{sheet.name}: {first}; unchanged by a second import: {contents() == before}")
    imports, problems, stats, repeats = (
        pd.read_parquet(home / f"tables/apc_{name}.parquet") for name in ("imports", "problems", "stats", "repeats")
    )
    print(
        f"  {imports['rows'][0]:,} rows, {imports['records'][0]:,} records", problems["kind"].value_counts().to_dict()
    )
    for currency, rows in stats.query("aspect == 'publisher'").groupby("currency"):
        total, again = sum(rows["total"]), sum(repeats["amount"][repeats["currency"] == currency])
        print(f"  {currency}: publishers {total:,} + repeats {again:,} = {total + again:,}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for found in sorted(Path(sys.argv[1]).glob("*.csv")):
        with tempfile.TemporaryDirectory() as made:
            import_sheet(found, Path(made))
