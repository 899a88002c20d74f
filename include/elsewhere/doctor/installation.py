"""Checks the settings, the home and the source, without any request to a service."""

import difflib
import os
import shutil
import uuid
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from elsewhere.doctor.findings import Finding
from elsewhere.exports.vocabulary import load_vocabulary
from elsewhere.jobs.refresh import stale_tables
from elsewhere.settings import SETTINGS, Settings
from elsewhere.snapshot.index.manifests import FORMAT, shards
from elsewhere.snapshot.opening import open_source
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.inbox import reason_path
from elsewhere.store.locks import Lock
from elsewhere.store.schemas.tracking import OUTCOMES
from elsewhere.text.plain import counted

_STALE_DAYS = 45  # a monthly run, and a fortnight's grace
_LOW_DISK = 2e9


def _ago(days: int) -> str:
    return f"{counted(days, 'day')} ago" if days > 0 else "today"


def check_settings(settings: Settings) -> Iterator[Finding]:
    known = [f"ELSEWHERE_{name.upper()}" for name in SETTINGS]
    given = sorted(name for name, value in os.environ.items() if name.startswith("ELSEWHERE_") and value)
    yield Finding("ok", f"Set, and readable: {', '.join(name for name in given if name in known) or 'no variable'}.")
    for name in (name for name in given if name not in known):
        [nearest] = difflib.get_close_matches(name, known, 1, 0)
        yield Finding("FAIL", f"{name} is not a setting, and has no effect. The nearest is {nearest}.")
    if settings.as_of:
        yield Finding("note", f"ELSEWHERE_AS_OF makes {settings.as_of} stand for today. Unset it outside a trial.")
    if settings.vocabulary:
        load_vocabulary(settings.vocabulary)
        yield Finding("ok", "The vocabulary file can be read.")


def _check_outcomes(home: Home) -> Iterator[Finding]:
    file = derived.published_file(home, OUTCOMES.name)
    if not file.written:
        yield Finding("note", "Nothing has been tracked yet. Start with: elsewhere track EXPORT")
        return
    statuses = derived.read(home, OUTCOMES, ["status"])["status"].to_pylist()
    age = (date.today() - file.written.astimezone().date()).days
    yield Finding(
        "note" if age > _STALE_DAYS else "ok", f"It published {counted(len(statuses), 'outcome')} {_ago(age)}."
    )
    if pending := statuses.count("pending"):
        yield Finding("note", f"{pending:,} are pending. Their column `reason` says why.")


def check_home(settings: Settings) -> Iterator[Finding]:
    home = Home.of(settings)
    folder = Path(settings.home)
    if home.is_local and not folder.exists():
        parent = next(parent for parent in folder.parents if parent.exists())
        if parent.is_dir() and os.access(parent, os.W_OK):
            yield Finding("note", "It does not exist yet, and the first import will create it.")
        else:
            yield Finding("FAIL", "It does not exist, and cannot be created. Set ELSEWHERE_HOME to another folder.")
        return
    trial = f".drafts/doctor-{uuid.uuid4().hex}"
    with home.lock(Lock.DOCTOR):
        home.write(trial, b"trial")
        home.remove(trial)
    yield Finding(
        "ok", f"It is {'a folder' if home.is_local else 'in an object store'}, and can be locked and written."
    )
    if home.is_local:
        free = shutil.disk_usage(folder).free
        yield Finding("note" if free < _LOW_DISK else "ok", f"Its disk has {free / 1e9:,.0f} GB free.")
    yield from _check_outcomes(home)
    if stale := stale_tables(settings):
        yield Finding("note", f"These tables have yet to catch up: {', '.join(stale)}. Any run sees to that.")
    names = set(home.sizes("inbox/set-aside"))
    if set_aside := [name for name in names if reason_path(name) in names]:
        yield Finding("note", f"inbox/set-aside/ holds {counted(len(set_aside), 'file')}, each beside its reason.")


def check_source(settings: Settings) -> Iterator[Finding]:
    source = open_source(settings)
    if settings.source == "api":
        pool = "Plus" if settings.crossref_token else "polite"
        yield Finding("ok", f"Searches go to Crossref's {pool} pool, with titles and family names.")
        return
    built = shards(settings.snapshot_folder)
    last = source.complete_until(settings.today)
    yield Finding("ok", f"Searches stay in the snapshot, which has {counted(len(built), 'shard')}.")
    age = (settings.today - last).days
    if age > _STALE_DAYS:
        yield Finding("note", f"It ends on {last}, {_ago(age)}, and lacks later papers. Run: elsewhere sync")
    else:
        yield Finding("ok", f"It ends on {last}, {_ago(age)}.")
    for gap in source.gaps(settings.today):
        days = f"up to {gap.last}" if gap.first == date.min else f"from {gap.first} to {gap.last}"
        yield Finding("note", f"It lacks the days {days}. A manuscript whose paper could lie there stays pending.")
    if any(manifest["format"] < FORMAT for _, manifest in built):
        yield Finding("note", "Some shards are an earlier release's, and slower. Run: elsewhere index --upgrade")
