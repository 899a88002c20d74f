"""Prepares a record for linking: it cleans the fields that are shown, and hashes the forms that are compared.

Hashes keep a million records small.
"""

import re
from hashlib import blake2b
from typing import Any

from elsewhere.records import Author
from elsewhere.text.dates import year_in
from elsewhere.text.dois import clean_doi
from elsewhere.text.languages import language_of
from elsewhere.text.names import family_words
from elsewhere.text.plain import plain
from elsewhere.text.titles import words

_BETWEEN_REFERENCES = re.compile(r"""[\s;,|\[\]'"]+(?:https?://(?:dx\.)?doi\.org/|doi:)?""")


def hashed(text: str) -> int:
    """Returns a 64-bit hash of the text, or 0 for an empty one, which agrees with nothing."""
    if not text:
        return 0
    eight_bytes = blake2b(text.encode(errors="replace"), digest_size=8).digest()
    return int.from_bytes(eight_bytes, signed=True)


def _references_in(cell: str) -> set[str]:
    # The added space lets the pattern take the "doi:" off the first reference too.
    return set(_BETWEEN_REFERENCES.split(" " + cell.lower())) - {""}


def prepared(source: str, fields: dict[str, str], authors: tuple[Author, ...]) -> dict[str, Any]:
    """Returns a row of `PREPARED`. `fields` holds the text of whichever columns the corpus has."""
    title = plain(fields.get("title", ""))
    abstract = plain(fields.get("abstract", ""))
    doi = clean_doi(fields.get("doi", ""))
    year = year_in(fields.get("year", ""))
    references = _references_in(fields.get("references", ""))
    # The last word alone, since sources split a double family name in different places.
    names = {word for author in authors for word in family_words(author.family)[-1:]}
    shown = fields | {"title": title, "abstract": abstract, "doi": doi, "year": year}
    return {
        **{name: value or None for name, value in shown.items()},
        "source": source,
        "title_language": language_of(title),
        "abstract_language": language_of(abstract),
        "title_key": hashed("".join(words(title))),
        "abstract_key": hashed("".join(words(abstract))),
        "doi_key": hashed(doi),
        "references_key": hashed(" ".join(sorted(references))),
        "year_key": year or 0,
        "names_key": hashed(" ".join(sorted(names))),
    }
