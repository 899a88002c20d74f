"""Every pair of writing commands, started together on one home, ends, and leaves what one of their two orders would."""

import io
import logging
import os
import shlex
import shutil
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import combinations_with_replacement
from pathlib import Path

import fsspec
import pyarrow.parquet as pq
import pytest

from elsewhere.matching.model import Model, shipped_model
from elsewhere.settings import Settings
from elsewhere.snapshot.index.manifests import shards
from elsewhere.store import derived, facts
from elsewhere.store.home import Home
from elsewhere.store.models import Models
from elsewhere.store.schemas.linking import ARTICLE_SOURCES, PREPRINT_SEARCHES, RETIRED_IDS
from elsewhere.training.promotion import MEASURES, model_card
from fakes import FakeServices
from jobs.processes import started_together
from made_up import papers, record, row, stamped, write_csv, write_jsonl
from rebuilding import assert_as_rebuilt, files_of, tables_of
from user import keep_report, succeed

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("pairs")]

COMMANDS = {
    "track": "track new.csv",
    "search-again": "track --search-again",
    "withdraw": "withdraw owls.csv",
    "rename": "journals rename 'Vole Letters' 'Vole Reports'",
    "figures": "journals import new-figures.csv",
    "issn": "journals issn 'Vole Letters' 1234-5679",
    "erase": "erase --manuscript GONE-1 --yes",
    "review": "review GONE-1 --reviewer Edda",
    "sample": "review --sample 3",
    "report": "report --out report.html",
    "link": "link library.csv",
    "lookup": "lookup new-titles.csv --out found.csv",
    "preprints": "preprints dois.csv --out preprints.csv",
    "model": "models --use kept",
    "apc-import": "apc import new-payments.csv",
    "apc-withdraw": "apc withdraw payments.csv",
    "index": "index works.jsonl",
    "sync": "sync --from 2022-05-01",
    "train": "train",
}
TYPED = {"review": ["a"], "sample": ["y"]}  # an acceptance, and the consent to a draw
# Even with stunted forests, training takes many seconds. So it meets only the commands that contend with it most.
PAIRS = [
    *combinations_with_replacement([name for name in COMMANDS if name != "train"], 2),
    *(("train", other) for other in ("model", "erase")),
]
PAIRS_ON_S3 = [("track", "erase"), ("erase", "link"), ("rename", "review")]

# These tell the moment of writing, and differ between any two runs.
STAMPS = {"stamp", "run", "reviewed_at"}
# `changes` names as the cause the command that published a piece of news. When two run at once, either may publish
# what the other has stored. The news itself is compared.
LEFT_OUT = STAMPS | {"cause"}

TODAY = "2022-06-01"
VOLES, OWLS = "Vole Letters", "Owl Quarterly"
FOUND, RETRACTED, SHARED, LATE, NEW, UNREAD, PAID, CITED, OWLISH = papers(9)
GONE = ("Sleep on night trains. Part I", "Zellwyn, Uri; Oakhollow, Tala")
WORDS_OF_GONE = ("night trains", "zellwyn", "gone-1", "10.5555/gone")


