"""Reads a file on the upload page as a table of journal metrics, if that is what it holds."""

from typing import Annotated, Literal, NamedTuple

from fastapi import Depends, HTTPException

from elsewhere.apc.sheets.reader import is_sheet_of_charges
from elsewhere.errors import InputError
from elsewhere.journal_metrics.headings import year_in
from elsewhere.journal_metrics.reading import MetricColumnNotChosen, MetricTable, read_metrics
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.reports.reading import first_few
from elsewhere.settings import Settings
from elsewhere.web.rendering import render


class MetricOptions(NamedTuple):
    """What the person has entered under "For a table of journal figures"."""

    holds: str  # export or figures; empty if it is to be told from the file
    column: str  # the metric's heading
    year: int | None

    @property
    def says_metrics(self) -> bool:
        return self.holds == "figures"


def _options(holds: Literal["", "export", "figures"] = "", column: str = "", year: str = "") -> MetricOptions:
    if year.strip() and not year_in(year):
        raise InputError("Write the year like 2025.")
    return MetricOptions(holds, column.strip(), year_in(year))


AboutMetrics = Annotated[MetricOptions, Depends(_options)]


def metrics_in(
    name: str, data: bytes, settings: Settings, options: MetricOptions, visible: VisibleJournals
) -> MetricTable | None:
    """Returns the file as a table of metrics, or None if it may be something else.

    If the person has said that it holds metrics, the result is never None: a file that cannot be read is an error.
    """
    if options.holds == "export":
        return None
    if options.says_metrics:
        try:
            table = read_metrics(name, data, settings.encoding, options.column, options.year)
        except MetricColumnNotChosen as error:
            raise InputError(error.asking(where="above")) from None
    else:
        if is_sheet_of_charges(name, data, settings):  # which has ISSNs and numbers too
            return None
        try:
            table = read_metrics(name, data, settings.encoding, options.column, options.year)
        except InputError:
            return None
        if not table.is_unmistakable:
            return None
    if visible.is_restricted:
        raise HTTPException(403, "Journal figures hold for all journals, and your account covers only some.")
    return table


def metrics_preview(table: MetricTable) -> str:
    return render("figures_reading.html", figures=table, complaints=first_few(table.complaints))
