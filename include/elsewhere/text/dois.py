"""DOIs as people write them."""

import re
from urllib.parse import quote, unquote

_START = re.compile(r"10\s?\.\s?\d{4,9}\s?/")
_DOI = re.compile(r"10\.\d{4,9}/\S+")
_ANOTHER = re.compile(r"[\s;,|]\s?(?:https?://|doi\b|10\.\d{4,9}/)|\s[(\[]", re.I)  # or a remark in brackets
_VIEW = re.compile(
    r"/(?:full(?:-?text)?|abstract|abs|e?pdf|epub|html|xml|meta|summary|references|figures|tables|metrics|citedby"
    r"|download|suppinfo|(?:suppl_file|asset)/.*)(?:\.\w{3,4})?$"
)
# bioRxiv's "123456v2.full.pdf". Other servers' "/v2", ".v2" and "_v2" are part of the DOI.
_FILE_OR_VERSION = re.compile(
    r"(?:(?<=\d)v\d{1,2})?(?:\.(?:full(?:-text)?|abstract|short|long|pdf|html?|article-\w+|supplementary-material)"
    r"(?:\+html)?)*$"
)
_OXFORD_PAGE = re.compile(r"^(10\.1093/[a-z]+/[a-z]+\d+)/\d{5,}(?:/.*)?$")


def _without_page_parts(doi: str, before: str) -> str:
    """A publisher's address goes on after the DOI. Elsewhere such an ending may be the DOI's own."""
    is_address = "/" in before and "." in before
    if is_address:
        doi = re.sub(r"\?\w*(?:=.*)?$|#[a-z].*|;jsessionid=.*" + "|&.*" * ("?" in before), "", doi).rstrip("/")
    if doi.startswith("10.1101/") or (is_address and not re.search(r"doi\.org/$", before)):
        doi = _OXFORD_PAGE.sub(r"\1", _FILE_OR_VERSION.sub("", _VIEW.sub("", doi)))
    return _VIEW.sub("", doi)


def clean_doi(text: str) -> str:
    """The first DOI in a URL, a percent-encoded string or one with stray spaces, bare and in lower case; or nothing."""
    text = re.sub("[\u200b\ufeff]", "", unquote(unquote(text)))
    if not (start := _START.search(text)):
        return ""
    doi = "".join(_ANOTHER.split(text[start.start() :])[0].split()).rstrip(".,;|•").lower()
    doi = _without_page_parts(doi, "".join(text[: start.start()].lower().split(" ")[-1:])).rstrip(".,;")
    return doi if _DOI.fullmatch(doi) else ""


def doi_url(doi: str) -> str:
    return "https://doi.org/" + quote(doi, safe="/")
