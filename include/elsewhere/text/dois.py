"""DOIs as people write them."""

import re
from urllib.parse import quote, unquote

_DOI = re.compile(r"10\.\d{4,9}/\S+")


def clean_doi(text: str) -> str:
    """The bare lower-case DOI in a URL, a percent-encoded string or one with stray spaces; empty if there is none."""
    text = re.sub(r"[\s\u200b\ufeff]+", "", unquote(unquote(text)))
    if "://" in text:
        text = re.sub(r"\?\w+=.*|#[a-zA-Z].*", "", text)
    found = _DOI.search(text)
    return found[0].rstrip(".,;").lower() if found else ""


def doi_url(doi: str) -> str:
    return "https://doi.org/" + quote(doi, safe="/")
