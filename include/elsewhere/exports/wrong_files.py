"""Recognises files that have a title column but are no export.

Elsewhere's own results are refused. Other files are only doubted, and the user can import them anyway.
"""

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
_METRIC_HEADINGS = frozenset({"sjr", "sjrbestquartile", "citescore", "snip"})
_PERSONS_WORDS = """dr dra drs doctor prof professor professeur profesor profesora mr mrs ms miss mx sir dame herr frau
    mme mlle m sr sra ing med phd md assoc associate asst assistant senior emeritus emerita lecturer reader fellow
    research researcher postdoc postdoctoral student director head chair editor reviewer scientist consultant"""
_OF_A_PERSON = frozenset(_PERSONS_WORDS.split())
_EXPORT_FIELDS = ("decision", "decided", "submitted", "manuscript_id")


def refuse_own_results(name: str, sheets: list[Sheet]) -> None:
    """Raises InputError for a file that Elsewhere wrote, whose `status` would be misread as the journal's decision."""
    for sheet in sheets:
        headings = set(map(squeezed, sheet.header))
        if "manuscriptkey" in headings or len(headings & _OUR_HEADINGS) >= 2:
            raise InputError(
                f"{name} holds Elsewhere's own results, and is no export. Nothing was imported. "
                "Give the file that the journal's system wrote."
            )


def doubt_about(sheets: list[Sheet], layouts: list[Layout], manuscripts: list[Manuscript]) -> str:
    """Returns the reason why a file seems to be no export, or an empty string if it may be one."""
    titles = _count_first_titles(sheets, layouts)
    if _are_titles_of_people(titles):
        return "its titles are those of people, such as Dr or Professor"
    if _are_repeated_labels(titles, manuscripts):
        return "its title column repeats a few short labels"
    if any(map(_lists_journals, sheets, layouts)):
        return "it lists journals with their figures, which are for `elsewhere journals import`"
    if all(map(_lists_published_papers, sheets, layouts)):
        return "it lists published papers, with DOIs and without decisions"
    return ""


def _count_first_titles(sheets: list[Sheet], layouts: list[Layout]) -> Counter[str]:
    titles: Counter[str] = Counter()
    for sheet, layout in zip(sheets, layouts, strict=True):
        for row in sheet.rows[:1000]:
            if title := layout.text(sheet.padded(row), "title"):
                titles[title] += 1
    return titles


def _is_persons_title(title: str) -> bool:
    if len(title) >= 50:
        return False
    words = title.replace(".", " ").split()
    return all(squeezed(word) in _OF_A_PERSON for word in words)


def _are_titles_of_people(titles: Counter[str]) -> bool:
    of_people = sum(count for title, count in titles.items() if _is_persons_title(title))
    return 2 * of_people > titles.total()


def _are_repeated_labels(titles: Counter[str], manuscripts: list[Manuscript]) -> bool:
    are_short = all(len(title.split()) <= 3 and len(title) < 40 for title in titles)
    are_repeated = titles.total() >= 20 and titles.total() >= 10 * len(titles)
    # A report with a row for each author repeats its titles too, but each title is then one manuscript.
    is_one_manuscript_each = len(manuscripts) == len(titles)
    return are_short and are_repeated and not is_one_manuscript_each


def _lists_journals(sheet: Sheet, layout: Layout) -> bool:
    has_metrics = any(squeezed(heading) in _METRIC_HEADINGS for heading in sheet.header)
    return has_metrics and "decision" not in layout.columns


def _lists_published_papers(sheet: Sheet, layout: Layout) -> bool:
    if "doi" not in layout.columns or any(name in layout.columns for name in _EXPORT_FIELDS):
        return False
    doi_at = layout.columns["doi"][0]
    cells = [cell_text(sheet.padded(row)[doi_at]) for row in sheet.rows[:200]]
    dois = [cell for cell in cells if clean_doi(cell)]
    return 2 * len(dois) > len(cells)
