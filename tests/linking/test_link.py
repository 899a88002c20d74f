import io
import random

import pytest

from elsewhere.linking.resubmissions import neighbours
from elsewhere.records import Author, Manuscript
from elsewhere.settings import Settings
from elsewhere.store.rows import manuscript_row
from elsewhere.store.schemas.facts import REGISTER
from made_up import TITLE, elsewhere, papers, read_csv, record, row, table, write_csv

COLUMNS = ["id", "title", "abstract", "doi", "year", "authors", "references", "type"]
PAIR = ["source", "id", "other_source", "other_id"]


def corpus(path, *records):
    return write_csv(path, [[one.get(name, "") for name in COLUMNS] for one in records], COLUMNS)


def link(tmp_path, *arguments):
    assert elsewhere("link", *arguments, "--out", tmp_path / "out.csv") == 0
    return {f"{r['source']}:{r['id']}": r["merged_id"] for r in read_csv(tmp_path / "out.csv")}


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        (
            {"title": "The <i>Müller</i> effect!", "year": "2020"},
            {"title": "THE MULLER EFFECT", "year": "2020-03-01"},
            True,
        ),
        ({"title": "Voles", "year": "2020"}, {"title": "Voles", "year": "2021"}, False),
        (
            {"title": "Voles", "authors": "Berg, Ada van; Li, Bo"},
            {"title": "Voles", "authors": "B. Li and A. van Berg"},
            True,
        ),
        (
            {"doi": "10.5555/A", "abstract": "We count."},
            {"doi": "https://doi.org/10.5555/a", "abstract": "we count"},
            True,
        ),
        ({"doi": "10.5555/a"}, {"doi": "10.5555/a"}, False),
        (
            {"references": "10.5555/x;10.5555/y", "year": "2020"},
            {"references": "doi:10.5555/Y, 10.5555/x", "year": "2020"},
            True,
        ),
        ({"year": "2020", "authors": "Li, Bo"}, {"year": "2020", "authors": "Li, Bo"}, False),
        ({"title": "Полёвки", "year": "2020"}, {"title": "Совы", "year": "2020"}, False),
        ({"abstract": "N/A", "year": "2020"}, {"abstract": "N/A", "year": "2020"}, False),
    ],
)
def test_fields_are_normalised(tmp_path, one, other, same):
    ids = link(tmp_path, corpus(tmp_path / "a.csv", one | {"id": "1"}), corpus(tmp_path / "b.csv", other | {"id": "1"}))
    assert (ids["a:1"] == ids["b:1"]) == same


@pytest.mark.parametrize("seed", range(8))
def test_the_order_of_files_and_rows_does_not_matter(tmp_path, seed):
    dice, results = random.Random(seed), []
    values = {
        "title": ["", *"abcdefg"],
        "abstract": ["", *"pqrstuv"],
        "year": ["", "2019", "2020"],
        "authors": ["", "Li", "Wu"],
    }
    records = {
        name: [{"id": str(dice.randrange(60)), **{f: dice.choice(v) for f, v in values.items()}} for _ in range(20)]
        for name in "ab"
    }
    never = [["a", dice.choice(records["a"])["id"], "b", dice.choice(records["b"])["id"]] for _ in range(5)]
    for attempt in "xy":
        files = [corpus(tmp_path / attempt / f"{name}.csv", *dice.sample(rows, 20)) for name, rows in records.items()]
        forbidden = write_csv(tmp_path / "never.csv", dice.sample(never, 5), PAIR)
        results.append(link(tmp_path, *dice.sample(files, 2), "--never-link", forbidden, "--home", tmp_path / attempt))
    assert results[0] == results[1]
    assert 5 <= len(set(results[0].values())) < len(results[0])
    assert all(results[0][f"a:{a}"] != results[0][f"b:{b}"] for _, a, _, b in never)