def write_users_files(folder):
    voles = [
        row("V-1", *FOUND, journal=VOLES),
        row("V-2", *RETRACTED, journal=VOLES),
        row("V-3", *SHARED, journal=VOLES),
        row("V-4", *LATE, journal=VOLES),
        row("GONE-1", *GONE, journal=VOLES),
    ]
    write_csv(folder / "voles.csv", voles)
    owls = [row("O-1", *SHARED, "2021-04-01", "2021-07-01", journal=OWLS), row("O-2", *OWLISH, journal=OWLS)]
    write_csv(folder / "owls.csv", owls)
    revision = row("GONE-1.R1", *GONE, "2021-07-01", "2021-08-01", journal=VOLES)
    write_csv(folder / "new.csv", [row("V-5", *NEW, journal=VOLES), revision])

    figures = ["Journal", "ISSN", "JIF 2021"]
    write_csv(folder / "figures.csv", [[OWLS, "", 2], ["Acta Arvicolae", "1234-5679", 3]], figures)
    write_csv(folder / "new-figures.csv", [["Annals of Made-up Research", "", 5]], figures)
    write_csv(folder / "titles.csv", [CITED], ["Title", "Authors"])
    write_csv(folder / "new-titles.csv", [GONE, PAID], ["Title", "Authors"])
    write_csv(folder / "dois.csv", [["10.5555/cited"]], ["DOI"])
    library = [["1", FOUND[0], "10.5555/found"], ["2", NEW[0], "10.5555/new"], ["3", OWLISH[0], "10.5555/owlish"]]
    write_csv(folder / "library.csv", library, ["id", "title", "doi"])

    ledger = ["Institution", "DOI", "Title", "Publisher", "Date paid", "Amount", "Currency"]
    paid = ["Imaginary Press", "2022-03-01", "1000", "EUR"]
    write_csv(folder / "payments.csv", [["North", "10.5555/found", "", *paid]], ledger)
    write_csv(folder / "new-payments.csv", [["South", "10.5555/new", "", *paid], ["South", "", PAID[0], *paid]], ledger)
    write_jsonl(folder / "works.jsonl", [record("indexed", *CITED, created=stamped("2022-02-10"))])


def keep_a_second_model(settings):
    """Keeps one member of the shipped committee, whose probabilities differ from those of the whole."""
    shipped = shipped_model()
    model = Model(shipped.stored | {"version": "kept", "members": shipped.stored["members"][:1]})
    figures = dict.fromkeys(MEASURES, 0.5)
    assessment = {"version": "kept", "trained_on": TODAY, "against": shipped.version, "promoted": False, "worse": []}
    assessment |= {"set_aside": False, "pairs": {"base": 1}, "figures": figures, "figures_of_current": figures}
    Models(settings).keep(model, assessment, model_card(assessment))


def live_in(home, folder, services):
    """Fills a home. Afterwards one more paper appears, which only a new search would find."""
    services.works = [
        record("found", *FOUND),
        record("retracted", *RETRACTED, updated_by=[{"type": "retraction", "DOI": "10.5555/notice"}]),
        record("shared", *SHARED),
        record("gone", f"{GONE[0]}I", GONE[1]),
        record("new", *NEW),
        record("paid", *PAID),
        record("owlish", *OWLISH),
        record("cited", *CITED),
        record("cited-early", *CITED, "2021-01-10", type="posted-content", subtype="preprint"),
    ]
    succeed("journals", "import", folder / "figures.csv")
    succeed("track", folder / "voles.csv", folder / "owls.csv")
    succeed("lookup", folder / "titles.csv", "--out", folder / "found.csv")
    succeed("apc", "import", folder / "payments.csv")
    succeed("link")
    keep_report(Settings.load())
    keep_a_second_model(Settings.load())
    unread = write_csv(
        home / "inbox/unread.csv", [row("V-6", *UNREAD, journal=VOLES), row("GONE-1", *GONE, journal=VOLES)]
    )
    os.utime(unread, (0, 0))  # since a file that has only just arrived is left to settle
    services.works.append(record("late", *LATE, "2022-05-20", created=stamped("2022-05-20")))
    services.papers = [
        {"id": "2101.00001", "title": CITED[0], "authors": CITED[1], "date": "2021-01-10", "doi": "10.5555/cited"}
    ]


def merged_ids(home):
    rows = derived.read(Home(str(home)), ARTICLE_SOURCES).to_pylist()
    return {(one["source"], one["id"]): one["merged_id"] for one in rows}


