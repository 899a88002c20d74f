"""Offers the main job as one Python function."""

import os
import warnings
from pathlib import Path

import pandas as pd

from elsewhere.exports.reader import NEEDS_ATTENTION, Reading
from elsewhere.jobs.refresh import Effort, finish_erasures, refresh
from elsewhere.jobs.track import run_tracking
from elsewhere.jobs.upgrade import try_shipped_model
from elsewhere.register.imports import import_files, keys_in
from elsewhere.settings import Settings
from elsewhere.store.migration import open_home
from elsewhere.tracking.plan import Scope
from elsewhere.tracking.publish import read_outcomes


def _complaints(reading: Reading) -> list[str]:
    """Returns what is wrong with a file: its unread columns, and the first of its bad rows."""
    bad = [problem for problem in reading.problems if problem.kind in NEEDS_ATTENTION]
    if not bad:
        return list(reading.unread)
    more = f" See `ingest_problems` for {len(bad) - 1} more." if len(bad) > 1 else ""
    return [*reading.unread, f"{bad[0].place(reading.file)}: {bad[0].message}{more}"]


def track(
    *exports: str | os.PathLike[str],
    journal: str = "",
    limit: int | None = None,
    search_again: bool = False,
    progress: bool = False,
    anyway: bool = False,
    **settings: object,
) -> pd.DataFrame:
    """Imports, searches and scores. Returns the `outcomes` of these exports, or of the whole home if none is given.

    `settings` override the environment: `home=`, `mailto=`, `source=` and so on. `journal` stands in where a file
    names none. A file or setting that cannot be used raises `InputError`. Bad rows and failed requests give
    warnings, and a manuscript whose search failed has the status `pending`. `anyway` imports a file that does not
    look like an export.
    """
    loaded = open_home(Settings.load(**settings))
    finish_erasures(loaded)
    imports = import_files(loaded, map(Path, exports), journal, anyway)
    refresh(loaded, up_to=Effort.LIGHT)
    for imported in imports:
        for complaint in _complaints(imported.reading):
            warnings.warn(complaint, stacklevel=2)
    try_shipped_model(loaded)
    keys = keys_in(imports)
    run = run_tracking(loaded, Scope(limit=limit, search_again=search_again, keys=keys), progress)
    refresh(loaded)
    for trouble in run.enriched.troubles:
        warnings.warn(trouble, stacklevel=2)
    if run.stopped or run.failed:
        warnings.warn(run.stopped or f"{run.failed} searches failed. Call again to repeat them.", stacklevel=2)
    return read_outcomes(loaded, keys).to_pandas()
