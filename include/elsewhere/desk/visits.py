"""Remembers when each account last looked at the report, since that is where its news starts."""

from contextlib import suppress
from datetime import UTC, datetime, timedelta

from elsewhere.desk.accounts import account_name
from elsewhere.records import digest
from elsewhere.store.home import Home

_ONE_VISIT = timedelta(hours=4)  # pages that are seen closer together than this show the same news
_PRECISION = timedelta(seconds=10)  # the note is not rewritten more often than this


def _path(name: str) -> str:
    return f"state/visits/{digest(account_name(name))}.json"


def has_visited(home: Home, name: str) -> bool:
    return home.exists(_path(name))


def _read_time(text: str | None) -> datetime | None:
    return datetime.fromisoformat(text) if text else None


def note_visit(home: Home, name: str, now: datetime | None = None) -> datetime | None:
    """Notes that an account is looking at the report. Returns when its previous visit ended, if there was one."""
    now = now or datetime.now(UTC)
    note = home.note(_path(name))
    last_seen = _read_time(note.get("seen"))
    previous_visit = _read_time(note.get("before"))
    if last_seen and now - last_seen > _ONE_VISIT:
        previous_visit = last_seen
    if not last_seen or now - last_seen > _PRECISION:
        note = {"seen": now.isoformat(), "before": previous_visit.isoformat() if previous_visit else None}
        with suppress(OSError):  # a full disk must not hide the report
            home.write_note(_path(name), note)
    return previous_visit
