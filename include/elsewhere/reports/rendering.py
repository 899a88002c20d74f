"""Renders the HTML templates, and finds their scripts and styles. Every value in a template is escaped."""

import base64
import hashlib
from collections.abc import Callable
from datetime import UTC, datetime
from functools import cache
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from elsewhere.desk.flags import count_by_state
from elsewhere.reports.labels import FLAG_NAMES, MOVE_NAMES, STAGE_NAMES, STATUS_LABELS, states_in_words
from elsewhere.store.home import moment
from elsewhere.text.dois import doi_url
from elsewhere.text.json_text import to_json
from elsewhere.text.plain import counted

ASSETS = (
    "style.css", "plotly.js", "page.js", "charts.js", "keys.js", "offline_list.js", "review.js", "status.js",
    "upload.js",
)  # fmt: skip


@cache
def asset(name: str) -> str:
    """Returns the text of a script or a style sheet."""
    if name == "plotly.js":  # found without importing plotly, which is slow
        spec = find_spec("plotly")
        assert spec and spec.origin
        return Path(spec.origin).with_name("package_data").joinpath("plotly.min.js").read_text(encoding="utf-8")
    return files(__package__).joinpath("static", name).read_text(encoding="utf-8")


@cache
def _script_hash(name: str) -> str:
    """Returns the entry by which a Content-Security-Policy allows this script to run inline."""
    sha256 = hashlib.sha256(asset(name).encode()).digest()
    return f"'sha256-{base64.b64encode(sha256).decode()}'"


def _json_for_script(value: object) -> Markup:
    """Writes a value as JSON that cannot end the script element that holds it."""
    return Markup(to_json(value).decode().replace("<", "\\u003c"))


def _number_filter(format_spec: str) -> Callable[[Any], str]:
    """Returns a filter that formats a number, and shows a dash for None."""
    return lambda value: "–" if value is None else format(value, format_spec)


def _time_in_utc(value: str | datetime) -> str:
    """Writes a datetime, or a stamp from the store, to the minute."""
    when = moment(value) if isinstance(value, str) else value.astimezone(UTC)
    return f"{when:%Y-%m-%d %H:%M} UTC"


@cache
def templates() -> Environment:
    """Returns the templates that both a file and a page can show, with their filters."""
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: "" if value is None else value,
    )
    environment.filters.update(
        n=_number_filter(","),
        percent=_number_filter(".0%"),
        rate=_number_filter(".1f"),
        money=_number_filter(",.2f"),
        figure=_number_filter(".2f"),
        doi_url=doi_url,
        as_choices=lambda values: {value: value for value in values},
        when=_time_in_utc,
        counted=counted,
        by_state=lambda flags: states_in_words(count_by_state(flags)),
        data=_json_for_script,
        script_hash=_script_hash,
        inline=lambda name: Markup(asset(name)),
    )
    environment.globals.update(
        STATUS_LABELS=STATUS_LABELS, FLAG_NAMES=FLAG_NAMES, STAGE_NAMES=STAGE_NAMES, MOVE_NAMES=MOVE_NAMES
    )
    return environment


def render(template: str, site: dict[str, Any] | None = None, **values: object) -> str:
    """Renders a template as HTML.

    `site` describes the web pages around it. Without one, the result is a file that needs nothing else.
    """
    return templates().get_template(template).render(site=site, **values)
