import io
import re
import zipfile
from datetime import datetime

import openpyxl
import pytest

import elsewhere as package
from elsewhere.tracking.current import current_outcomes
from elsewhere.tracking.review import record_verdict, review_queue
from elsewhere.training.training_set import training_set
from made_up import TITLE, elsewhere, record, row, table, write_csv

HOSTILE = "=1+1 </script><script>window.hacked=1</script><img src=x onerror=window.hacked=1>"


@pytest.fixture
def export(services, tmp_path):
    services.works = [record("two", f"{TITLE}. Part II"), record("far", "Owls", "Zellwyn, Uri")]
    export = write_csv(tmp_path / "e.csv", [row("M-1", f"{TITLE}. Part I")])
    assert package.track(export)["status"][0] == "review"
    return export


def review(monkeypatch, keys, *arguments):
    monkeypatch.setattr("sys.stdin", io.StringIO("".join(f"{key}\n" for key in keys)))
    assert elsewhere("review", *arguments, "--reviewer", "Ed") == 0


def test_a_verdict_is_signed_survives_reruns_and_feeds_training(settings, export, monkeypatch, capsys):
    review(monkeypatch, "a")
    assert "Part [II]" in capsys.readouterr().out
    [outcome] = package.track(export, search_again=True).itertuples()
    assert (outcome.status, outcome.doi, outcome.reviewed_by) == ("published", "10.5555/two", "Ed")
    assert outcome.reviewed_at.year >= 2026
    assert training_set(settings).query("origin == 'reviews'")["label"].tolist() == [True]
    assert table(settings, "changes")["cause"].tolist() == ["run", "review"]


def test_a_refusal_does_not_end_the_search(services, settings, export, monkeypatch):
    review(monkeypatch, "r")
    assert table(settings, "outcomes")["status"][0] == "not_found"
    services.works.append(record("one", f"{TITLE}. Part I"))
    assert package.track(export, search_again=True)["doi"][0] == "10.5555/one"


def test_pasting_a_doi_overruling_and_undoing(settings, export, monkeypatch, capsys):
    review(monkeypatch, ["nonsense", "10.5555/none", "https://doi.org/10.5555/FAR", "a"])
    assert re.search("not a DOI.*No record of 10.5555/none", capsys.readouterr().out, re.S)
    assert table(settings, "outcomes")["match_title"][0] == "Owls"
    review(monkeypatch, "uq", "m-1")
    assert table(settings, "outcomes")["status"][0] == "review"


def test_a_verdict_shows_before_the_tables_are_published(settings, export):
    [key] = review_queue(settings)
    record_verdict(settings, key, "accept", "10.5555/two", "Ed")
    assert table(settings, "outcomes")["status"][0] == "review"
    assert current_outcomes(settings)["status"].to_pylist() == ["published"] and not review_queue(settings)


def test_accepted_manuscripts_are_tracked_on_request_and_kept_apart(services, settings, tmp_path):
    services.works = [record("a")]
    export = write_csv(tmp_path / "e.csv", [row("1", decision="Accept", journal="Annals of Made-up Research")])
    package.track(export)
    assert not services.searches
    assert package.track(export, track_accepted=True).empty
    assert table(settings, "accepted_outcomes")["doi"].tolist() == ["10.5555/a"]
    assert set(table(settings, "audit")["found_at_home"]) == {1}


def test_the_workbook_is_finished(services, tmp_path):
    services.works = [record("a", issued="2021-04-20")]
    assert elsewhere("track", write_csv(tmp_path / "e.csv", [row("1")]), "--out", tmp_path / "o.xlsx") == 0
    book = openpyxl.load_workbook(tmp_path / "o.xlsx")
    assert book.sheetnames == ["Summary", "Outcomes", "Flags", "Overview", "Destinations", "Flags to discuss"]
    cells = {head.value: cell for head, cell in zip(*book["Outcomes"].rows, strict=True)}
    assert cells["decided"].value == datetime(2021, 6, 15)
    assert cells["published_on"].value == book["Flags"]["G2"].value == datetime(2021, 4, 20)
    assert cells["doi"].hyperlink.target == "https://doi.org/10.5555/a"
    assert book["Outcomes"].auto_filter.ref and book["Flags"]["D2"].value == "dual_submission"
    assert [cell.value for cell in book["Destinations"][2]] == ["Annals of Made-up Research", None, 1, 100, 0]
    assert [cell.value for cell in book["Flags to discuss"][2][2:4]] == [
        "Appeared elsewhere while under review",
        "Open",
    ]
    assert sum(name.startswith("xl/charts/chart") for name in zipfile.ZipFile(tmp_path / "o.xlsx").namelist()) == 2


def test_the_report_works_offline_and_keeps_text_as_text(services, tmp_path, browser):
    services.works = [
        record("a", HOSTILE, issued="2021-04-20", container_title=[HOSTILE], publisher="<a href='//x'>Press</a>")
    ]
    package.track(write_csv(tmp_path / "e.csv", [row("1", HOSTILE, journal=HOSTILE), row("2", "Owls", "Zellwyn, Uri")]))
    assert elsewhere("report", "--out", tmp_path / "r.html") == 0
    page, asked, errors = browser.new_page(bypass_csp=True), [], []
    page.on("request", lambda request: asked.append(request.url))
    page.on("pageerror", errors.append)
    page.goto((tmp_path / "r.html").as_uri())
    page.wait_for_selector("[data-chart=journal] svg")
    page.get_by_label("Search").fill("1+1")
    page.get_by_text("1 of 1", exact=True).wait_for()
    assert HOSTILE in page.inner_text("#manuscripts tbody")
    assert page.evaluate("window.hacked") is None and not page.query_selector("main img, svg a")
    assert (len(asked), errors) == (1, [])


def test_a_report_needs_outcomes_and_a_journal_that_exists(export, tmp_path, capsys):
    assert elsewhere("report", "--out", tmp_path / "r.html", "--home", tmp_path / "empty") == 2
    assert elsewhere("report", "--out", tmp_path / "r.html", "--journal", "K") == 2
    assert "Journals: J." in capsys.readouterr().err
