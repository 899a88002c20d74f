"""Holds what a check found, and writes it as a line of the report, which must be fit to paste in public."""

import os
import platform
from collections.abc import Callable, Iterable, Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Literal, NamedTuple
from urllib.parse import urlsplit

from elsewhere.errors import ElsewhereError
from elsewhere.settings import Settings

_PRIVATE_SETTINGS = ("snapshot", "vocabulary", "home", "mailto", "crossref_token", "openalex_key", "redis_url")


class Finding(NamedTuple):
    level: Literal["ok", "note", "FAIL"]
    text: str


Checks = Callable[[Settings], Iterable[Finding]]


def expect(holds: object, assumption: str, otherwise: str) -> Finding:
    """Returns a pass that states the assumption if `holds` is true, and otherwise a failure with the other text."""
    return Finding("ok", assumption) if holds else Finding("FAIL", otherwise)


def until_failure(checks: Checks, settings: Settings) -> Iterator[Finding]:
    """Yields the checks' findings, and ends with a failure if one raises. A service that is down is asked no more."""
    try:
        yield from checks(settings)
    except (ElsewhereError, OSError) as error:
        yield Finding("FAIL", f"The checks stopped here: {error}")
    except Exception as error:
        # The object store's client is not always installed, so its errors cannot be imported.
        is_from_object_store = type(error).__module__.startswith("botocore")
        if not is_from_object_store:
            raise
        yield Finding("FAIL", f"The object store answered with {type(error).__name__}. Check the AWS_ variables.")


def heading() -> str:
    """Returns the report's first line, which names the release, Python and the platform."""
    system = f"{platform.system()} {platform.machine()}"
    return f"Elsewhere {version('elsewhere')}, Python {platform.python_version()}, {system}"


def _placeholders(settings: Settings) -> dict[str, str]:
    """Returns, for each private value that a finding might quote, what to print in its place."""
    placeholders = {getattr(settings, name): "${ELSEWHERE_" + name.upper() + "}" for name in _PRIVATE_SETTINGS}
    placeholders[urlsplit(settings.home).netloc] = "BUCKET"
    placeholders[str(Path.home()).rstrip(os.sep)] = "~"
    return {value: placeholder for value, placeholder in placeholders.items() if value}


def line(finding: Finding, settings: Settings) -> str:
    """Returns a finding as a line of the report, without any key, address or path of the user's."""
    placeholders = _placeholders(settings)
    text = finding.text
    for value in sorted(placeholders, key=len, reverse=True):  # the longest first, since one path can hold another
        text = text.replace(value, placeholders[value])
    return f"  {finding.level:<5}{text}"
