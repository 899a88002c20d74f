"""Identifiers of articles and journals, as sheets spell them."""

import re

from elsewhere.text.dois import clean_doi


def _pmid(text: str) -> str:
    found = re.fullmatch(r"(?:pmid\W*|https?://\S*pubmed\S*/)?([1-9][0-9]{0,8})(?:\.0|/)?", text.strip(), re.I)
    return found[1] if found else ""


def _pmcid(text: str) -> str:
    found = re.search(r"(?:PMC\s*|^)([1-9][0-9]{0,8})(?:\.\d+)?/?$", text.strip(), re.I)
    return f"PMC{found[1]}" if found else ""


CLEANERS = {"doi": clean_doi, "pmid": _pmid, "pmcid": _pmcid}
