"""Writes outcomes as files. Their workbook also has summaries, the destinations and the flags."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import IO, Any

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.analytics.tables import analyse
from elsewhere.desk.flags import Flag, count_by_state, flags_on
from elsewhere.desk.versions import published_twice
from elsewhere.linking.findings import current_simultaneous
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.reports.figures import Choice, Figures
from elsewhere.reports.files.meeting_sheets import add_meeting_sheets, add_published_twice
from elsewhere.reports.files.tables import WRITERS, Writer, cells
from elsewhere.reports.files.workbook import Workbook
from elsewhere.reports.labels import STATUS_NAMES, states_in_words
from elsewhere.reports.sentences import opening
from elsewhere.reports.spot_check import summary_of
from elsewhere.settings import Settings
from elsewhere.spot_check.entries import OF_AN_OUTCOME, read_check
from elsewhere.store.home import Home
from elsewhere.store.schemas.analytics import INTEGRITY, PLACES
from elsewhere.store.schemas.tracking import ACCEPTED_OUTCOMES
from elsewhere.store.table import TEXT, without
from elsewhere.text.periods import first_day, is_day
from elsewhere.tracking.current import current_outcomes


def _rows_with_real_dates(table: pa.Table) -> Iterator[list[Any]]:
    """Yields a table's rows, with `published_on` as a date where it names a day.

    A month or a year stays text, since a date in a cell would give it a day.
    """
    column = table.column_names.index("published_on")
    for row in map(list, cells(table)):
        if row[column] and is_day(row[column]):
            row[column] = first_day(row[column])
        yield row


def _summary(figures: Figures) -> list[tuple[str, int, float | None]]:
    """Returns the summary's rows: a label, a count, and its share of the manuscripts that have been searched."""
    total = figures.total
    searched = [status for status in STATUS_NAMES if status != "pending"]
    return [
        *((STATUS_NAMES[status], total[status], figures.share_of_searched(status)) for status in searched),
        ("All that have been searched", figures.searched, figures.share_of_searched(*searched)),
        (STATUS_NAMES["pending"], total["pending"], None),
        ("All", total["manuscripts"], None),
    ]


def _pairs_of(settings: Settings, outcomes: pa.Table, visible: VisibleJournals) -> pa.Table:
    """Returns the simultaneous submissions that concern these outcomes, and that the reader may see.

    Outcomes that are all of a journal's stand for that journal, and so also for its manuscripts that were not rejected.
    """
    pairs = Choice(visible=visible).of_pairs(current_simultaneous(settings))
    if not len(pairs):
        return pairs
    keys = set(outcomes["manuscript_key"].to_pylist())
    everything = visible.filter(current_outcomes(settings, ["manuscript_key", "journal"]))
    if keys == set(everything["manuscript_key"].to_pylist()):
        return pairs
    sizes = Counter(everything["journal"].to_pylist())
    whole_journals = {name for name, size in Counter(outcomes["journal"].to_pylist()).items() if size == sizes[name]}
    is_concerned = [
        any(
            pair[f"{side}manuscript_key"] in keys or pair[f"{side}journal"] in whole_journals for side in ("", "other_")
        )
        for pair in pairs.to_pylist()
    ]
    return pairs.filter(pa.array(is_concerned))


def _on_the_error(settings: Settings, outcomes: pa.Table, visible: VisibleJournals) -> list[str]:
    """Returns what the spot check shows, if the outcomes are those of whole journals.

    Rows that were chosen by their status, say, would hold the sample's right matches and not its wrong ones.
    """
    everything = visible.filter(current_outcomes(settings, OF_AN_OUTCOME))
    of_their_journals = everything.filter(pc.is_in(everything["journal"], outcomes["journal"].unique()))
    if not len(outcomes) or len(without(of_their_journals, "manuscript_key", outcomes["manuscript_key"])):
        return []
    return summary_of(read_check(Home.of(settings), of_their_journals), settings.today).sentences


def _flags_sheet(integrity: pa.Table, flags: list[Flag]) -> pa.Table:
    """Returns the table `integrity` for people, with each flag's state and the version that raises it.

    Its column `confirmed` gets another heading, since beside a flag it would read as confirmed misconduct.
    """
    by_manuscript = defaultdict(list)
    for flag in flags:
        if not flag.is_on_pair:
            by_manuscript[flag.name.key].append(flag)
    its_flags = [by_manuscript[key] for key in integrity["manuscript_key"].to_pylist()]
    states = ["; ".join(f"{flag.name.flag}: {flag.state}" for flag in its) for its in its_flags]
    versions = ["; ".join(f"{flag.name.flag}: {flag.name.subject}" for flag in its) for its in its_flags]
    sheet = integrity.drop_columns(["cohort", "manuscript_key"])
    sheet = sheet.rename_columns({"confirmed": "match_accepted_by_a_person"})
    sheet = sheet.append_column("state_of_flags", pa.array(states, TEXT))
    return sheet.append_column("versions_that_raise_flags", pa.array(versions, TEXT))


def outcome_writers(settings: Settings, visible: VisibleJournals = VisibleJournals()) -> dict[str, Writer]:
    """Returns the writers for a table of outcomes, by file ending. The workbook tells of no journal but the visible."""
    today = settings.today

    def write_workbook(outcomes: pa.Table, file: IO[bytes]) -> None:
        home = Home.of(settings)
        tables = analyse(outcomes, ACCEPTED_OUTCOMES.empty(), today)
        flags = flags_on(home, outcomes, _pairs_of(settings, outcomes, visible))
        figures = Figures(tables, today, Choice(), flags)
        sentences = opening(figures)
        if flags:
            sentences.append(f"Flags: {states_in_words(count_by_state(flags))}.")
        sentences += _on_the_error(settings, outcomes, visible)
        flagged = _flags_sheet(tables[INTEGRITY], flags)
        with Workbook(file) as book:
            book.add_summary(f"Rejected manuscripts, as of {today}", sentences, _summary(figures))
            book.add_table("Outcomes", outcomes.column_names, _rows_with_real_dates(outcomes))
            book.add_table("Flags", flagged.column_names, _rows_with_real_dates(flagged))
            add_meeting_sheets(book, figures, outcomes, tables[PLACES])
            add_published_twice(book, published_twice(home, outcomes))

    return WRITERS | {".xlsx": write_workbook}
