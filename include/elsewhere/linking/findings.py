"""Publishes what editors learn from linking: paths through their own journals, and simultaneous submissions."""

from collections import defaultdict
from itertools import pairwise

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.linking.grouping import Pairs, group, pairs_of
from elsewhere.linking.likely_pairs import manuscripts_as_submitted, pairs_that_hold
from elsewhere.linking.resubmissions import days_at_once
from elsewhere.settings import Settings
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.schemas.linking import LINKS, NEVER_LINK, OWN_MANUSCRIPTS, PATHS, RESUBMISSIONS, SIMULTANEOUS
from elsewhere.store.schemas.tracking import ACCEPTED_OUTCOMES, OUTCOMES
from elsewhere.store.table import Row, Table

# Here a manuscript is known by its place in the order of submission.
Places = dict[str, int]


def all_outcomes(home: Home, columns: list[str]) -> pa.Table:
    return pa.concat_tables(derived.read(home, table, columns) for table in (OUTCOMES, ACCEPTED_OUTCOMES))


def _keys_of(pair: Row) -> tuple[str, str]:
    return pair["manuscript_key"], pair["other_manuscript_key"]


def _places_of(pair: Row, places: Places) -> tuple[int, int]:
    earlier, later = _keys_of(pair)
    return places[earlier], places[later]


def _users_pairs(home: Home, table: Table, places: Places) -> Pairs:
    """Returns the pairs of manuscripts in one of the user's two lists."""
    is_of_manuscripts = (pc.field("source") == OWN_MANUSCRIPTS) & (pc.field("other_source") == OWN_MANUSCRIPTS)
    listed = derived.read(home, table).filter(is_of_manuscripts).to_pylist()
    known = [row for row in listed if row["id"] in places and row["other_id"] in places]
    return pairs_of([(places[row["id"]], places[row["other_id"]]) for row in known])


def _published_versions(home: Home, places: Places) -> dict[int, Row]:
    outcomes = all_outcomes(home, ["manuscript_key", "status", "doi", "match_journal"])
    return {
        places[row["manuscript_key"]]: {"doi": row["doi"], "match_journal": row["match_journal"]}
        for row in outcomes.filter(pc.field("status") == "published").to_pylist()
        if row["manuscript_key"] in places
    }


def _pairs_with_one_version(versions: dict[int, Row]) -> Pairs:
    by_doi = sorted((version["doi"], place) for place, version in versions.items())
    return pairs_of([(one, other) for (doi, one), (other_doi, other) in pairwise(by_doi) if doi == other_doi])


def _as_simultaneous(pair: Row) -> Row | None:
    """Returns the pair as a row of `simultaneous_submissions`, if it is one."""
    was_at_once, days = days_at_once(dict(pair))
    return {**pair, "days": days} if was_at_once and pair["may_accuse"] else None


def _path_steps(manuscripts: pa.Table, groups: list[int], versions: dict[int, Row]) -> list[Row]:
    """Returns a row for each manuscript that shares its group with another. Its path ends in the last version found."""
    members = defaultdict(list)
    for place, number in enumerate(groups):
        members[number].append(place)
    paths = [path for path in members.values() if len(path) > 1]
    on_a_path = [place for path in paths for place in path]
    rows = dict(zip(on_a_path, manuscripts.take(pa.array(on_a_path, pa.int64())).to_pylist(), strict=True))
    steps: list[Row] = []
    for path in paths:
        version = next((versions[place] for place in reversed(path) if place in versions), {})
        for number, place in enumerate(path, 1):
            steps.append({**rows[place], **version, "path": rows[path[0]]["manuscript_key"], "step": number})
    return steps


def publish_findings(settings: Settings) -> None:
    """Publishes the three tables. Only the matcher, a shared published version or the user joins two manuscripts."""
    home = Home.of(settings)
    manuscripts = manuscripts_as_submitted(home)
    places = {key: place for place, key in enumerate(manuscripts["manuscript_key"].to_pylist())}
    pairs = [pair for pair in pairs_that_hold(settings).to_pylist() if all(key in places for key in _keys_of(pair))]
    versions = _published_versions(home, places)
    never = _users_pairs(home, NEVER_LINK, places)
    links = [
        _users_pairs(home, LINKS, places),
        pairs_of([_places_of(pair, places) for pair in pairs if pair["status"] == "linked"]),
        _pairs_with_one_version(versions),
    ]
    groups = group(len(places), links, never).tolist()

    kept_apart = {frozenset((groups[one], groups[other])) for one, other in never.tolist()}
    resubmissions = []
    simultaneous = []
    for pair in pairs:
        its_groups = frozenset(groups[place] for place in _places_of(pair, places))
        if its_groups in kept_apart:
            continue
        resubmissions.append(pair | {"status": "linked" if len(its_groups) == 1 else "review"})
        if finding := _as_simultaneous(pair):
            simultaneous.append(finding)
    paths = _path_steps(manuscripts, groups, versions)
    derived.publish(home, {RESUBMISSIONS: resubmissions, SIMULTANEOUS: simultaneous, PATHS: paths})


def current_simultaneous(settings: Settings) -> pa.Table:
    """Returns the published simultaneous submissions that the facts still bear out. Pages must show no others."""
    published = derived.read(Home.of(settings), SIMULTANEOUS)
    if not len(published):
        return published
    listed = set(map(_keys_of, published.to_pylist()))
    holding = pairs_that_hold(settings, ("manuscript_key", published["manuscript_key"])).to_pylist()
    findings = [_as_simultaneous(pair) for pair in holding if _keys_of(pair) in listed]
    return SIMULTANEOUS.build([finding for finding in findings if finding])
