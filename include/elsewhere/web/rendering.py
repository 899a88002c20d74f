"""Renders the pages' own templates, which build on those of the reports."""

from functools import cache
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader

from elsewhere.reports.rendering import templates


@cache
def _page_templates() -> Environment:
    loaders = [PackageLoader("elsewhere.web"), PackageLoader("elsewhere.reports")]
    return templates().overlay(loader=ChoiceLoader(loaders))


def render(template: str, site: dict[str, Any] | None = None, **values: object) -> str:
    """Returns a page, or a part of one, as HTML. `site` describes the pages around it."""
    return _page_templates().get_template(template).render(site=site, **values)
