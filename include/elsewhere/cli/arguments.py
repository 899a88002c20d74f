"""Declares the commands of `elsewhere`, and their flags."""

from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, BooleanOptionalAction
from datetime import date
from importlib.metadata import version
from pathlib import Path
from typing import Any

from elsewhere.apc.money import DECIMAL_MARKS
from elsewhere.apc.questions import ASPECTS, FILTERS
from elsewhere.settings import SETTINGS, switch

_TABLE_HELP = "a .csv, .xlsx, .json or .parquet file to write"
_JOURNAL_HELP = "the journal, for a file that names none"


def day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"write the date like 2026-01-31, not {text}") from None


def year(text: str) -> int:
    is_four_digits = len(text) == 4 and text.isdecimal()
    if not is_four_digits or not 1000 <= int(text) <= date.today().year + 1:
        raise ArgumentTypeError(f"{text!r} is not a year that has come, such as 2018")
    return int(text)


def positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise ArgumentTypeError(f"give a whole number above 0, not {text}")
    return int(text)


class _Commands:
    """The commands under one parser. Each takes every setting as a flag."""

    def __init__(self, subparsers: Any, settings: ArgumentParser) -> None:
        self._subparsers = subparsers
        self._settings = settings

    def add(self, name: str, about: str, takes_settings: bool = True) -> ArgumentParser:
        parents = [self._settings] if takes_settings else []
        parser: ArgumentParser = self._subparsers.add_parser(
            name, help=about, description=about, parents=parents, allow_abbrev=False
        )
        return parser

    def actions_of(self, command: ArgumentParser, required: bool = False) -> "_Commands":
        """Gives a command its own commands, such as `rename` in `elsewhere journals rename`."""
        return _Commands(command.add_subparsers(dest="action", required=required, metavar="ACTION"), self._settings)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _settings_parser() -> ArgumentParser:
    """Returns a parser with a flag for each setting. One that is not given is absent, so that its variable counts."""
    parser = ArgumentParser(add_help=False)
    group = parser.add_argument_group("settings", "Each is also an environment variable: --as-of is ELSEWHERE_AS_OF.")
    for name, setting in SETTINGS.items():
        about = setting.metadata["about"]
        if setting.default:
            about += f" (default: {setting.default})"
        if setting.metadata["parse"] is switch:
            group.add_argument(_flag(name), default=SUPPRESS, help=about, action=BooleanOptionalAction)
        else:
            group.add_argument(_flag(name), default=SUPPRESS, help=about, metavar="…")
    return parser


def _add_track(commands: _Commands) -> None:
    track = commands.add("track", "Read exports, search for their rejected manuscripts, and say what became of each.")
    track.add_argument("exports", nargs="*", type=Path, metavar="EXPORT", help="without any: all that the home holds")
    track.add_argument("--out", type=Path, metavar="FILE", help=_TABLE_HELP)
    track.add_argument("--format", choices=["elsewhere", "sage"], default="elsewhere", help="whose columns --out has")
    track.add_argument("--journal", default="", help=_JOURNAL_HELP)
    track.add_argument("--limit", type=positive, metavar="N", help="search at most N manuscripts, for a trial")
    track.add_argument("--search-again", action="store_true", help="search even those that are not due")
    track.add_argument("--anyway", action="store_true", help="import a file that does not look like an export")


def _add_imports_and_withdraw(commands: _Commands) -> None:
    commands.add("imports", "List what was imported, and what each import changed.")

    withdraw = commands.add("withdraw", "Take an import back, as if the file had never come.")
    withdraw.add_argument("name", metavar="FILE_OR_ID", help="the file, its name, or its id in `elsewhere imports`")


def _add_journals(commands: _Commands) -> None:
    journals = commands.add("journals", "List the home's journals, rename one, or give journals their figures.")
    actions = commands.actions_of(journals)

    rename = actions.add("rename", "Rename a journal, or merge it into another. Later imports follow.")
    rename.add_argument("old", metavar="OLD", help="`unknown` stands for the manuscripts without a journal")
    rename.add_argument("new", metavar="NEW")
    rename.add_argument("--undo", action="store_true", help="take this renaming back")

    importing = actions.add("import", "Read a table of journal figures, such as SCImago's, JCR's or CiteScore's.")
    importing.add_argument("file", type=Path, metavar="FILE")
    importing.add_argument("--year", type=year, metavar="YEAR", help="for a table that names none")
    importing.add_argument("--column", default="", metavar="HEADING", help="the figure, in a sheet that has several")

    actions.add("figures", "List the tables of figures, and the journals that have no figure.")

    issn = actions.add("issn", "Give a journal's ISSNs, by which its figure is found.")
    issn.add_argument("name", metavar="JOURNAL")
    issn.add_argument("issns", nargs="+", metavar="ISSN", help="`none` takes back those that were given")

    use = actions.add("use", "Choose the kind of figure by which journals are compared.")
    use.add_argument("kind", metavar="KIND", help="such as SJR; `auto` is the one that covers most papers")


