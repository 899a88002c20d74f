"""`elsewhere index`"""

import sys
from argparse import Namespace
from functools import partial

from elsewhere.runs.cores import on_cores, usable_cores
from elsewhere.settings import Settings
from elsewhere.sources.indexing import build_shard, plan_shards
from elsewhere.sources.manifests import shards
from elsewhere.store.snapshot_folder import make_snapshot_folder
from elsewhere.text.plain import counted


def run(arguments: Namespace, settings: Settings) -> int:
    folder, cores = make_snapshot_folder(settings), usable_cores()
    names, records, left_out = plan_shards(folder, arguments.path, cores), 0, 0
    for number, built in enumerate(on_cores(partial(build_shard, folder), names, cores), 1):
        records, left_out = records + built["records"], left_out + built["left_out"]
        print(*built["complaints"], f"Shard {number} of {len(names)} is built.", sep="\n", file=sys.stderr)
    total = sum(manifest["records"] for _, manifest in shards(folder))
    print(
        f"Indexed {counted(records, 'new record')}"
        + (f", and left out {counted(left_out, 'bad line')}." if left_out else ".")
    )
    print(f"The snapshot in {folder} holds {total:,}. Search it with --source snapshot.")
    return 0
