"""Makes format_2_home.tar.xz: a made-up home, written by the commands of an earlier release.

Usage: python tests/store/make_format_2_home.py CHECKOUT   (of 24fb0ff, with its own .venv)
"""

import subprocess
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
from made_up import HEADER, abstract, papers, record, row, stamped, write_csv, write_jsonl
from old_homes import offline_variables, write_archive

ARCHIVE = Path(__file__).with_name("format_2_home.tar.xz").absolute()
OURS, SISTER = "Example Ecology", "Example Open"
PAPERS = papers(16, seed=24)
# What only the pages and the DAGs do.
AT_THE_DESK = """
from elsewhere.desk.accounts import change_account
from elsewhere.desk.flags import note_flag, raised_flags
from elsewhere.reports.report import publish_report
from elsewhere.settings import Settings
from elsewhere.store.home import Home

settings = Settings.load()
for flag in raised_flags(settings):
    note_flag(settings, flag.name, "checked", f"Asked about {flag.name.flag}", "edda")
change_account(Home.of(settings), "edda", "admin", journals=["Example Open"], email="edda@example.org")
publish_report(settings)
"""
# Training takes minutes, so the kept model is one member of the shipped committee.
KEEP_A_MODEL = """
from elsewhere.matching.model import Model, shipped_model
from elsewhere.settings import Settings
from elsewhere.store.models import Models
from elsewhere.training.promotion import MEASURES, model_card

shipped = shipped_model()
model = Model(shipped.stored | {"version": "kept", "members": shipped.stored["members"][:1]})
figures = dict.fromkeys(MEASURES, 0.5)
verdict = {"version": "kept", "trained_on": "2022-06-01", "against": shipped.version, "promoted": True, "worse": []}
verdict |= {"pairs": {"base": 1}, "figures": figures, "figures_of_current": figures, "set_aside": False}
Models(Settings.load()).keep(model, verdict, model_card(verdict))
"""


def manuscript(number, journal=OURS, **more):
    return row(f"E-{number}", *PAPERS[number], journal=journal, **more)


def work(number, issued="2021-11-10", **more):
    return record(f"p{number}", *PAPERS[number], issued, created=stamped(issued), **more)


def fill(python):
    variables = offline_variables() | {"ELSEWHERE_AS_OF": "2022-01-01"}

    def run(*arguments, typed=""):
        subprocess.run([python, "-m", "elsewhere", *arguments], input=typed, text=True, env=variables, check=True)

    retracted = {"updated_by": [{"type": "retraction", "DOI": "10.5555/notice"}]}
    works = [work(0), work(1, **retracted), work(2, container_title=[SISTER]), work(3), work(4, container_title=[OURS])]
    works += [work(7, "2021-04-20"), work(8), work(9), work(13), record("renamed", *PAPERS[15])]
    run("index", write_jsonl(Path("2021.jsonl"), works))
    first = [manuscript(number) for number in (0, 1, 2, 3, 5, 6, 7, 8, 9)] + [manuscript(4, decision="Accept")]
    first.append(row("O-8", *PAPERS[8], "2021-04-01", "2021-07-01", journal="Exmaple Open"))  # with both at once
    with_abstracts = [[*one, abstract(number)] for number, one in enumerate(first)]
    export = write_csv(Path("first.csv"), with_abstracts, [*HEADER, "Abstract"])
    run("track", export, "--in-house", SISTER, "--track-accepted")
    run("journals", "rename", "Exmaple Open", SISTER)
    run("review", "E-3", "--reviewer", "Edda", typed="r\n")
    run("review", "E-6", "--reviewer", "Edda", typed="10.5555/renamed\n")
    run("track", write_csv(Path("wrong.csv"), [manuscript(10), manuscript(0, decided="2021-08-01", decision="Accept")]))
    run("withdraw", "wrong.csv")
    figures = [[OURS, 2], ["Annals of Made-up Research", 5]]
    run("journals", "import", write_csv(Path("figures.csv"), figures, ["Journal", "JIF"]))

    variables["ELSEWHERE_AS_OF"] = "2022-06-01"
    run("index", write_jsonl(Path("2022.jsonl"), [work(5, "2022-05-20"), work(0, is_referenced_by_count=40)]))
    subprocess.run([python, "-c", KEEP_A_MODEL], env=variables, check=True)
    run("models", "--use", "kept")
    run("track")
    payments = [
        ["North", "10.5555/p0", "Imaginary Press", "2021-12-01", "1000.10", "GBP", ""],
        ["South", "", "Imaginary Press", "2021-12-02", "900", "EUR", PAPERS[13][0]],
    ]
    headings = ["Institution", "DOI", "Publisher", "Date paid", "Amount", "Currency", "Title"]
    run("apc", "import", write_csv(Path("payments.csv"), payments, headings))
    run("lookup", write_csv(Path("titles.csv"), [PAPERS[13], PAPERS[14]], ["Title", "Authors"]), "--out", "found.csv")

    # Two records turn out to be one article, so that their ids retire. A third is kept apart from a named corpus.
    named = write_csv(Path("scopus.csv"), [["s1", "Voles", "2020"], ["s2", "Owls", "2020"]], ["id", "title", "year"])
    never = write_csv(
        Path("never.csv"), [["scopus", "s1", "library", "3"]], ["source", "id", "other_source", "other_id"]
    )
    for year in ("2019", "2020"):
        records = [["1", "Owls", "2020"], ["2", "Owls", year], ["3", "Voles", "2020"]]
        write_csv(Path("home/corpora/library.csv"), records, ["id", "title", "year"])
        run("link", named, "--never-link", never)
    run("erase", "--manuscript", "E-9", "--yes")
    subprocess.run([python, "-c", AT_THE_DESK], env=variables, check=True)
    for report in Path("home/reports").iterdir():  # each holds megabytes of a charting library
        report.write_text("A report stood here.")


if __name__ == "__main__":
    if not sys.argv[1:]:
        sys.exit(__doc__)
    write_archive(ARCHIVE, Path(sys.argv[1]), fill, ["first.csv", "wrong.csv", "titles.csv", "found.csv"])
