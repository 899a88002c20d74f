"""Commands and their flags."""

from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, BooleanOptionalAction
from collections.abc import Callable
from datetime import date
from importlib.metadata import version
from pathlib import Path
from typing import Any

from elsewhere.apc.money import DECIMAL_MARKS
from elsewhere.apc.questions import ASPECTS, FILTERS
from elsewhere.settings import SETTINGS, switch

_TABLE_FILE = "a .csv, .xlsx, .json or .parquet file to write"
_JOURNAL = "the journal, for a file that names none"


def day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"write the date like 2026-01-31, not {text}") from None


def year(text: str) -> int:
    if not (len(text) == 4 and text.isdecimal() and 1000 <= int(text) <= date.today().year + 1):
        raise ArgumentTypeError(f"{text!r} is not a year that has come, such as 2018")
    return int(text)


def positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise ArgumentTypeError(f"give a whole number above 0, not {text}")
    return int(text)


def _settings() -> ArgumentParser:
    parser = ArgumentParser(add_help=False)
    group = parser.add_argument_group("settings", "Each is also an environment variable: --as-of is ELSEWHERE_AS_OF.")
    for name, setting in SETTINGS.items():
        about = setting.metadata["about"] + (f" (default: {setting.default})" if setting.default else "")
        kind: dict[str, Any] = (
            {"action": BooleanOptionalAction} if setting.metadata["parse"] is switch else {"metavar": "…"}
        )
        group.add_argument(f"--{name.replace('_', '-')}", default=SUPPRESS, help=about, **kind)
    return parser


def _file_to_file(parser: ArgumentParser, about: str) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=about)
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help=_TABLE_FILE)
    parser.add_argument("--search-again", action="store_true", help="search even what was searched lately")


def _register(command: Callable[..., ArgumentParser]) -> None:
    command("imports", "List what was imported, and what each import changed.")
    command("withdraw", "Take an import back, as if the file had never come.").add_argument(
        "name", metavar="FILE_OR_ID", help="the file, its name, or its id in `elsewhere imports`"
    )

    journals = command("journals", "List the home's journals, rename one, or give journals their figures.")
    actions = journals.add_subparsers(dest="action", metavar="ACTION")
    rename = command("rename", "Rename a journal, or merge it into another. Later imports follow.", actions)
    rename.add_argument("old", metavar="OLD", help="`unknown` stands for the manuscripts without a journal")
    rename.add_argument("new", metavar="NEW")
    rename.add_argument("--undo", action="store_true", help="take this renaming back")
    figures = command("import", "Read a table of journal figures, such as SCImago's, JCR's or CiteScore's.", actions)
    figures.add_argument("file", type=Path, metavar="FILE")
    figures.add_argument("--year", type=year, metavar="YEAR", help="for a table that names none")
    figures.add_argument("--column", default="", metavar="HEADING", help="the figure, in a sheet that has several")
    command("figures", "List the tables of figures, and the journals that have no figure.", actions)
    issn = command("issn", "Give a journal's ISSNs, by which its figure is found.", actions)
    issn.add_argument("name", metavar="JOURNAL")
    issn.add_argument("issns", nargs="+", metavar="ISSN", help="`none` takes back those that were given")
    command("use", "Choose the kind of figure by which journals are compared.", actions).add_argument(
        "kind", metavar="KIND", help="such as SJR; `auto` is the one that covers most papers"
    )

    erase = command("erase", "Remove manuscripts for good. Each flag narrows the choice.")
    erase.add_argument("--manuscript", metavar="ID", help="its id, or its manuscript_key")
    erase.add_argument("--journal", metavar="NAME", help="all of this journal's")
    erase.add_argument("--decided-before", type=day, metavar="DATE", help="all that were decided before this day")
    erase.add_argument("--yes", action="store_true", help="erase; without it, only show what would go")


def _ledger(actions: Any, command: Callable[..., ArgumentParser]) -> None:
    importing = command("import", "Add a sheet of payments to the ledger.", actions)
    importing.add_argument("file", type=Path, metavar="FILE")
    importing.add_argument("--institution", default="", metavar="NAME", help="for rows that name none")
    importing.add_argument("--period", default="", metavar="YEAR", help="for rows that name none")
    importing.add_argument("--currency", default="", metavar="CODE", help="for amounts that name none, such as EUR")
    importing.add_argument(
        "--decimal-mark", default="", choices=DECIMAL_MARKS, help="the mark before the cents, where 1.650 is unclear"
    )
    importing.add_argument("--no-lookup", action="store_true", help="do not search for the DOIs of bare titles")

    stats = command("stats", "Show spending by one aspect.", actions)
    stats.add_argument("aspect", metavar="ASPECT", help=", ".join(ASPECTS))
    stats.add_argument("--out", type=Path, metavar="FILE", help=_TABLE_FILE)

    report = command("report", "Write the ledger's report.", actions)
    report.add_argument("--out", type=Path, required=True, metavar="FILE", help="an .html file to write")
    report.add_argument("--year-start", type=positive, default=1, metavar="MONTH", help="of the reporting year: 1-12")
    report.add_argument("--year", default="", help="only this reporting year, such as 2025 or 2024/25")
    report.add_argument(
        "--compare", action="append", default=[], metavar="PUBLISHER", help="beside the sector; may be repeated"
    )

    for parser in (stats, report):
        filters = parser.add_argument_group("filters", "--from and --until go by the date of payment.")
        for name in FILTERS:
            kind = "NAME" if name in ASPECTS else "DATE"
            filters.add_argument(f"--{name.replace('_', '-')}", dest=f"only_{name}", metavar=kind)

    command("withdraw", "Take an imported sheet out again.", actions).add_argument(
        "name", metavar="NAME", help="its file name, or its import_id"
    )


