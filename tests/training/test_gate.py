"""When a new model takes over from the one in use, and when it does not."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import elsewhere as package
from elsewhere.matching.features import NAMES
from elsewhere.matching.model import Model, shipped_model
from elsewhere.store.home import Home
from elsewhere.store.models import Models
from elsewhere.training import promotion
from elsewhere.training.gate import try_models, worse_measures
from elsewhere.training.promotion import challenge, decision
from elsewhere.training.training_set import base_set
from made_up import published_papers, table
from user import succeed

SHIPPED = shipped_model().version


class Missing:
    """A model that accepts every pair but the first few."""

    def __init__(self, count):
        self.count = count
        self.stored = {"members": [None]}

    def held_out_probabilities(self, features, _):
        return np.full(len(features), 0.9)

    def accept_thresholds(self, features):
        return np.arange(len(features)) < self.count


def true_pairs(groups):
    about = {"view": "full", "label": True, "retitled": True, "weight": 1.0, "left_out": False}
    return pd.DataFrame({"group": [f"{group:x}" for group in groups], **about, **dict.fromkeys(NAMES, 0.0)})


@pytest.mark.parametrize(
    ("groups", "missed", "is_worse"),
    [
        (range(1000), 31, True),
        (range(1000), 29, False),  # certain, and within the margin
        (range(20), 1, False),  # beyond the margin, and one manuscript's luck
        ([0] * 50 + list(range(1, 951)), 50, False),  # the same, however many pairs it has
    ],
)
def test_worse_is_beyond_both_the_margin_and_chance(groups, missed, is_worse):
    new, old = try_models([Missing(missed), Missing(0)], true_pairs(groups))
    assert new.measures["retitled_recall"] == 1 - missed / len(groups)
    assert ("retitled_recall" in worse_measures(new, old)) == is_worse
    assert not worse_measures(old, new)


def test_a_model_that_takes_more_sisters_for_the_paper_is_worse():
    groups = [group for group in range(1000) for _ in range(2)]  # two sisters each, which count as one wrong match
    sisters = true_pairs(groups).assign(label=False, retitled=False, left_out=True)
    examples = pd.concat([sisters, true_pairs(range(1000, 1100))], ignore_index=True)
    new, old = try_models([Missing(1960), Missing(1990)], examples)
    assert (new.measures["wrong_sisters"], old.measures["wrong_sisters"]) == (0.02, 0.005)
    assert new.measures["precision"] == 1  # which the sisters stay out of
    assert worse_measures(new, old) == ["wrong_sisters"] and not worse_measures(old, new)


def variant(version, shift=0.0):
    """Returns the shipped model under another version, with its logits lowered by `shift`."""
    slope, intercept = shipped_model().stored["calibration"]
    return Model(shipped_model().stored | {"version": version, "calibration": [slope, intercept - shift]})


@pytest.fixture(scope="module")
def examples():
    return base_set().query("view == 'full' and not left_out")


@pytest.mark.slow
def test_small_steps_cannot_drift_downhill(settings, examples):
    for step in range(1, 30):
        assessment = challenge(settings, variant(f"step{step}", step / 10), examples)
        if not assessment["promoted"]:
            break
    assert step > 1 and assessment["against"] == Models(settings).current().version == f"step{step - 1}"
    assert assessment["worse_than"] not in (None, assessment["against"])
    assert decision(assessment).startswith(f"Not promoted: it is worse than {assessment['worse_than']} in ")


@pytest.fixture
def upgraded(services, settings, tmp_path, examples, monkeypatch):
    """A home in which an earlier release promoted a model that is worse than today's shipped one."""
    package.track(published_papers(services, tmp_path / "e.csv", 1))
    monkeypatch.setattr(promotion, "training_set", lambda _: examples)
    home = Home(settings.home)
    home.write("models/own.json.gz", variant("own", -4).to_bytes())
    measures = dict.fromkeys(promotion.MEASURES, 0.5)
    assessment = {"version": "own", "trained_on": "2026-01-15", "against": "earlier", "promoted": True, "worse": []}
    assessment |= {"pairs": {}, "figures": measures, "figures_of_current": measures, "stamp": "0"}
    home.write_note("models/own.figures.json", assessment)
    home.write_note("models/in-use.json", {"history": ["shipped", "own"], "set_aside": []})
    return home


def versions(settings):
    return set(table(settings, "outcomes")["model_version"])


def test_the_newly_shipped_model_takes_over_until_it_is_rolled_back(services, settings, upgraded):
    assert f"{SHIPPED}. Promoted: it is no worse than own." in succeed("track")
    assert versions(settings) == {SHIPPED} and len(services.requests) == 1
    assert f"in use  {SHIPPED}  shipped" in succeed("models")
    assert "Set aside" in succeed("models", "--roll-back")
    assert SHIPPED not in succeed("track") and versions(settings) == {"own"}


def test_the_function_tries_it_too(upgraded):
    assert package.track()["model_version"].tolist() == [SHIPPED]


def test_a_shipped_model_that_is_worse_is_refused_once(settings, upgraded, monkeypatch):
    monkeypatch.setattr(promotion, "worse_measures", lambda *_: ["precision"])
    assert "Not promoted: it is worse than own in precision." in succeed("track")
    assert SHIPPED not in succeed("track") and versions(settings) == {"own"}


@pytest.mark.parametrize("when", ["now", "in the earlier release"])
def test_a_model_that_a_person_chose_stays(settings, upgraded, when):
    if when == "now":
        succeed("models", "--use", "own")
    else:
        upgraded.write_note("models/in-use.json", {"history": ["shipped", "own"], "set_aside": ["earlier"]})
    assert SHIPPED not in succeed("track") and versions(settings) == {"own"}


def test_a_choice_of_the_earlier_shipped_model_means_the_present_one(settings, upgraded):
    upgraded.write_note("models/in-use.json", {"history": ["shipped", "own", "earlier"], "set_aside": ["own"]})
    assert Models(settings).current() is shipped_model()


def test_a_model_promoted_in_this_release_does_not_give_way_to_the_shipped_one(settings, examples):
    assert challenge(settings, variant("new"), examples)["promoted"]
    assert not Models(settings).is_shipped_model_due()


def test_tracking_does_not_load_training():
    program = "import sys, elsewhere.api, elsewhere.cli.track; sys.exit('sklearn' in sys.modules)"
    assert subprocess.call([sys.executable, "-c", program]) == 0
