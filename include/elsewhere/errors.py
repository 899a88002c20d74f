"""Declares the failures that a user can act on.

Their messages are shown as they are, and never hold a title or a name.
"""


class ElsewhereError(Exception):
    """Work was left unfinished (exit status 1)."""


class InputError(ElsewhereError):
    """A file or a setting cannot be used (exit status 2)."""


class AmbiguousDates(InputError):
    """A file's dates read both day-first and month-first. `finding` is the message without the remedy."""

    def __init__(self, finding: str) -> None:
        self.finding = finding
        super().__init__(f"{finding} Say which with --date-order dmy or mdy (the setting ELSEWHERE_DATE_ORDER).")


class RequestFailed(ElsewhereError):
    """One request failed after its retries. Others may still succeed."""


class SourceDown(ElsewhereError):
    """The service refuses us or is unreachable, so the run must stop asking."""
