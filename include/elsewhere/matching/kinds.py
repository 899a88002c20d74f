"""Tells what kind of record a work is: an article, a preprint, or something that only bears a paper's title.

Corrections, replies, reviews and meeting abstracts repeat the title and often the authors. They are told apart by
rules and not by the model, so that no retraining unlearns them.
"""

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

# Crossref's types.
_ARTICLE_TYPES = {
    "journal-article", "proceedings-article", "book-chapter", "book-section", "book-part", "book", "monograph",
    "other", "",
}  # fmt: skip
_PREPRINT_TYPES = ("posted-content", "report")
# SSRN, NBER, OSF's servers, Preprints.org, Research Square, ChemRxiv and arXiv, whatever type they deposit.
_PREPRINT_PREFIXES = (
    "10.2139/", "10.3386/", "10.31219/", "10.31234/", "10.31235/", "10.20944/", "10.21203/", "10.26434/", "10.48550/",
)  # fmt: skip
# What follows a word that is a label, as in "Correction: …", and not in "Correction of lens distortion".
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
# The words by which a title, in lower case and without accents, announces that it is no paper.
_ANNOUNCEMENTS: dict[Kind, re.Pattern[str]] = {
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
_ABSTRACT_JOURNAL = re.compile(r"\b(?:meeting|conference) abstracts\b", re.I)
_PAGES = re.compile(r"(?P<prefix>[A-Za-z]*)(?P<first>\d+)(?:\.e\d+)?(?:\s*[-–]\s*[A-Za-z]*(?P<last>\d+))?")
_SUPPLEMENT_PAGE_PREFIXES = ("S", "A", "AB")
_MOST_ABSTRACT_PAGES = 2
_SHORTEST_BYLINE = 6  # characters


def kind_of(work: Work, ours: Title, authors: tuple[Author, ...] = ()) -> Kind:
    """Returns what kind of record the work is, as a candidate for a manuscript with this title and these authors.

    The manuscript matters because one that is itself a comment or a reply may be published as one.
    """
    if work.type == "peer-review":
        return "review_report"
    if work.type not in _ARTICLE_TYPES and work.type not in _PREPRINT_TYPES:
        return "not_a_paper"

    title = work.full_title
    if (work.retracted or work.withdrawn) and not work.is_notice:
        title = read_label(title).title  # the paper itself may have been retitled "Retraction: …"
    announced = announced_kind(title)
    if announced and announced != announced_kind(ours.text):
        return announced
    if is_preprint(work):
        return "preprint"
    if work.is_notice and not announced:
        return "notice"
    if _is_review_of_our_book(work, ours, authors):
        return "book_review"
    if _is_meeting_abstract(work, ours):
        return "abstract"
    return "article"


@lru_cache(maxsize=1024)
def announced_kind(title: str) -> Kind | None:
    """Returns the kind of record that a title such as "Erratum: …" announces, or None for an ordinary title."""
    folded = fold(title)
    for kind, pattern in _ANNOUNCEMENTS.items():
        if pattern.search(folded):
            return kind
    return None


def is_preprint(work: Work) -> bool:
    """Returns whether the work is a preprint, a working paper or a discussion paper, by its type, DOI or series."""
    if work.type in _PREPRINT_TYPES or work.doi.startswith(_PREPRINT_PREFIXES):
        return True
    return _is_preprint_series(work.journal) or bool(_COPERNICUS_DISCUSSION.match(work.doi))


@lru_cache(maxsize=10_000)
def _is_preprint_series(journal: str) -> bool:
    return bool(_PREPRINT_SERIES.search(journal))


def _is_review_of_our_book(work: Work, ours: Title, authors: tuple[Author, ...]) -> bool:
    """Returns whether the work's title adds our first author's name to ours, and someone else wrote it."""
    if not (authors and work.authors) or len(work.full_title) < len(ours.text) + _SHORTEST_BYLINE:
        return False
    our_author = authors[0]
    added_words = set(title_of(work.full_title).words) - set(ours.words)
    has_family_name = set(words(our_author.family)) <= added_words
    added_name_words = set(words(str(our_author))) & added_words
    is_byline = has_family_name and ("by" in added_words or len(added_name_words) > 1)
    return is_byline and family_words(work.authors[0].family) != family_words(our_author.family)


def _is_meeting_abstract(work: Work, ours: Title) -> bool:
    """Returns whether the work is a meeting abstract: it says so, or its pages, issue and title together show it."""
    if _ABSTRACT_LABEL.match(work.title) or _ABSTRACT_JOURNAL.search(work.journal):
        return True
    pages = _PAGES.fullmatch(work.page)
    if not pages:
        return _starts_with_abstract_code(work, ours)

    page_count = int(pages["last"] or pages["first"]) - int(pages["first"]) + 1
    is_short = 0 < page_count <= _MOST_ABSTRACT_PAGES
    is_in_supplement = _SUPPLEMENT.search(work.issue) or pages["prefix"].upper() in _SUPPLEMENT_PAGE_PREFIXES
    if is_short and is_in_supplement:
        return True
    if is_short or is_in_supplement:
        return _starts_with_abstract_code(work, ours)
    return False


def _starts_with_abstract_code(work: Work, ours: Title) -> bool:
    """Returns whether the work's title has a code such as "P412", which ours lacks, before our first word."""
    code = _ABSTRACT_CODE.match(work.title)
    if not code or ours.squeezed.startswith(Title(code[0]).squeezed):
        return False
    after_code = Title(work.title[code.end() :])
    return after_code.words[:1] == ours.words[:1]
