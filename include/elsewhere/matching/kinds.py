"""What a record is, and when a look-alike cannot be the paper. These are rules, so no retraining unlearns them."""

import re
from functools import lru_cache
from typing import Literal

from elsewhere.matching.titles import Title, title_of
from elsewhere.records import Author, Work
from elsewhere.text.labels import read_label
from elsewhere.text.names import family_words
from elsewhere.text.titles import fold, words

Kind = Literal[
    "article", "preprint", "notice", "reply", "review_report", "book_review", "abstract", "supplement", "not_a_paper"
]

_PAPERS = {
    "journal-article", "proceedings-article", "book-chapter", "book-section", "book-part", "book", "monograph",
    "other", "",
}  # fmt: skip
# SSRN, NBER, OSF's servers, Preprints.org, Research Square, ChemRxiv and arXiv, whatever type they deposit.
_PREPRINT_PREFIXES = (
    "10.2139/", "10.3386/", "10.31219/", "10.31234/", "10.31235/", "10.20944/", "10.21203/", "10.26434/", "10.48550/",
)  # fmt: skip
_LABEL_END = r"""\s*(?:[:.(\["“‘'«]|[-–—]\s|$)"""
_BOOK_REVIEW = (
    r"(?:book (?:reviews?|notes?|notices?)|(?:buch)?rezension|buchbesprechung|compte[- ]rendu|recension|resena|resenha"
    r"|recensione|resensi buku)"
)
# Copernicus's journals of papers under open review, and series of working papers. Faraday Discussions is a journal.
_PREPRINT_SERIES = re.compile(
    r"^(?!faraday).*\bdiscuss(?:ions|\.)$|\b(?:discussion|working) papers?\b|^ssrn\b|\bpreprints?$", re.I
)
_COPERNICUS_DISCUSSION = re.compile(r"10\.5194/(?:acp|amt|bg|cp|esd|essd|esurf|gi|gmd|hess|nhess|npg|os|se|soil|tc)d-")
_MARKERS: dict[Kind, re.Pattern[str]] = {
    "notice": re.compile(
        r"^\W*(?:(?:(?:author|publisher)(?:'?s)? )?(?:correction|retraction|withdrawal|removal)s?(?: not\w+)?"
        rf"(?:{_LABEL_END}| to\b| for{_LABEL_END})|(?:errat(?:um|a)|corrigend(?:um|a)|addendum|publisher.?s note)\b"
        r"|(?:editorial )?expression of concern|(?:notice|statement) of (?:retraction|concern|violation|duplicate)"
        r"|retraction (?:note|notice|statement))"
        r"|[:(\[]\s*(?:erratum|corrigendum|correction|addendum|retraction)\W*$|\(vol \d+, pg"
    ),
    "reply": re.compile(
        r"^\W*(?:(?:the )?authors?\W{0,2}s?\W? (?:reply|response|respond)|(?:in |a )?(?:reply|rejoinder)\b"
        rf"|re\s*:|in response\b"
        rf"|response(?:{_LABEL_END}| to(?:{_LABEL_END}| (?:the |a )?(?:comment|letter|reviewer)| .*et al))"
        rf"|(?:a |editorial |invited )?comment(?:s|ary)?(?:{_LABEL_END}| (?:on|to|regarding)\b)"
        rf"|letter (?:to the editor|regarding|by|re)\b|(?:discussion|closure)(?: of| on| to)?{_LABEL_END})"
        r"|(?:[:(\[—–]|\s-|[a-z]-)\s*(?:(?:a |in |authors?\W{0,2}s? )?reply|comment|rejoinder)\W*$"
    ),
    "review_report": re.compile(
        r"^\W*(?:decision letter|(?:peer[ -])?review(?:er)?(?: #?\d+)? (?:report|of\s*[\"“]|for\s*[\"“])|referee report"
        r"|reviewer #?\d|editor.?s evaluation|elife assessment|faculty opinions|f1000prime recommendation)"
    ),
    "book_review": re.compile(
        rf"^\W*(?:{_BOOK_REVIEW}(?:{_LABEL_END}| (?:of|on|de|do|del|zu|von|di)\b)|(?:a )?review of the book\b)"
        rf"|[:(\[—–-]\s*(?:a )?{_BOOK_REVIEW}\W*$"
        r"|\bisbn[\s:-]*\d|\d+\s*(?:pp|pages)\b.*(?:[$£€]|\b(?:19|20)\d\d\b)"
        r"|\b(?:19|20)\d\d\b.*(?:\d\s*pp\b|\bpp\.? [xvi\d])"
    ),
    "supplement": re.compile(
        r"^\W*(?:data(?: ?set)?s? (?:from|for)\s*[:\"“]|(?:supplementa\w+|supporting|additional) (?:\w+ )?"
        r"(?:data|materials?|information|files?|figures?|tables?)\b|(?:figure|fig\.?|table) s?\d+\b"
        r"|(?:(?:front |back |inside )+cover|cover (?:picture|feature|image))\s*:|frontispiece\s*:|cheminform abstract)"
    ),
}
# "Abstract 1234:", "P412 Frailty…", "MP12-03 …". A gene such as P53 looks the same, so other signs must agree.
_ABSTRACT_LABEL = re.compile(r"abstracts?\s+(?:no\.?\s*)?#?[a-z]{0,4}-?\d|(?:poster|oral presentation)\s*[#\d:]", re.I)
_ABSTRACT_CODE = re.compile(
    r"\W?(?!(?:19|20)\d\d\b)(?:[A-Z][A-Za-z]{0,3}[-. ]?\d+|\d{2,})(?:[-./]?[\dA-Z]+)*[.:)\]]?\s"
)
_SUPPLEMENT = re.compile(r"suppl|abstract|^s\d+$", re.I)
_PAGES = re.compile(r"([A-Za-z]*)(\d+)(?:\.e\d+)?(?:\s*[-–]\s*[A-Za-z]*(\d+))?")


