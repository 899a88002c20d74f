"""`elsewhere index`"""

import os
import sys
from argparse import Namespace
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

from elsewhere.settings import Settings
from elsewhere.sources.indexing import build_shard, plan_shards
from elsewhere.sources.snapshot import shards
from elsewhere.text.plain import counted

_MOST_WORKERS = 4  # each makes a shard, and each shard adds to every search


def run(arguments: Namespace, settings: Settings) -> int:
    folder, workers = settings.snapshot_folder, min(os.cpu_count() or 1, _MOST_WORKERS)
    names, records, left_out = plan_shards(folder, arguments.path, workers), 0, 0
    with ProcessPoolExecutor(workers, get_context("spawn")) as pool:
        each = pool.map if len(names) > 1 else map
        for number, built in enumerate(each(partial(build_shard, folder), names), 1):
            records, left_out = records + built["records"], left_out + built["left_out"]
            print(*built["complaints"], f"Shard {number} of {len(names)} is built.", sep="\n", file=sys.stderr)
    total = sum(manifest["records"] for _, manifest in shards(folder))
    print(
        f"Indexed {counted(records, 'new record')}"
        + (f", and left out {counted(left_out, 'bad line')}." if left_out else ".")
    )
    print(f"The snapshot in {folder} holds {total:,}. Search it with --source snapshot.")
    return 0
