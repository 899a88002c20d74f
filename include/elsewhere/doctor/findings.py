"""What a check found, and the report, which must be fit to paste in public."""

import os
import platform
from collections.abc import Callable, Iterable, Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Literal, NamedTuple
from urllib.parse import urlsplit

from elsewhere.errors import ElsewhereError
from elsewhere.settings import Settings

_PRIVATE = ("snapshot", "vocabulary", "home", "mailto", "crossref_token", "openalex_key", "redis_url")


class Finding(NamedTuple):
    level: Literal["ok", "note", "FAIL"]
    text: str


def expect(holds: object, assumption: str, otherwise: str) -> Finding:
    return Finding("ok", assumption) if holds else Finding("FAIL", otherwise)


def until_failure(checks: Callable[[Settings], Iterable[Finding]], settings: Settings) -> Iterator[Finding]:
    """A service that is down is not asked further."""
    try:
        yield from checks(settings)
    except (ElsewhereError, OSError) as error:
        yield Finding("FAIL", f"The checks stopped here: {error}")
    except Exception as error:
        if not type(error).__module__.startswith("botocore"):  # an object store's client, which is not always installed
            raise
        yield Finding("FAIL", f"The object store answered with {type(error).__name__}. Check the AWS_ variables.")


def heading() -> str:
    system = f"{platform.system()} {platform.machine()}"
    return f"Elsewhere {version('elsewhere')}, Python {platform.python_version()}, {system}"


def line(finding: Finding, settings: Settings) -> str:
    private = {getattr(settings, name): f"${{ELSEWHERE_{name.upper()}}}" for name in _PRIVATE}
    private |= {urlsplit(settings.home).netloc: "BUCKET", str(Path.home()).rstrip(os.sep): "~"}
    text = finding.text
    for value in sorted(filter(None, private), key=len, reverse=True):
        text = text.replace(value, private[value])
    return f"  {finding.level:<5}{text}"