def _add_erase(commands: _Commands) -> None:
    erase = commands.add("erase", "Remove manuscripts for good. Each flag narrows the choice.")
    erase.add_argument("--manuscript", metavar="ID", help="its id, or its manuscript_key")
    erase.add_argument("--journal", metavar="NAME", help="all of this journal's")
    erase.add_argument("--decided-before", type=day, metavar="DATE", help="all that were decided before this day")
    erase.add_argument("--yes", action="store_true", help="erase; without it, only show what would go")


def _add_check_and_doctor(commands: _Commands) -> None:
    check = commands.add("check", "Show how an export is read. Nothing is searched or stored.")
    check.add_argument("export", type=Path, metavar="EXPORT")
    check.add_argument("--out", type=Path, metavar="FILE", help=f"the tracked manuscripts: {_TABLE_HELP}")
    check.add_argument("--journal", default="", help=_JOURNAL_HELP)

    doctor = commands.add("doctor", "Check the settings, the home and the source, in a report that can be shared.")
    doctor.add_argument(
        "--live", action="store_true", help="also try each service that is set, on well-known public papers"
    )


def _add_snapshot_commands(commands: _Commands) -> None:
    index = commands.add("index", "Build or extend the local snapshot from Crossref data files.")
    index.add_argument("path", type=Path, nargs="?", metavar="PATH", help="a data file or tar archive, or a folder")
    index.add_argument("--from-year", type=year, default=0, metavar="YEAR", help="skip what was published earlier")
    index.add_argument("--upgrade", action="store_true", help="rebuild what an earlier release indexed")

    sync = commands.add("sync", "Bring the local snapshot up to date through Crossref's API. No title or name is sent.")
    sync.add_argument("--from", dest="first", type=day, metavar="DATE", help="fetch all that was registered since then")
    sync.add_argument("--estimate", action="store_true", help="only say how many records, hours and gigabytes it takes")


def _add_report_and_review(commands: _Commands) -> None:
    report = commands.add("report", "Write the editor's report, or the outcomes behind it.")
    report.add_argument(
        "--out", type=Path, required=True, metavar="FILE", help="report.html, or .xlsx, .csv, .json, .parquet"
    )
    report.add_argument("--journal", default="", help="only this journal")
    report.add_argument("--period", default="", metavar="YEAR", help="only rejections of this year")
    report.add_argument("--board", action="store_true", help="figures only, for printing: no manuscript, DOI or person")

    review = commands.add("review", "Decide doubtful matches, overrule an automatic one, or make a spot check.")
    review.add_argument("manuscript_id", nargs="?", metavar="ID", help="only this manuscript, whatever its status")
    review.add_argument("--sample", type=positive, metavar="N", help="check N outcomes drawn at random, such as 60")
    review.add_argument("--journal", default="", metavar="NAME", help="with --sample: draw from this journal only")
    review.add_argument("--reviewer", default="", metavar="NAME", help="who decides (default: your login name)")


def _add_model_commands(commands: _Commands) -> None:
    train = commands.add("train", "Harvest arXiv, train a new model, and promote it if it is no worse.")
    train.add_argument("--from", dest="first", type=day, metavar="DATE", help="only records modified since then")
    train.add_argument("--until", type=day, metavar="DATE", help="only records modified up to then")
    train.add_argument("--sets", nargs="+", default=[], metavar="SET", help="only these arXiv sets, such as cs")
    train.add_argument("--max-pairs", type=positive, default=5000, metavar="N", help="new papers to search (5000)")

    models = commands.add("models", "List the models, or change the one in use.")
    change = models.add_mutually_exclusive_group()
    change.add_argument("--roll-back", action="store_true", help="go back to the one that was in use before")
    change.add_argument("--use", metavar="VERSION", help="use this one; `shipped` is the release's own")

    evaluate = commands.add("evaluate", "Measure a model against known answers, beside three published methods.")
    evaluate.add_argument("export", type=Path, metavar="EXPORT")
    evaluate.add_argument(
        "answers", type=Path, metavar="ANSWERS", help="columns: manuscript_id, dois, set, title_change"
    )
    evaluate.add_argument("--model", metavar="VERSION", help="default: the one in use")


