"""A home with two journals, and its pages over real HTTP without Airflow around them."""

import threading
from contextlib import contextmanager
from html.parser import HTMLParser

import requests
import uvicorn
from fastapi import Header

from airflow_processes import free_port, wait_for
from elsewhere.jobs.waiting import refresh_as_asked
from elsewhere.settings import Settings
from elsewhere.web.app import create_app
from elsewhere.web.host import REPUBLISHING, DagState, Host, Visitor
from made_up import HEADER, HOSTILE, elsewhere, papers, record, row, write_csv

OURS, THEIRS = "Vole Letters", "Zyzzyva Quarterly"
COLUMNS = [*HEADER, "Editor", "Manuscript Type"]
RETRACTED = {"updated_by": [{"type": "retraction", "DOI": "10.5555/notice"}]}


def _journal(services, journal, prefix, editor, seed):
    """One manuscript of each kind: 0 to 3 are published, and 2 and 3 flagged; 4 is doubtful, and 5 not found."""
    made = papers(6, seed)
    there = {"container_title": [f"{prefix} Annals"], "publisher": f"{prefix} Press"}
    services.works += [
        record(f"{prefix}0", *made[0], **there),
        record(f"{prefix}1", *made[1], container_title=[journal]),
        record(f"{prefix}2", *made[2], issued="2021-04-20", type="proceedings-article", **there),
        record(f"{prefix}3", *made[3], **there, **RETRACTED),
        record(f"{prefix}4", f"{made[4][0]}. Part II", made[4][1], **there),
    ]
    made[4] = f"{made[4][0]}. Part I", made[4][1]
    return [[*row(f"{prefix}-{n}", *paper, journal=journal), editor, f"{prefix} kind"] for n, paper in enumerate(made)]


def fill_home(services, folder):
    """Returns each journal's rows. The last of each is one paper, which both had at once."""
    ours, theirs = _journal(services, OURS, "VL", "Éva Straße", 1), _journal(services, THEIRS, "Zyq", "Zeb Zyq", 2)
    [shared] = papers(1, 3)
    services.works.append(record("shared", *shared))
    ours.append([*row("VL-6", f"Æsop’s Müller {HOSTILE}", "Łukasz, Søren", journal=OURS), HOSTILE, "VL kind"])
    ours.append([*row("VL-7", *shared, journal=OURS), "", ""])
    theirs.append([*row("Zyq-7", *shared, "2021-04-01", "2021-07-01", journal=THEIRS), "", ""])
    files = [write_csv(folder / name, rows, COLUMNS) for name, rows in (("vl.csv", ours), ("zyq.csv", theirs))]
    figures = [[OURS, 2], [THEIRS, 2], ["VL Annals", 5], ["Annals of Made-up Research", 1]]
    assert elsewhere("journals", "import", write_csv(folder / "figures.csv", figures, ["Journal", "JIF"])) == 0
    assert elsewhere("track", *files) == 0 and elsewhere("report", "--out", folder / "report.html") == 0
    return ours, theirs


class Pages:
    def __init__(self, url):
        self.url, self.triggered, self.states = url, [], {}

    def get(self, path, user="admin", **params):
        return requests.get(self.url + path, params, headers={"Authorization": f"Bearer {user}"}, timeout=60)

    def post(self, path, fields=None, user="admin", **options):
        headers = {"Authorization": f"Bearer {user}"}
        return requests.post(self.url + path, json=fields, headers=headers, timeout=60, **options)

    def republish(self):
        assert REPUBLISHING in self.triggered
        self.triggered.clear()
        refresh_as_asked(Settings.load())

    def limit(self, name, *journals):
        assert self.post("/accounts", {"name": name, "sees": "some", "journals": journals}).ok


def visitor(authorization: str = Header("")):
    name = authorization.removeprefix("Bearer ")
    return Visitor(name, True, True, name == "admin")


@contextmanager
def served(change_app=lambda app: None):
    port = free_port()
    pages = Pages(f"http://127.0.0.1:{port}")
    app = create_app(
        Host(visitor, lambda dag, _: pages.triggered.append(dag), lambda dag: pages.states.get(dag, DagState()))
    )
    change_app(app)
    server = uvicorn.Server(uvicorn.Config(app, "127.0.0.1", port, log_level="warning", log_config=None))
    thread = threading.Thread(target=server.run)
    thread.start()
    try:
        wait_for(lambda: server.started, "the pages")
        yield pages
    finally:
        server.should_exit = True
        thread.join()


class Page(HTMLParser):
    """Its text, its links with theirs, and its hidden fields."""

    def __init__(self, reply):
        super().__init__()
        self.text, self.links, self.hidden, self._link = "", [], {}, None
        self.feed(reply if isinstance(reply, str) else reply.text)
        self.text = " ".join(self.text.split())

    def handle_starttag(self, tag, attributes):
        named = dict(attributes)
        if tag == "a":
            self._link = [named["href"], ""]
            self.links.append(self._link)
        if named.get("type") == "hidden":
            self.hidden[named["name"]] = named["value"]

    def handle_endtag(self, tag):
        self._link = None if tag == "a" else self._link

    def handle_data(self, data):
        self.text += data
        if self._link:
            self._link[1] += data
