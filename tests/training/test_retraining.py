import json
import logging
from pathlib import Path

import numpy as np
import pytest

import elsewhere as package
from elsewhere.matching.features import NAMES
from elsewhere.matching.model import Model, shipped_model
from elsewhere.services import arxiv
from elsewhere.store.home import Home
from elsewhere.store.models import Models
from elsewhere.tracking.review import record_verdict
from elsewhere.training import fitting
from elsewhere.training.measures import GradedPrediction, measure
from elsewhere.training.promotion import challenge
from elsewhere.training.training_set import base_set, training_set
from made_up import HEADER, TITLE, elsewhere, papers, published_papers, record, row, table, write_csv


@pytest.fixture(autouse=True)
def small_forests(monkeypatch):
    monkeypatch.setitem(fitting.TREES, "max_iter", 12)
    monkeypatch.setattr(arxiv, "PACE", 0.01)


@pytest.fixture(scope="module")
def examples():
    return base_set().query("view == 'full' and not left_out").reset_index(drop=True)


def test_the_base_set_holds_numbers_and_no_text():
    everything = base_set()
    about = set(everything.columns) - set(NAMES)
    assert about == {"group", "view", "label", "retitled", "weight", "left_out", "origin"}
    assert everything["group"].str.fullmatch("[0-9a-f]{10,12}").all()


def test_a_model_is_plain_data_that_gives_the_same_probabilities(examples):
    copy = Model(json.loads(json.dumps(shipped_model().stored)))
    features = fitting.features_of(examples[:500])
    assert np.array_equal(copy.probabilities(features), shipped_model().probabilities(features))


def test_a_model_trained_on_shuffled_labels_is_refused(settings, examples):
    shuffled = examples.assign(label=np.random.default_rng(0).permutation(examples["label"]))
    verdict = challenge(settings, fitting.fit(shuffled), examples)
    assert not verdict["promoted"] and {"f05", "retitled_recall"} <= set(verdict["worse"])
    assert Models(settings).current() is shipped_model()
    assert "Not promoted" in Path(settings.home, "models", f"{verdict['version']}.md").read_text()


def test_a_model_that_forgets_retitled_papers_is_refused(settings, examples):
    assert "retitled_recall" in challenge(settings, fitting.fit(examples[~examples["retitled"]]), examples)["worse"]


@pytest.mark.slow
def test_a_promotion_and_a_roll_back_rescore_without_a_request(services, settings, examples, tmp_path):
    package.track(published_papers(services, tmp_path / "e.csv", 2))
    models, poor = Models(settings), fitting.fit(examples.assign(label=examples["label"].to_numpy()[::-1]))
    challenge(settings, poor, examples)
    assert elsewhere("models", "--use", poor.version) == 0
    assert set(table(settings, "outcomes")["model_version"]) == {poor.version}
    assert "published" not in set(table(settings, "outcomes")["status"])

    better = fitting.fit(examples)
    assert challenge(settings, better, examples)["promoted"]
    assert models.current().version == better.version
    assert elsewhere("models", "--roll-back") == elsewhere("models", "--roll-back") == 0
    assert set(table(settings, "outcomes")["status"]) == {"published"}
    assert elsewhere("models", "--roll-back") == elsewhere("models", "--use", "../x") == 2
    assert len(services.requests) == 2


@pytest.fixture
def promoted(settings, examples):
    """A poor model that a person chose, and a better one that training has promoted over it."""
    poor, better = fitting.fit(examples.assign(label=examples["label"].to_numpy()[::-1])), fitting.fit(examples)
    challenge(settings, poor, examples)
    Models(settings).use(poor.version)
    assert challenge(settings, better, examples)["promoted"]
    return poor, better


@pytest.mark.slow
def test_a_model_that_a_person_set_aside_is_not_promoted_again(settings, examples, promoted, capsys):
    poor, better = promoted
    card = Path(settings.home, "models", f"{better.version}.md")
    for away in (["--roll-back"], ["--use", poor.version]):
        assert elsewhere("models", *away) == 0
        assert "Set aside" in capsys.readouterr().out and "Set aside" in card.read_text()
        assert not challenge(settings, better, examples)["promoted"]
        assert Models(settings).current().version == poor.version
        assert elsewhere("models", "--use", better.version) == 0
        assert Models(settings).current().version == better.version
        assert "Set aside" not in card.read_text()
        capsys.readouterr()


@pytest.mark.parametrize("how", ["rolled back", "replaced"])
@pytest.mark.slow
def test_a_note_with_only_a_history_still_shows_what_was_set_aside(settings, examples, promoted, how):
    poor, better = promoted
    later = [better.version, poor.version] if how == "replaced" else []
    Home(settings.home).write_note("models/in-use.json", {"history": ["shipped", poor.version, *later]})
    for _ in range(2):  # the first retraining overwrites the figures that said "promoted"
        assert not challenge(settings, better, examples)["promoted"]
    assert "Set aside" in Path(settings.home, "models", f"{better.version}.md").read_text()


