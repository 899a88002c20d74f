"""Logins under `make up`. Airflow's simple login has no page for adding any, and reads its list at each attempt."""

import json
import os
import re
import secrets
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock

from elsewhere.errors import InputError

USERS = "AIRFLOW__CORE__SIMPLE_AUTH_MANAGER_USERS"
ROLES = {"user": "May upload and decide", "viewer": "May only look"}
_NAME = re.compile(r"[a-z0-9][a-z0-9._@-]{0,63}")


def _read(path: Path) -> dict[str, str]:
    return dict(json.loads(path.read_text())) if path.exists() else {}


def _write(path: Path, content: dict[str, str]) -> None:
    draft = path.with_suffix(".draft")
    draft.touch(mode=0o600)
    draft.write_text(json.dumps(content))
    draft.replace(path)


def users_text(roles: dict[str, str]) -> str:
    return ",".join(f"{name}:{role}" for name, role in roles.items())


@dataclass(frozen=True)
class Colleagues:
    folder: Path  # Airflow's, with its `passwords.json`

    def added(self) -> dict[str, str]:
        """Each one's role."""
        return _read(self.folder / "colleagues.json")

    def logins(self) -> dict[str, str]:
        """Also those that Airflow was started with."""
        return dict(user.partition(":")[::2] for user in os.environ.get(USERS, "").split(",") if user)

    def check_new(self, name: str, role: str) -> None:
        if not _NAME.fullmatch(name):
            raise InputError("A user name has small letters, digits and . _ @ - only, and at most 64 of them.")
        if role not in ROLES:
            raise InputError(f"The role must be one of: {', '.join(ROLES)}.")
        if name in self.logins():
            raise InputError("There is an account of that name already. Choose another.")

    def add(self, name: str, role: str) -> str:
        """Returns the password."""
        password = secrets.token_urlsafe(15)
        with FileLock(self.folder / "colleagues.lock"):
            self.check_new(name, role)
            _write(self.folder / "passwords.json", _read(self.folder / "passwords.json") | {name: password})
            _write(self.folder / "colleagues.json", self.added() | {name: role})
            os.environ[USERS] = users_text(self.logins() | {name: role})
        return password

    def remove(self, name: str) -> None:
        with FileLock(self.folder / "colleagues.lock"):
            if name not in self.added():
                raise InputError("Only a colleague who was added here can be removed.")
            os.environ[USERS] = users_text({other: role for other, role in self.logins().items() if other != name})
            for file in (self.folder / "colleagues.json", self.folder / "passwords.json"):
                _write(file, {other: value for other, value in _read(file).items() if other != name})