@lru_cache(maxsize=1024)
def announced_kind(title: str) -> Kind | None:
    folded = fold(title)
    return next((kind for kind, pattern in _MARKERS.items() if pattern.search(folded)), None)


def _is_abstract(work: Work, ours: Title) -> bool:
    if _ABSTRACT_LABEL.match(work.title) or re.search(r"\b(?:meeting|conference) abstracts\b", work.journal, re.I):
        return True
    pages = _PAGES.fullmatch(work.page)
    length = int(pages[3] or pages[2]) - int(pages[2]) + 1 if pages else None
    is_short = length is not None and 0 < length <= 2
    in_supplement = bool(_SUPPLEMENT.search(work.issue) or (pages and pages[1].upper() in ("S", "A", "AB")))
    code = _ABSTRACT_CODE.match(work.title)
    has_code = bool(
        code
        and not ours.squeezed.startswith(Title(code[0]).squeezed)
        and Title(work.title[code.end() :]).words[:1] == ours.words[:1]
    )
    return (in_supplement and is_short) or (has_code and (in_supplement or is_short or length is None))


@lru_cache(maxsize=10_000)
def _is_preprint_series(journal: str) -> bool:
    return bool(_PREPRINT_SERIES.search(journal))


def is_preprint(work: Work) -> bool:
    if work.type in ("posted-content", "report") or work.doi.startswith(_PREPRINT_PREFIXES):
        return True
    return _is_preprint_series(work.journal) or bool(_COPERNICUS_DISCUSSION.match(work.doi))


def _names_our_author(work: Work, ours: Title, authors: tuple[Author, ...]) -> bool:
    """A review is headed with the book's title and its author, and is written by someone else."""
    if not (authors and work.authors) or len(work.full_title) < len(ours.text) + 6:
        return False
    name, added = set(words(str(authors[0]))), set(title_of(work.full_title).words) - set(ours.words)
    is_named = set(words(authors[0].family)) <= added and bool("by" in added or len(name & added) > 1)
    return is_named and family_words(work.authors[0].family) != family_words(authors[0].family)


def kind_of(work: Work, ours: Title, authors: tuple[Author, ...] = ()) -> Kind:
    """A manuscript that is itself a comment or a reply may be published as one."""
    if work.type == "peer-review":
        return "review_report"
    if work.type not in _PAPERS and work.type not in ("posted-content", "report"):
        return "not_a_paper"
    is_taken_back = (work.retracted or work.withdrawn) and not work.is_notice
    marker = announced_kind(read_label(work.full_title).title if is_taken_back else work.full_title)
    if marker and marker != announced_kind(ours.text):
        return marker
    if is_preprint(work):
        return "preprint"
    if work.is_notice and not marker:
        return "notice"
    if _names_our_author(work, ours, authors):
        return "book_review"
    return "abstract" if _is_abstract(work, ours) else "article"
