"""One month of a private home: a million records are synced, and 100,000 watched manuscripts tracked.

Usage: python benchmarks/sync_month.py LINKAGE_FOLDER RUNS [MANUSCRIPTS RECORDS]

RUNS is how often the month syncs and then tracks: 1 for a monthly routine, and 4 for the weekly one of the DAGs.

The snapshot starts as the benchmark's corpus. Manuscripts and new records join halves of its titles to other teams.
Half of the new records have an abstract, and one manuscript in fifty is published during the month.
"""

import csv
import os
import random
import sys
import tempfile
import threading
from datetime import date, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import orjson
import pandas as pd

from elsewhere.snapshot.build.data_files import data_files, read_records
from measuring import measured

START, DAYS = date(2026, 6, 1), 30
NOTICES = 80_000  # Crossref's whole list, which only the first sync ever walks
PUBLISHED = 50  # one manuscript in so many
HEADER = ["Manuscript ID", "Manuscript Title", "Author Names", "Submission Date", "Decision Date", "Decision"]
Record = dict[str, Any]


class Papers:
    """The same number always gives the same paper."""

    def __init__(self, works: Path) -> None:
        records = [record for file in data_files(works) for record in read_records(file, print)]
        self._titles = [record["title"][0].split() for record in records if record.get("title")]
        teams = ([one for one in record.get("author") or () if one.get("family")] for record in records)
        self._teams = [team[:12] for team in teams if team]

    def paper(self, number: int) -> Record:
        dice = random.Random(number)
        head, tail = dice.choice(self._titles), dice.choice(self._titles)
        return {
            "title": [" ".join(head[: len(head) // 2] + tail[len(tail) // 2 :])],
            "author": dice.choice(self._teams),
        }

    def abstract(self, number: int) -> str:
        return ". ".join(" ".join(self._titles[(number + at) % len(self._titles)]) for at in range(15))


class Month(ThreadingHTTPServer):
    """Crossref's cursors over records that are made as they are asked for. It answers at once."""

    def __init__(self, papers: Papers, manuscripts: int, records: int) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        self.papers, self.requests, self.queries = papers, 0, 0
        self._daily = -(-records // DAYS)
        self._manuscripts, self._every = manuscripts, max(records * PUBLISHED // manuscripts, 1)

    def _record(self, number: int) -> Record:
        day = START + timedelta(days=number // self._daily)
        parts = {"date-parts": [[day.year, day.month, day.day]]}
        is_ours = number % self._every == 0
        paper = self.papers.paper(number // self._every * PUBLISHED if is_ours else self._manuscripts + number)
        about = {"type": "journal-article", "container-title": [f"Journal {number % 5000}"], "publisher": "A Press"}
        abstract = {"abstract": self.papers.abstract(number)} if number % 2 else {}
        return {"DOI": f"10.5555/new.{number}", "created": parts, "issued": parts, **paper, **about, **abstract}

    @staticmethod
    def _notice(number: int) -> Record:
        update = {"type": "retraction", "DOI": f"10.5555/retracted.{number}"}
        return {"DOI": f"10.5555/notice.{number}", "type": "other", "title": ["Retraction"], "update-to": [update]}

    def answer(self, params: dict[str, str]) -> Record:
        filters = dict(part.split(":", 1) for part in params["filter"].split(","))
        if "update-type" in filters:
            numbers = range(300 if "from-index-date" in filters else NOTICES)
        else:
            first, last = (filters.get(f"{end}-created-date", "2000-01-01") for end in ("from", "until"))
            start, end = ((date.fromisoformat(day) - START).days for day in (first, last))
            numbers = range(max(start, 0) * self._daily, min(end + 1, DAYS) * self._daily)
        numbers = range(0) if "from-update-date" in filters else numbers
        at = int(params.get("cursor", "*").replace("*", "0"))
        page = numbers[at : at + int(params["rows"])]
        items = list(map(self._notice if "update-type" in filters else self._record, page))
        return {"total-results": len(numbers), "items": items} | ({"next-cursor": str(at + len(page))} if page else {})


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    server: Month

    def log_message(self, *_: object) -> None:
        pass

    def do_GET(self) -> None:
        params = dict(parse_qsl(urlsplit(self.path).query))
        self.server.requests += 1
        self.server.queries += "query" in self.path or "doi:" in params["filter"]
        body = orjson.dumps({"message": self.server.answer(params)})
        self.send_response(200)
        for name, value in {"Content-Length": len(body), "x-rate-limit-limit": 1000}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)


def write_export(path: Path, papers: Papers, count: int) -> Path:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(HEADER)
        for number in range(count):
            paper = papers.paper(number)
            names = "; ".join(f"{one['family']}, {one.get('given', '')}" for one in paper["author"])
            writer.writerow([f"M-{number:06}", paper["title"][0], names, "2025-09-01", "2025-11-03", "Reject"])
    return path


def step(day: date, *arguments: object) -> tuple[float, float]:
    """Seconds on the clock, and of the processors."""
    before = os.times()
    run = measured(*arguments, "--as-of", day)
    after = os.times()
    busy = after.children_user + after.children_system - before.children_user - before.children_system
    print(f"{day} {arguments[0]}: {run}, {busy:.0f} s of processor time", flush=True)
    return run.seconds, busy


def published(home: Path) -> int:
    return int((pd.read_parquet(home / "tables/outcomes.parquet", columns=["status"])["status"] == "published").sum())


def main(linkage: Path, scratch: Path, runs: int, manuscripts: int = 100_000, records: int = 1_000_000) -> None:
    papers, home = Papers(linkage / "works"), scratch / "home"
    server = Month(papers, manuscripts, records)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    os.environ.update(
        ELSEWHERE_HOME=str(home),
        ELSEWHERE_SOURCE="snapshot",
        ELSEWHERE_CROSSREF_URL=f"http://127.0.0.1:{server.server_port}",
        ELSEWHERE_MAILTO="benchmark@example.org",
        ELSEWHERE_ENRICH="none",
    )
    print("Before the month:")
    eve = START - timedelta(days=1)
    step(eve, "index", linkage / "works")
    step(eve, "sync")
    step(eve, "track", write_export(scratch / "export.csv", papers, manuscripts), "--journal", "J")
    print(f"{server.requests:,} requests, the whole list of notices included.\nThe month:")
    server.requests, found = 0, published(home)
    days = [eve + timedelta(days=DAYS * run // runs) for run in range(1, runs + 1)]
    times = [step(day, command) for day in days for command in ("sync", "track")]
    clock, busy = map(sum, zip(*times, strict=True))
    print(f"{server.requests:,} requests (target: 1,500), {server.queries} with words or DOIs.")
    print(f"{clock:.0f} s on the clock (target: 600), {busy:.0f} s of processor time.")
    print(f"Found {published(home) - found:,} more, of {manuscripts // PUBLISHED:,} that were published.")


if __name__ == "__main__":
    if len(sys.argv) not in (3, 5):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as made:
        main(Path(sys.argv[1]), Path(made), *map(int, sys.argv[2:]))
