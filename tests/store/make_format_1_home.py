"""Makes format_1_home.tar.xz: a made-up home, written by the commands of an earlier release.

Usage: python tests/store/make_format_1_home.py CHECKOUT   (of 234b534, with its own .venv)
"""

import subprocess
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
from made_up import HEADER, papers, record, row, write_csv, write_jsonl
from old_homes import offline_variables, write_archive

ARCHIVE = Path(__file__).with_name("format_1_home.tar.xz").absolute()
OLD_NAME, NEW_NAME, SISTER = "Example Ecology", "Example Ecology and Evolution", "Example Open"
PAPERS = papers(16, seed=234)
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
verdict |= {"pairs": {"base": 1}, "figures": figures, "figures_of_current": figures}
Models(Settings.load()).keep(model, verdict, model_card(verdict))
"""


def manuscript(number, journal=OLD_NAME, **more):
    return row(f"E-{number}", *PAPERS[number], journal=journal, **more)


def work(number, issued="2021-11-10", **more):
    created = {"date-parts": [[int(part) for part in issued.split("-")]]}
    return record(f"p{number}", *PAPERS[number], issued, created=created, **more)


def fill(python):
    variables = offline_variables() | {
        "ELSEWHERE_IN_HOUSE": SISTER,
        "ELSEWHERE_TRACK_ACCEPTED": "true",
        "ELSEWHERE_AS_OF": "2022-01-01",
    }

    def run(*arguments, typed=""):
        subprocess.run([python, "-m", "elsewhere", *arguments], input=typed, text=True, env=variables, check=True)

    def review(number, typed):
        run("review", f"E-{number}", "--reviewer", "Edda", typed=typed)

    works = [work(0), work(1), work(2, container_title=[SISTER]), work(3), work(4, container_title=[OLD_NAME])]
    works += [work(7, "2021-04-20"), work(8), work(11), work(12), work(13), record("renamed", *PAPERS[15])]
    run("index", write_jsonl(Path("2021.jsonl"), works))
    first = [manuscript(number) for number in (0, 1, 2, 3, 5, 6, 7, 8, 9)]
    first += [manuscript(4, decision="Accept"), manuscript(10, decided="", decision="Under Review")]
    run("track", write_csv(Path("first.csv"), first))
    review(3, "r\n")
    review(3, "u\nq\n")
    review(6, "10.5555/renamed\n")
    review(8, "r\n")
    run("track", write_csv(Path("no-ids.csv"), [manuscript(11)[2:]], HEADER[2:]), "--journal", SISTER)

    variables["ELSEWHERE_AS_OF"] = "2022-06-01"
    run("index", write_jsonl(Path("2022.jsonl"), [work(5, "2022-05-20"), work(0, is_referenced_by_count=40)]))
    second = [manuscript(9, decided="2022-02-01", decision="Accept"), manuscript(10, decided="2022-03-01")]
    run("track", write_csv(Path("second.csv"), second))
    # Under its new name the journal's E-1 and E-8 come a second time. One has its verdict on each side.
    run("track", write_csv(Path("renamed.csv"), [manuscript(number, NEW_NAME) for number in (1, 8, 12)]))
    review(1, "n\nr\n")
    subprocess.run([python, "-c", KEEP_A_MODEL], env=variables, check=True)
    run("models", "--use", "kept")
    run("track")

    payments = [
        ["North", "10.5555/p0", "Imaginary Press", "2021-12-01", "1000.10", "GBP", ""],
        ["South", "", "Imaginary Press", "2021-12-02", "900", "EUR", PAPERS[13][0]],
    ]
    headings = ["Institution", "DOI", "Publisher", "Date paid", "Amount", "Currency", "Title"]
    run("apc", "import", write_csv(Path("payments.csv"), payments, headings))
    titles = write_csv(Path("titles.csv"), [PAPERS[13], PAPERS[14]], ["Title", "Authors"])
    run("lookup", titles, "--out", "looked-up.csv")
    # Two records that turn out to be one article, so that their ids retire.
    for year in ("2019", "2020"):
        records = [["1", "Owls", "2020"], ["2", "Owls", year], ["3", "Voles", "2020"]]
        write_csv(Path("home/corpora/library.csv"), records, ["id", "title", "year"])
        run("link")
    run("report", "--out", "report.html")


if __name__ == "__main__":
    if not sys.argv[1:]:
        sys.exit(__doc__)
    write_archive(ARCHIVE, Path(sys.argv[1]), fill, ["first.csv", "renamed.csv", "titles.csv", "looked-up.csv"])
