"""A column of DOIs, with or without a heading."""

from elsewhere.exports.layout import read_layout, recognised
from elsewhere.exports.vocabulary import load_vocabulary
from elsewhere.settings import Settings
from elsewhere.sheets.reader import cell_text, cell_value, read_sheets, row_place
from elsewhere.text.dois import clean_doi

_NO_DOIS = 'has no column of DOIs. Head it "DOI".'


def read_dois(name: str, data: bytes, settings: Settings) -> tuple[list[str], list[str]]:
    """The distinct DOIs in their order, and a complaint for each cell that is none."""
    vocabulary = load_vocabulary(settings.vocabulary)

    def recognise(row: list[str]) -> int:
        return 2 if recognised(row, vocabulary, "doi") else any(map(clean_doi, row))

    dois, complaints = [], []
    for sheet in read_sheets(name, data, recognise, _NO_DOIS, settings.encoding, headless=True)[0]:
        if headed := read_layout(sheet.header, vocabulary).columns.get("doi"):
            at = headed[0]
        else:
            at = next(at for at, cell in enumerate(sheet.header) if clean_doi(cell))
            dois.append(clean_doi(sheet.header[at]))
        for number, row in sheet.numbered():
            cell = cell_text(sheet.padded(row)[at])
            fault = sheet.fault(row) or (
                "That is not a DOI. Correct it." * bool(cell_value(cell) and not clean_doi(cell))
            )
            if fault:
                complaints.append(f"{row_place(name, sheet.name, number)}: {fault}")
            else:
                dois.append(clean_doi(cell))
    return list(dict.fromkeys(filter(None, dois))), complaints
