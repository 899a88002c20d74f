"""The demo's publisher: the example's manuscripts, and six years of invented ones around them."""

import csv
import json
import random
from datetime import date, timedelta
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from airflow_processes import PROJECT
from elsewhere.journal_metrics.imports import import_metrics
from elsewhere.journal_metrics.reading import read_metrics
from elsewhere.settings import Settings
from elsewhere.snapshot.build.indexing import add_records
from elsewhere.store import facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.schemas.journal_metrics import OPENALEX_JOURNALS, OPENALEX_PAPERS
from elsewhere.store.snapshot_folder import make_snapshot_folder

EXAMPLE = PROJECT / "example"
MANUSCRIPTS, FIRST_DAY = 520, date(2020, 1, 1)


class Journal(NamedTuple):
    name: str
    publisher: str
    issn: str
    list_price: int | None
    early_pull: float  # how many of the papers it takes in the first year
    late_pull: float  # and in the last


JOURNALS = [
    Journal("Annals of Made-up Research", "Imaginary Press", "5555-0010", 2900, 30, 12),
    Journal("Journal of Invented Findings", "Pretend Society", "5555-0029", None, 18, 16),
    Journal("Fictional Letters", "Imaginary Press", "5555-0037", 2100, 14, 12),
    Journal("Example Open", "Example Publishing", "5555-0045", 1500, 8, 20),
    Journal("Specimen Reports", "Sample House", "5555-0053", 1800, 3, 26),
    Journal("Placeholder Quarterly", "Sample House", "5555-0061", None, 10, 5),
    Journal("Hypothetical Advances", "Notional Group", "5555-007X", 5200, 5, 5),
    Journal("Mock Transactions", "Pretend Society", "5555-0088", 3400, 6, 6),
    Journal("Unlisted Bulletin", "Notional Group", "5555-0096", None, 4, 4),
]
COUNTRIES = {"China": 24, "United States": 20, "India": 12, "United Kingdom": 10, "Brazil": 8, "Germany": 7, "Kenya": 3}
COUNTRIES |= {"Japan": 5, "Chile": 1, "Norway": 1}
# A cause, what it acts on, and where. No two titles share two of the three.
_TOPICS = {
    "Example Ecology": (
        "Road salt; Autumn mowing; Beaver damming; Wind turbines; Prescribed burning; Dredging; Cattle grazing; Boat "
        "noise; Peat rewetting; Canopy thinning; Fertiliser runoff; Snow cover; Tidal barriers; Deer fencing; Quarry "
        "dust; Drought; Solar farms",
        "dragonfly emergence; lichen cover; otter ranges; orchid seed set; earthworm biomass; curlew nesting; mussel "
        "growth; moth diversity; toad migration; fungal fruiting; trout spawning; spider dispersal; owl diets; adder "
        "basking; plankton blooms; shrew survival; fern recruitment",
        "chalk valleys; urban parks; alpine meadows; salt marshes; boreal forests; river deltas; coastal dunes; "
        "lowland heaths; karst lakes; old orchards; volcanic islands; railway verges; cloud forests; dry steppe; rice"
        " terraces; glacial streams; mangrove creeks",
    ),
    "Example Medicine": (
        "Shift work; Text reminders; Choir singing; Iron supplements; Cold housing; Video consultations; Brisk "
        "walking; Peer mentoring; Late meals; Aircraft noise; Home visits; Tai chi; Fish oil; Long commutes; Dog "
        "ownership; Daylight lamps; Free prescriptions",
        "blood pressure; wound healing; hip fractures; insomnia; asthma attacks; vaccine uptake; tooth decay; grip "
        "strength; kidney function; tinnitus; eczema flares; memory complaints; gout; readmissions; knee stiffness; "
        "anaemia; glucose control",
        "retired miners; student nurses; lorry drivers; new mothers; rural teenagers; stroke survivors; prison "
        "officers; amateur runners; family carers; dialysis patients; ferry crews; orchestra players; twins; "
        "refugees; bakers; centenarians; firefighters",
    ),
}
_LINKS = ("{} and {} among {}", "{} as a predictor of {}: evidence from {}", "{} in relation to {} across {}")
_GIVEN = "Ada Bram Cleo Dario Edda Femi Gita Hugo Ines Jun Kaia Luca Mina Noor Otto Priya Rafa Sune Tala Uri"
_STARTS = (
    "Alder Bram Cinder Dun Elm Fallow Gorse Heron Ivy Juniper Kestrel Lark Moss Nettle Osier Quill Rush Sedge Teal"
)
_ENDS = "barrow brook cairn combe dene fold garth haven holt knoll mere moor ridge shaw stead thorpe vane wick wold"


