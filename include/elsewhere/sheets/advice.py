"""Defines the notes about a file that tell the user what to do.

What to do depends on where the user is: the command has options, and the upload page has fields. Such a note keeps
its finding apart from its remedy, so that the page can give its own remedy.
"""

from enum import Enum
from typing import Self


class Remedy(Enum):
    """Something that a user can do about a finding. The values are the words for the command line."""

    NAME_ENCODING = "If names look wrong, set ELSEWHERE_ENCODING (or --encoding)."
    NAME_JOURNAL = "Name it with --journal, now or by giving this file again."
    EXPLAIN_COLUMN = "Say what its words mean in a vocabulary file (--vocabulary)."
    EXPLAIN_WORDS = "Say what such words mean in a vocabulary file (--vocabulary)."


class Advice(str):
    """A finding followed by its remedy. It is a string, so it can be printed and stored among plain notes."""

    finding: str  # empty where the lines before it give the findings
    remedy: Remedy

    @classmethod
    def of(cls, finding: str, remedy: Remedy) -> Self:
        advice = cls(_joined(finding, remedy.value))
        advice.finding = finding
        advice.remedy = remedy
        return advice

    def with_remedy(self, words: str) -> str:
        """Returns the finding followed by other words for the remedy."""
        return _joined(self.finding, words)


def _joined(finding: str, remedy: str) -> str:
    return f"{finding} {remedy}" if finding else remedy