def contents_of(home):
    """Returns what is compared of a home: its tables, and what the commands that write no table have stored."""
    settings = Settings.load(home=home)
    models = Models(settings)
    tables = tables_of(home)
    tables["preprint searches"] = facts.read(Home.of(settings), PREPRINT_SEARCHES).to_pylist()
    tables["models"] = [{"in use": models.version_in_use(), "kept": len(models.assessments())}]
    indexed = shards(settings.snapshot_folder) if Home.of(settings).is_local else []
    tables["snapshot"] = [{"records": sum(shard["records"] for _, shard in indexed)}]

    # Merged ids depend on every linking so far, and one command may link while the other is half done. So an id is
    # compared by the records that it stands for, and `assert_old_ids_lead_on` checks the table of retired ones.
    del tables["tables/merged_id_changes.parquet"]
    ids = merged_ids(home)
    for one in (*tables["tables/articles.parquet"], *tables["tables/article_sources.parquet"]):
        one["merged_id"] = sorted(member for member in ids if ids[member] == one["merged_id"])

    return {
        name: sorted(repr({column: value for column, value in one.items() if column not in LEFT_OUT}) for one in rows)
        for name, rows in tables.items()
    }


def differences(together, in_turn):
    """Returns lines that show the first few differing rows of each table."""
    lines = []
    for name in sorted(together.keys() | in_turn.keys()):
        ours, theirs = together.get(name, ["no table"]), in_turn.get(name, ["no table"])
        if ours != theirs:
            lines.append(f"  {name}")
            lines += [f"    only together: {one}" for one in ours if ours.count(one) > theirs.count(one)][:3]
            lines += [f"    only in turn:  {one}" for one in theirs if theirs.count(one) > ours.count(one)][:3]
    return lines


def assert_old_ids_lead_on(earlier_home, home):
    """Each merged id is still in use or is listed as retired, and it leads to the id that its records have now."""
    now = merged_ids(home)
    retirements = derived.read(Home(str(home)), RETIRED_IDS).to_pylist()
    retired = {one["old_merged_id"] for one in retirements}
    assert retired.isdisjoint(now.values())
    for member, old_id in merged_ids(earlier_home).items():
        reached = {old_id}
        for one in retirements:  # which are in the order of time
            if one["old_merged_id"] in reached:
                reached.add(one["new_merged_id"])
        assert old_id in retired or old_id in now.values()
        assert member not in now or now[member] in reached


def files_that_tell_of_gone(home):
    files, paths = files_of(home)
    telling = []
    for name, path in paths.items():
        data = files.cat_file(path)
        text = str(pq.read_table(io.BytesIO(data)).to_pylist() if data.startswith(b"PAR1") else data).lower()
        if any(word in text for word in WORDS_OF_GONE):
            telling.append(name)
    return telling


class Office:
    """Holds the user's files and the lived-in home, and runs commands on copies of that home."""

    def __init__(self, folder):
        self.folder, self.home = folder, folder / "lived-in"
        self.after = cache(self._after)

    def start(self, home, *names):
        commands = [shlex.split(COMMANDS[name]) for name in names]
        return started_together(commands, home, self.folder, [TYPED.get(name, []) for name in names])

    def _after(self, *names):
        """Returns the statuses of these commands, given one after the other, and the home that they leave."""
        if not names:
            return [], self.home
        statuses, before = self.after(*names[:-1])
        home = shutil.copytree(before, self.folder / "+".join(names))
        with self.start(home, names[-1]) as endings:
            [ending] = endings()
        assert ending.status in (0, 2), ending.said
        return [*statuses, (names[-1], ending.status)], home


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    office = Office(tmp_path_factory.mktemp("pairs"))
    with FakeServices() as services, pytest.MonkeyPatch.context() as patch:
        variables = {"ELSEWHERE_HOME": str(office.home), "ELSEWHERE_AS_OF": TODAY}
        for name, value in (services.variables | variables).items():
            patch.setenv(name, value)
        write_users_files(office.folder)
        live_in(office.home, office.folder, services)
        yield office


