"""After every step of any history, the tables are those of a rebuild. After one good run, they are also the truth.

HISTORIES=50 plays more of them, and HISTORIES_SEED=1 others. Dice choose every step, so that a history's number always
means the same one. Hypothesis also draws on constants in the loaded code, and would play others after any change.
"""

import os
import random
import shutil
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import groupby

import pandas as pd
import pytest

from elsewhere.jobs.refresh import refresh
from elsewhere.register.manuscripts import read_manuscripts
from elsewhere.settings import Settings
from elsewhere.store.home import Home
from histories.home_user import HomeUser, Import, rows_of, table
from histories.publisher import JOURNALS, Publisher
from histories.world import World
from made_up import elsewhere
from rebuilding import assert_as_rebuilt
from user import succeed

SEED = int(os.environ.get("HISTORIES_SEED", 0))
HISTORIES = int(os.environ.get("HISTORIES", 9))
COMPARED = (
    "outcomes", "accepted_outcomes", "fate", "time_to_publication", "destinations", "citation_rates", "got_away",
    "integrity", "audit",
)  # fmt: skip


def comparable(home, name, regulars):
    """Without what rightly depends on the path: keys, and the days of searches and verdicts."""
    frame = table(home, name)
    if "watched_until" in frame:
        frame.loc[frame.status == "published", "watched_until"] = None
        # A settled match is not searched again, so the model does not weigh it against its team's later papers.
        frame.loc[(frame.status == "published") & frame.authors.isin(regulars), "probability"] = None
    frame = frame.drop(columns=["manuscript_key", "last_searched", "reviewed_at"], errors="ignore")
    return sorted(frame.round(9).astype(object).fillna("").map(str).to_dict("records"), key=str)


