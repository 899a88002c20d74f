"""Remembers the settings that describe a home, so that a command without them changes nothing."""

import json
from dataclasses import replace
from enum import StrEnum
from typing import Any

from elsewhere.settings import Settings
from elsewhere.store import facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.schemas.facts import HOME_SETTINGS

_DEFAULTS: dict[str, Any] = {"in_house": "", "track_accepted": False}


class Extra(StrEnum):
    """What a home derives only once someone has asked for it. From then on it is kept up to date with the rest."""

    FINDINGS = "keeps_findings"  # about manuscripts that came more than once
    ARTICLES = "keeps_articles"
    REPORT = "keeps_report"


def stored_settings(home: Home) -> dict[str, Any]:
    return {row["name"]: json.loads(row["value"]) for row in facts.read(home, HOME_SETTINGS).to_pylist()}


def store_settings(home: Home, values: dict[str, Any]) -> None:
    """Stores those of the values that differ from what the home has."""
    held = _DEFAULTS | stored_settings(home)
    changed = [
        {"name": name, "value": json.dumps(value), "stamp": stamp()}
        for name, value in values.items()
        if value != held.get(name)
    ]
    if changed:
        facts.append(home, HOME_SETTINGS, changed)
        facts.compact(home, HOME_SETTINGS)


def ask_for(home: Home, *extras: Extra) -> None:
    """Stores that the home is to keep these extras."""
    store_settings(home, {extra.value: True for extra in extras})


def _given(settings: Settings) -> dict[str, Any]:
    return {name: value for name in _DEFAULTS if (value := getattr(settings, name)) is not None}


def with_home_settings(settings: Settings) -> Settings:
    """Fills in, from what the home has stored, the settings that describe it and were not given."""
    values = _DEFAULTS | stored_settings(Home.of(settings)) | _given(settings)
    return replace(settings, **{name: values[name] for name in _DEFAULTS})


def remember_settings(settings: Settings) -> Settings:
    """Stores the given settings that describe the home, and returns the settings without them.

    Whoever uses the result thus goes by what is stored, also if another job stores something else meanwhile.
    """
    if given := _given(settings):
        store_settings(Home.of(settings), given)
    return replace(settings, in_house=None, track_accepted=None)
