"""Search a local copy of Crossref: write-once tantivy shards, in which a later record of a DOI hides earlier ones."""

import json
from collections.abc import Sequence
from datetime import date
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import orjson
import tantivy
from tantivy import Occur, Query

from elsewhere.errors import InputError
from elsewhere.records import Manuscript, Work, digest
from elsewhere.sources.crossref_record import parse_work
from elsewhere.sources.notices import judged_together
from elsewhere.sources.registrations import registration_days
from elsewhere.sources.source import PAPER_TYPES, ROWS, query_names
from elsewhere.text.names import family_words
from elsewhere.text.periods import first_day
from elsewhere.text.titles import terms, words

FORMAT = 1
MANIFEST = "shard.json"
_QUERY_TERMS = 40


def _schema() -> tantivy.Schema:
    builder = tantivy.SchemaBuilder()
    builder.add_text_field("text", tokenizer_name="whitespace", index_option="freq")
    builder.add_text_field("doi", tokenizer_name="raw", index_option="basic")
    builder.add_text_field("type", tokenizer_name="raw", index_option="basic")
    builder.add_bytes_field("record", stored=True)
    return builder.build()


SCHEMA = _schema()


def search_terms(title: str, families: list[str]) -> list[str]:
    # Names are marked, so that an author called Brown does not find papers on brown dwarfs.
    return terms(words(title)) + [f"@{word}" for family in families for word in family_words(family)]


def shards(folder: Path) -> list[tuple[Path, dict[str, Any]]]:
    """The finished shards with their manifests, oldest first."""
    found = [(file.parent, json.loads(file.read_text())) for file in sorted(folder.glob(f"[!.]*/{MANIFEST}"))]
    if any(manifest["format"] > FORMAT for _, manifest in found):
        raise InputError(f"The snapshot in {folder} was built by a later release. Upgrade Elsewhere.")
    return found


def snapshot_mark(built: list[tuple[Path, dict[str, Any]]]) -> str:
    """The same for the same data files, wherever they lie and however they were shared out."""
    fingerprints = {fingerprint for _, manifest in built for fingerprint in manifest["files"]}
    return f"snapshot:{digest(*sorted(fingerprints))}"


class Snapshot:
    threads = 1  # more cores are used by more processes

    def __init__(self, folder: Path) -> None:
        self._shards = shards(folder)
        self.mark = snapshot_mark(self._shards)
        self._searchers = [tantivy.Index.open(str(path)).searcher() for path, _ in self._shards]
        if not self._searchers:
            raise InputError(f"There is no snapshot in {folder}. Build one with: elsewhere index PATH")
        self._size = sum(searcher.num_docs for searcher in self._searchers)
        self._frequency = lru_cache(maxsize=200_000)(lambda term: self._count("text", term))

    def complete_until(self, today: date) -> date:
        """The newest registration. One that lies in the future is a mistake, and says nothing."""
        return max((day for day in self._registration_days if day <= today), default=today)

    @cached_property
    def _registration_days(self) -> set[date]:
        return {first_day(day) for path, manifest in self._shards for day in registration_days(path, manifest)}

    def search(self, manuscript: Manuscript, types: Sequence[str] = PAPER_TYPES) -> list[Work]:
        wanted = [
            term for term in set(search_terms(manuscript.title, query_names(manuscript))) if self._frequency(term)
        ]
        wanted.sort(key=lambda term: (self._frequency(term), term))
        query = _any_of("text", wanted[:_QUERY_TERMS])
        if tuple(types) != PAPER_TYPES:  # other types have no text, and need no filter
            kinds = Query.const_score_query(_any_of("type", types), 0.0)
            query = Query.boolean_query([(Occur.Must, query), (Occur.Must, kinds)])
        hits = [
            (score, searcher, address)
            for searcher in self._searchers
            for score, address in searcher.search(query, ROWS, count=False).hits
        ]
        hits.sort(key=lambda hit: -hit[0])
        works: dict[str, Work] = {}
        for score, searcher, address in hits:
            record = orjson.loads(searcher.doc(address)["record"][0])
            doi = record["DOI"]
            if doi not in works:
                record = self._latest(doi) if self._count("doi", doi) > 1 else record
                works[doi] = self._with_notices(parse_work(record | {"score": score}, len(works) + 1))
            if len(works) == ROWS:
                break
        return list(works.values())

    def fetch(self, dois: Sequence[str]) -> dict[str, Work]:
        return {doi: self._with_notices(parse_work(self._latest(doi))) for doi in dois if self._count("doi", doi)}

    def _with_notices(self, work: Work) -> Work:
        """A notice may come in a later file than its paper, whose record is then not deposited again."""
        dois = [doi for _, manifest in self._shards for doi in manifest.get("notices", {}).get(work.doi, ())]
        return judged_together([work, *(parse_work(self._latest(doi)) for doi in dois)])[0] if dois else work

    def _count(self, field: str, term: str) -> int:
        return sum([searcher.doc_freq(field, term) for searcher in self._searchers])

    def _latest(self, doi: str) -> dict[str, Any]:
        searcher = next(searcher for searcher in reversed(self._searchers) if searcher.doc_freq("doi", doi))
        hits = searcher.search(_any_of("doi", [doi]), searcher.doc_freq("doi", doi), count=False).hits
        records = [orjson.loads(searcher.doc(address)["record"][0]) for _, address in hits]
        return dict(max(records, key=lambda record: record["position"]))


def _any_of(field: str, values: Sequence[str]) -> Query:
    option = "freq" if field == "text" else "basic"
    return Query.boolean_query([(Occur.Should, Query.term_query(SCHEMA, field, value, option)) for value in values])
