"""Settings that describe a home. It remembers them, so that a command without them changes nothing."""

import json
from dataclasses import replace
from typing import Any

from elsewhere.settings import Settings
from elsewhere.store import facts
from elsewhere.store.home import Home, stamp
from elsewhere.store.schemas.facts import HOME_SETTINGS

_DEFAULTS: dict[str, Any] = {"in_house": "", "track_accepted": False}


def stored_settings(home: Home) -> dict[str, Any]:
    return {row["name"]: json.loads(row["value"]) for row in facts.read(home, HOME_SETTINGS).to_pylist()}


def store_settings(home: Home, values: dict[str, Any]) -> None:
    held = _DEFAULTS | stored_settings(home)
    changed = {name: value for name, value in values.items() if value != held.get(name)}
    facts.append(
        home, HOME_SETTINGS, [{"name": k, "value": json.dumps(v), "stamp": stamp()} for k, v in changed.items()]
    )
    if changed:
        facts.compact(home, HOME_SETTINGS)


def _given(settings: Settings) -> dict[str, Any]:
    return {name: value for name in _DEFAULTS if (value := getattr(settings, name)) is not None}


def with_home_settings(settings: Settings) -> Settings:
    """What was given overrides what is stored."""
    values = _DEFAULTS | stored_settings(Home(settings.home)) | _given(settings)
    return replace(settings, **{name: values[name] for name in _DEFAULTS})


def remember_settings(settings: Settings) -> Settings:
    """For whatever changes the tables."""
    if not settings.area:
        store_settings(Home(settings.home), _given(settings))
    return with_home_settings(settings)
