"""Search a local copy of Crossref: write-once shards, in which a later record of a DOI hides earlier ones."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from functools import cached_property, lru_cache
from itertools import zip_longest
from pathlib import Path

from elsewhere.errors import InputError
from elsewhere.records import Manuscript, Work
from elsewhere.services.crossref_record import FETCHED_ON, parse_work
from elsewhere.services.source import PAPER_TYPES
from elsewhere.snapshot.index.manifests import all_batches, batches_since, snapshot_version
from elsewhere.snapshot.index.ranking import Ranking
from elsewhere.snapshot.index.record_blocks import Record
from elsewhere.snapshot.index.registrations import days_in
from elsewhere.snapshot.index.shard import KeyedShard
from elsewhere.snapshot.index.shard_formats import open_shards
from elsewhere.snapshot.index.tantivy_shard import TantivyRanking, TantivyShard
from elsewhere.snapshot.sync.coverage import read_coverage, with_days, without_days
from elsewhere.text.notices import judged_together
from elsewhere.text.periods import first_day
from elsewhere.text.spans import Span


class Snapshot:
    threads = 1  # more cores are used by more processes

    def __init__(self, folder: Path) -> None:
        self._coverage = read_coverage(folder)  # first, so that it promises no more than the shards hold
        self._shards = open_shards(folder)
        if not self._shards:
            raise InputError(
                f"There is no snapshot in {folder}. Build one with: elsewhere index PATH, or elsewhere sync --from DATE"
            )
        built = [(shard.path, shard.manifest) for shard in self._shards]
        self.version, self._batches = with_days(snapshot_version(built), self._coverage), all_batches(built)
        self._new_batches = lru_cache(maxsize=64)(self._batches_since)
        self._rankings = lru_cache(maxsize=8)(self._rankings_since)

    def complete_until(self, today: date) -> date:
        """Of files alone, the newest registration. One that lies in the future is a mistake, and says nothing."""
        if self._coverage:
            return self._coverage.with_files(self._shards, today).complete_until(today)
        return max((day for day in self._registration_days if day <= today), default=today)

    def gaps(self, today: date) -> list[Span]:
        return self._coverage.with_files(self._shards, today).gaps(today) if self._coverage else []

    @cached_property
    def _files_day(self) -> str:
        """Once syncs have moved a snapshot on, its last day no longer dates the counts that came in files."""
        day = self._coverage and self._coverage.with_files(self._shards, date.today()).files_until
        return day.isoformat() if day else ""

    @cached_property
    def _registration_days(self) -> set[date]:
        return {first_day(day) for shard in self._shards for day in days_in(shard)}

    def has_had(self, version: str) -> bool:
        """Whether it is the snapshot that had this mark, with or without later additions."""
        return self._new_batches(version) is not None

    def has_news_of(self, doi: str, version: str) -> bool:
        """Whether this DOI's work may differ from what it was at a mark that it `has_had`."""
        was_unsynced = version == without_days(version)
        if doi in self._notices or (was_unsynced and self._files_day):
            return True
        new = self._new_batches(version) or set()
        grown = (shard for shard in self._shards if not new.isdisjoint(shard.orders))
        return any(record["batch"] in new for shard in grown for record in shard.versions(doi))

    def _batches_since(self, version: str) -> set[str] | None:
        then = without_days(version)
        return set() if then == without_days(self.version) else batches_since(self._batches, then)

    def _rankings_since(self, version: str) -> list[Ranking | TantivyRanking]:
        """One for each format, since their scores cannot be compared."""
        new = self._new_batches(version)
        searched = [shard for shard in self._shards if shard.size and (new is None or new & shard.orders.keys())]
        rankings: list[Ranking | TantivyRanking] = []
        if keyed := [shard for shard in searched if isinstance(shard, KeyedShard)]:
            rankings.append(Ranking(keyed, self._shards, new))
        if earlier := [shard for shard in searched if isinstance(shard, TantivyShard)]:
            rankings.append(TantivyRanking(earlier, self._shards))
        return rankings

    def best_records(self, manuscript: Manuscript, types: Sequence[str] = PAPER_TYPES, since: str = "") -> list[Record]:
        """A search's results before they are parsed. With a mark that it `has_had`, only among what came later."""
        found = [ranking.best(manuscript, types) for ranking in self._rankings(since)]
        return [record for records in zip_longest(*found) for record in records if record]

    def search(self, manuscript: Manuscript, types: Sequence[str] = PAPER_TYPES) -> list[Work]:
        return [self.work_from(record, rank) for rank, record in enumerate(self.best_records(manuscript, types), 1)]

    def fetch(self, dois: Sequence[str]) -> dict[str, Work]:
        return {doi: self.work_from(record) for doi in dois if (record := self.latest_record(doi))}

    def latest_record(self, doi: str) -> Record | None:
        versions = [(shard.age_rank(record), record) for shard in self._shards for record in shard.versions(doi)]
        return max(versions, key=lambda version: version[0])[1] if versions else None

    def work_from(self, record: Record, rank: int | None = None) -> Work:
        """A notice may come in a later file than its paper, whose record is then not deposited again."""
        work = parse_work({FETCHED_ON: self._files_day} | record if self._files_day else record, rank)
        notices = filter(None, map(self.latest_record, sorted(self._notices.get(work.doi, ()))))
        return judged_together([work, *map(parse_work, notices)])[0] if work.doi in self._notices else work

    @cached_property
    def _notices(self) -> dict[str, set[str]]:
        notices = defaultdict(set)
        for shard in self._shards:
            for doi, its_notices in shard.manifest.get("notices", {}).items():
                notices[doi].update(its_notices)
        return notices
