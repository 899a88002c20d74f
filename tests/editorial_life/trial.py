"""Run the command on the exports and records, as a publisher would, and read what it said of each manuscript."""

import os
import subprocess
import sys
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from .crossref import write_records
from .offices import write_exports
from .truth import Case
from .world import IN_HOUSE, TODAY

ACCUSING_FLAGS = {"dual_submission", "published_before_submission", "under_review_elsewhere"}
SERVICES = ("CROSSREF", "ARXIV", "OPENALEX", "EUROPEPMC")


@dataclass
class Said:
    """What the tables say of a manuscript. Each list holds the reasons that they give."""

    is_known: bool = False
    outcome: str = "It has no row in outcomes."
    accusations: list[str] = field(default_factory=list)
    questions: list[str] = field(default_factory=list)
    reviews: list[str] = field(default_factory=list)


def run(home: Path, *arguments: object) -> None:
    """Run one command with none of the caller's settings, and with every service on a closed loopback port."""
    variables = {name: value for name, value in os.environ.items() if not name.startswith("ELSEWHERE_")}
    variables |= {f"ELSEWHERE_{service}_URL": "http://127.0.0.1:9" for service in SERVICES}
    variables |= {"ELSEWHERE_HOME": str(home), "ELSEWHERE_AS_OF": str(TODAY)}
    command = [sys.executable, "-m", "elsewhere", *map(str, arguments)]
    done = subprocess.run(command, env=variables, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{arguments[0]} exited with {done.returncode}: {(done.stdout + done.stderr)[-2000:]}")


def rows(home: Path, table: str) -> list[dict[str, Any]]:
    frame = pd.read_parquet(home / "tables" / f"{table}.parquet").astype(object)
    return frame.where(frame.notna(), None).to_dict("records")


def read_tables(home: Path) -> dict[str, Said]:
    """Gather the findings by manuscript id. A finding about a pair counts for both of its manuscripts."""
    said: dict[str, Said] = defaultdict(Said)
    for row in rows(home, "manuscripts"):
        said[row["manuscript_id"]].is_known = True
    for row in rows(home, "outcomes"):
        about = said[row["manuscript_id"]]
        about.outcome = f"[{row['status']}; {row['flags'] or 'no flag'}] {row['reason']}"
        if ACCUSING_FLAGS.intersection((row["flags"] or "").split()):
            about.accusations.append(about.outcome)
        if row.get("questions") is not None:
            about.questions.append(about.outcome)
        if row["status"] == "review":
            about.reviews.append(about.outcome)
    for row in rows(home, "simultaneous_submissions"):
        for side in ("manuscript_id", "other_manuscript_id"):
            said[row[side]].accusations.append(f"[simultaneous] {row['reason']}")
    for row in rows(home, "resubmissions"):
        for side in ("manuscript_id", "other_manuscript_id"):
            if row.get("is_question"):
                said[row[side]].questions.append(f"[resubmission] {row['reason']}")
            if row["status"] == "review":
                said[row[side]].reviews.append(f"[resubmission] {row['reason']}")
    return said


def play(cases: list[Case], folder: Path) -> dict[str, Said]:
    """Write the files into an empty folder, track them in a new home there, and return the findings."""
    home, records = folder / "home", folder / "crossref.jsonl"
    write_records(cases, records)
    exports = write_exports(cases, folder)
    settings = ["--source", "snapshot", "--as-of", TODAY, "--date-order", "mdy", "--in-house", ";".join(IN_HOUSE)]
    run(home, "index", records)
    run(home, "track", *exports, *settings, "--out", folder / "outcomes.parquet")
    run(home, "report", "--out", folder / "report.html")
    return read_tables(home)
