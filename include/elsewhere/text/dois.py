"""Finds the DOI in what people paste: a bare one, a citation, or the address of a publisher's page."""

import re
from urllib.parse import quote, unquote

_START = re.compile(r"10\s?\.\s?\d{4,9}\s?/")
_DOI = re.compile(r"10\.\d{4,9}/\S+")
# What ends a DOI: another one, an address, or a remark in brackets.
_END = re.compile(r"[\s;,|]\s?(?:https?://|doi\b|10\.\d{4,9}/)|\s[(\[]", re.I)
# What publishers add to a DOI in the address of one view of the paper.
_VIEW = re.compile(
    r"/(?:full(?:-?text)?|abstract|abs|e?pdf|epub|html|xml|meta|summary|references|figures|tables|metrics|citedby"
    r"|download|suppinfo|(?:suppl_file|asset)/.*)(?:\.\w{3,4})?$"
)
# bioRxiv's "123456v2.full.pdf". Other servers' "/v2", ".v2" and "_v2" are part of the DOI.
_FILE_OR_VERSION = re.compile(
    r"(?:(?<=\d)v\d{1,2})?(?:\.(?:full(?:-text)?|abstract|short|long|pdf|html?|article-\w+|supplementary-material)"
    r"(?:\+html)?)*$"
)
# Oxford University Press adds a number of its own.
_OXFORD_PAGE = re.compile(r"^(10\.1093/[a-z]+/[a-z]+\d+)/\d{5,}(?:/.*)?$")
_QUERY_OR_ANCHOR = re.compile(r"\?\w*(?:=.*)?$|#[a-z].*|;jsessionid=.*")
_REST_OF_QUERY = re.compile(_QUERY_OR_ANCHOR.pattern + "|&.*")
_ZERO_WIDTH = re.compile("[\u200b\ufeff]")
_BIORXIV = "10.1101/"


def clean_doi(text: str) -> str:
    """Returns the first DOI in the text, bare and in lower case, or "" if there is none.

    It may be part of an address, be percent-encoded once or twice, or have stray spaces.
    """
    text = _ZERO_WIDTH.sub("", unquote(unquote(text)))
    start = _START.search(text)
    if not start:
        return ""
    word_before = text[: start.start()].lower().rpartition(" ")[2]
    written = _END.split(text[start.start() :])[0]
    doi = "".join(written.split()).rstrip(".,;|•").lower()
    doi = _without_page_parts(doi, word_before).rstrip(".,;")
    return doi if _DOI.fullmatch(doi) else ""


def _without_page_parts(doi: str, word_before: str) -> str:
    """Cuts off what a publisher's address adds after the DOI. Outside an address, most such endings are the DOI's."""
    is_in_address = "/" in word_before and "." in word_before
    if is_in_address:
        is_in_query = "?" in word_before
        ending = _REST_OF_QUERY if is_in_query else _QUERY_OR_ANCHOR
        doi = ending.sub("", doi).rstrip("/")
    is_publishers_page = is_in_address and not re.search(r"doi\.org/$", word_before)
    if is_publishers_page or doi.startswith(_BIORXIV):
        doi = _VIEW.sub("", doi)
        doi = _FILE_OR_VERSION.sub("", doi)
        doi = _OXFORD_PAGE.sub(r"\1", doi)
    return _VIEW.sub("", doi)


def doi_url(doi: str) -> str:
    return "https://doi.org/" + quote(doi, safe="/")