def test_ids_last_and_retire(tmp_path, capsys):
    german = "Wir zählen die Feldmäuse in den Hecken und an den Rändern der Wälder."
    paper, home = {"title": TITLE, "year": "2020", "abstract": german}, Settings.load()
    a = corpus(tmp_path / "a.csv", paper | {"id": "1"}, paper | {"id": "d", "type": "Data set"}, paper)
    b = corpus(tmp_path / "b.csv", paper | {"id": "1"}, {"id": "2", "title": "Owls"})
    first = link(tmp_path, b)
    second = link(tmp_path, a, b)
    assert second == first | {"a:1": first["b:1"]}
    assert "a.csv, row 4: It has no id" in capsys.readouterr().err
    languages = table(home, "articles").query("source == 'a'")[["title_language", "abstract_language"]]
    assert languages.values.tolist() == [["en", "de"]]
    assert link(tmp_path) == second  # as the DAG runs it

    [merged] = set(link(tmp_path, "--links", write_csv(tmp_path / "l.csv", [["a", "1", "b", "2"]], PAIR)).values())
    changes = table(home, "merged_id_changes")
    assert dict(zip(changes["old_merged_id"], changes["new_merged_id"], strict=True)) == dict.fromkeys(
        first.values(), merged
    )

    (tmp_path / "home/corpora").mkdir()
    (tmp_path / "home/corpora/broken.csv").write_text("name\nx\n")
    assert elsewhere("link") == 2
    assert set(table(home, "article_sources")["merged_id"]) == {merged}


def test_paths_and_simultaneous_submissions(services, tmp_path):
    (second, its_team), (third, third_team), (fourth, fourth_team) = papers(3)
    services.works = [record("a")]
    rows = [
        row("A-1", journal="A"),
        row(
            "B-1", "Gaps in hedgerows slow field vole spread", submitted="2021-06-15", decided="2021-09-01", journal="B"
        ),
        row("B-2", "Owls avoid motorway verges at dusk", journal="B"),  # the same team's other paper
        row("B-3", authors="Quillon, Pia; Rushmere, Odo", journal="B"),  # other people's
        row("A-4", f"{second} <script>", its_team, journal="A"),
        row("B-4", f"{second} <script>", its_team, "2021-06-05", "2021-08-01", "Accept", "B"),
        row("A-5", third, third_team, decision="Reject and Transfer", journal="A"),
        row("B-5", third, third_team, "2021-06-05", "2021-08-01", journal="B"),
        row("A-6", f"{fourth}. Part I", fourth_team, journal="A"),
        row("B-6", f"{fourth}. Part II", fourth_team, journal="B"),
    ]
    home = Settings.load()
    assert elsewhere("track", write_csv(tmp_path / "e.csv", rows)) == 0
    assert elsewhere("report", "--out", tmp_path / "r.html") == 0
    paths = table(home, "manuscript_paths")
    assert sorted(paths.groupby("path")["manuscript_id"].agg(" ".join)) == ["A-1 B-1", "A-4 B-4", "A-5 B-5"]
    assert set(paths.query("manuscript_id == 'B-1'")["doi"]) == {"10.5555/a"}
    [both] = table(home, "simultaneous_submissions").to_dict("records")
    assert (both["manuscript_id"], both["other_manuscript_id"], both["days"]) == ("A-4", "B-4", 10)
    page = (tmp_path / "r.html").read_text()
    assert (
        "With two of your journals at once" in page and "Perhaps the same" in page and f"{second} <script>" not in page
    )

    ours = "elsewhere/manuscripts"
    never = write_csv(tmp_path / "n.csv", [[ours, both["manuscript_key"], ours, both["other_manuscript_key"]]], PAIR)
    ids = link(tmp_path, "--never-link", never)
    assert table(home, "simultaneous_submissions").empty
    keys = paths.set_index("manuscript_id")["manuscript_key"]
    assert ids[f"{ours}:{keys['B-1']}"] == ids["elsewhere/works:10.5555/a"]
    assert ids[f"{ours}:{keys['A-4']}"] != ids[f"{ours}:{keys['B-4']}"]


def test_a_refused_match_is_not_linked(services, tmp_path, monkeypatch):
    services.works = [record("a")]
    rows = [row("A-1"), row("B-1", journal="B")]
    assert elsewhere("track", write_csv(tmp_path / "e.csv", rows)) == 0
    assert len(set(link(tmp_path).values())) == 1
    monkeypatch.setattr("sys.stdin", io.StringIO("r\n"))
    assert elsewhere("review", "A-1") == 0
    assert len(set(link(tmp_path).values())) == 2


def test_unrelated_manuscripts_are_never_compared():
    made = papers(300)
    made.append((" ".join(made[7][0].split()[2:]), made[7][1]))
    teams = [tuple(Author(*name.split(", ")) for name in team.split("; ")) for _, team in made]
    rows = [manuscript_row(Manuscript(str(n), title, teams[n])) for n, (title, _) in enumerate(made)]
    assert list(neighbours(REGISTER.build(rows))) == [(7, [300])]
