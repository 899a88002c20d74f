"""Publishes what editors learn from linking: paths through their own journals, and simultaneous submissions."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.integrity.findings import Finding, Strength
from elsewhere.integrity.identity import BY_A_PERSON, identity_links
from elsewhere.integrity.simultaneous import examine_pair, in_words
from elsewhere.linking.grouping import Pairs, group, pairs_of
from elsewhere.linking.likely_pairs import manuscripts_as_submitted, pairs_that_hold, still_holding
from elsewhere.linking.resubmissions import as_work
from elsewhere.matching.features import compare
from elsewhere.register.abstracts import with_abstracts
from elsewhere.register.manuscripts import read_manuscripts
from elsewhere.settings import Settings
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.rows import manuscript_from
from elsewhere.store.schemas.linking import (
    EXAMINED_PAIRS,
    LINKS,
    NEVER_LINK,
    OWN_MANUSCRIPTS,
    PATHS,
    RESUBMISSIONS,
    SIMULTANEOUS,
)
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


def _listed_manuscripts(home: Home, table: Table) -> list[Row]:
    """Returns the pairs of manuscripts in one of the user's two lists."""
    is_of_manuscripts = (pc.field("source") == OWN_MANUSCRIPTS) & (pc.field("other_source") == OWN_MANUSCRIPTS)
    return list(derived.read(home, table).filter(is_of_manuscripts).to_pylist())


def _users_pairs(home: Home, table: Table, places: Places) -> Pairs:
    listed = _listed_manuscripts(home, table)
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


def _examine(home: Home, pairs: list[tuple[str, str]]) -> dict[tuple[str, str], tuple[Finding, int | None]]:
    """Returns what `integrity` makes of each of these pairs of keys, where their spells overlap."""
    rows = read_manuscripts(home, where=("manuscript_key", {key for pair in pairs for key in pair}))
    manuscripts = {row["manuscript_key"]: manuscript_from(row) for row in with_abstracts(home, rows).to_pylist()}
    linked_by_user = {frozenset((row["id"], row["other_id"])) for row in _listed_manuscripts(home, LINKS)}
    examined = {}
    for pair in pairs:
        if not all(key in manuscripts for key in pair):
            continue
        earlier, later = (manuscripts[key] for key in pair)
        [candidate] = compare(earlier, [replace(as_work(later), abstract=later.abstract)])
        identity = BY_A_PERSON if frozenset(pair) in linked_by_user else identity_links(earlier, candidate, [])
        if result := examine_pair(earlier, later, identity):
            examined[pair] = result
    return examined


def _with_findings(home: Home, pairs: list[Row]) -> list[Row]:
    """Adds to each pair whether it is a flag, a question or in need of a person, and the evidence to its reason."""
    examined = _examine(home, [_keys_of(pair) for pair in pairs if pair["spells_overlap"]])
    rows: list[Row] = []
    for pair in pairs:
        row = {**pair, "is_proven": False, "is_question": False, "awaits_person": False}
        if _keys_of(pair) in examined:
            finding, row["days"] = examined[_keys_of(pair)]
            row["reason"] = f"{pair['reason']}; {in_words(finding)}"
            row["is_proven"] = finding.is_proven
            row["is_question"] = finding.is_question and not finding.doubt_of_identity
            if finding.strength_if_accepted > Strength.UNPROVEN:  # proof, and not the model, says whether they are one
                row["awaits_person"] = bool(finding.doubt_of_identity)
                row["status"] = "review" if finding.doubt_of_identity else "linked"
        rows.append(row)
    return rows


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
    pairs: list[Row] = [
        pair for pair in pairs_that_hold(settings).to_pylist() if all(key in places for key in _keys_of(pair))
    ]
    pairs = _with_findings(home, pairs)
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
        is_linked = len(its_groups) == 1 and not pair["awaits_person"]
        resubmissions.append({**pair, "status": "linked" if is_linked else "review"})
        if pair["is_proven"]:
            simultaneous.append(pair)
    paths = _path_steps(manuscripts, groups, versions)
    examined = [pair for pair in pairs if pair["spells_overlap"]]
    # `examined` is swapped in last, so that it never vouches for older findings.
    derived.publish(
        home, {RESUBMISSIONS: resubmissions, SIMULTANEOUS: simultaneous, PATHS: paths, EXAMINED_PAIRS: examined}
    )


def _still_borne_out(settings: Settings, published: pa.Table) -> list[Row]:
    """Returns the published pairs whose manuscripts, code and model have not changed since."""
    if not len(published):
        return []
    where = ("manuscript_key", published["manuscript_key"])
    holding = set(
        map(_keys_of, still_holding(settings, derived.read(Home.of(settings), EXAMINED_PAIRS, where=where)).to_pylist())
    )
    return [row for row in published.to_pylist() if _keys_of(row) in holding]


def current_simultaneous(settings: Settings) -> pa.Table:
    """Returns the published simultaneous submissions that the facts still bear out. Pages must show no others."""
    return SIMULTANEOUS.build(_still_borne_out(settings, derived.read(Home.of(settings), SIMULTANEOUS)))


def current_questions(settings: Settings) -> pa.Table:
    """Returns in the same way the pairs that two journals are likely, and not proven, to have had at once."""
    published = derived.read(Home.of(settings), RESUBMISSIONS).filter(pc.field("is_question"))
    return SIMULTANEOUS.build(_still_borne_out(settings, published))


def finding_of_pair(settings: Settings, key: str, other_key: str) -> Finding | None:
    """Returns the flag or question on two submissions with all its evidence, if the facts bear one out now."""
    home = Home.of(settings)
    listed = pa.concat_tables([current_simultaneous(settings), current_questions(settings)])
    if (key, other_key) not in map(_keys_of, listed.to_pylist()):
        return None
    examined = _examine(home, [(key, other_key)]).get((key, other_key))
    return examined[0] if examined and examined[0].strength > Strength.UNPROVEN else None
