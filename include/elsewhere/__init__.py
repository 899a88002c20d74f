"""Elsewhere finds where rejected manuscripts were published.

The names in `__all__`, and `elsewhere.sage`, are the Python interface. Every other module is internal.
"""

from typing import TYPE_CHECKING, Any

from elsewhere.errors import ElsewhereError, InputError

if TYPE_CHECKING:
    from elsewhere.api import track

__all__ = ["ElsewhereError", "InputError", "track"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `elsewhere --help` and DAG parsing do not wait for pandas.
    if name == "track":
        from elsewhere.api import track

        return track
    raise AttributeError(f"module 'elsewhere' has no attribute {name!r}")
