"""Reads from a record how long a work is, and whether it is in a supplement."""

import re

from elsewhere.records import Work

_PAPER_PAGES = 5  # from which a work is a paper wherever it stands
_PAPER_REFERENCES = 12  # meetings allow an abstract up to ten
_NO_PAGES_YET = "1-1"  # what IEEE and others deposit for a paper that is online early
# "123-130", "S12–S13", "12S-13S", "123-130.e2", and "12a-12" or "12.1-12" for one of several items on a page.
_PAGE_RANGE = re.compile(r"[a-z]*(?P<first>\d+)(?:[a-z]|\.\d+)?\s*[-–]+\s*[a-z]*(?P<last>\d+)(?:[a-z]|\.e?\d+)?", re.I)
_ONLINE_PAGE_RANGE = re.compile(r"\d+\.e(?P<first>\d+)\s*[-–]\s*\d+\.e(?P<last>\d+)")  # "431.e1-431.e9"
_LONE_PAGE = re.compile(r"\d{1,4}")  # a longer number, or one such as "e123", is an article number

# "Supplement_2", "15_suppl", "Supl.1", "sup1", "S1", "S 01" and "5S".
_SUPPLEMENT_ISSUE = re.compile(r"sup+l|\bsup+[.\s_]*\d|\dsupp|abstract|^s[\s.-]?\d+$|^\d+[\s_-]?s\d*$", re.I)
_SUPPLEMENT_DOI = re.compile(r"[._]suppl(?:ement)?[._]|/fasebj\..*\.s1\.")
# "S12", "12S", and Oxford's "iv12".
_SUPPLEMENT_PAGE = re.compile(r"(?:[Ss]|AB|[ivx]+)\d|\d+S\b")
# Pages such as "A12", and a series such as "Heart Journal Supplements", often hold ordinary papers.
_LETTERED_PAGE = re.compile(r"A\d", re.I)
_SUPPLEMENT_SERIES = re.compile(r"(?<!dietary )\bsupplements?\b(?! series)", re.I)
_ASTRONOMY_AND_ASTROPHYSICS = "10.1051/0004-6361"  # whose article numbers look like such pages


def page_count(work: Work) -> int | None:
    """Returns how many pages a work has, or None if its record gives no first and last page."""
    pages = _PAGE_RANGE.fullmatch(work.page) or _ONLINE_PAGE_RANGE.fullmatch(work.page)
    if not pages or work.page == _NO_PAGES_YET:
        return None
    first = pages["first"]
    last = first[: -len(pages["last"])] + pages["last"]  # "1234-9" ends at 1239
    count = int(last) - int(first) + 1
    return count if count > 0 else None


def has_lone_page(work: Work) -> bool:
    """Returns whether the record gives one number, which may be a work's only page, its first or its article number."""
    return bool(_LONE_PAGE.fullmatch(work.page))


def has_at_most(work: Work, pages: int) -> bool:
    """Returns whether the record gives a first and a last page, which span no more than this many."""
    count = page_count(work)
    return count is not None and count <= pages


def shows_a_paper(work: Work) -> bool:
    """Returns whether the work is too long, or cites too much, to be an abstract, a news item or a notice."""
    return (page_count(work) or 0) >= _PAPER_PAGES or (work.reference_count or 0) >= _PAPER_REFERENCES


def is_in_supplement(work: Work) -> bool:
    """Returns whether the work's issue, pages or DOI place it in a journal's supplement."""
    return bool(
        _SUPPLEMENT_ISSUE.search(work.issue) or _SUPPLEMENT_PAGE.match(work.page) or _SUPPLEMENT_DOI.search(work.doi)
    )


def may_be_in_supplement(work: Work) -> bool:
    """Returns whether the work has any sign of a supplement, even one that ordinary papers can have too."""
    has_lettered_page = _LETTERED_PAGE.match(work.page) and not work.doi.startswith(_ASTRONOMY_AND_ASTROPHYSICS)
    return bool(is_in_supplement(work) or has_lettered_page or _SUPPLEMENT_SERIES.search(work.journal))