def _titles(journal: str, dice: random.Random) -> list[str]:
    causes, effects, places = (part.split("; ") for part in _TOPICS[journal])
    pairs = product(range(len(causes)), range(len(effects)))
    titles = [dice.choice(_LINKS).format(causes[a], effects[b], places[(a + b) % len(places)]) for a, b in pairs]
    return dice.sample(titles, MANUSCRIPTS // len(_TOPICS))


def _team(dice: random.Random) -> list[dict[str, str]]:
    return [
        {"given": dice.choice(_GIVEN.split()), "family": dice.choice(_STARTS.split()) + dice.choice(_ENDS.split())}
        for _ in range(dice.randint(2, 5))
    ]


def _record(number: int, title: str, team: list[dict[str, str]], day: date, **more: Any) -> dict[str, Any]:
    parts = {"date-parts": [[day.year, day.month, day.day]]}
    return {
        "DOI": f"10.5555/invented.{number}",
        "title": [title],
        "author": team,
        "issued": parts,
        "created": parts,
    } | more


def _where(own: str, decision: str, age: float, dice: random.Random) -> dict[str, Any] | None:
    """What its record says of where it appeared. `age` runs from 0 in the first year to 1 today."""
    if decision == "Accept":
        return {"type": "journal-article", "container-title": [own], "publisher": "Example Publishing"}
    if (fate := dice.random()) < (0.76 if decision == "Reject After Review" else 0.62):
        [there] = dice.choices(JOURNALS, [one.early_pull * (1 - age) + one.late_pull * age for one in JOURNALS])
        return {
            "type": "journal-article",
            "container-title": [there.name],
            "publisher": there.publisher,
            "ISSN": [there.issn],
        }
    return {"type": "posted-content", "publisher": "Example Preprints"} if fate > 0.93 else None


def invent(today: date) -> tuple[list[list[str]], list[dict[str, Any]]]:
    """The export's rows and Crossref's records. They are the same every time."""
    dice, rows, works = random.Random(7), list[list[str]](), []
    titles = [(journal, title) for journal in _TOPICS for title in _titles(journal, dice)]
    for own, title in titles:
        age, team, number = dice.random(), _team(dice), len(rows)
        decided = FIRST_DAY + (today - FIRST_DAY) * age
        [decision] = dice.choices(["Reject Before Review", "Reject After Review", "Accept"], [52, 33, 15])
        submitted = decided - timedelta(dice.randint(3, 20) if "Before" in decision else dice.randint(50, 130))
        [country] = dice.choices(list(COUNTRIES), list(COUNTRIES.values()))
        editor = f"Editor {dice.choice('AB' if 'Ecology' in own else 'CD')}"
        [kind] = dice.choices(["Original Article", "Short Report", "Review Article"], [70, 22, 8])
        names = "; ".join(f"{one['family']}, {one['given']}" for one in team)
        identifier = f"EX{own.split()[1][0]}-{submitted:%y}-{1000 + number}"
        rows.append([own, identifier, title, names, str(submitted), str(decided), decision, editor, kind, country])
        appeared = decided + timedelta(
            dice.randint(20, 90) if decision == "Accept" else 60 + dice.gammavariate(2.2, 140)
        )
        if appeared <= today and (where := _where(own, decision, age, dice)):
            cited = dice.lognormvariate(1.2 if decision == "Accept" else 0.7, 0.8) * (today - appeared).days / 365
            works.append(_record(number, title, team, appeared, **where, **{"is-referenced-by-count": round(cited)}))
    return rows, works


def _store_open_figures(home: Home, works: list[dict[str, Any]], today: date) -> None:
    """The demo asks no service, so these stand where OpenAlex's answers would."""
    asked = {"asked_on": today, "stamp": stamp()}
    prices = [
        {"issn": one.issn, "issns": [one.issn], "list_price": one.list_price, "year": today.year - 1}
        for one in JOURNALS
    ]
    facts.append(home, OPENALEX_JOURNALS, [row | asked for row in prices])
    years = {work["DOI"]: today.year - work["issued"]["date-parts"][0][0] for work in works}
    impacts = [
        {"doi": work["DOI"], "fwci": round(work.get("is-referenced-by-count", 0) / years[work["DOI"]] / 2.6, 2)}
        for work in works
        if years[work["DOI"]] > 1
    ]
    facts.append(home, OPENALEX_PAPERS, [row | asked for row in impacts])


def set_up(settings: Settings, folder: Path) -> Path:
    """Gives the home a snapshot and journal figures. Returns the export, which is still to be imported."""
    home, (rows, works) = Home.of(settings), invent(settings.today)
    works += map(json.loads, (EXAMPLE / "works.jsonl").read_text(encoding="utf-8").splitlines())
    add_records(make_snapshot_folder(settings), "the demo", works)
    figures = (EXAMPLE / "journals.csv").read_bytes()
    import_metrics(home, read_metrics("journals.csv", figures), figures, "")
    _store_open_figures(home, works, settings.today)
    header, *examples = csv.reader((EXAMPLE / "export.csv").read_text(encoding="utf-8").splitlines())
    folder.mkdir(exist_ok=True)
    with (export := folder / "export.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([[*header, "Corresponding Author Country/Region"], *examples, *rows])
    return export