def _add_lookup(commands: _Commands, name: str, about: str, about_file: str) -> None:
    """Adds a command that searches for what one file lists, and writes the answers to another."""
    lookup = commands.add(name, about)
    lookup.add_argument("file", type=Path, metavar="FILE", help=about_file)
    lookup.add_argument("--out", type=Path, required=True, metavar="FILE", help=_TABLE_HELP)
    lookup.add_argument("--search-again", action="store_true", help="search even what was searched lately")


def _add_link(commands: _Commands) -> None:
    link = commands.add("link", "Merge the records of one article, under ids that stay the same from run to run.")
    link.add_argument("files", nargs="*", type=Path, metavar="FILE", help="corpora; without any: those of last time")
    link.add_argument("--out", type=Path, metavar="FILE", help=_TABLE_HELP)
    pairs = "columns source, id, other_source, other_id; kept for later runs"
    link.add_argument("--links", type=Path, metavar="FILE", help=f"records that are one article: {pairs}")
    link.add_argument("--never-link", type=Path, metavar="FILE", help=f"records that are not: {pairs}")


def _add_ledger_filters(parser: ArgumentParser) -> None:
    filters = parser.add_argument_group("filters", "--from and --until go by the date of payment.")
    for name in FILTERS:
        filters.add_argument(_flag(name), dest=f"only_{name}", metavar="NAME" if name in ASPECTS else "DATE")


def _add_apc(commands: _Commands) -> None:
    apc = commands.add("apc", "Keep a ledger of article processing charges.", takes_settings=False)
    actions = commands.actions_of(apc, required=True)

    importing = actions.add("import", "Add a sheet of payments to the ledger.")
    importing.add_argument("file", type=Path, metavar="FILE")
    importing.add_argument("--institution", default="", metavar="NAME", help="for rows that name none")
    importing.add_argument("--period", default="", metavar="YEAR", help="for rows that name none")
    importing.add_argument("--currency", default="", metavar="CODE", help="for amounts that name none, such as EUR")
    importing.add_argument(
        "--decimal-mark", default="", choices=DECIMAL_MARKS, help="the mark before the cents, where 1.650 is unclear"
    )
    importing.add_argument("--no-lookup", action="store_true", help="do not search for the DOIs of bare titles")

    stats = actions.add("stats", "Show spending by one aspect.")
    stats.add_argument("aspect", metavar="ASPECT", help=", ".join(ASPECTS))
    stats.add_argument("--out", type=Path, metavar="FILE", help=_TABLE_HELP)
    _add_ledger_filters(stats)

    report = actions.add("report", "Write the ledger's report.")
    report.add_argument("--out", type=Path, required=True, metavar="FILE", help="an .html file to write")
    report.add_argument("--year-start", type=positive, default=1, metavar="MONTH", help="of the reporting year: 1-12")
    report.add_argument("--year", default="", help="only this reporting year, such as 2025 or 2024/25")
    report.add_argument(
        "--compare", action="append", default=[], metavar="PUBLISHER", help="beside the sector; may be repeated"
    )
    _add_ledger_filters(report)

    withdraw = actions.add("withdraw", "Take an imported sheet out again.")
    withdraw.add_argument("name", metavar="NAME", help="its file name, or its import_id")


def build_parser() -> ArgumentParser:
    # No abbreviations: each that works today would have to work for ever.
    parser = ArgumentParser(
        "elsewhere", description="Find where rejected manuscripts were published.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=version("elsewhere"))
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    commands = _Commands(subparsers, _settings_parser())
    # --help lists them in this order.
    _add_track(commands)
    _add_imports_and_withdraw(commands)
    _add_journals(commands)
    _add_erase(commands)
    _add_check_and_doctor(commands)
    _add_snapshot_commands(commands)
    _add_report_and_review(commands)
    _add_model_commands(commands)
    _add_lookup(commands, "lookup", "Find the DOIs of titles.", "a sheet with a title column")
    _add_lookup(commands, "preprints", "Find articles' preprints, and preprints' articles.", "a column of DOIs")
    _add_link(commands)
    _add_apc(commands)
    return parser
