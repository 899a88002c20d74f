"""Recognises meeting abstracts, which are typed as articles or preprints and often have the later paper's title."""

import re

from elsewhere.matching.extent import has_at_most, is_in_supplement, may_be_in_supplement, page_count, shows_a_paper
from elsewhere.matching.titles import Title
from elsewhere.records import Work
from elsewhere.services.crossref_record import MEETING_GROUP

# "Abstract 1234:" and "Poster 12".
_LABEL = re.compile(r"abstracts?\s+(?:no\.?\s*)?#?[a-z]{0,4}-?\d|(?:poster|oral presentation)\s*[#\d:]", re.I)
# "P412 Frailty…" and "MP12-03 …". A gene such as P53 looks the same, so other signs must agree.
_CODE = re.compile(r"\W?(?!(?:19|20)\d\d\b)(?:[A-Z][A-Za-z]{0,3}[-. ]?\d+|\d{2,})(?:[-./]?[\dA-Z]+)*[.:)\]]?\s")
# The singular alone is no sign: Abstract and Applied Analysis is a journal.
_SERIES = re.compile(
    r"\babstracts\b|\babstract (?:book|volume|supplement|collection)|\b(?:meeting|conference|congress) abstract\b"
    r"|\babstractband\b|\bposter (?:presentations|sessions?)\b|^academy of management proceedings$",
    re.I,
)
_EXTENDED_SERIES = re.compile(r"\b(?:extended|expanded) abstracts\b", re.I)  # these hold short conference papers
# Societies that name the meeting in the DOI, as in "egusphere-egu21-1402" and "ajrccm-conference.2020".
_MEETING_DOI = re.compile(
    r"/egusphere-[a-z]+\d|^10\.5194/(?:epsc|ems|ecss|icg|iahs|oos|wbf|dach)\d{4}-|/scimeetings\.|meetingabstracts"
    r"|/endoabs\.|/conf\.f[a-z]+\.|\.congress-\d{4}|-eular\.\d|/1538-7445\.[a-z]+\d"
)
_FEW_PAGES = 3
_PAGE_OR_TWO = 2


def is_meeting_abstract(work: Work, ours: Title) -> bool:
    """Returns whether the work is a meeting abstract, as a candidate for a manuscript with this title."""
    if _LABEL.match(work.title) or is_posted_abstract(work):
        return True
    if not shows_a_paper(work) and _stands_among_abstracts(work):
        return True
    has_room_for_a_paper = page_count(work) and not has_at_most(work, _PAGE_OR_TWO) and not may_be_in_supplement(work)
    return not has_room_for_a_paper and _starts_with_code(work, ours)


def is_posted_abstract(work: Work) -> bool:
    """Returns whether the work is typed like a preprint, while its DOI or its group names a meeting."""
    if work.type != "posted-content":
        return False
    return bool(_MEETING_DOI.search(work.doi) or MEETING_GROUP.search(work.journal))


def is_in_series_of_abstracts(work: Work) -> bool:
    """Returns whether the work's container or DOI names a collection of abstracts, even of extended ones."""
    return bool(_SERIES.search(work.journal) or _MEETING_DOI.search(work.doi))


def _stands_among_abstracts(work: Work) -> bool:
    """Returns whether the work is in a series of abstracts, or in a supplement with no pages or only a few."""
    if is_in_series_of_abstracts(work) and not _EXTENDED_SERIES.search(work.journal):
        return True
    if is_in_supplement(work):
        return page_count(work) is None or has_at_most(work, _FEW_PAGES)
    if may_be_in_supplement(work) and work.page:
        return page_count(work) is None or has_at_most(work, _PAGE_OR_TWO)
    return False


def _starts_with_code(work: Work, ours: Title) -> bool:
    """Returns whether the work's title has a code such as "P412", which ours lacks, before our first word."""
    code = _CODE.match(work.title)
    if not code or ours.squeezed.startswith(Title(code[0]).squeezed):
        return False
    after_code = Title(work.title[code.end() :])
    return after_code.words[:1] == ours.words[:1]
