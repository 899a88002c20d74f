"""When each account last looked at the report, which is where its news starts."""

from contextlib import suppress
from datetime import UTC, datetime, timedelta

from elsewhere.desk.accounts import account_name
from elsewhere.records import digest
from elsewhere.store.home import Home

_ONE_VISIT = timedelta(hours=4)  # pages that are seen closer together than this show the same news
_PRECISION = timedelta(seconds=10)


def _path(name: str) -> str:
    return f"state/visits/{digest(account_name(name))}.json"


def has_visited(home: Home, name: str) -> bool:
    return home.exists(_path(name))


def note_visit(home: Home, name: str, now: datetime | None = None) -> datetime | None:
    """Returns when the visit before this one ended, if there was one."""
    now, noted = now or datetime.now(UTC), home.note(_path(name))
    seen, before = (noted.get(key) and datetime.fromisoformat(noted[key]) for key in ("seen", "before"))
    if seen and now - seen > _ONE_VISIT:
        before = seen
    if not seen or now - seen > _PRECISION:
        with suppress(OSError):  # a full disk must not hide the report
            home.write_note(_path(name), {"seen": now.isoformat(), "before": before and before.isoformat()})
    return before or None
