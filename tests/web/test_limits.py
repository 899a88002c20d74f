"""An account that is limited to one journal."""

import io
import re
import zipfile

import pandas as pd

from desk_home import COLUMNS, OURS, THEIRS, Page, served, visitor
from elsewhere.reports.rendering import asset
from elsewhere.web.access import has_rule
from elsewhere.web.app import create_app
from elsewhere.web.host import Host
from made_up import HOSTILE, elsewhere, row, table, write_csv, write_jsonl

ROUTES = {(method, route.path): route for route in create_app(Host(visitor, print)).routes for method in route.methods}


def readable(reply):
    if reply.content.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(reply.content))
        return " ".join(archive.read(name).decode() for name in archive.namelist())
    return (
        pd.read_parquet(io.BytesIO(reply.content)).to_csv()
        if reply.content.startswith(b"PAR1")
        else reply.text.replace(asset("plotly.js"), "")
    )


def attempts(keys, their_import, their_file):
    """For every route, what a limited account might ask of it. A route that is missing here fails the walk."""
    key, flag = (
        keys["Zyq-4"],
        {"key": keys["Zyq-3"], "flag": "retracted", "subject": "10.5555/zyq3", "state": "checked"},
    )
    pair = {"key": keys["VL-7"], "flag": "simultaneous", "subject": keys["Zyq-7"], "state": "checked"}
    pasted = {"key": key, "pasted": "10.5555/zyq4", "overtaken": "1"}
    lists = [{}, {"journal": THEIRS}, {"q": "zyq"}, {"flag": "any"}, {"change": "found"}, {"unit": "papers"}]
    files = ["report.html", "board.html", "outcomes.xlsx", "outcomes.csv", "outcomes.json", "outcomes.parquet"]
    ledger = ["/stats/{aspect}", "/stats/{aspect}/{value:path}", "/hist/{aspect}/{value:path}/{measure}", "/ledger"]
    ledger += [
        "/ledger/download",
        "/ledger/upload",
        "/apc/{record_id}",
        "/local/{local_id:path}",
        "/search",
        "/changes",
    ]
    return {
        **{
            ("GET", path): [{}]
            for path in ("/", "/runs", "/upload", "/imports", "/settings", "/journals", "/rank", *ledger)
        },
        **{("GET", path): lists for path in ("/report", "/list", "/manuscripts")},
        ("GET", "/static/{name}"): [{"name": "page.js"}],
        ("GET", "/download/{name}"): [{"name": name, **query} for name in files for query in lists[:2]],
        ("GET", "/manuscript/{key}"): [{"key": key} for key in keys.values()],
        ("GET", "/review"): [{}, {"key": key}, {"last": key}, {"job": "lookup"}, pasted],
        ("GET", "/spot-check"): [{}, {"journal": THEIRS}, {"journal": "X"}, {"size": "many"}, {"key": key}, pasted],
        ("GET", "/case"): [flag, pair, {"key": keys["Zyq-2"], "flag": "dual_submission", "subject": "10.5555/zyq2"}],
        ("GET", "/flags"): [{"state": "all"}, {"state": "all", "journal": THEIRS}],
        ("GET", "/imports/withdraw"): [{"import_id": their_import}, {"import_id": "zyq.csv"}],
        ("GET", "/journals/rename"): [{"old": OURS, "new": "X"}],
        ("GET", "/erase"): [{"decided_before": "2030-01-01"}],
        ("POST", "/review"): [{"key": key, "verdict": "accept", "doi": "10.5555/zyq4"}],
        ("POST", "/spot-check/draw"): [{"size": 5, "journal": THEIRS}, {"size": -1}],
        ("POST", "/spot-check/answer"): [{"key": key, "verdict": "accept", "doi": "10.5555/zyq4", "seen": ""}],
        ("POST", "/flags"): [flag, pair],
        ("POST", "/imports/withdraw"): [{"import_id": their_import}],
        ("POST", "/journals/rename"): [{"old": THEIRS, "new": OURS}],
        ("POST", "/erase"): [{"journal": THEIRS, "shown": ""}],
        ("POST", "/upload/check"): [their_file],
        ("POST", "/upload/confirm"): [their_file, b"Journal,ISSN,JIF\nX,1234-5679,2"],
        ("POST", "/settings/home"): [{"in_house": "X"}],
        ("POST", "/settings/operator"): [{"email": "a@example.org"}],
        ("POST", "/settings/forget"): [{"lesson": "x"}],
        ("POST", "/journals/issn"): [{"journal": OURS, "issns": "1234-5679"}],
        ("POST", "/journals/kind"): [{"kind": "auto"}],
        ("POST", "/journals/withdraw"): [{"import_id": "x"}],
        ("POST", "/accounts"): [{"name": "ed", "sees": "all"}],
        ("POST", "/accounts/add"): [{"name": "ed2", "role": "user", "sees": "all"}],
        ("POST", "/accounts/remove"): [{"name": "ed"}],
        **{("POST", path): [{}] for path in ("/runs", "/settings/digest", "/apc")},
        **{("POST", f"/ledger/upload/{step}"): [b""] for step in ("check", "confirm")},
        **{(method, "/apc/{record_id}"): [] for method in ("PUT", "DELETE")},
    }


