"""Brings a home that an earlier release wrote to the present format."""

from elsewhere.settings import Settings
from elsewhere.store.home import Home
from elsewhere.store.locks import Lock
from elsewhere.store.migration import from_format_1, from_format_2
from elsewhere.store.migration.from_format_1 import EARLIER_IMPORTS

__all__ = ["EARLIER_IMPORTS", "open_home"]

_MIGRATIONS = (from_format_1, from_format_2)  # in their order


def open_home(settings: Settings) -> Settings:
    """Migrates the settings' home if it needs that, and returns the settings.

    Each way into Elsewhere gets its settings through here: the command, a task, a page and the Python function.
    Nothing behind them has to know of earlier formats. A home that needs nothing is only looked at.
    """
    home = Home.of(settings)
    for migration in _MIGRATIONS:
        if migration.is_due(home):
            with home.lock(Lock.MIGRATION):
                if migration.is_due(home):  # unless another job has done it meanwhile
                    migration.migrate(home)
    return settings
