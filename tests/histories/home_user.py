"""A person who gives commands to one home, and remembers what the imported files have shown."""

import tempfile
from dataclasses import dataclass
from datetime import timedelta
from itertools import count
from pathlib import Path

import pandas as pd

from histories import office
from histories.publisher import JOURNALS, START
from user import command


@dataclass(frozen=True)
class Import:
    path: Path
    rows: list[office.Row]
    journal: str = ""
    is_wrong: bool = False


def table(home, name):
    return pd.read_parquet(home / "tables" / f"{name}.parquet")


def rows_of(outcomes, paper):
    return outcomes[outcomes.title.isin(paper.titles) & (outcomes.authors == paper.team)]


class HomeUser:
    def __init__(self, services, folder):
        self.services, self.folder = services, Path(tempfile.mkdtemp(dir=folder))
        self.home, self.numbers = self.folder / "home", count()
        self.imports, self.withdrawn, self.renamings, self.verdicts = [], [], {}, {}
        self.steps = []  # in words, for a failure to show
        self.erased = set()  # of papers
        self.may_kill = True
        self.published_on = None  # the day of the last job, or None if that was killed

    # What the user does.

    def run(self, *arguments, home=None, **how):
        arguments = [*arguments, "--home", home or self.home, *self.world.flags]
        status, said = command(*arguments, **how)
        self.steps.append(f"elsewhere {' '.join(map(str, arguments))} -> {status}".replace(f"{self.folder}/", ""))
        if status != 2:
            self.published_on = None if status is None else self.world.today
        return status, said

    def must(self, *arguments, **how):
        status, said = self.run(*arguments, **how)
        assert status == 0, said

    def persist(self, *arguments):
        """Now and then the command is killed, and given again. By then it may have nothing left to do."""
        writes = self.dice.choice([self.dice.randrange(5), self.dice.randrange(60), None, None])
        status, said = self.run(*arguments, writes=writes if self.may_kill else None)
        if status is None:
            status, said = self.run(*arguments)
            status = 0 if status == 2 and arguments[0] != "track" else status
        assert status == 0, said

    def bring(self, new):
        if self.verdicts_hold([*self.imports, new]):
            self.persist("track", new.path, "--journal", new.journal, *self.unsaid)
            self.imports.append(new)
            self.unsaid = []

    def written(self, rows):
        """None for an empty export, or for one that is the same file as an earlier one."""
        if rows:
            path = office.write(self.folder / f"export-{next(self.numbers)}.csv", rows)
            if all(path.read_bytes() != one.path.read_bytes() for one in self.imports + self.withdrawn):
                return path
        return None

    def draw_rows(self):
        day = self.world.today - timedelta(
            self.dice.choice([0, self.dice.randrange((self.world.today - START).days - 60)])
        )
        since = day - timedelta(self.dice.choice([120, 240, 2000]))
        if self.dice.random() < 0.25:
            names = {self.dice.randrange(len(JOURNALS)): ""}
        else:
            journals = self.dice.sample(range(len(JOURNALS)), self.dice.choice([1, 2, 3, 3]))
            names = {at: JOURNALS[at][self.dice.choice([0, 0, 1, 2])] for at in journals}
        return office.export(
            self.publisher, since, day, names, ids=self.dice.random() < 0.75, dates=self.dice.random() < 0.75
        )

    def row_of(self, home, submission, imports):
        """The manuscript's row in `outcomes`, if it has exactly one."""
        rows = rows_of(table(home, "outcomes"), submission.paper)
        if len(submission.paper.submissions) > 1:
            seen = self.shown(imports)[0][submission]
            if seen.has_id:
                rows = rows[rows.manuscript_id == submission.id]
            elif seen.has_dates:
                rows = rows[rows.submitted == submission.submitted]
        if len(rows) > 1:  # two journals have given it one id
            rows = rows[rows.journal.isin(JOURNALS[submission.journal]) | (rows.submitted == submission.submitted)]
        return rows.iloc[0] if len(rows) == 1 else None

    def decide(self, home, row, typed):
        """Journals share ids, so look at each case before answering."""
        answers = [typed]

        def answer(said):
            if not answers:
                return "q"
            return answers.pop() if row.title in said.replace("[", "").replace("]", "") else "n"

        self.must("review", row.manuscript_id, "--reviewer", "Edda", home=home, answer=answer)
        assert not answers

    # What the files show.

    @property
    def unnamed(self):
        named = {one.path for one in self.imports if one.rows[0].journal}
        return [one for one in self.imports if one.path not in named and not one.is_wrong]

    def shown(self, imports):
        return office.shown(one.rows for one in imports if not one.is_wrong)

    def clearly_rejected(self, imports):
        latest, unclear = self.shown(imports)
        left_out = unclear | self.erased
        return [one for one, seen in latest.items() if seen.state.is_rejected and one.paper not in left_out]

    def verdicts_hold(self, imports):
        """A fresh home can be given a verdict only on a manuscript that it tracks."""
        return self.verdicts.keys() <= set(self.clearly_rejected(imports))
