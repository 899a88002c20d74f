"""`elsewhere index`"""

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
    names, records, skipped, left_out = plan_shards(folder, path, cores, from_year), 0, 0, 0
    for number, built in enumerate(on_cores(partial(build_shard, folder), names, cores), 1):
        records += built["records"]
        skipped += built["skipped"]
        left_out += built["left_out"]
        print(*built["complaints"], f"Shard {number} of {len(names)} is built.", sep="\n", file=sys.stderr)
    print(
        f"Indexed {counted(records, 'new record')}"
        + (f", and left out {counted(left_out, 'bad line')}." if left_out else ".")
    )
    if skipped:
        print(f"Skipped {skipped:,} from before {from_year}. To add them, repeat the command without --from-year.")


def run(arguments: Namespace, settings: Settings) -> int:
    if not arguments.path and (arguments.from_year or not arguments.upgrade):
        raise InputError("Give the PATH of a Crossref data file or of a folder of them, or else --upgrade alone.")
    folder, cores = make_snapshot_folder(settings), usable_cores()
    if arguments.upgrade:
        _upgrade(folder, cores)
    if arguments.path:
        _index(folder, arguments.path, arguments.from_year, cores)
    total = sum(manifest["records"] for _, manifest in shards(folder))
    print(f"The snapshot in {folder} holds {total:,}. Search it with --source snapshot.")
    if outdated_shards(folder):
        print("An earlier release built part of it. To bring that up to date, run: elsewhere index --upgrade")
    return 0
