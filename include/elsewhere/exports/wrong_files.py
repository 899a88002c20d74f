"""Files that have a title column, and are no export."""

from collections import Counter

from elsewhere.errors import InputError
from elsewhere.exports.layout import Layout
from elsewhere.records import Manuscript
from elsewhere.sheets.reader import Sheet, cell_text
from elsewhere.text.dois import clean_doi
from elsewhere.text.headings import squeezed

_OUR_COLUMNS = """match_title match_journal match_doi match_authors model_version classifier_score probability
    preprint_doi last_searched days_to_publication published_on merged_id title_language"""
_OUR_HEADINGS = frozenset(map(squeezed, _OUR_COLUMNS.split()))
_OF_JOURNALS = frozenset({"sjr", "sjrbestquartile", "citescore", "snip"})
_PERSONS_WORDS = """dr dra drs doctor prof professor professeur profesor profesora mr mrs ms miss mx sir dame herr frau
    mme mlle m sr sra ing med phd md assoc associate asst assistant senior emeritus emerita lecturer reader fellow
    research researcher postdoc postdoctoral student director head chair editor reviewer scientist consultant"""
_OF_A_PERSON = frozenset(_PERSONS_WORDS.split())


def refuse_own_results(name: str, sheets: list[Sheet]) -> None:
    """Their `status` is what became of a manuscript, and would be read as the journal's decision."""
    for sheet in sheets:
        headings = set(map(squeezed, sheet.header))
        if "manuscriptkey" in headings or len(headings & _OUR_HEADINGS) >= 2:
            raise InputError(
                f"{name} holds Elsewhere's own results, and is no export. Nothing was imported. "
                "Give the file that the journal's system wrote."
            )


def _is_persons_title(title: str) -> bool:
    return len(title) < 50 and _OF_A_PERSON.issuperset(map(squeezed, title.replace(".", " ").split()))


def _lists_published_papers(sheet: Sheet, layout: Layout) -> bool:
    if "doi" not in layout.columns or {"decision", "decided", "submitted", "manuscript_id"} & layout.columns.keys():
        return False
    cells = [cell_text(sheet.padded(row)[layout.columns["doi"][0]]) for row in sheet.rows[:200]]
    return 2 * sum(map(bool, map(clean_doi, cells))) > len(cells)


def _lists_journals(sheet: Sheet, layout: Layout) -> bool:
    return "decision" not in layout.columns and not _OF_JOURNALS.isdisjoint(map(squeezed, sheet.header))


def doubt_about(sheets: list[Sheet], layouts: list[Layout], manuscripts: list[Manuscript]) -> str:
    """Why a file seems to be something else; empty if it may be an export."""
    cells = (
        layout.text(sheet.padded(row), "title")
        for sheet, layout in zip(sheets, layouts, strict=True)
        for row in sheet.rows[:1000]
    )
    titles = Counter(filter(None, cells))
    if 2 * sum(count for title, count in titles.items() if _is_persons_title(title)) > titles.total():
        return "its titles are those of people, such as Dr or Professor"
    are_labels = all(len(title.split()) <= 3 and len(title) < 40 for title in titles)
    if are_labels and titles.total() >= 20 and 10 * len(titles) <= titles.total() and len(manuscripts) != len(titles):
        return "its title column repeats a few short labels"
    if any(map(_lists_journals, sheets, layouts)):
        return "it lists journals with their figures, which are for `elsewhere journals import`"
    if all(map(_lists_published_papers, sheets, layouts)):
        return "it lists published papers, with DOIs and without decisions"
    return ""
