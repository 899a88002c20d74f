"""The main job as one Python function."""

import os
import warnings
from pathlib import Path

import pandas as pd

from elsewhere.exports.reader import NEEDS_ATTENTION
from elsewhere.jobs.erase import finish_erasures
from elsewhere.jobs.upgrade import try_shipped_model
from elsewhere.register.imports import import_files, keys_in
from elsewhere.reports.statistics import publish_statistics
from elsewhere.settings import Settings
from elsewhere.tracking.plan import Scope
from elsewhere.tracking.run import read_outcomes, run_tracking


def track(
    *exports: str | os.PathLike[str],
    journal: str = "",
    limit: int | None = None,
    search_again: bool = False,
    progress: bool = False,
    anyway: bool = False,
    **settings: object,
) -> pd.DataFrame:
    """Ingest, search and score. Returns the `outcomes` rows of these exports, or of the whole home if none is given.

    `settings` override the environment: `home=`, `mailto=`, `source=` and so on. `journal` stands in where a file
    names none. A file or setting that cannot be used raises `InputError`. Bad rows and failed requests give
    warnings, and a manuscript whose search failed has the status `pending`. `anyway` imports a file that does not
    look like an export.
    """
    loaded = Settings.load(**settings)
    finish_erasures(loaded)
    imports = import_files(loaded, map(Path, exports), journal, anyway)
    for reading in (imported.reading for imported in imports):
        for complaint in reading.unread:
            warnings.warn(complaint, stacklevel=2)
        if bad := [problem for problem in reading.problems if problem.kind in NEEDS_ATTENTION]:
            more = f" See `ingest_problems` for {len(bad) - 1} more." if len(bad) > 1 else ""
            warnings.warn(f"{bad[0].place(reading.file)}: {bad[0].message}{more}", stacklevel=2)
    try_shipped_model(loaded)
    keys = keys_in(imports)
    run = run_tracking(loaded, Scope(limit=limit, search_again=search_again, keys=keys), progress)
    publish_statistics(loaded)
    for trouble in run.enriched.troubles:
        warnings.warn(trouble, stacklevel=2)
    if run.stopped or run.failed:
        warnings.warn(run.stopped or f"{run.failed} searches failed. Call again to repeat them.", stacklevel=2)
    return read_outcomes(loaded, keys).to_pandas()