def ask(pages, method, path, asked, user):
    if method == "POST":
        return pages.post(path, user=user, data=asked) if isinstance(asked, bytes) else pages.post(path, asked, user)
    filled = re.sub(r"\{(\w+).*?\}", lambda part: asked.get(part[1], "x"), path)
    return pages.get(filled, user, **{name: value for name, value in asked.items() if f"{{{name}}}" not in path})


def test_no_route_tells_of_another_journal_or_changes_it(rows, keys, pages, settings, tmp_path):
    lookup = write_jsonl(tmp_path / "titles.jsonl", [{"title": rows[1][4][2]}])
    assert elsewhere("lookup", lookup, "--out", tmp_path / "found.csv") == 0
    pages.limit("Ed", OURS)
    at_once = {"key": keys["VL-7"], "flag": "simultaneous", "subject": keys["Zyq-7"]}
    assert pages.post("/flags", at_once | {"state": "checked", "note": "Zyq had it too"}).ok
    their_import = table(settings, "imports").set_index("file")["import_id"]["zyq.csv"]
    asked = attempts(keys, their_import, (tmp_path / "zyq.csv").read_bytes())
    assert asked.keys() == ROUTES.keys() and all(map(has_rule, ROUTES.values()))

    theirs = {word for one in rows[1][:-1] for word in re.findall(r"[a-z]{8}", f"{one[2]} {one[3]}".lower())}
    theirs |= {"zyq", "zyzzyva", *(key for name, key in keys.items() if name.startswith("Zyq"))}
    facts, seen = set((tmp_path / "home/facts").rglob("*")), ""
    for (method, path), its in asked.items():
        for one in its:
            reply = ask(pages, method, path, one, "ed")
            text, echoed = readable(reply), "" if isinstance(one, bytes) else str(one).lower()
            assert not [word for word in theirs if word in text.lower() and word not in echoed], (path, one)
            assert reply.status_code < 500 and (method == "GET" or not reply.ok), (path, one)
            assert HOSTILE not in text or "html" not in reply.headers["content-type"], (path, one)
            seen += text
    assert set((tmp_path / "home/facts").rglob("*")) == facts
    assert all(one[1] in seen for one in rows[0]) and "two of your journals at once</h2>" not in seen
    assert "Of 8 rejected manuscripts" in pages.get("/report", "ed").text
    everything = pages.get("/report", "other").text
    assert "Of 15 rejected manuscripts" in everything and "two of your journals at once</h2>" in everything


def test_a_route_without_a_rule_is_closed_to_it(services):
    with served(lambda app: app.get("/new")(lambda: "secret")) as pages:
        pages.limit("ed", OURS)
        assert [pages.get("/new", user).status_code for user in ("ed", "other")] == [403, 200]


def test_it_uploads_its_own_rows_and_cannot_draw_another_journals_to_itself(rows, pages, tmp_path):
    pages.limit("ed", OURS)

    def upload(*uploaded, **params):
        data = write_csv(tmp_path / "up.csv", uploaded, COLUMNS).read_bytes()
        return pages.post("/upload/confirm", user="ed", data=data, params=params)

    unnamed = row("VL-9", "Owls of Orkney", "Dunmarrow, Di", journal="")
    assert [upload([OURS, *rows[1][0][1:]]).status_code, upload(unnamed).status_code] == [400, 400]
    assert "1 new" in upload(unnamed, journal=OURS).json()["said"]


def test_a_limit_follows_a_renaming_and_two_journals_are_totalled_alone(rows, pages, tmp_path):
    assert elsewhere("track", write_csv(tmp_path / "3.csv", [row("T-1", journal="Third")])) == 0
    pages.limit("ed", OURS.upper(), "Third")
    assert pages.post("/journals/rename", {"old": OURS, "new": "Vole Notes"}).ok
    assert "Of 9 rejected" in pages.get("/report", "ed").text
    pages.republish()
    assert "Of 9 rejected" in (report := Page(pages.get("/report", "ed")).text) and "Vole Notes" in report


def test_an_administrator_cannot_lock_themselves_in_or_save_a_limit_to_nothing(pages):
    for name, journals in (("Admin", [OURS]), ("ed", [])):
        assert pages.post("/accounts", {"name": name, "sees": "some", "journals": journals}).status_code == 400
