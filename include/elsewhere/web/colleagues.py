"""Adds and removes colleagues' logins, for the Airflow that `make up` starts.

Airflow's simple login has no page for this. But it reads its list of users and its file of passwords at each attempt,
so changing those takes effect at once.
"""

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
    """Replaces a JSON file in one step, with one that only its owner can read."""
    draft = path.with_suffix(".draft")
    draft.touch(mode=0o600)
    draft.write_text(json.dumps(content))
    draft.replace(path)


def _without(entries: dict[str, str], name: str) -> dict[str, str]:
    return {other: value for other, value in entries.items() if other != name}


def users_text(roles: dict[str, str]) -> str:
    """Writes users and their roles as Airflow's setting takes them: `ada:user,bob:viewer`."""
    return ",".join(f"{name}:{role}" for name, role in roles.items())


@dataclass(frozen=True)
class Colleagues:
    folder: Path  # Airflow's own

    @property
    def _roles_file(self) -> Path:
        return self.folder / "colleagues.json"

    @property
    def _passwords_file(self) -> Path:
        return self.folder / "passwords.json"

    def _lock(self) -> FileLock:
        return FileLock(self.folder / "colleagues.lock")

    def added(self) -> dict[str, str]:
        """Returns the role of each colleague who was added here, by name."""
        return _read(self._roles_file)

    def logins(self) -> dict[str, str]:
        """Returns the role of everyone who can log in, including those whom Airflow was started with."""
        roles = {}
        for user in os.environ.get(USERS, "").split(","):
            if user:
                name, _, role = user.partition(":")
                roles[name] = role
        return roles

    def check_new(self, name: str, role: str) -> None:
        """Raises InputError unless a login of this name and role can be added."""
        if not _NAME.fullmatch(name):
            raise InputError("A user name has small letters, digits and . _ @ - only, and at most 64 of them.")
        if role not in ROLES:
            raise InputError(f"The role must be one of: {', '.join(ROLES)}.")
        if name in self.logins():
            raise InputError("There is an account of that name already. Choose another.")

    def add(self, name: str, role: str) -> str:
        """Adds a login, and returns the password that was made for it."""
        password = secrets.token_urlsafe(15)
        with self._lock():
            self.check_new(name, role)
            _write(self._passwords_file, _read(self._passwords_file) | {name: password})
            _write(self._roles_file, self.added() | {name: role})
            os.environ[USERS] = users_text(self.logins() | {name: role})
        return password

    def remove(self, name: str) -> None:
        with self._lock():
            if name not in self.added():
                raise InputError("Only a colleague who was added here can be removed.")
            os.environ[USERS] = users_text(_without(self.logins(), name))
            for file in (self._roles_file, self._passwords_file):
                _write(file, _without(_read(file), name))