def build_parser() -> ArgumentParser:
    # No abbreviations: each that works today would have to work for ever.
    parser = ArgumentParser(
        "elsewhere", description="Find where rejected manuscripts were published.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=version("elsewhere"))
    commands, settings = parser.add_subparsers(dest="command", required=True, metavar="COMMAND"), _settings()

    def command(name: str, about: str, under: Any = commands) -> ArgumentParser:
        added: ArgumentParser = under.add_parser(
            name, help=about, description=about, parents=[settings], allow_abbrev=False
        )
        return added

    track = command("track", "Read exports, search for their rejected manuscripts, and say what became of each.")
    track.add_argument("exports", nargs="*", type=Path, metavar="EXPORT", help="without any: all that the home holds")
    track.add_argument("--out", type=Path, metavar="FILE", help=_TABLE_FILE)
    track.add_argument("--format", choices=["elsewhere", "sage"], default="elsewhere", help="whose columns --out has")
    track.add_argument("--journal", default="", help=_JOURNAL)
    track.add_argument("--limit", type=positive, metavar="N", help="search at most N manuscripts, for a trial")
    track.add_argument("--search-again", action="store_true", help="search even those that are not due")
    track.add_argument("--anyway", action="store_true", help="import a file that does not look like an export")
    _register(command)

    check = command("check", "Show how an export is read. Nothing is searched or stored.")
    check.add_argument("export", type=Path, metavar="EXPORT")
    check.add_argument("--out", type=Path, metavar="FILE", help=f"the tracked manuscripts: {_TABLE_FILE}")
    check.add_argument("--journal", default="", help=_JOURNAL)

    command("doctor", "Check the settings, the home and the source, in a report that can be shared.").add_argument(
        "--live", action="store_true", help="also try each service that is set, on well-known public papers"
    )

    index = command("index", "Build or extend the local snapshot from Crossref data files.")
    index.add_argument("path", type=Path, nargs="?", metavar="PATH", help="a data file or tar archive, or a folder")
    index.add_argument("--from-year", type=year, default=0, metavar="YEAR", help="skip what was published earlier")
    index.add_argument("--upgrade", action="store_true", help="rebuild what an earlier release indexed")

    sync = command("sync", "Bring the local snapshot up to date through Crossref's API. No title or name is sent.")
    sync.add_argument("--from", dest="first", type=day, metavar="DATE", help="fetch all that was registered since then")
    sync.add_argument("--estimate", action="store_true", help="only say how many records, hours and gigabytes it takes")

    report = command("report", "Write the editor's report, or the outcomes behind it.")
    report.add_argument(
        "--out", type=Path, required=True, metavar="FILE", help="report.html, or .xlsx, .csv, .json, .parquet"
    )
    report.add_argument("--journal", default="", help="only this journal")
    report.add_argument("--period", default="", metavar="YEAR", help="only rejections of this year")
    report.add_argument("--board", action="store_true", help="figures only, for printing: no manuscript, DOI or person")

    review = command("review", "Decide doubtful matches, or overrule an automatic one.")
    review.add_argument("manuscript_id", nargs="?", metavar="ID", help="only this manuscript, whatever its status")
    review.add_argument("--reviewer", default="", metavar="NAME", help="who decides (default: your login name)")

    train = command("train", "Harvest arXiv, train a new model, and promote it if it is no worse.")
    train.add_argument("--from", dest="first", type=day, metavar="DATE", help="only records modified since then")
    train.add_argument("--until", type=day, metavar="DATE", help="only records modified up to then")
    train.add_argument("--sets", nargs="+", default=[], metavar="SET", help="only these arXiv sets, such as cs")
    train.add_argument("--max-pairs", type=positive, default=5000, metavar="N", help="new papers to search (5000)")

    models = command("models", "List the models, or change the one in use.").add_mutually_exclusive_group()
    models.add_argument("--roll-back", action="store_true", help="go back to the one that was in use before")
    models.add_argument("--use", metavar="VERSION", help="use this one; `shipped` is the release's own")

    evaluate = command("evaluate", "Measure a model against known answers, beside three published methods.")
    evaluate.add_argument("export", type=Path, metavar="EXPORT")
    evaluate.add_argument(
        "answers", type=Path, metavar="ANSWERS", help="columns: manuscript_id, dois, set, title_change"
    )
    evaluate.add_argument("--model", metavar="VERSION", help="default: the one in use")

    _file_to_file(command("lookup", "Find the DOIs of titles."), "a sheet with a title column")
    _file_to_file(command("preprints", "Find articles' preprints, and preprints' articles."), "a column of DOIs")

    link = command("link", "Merge the records of one article, under ids that stay the same from run to run.")
    link.add_argument("files", nargs="*", type=Path, metavar="FILE", help="corpora; without any: those of last time")
    link.add_argument("--out", type=Path, metavar="FILE", help=_TABLE_FILE)
    pairs = "columns source, id, other_source, other_id; kept for later runs"
    link.add_argument("--links", type=Path, metavar="FILE", help=f"records that are one article: {pairs}")
    link.add_argument("--never-link", type=Path, metavar="FILE", help=f"records that are not: {pairs}")

    about = "Keep a ledger of article processing charges."
    ledger = commands.add_parser("apc", help=about, description=about, allow_abbrev=False)
    _ledger(ledger.add_subparsers(dest="action", required=True, metavar="ACTION"), command)
    return parser
