"""Any number of made-up records in which words and names keep the frequencies that they have in real ones."""

import random
from pathlib import Path

import orjson

from elsewhere.snapshot.build.data_files import Records, data_files, read_records

ABSTRACT_SHARE = 1 / 3
_FILE_RECORDS = 50_000


def _records(works: Path) -> Records:
    return (record for file in data_files(works) for record in read_records(file, print))


class Corpus:
    """A record joins halves of two real titles to a third paper's team. The pieces are kept as JSON, for speed."""

    def __init__(self, works: Path, works_with_abstracts: Path) -> None:
        self._heads, self._tails, self._teams, self._rests = [], [], [], []
        for record in _records(works):
            title = " ".join(record.pop("title", None) or [""]).split()
            self._heads.append(orjson.dumps(" ".join(title[: len(title) // 2]))[:-1])
            self._tails.append(orjson.dumps(" ".join(title[len(title) // 2 :]))[1:])
            self._teams.append(orjson.dumps(record.pop("author", [])))
            del record["DOI"]
            self._rests.append(orjson.dumps(record)[1:])
        abstracts = filter(None, (record.get("abstract") for record in _records(works_with_abstracts)))
        self._abstracts = [b'"abstract":%b,' % orjson.dumps(abstract) for abstract in abstracts]

    def write(self, folder: Path, start: int, end: int) -> None:
        """The records with these numbers, as data files."""
        folder.mkdir()
        for first in range(start, end, _FILE_RECORDS):
            dice, count = random.Random(first), min(_FILE_RECORDS, end - first)
            pieces = (self._tails, self._teams, self._abstracts)
            drawn = zip(*(dice.choices(piece, k=count) for piece in pieces), strict=True)
            with (folder / f"{first}.jsonl").open("wb", buffering=2**20) as out:
                for number, (tail, team, abstract) in enumerate(drawn, first):
                    at = number % len(self._heads)
                    abstract = abstract if dice.random() < ABSTRACT_SHARE else b""
                    parts = number, self._heads[at], tail, team, abstract, self._rests[at]
                    out.write(b'{"DOI":"10.5555/made.%d","title":[%b %b],"author":%b,%b%b\n' % parts)
