"""Build the snapshot's shards. A shard appears whole or not at all, so an interrupted build resumes."""

import hashlib
import json
import shutil
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypedDict

import orjson
import tantivy
from filelock import FileLock

from elsewhere.errors import ElsewhereError, InputError
from elsewhere.records import digest
from elsewhere.sources.assertions import trimmed_assertions
from elsewhere.sources.crossref_record import FIELDS, objects, parse_work, registered_on, titles_of
from elsewhere.sources.data_files import data_files, read_records
from elsewhere.sources.registrations import distinct_days
from elsewhere.sources.snapshot import FORMAT, MANIFEST, SCHEMA, search_terms, shards
from elsewhere.sources.source import PAPER_TYPES

# Bytes of data files in a shard. Each shard adds to every search, and a killed one is built again from its start.
SMALLEST_SHARD, LARGEST_SHARD = 8 * 2**20, 8 * 2**30
_WRITER_MEMORY = 128 * 2**20
_INDEXED_NAMES = 30
_KEPT, _KEPT_OF_AUTHOR = frozenset(FIELDS), frozenset({"family", "given", "name", "ORCID"})


class Indexed(TypedDict):
    records: int
    left_out: int
    complaints: list[str]


def _fingerprint(file: Path) -> str:
    """Tells files apart wherever they lie. A gzip file ends in its checksum, so only others are read whole."""
    with file.open("rb") as data:
        head, size = data.read(2**16), file.stat().st_size
        if not head.startswith(b"\x1f\x8b"):
            return digest(head, hashlib.file_digest(data, "sha256").hexdigest())
        data.seek(max(size - 2**16, 0))
        return digest(size, hashlib.sha256(head + data.read()).hexdigest())


def plan_shards(folder: Path, path: Path, workers: int = 2) -> list[str]:
    """Share out the files not yet indexed. Returns the names of all shards that are still to be built."""
    files = {_fingerprint(file): file for file in data_files(path)}
    (folder / ".plans").mkdir(parents=True, exist_ok=True)
    with FileLock(folder / ".plans" / "lock"):
        built = shards(folder)
        taken = {mark for _, manifest in built for mark in manifest["files"]}
        names, last = [], max((int(shard.name) for shard, _ in built), default=0)
        for plan in sorted((folder / ".plans").glob("*.json")):
            last, planned = max(last, int(plan.stem)), json.loads(plan.read_text())
            # An unfinished shard keeps its place in the order, or its old records would hide newer ones.
            if planned.keys() <= files.keys() and not planned.keys() & taken:
                _write_plan(plan, {mark: files[mark] for mark in planned})
                names.append(plan.stem)
                taken |= planned.keys()
        sizes = {mark: file.stat().st_size for mark, file in files.items() if mark not in taken}
        target = min(max(sum(sizes.values()) / workers, SMALLEST_SHARD), LARGEST_SHARD)
        groups: dict[int, dict[str, Path]] = {}
        before = 0
        for mark, size in sizes.items():
            groups.setdefault(int((before + size / 2) // target), {})[mark] = files[mark]
            before += size
        for number, group in enumerate(groups.values(), last + 1):
            names.append(f"{number:06}")
            _write_plan(folder / ".plans" / f"{names[-1]}.json", group)
    return names


def _write_plan(plan: Path, files: dict[str, Path]) -> None:
    draft = plan.with_suffix(".draft")
    draft.write_text(json.dumps({mark: str(file.absolute()) for mark, file in files.items()}))
    draft.replace(plan)


def _document(record: dict[str, Any], position: int) -> tantivy.Document:
    kept = {name: value for name, value in record.items() if name in _KEPT}
    kept["DOI"], kept["position"] = record["DOI"].strip().lower(), position
    if assertions := trimmed_assertions(kept.pop("assertion", None)):
        kept["assertion"] = assertions
    authors = kept["author"] = objects(record.get("author"))
    for author in authors:
        for name in author.keys() - _KEPT_OF_AUTHOR:
            del author[name]
    document, kind = tantivy.Document(), record.get("type") or "other"
    document.add_text("doi", kept["DOI"])
    if kind in PAPER_TYPES:
        title = " ".join(titles_of(record))
        families = [str(author.get("family") or author.get("name") or "") for author in authors[:_INDEXED_NAMES]]
        document.add_text("text", " ".join(search_terms(title, families)))
        document.add_text("type", kind)
    document.add_bytes("record", orjson.dumps(kept))
    return document


def build_shard(folder: Path, name: str) -> Indexed:
    done = Indexed(records=0, left_out=0, complaints=[])

    def complain(message: str) -> None:
        done["left_out"] += 1
        if len(done["complaints"]) < 10:
            done["complaints"].append(message)

    plan, draft = folder / ".plans" / f"{name}.json", folder / f".{name}"
    with FileLock(plan.with_suffix(".lock")):
        if (folder / name).exists():
            return done
        files = json.loads(plan.read_text())
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir()
        days, notices = set(), defaultdict(list)
        try:
            writer = tantivy.Index(SCHEMA, str(draft)).writer(_WRITER_MEMORY, 1)
            for file in files.values():
                for record in read_records(Path(file), complain):
                    writer.add_document(_document(record, done["records"]))
                    days.add(registered_on(record))
                    if "update-to" in record:
                        notice = parse_work(record)
                        for doi in notice.updated_dois:
                            notices[doi].append(notice.doi)
                    done["records"] += 1
            if not done["records"]:
                raise InputError(f"{next(iter(files.values()))} holds no Crossref records. Give JSON data files.")
            writer.commit()
            writer.wait_merging_threads()
            manifest = {"format": FORMAT, "records": done["records"], "files": files, "registered": distinct_days(days)}
            (draft / MANIFEST).write_text(json.dumps(manifest | {"notices": notices}))
            draft.rename(folder / name)
        except ValueError as error:  # how tantivy reports a full disk
            raise ElsewhereError(f"The snapshot in {folder} cannot be written ({error}). Free some space.") from None
        finally:
            shutil.rmtree(draft, ignore_errors=True)
        plan.unlink()
    return done


def add_records(folder: Path, name: str, records: Iterable[dict[str, Any]]) -> int:
    """Add a batch as the newest shard, unless one of that name is there. Returns how many records were added."""
    plans, mark = folder / ".plans", digest("batch", name)
    plans.mkdir(parents=True, exist_ok=True)
    with FileLock(plans / f"{mark}.lock"):
        if any(mark in manifest["files"] for _, manifest in shards(folder)):
            return 0
        draft, days, notices, count = folder / f".{mark}", set(), defaultdict(list), 0
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir()
        try:
            writer = tantivy.Index(SCHEMA, str(draft)).writer(_WRITER_MEMORY, 1)
            for count, record in enumerate(records, 1):
                writer.add_document(_document(record, count))
                days.add(registered_on(record))
                for doi in parse_work(record).updated_dois if "update-to" in record else ():
                    notices[doi].append(record["DOI"].strip().lower())
            writer.commit()
            writer.wait_merging_threads()
            manifest = {"format": FORMAT, "records": count, "files": {mark: name}, "registered": distinct_days(days)}
            (draft / MANIFEST).write_text(json.dumps(manifest | {"notices": notices}))
            with FileLock(plans / "lock"):
                taken = [int(path.stem) for path in (*folder.glob("[0-9]*"), *plans.glob("*.json"))]
                draft.rename(folder / f"{max(taken, default=0) + 1:06}")
        finally:
            shutil.rmtree(draft, ignore_errors=True)
    return count
