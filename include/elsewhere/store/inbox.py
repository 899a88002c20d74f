"""Reads a folder into which users drop files."""

import time
from collections.abc import Callable

from elsewhere.errors import InputError
from elsewhere.sheets.limits import check_bytes
from elsewhere.store.home import Home, stamp
from elsewhere.store.locks import Lock

_SETTLING = 2.0
_NOT_FOR_US = (".part", ".tmp", ".crdownload", ".filepart", "thumbs.db", "desktop.ini")


def users_files(home: Home, folder: str) -> dict[str, int]:
    """Returns the names and sizes of a folder's files, without hidden ones and unfinished downloads."""
    return {
        name: size
        for name, size in home.sizes(folder).items()
        if not name.startswith((".", "~$")) and not name.lower().endswith(_NOT_FOR_US)
    }


def reason_path(set_aside: str) -> str:
    """Returns the path of the note that says why a file was set aside."""
    return f"{set_aside}.reason.txt"


def _settled(home: Home, folder: str) -> dict[str, int]:
    """Returns the users' files, but leaves for next time one that is still being copied."""
    sizes = users_files(home, folder)
    if home.is_local and any(time.time() - home.modified(f"{folder}/{name}").timestamp() < _SETTLING for name in sizes):
        time.sleep(_SETTLING)
        later = home.sizes(folder)
        sizes = {name: size for name, size in sizes.items() if later.get(name) == size}
    return sizes


def sweep_inbox(home: Home, folder: str, take: Callable[[str, bytes], None]) -> dict[str, str]:
    """Offers each file to `take`, oldest first. Returns the refused ones, now in `set-aside/`, with the reasons."""
    home.make_folder(folder)
    refused = {}
    with home.lock(Lock.INBOX, home.area.folder):
        sizes = _settled(home, folder)
        for name in sorted(sizes, key=lambda name: home.modified(f"{folder}/{name}")):
            try:
                check_bytes(name, sizes[name])
                try:
                    data = home.read(f"{folder}/{name}")
                except PermissionError:
                    raise InputError(f"{name} may not be read by this user. Change its permissions.") from None
                take(name, data)
            except InputError as error:
                aside = f"{folder}/set-aside/{name}"
                if home.exists(aside):
                    aside = f"{folder}/set-aside/{stamp()}-{name}"
                home.write(reason_path(aside), f"{error}\n".encode())
                home.move(f"{folder}/{name}", aside)
                refused[name] = str(error)
    return refused
