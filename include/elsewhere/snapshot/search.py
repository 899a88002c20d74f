"""Searches a local copy of Crossref, and fetches its records by DOI.

The copy is a folder of shards that are written once. A later record of a DOI hides the earlier ones.
"""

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
from elsewhere.snapshot.index.manifests import all_batches, batches_since
from elsewhere.snapshot.index.names import Version
from elsewhere.snapshot.index.ranking import Ranking
from elsewhere.snapshot.index.record_blocks import Record
from elsewhere.snapshot.index.registrations import registration_days
from elsewhere.snapshot.index.shard import KeyedShard
from elsewhere.snapshot.index.shard_formats import open_shards
from elsewhere.snapshot.index.tantivy_shard import TantivyRanking, TantivyShard
from elsewhere.snapshot.sync.coverage import read_coverage, snapshot_version
from elsewhere.text.notices import judged_together
from elsewhere.text.periods import first_day
from elsewhere.text.spans import Span


class Snapshot:
    """Offers the snapshot as a `Source`, as it was when it was opened."""

    threads = 1  # more cores are used by more processes

    def __init__(self, folder: Path) -> None:
        self._coverage = read_coverage(folder)  # first, so that it promises no more than the shards hold
        self._shards = open_shards(folder)
        if not self._shards:
            raise InputError(
                f"There is no snapshot in {folder}. Build one with: elsewhere index PATH, or elsewhere sync --from DATE"
            )
        listed = [(shard.path, shard.manifest) for shard in self._shards]
        self.version = snapshot_version(listed, self._coverage)
        self._batches = all_batches(listed)
        # The manuscripts of a run were last searched at only a few different versions.
        self._batches_since = lru_cache(maxsize=64)(self._find_batches_since)
        self._rankings_since = lru_cache(maxsize=8)(self._make_rankings_since)

    def complete_until(self, today: date) -> date:
        """Returns the last day whose registrations it holds. With data files alone, that is their newest one."""
        if self._coverage:
            return self._coverage.with_files(self._shards, today).complete_until(today)
        # A registration in the future is a mistake, and says nothing.
        return max((day for day in self._registration_days if day <= today), default=today)

    def gaps(self, today: date) -> list[Span]:
        if not self._coverage:
            return []
        return self._coverage.with_files(self._shards, today).gaps(today)

    def search(self, manuscript: Manuscript, types: Sequence[str] = PAPER_TYPES) -> list[Work]:
        records = self.best_records(manuscript, types)
        return [self.work_from(record, rank) for rank, record in enumerate(records, 1)]

    def fetch(self, dois: Sequence[str]) -> dict[str, Work]:
        records = ((doi, self.latest_record(doi)) for doi in dois)
        return {doi: self.work_from(record) for doi, record in records if record}

    def best_records(self, manuscript: Manuscript, types: Sequence[str] = PAPER_TYPES, since: str = "") -> list[Record]:
        """Returns a search's results before they are parsed.

        If `since` is a version that the snapshot `has_had`, only the records that came later are searched.
        """
        results_by_format = [ranking.best(manuscript, types) for ranking in self._rankings_since(since)]
        # The scores of two formats cannot be compared, so their results take turns.
        return [record for same_rank in zip_longest(*results_by_format) for record in same_rank if record]

    def latest_record(self, doi: str) -> Record | None:
        """Returns the current record of a DOI, unparsed, or None if it has none."""
        found = [(shard.recency(record), record) for shard in self._shards for record in shard.records_of(doi)]
        if not found:
            return None
        _, latest = max(found, key=lambda pair: pair[0])
        return latest

    def work_from(self, record: Record, rank: int | None = None) -> Work:
        """Parses a record, and applies the notices that the snapshot holds about it.

        A notice may come in a later file than its paper, whose record is then not deposited again.
        """
        if self._files_day:
            record = {FETCHED_ON: self._files_day} | record  # a record that a sync has fetched keeps its own day
        work = parse_work(record, rank)
        if work.doi not in self._notices:
            return work
        notice_records = [self.latest_record(doi) for doi in sorted(self._notices[work.doi])]
        notices = [parse_work(notice) for notice in notice_records if notice]
        return judged_together([work, *notices])[0]

    def has_had(self, version: str) -> bool:
        """Tells whether this is the snapshot that had that version, with or without later additions."""
        return self._batches_since(version) is not None

    def has_news_of(self, doi: str, version: str) -> bool:
        """Tells whether a DOI's work may differ from what it was at a version that the snapshot `has_had`."""
        if doi in self._notices:
            return True
        was_synced = bool(Version.parse(version).days)
        if not was_synced and self._files_day:  # the first sync has given its citation count a day
            return True
        new_batches = self._batches_since(version) or set()
        grown = (shard for shard in self._shards if shard.has_any_of(new_batches))
        return any(record["batch"] in new_batches for shard in grown for record in shard.records_of(doi))

    def _find_batches_since(self, version: str) -> set[str] | None:
        """Returns the ids of the batches that came after a version, or None if it is not one of this snapshot's."""
        content_then = Version.parse(version).content
        if content_then == Version.parse(self.version).content:
            return set()
        return batches_since(self._batches, content_then)

    def _make_rankings_since(self, version: str) -> list[Ranking | TantivyRanking]:
        """Returns a ranking for each format of shard, over what came after a version, or over all if it is unknown."""
        new_batches = self._batches_since(version)
        searched = [shard for shard in self._shards if shard.size]
        if new_batches is not None:
            searched = [shard for shard in searched if shard.has_any_of(new_batches)]
        keyed = [shard for shard in searched if isinstance(shard, KeyedShard)]
        earlier = [shard for shard in searched if isinstance(shard, TantivyShard)]
        rankings: list[Ranking | TantivyRanking] = []
        if keyed:
            rankings.append(Ranking(keyed, self._shards, new_batches))
        if earlier:
            rankings.append(TantivyRanking(earlier, self._shards))
        return rankings

    @cached_property
    def _files_day(self) -> str:
        """Returns the data files' last day if the snapshot has been synced, and otherwise an empty text.

        That day dates the citation counts that came in files, since syncs move the snapshot's own last day on.
        """
        if not self._coverage:
            return ""
        day = self._coverage.with_files(self._shards, date.today()).files_until
        return day.isoformat() if day else ""

    @cached_property
    def _registration_days(self) -> set[date]:
        return {first_day(day) for shard in self._shards for day in registration_days(shard)}

    @cached_property
    def _notices(self) -> dict[str, set[str]]:
        """Returns, for the DOI of each paper that has notices, the DOIs of those notices."""
        notices = defaultdict(set)
        for shard in self._shards:
            for doi, its_notices in shard.manifest.get("notices", {}).items():
                notices[doi].update(its_notices)
        return notices
