"""Reads a user's column of DOIs, with or without a heading."""

from elsewhere.exports.layout import read_layout, recognised
from elsewhere.exports.vocabulary import load_vocabulary
from elsewhere.settings import Settings
from elsewhere.sheets.reader import cell_text, cell_value, read_sheets, row_place
from elsewhere.text.dois import clean_doi

_NO_DOIS = 'has no column of DOIs. Head it "DOI".'


def read_dois(name: str, data: bytes, settings: Settings) -> tuple[list[str], list[str]]:
    """Returns the distinct DOIs in their order, and a complaint for each cell that holds something else."""
    vocabulary = load_vocabulary(settings.vocabulary)

    def merit_as_header(row: list[str]) -> int:
        """Ranks a row with the heading above a row with a DOI, which stands for the header where there is none."""
        if recognised(row, vocabulary, "doi"):
            return 2
        return 1 if any(map(clean_doi, row)) else 0

    sheets, _ = read_sheets(name, data, merit_as_header, _NO_DOIS, settings.encoding, headless=True)
    dois = []
    complaints = []
    for sheet in sheets:
        if headed_columns := read_layout(sheet.header, vocabulary).columns.get("doi"):
            column = headed_columns[0]
        else:  # the header is the first row of data
            column = next(at for at, cell in enumerate(sheet.header) if clean_doi(cell))
            dois.append(clean_doi(sheet.header[column]))
        for number, row in sheet.numbered():
            cell = cell_text(sheet.padded(row)[column])
            doi = clean_doi(cell)
            fault = sheet.fault(row)
            if not fault and not doi and cell_value(cell):
                fault = "That is not a DOI. Correct it."
            if fault:
                complaints.append(f"{row_place(name, sheet.name, number)}: {fault}")
            elif doi:
                dois.append(doi)
    return list(dict.fromkeys(dois)), complaints
