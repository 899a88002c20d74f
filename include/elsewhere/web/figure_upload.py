"""A table of journal figures on the upload page."""

from typing import Annotated, Literal, NamedTuple

from fastapi import Depends, HTTPException

from elsewhere.apc.sheets.reader import is_sheet_of_charges
from elsewhere.errors import InputError
from elsewhere.journal_metrics.headings import year_in
from elsewhere.journal_metrics.reading import FigureTable, WhichFigure, read_figures
from elsewhere.register.visible_journals import Limit
from elsewhere.reports.reading import first_few
from elsewhere.settings import Settings
from elsewhere.web.rendering import render


class FigureOptions(NamedTuple):
    holds: str
    column: str
    year: int | None


def _options(holds: Literal["", "export", "figures"] = "", column: str = "", year: str = "") -> FigureOptions:
    if year.strip() and not year_in(year):
        raise InputError("Write the year like 2025.")
    return FigureOptions(holds, column.strip(), year_in(year))


AboutFigures = Annotated[FigureOptions, Depends(_options)]


def figures_in(name: str, data: bytes, settings: Settings, options: FigureOptions, limit: Limit) -> FigureTable | None:
    """None if the file may be an export, unless the person has said that it holds figures."""
    if options.holds == "export" or (not options.holds and is_sheet_of_charges(name, data, settings)):
        return None
    try:
        table = read_figures(name, data, settings.encoding, options.column, options.year)
    except InputError as error:
        if options.holds != "figures":
            return None
        raise WhichFigure(str(error).replace("with --column", "above")) from None
    if options.holds != "figures" and not table.is_unmistakable:
        return None
    if limit.is_set:
        raise HTTPException(403, "Journal figures hold for all journals, and your account covers only some.")
    return table


def figures_preview(table: FigureTable) -> str:
    return render("figures_reading.html", figures=table, complaints=first_few(table.complaints))
