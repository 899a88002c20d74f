"""Adds batches of records to the snapshot, from data files or from memory.

Data files take two steps. `plan_shards` shares out what is not yet indexed, and stores a plan for each shard.
`build_shard` carries out one plan, and several can run side by side. A shard appears whole or not at all, so an
interrupted build is simply repeated.
"""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple, TypedDict

from elsewhere.errors import InputError
from elsewhere.records import digest
from elsewhere.snapshot.build.data_files import Complain, Records, data_files, is_archive, read_archive, read_records
from elsewhere.snapshot.build.portions import Portion, Portions, fingerprints, missing_portions
from elsewhere.snapshot.build.shard_writer import ShardWriter, trimmed, writing_shard
from elsewhere.snapshot.index.manifests import (
    PLANS,
    Batch,
    all_batches,
    content_version,
    folder_lock,
    indexed_files,
    next_number,
    shards,
)
from elsewhere.snapshot.index.names import FileKey, ShardName

# Bytes of data files in a shard. Each shard adds to every search, and a killed one is built again from its start.
SMALLEST_SHARD = 8 * 2**20
LARGEST_SHARD = 8 * 2**30
STREAMED_SHARD = 5_000_000  # records of a gzipped archive, whose contents are not known beforehand
_MOST_COMPLAINTS = 10


class Indexed(TypedDict):
    """Counts what carrying out one plan has done."""

    records: int
    skipped: int  # records, as too old
    left_out: int  # lines that are no records
    complaints: list[str]  # about the first few of those lines


class _Group(NamedTuple):
    """Tells apart the portions that may not go into one shard."""

    share: float  # which of the equal shares of all bytes the portion's middle lies in
    place: int  # of an earlier batch, if the portion completes one
    stream: str  # the key of a gzipped archive, which is planned alone


def _plan_file(folder: Path, name: str) -> Path:
    return folder / PLANS / f"{name}.json"


def _write_plan(plan: Path, portions: Portions) -> None:
    draft = plan.with_suffix(".draft")
    draft.write_text(json.dumps({key: portion._asdict() for key, portion in portions.items()}))
    draft.replace(plan)


def _read_plan(plan: Path) -> Portions:
    """Returns a plan's portions, or none if it has been carried out and removed."""
    if not plan.exists():
        return {}
    portions = {}
    for key, stored in json.loads(plan.read_text()).items():
        is_only_a_path = isinstance(stored, str)  # as in a plan of format 1
        portions[key] = Portion(stored) if is_only_a_path else Portion(**stored)
    return portions


