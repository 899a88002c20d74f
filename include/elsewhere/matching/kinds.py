"""Tells what kind of record a work is: an article, a preprint, or something that only bears a paper's title.

Corrections, replies, reviews, summaries and meeting abstracts repeat the title and often the authors. They are told
apart by rules and not by the model, so that no retraining unlearns them.
"""

import re
from functools import lru_cache
from typing import Literal

from elsewhere.matching.extent import has_at_most, has_lone_page, may_be_in_supplement, page_count, shows_a_paper
from elsewhere.matching.meeting_abstracts import is_in_series_of_abstracts, is_meeting_abstract, is_posted_abstract
from elsewhere.matching.titles import Title, title_of
from elsewhere.records import Author, Work
from elsewhere.services.source import is_cochrane_review
from elsewhere.text.labels import read_label
from elsewhere.text.names import family_words
from elsewhere.text.titles import fold, words

Kind = Literal[
    "article", "preprint", "notice", "reply", "review_report", "book_review", "abstract", "supplement", "not_a_paper",
    "news", "summary", "video", "deleted",
]  # fmt: skip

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
# What comes before a label that ends a title.
_LABEL_START = r"(?:[:(\[—–]|[.?]\s|\s-)\s*"
_SUMMARY = (
    r"(?:(?:plain[- ](?:language|english)|lay(?:person)?|patient(?:[- ]friendly)?|executive|research|article|visual)"
    r" summary|summary for (?:patients|policymakers)|(?:visual|graphical|lay) abstract|infographic|synopsis)"
)
_VIDEO = (
    r"(?:(?:video|audio)[- ](?:abstract|summary|byte|presentation|interview)|(?:author |supplementary )?video|podcast"
    r"|vodcast)"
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
        r"|retraction (?:note|notice|statement)|(?:correction|retraction) for .{2,60} et al\b"
        rf"|(?:notice of reinstatement|reinstatement(?: not\w+)?(?: of| to| for)?{_LABEL_END}))"
        r"|[:(\[]\s*(?:erratum|corrigendum|correction|addendum|retraction)\W*$|\(vol \d+, pg"
    ),
    "reply": re.compile(
        r"^\W*(?:(?:the )?authors?\W{0,2}s?\W? (?:reply|response|respond)|(?:in |a )?(?:reply|rejoinder)\b"
        rf"|re\s*:|in response\b"
        rf"|response(?:{_LABEL_END}| to(?:{_LABEL_END}| (?:the |a )?(?:comment|letter|reviewer)| .*et al))"
        rf"|(?:a |editorial |invited )?comment(?:s|ary)?(?:{_LABEL_END}| (?:on|to|regarding)\b)"
        rf"|letter (?:to the editor|regarding|by|re)\b|(?:discussion|closure)(?: of| on| to)?{_LABEL_END})"
        r"|(?:[:(\[—–]|\s-|[a-z]-)\s*(?:(?:a |in |authors?\W{0,2}s? )?reply|comment|rejoinder)\W*$"
        rf"|{_LABEL_START}(?:an? |in |the )?(?:authors?\W{{0,2}}s?\W? )?(?:(?:reply|rejoinder) to\b|comments? on\b"
        r"|response\W*$|responses? to (?:the |a )?(?:comment|letter|critics|reviewer|editor|discussion|.*et al\b))"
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
        r"|(?:supplementa\w+|suppl?\.?|extended data|source data) .{0,60}\b(?:from|for)\s*[\"“]"
        r"|supplementa\w+ (?:methods?|legends?|text|notes?|movies?|videos?|appendix|references|results|data ?sets?)\b"
        r"|(?:figures?|tables?|movies?|videos?|appendix|data ?set|additional file|extended data \w+) s?\d+\w?\b.{0,40}"
        r"\b(?:from|of)\b"
        r"|(?:(?:front |back |inside )+cover|cover (?:picture|feature|image))\s*:|frontispiece\s*:|cheminform abstract)"
    ),
    "summary": re.compile(
        rf"^\W*(?:an? )?(?:{_SUMMARY}(?:{_LABEL_END}| (?:of|for) ?[:\"“‘])|summary(?: of)?\s*[:\"“‘]"
        r"|(?:plain[- ](?:language|english)|lay) summary\b)"
        rf"|{_LABEL_START}(?:an? )?(?:{_SUMMARY}\W*$|(?:plain[- ](?:language|english)|lay) summary\b)"
    ),
    "video": re.compile(
        rf"^\W*(?:{_VIDEO}\s*(?:[:\]|]|[-–—]\s)|video (?:abstract|summary) (?:of|for)\b)|{_LABEL_START}{_VIDEO}\W*$"
    ),
    "news": re.compile(
        r"^\W*(?:(?:research )?(?:news|digest|highlights?|round-?up|spotlight)|news (?:and|&) views|(?:news )?in brief"
        r"|journal (?:club|watch|scan)|press release|editor.?s.? (?:highlight|summary))\s*(?:[:\]|]|[-–—]\s)"
    ),
}
# Openings that ordinary titles have too, as in "Correction for attenuation" and "Data from wearable sensors". Each is
# a label only where the manuscript's title lacks its stem.
_OPENINGS: tuple[tuple[Kind, re.Pattern[str], str], ...] = (
    ("notice", re.compile(r"\W*correction for\b"), "correct"),
    ("notice", re.compile(r"\W*retraction for\b"), "retract"),
    ("supplement", re.compile(r"\W*data(?: ?sets?)? from\b"), "data"),
    ("supplement", re.compile(r"\W*supplementa(?:ry|l)\b.{0,60} from\b"), "supplement"),
)
# The containers and DOIs that hold nothing else.
_DELETED = re.compile(r"\bdeleted dois?\b", re.I)
_VIDEO_SERIES = re.compile(r"(?<![-\w])(?:videos|podcasts?|video abstracts)$|^asvide$", re.I)
_SUMMARY_SERIES = re.compile(r"\bsummaries\b|^cochrane clinical answers$", re.I)
_DIGEST_SERIES = re.compile(r"\bjournal watch\b|\bresearch highlights\b|^(?:reactions|inpharma) weekly$", re.I)
_NEWS_DOI = "10.1038/d41586-"  # Nature's news pages
_POSTED_DATA_PREFIX = "10.1158/"  # AACR posts each article's data, figures and tables, and no preprints
_NEWS_SERIES = re.compile(r"\b(?:news|digest)$", re.I)  # which may hold papers too
_PAGE_OR_TWO = 2
_SHORTEST_BYLINE = 6  # characters


