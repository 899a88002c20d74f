"""Stores the abstracts that OpenAlex and Europe PMC have given, and adds them to the works that were found."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from datetime import date

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.records import Work
from elsewhere.services.abstract_services import Answers
from elsewhere.store import facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.schemas.facts import ABSTRACTS
from elsewhere.text.abstracts import clean_abstract


def store_answers(home: Home, answers: Answers, today: date) -> None:
    about = {"service": answers.service, "asked_on": today, "stamp": stamp()}
    rows = [{"doi": doi, "found": bool(text), "abstract": text or None} for doi, text in answers.abstracts.items()]
    facts.append(home, ABSTRACTS, [about | row for row in rows])


def answered_dois(home: Home, service: str) -> set[str]:
    """Returns the DOIs that this service has answered for, with an abstract or without."""
    return set(facts.read(home, ABSTRACTS, ["doi"]).filter(pc.field("service") == service)["doi"].to_pylist())


def fetched_dois(home: Home) -> pa.Array:
    """Returns the DOIs for which some service had an abstract."""
    return facts.read(home, ABSTRACTS, ["found"]).filter(pc.field("found"))["doi"].unique()


def read_fetched(home: Home, dois: Collection[str]) -> dict[str, str]:
    """Returns these works' fetched abstracts by DOI. Where two runs have fetched two, the first counts."""
    rows = facts.read(home, ABSTRACTS, ["found", "abstract"], ("doi", dois)).filter(pc.field("found"))
    return {row["doi"]: row["abstract"] for row in rows.sort_by([("stamp", "descending")]).to_pylist()}


def with_fetched(works: Iterable[Work], fetched: Mapping[str, str]) -> list[Work]:
    """Gives a fetched abstract to each work that lacks Crossref's own, without any repetition of its title."""
    return [
        replace(work, abstract=clean_abstract(fetched[work.doi], work.full_title))
        if not work.abstract and work.doi in fetched
        else work
        for work in works
    ]
