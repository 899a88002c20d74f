"""A record as it is published, with a hash of each field's normal form. Hashes keep a million records small."""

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
    return int.from_bytes(blake2b(text.encode(errors="replace"), digest_size=8).digest(), signed=True) if text else 0


def prepared(source: str, fields: dict[str, str], authors: tuple[Author, ...]) -> dict[str, Any]:
    """A row of `PREPARED`, from the text of any of a corpus's columns."""
    title, abstract = plain(fields.get("title", "")), plain(fields.get("abstract", ""))
    doi, year = clean_doi(fields.get("doi", "")), year_in(fields.get("year", ""))
    references = set(_BETWEEN_REFERENCES.split(f" {fields.get('references', '').lower()}")) - {""}
    # The last word alone, since sources split a double family name in different places.
    names = {word for author in authors for word in family_words(author.family)[-1:]}
    shown = fields | {"title": title, "abstract": abstract, "doi": doi, "year": year}
    return {name: value or None for name, value in shown.items()} | {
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