def status_of(name, ending):
    """Returns the exit status, with the one allowance that is made.

    An erasure does not wait for a look-up, which may take hours. If it takes a title from under one, `lookup` cannot
    give that answer, and rightly says so and ends with 1. The home must still be what one of the orders leaves.
    """
    lost_a_title = name == "lookup" and ending.status == 1 and "1 title erased from the home meanwhile" in ending.said
    return 0 if lost_a_title else ending.status


def assert_as_in_turn(office, home, pair):
    """Starts the pair together on this copy of the lived-in home, and checks all that the two leave."""
    with office.start(home, *pair) as wait:
        endings = sorted(zip(pair, wait(), strict=True), key=lambda named: named[1].moment)
    for name, ending in endings:
        print(f"{name} ended with {ending.status}:\n{ending.said}")

    # To save time, the order in which they ended is tried first, unless that would mean training once more.
    likelier = pair if pair[0] == "train" else tuple(name for name, _ in endings)
    with ThreadPoolExecutor(1) as meanwhile:
        in_turn = meanwhile.submit(office.after, *likelier)
        assert_as_rebuilt(home)
        assert_old_ids_lead_on(office.home, home)
        together = contents_of(home) | {"statuses": sorted(repr((name, status_of(name, end))) for name, end in endings)}
        in_turn.result()

    unlike = []
    for order in dict.fromkeys([likelier, likelier[::-1]]):
        statuses, other_home = office.after(*order)
        lines = differences(together, contents_of(other_home) | {"statuses": sorted(map(repr, statuses))})
        if not lines:
            break
        unlike += [f"Unlike {' and then '.join(order)}:", *lines]
    else:
        pytest.fail("\n".join(unlike), pytrace=False)

    if "erase" in pair:
        # A title that is looked up after its erasure has been given anew, but only to the look-ups.
        may_tell = ("lookup/",) if order == ("erase", "lookup") else ()
        assert [name for name in files_that_tell_of_gone(home) if not name.startswith(may_tell)] == []


def test_the_home_has_something_of_everything_to_contend_for(office):
    tables = tables_of(office.home)
    outcomes = {one["manuscript_id"]: one for one in tables["tables/outcomes.parquet"]}
    assert [outcomes[name]["status"] for name in ("V-1", "V-4", "GONE-1")] == ["published", "not_found", "review"]
    assert outcomes["V-2"]["flags"] and tables["tables/simultaneous_submissions.parquet"]
    assert {"inbox", "facts", "tables", "editions", "reports"} <= {
        Path(name).parts[0] for name in files_that_tell_of_gone(office.home)
    }


@pytest.mark.parametrize("name", [name for name in COMMANDS if name != "report"])
def test_each_command_alone_succeeds_and_changes_what_is_compared(office, name):
    """Otherwise its pairs would show nothing. Only `report` adds nothing to a home that is up to date."""
    statuses, home = office.after(name)
    assert statuses == [(name, 0)]
    assert contents_of(home) != contents_of(office.home)


@pytest.mark.parametrize("pair", PAIRS, ids="+".join)
def test_two_commands_at_once_leave_what_one_of_their_orders_would(office, tmp_path, pair):
    assert_as_in_turn(office, shutil.copytree(office.home, tmp_path / "home"), pair)


@pytest.mark.parametrize("pair", PAIRS_ON_S3, ids="+".join)
def test_two_commands_at_once_on_s3_leave_what_one_of_their_orders_would_on_a_disk(office, bucket, caplog, pair):
    caplog.set_level(logging.WARNING, "werkzeug")  # or a failure would show each of thousands of requests
    _, paths = files_of(office.home)
    files, top = fsspec.url_to_fs(bucket)
    files.pipe({f"{top}/{name}": Path(path).read_bytes() for name, path in paths.items() if ".locks" not in name})
    assert_as_in_turn(office, bucket, pair)
