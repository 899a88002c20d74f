"""What the offices export: a report each quarter on every manuscript that moved in the last six months."""

import csv
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

from .truth import Case, Entry, Manuscript, State, System
from .world import FIRST_DAY, TODAY

Row = dict[str, str]

WINDOW = timedelta(183)
QUARTERS = [date(year, month, 1) for year in range(FIRST_DAY.year, TODAY.year + 1) for month in (1, 4, 7, 10)]
REPORT_DAYS = [day for day in QUARTERS if day <= TODAY]
# A spreadsheet fills in the first day where only a month or a year was typed, unless the cell holds text.
SHEET_DATES = {
    System.SHEET_OF_MONTHS: "%b %Y",
    System.SHEET_OF_FIRST_DAYS: "%Y-%m-01",
    System.SHEET_OF_YEARS: "%Y-01-01",
}
UNDECIDED = (State.OPEN, State.APPEALED)
# The words are those of ScholarOne, Editorial Manager and eJournalPress, in that order.
WORDS = {
    State.OPEN: ("Under Review", "Under Review", "Under Review"),
    State.REVISE: ("Major Revision", "Revise", "Revise"),
    State.ACCEPTED: ("Accept", "Final Decision Accept", "Accept"),
    State.REJECTED: ("Reject", "Final Decision Reject", "Reject post review"),
    State.DESK_REJECTED: ("Immediate Reject", "Completed – Reject", "Reject Before Review"),
    State.INVITED_BACK: ("Reject & Resubmit", "Reject and Resubmit", "Reject and encourage resubmission"),
    State.TRANSFER_OFFERED: ("Reject with Transfer Offer", "Reject - Transfer Offered", "Reject and Refer"),
    State.TRANSFERRED: ("Reject and Transfer", "Submission Transferred", "Reject and Refer"),
    State.APPEALED: ("Under Review", "Under Review", "Appeal under review"),
    State.WITHDRAWN: ("Withdrawn", "Complete – Withdrawn", "Withdrawn"),
}
SCHOLARONE_FINAL = {
    State.ACCEPTED: "Accept",
    State.REJECTED: "Reject",
    State.DESK_REJECTED: "Reject",
    State.INVITED_BACK: "Reject",
    State.TRANSFER_OFFERED: "Reject",
    State.TRANSFERRED: "Reject",
}


def authors(manuscript: Manuscript, pattern: str, separator: str) -> str:
    paper = manuscript.paper
    names = [pattern.format(given=person.given, family=person.family) for person in paper.team]
    return separator.join([*names, paper.group] if paper.group else names)


def decided(manuscript: Manuscript, entry: Entry, pattern: str) -> str:
    return "" if entry.state in UNDECIDED else (manuscript.decided_placeholder or entry.day).strftime(pattern)


def first_submitted(manuscript: Manuscript) -> date:
    return manuscript.submitted_placeholder or manuscript.log[0].submitted


def scholarone(manuscript: Manuscript, log: list[Entry]) -> Iterator[Row]:
    """Give a row for each revision, with its own day of submission."""
    for revision, entry in {entry.revision: entry for entry in log}.items():
        yield {
            "Journal Name": manuscript.journal.name,
            "Manuscript ID": manuscript.id + (f".R{revision}" if revision else ""),
            "Manuscript Title": manuscript.paper.title,
            "Author Names": authors(manuscript, "{family}, {given}", "; "),
            "Submission Date": f"{manuscript.submitted_placeholder or entry.submitted:%d-%b-%Y}",
            "Decision Date": decided(manuscript, entry, "%d-%b-%Y"),
            "Decision Type": "" if entry.state in UNDECIDED else WORDS[entry.state][0],
            "Manuscript Status": WORDS[entry.state][0],
            "Accept or Reject Final Decision": SCHOLARONE_FINAL.get(entry.state, ""),
        }


def editorial_manager(manuscript: Manuscript, log: list[Entry]) -> Iterator[Row]:
    """Give one row, with the first submission and the present status. What lay between them is lost."""
    entry = log[-1]
    submitted, changed = first_submitted(manuscript), manuscript.decided_placeholder or entry.day
    yield {
        "Journal": manuscript.journal.name,
        "Manuscript Number": manuscript.id + (f"R{entry.revision}" if entry.revision else ""),
        "Article Title": manuscript.paper.title,
        "All Authors": authors(manuscript, "{given} {family}", "; "),
        "Initial Date Submitted": f"{submitted.month}/{submitted.day}/{submitted.year}",
        "Status Date": f"{changed.month}/{changed.day}/{changed.year}",
        "Current Status": WORDS[entry.state][1],
    }


def ejournalpress(manuscript: Manuscript, log: list[Entry]) -> Iterator[Row]:
    """Give a row for each revision, with its own day of submission."""
    for revision, entry in {entry.revision: entry for entry in log}.items():
        yield {
            "Journal": manuscript.journal.name,
            "Manuscript": manuscript.id + (f"R{revision}" if revision else ""),
            "Submission Date": f"{manuscript.submitted_placeholder or entry.submitted}",
            "Final Decision Date": decided(manuscript, entry, "%Y-%m-%d") or " ",
            "Final Decision Type": " " if entry.state is State.OPEN else WORDS[entry.state][2],
            "Manuscript Title": manuscript.paper.title,
            "Author(s)": authors(manuscript, "{given} {family}", ", "),
        }


def sheet_row(manuscript: Manuscript, date_pattern: str) -> Row:
    """Give the row that a small journal's editor types by hand, without the days."""
    return {
        "Journal": manuscript.journal.name,
        "Manuscript ID": manuscript.id,
        "Title": manuscript.paper.title,
        "Authors": authors(manuscript, "{given} {family}", "; "),
        "Submission Date": first_submitted(manuscript).strftime(date_pattern),
        "Decision Date": decided(manuscript, manuscript.log[-1], date_pattern),
        "Decision": WORDS[manuscript.log[-1].state][0],
    }


LAYOUTS = {
    System.SCHOLARONE: scholarone,
    System.EDITORIAL_MANAGER: editorial_manager,
    System.EJOURNALPRESS: ejournalpress,
}


def reports(cases: list[Case]) -> dict[tuple[date, str], list[Row]]:
    """Give the rows of each report, by its day and system. A hand-kept sheet is sent once, at the end."""
    rows = defaultdict(list)
    manuscripts = (manuscript for case in cases for manuscript in case.manuscripts)
    for manuscript in sorted(manuscripts, key=lambda manuscript: manuscript.log[0].day):
        system = manuscript.journal.system
        if system in SHEET_DATES:
            rows[TODAY, system.name].append(sheet_row(manuscript, SHEET_DATES[system]))
            continue
        for day in REPORT_DAYS:
            log = [entry for entry in manuscript.log if entry.day < day]
            if log and log[-1].day >= day - WINDOW:
                rows[day, system.name].extend(LAYOUTS[system](manuscript, log))
    return rows


def write_exports(cases: list[Case], folder: Path) -> list[Path]:
    """Write every report, and return the files with the oldest first."""
    files = []
    for (day, system), rows in sorted(reports(cases).items()):
        files.append(folder / f"{day}-{system.lower()}.csv")
        with files[-1].open("w", newline="", encoding="utf-8") as file:
            if system == System.EJOURNALPRESS.name:
                file.write(f"Query: Manuscript decisions\r\nGenerated on {day}\r\n\r\n")
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)
    return files
