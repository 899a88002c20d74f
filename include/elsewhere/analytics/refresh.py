"""Bring the tables up to date with verdicts or a new model. The web pages run this as a program."""

import sys
from dataclasses import replace

from elsewhere.analytics.tables import publish_analytics
from elsewhere.settings import Settings
from elsewhere.tracking.publish import publish_outcomes


def republish(settings: Settings, cause: str) -> dict[str, int]:
    counts = publish_outcomes(settings, cause)
    if not settings.area:
        publish_analytics(settings)
    return counts


if __name__ == "__main__":
    republish(replace(Settings.load(), area=sys.argv[1]), "review")
