"""Stores each account's journals, and the address of its digest."""

import re
from typing import Any

from elsewhere.errors import InputError
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.store import facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.locks import Lock
from elsewhere.store.schemas.desk import ACCOUNTS
from elsewhere.store.table import Row

_ADDRESS = re.compile(r"[\w.+'%-]{1,64}@[\w-]{1,63}(\.[\w-]{1,63}){1,8}", re.ASCII)


def account_name(name: str) -> str:
    return name.strip().lower()


def checked_address(text: str) -> str | None:
    if text.strip() and not _ADDRESS.fullmatch(text.strip()):
        raise InputError("That is not an e-mail address. Give one, like name@example.org, or leave it empty.")
    return text.strip() or None


def all_accounts(home: Home) -> list[Row]:
    return list(facts.read(home, ACCOUNTS).sort_by("account").to_pylist())


def account(home: Home, name: str) -> Row:
    stored = facts.read(home, ACCOUNTS, where=("account", [account_name(name)])).to_pylist()
    return dict(stored[0]) if stored else {"account": account_name(name), "journals": None, "email": None}


def journals_visible_to(home: Home, account: Row) -> VisibleJournals:
    return VisibleJournals() if account["journals"] is None else VisibleJournals.to(home, account["journals"])


def change_account(home: Home, name: str, who: str, **changed: Any) -> None:
    """Changes some fields. Without the lock, saving an address could bring back journals that were just taken away."""
    with home.lock(Lock.ACCOUNTS):
        facts.append(home, ACCOUNTS, [{**account(home, name), **changed, "who": who, "stamp": stamp()}])
    facts.compact(home, ACCOUNTS)