def kind_of(work: Work, ours: Title, authors: tuple[Author, ...] = ()) -> Kind:
    """Returns what kind of record the work is, as a candidate for a manuscript with this title and these authors.

    The manuscript matters because one that is itself a comment or a reply may be published as one.
    """
    if work.type == "peer-review":
        return "review_report"
    if not _has_type_of_a_paper(work):
        return "not_a_paper"
    if _DELETED.search(work.journal):
        return "deleted"

    title = work.full_title
    if (work.retracted or work.withdrawn) and not work.is_notice:
        title = read_label(title).title  # the paper itself may have been retitled "Retraction: …"
    announced = announced_kind(title)
    if announced and announced != announced_kind(ours.text):
        return announced
    if labelled := _kind_by_opening(work, ours) or _kind_by_place(work):
        return labelled
    if is_preprint(work):
        return "preprint"
    if work.is_notice and not announced:
        return "notice"
    if _is_review_of_our_book(work, ours, authors):
        return "book_review"
    if is_meeting_abstract(work, ours):
        return "abstract"
    if _is_news_item(work):
        return "news"
    return "article"


def doubt_of_full_publication(work: Work) -> str:
    """Returns why an article's record does not prove a full publication, as a phrase for an editor, or "" if it does.

    A record without pages raises no doubt by itself, since a paper is online before it has any.
    """
    if shows_a_paper(work):
        return ""
    if may_be_in_supplement(work):
        return "it seems to be in a supplement"
    if is_in_series_of_abstracts(work):
        return "it is in a series of abstracts"
    if has_at_most(work, _PAGE_OR_TWO):
        return "it has only one page" if page_count(work) == 1 else "it has only two pages"
    if has_lone_page(work):
        return "it may have only one page"
    if work.type in ("other", ""):
        return "its record does not say that it is an article"
    return ""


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
    if _kind_by_place(work) or _DELETED.search(work.journal):
        return False
    if work.type in _PREPRINT_TYPES or work.doi.startswith(_PREPRINT_PREFIXES):
        return True
    return _is_preprint_series(work.journal) or bool(_COPERNICUS_DISCUSSION.match(work.doi))


@lru_cache(maxsize=10_000)
def _is_preprint_series(journal: str) -> bool:
    return bool(_PREPRINT_SERIES.search(journal))


def _has_type_of_a_paper(work: Work) -> bool:
    if work.type in _ARTICLE_TYPES or work.type in _PREPRINT_TYPES:
        return True
    return is_cochrane_review(work.type, work.doi, work.journal)


def _kind_by_opening(work: Work, ours: Title) -> Kind | None:
    """Returns the kind that the first words of the work's title show, if they are an addition to our title."""
    title = work.title.lower()
    for kind, opening, stem in _OPENINGS:
        if opening.match(title) and title.count(stem) > ours.text.lower().count(stem) and not shows_a_paper(work):
            return kind
    return None


def _kind_by_place(work: Work) -> Kind | None:
    """Returns the kind that the work's container or DOI shows, or None where that may hold papers."""
    if is_posted_abstract(work):
        return "abstract"
    if work.type == "posted-content" and work.doi.startswith(_POSTED_DATA_PREFIX):
        return "supplement"
    kind = "news" if work.doi.startswith(_NEWS_DOI) else _kind_of_series(work.journal)
    return kind if kind and not shows_a_paper(work) else None


@lru_cache(maxsize=10_000)
def _kind_of_series(journal: str) -> Kind | None:
    if _VIDEO_SERIES.search(journal):
        return "video"
    if _SUMMARY_SERIES.search(journal):
        return "summary"
    return "news" if _DIGEST_SERIES.search(journal) else None


def _is_news_item(work: Work) -> bool:
    """Returns whether the work is a page or two in a journal, and has no authors or stands in a series of news."""
    is_short = has_at_most(work, _PAGE_OR_TWO) or has_lone_page(work)
    if work.type != "journal-article" or not is_short or shows_a_paper(work):
        return False
    if work.retracted or work.withdrawn:  # a publisher may strip such a paper of its authors and pages
        return False
    return not work.authors or bool(_NEWS_SERIES.search(work.journal))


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
