"""Cleans an article's DOI, PubMed id and PubMed Central id, however a sheet spells them."""

import re

from elsewhere.text.dois import clean_doi


def _clean_pmid(text: str) -> str:
    """Returns the bare number in "PMID: 123", in a link to PubMed, or in a spreadsheet's "123.0"."""
    found = re.fullmatch(r"(?:pmid\W*|https?://\S*pubmed\S*/)?([1-9][0-9]{0,8})(?:\.0|/)?", text.strip(), re.I)
    return found[1] if found else ""


def _clean_pmcid(text: str) -> str:
    """Returns "PMC123" for "pmc 123", for a link that ends so, or for the bare number."""
    found = re.search(r"(?:PMC\s*|^)([1-9][0-9]{0,8})(?:\.\d+)?/?$", text.strip(), re.I)
    return f"PMC{found[1]}" if found else ""


# Each returns "" for a text that holds no such identifier.
CLEANERS = {"doi": clean_doi, "pmid": _clean_pmid, "pmcid": _clean_pmcid}
