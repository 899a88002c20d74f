"""Add batches of records to the snapshot. A shard appears whole or not at all, so an interrupted build resumes."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, TypedDict

from elsewhere.errors import InputError
from elsewhere.records import digest
from elsewhere.snapshot.build.data_files import Complain, Records, data_files, is_archive, read_archive, read_records
from elsewhere.snapshot.build.portions import Portion, fingerprints, missing_portions
from elsewhere.snapshot.build.shard_writer import ShardWriter, trimmed, writing_shard
from elsewhere.snapshot.index.manifests import (
    PLANS,
    Batch,
    all_batches,
    folder_lock,
    indexed_files,
    next_number,
    shards,
    snapshot_version,
)

# Bytes of data files in a shard. Each shard adds to every search, and a killed one is built again from its start.
SMALLEST_SHARD, LARGEST_SHARD = 8 * 2**20, 8 * 2**30
STREAMED_SHARD = 5_000_000  # records of a gzipped archive, whose contents are not known beforehand
Portions = dict[str, Portion]


class Indexed(TypedDict):
    records: int
    skipped: int  # as too old
    left_out: int
    complaints: list[str]


def plan_shards(folder: Path, path: Path, workers: int = 2, from_year: int = 0) -> list[str]:
    """Share out what is not yet indexed. Returns the names of all plans that are still to be built."""
    files = fingerprints(folder, data_files(path))
    with folder_lock(folder):
        missing, names = missing_portions(files, all_batches(shards(folder)), from_year), []
        for plan in sorted((folder / PLANS).glob("*.json")):
            planned = json.loads(plan.read_text())
            # An unfinished shard keeps its place in the order, or its old records would hide newer ones.
            if planned.keys() <= missing.keys():
                _write_plan(plan, {mark: missing.pop(mark) for mark in planned})
                names.append(plan.stem)
        for number, group in enumerate(_share_out(missing, workers), next_number(folder)):
            names.append(f"{number:06}")
            _write_plan(folder / PLANS / f"{names[-1]}.json", group)
    return names


def _share_out(portions: Portions, workers: int) -> list[Portions]:
    """In their order. A gzipped archive is planned alone, and so is what must take the place of an earlier batch."""
    target = min(max(sum(portion.size for portion in portions.values()) / workers, SMALLEST_SHARD), LARGEST_SHARD)
    groups: list[Portions] = []
    before, last_kind = 0, None
    for mark, portion in portions.items():
        kind = (before + portion.size / 2) // target, portion.place, mark if portion.is_stream else ""
        if kind != last_kind:
            groups.append({})
        groups[-1][mark] = portion
        before, last_kind = before + portion.size, kind
    return groups


def _write_plan(plan: Path, portions: Portions) -> None:
    draft = plan.with_suffix(".draft")
    draft.write_text(json.dumps({mark: portion._asdict() for mark, portion in portions.items()}))
    draft.replace(plan)


def _read_plan(plan: Path) -> Portions:
    """Empty once it has been built. A plan of format 1 gives only the paths."""
    planned = json.loads(plan.read_text()) if plan.exists() else {}
    return {mark: Portion(one) if isinstance(one, str) else Portion(**one) for mark, one in planned.items()}


def _publish(folder: Path, draft: ShardWriter, name: str, batch_id: str, order: list[int], files: dict[str, str]) -> None:
    """The caller holds the folder's lock."""
    built = shards(folder)
    arrival = max((batch["arrival"] for batch in all_batches(built)), default=0) + 1
    batch = Batch(id=batch_id, order=order, arrival=arrival, mark_before=snapshot_version(built), files=list(files))
    draft.publish(name, {"files": files, "batches": [batch]})


class _Builder:
    """Carries out one plan."""

    def __init__(self, folder: Path, name: str) -> None:
        self._folder, self._name = folder, name
        self.done = Indexed(records=0, skipped=0, left_out=0, complaints=[])
        self._has_read = False

    def _complain(self, message: str) -> None:
        self.done["left_out"] += 1
        if len(self.done["complaints"]) < 10:
            self.done["complaints"].append(message)

    def _add(self, draft: ShardWriter, batch_id: str, portion: Portion, records: Records) -> None:
        for record in records:
            self._has_read = True
            if portion.wants(record):
                draft.add(trimmed(record, batch_id, draft.records))
                self.done["records"] += 1
            elif not portion.before_year:
                self.done["skipped"] += 1

    def _finish(self, draft: ShardWriter, name: str, portion: Portion, files: dict[str, str]) -> None:
        if not self._has_read and not portion.start:
            raise InputError(f"{portion.path} holds no Crossref records. Give JSON data files, or a tar of them.")
        draft.finish()
        with folder_lock(self._folder):
            _publish(self._folder, draft, name, name, [portion.place or int(self._name), portion.start], files)

    def build(self, portions: Portions) -> None:
        with writing_shard(self._folder, self._name) as draft:
            for portion in portions.values():
                self._add(draft, self._name, portion, _records_of(portion, self._complain))
            files = {mark: portion.path for mark, portion in portions.items()}
            self._finish(draft, self._name, next(iter(portions.values())), files)

    def build_from_stream(self, mark: str, portion: Portion) -> None:
        """Shard after shard. Each but the last is marked with the offset at which the next begins."""
        prefix = f"{digest(mark)} until "
        reached = [int(one.removeprefix(prefix)) for one in indexed_files(shards(self._folder)) if prefix in one]
        portion = portion._replace(start=max(reached, default=0))
        members, is_finished = read_archive(Path(portion.path), self._complain, portion.start), False
        member = next(members, None)
        while not is_finished:
            name = f"{self._name}-{portion.start:015}"
            with writing_shard(self._folder, self._name) as draft:
                while member and draft.records < STREAMED_SHARD:
                    self._add(draft, name, portion, member[1])
                    member = next(members, None)
                self._finish(draft, name, portion, {f"{prefix}{member[0]}" if member else mark: portion.path})
            portion, is_finished = portion._replace(start=member[0] if member else 0), member is None


def _records_of(portion: Portion, complain: Complain) -> Iterator[dict[str, Any]]:
    file = Path(portion.path)
    if not is_archive(file):
        yield from read_records(file, complain)
        return
    for _, records in read_archive(file, complain, portion.start, portion.end):
        yield from records


def build_shard(folder: Path, name: str) -> Indexed:
    """Carry out a plan, which gives one shard, or several for a large gzipped archive."""
    plan, builder = folder / PLANS / f"{name}.json", _Builder(folder, name)
    with folder_lock(folder, f"{name}.lock"):
        portions = _read_plan(plan)
        if not portions.keys() <= indexed_files(shards(folder)):
            mark, first = next(iter(portions.items()))
            if first.is_stream:
                builder.build_from_stream(mark, first)
            else:
                builder.build(portions)
        with folder_lock(folder):
            plan.unlink(missing_ok=True)
    return builder.done


def add_records(folder: Path, name: str, records: Iterable[dict[str, Any]]) -> int:
    """Add a batch as the newest shard, unless one of that name is there. Returns how many records were added."""
    mark = digest("batch", name)
    with folder_lock(folder, f"{mark}.lock"):
        if mark in indexed_files(shards(folder)):
            return 0
        with writing_shard(folder, mark) as draft:
            for record in records:
                draft.add(trimmed(record, mark, draft.records))
            draft.finish()
            with folder_lock(folder):
                number = next_number(folder)
                _publish(folder, draft, f"{number:06}", mark, [number, 0], {mark: name})
    return draft.records
