"""Runs `elsewhere index`, which adds Crossref's data files to the snapshot or upgrades its shards."""

import sys
from argparse import Namespace
from functools import partial
from pathlib import Path

from elsewhere.errors import InputError
from elsewhere.runs.cores import on_cores, usable_cores
from elsewhere.settings import Settings
from elsewhere.snapshot.build.indexing import build_shard, plan_shards
from elsewhere.snapshot.build.merging import outdated_shards, remove_replaced, upgrade_shard
from elsewhere.snapshot.index.manifests import shards
from elsewhere.store.snapshot_folder import make_snapshot_folder
from elsewhere.text.plain import counted


def _upgrade(folder: Path, cores: int) -> None:
    if not shards(folder):
        raise InputError(f"There is no snapshot in {folder} to upgrade. Name its folder with --snapshot.")
    remove_replaced(folder)
    names = outdated_shards(folder)
    for number, _ in enumerate(on_cores(partial(upgrade_shard, folder), names, cores), 1):
        print(f"Shard {number} of {len(names)} is upgraded.", file=sys.stderr)
    print(f"Upgraded {counted(len(names), 'shard')}." if names else "The snapshot needs no upgrade.")


def _index(folder: Path, path: Path, from_year: int, cores: int) -> None:
    names = plan_shards(folder, path, cores, from_year)
    records = 0
    skipped = 0
    left_out = 0
    for number, built in enumerate(on_cores(partial(build_shard, folder), names, cores), 1):
        records += built["records"]
        skipped += built["skipped"]
        left_out += built["left_out"]
        for complaint in built["complaints"]:
            print(complaint, file=sys.stderr)
        print(f"Shard {number} of {len(names)} is built.", file=sys.stderr)

    if left_out:
        print(f"Indexed {counted(records, 'new record')}, and left out {counted(left_out, 'bad line')}.")
    else:
        print(f"Indexed {counted(records, 'new record')}.")
    if skipped:
        print(f"Skipped {skipped:,} from before {from_year}. To add them, repeat the command without --from-year.")


def run(arguments: Namespace, settings: Settings) -> int:
    is_upgrade_alone = arguments.upgrade and not arguments.from_year
    if not arguments.path and not is_upgrade_alone:
        raise InputError("Give the PATH of a Crossref data file or of a folder of them, or else --upgrade alone.")
    folder = make_snapshot_folder(settings)
    cores = usable_cores()
    if arguments.upgrade:
        _upgrade(folder, cores)
    if arguments.path:
        _index(folder, arguments.path, arguments.from_year, cores)
    total = sum(manifest["records"] for _, manifest in shards(folder))
    print(f"The snapshot in {folder} holds {total:,}. Search it with --source snapshot.")
    if outdated_shards(folder):
        print("An earlier release built part of it. To bring that up to date, run: elsewhere index --upgrade")
    return 0
