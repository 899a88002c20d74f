"""Runs `elsewhere doctor`, which checks the settings, the home and the source, and prints what it finds."""

from argparse import Namespace

from elsewhere.doctor.findings import heading, line, until_failure
from elsewhere.doctor.installation import check_home, check_settings, check_source
from elsewhere.doctor.services import live_checks
from elsewhere.settings import Settings


def run(arguments: Namespace, settings: Settings) -> int:
    local = {"Settings": check_settings, "Home": check_home, "Source": check_source}
    services = live_checks(settings)
    sections = (local | services) if arguments.live else local

    print(heading())
    failures = 0
    for name, checks in sections.items():
        print(name)
        for finding in until_failure(checks, settings):
            print(line(finding, settings), flush=True)
            if finding.level == "FAIL":
                failures += 1

    if not services:
        print("No service was asked. None is set.")
    elif not arguments.live:
        print("No service was asked. Add --live to try them on public papers.")
    print(f"Checks that failed: {failures}. This report holds no key, address, path or manuscript.")
    return 1 if failures else 0
