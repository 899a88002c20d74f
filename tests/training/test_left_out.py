"""Published papers that are left out in turn, as examples of sisters."""

import numpy as np
import pandas as pd
import pytest

import elsewhere as package
from elsewhere.jobs.refresh import refresh_tables
from elsewhere.services.crossref_record import parse_work
from elsewhere.store.schemas.training import TRAINING_PAIRS
from elsewhere.training import fitting, left_out, training_set
from elsewhere.training.examples import group_of
from elsewhere.training.left_out import leave_each_out, left_out_examples
from made_up import TITLE, record, row, table, write_csv
from user import succeed

SISTER = "Hedgerow height and the winter diet of field voles"


def examples(*records):
    return left_out_examples(list(leave_each_out(map(parse_work, records))))


def test_each_paper_is_compared_with_its_teams_others():
    rows = examples(record("a"), record("b", SISTER), record("c", f"{SISTER} again", "Windlesham, Uri"))
    full = rows[rows["view"] == "full"]
    pairs = {(group_of(TITLE), "10.5555/b"), (group_of(SISTER), "10.5555/a")}
    assert set(zip(full["group"], full["doi"], strict=True)) == pairs
    assert not rows["label"].any() and rows["left_out"].all()


@pytest.mark.parametrize(
    "other",
    [
        record("b", TITLE.upper()),
        record("b", TITLE.replace("gaps", "gap")),
        record("b", f"Correction to: {TITLE}"),
        record("b", f"RETRACTED: {SISTER}"),
        record("b", SISTER, type="proceedings-article"),
        record("b", SISTER, type="posted-content"),
        record("b", SISTER, relation={"is-version-of": [{"id": "10.5555/a", "id-type": "doi"}]}),
    ],
)
def test_what_may_be_the_same_paper_is_no_example(other):
    assert examples(record("a"), other).empty


def test_the_order_of_the_works_makes_no_difference():
    records = [record("a"), record("b", SISTER), record("c", "Hedgerow gaps and the spread of bank voles in spring")]
    pd.testing.assert_frame_equal(examples(*records), examples(*reversed(records)))


def test_many_papers_weigh_no_more_than_a_few(monkeypatch):
    monkeypatch.setattr(left_out, "WEIGHT_OF_A_SOURCE", 1)
    assert examples(record("a"), record("b", SISTER)).query("view == 'full'")["weight"].tolist() == [0.5, 0.5]


@pytest.mark.slow
def test_further_sisters_do_not_lower_every_probability(monkeypatch):
    monkeypatch.setitem(fitting.TREES, "max_iter", 12)
    base = training_set.base_set().query("view == 'artificial_dates'")[::3]
    further = base[base["label"]].assign(label=False, left_out=True, origin="a home")  # as hard as sisters can be
    model = fitting.fit(pd.concat([base, further], ignore_index=True))
    expected = np.average(model.probabilities(fitting.features_of(base)), weights=base["weight"])
    assert expected == pytest.approx(np.average(base["label"], weights=base["weight"]), rel=0.1)


def test_a_home_learns_from_its_works_until_their_manuscript_is_erased(services, settings, tmp_path, monkeypatch):
    no_base_set = training_set.base_set()[:1]
    monkeypatch.setattr(training_set, "base_set", lambda: no_base_set)

    def learnt_from():
        rows = training_set.training_set(settings)
        return set(rows["group"][rows["origin"] == "the home's works, left out"])

    services.works = [record("a"), record("b", SISTER)]
    package.track(write_csv(tmp_path / "e.csv", [row("1", "Do hedgerow gaps slow field voles?")]))
    assert learnt_from() == {group_of(TITLE), group_of(SISTER)} and len(services.requests) == 1
    refresh_tables(settings, TRAINING_PAIRS)
    assert table(settings, "training_pairs").empty

    succeed("erase", "--manuscript", "1", "--yes")
    assert learnt_from() == set()
