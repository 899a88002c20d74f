"""`elsewhere doctor`"""

from argparse import Namespace

from elsewhere.doctor.findings import heading, line, until_failure
from elsewhere.doctor.installation import check_home, check_settings, check_source
from elsewhere.doctor.services import live_checks
from elsewhere.settings import Settings


def run(arguments: Namespace, settings: Settings) -> int:
    sections = {"Settings": check_settings, "Home": check_home, "Source": check_source}
    services, failures = live_checks(settings), 0
    print(heading())
    for name, checks in (sections | services if arguments.live else sections).items():
        print(name)
        for finding in until_failure(checks, settings):
            print(line(finding, settings), flush=True)
            failures += finding.level == "FAIL"
    if not (arguments.live and services):
        print("No service was asked." + (" Add --live to try them on public papers." if services else " None is set."))
    print(f"Checks that failed: {failures}. This report holds no key, address, path or manuscript.")
    return int(bool(failures))