def test_a_model_that_gave_way_to_a_promotion_is_not_set_aside(settings):
    home = Home(settings.home)
    for version, against in [("a", "shipped"), ("b", "a"), ("c", "b")]:
        figures = {"version": version, "against": against, "promoted": True, "stamp": version}
        home.write_note(f"models/{version}.figures.json", figures)
    home.write_note("models/in-use.json", {"history": ["shipped", "a", "b"]})
    assert Models(settings).set_aside() == {"c"}


def abstract_about(title, who):
    return f"We show that {title} is the cause, and that this holds for all of the farms. " * 2 + f"So says the {who}."


def test_a_review_teaches_with_its_abstracts(services, settings, tmp_path):
    services.works = [record("a", abstract=abstract_about(TITLE, "publisher"))]
    export = write_csv(tmp_path / "e.csv", [[*row("1"), abstract_about(TITLE, "author")]], [*HEADER, "Abstract"])
    record_verdict(settings, package.track(export)["manuscript_key"][0], "accept", "10.5555/a", "Ed")
    assert training_set(settings).query("origin == 'reviews'")["abstract_cosine"].item() > 0.5


@pytest.mark.slow
def test_training_goes_from_an_empty_home_to_a_decision(services, settings, capsys, caplog):
    caplog.set_level(logging.INFO)
    made = papers(30)
    services.papers = [
        {
            "id": f"2001.{n:05}",
            "title": title,
            "authors": team,
            "date": "2020-01-05",
            "doi": f"10.5555/p{n} 10.5555/erratum",
            "abstract": abstract_about(title, "arXiv"),
        }
        for n, (title, team) in enumerate(made)
    ]
    services.works = [
        record(f"p{n}", title, team, abstract=abstract_about(title, "publisher"))
        for n, (title, team) in enumerate(made)
    ]
    services.works[0] = record("p0", "Nothing in common", "Zellwyn, Uri")
    services.works += [
        record(f"sister{n}", f"Other work on the {title.split()[1]} again", team)
        for n, (title, team) in enumerate(made)
    ]
    services.works.append(record("erratum", "Erratum: something"))
    assert elsewhere("train") == 0
    # Its forests are stunted, so it is really worse than the shipped model.
    assert f"\nNot promoted: it is worse than {shipped_model().version} in " in capsys.readouterr().out
    assert Models(settings).current() is shipped_model() and "Fitted member 5 of 5." in caplog.messages
    pairs = table(settings, "training_pairs")
    positives, dropped = pairs[pairs["label"]], set(pairs["arxiv_id"][pairs["positive_dropped"]])
    assert 0 < len(dropped) < 20 and len(positives) == 30 - len(dropped)
    assert positives["doi"].str.match(r"10\.5555/p\d").all()
    assert set(pairs["arxiv_id"][pairs["positive_fetched"]]) == {"2001.00000"}
    assert (positives["abstract_cosine"][~positives["positive_fetched"]] > 0.5).all()
    assert "says the publisher" not in pairs.to_csv()
    assert len(services.searches) == 30
    learnt_from = training_set(settings)
    assert (learnt_from["origin"] == "arxiv").sum() == len(pairs)
    left_out = learnt_from.query("origin == 'arxiv, left out' and view == 'full'")
    assert left_out["group"].nunique() == len(left_out) == 30 and not left_out["label"].any()


def test_the_figures_of_a_case_worked_by_hand():
    right, wrong, doubted = (
        GradedPrediction("published", True, True),
        GradedPrediction("published", False, False),
        GradedPrediction("review", True, True),
    )
    figures = measure([right] * 6 + [wrong] * 2 + [doubted] * 3 + [GradedPrediction("not_found", False, True)])
    assert str(figures["precision"]) == "0.750 (0.409–0.929)"
    assert (figures["recall"].value, figures["recall with review"]) == (0.6, "0.900")
    assert figures["F0.5"].low < figures["F0.5"].value == pytest.approx(5 / 7)


def test_evaluate_shows_each_method_by_group(services, tmp_path, capsys):
    services.works = [record("a", f"{TITLE} across lowland England and Wales")]
    export = write_csv(tmp_path / "e.csv", [row("1")])
    answers = write_csv(
        tmp_path / "a.csv", [["1", "mine", "edited", "10.5555/A"]], ["manuscript_id", "set", "title_change", "dois"]
    )
    assert elsewhere("evaluate", export, answers) == 0
    lines = capsys.readouterr().out.splitlines()
    assert ["1.000" in line for line in lines if "Elsewhere" in line or "OpenAPC" in line] == [True, False] * 3
    assert not (tmp_path / "home").exists()
