"""House rules."""

import ast
import os
import re
import subprocess
import sys
import zipfile

import pandas as pd

import write_columns
from elsewhere.records import STATUSES
from elsewhere.settings import SETTINGS
from made_up import PROJECT, published_papers, read_csv

LIBRARY = PROJECT / "include" / "elsewhere"
LAYERS = [
    "errors", "records", "settings", "text", "exports", "sources", "matching", "store", "runs", "register", "journals",
    "tracking", "analytics", "training", "lookup", "linking", "apc", "desk", "reports", "upkeep", "api", "sage",
    "web", "cli", "__main__", "__init__",
]  # fmt: skip


def test_a_module_imports_only_from_layers_above_it_and_never_airflow():
    for path in LIBRARY.rglob("*.py"):
        layer = LAYERS.index(path.relative_to(LIBRARY).parts[0].removesuffix(".py"))
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            names = (
                [node.module]
                if isinstance(node, ast.ImportFrom)
                else [a.name for a in node.names]
                if isinstance(node, ast.Import)
                else []
            )
            for package, _, rest in (name.partition(".") for name in names):
                assert package != "airflow", path
                assert package != "elsewhere" or LAYERS.index(rest.partition(".")[0]) <= layer, (path, rest)


def test_the_wheel_works_outside_the_checkout(services, tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, PROJECT]
    subprocess.run(build, check=True, capture_output=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    export = published_papers(services, tmp_path / "e.csv", 1)
    program = "import sys, elsewhere.cli as c; assert 'site/' in c.__file__; sys.exit(c.main())"
    command = [sys.executable, "-c", program, "track", export, "--out", "out.csv"]
    subprocess.run(command, check=True, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(tmp_path / "site")})
    assert read_csv(tmp_path / "out.csv")[0]["status"] == "published"


def test_the_demo_shows_every_status_and_flag(tmp_path):
    command = [sys.executable, PROJECT / "deploy/local.py", "demo"]
    done = subprocess.run(
        command, env=os.environ | {"AIRFLOW_STATE": str(tmp_path / "airflow")}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    outcomes = pd.read_parquet(tmp_path / "home/tables/outcomes.parquet")
    assert set(outcomes["status"]) == set(STATUSES) - {"pending"}
    assert set(outcomes["moved"].dropna()) == {"up", "level", "down"}
    assert set(" ".join(outcomes["flags"].dropna()).split()) == {
        "retracted",
        "dual_submission",
        "published_before_submission",
        "in_house",
    }
    assert done.stdout.endswith(f"Report: {tmp_path}/home/reports/report.html\n")
    report = (tmp_path / "home/reports/report.html").read_text()
    shown = ("Of 502 rejected", 'class="flow"', "year by year", "went highest", "for its field", "Kenya", "list price")
    assert [words for words in shown if words not in report] == []
    assert "Method and limits" in (tmp_path / "home/reports/board.html").read_text()
    columns = (PROJECT / "docs/columns.md").read_text(encoding="utf-8")
    assert all(f"### `{path.stem}`" in columns for path in (tmp_path / "home/tables").iterdir())


def test_the_page_on_columns_is_current():
    assert (PROJECT / "docs/columns.md").read_text(encoding="utf-8") == write_columns.page()


def test_every_setting_is_documented():
    documented = set(re.findall(r"^\| `ELSEWHERE_(\w+)`", (PROJECT / "docs/commands.md").read_text(), re.M))
    assert documented == {name.upper() for name in SETTINGS}
