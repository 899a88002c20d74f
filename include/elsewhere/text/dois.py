"""DOIs as people write them."""

import re
from urllib.parse import quote, unquote

_START = re.compile(r"10\s?\.\s?\d{4,9}\s?/")
_DOI = re.compile(r"10\.\d{4,9}/\S+")
_ANOTHER = re.compile(r"[\s;,|]\s?(?:https?://|doi\b|10\.\d{4,9}/)|\s[(\[]", re.I)  # or a remark in brackets


def clean_doi(text: str) -> str:
    """The first DOI in a URL, a percent-encoded string or one with stray spaces, bare and in lower case; or nothing."""
    text = re.sub("[\u200b\ufeff]", "", unquote(unquote(text)))
    if not (start := _START.search(text)):
        return ""
    doi = "".join(_ANOTHER.split(text[start.start() :])[0].split())
    if "://" in text[: start.start()]:
        doi = re.sub(r"\?\w+=.*|#[a-zA-Z].*", "", doi)
    doi = doi.rstrip(".,;|•").lower()
    return doi if _DOI.fullmatch(doi) else ""


def doi_url(doi: str) -> str:
    return "https://doi.org/" + quote(doi, safe="/")
