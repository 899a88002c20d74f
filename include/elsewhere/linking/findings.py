"""What editors learn from linking: paths through their own journals, and simultaneous submissions."""

from collections import defaultdict
from importlib.metadata import version
from itertools import pairwise

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.linking.grouping import Pairs, group, pairs_of
from elsewhere.linking.resubmissions import days_at_once, likely_pairs
from elsewhere.records import digest
from elsewhere.register.manuscripts import read_manuscripts
from elsewhere.settings import Settings
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.models import Models
from elsewhere.store.schemas.linking import LIKELY_PAIRS, LINKS, NEVER_LINK, PATHS, RESUBMISSIONS, SIMULTANEOUS
from elsewhere.store.schemas.tracking import ACCEPTED_OUTCOMES, OUTCOMES
from elsewhere.store.table import Table
from elsewhere.tracking.scoring.cache import RULES

MANUSCRIPTS = "elsewhere/manuscripts"
_PAIRED_FOR = "linking/likely-pairs.json"


def _likely_pairs(settings: Settings, manuscripts: pa.Table, cores: int) -> pa.Table:
    home, model = Home.of(settings), Models(settings).current()
    state = digest(
        version("elsewhere"),
        RULES,
        model.version,
        *manuscripts["manuscript_key"].to_pylist(),
        *manuscripts["content"].to_pylist(),
    )
    if home.note(_PAIRED_FOR).get("state") != state or not derived.edition_of(home, LIKELY_PAIRS):
        derived.publish(home, {LIKELY_PAIRS: likely_pairs(manuscripts, model, cores)})
        home.write_note(_PAIRED_FOR, {"state": state})
    return derived.read(home, LIKELY_PAIRS)


def _users_pairs(home: Home, table: Table, places: dict[str, int]) -> Pairs:
    ours = (pc.field("source") == MANUSCRIPTS) & (pc.field("other_source") == MANUSCRIPTS)
    pairs = [(row["id"], row["other_id"]) for row in derived.read(home, table).filter(ours).to_pylist()]
    return pairs_of([(places[a], places[b]) for a, b in pairs if a in places and b in places])


def all_outcomes(home: Home, columns: list[str]) -> pa.Table:
    return pa.concat_tables(derived.read(home, table, columns) for table in (OUTCOMES, ACCEPTED_OUTCOMES))


def publish_findings(settings: Settings, cores: int = 1) -> None:
    """Only the matcher, a shared published version or the user joins two manuscripts: a title and a year do not."""
    home = Home.of(settings)
    with home.lock("findings"):
        manuscripts = read_manuscripts(home).sort_by(
            [(name, "ascending") for name in ("submitted", "decided", "journal", "manuscript_id", "manuscript_key")]
        )
        places = {key: at for at, key in enumerate(manuscripts["manuscript_key"].to_pylist())}
        pairs = _likely_pairs(settings, manuscripts, cores).to_pylist()
        ends = [(places[pair["manuscript_key"]], places[pair["other_manuscript_key"]]) for pair in pairs]
        outcomes = all_outcomes(home, ["manuscript_key", "status", "doi", "match_journal"])
        found = {
            places[row.pop("manuscript_key")]: row
            for row in outcomes.filter(pc.field("status") == "published").to_pylist()
            if row["manuscript_key"] in places
        }
        by_doi = sorted((row["doi"], at) for at, row in found.items())
        never = _users_pairs(home, NEVER_LINK, places)
        links = [
            _users_pairs(home, LINKS, places),
            pairs_of([end for end, pair in zip(ends, pairs, strict=True) if pair["status"] == "linked"]),
            pairs_of([(a, b) for (doi, a), (other, b) in pairwise(by_doi) if doi == other]),
        ]
        groups = group(len(places), links, never).tolist()

        parted = {frozenset((groups[a], groups[b])) for a, b in never.tolist()}
        resubmissions, simultaneous = [], []
        for (a, b), pair in zip(ends, pairs, strict=True):
            if frozenset((groups[a], groups[b])) not in parted:
                resubmissions.append(pair | {"status": "linked" if groups[a] == groups[b] else "review"})
                at_once, days = days_at_once(pair)
                simultaneous += [pair | {"days": days}] if at_once and pair["may_accuse"] else []
        paths = _paths(manuscripts, groups, found)
        derived.publish(home, {RESUBMISSIONS: resubmissions, SIMULTANEOUS: simultaneous, PATHS: paths})


def _paths(manuscripts: pa.Table, groups: list[int], found: dict[int, dict]) -> list[dict]:
    members = defaultdict(list)
    for at, number in enumerate(groups):
        members[number].append(at)
    paths = [path for path in members.values() if len(path) > 1]
    rows = iter(manuscripts.take(pa.array([at for path in paths for at in path], pa.int64())).to_pylist())
    steps = []
    for path in paths:
        end, taken = next((found[at] for at in reversed(path) if at in found), {}), [next(rows) for _ in path]
        steps += [row | end | {"path": taken[0]["manuscript_key"], "step": n} for n, row in enumerate(taken, 1)]
    return steps
