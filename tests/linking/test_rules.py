"""Checks grouping and merged ids, on random records, against slow and plain readings of their rules."""

from collections import Counter, defaultdict
from itertools import combinations

import pandas as pd
import pyarrow as pa
from hypothesis import given, settings
from hypothesis import strategies as st

from elsewhere.linking.grouping import group, pairs_of
from elsewhere.linking.merged_ids import assign_ids
from elsewhere.linking.normal_forms import prepared
from elsewhere.store.schemas.linking import ARTICLE_SOURCES
from elsewhere.store.table import COUNT, TEXT

STRONG = ("title", "abstract", "doi", "references")
KEYS = st.lists(
    st.fixed_dictionaries({f: st.integers(0, 3) for f in (*STRONG, "year", "names")}), min_size=2, max_size=45
)


def partition(labels):
    """Returns the groups that (member, label) pairs form, whatever their labels are called."""
    groups = defaultdict(set)
    for member, label in labels:
        groups[label].add(member)
    return {frozenset(members) for members in groups.values()}


def agreeing(records):
    """Yields the pairs of records that agree in two fields, of which at least one is strong."""
    counts = {field: Counter(record[field] for record in records) for field in STRONG}
    for (i, a), (j, b) in combinations(enumerate(records), 2):
        same = {field for field in a if a[field] and a[field] == b[field]}
        same -= {field for field in ("title", "abstract", "doi") if counts[field][a[field]] > 10}
        if len(same) > 1 and same & set(STRONG):
            yield i, j


@settings(max_examples=60)
@given(KEYS, st.data())
def test_groups_are_the_closure_of_the_rule_but_for_forbidden_pairs(records, data):
    numbers = st.lists(st.tuples(*[st.integers(0, len(records) - 1)] * 2).filter(lambda p: p[0] != p[1]), max_size=3)
    links = data.draw(numbers)
    never = data.draw(numbers)
    keys = pd.DataFrame(records).add_suffix("_key")
    edges = [*agreeing(records), *links]
    expected = list(range(len(records)))
    for a, b in edges:
        expected = [expected[a] if label == expected[b] else label for label in expected]
    free = group(len(records), [pairs_of(links)], pairs_of([]), keys)
    assert partition(enumerate(free)) == partition(enumerate(expected))

    groups = group(len(records), [pairs_of(links)], pairs_of(never), keys)
    parted = {frozenset((groups[a], groups[b])) for a, b in never}
    assert all(len(pair) == 2 for pair in parted)
    assert all(groups[a] == groups[b] or frozenset((groups[a], groups[b])) in parted for a, b in edges)
    assert all(len({expected[member] for member in members}) == 1 for members in partition(enumerate(groups)))


@settings(max_examples=60)
@given(st.lists(st.dictionaries(st.sampled_from("abcdef"), st.integers(0, 3)), min_size=2, max_size=6))
def test_each_id_rule_holds_over_a_history(history):
    before = {}
    retired = set()
    ever = set()
    for groups in history:
        rows = [{"source": "s", "id": name, "group_number": number} for name, number in sorted(groups.items())]
        records = pa.Table.from_pylist(rows, pa.schema({"source": TEXT, "id": TEXT, "group_number": COUNT}))
        stored = ARTICLE_SOURCES.build([{"source": "s", "id": name, "merged_id": old} for name, old in before.items()])
        sources, changes = assign_ids(records, stored, retired)
        now = {row["id"]: row["merged_id"] for row in sources.to_pylist()}
        assert partition(now.items()) == partition(groups.items())
        for members in partition(now.items()):
            [new] = {now[m] for m in members}
            old = {before[m] for m in members if m in before}
            only_gained = len(old) == 1 and all(m in members for m in before if before[m] in old)
            assert {new} == old if only_gained else new not in ever
        gone = set(before.values()) - set(now.values())
        expected = {(old, now[m]) for m, old in before.items() if old in gone and m in now}
        expected |= {(old, "") for old in gone - {old for old, _ in expected}}
        assert sorted((row["old_merged_id"], row["new_merged_id"] or "") for row in changes.to_pylist()) == sorted(
            expected
        )
        before = now
        retired = retired | gone
        ever = ever | set(now.values())


@given(st.text(st.characters(), min_size=12, max_size=40))
def test_any_text_has_a_language_code_or_none(text):
    language = prepared("s", {"title": f"{text}\ufdd0"}, ())["title_language"]
    assert language is None or (language.isalpha() and len(language) <= 3)
