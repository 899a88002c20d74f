"""What Crossref's records show of the publications."""

import json
from datetime import date, timedelta
from pathlib import Path
from random import Random
from typing import Any

from .truth import Case, Publication


def dated(*parts: int) -> dict[str, Any]:
    return {"date-parts": [list(parts)]}


def on(day: date) -> dict[str, Any]:
    return dated(day.year, day.month, day.day)


def history(received: str, accepted: str) -> list[dict[str, str]]:
    return [
        {"name": "received", "label": "Received", "value": received},
        {"name": "accepted", "label": "Accepted", "value": accepted},
    ]


def record(publication: Publication) -> dict[str, Any]:
    """Describe a publication faithfully, and then let its publisher's own deposit overrule that."""
    dice = Random(publication.doi)
    paper, appeared = publication.paper, publication.appeared
    authors = [{"given": person.given, "family": person.family} for person in paper.team]
    first_page = dice.randint(1, 1800)
    fields: dict[str, Any] = {
        "DOI": publication.doi,
        "type": "journal-article",
        "title": [paper.title],
        "author": authors + ([{"name": paper.group}] if paper.group else []),
        "container-title": [publication.journal],
        "publisher": "Imaginary Academic Press",
        "issued": on(appeared),
        "published-online": on(appeared),
        "created": on(appeared + timedelta(dice.choice([0, 0, 0, 1, 2]))),
        "volume": str(appeared.year - 1990),
        "issue": str(dice.randint(1, 12)),
        "page": f"{first_page}-{first_page + dice.randint(5, 18)}",
        "reference-count": dice.randint(18, 80),
        "is-referenced-by-count": dice.randint(0, 30),
    }
    if publication.is_full and dice.random() < 0.2:
        fields |= {"page": None, "issue": None, "article-number": str(100_000 + first_page)}
    if publication.tells_received and publication.received:
        accepted = appeared - (appeared - publication.received) // 6
        spell = dice.choice([date.isoformat, lambda day: f"{day.day} {day:%B %Y}"])
        fields["assertion"] = history(spell(publication.received), spell(accepted))
    fields |= publication.deposited
    fields["references-count"] = fields["reference-count"]
    return {name: value for name, value in fields.items() if value is not None}


def write_records(cases: list[Case], file: Path) -> None:
    lines = (json.dumps(record(publication)) + "\n" for case in cases for publication in case.publications)
    file.write_text("".join(lines), encoding="utf-8")
