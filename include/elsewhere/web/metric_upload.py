"""A table of journal figures on the upload page."""

from typing import Annotated, Literal, NamedTuple

from fastapi import Depends, HTTPException

from elsewhere.apc.sheets.reader import is_sheet_of_charges
from elsewhere.errors import InputError
from elsewhere.journal_metrics.headings import year_in
from elsewhere.journal_metrics.reading import MetricTable, WhichMetric, read_metrics
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.reports.reading import first_few
from elsewhere.settings import Settings
from elsewhere.web.rendering import render


class MetricOptions(NamedTuple):
    holds: str
    column: str
    year: int | None


def _options(holds: Literal["", "export", "figures"] = "", column: str = "", year: str = "") -> MetricOptions:
    if year.strip() and not year_in(year):
        raise InputError("Write the year like 2025.")
    return MetricOptions(holds, column.strip(), year_in(year))


AboutMetrics = Annotated[MetricOptions, Depends(_options)]


def metrics_in(
    name: str, data: bytes, settings: Settings, options: MetricOptions, visible: VisibleJournals
) -> MetricTable | None:
    """None if the file may be an export, unless the person has said that it holds figures."""
    if options.holds == "export" or (not options.holds and is_sheet_of_charges(name, data, settings)):
        return None
    try:
        table = read_metrics(name, data, settings.encoding, options.column, options.year)
    except InputError as error:
        if options.holds != "figures":
            return None
        raise WhichMetric(str(error).replace("with --column", "above")) from None
    if options.holds != "figures" and not table.is_unmistakable:
        return None
    if visible.is_restricted:
        raise HTTPException(403, "Journal figures hold for all journals, and your account covers only some.")
    return table


def metrics_preview(table: MetricTable) -> str:
    return render("figures_reading.html", figures=table, complaints=first_few(table.complaints))
