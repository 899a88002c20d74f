"""Invented manuscripts and records for tests."""

import csv
import json
import random
from pathlib import Path

import pandas as pd

from elsewhere.cli import main

PROJECT = Path(__file__).parents[1]
EXAMPLE = PROJECT / "example"
HEADER = [
    "Journal Name", "Manuscript ID", "Manuscript Title", "Author Names", "Submission Date", "Decision Date",
    "Accept or Reject Final Decision",
]  # fmt: skip
TITLE = "Hedgerow gaps slow the spread of field voles"
HOSTILE = "<script>window.hacked=1</script>"
TEAM = "Aldermoor, Ada; Brightwell, Bram; Corvane, Cleo"


def record(doi, title=TITLE, authors=TEAM, issued="2022-02-10", **more):
    parts = {"date-parts": [[int(part) for part in issued.split("-")] if issued else [None]]}
    people = [dict(zip(("family", "given"), name.split(", "), strict=False)) for name in authors.split("; ") if name]
    return {
        "DOI": doi if doi.startswith("10.") else f"10.5555/{doi}",
        "type": "journal-article",
        "title": [title],
        "author": people,
        "issued": parts,
        "container-title": ["Annals of Made-up Research"],
        "publisher": "Imaginary Press",
        "is-referenced-by-count": 3,
        **{name.replace("_", "-"): value for name, value in more.items()},
    }


def stamped(day):
    """As Crossref gives the moment of a registration or a deposit."""
    return {"date-parts": [[int(part) for part in day.split("-")]], "date-time": f"{day}T12:00:00Z"}


def row(id, title=TITLE, authors=TEAM, submitted="2021-03-01", decided="2021-06-15", decision="Reject", journal="J"):
    return [journal, id, title, authors, submitted, decided, decision]


def write_csv(path, rows, header=HEADER):
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([header, *rows])
    return path


def read_csv(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def write_jsonl(path, records):
    path.write_text("".join(json.dumps(one) + "\n" for one in records))
    return path


def example_works():
    return [json.loads(line) for line in (EXAMPLE / "works.jsonl").read_text(encoding="utf-8").splitlines()]


def papers(count, seed=0):
    """Titles and teams that have nothing to do with one another."""
    dice = random.Random(seed)

    def word():
        return "".join(dice.choice("bdfgklmnprstvz") + dice.choice("aiou") for _ in range(4))

    def person():
        return f"{word().title()}, {word().title()}"

    return [
        (" ".join(word() for _ in range(7)).capitalize(), "; ".join(person() for _ in range(3))) for _ in range(count)
    ]


def published_papers(services, path, count):
    """An export in which every manuscript has been published."""
    made = papers(count)
    services.works = [record(f"p{n}", title, team) for n, (title, team) in enumerate(made)]
    return write_csv(path, [row(f"M-{n:03}", title, team) for n, (title, team) in enumerate(made)])


def table(settings, name):
    return pd.read_parquet(f"{settings.home}/tables/{name}.parquet")


def elsewhere(*arguments):
    return main([str(argument) for argument in arguments])


def abstract(seed):
    """Its made-up words occur in no title, name or other abstract."""
    dice = random.Random(f"abstract {seed}")

    def word():
        return "".join(dice.choice("bdfgklmnprstvz") + dice.choice("aeiou") for _ in range(5))

    return " ".join(
        f"We show that the {word()} of {word()} {word()} is {word()} in {dice.randint(11, 999)} {word()}."
        for _ in range(5)
    )
