"""House rules."""

import ast
import os
import re
import shutil
import subprocess
import sys

import duckdb
import pandas as pd
import pytest

import write_columns
from elsewhere.records import STATUSES
from elsewhere.settings import SETTINGS
from made_up import PROJECT, published_papers, read_csv, write_csv
from user import succeed

LIBRARY = PROJECT / "include" / "elsewhere"
LAYERS = [
    "errors", "records", "settings", "connections", "text", "sheets", "exports", "services", "snapshot", "matching",
    "store", "runs", "register", "integrity", "journal_metrics", "tracking", "spot_check", "analytics", "training",
    "lookup", "linking", "apc", "desk", "reports", "jobs", "doctor", "api", "sage", "web", "cli", "__main__",
    "__init__",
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


def _wheel(folder):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, PROJECT]
    subprocess.run(build, check=True, capture_output=True)
    return next(folder.glob("*.whl"))


def _git_url(folder):
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(PROJECT / name, folder)
    shutil.copytree(PROJECT / "include", folder / "include")
    who = ["-c", "user.name=Test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
    for step in (["init"], ["add", "."], [*who, "commit", "-m", "A copy"]):
        subprocess.run(["git", *step], cwd=folder, check=True, capture_output=True)
    return f"git+{folder.as_uri()}"


@pytest.mark.parametrize("package", [_wheel, _git_url])
def test_it_works_when_installed_outside_the_checkout(package, services, tmp_path):
    (tmp_path / "package").mkdir()
    install = ["pip", "install", "--no-index", "--no-deps", "--no-build-isolation", "--no-compile", "--target", "site"]
    subprocess.run([sys.executable, "-m", *install, package(tmp_path / "package")], check=True, cwd=tmp_path)
    export = published_papers(services, tmp_path / "e.csv", 1)
    program = "import sys, elsewhere.cli as c; assert 'site/' in c.__file__; sys.exit(c.main())"
    command = [sys.executable, "-c", program, "track", export, "--out", "out.csv"]
    subprocess.run(command, check=True, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(tmp_path / "site")})
    assert read_csv(tmp_path / "out.csv")[0]["status"] == "published"
    assert (tmp_path / "site/bin/elsewhere").exists()


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """The folder of its home, and what it printed."""
    tmp_path = tmp_path_factory.mktemp("demo")
    command = [sys.executable, PROJECT / "deploy/local.py", "demo"]
    done = subprocess.run(
        command,
        env=os.environ | {"AIRFLOW_STATE": str(tmp_path / "airflow"), "ELSEWHERE_HOME": str(tmp_path / "home")},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return tmp_path, done.stdout


def test_the_demo_shows_every_status_and_flag(demo):
    tmp_path, said = demo
    outcomes = pd.read_parquet(tmp_path / "home/tables/outcomes.parquet")
    assert set(outcomes["status"]) == set(STATUSES) - {"pending"}
    assert set(outcomes["moved"].dropna()) == {"up", "level", "down"}
    assert set(" ".join(outcomes["flags"].dropna()).split()) == {
        "retracted",
        "dual_submission",
        "published_before_submission",
        "in_house",
    }
    assert said.endswith(f"Report: {tmp_path}/home/reports/report.html\n")
    report = (tmp_path / "home/reports/report.html").read_text()
    shown = ("Of 502 rejected", 'class="flow"', "year by year", "went highest", "for its field", "Kenya", "list price")
    assert [words for words in shown if words not in report] == []
    assert "Method and limits" in (tmp_path / "home/reports/board.html").read_text()
    columns = (PROJECT / "docs/columns.md").read_text(encoding="utf-8")
    assert all(f"### `{path.stem}`" in columns for path in (tmp_path / "home/tables").iterdir())


def test_the_manuals_sql_finds_rows_in_the_demo(demo, tmp_path, monkeypatch):
    shutil.copytree(demo[0] / "home/tables", tmp_path / "home/tables")
    sheet = write_csv(
        tmp_path / "apc.csv",
        [["U", "2025", "100", "10.5555/a", "P"]],
        ["institution", "period", "euro", "doi", "publisher"],
    )
    succeed("apc", "import", sheet, "--no-lookup", "--home", tmp_path / "ledger")
    shutil.copy(tmp_path / "ledger/tables/apc_payments.parquet", tmp_path / "home/tables")
    monkeypatch.chdir(tmp_path / "home/tables")
    blocks = [
        block for page in PROJECT.glob("docs/*.md") for block in re.findall(r"```sql\n(.*?)```", page.read_text(), re.S)
    ]
    queries = [statement.query for block in blocks for statement in duckdb.extract_statements(block)]
    with duckdb.connect() as database:
        assert len(queries) > 5 and [query for query in queries if not database.sql(query).fetchall()] == []


def test_the_page_on_columns_and_the_dags_list_of_tables_are_current():
    assert (PROJECT / "docs/columns.md").read_text(encoding="utf-8") == write_columns.page()
    assert write_columns.TABLE_NAMES.read_text(encoding="utf-8") == write_columns.table_names()


def test_every_setting_is_documented():
    documented = set(re.findall(r"^\| `ELSEWHERE_(\w+)`", (PROJECT / "docs/commands.md").read_text(), re.M))
    assert documented == {name.upper() for name in SETTINGS}