def _share_out(portions: Portions, workers: int) -> list[Portions]:
    """Cuts the portions, in their order, into groups of about equal size: one for each shard."""
    total_size = sum(portion.size for portion in portions.values())
    shard_size = min(max(total_size / workers, SMALLEST_SHARD), LARGEST_SHARD)
    groups: list[Portions] = []
    last_group = None
    size_before = 0
    for key, portion in portions.items():
        middle = size_before + portion.size / 2
        group = _Group(share=middle // shard_size, place=portion.place, stream=key if portion.is_stream else "")
        if group != last_group:
            groups.append({})
        groups[-1][key] = portion
        last_group = group
        size_before += portion.size
    return groups


def plan_shards(folder: Path, path: Path, workers: int = 2, from_year: int = 0) -> list[str]:
    """Plans shards for what is not yet indexed of the data files at `path`. Returns the names of the plans to build."""
    files = fingerprints(folder, data_files(path))
    names = []
    with folder_lock(folder):
        missing = missing_portions(files, all_batches(shards(folder)), from_year)
        # An unfinished shard keeps its number, and so its place in the order, or its records would hide newer ones.
        for plan in sorted((folder / PLANS).glob("*.json")):
            planned_keys = _read_plan(plan).keys()
            if planned_keys <= missing.keys():
                _write_plan(plan, {key: missing.pop(key) for key in planned_keys})
                names.append(plan.stem)
        for number, portions in enumerate(_share_out(missing, workers), next_number(folder)):
            name = str(ShardName(number))
            _write_plan(_plan_file(folder, name), portions)
            names.append(name)
    return names


def _publish_batch(
    folder: Path, writer: ShardWriter, name: str, batch_id: str, order: list[int], files: dict[str, str]
) -> None:
    """Makes a finished shard appear as the snapshot's latest arrival. The caller holds the folder's lock."""
    listed = shards(folder)
    last_arrival = max((batch["arrival"] for batch in all_batches(listed)), default=0)
    batch = Batch(
        id=batch_id, order=order, arrival=last_arrival + 1, mark_before=content_version(listed), files=list(files)
    )
    writer.publish(name, {"files": files, "batches": [batch]})


def _records_of(portion: Portion, complain: Complain) -> Records:
    file = Path(portion.path)
    if not is_archive(file):
        yield from read_records(file, complain)
        return
    for member in read_archive(file, complain, portion.start, portion.end):
        yield from member.records


class _Builder:
    """Carries out one plan. Each shard that it builds is one batch, whose id is the shard's name."""

    def __init__(self, folder: Path, plan_name: str) -> None:
        self.indexed = Indexed(records=0, skipped=0, left_out=0, complaints=[])
        self._folder = folder
        self._plan_name = plan_name
        self._has_read_a_record = False

    def build(self, portions: Portions) -> None:
        """Builds one shard from all these portions."""
        name = self._plan_name
        with writing_shard(self._folder, name) as writer:
            for portion in portions.values():
                self._add(writer, name, portion, _records_of(portion, self._complain))
            first_portion = next(iter(portions.values()))
            files = {key: portion.path for key, portion in portions.items()}
            self._publish(writer, name, first_portion, files)

    def build_from_stream(self, key: str, portion: Portion) -> None:
        """Builds one shard after another from a gzipped archive, going on after those that an earlier run has built.

        Only the last shard has the archive's own key, so the archive counts as indexed only when it is read to its end.
        Each earlier one has a key that says where the next begins.
        """
        unfinished = FileKey(digest(key))
        portion = portion._replace(start=self._offset_reached(unfinished))
        members = read_archive(Path(portion.path), self._complain, portion.start)
        member = next(members, None)
        while True:
            name = str(ShardName(int(self._plan_name), portion.start))
            with writing_shard(self._folder, self._plan_name) as writer:
                while member and writer.records < STREAMED_SHARD:
                    self._add(writer, name, portion, member.records)
                    member = next(members, None)
                shard_key = str(unfinished._replace(until=member.offset)) if member else key
                self._publish(writer, name, portion, {shard_key: portion.path})
            if not member:
                return
            portion = portion._replace(start=member.offset)

    def _offset_reached(self, unfinished: FileKey) -> int:
        """Returns the offset up to which the snapshot's shards hold a gzipped archive."""
        keys = map(FileKey.parse, indexed_files(shards(self._folder)))
        return max((key.until for key in keys if key.fingerprint == unfinished.fingerprint), default=0)

    def _complain(self, message: str) -> None:
        self.indexed["left_out"] += 1
        if len(self.indexed["complaints"]) < _MOST_COMPLAINTS:
            self.indexed["complaints"].append(message)

    def _add(self, writer: ShardWriter, batch_id: str, portion: Portion, records: Records) -> None:
        for record in records:
            self._has_read_a_record = True
            if portion.wants(record):
                writer.add(trimmed(record, batch_id, position=writer.records))
                self.indexed["records"] += 1
            elif not portion.before_year:  # or else it may be in the snapshot already
                self.indexed["skipped"] += 1

    def _publish(self, writer: ShardWriter, name: str, first_portion: Portion, files: dict[str, str]) -> None:
        # A later slice of an archive may rightly be empty, when it lies within one large data file.
        if not self._has_read_a_record and not first_portion.start:
            raise InputError(f"{first_portion.path} holds no Crossref records. Give JSON data files, or a tar of them.")
        writer.finish()
        order = [first_portion.place or int(self._plan_name), first_portion.start]
        with folder_lock(self._folder):
            _publish_batch(self._folder, writer, name, batch_id=name, order=order, files=files)


def build_shard(folder: Path, name: str) -> Indexed:
    """Carries out the plan of this name, which gives one shard, or several for a large gzipped archive."""
    plan = _plan_file(folder, name)
    builder = _Builder(folder, name)
    with folder_lock(folder, f"{name}.lock"):
        portions = _read_plan(plan)
        is_built = portions.keys() <= indexed_files(shards(folder))
        if not is_built:
            first_key, first_portion = next(iter(portions.items()))
            if first_portion.is_stream:
                builder.build_from_stream(first_key, first_portion)
            else:
                builder.build(portions)
        with folder_lock(folder):
            plan.unlink(missing_ok=True)
    return builder.indexed


def add_records(folder: Path, name: str, records: Iterable[dict[str, Any]]) -> int:
    """Adds a batch as the newest shard, unless one of that name is there. Returns how many records were added."""
    batch_id = digest("batch", name)
    key = str(FileKey(batch_id))
    with folder_lock(folder, f"{batch_id}.lock"):
        if key in indexed_files(shards(folder)):
            return 0
        with writing_shard(folder, batch_id) as writer:
            for record in records:
                writer.add(trimmed(record, batch_id, position=writer.records))
            writer.finish()
            with folder_lock(folder):
                number = next_number(folder)
                _publish_batch(folder, writer, str(ShardName(number)), batch_id, order=[number, 0], files={key: name})
    return writer.records
