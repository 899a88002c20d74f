"""Bring the tables up to date with verdicts, a new model or APC records. The web pages run this as a program."""

import os
import sys
from dataclasses import replace

from elsewhere.apc.place import AREA, lookup_area
from elsewhere.apc.publish import publish_ledger
from elsewhere.reports.statistics import publish_statistics
from elsewhere.settings import Settings
from elsewhere.tracking.publish import publish_outcomes


def republish(settings: Settings, cause: str) -> dict[str, int]:
    counts = publish_outcomes(settings, cause)
    if not settings.area:
        publish_statistics(settings)
    elif settings == lookup_area(settings):
        publish_ledger(settings)
    return counts


if __name__ == "__main__":
    os.nice(10)  # the pages go first
    if sys.argv[1] == AREA:
        publish_ledger(Settings.load())
    else:
        republish(replace(Settings.load(), area=sys.argv[1]), "review")