class History(HomeUser):
    # The history.

    def begin(self, number):
        self.dice = random.Random(f"{SEED} {number}")
        self.publisher = Publisher(self.dice.getrandbits(32), manuscripts=24, days=300)
        teams = Counter(paper.team for paper in self.publisher.papers)
        self.regulars = [team for team, papers in teams.items() if papers > 1]
        self.world = World(self.publisher, self.services, self.folder, self.dice.choice(["api", "snapshot"]))
        self.settings = self.dice.choice([[], ["--in-house", JOURNALS[1][0]]]) + self.dice.choice(
            [[], ["--track-accepted"]]
        )
        self.unsaid = self.settings  # a home is told its settings once
        while len(self.imports) < 2:
            self.an_export_arrives()

    def play(self, number):
        """Every kind of event happens, in any order."""
        self.begin(number)
        self.every_table_is_what_a_rebuild_gives()
        for event in self.dice.sample(EVENTS, len(EVENTS)):
            self.steps.append(f"# {event.__name__}")
            event(self)
            self.every_table_is_what_a_rebuild_gives()
        self.end()

    def every_table_is_what_a_rebuild_gives(self):
        if not self.published_on:  # whichever job comes next must make up for the one that was killed
            self.published_on = self.world.today
            refresh(Settings.load(home=self.home, as_of=self.published_on))
        assert_as_rebuilt(self.home, self.published_on)

    def an_export_arrives(self):
        if path := self.written(rows := self.draw_rows()):
            self.bring(Import(path, rows))

    def months_pass_and_an_export_arrives(self):
        self.world.wait(self.dice.randrange(1, 120))
        self.world.index(self.dice.choice([0, 20, 10_000]))
        self.an_export_arrives()

    def a_journal_is_named_late(self):
        if self.unnamed:
            one = self.dice.choice(self.unnamed)
            name = JOURNALS[one.rows[0].submission.journal][0]
            self.bring(replace(one, journal=name, rows=[replace(row, journal=name) for row in one.rows]))

    def a_wrong_file_arrives(self):
        """It gives some manuscripts other decisions, and the ids of others to strangers."""

        def spoilt(row):
            state = replace(row.state, since=self.world.today, decision=self.dice.choice(["Accept", "Reject"]))
            if self.dice.random() < 0.5:
                return replace(row, state=state)
            stranger = replace(row.submission, paper=replace(row.submission.paper, team=self.publisher.team()))
            return replace(row, submission=stranger, state=replace(state, title=self.publisher.title()))

        if path := self.written(rows := [spoilt(row) for row in self.draw_rows()]):
            self.bring(Import(path, rows, is_wrong=True))

    def a_file_is_withdrawn(self):
        self.withdraw(self.dice.choice(self.imports))

    def withdraw(self, gone):
        rest = [one for one in self.imports if one.path != gone.path]
        if self.verdicts_hold(rest) and any(not one.is_wrong for one in rest):
            self.persist("withdraw", gone.path.name)
            self.imports = rest
            self.withdrawn.append(gone)

    def a_withdrawn_file_comes_again(self):
        if absent := [one for one in self.withdrawn if all(one.path != other.path for other in self.imports)]:
            self.bring(self.dice.choice(absent))

    def a_journal_is_renamed_or_that_is_undone(self):
        borne = set(table(self.home, "outcomes").journal)
        pairs = [(old, names[0]) for names in JOURNALS for old in names[1:] if old in borne | self.renamings.keys()]
        if pairs:
            old, new = self.dice.choice(pairs)
            if self.renamings.pop(old, None):
                self.persist("journals", "rename", old, new, "--undo")
            elif old in succeed("journals", "--home", self.home):
                self.persist("journals", "rename", old, new)
                self.renamings[old] = new

    def verdicts_are_given_or_undone(self):
        self.must("track")
        rejected = self.clearly_rejected(self.imports)
        found = [one for one in rejected if one.paper.article and self.world.holds(one.paper.article)]
        for submission in self.dice.sample(found, min(2, len(found))):
            row, article = self.row_of(self.home, submission, self.imports), submission.paper.article
            # A wrong file can bring back a stay that the right files do not show.
            if row is None or (len(submission.paper.submissions) > 1 and any(one.is_wrong for one in self.imports)):
                continue
            if self.verdicts.pop(submission, None):
                self.decide(self.home, row, "u")
            else:
                self.verdicts[submission] = "r" if row.doi == article.doi and self.dice.random() < 0.7 else article.doi
                self.decide(self.home, row, self.verdicts[submission])

    def a_sample_is_drawn(self):
        """Only the history's other verdicts answer its cases, since the fresh home must be given the same."""
        self.must("track")
        answers = iter(["y"])
        status, said = self.run("review", "--sample", 12, answer=lambda _: next(answers, "q"))
        assert status == 0 or "nothing to draw" in said, said

    def a_run_goes_badly(self):
        self.world.wait(self.dice.randrange(30, 60))
        self.world.source = self.dice.choice(["api", "api", "snapshot"])
        share, reply = self.dice.choice([0.1, 0.5]), self.dice.choice([(400, "no"), (403, ""), (503, "")])
        chance = self.dice.random()
        self.services.fault = lambda _, params: reply if random.Random(f"{chance}{params}").random() < share else None
        try:
            status, said = self.run("track", writes=self.dice.choice([self.dice.randrange(60), None]))
        finally:
            self.services.fault = lambda *_: None
        assert status in (None, 0, 1), said

    def a_manuscript_is_erased(self):
        """It is the only paper of its team, so that no other can be taken for it."""
        self.must("track")
        rejected = [one for one in self.clearly_rejected(self.imports) if one.paper.team not in self.regulars]
        if rejected:
            paper = self.dice.choice(rejected).paper
            self.erased.add(paper)
            self.verdicts = {one: typed for one, typed in self.verdicts.items() if one.paper is not paper}
            for key in rows_of(table(self.home, "manuscripts"), paper).manuscript_key:
                self.persist("erase", "--manuscript", key, "--yes")
            assert rows_of(table(self.home, "manuscripts"), paper).empty

    def the_records_are_linked(self):
        """Now and then with a corpus, which holds some of the papers that are out."""
        works = self.dice.sample(self.world.out, min(5, len(self.world.out)))
        corpus = self.folder / "library.csv"
        pd.DataFrame([{"id": one.doi, "doi": one.doi, "title": one.title} for one in works]).to_csv(corpus, index=False)
        self.persist("link", *self.dice.choice([[], [corpus]]))

    def a_report_is_made(self):
        self.persist("report", "--out", self.folder / self.dice.choice(["report.html", "report.xlsx"]))

    def two_jobs_run_at_once(self):
        first = self.dice.choice([["track", "--search-again"], ["link"], ["report", "--out", self.folder / "r.html"]])
        second = self.dice.choice(EVENTS_BESIDE_A_JOB)
        self.steps.append(f"## {first[0]}, beside {second.__name__}")
        self.may_kill = False  # a kill would strike both threads
        with ThreadPoolExecutor(1) as beside:
            status = beside.submit(elsewhere, *first, "--home", self.home, *self.world.flags)
            second(self)
        self.may_kill = True
        assert status.result() == 0
        self.published_on = self.world.today

    # The ending.

    def erase_what_has_come_back(self, home):
        """A later export may tell of an erased paper under a title, id and dates that the home has never seen."""
        register = read_manuscripts(Home.of(Settings.load(home=home))).to_pandas()  # it may be accepted by now
        for paper in self.erased:
            for key in rows_of(register, paper).manuscript_key:
                self.must("erase", "--manuscript", key, "--yes", home=home)

    def end(self):
        for wrong in {one.path: one for one in self.imports if one.is_wrong}.values():
            self.withdraw(wrong)
        self.world.wait(90)  # long enough for everything that is still watched to be due
        self.world.index()
        self.must("track")
        self.erase_what_has_come_back(self.home)
        self.must("link")
        self.every_table_is_what_a_rebuild_gives()
        self.nobody_is_accused()
        self.it_is_the_truth()
        fresh = self.fresh_home()
        for name in COMPARED:
            assert comparable(self.home, name, self.regulars) == comparable(fresh, name, self.regulars), name
        shutil.rmtree(self.folder)

    def nobody_is_accused(self):
        assert set(" ".join(table(self.home, "outcomes")["flags"].dropna()).split()) <= {"in_house"}
        assert table(self.home, "simultaneous_submissions").to_dict("records") == []

    def it_is_the_truth(self):
        outcomes, (latest, unclear) = table(self.home, "outcomes"), self.shown(self.imports)
        rejected = self.clearly_rejected(self.imports)
        assert sum(len(rows_of(outcomes, paper)) for paper in self.publisher.papers) == len(outcomes)
        for paper in (paper for paper in self.publisher.papers if paper not in unclear):
            assert len(rows_of(outcomes, paper)) == len(set(paper.submissions) & set(rejected)), paper
        for submission in rejected:
            row, seen, paper = self.row_of(self.home, submission, self.imports), latest[submission], submission.paper
            assert row is not None and row.title == seen.state.title, paper
            assert pd.isna(row.journal) or row.journal in {"", *JOURNALS[submission.journal]} - set(self.renamings), (
                paper
            )
            assert not seen.has_id or row.manuscript_id == submission.id, paper
            assert not seen.has_dates or (row.submitted, row.decided) == (submission.submitted, seen.state.since), paper
            if self.verdicts.get(submission) == "r":
                assert (row.doi != paper.article.doi, row.reviewed_by) == (True, "Edda"), paper
            elif self.world.holds(paper.article):
                # The next journal may have had it wholly retitled, and then a search need not find it.
                is_renamed = set(row.title.split()).isdisjoint(paper.article.title.split())
                may_be_missed = is_renamed and submission not in self.verdicts and row.status != "published"
                assert row.doi == paper.article.doi or may_be_missed, paper
            elif not self.world.holds(paper.forerunner):
                # Another paper by the very same team may be put to a person.
                assert row.status == "not_found" or (row.status, paper.team in self.regulars) == ("review", True), paper

    def fresh_home(self):
        fresh = self.folder / "fresh"
        for journal, group in groupby(self.imports, lambda one: one.journal):
            self.must("track", *(one.path for one in group), "--journal", journal, *self.settings, home=fresh)
        for old, new in self.renamings.items():
            status, said = self.run("journals", "rename", old, new, home=fresh)
            assert status in (0, 2), said  # the files that bore the name may have been withdrawn
        self.must("track", home=fresh)
        self.erase_what_has_come_back(fresh)
        for submission, typed in self.verdicts.items():
            self.decide(fresh, self.row_of(fresh, submission, self.imports), typed)
        return fresh


EVENTS_BESIDE_A_JOB = [
    History.an_export_arrives,
    History.a_file_is_withdrawn,
    History.a_journal_is_renamed_or_that_is_undone,
    History.a_manuscript_is_erased,
    History.the_records_are_linked,
]
EVENTS = [
    History.a_manuscript_is_erased,
    History.a_report_is_made,
    *[History.the_records_are_linked] * 2,
    *[History.two_jobs_run_at_once] * 2,
    History.an_export_arrives,
    History.a_journal_is_named_late,
    History.a_wrong_file_arrives,
    History.a_file_is_withdrawn,
    History.a_withdrawn_file_comes_again,
    History.a_run_goes_badly,
    *[History.months_pass_and_an_export_arrives] * 2,
    *[History.a_journal_is_renamed_or_that_is_undone] * 2,
    *[History.verdicts_are_given_or_undone] * 2,
    History.a_sample_is_drawn,
]


@pytest.mark.slow
@pytest.mark.parametrize("number", range(HISTORIES))
def test_any_history_ends_as_a_fresh_home_does(services, tmp_path, number):
    history = History(services, tmp_path)
    try:
        history.play(number)
    except Exception as error:
        error.add_note("\n".join(history.steps))
        raise
