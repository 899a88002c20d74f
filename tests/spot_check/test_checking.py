"""A spot check in a home, from the terminal and the pages."""

import io
import re
from urllib.parse import parse_qs, urlsplit

import openpyxl
import pytest

import elsewhere as package
from desk_home import Page, served
from elsewhere.errors import InputError
from elsewhere.jobs.refresh import refresh
from elsewhere.spot_check.cases import open_cases, question_on, record_answer
from elsewhere.spot_check.drawing import current_check, draw_sample
from elsewhere.spot_check.result import result_of
from elsewhere.tracking.current import current_outcomes
from elsewhere.tracking.review import DecidedMeanwhile, record_verdict
from made_up import HOSTILE, papers, record, row, stamped, table, write_csv
from rebuilding import assert_as_rebuilt, files_that_say
from user import command, succeed

RIGHT, WRONG, MISSED, ABSENT, DOUBTFUL, OWLISH, RETITLED = papers(7, seed=5)
VOLES, OWLS = "Vole Letters", "Owl Quarterly"


@pytest.fixture
def keys(services, settings, tmp_path):
    """Each manuscript's id says what a person will find. Returns their keys by those."""
    services.works = [
        record("right", *RIGHT),
        record("wrong", *WRONG),
        record("doubtful", f"{DOUBTFUL[0]}. Part II", DOUBTFUL[1]),
        record("owlish", *OWLISH),
        record("missed", *RETITLED),
    ]
    voles = {
        "RIGHT": RIGHT,
        "WRONG": WRONG,
        "MISSED": MISSED,
        "ABSENT": (f"{ABSENT[0]} & {HOSTILE}", ABSENT[1]),
        "DOUBTFUL": (f"{DOUBTFUL[0]}. Part I", DOUBTFUL[1]),
    }
    ours = write_csv(tmp_path / "voles.csv", [row(name, *paper, journal=VOLES) for name, paper in voles.items()])
    succeed("track", ours, write_csv(tmp_path / "owls.csv", [row("OWLISH", *OWLISH, journal=OWLS)]))
    return table(settings, "outcomes").set_index("manuscript_id")["manuscript_key"].to_dict()


def answer(settings, key, verdict, doi="", who="Ed"):
    check = current_check(settings)
    record_answer(settings, check, key, verdict, doi, who, question_on(settings, check, key).seen)


def total(settings, journal=""):
    return result_of(current_check(settings, journal), settings.today).total


def typing(**by_id):
    """Agrees to the draw, and then gives each manuscript its answers in turn."""
    left = {name: iter(typed.split()) for name, typed in by_id.items()}

    def typed(said):
        shown = re.findall(r"cases? left  (\w+)", said)
        return next(left.get(shown[-1], iter("n"))) if shown else "y"

    return typed


def test_a_whole_check_in_the_terminal_corrects_the_share(keys, settings, tmp_path):
    answers = typing(RIGHT="a", WRONG="r u r x", MISSED="10.5555/missed a", ABSENT="what x", DOUBTFUL="a")
    said = " ".join(succeed("review", "--sample", 60, "--journal", VOLES, answer=answers).split())
    before, _, rest = said.partition("cases left")
    cases, _, after = rest.partition("Corrected by")
    assert "This draws 5 cases at random: 3 pairs to compare, and 2 manuscripts to search for" in before
    assert "reveals the manuscript's title" in cases and not re.search(r"\d% |not_found|not sure|Now ", cases)
    assert "60% (all were checked) of 5 searched manuscripts are published, where 40% had been found" in after

    rows = table(settings, "spot_checks").fillna({"journal": ""}).set_index(["journal", "stratum"])
    counts = rows.loc[VOLES, ["manuscripts", "drawn", "decided", "wrong"]].T.to_dict("list")
    assert counts == {"published": [2, 2, 2, 1], "review": [1] * 4, "not_found": [2, 2, 2, 1], "all": [5, 5, 5, 3]}
    assert (rows.loc[("", "all"), "added_or_changed"], OWLS in rows.index) == (1, False)
    statuses = table(settings, "outcomes").set_index("manuscript_id")["status"]
    assert statuses[["WRONG", "MISSED", "ABSENT"]].tolist() == ["not_found", "published", "not_found"]

    for journal, words in ((VOLES, "an estimated 50% (all were checked) are wrong"), (OWLS, "journal is not known")):
        succeed("report", "--journal", journal, "--out", tmp_path / "report.html")
        assert words in (tmp_path / "report.html").read_text()


def test_open_cases_are_resumed_and_an_undo_frees_no_draw(keys, settings):
    assert draw_sample(settings, 1, OWLS) == 1
    assert draw_sample(settings, 3) == 0
    answer(settings, keys["OWLISH"], "refuse", "10.5555/owlish")
    assert (total(settings).wrong, total(settings).decided, draw_sample(settings, 3)) == (1, 0, 0)
    answer(settings, keys["OWLISH"], "accept", "10.5555/missed")
    assert (total(settings).wrong, total(settings).share_published) == (1, (1, 1, 1))
    record_verdict(settings, keys["OWLISH"], "undo", "", "Ed")
    assert (open_cases(current_check(settings)), draw_sample(settings, 3)) == ([keys["OWLISH"]], 0)

    with pytest.raises(DecidedMeanwhile):
        record_answer(settings, current_check(settings), keys["OWLISH"], "found_nothing", "", "Flo", seen="")
    answer(settings, keys["OWLISH"], "cannot_tell")
    assert (draw_sample(settings, 3), total(settings).drawn, total(settings).decided) == (3, 4, 0)
    with pytest.raises(InputError, match="First say whether"):
        answer(settings, keys["DOUBTFUL"], "found_nothing")


@pytest.mark.parametrize("verdict", ["retitled", "retracted", "proven"])
def test_a_quick_acceptance_raises_no_flag_that_the_records_do_not(services, settings, tmp_path, verdict):
    title = RIGHT[0] if verdict == "proven" else RETITLED[0]
    notice = {"updated_by": [{"type": "retraction", "DOI": "10.5555/notice"}]}
    more = notice if verdict == "retracted" else {"issued": "2021-04-20"}
    [key] = package.track(write_csv(tmp_path / "e.csv", [row("M-1", *RIGHT)]))["manuscript_key"]
    services.works = [record("other", title, RIGHT[1], **more)]
    flag = "retracted" if verdict == "retracted" else "dual_submission"

    def outcome():
        [now] = current_outcomes(settings, ["manuscript_key", "status", "doi", "flags", "questions"]).to_pylist()
        return now["status"], now["doi"], now["flags"], now["questions"]

    draw_sample(settings, 1)
    answer(settings, key, "accept", "10.5555/other")
    flagged = ("published", "10.5555/other", flag, None)
    assert outcome() == (flagged if verdict == "proven" else ("review", "10.5555/other", None, None))
    assert total(settings).share_published.value == 1
    record_verdict(settings, key, "accept", "10.5555/other", "Ed")
    assert outcome() == flagged


def test_the_pages_are_blind_keep_text_as_text_and_keep_to_an_accounts_journals(keys, services, settings):
    with served() as pages:
        pages.limit("ed", VOLES)
        assert "This draws 5 cases" in pages.get("/spot-check", "ed").text
        assert pages.post("/spot-check/draw", {"size": 60, "journal": OWLS}, "ed").status_code == 400
        assert pages.post("/spot-check/draw", {"size": 60}, "ed").ok
        assert pages.post("/spot-check/draw", {"size": 60, "journal": OWLS}).ok
        theirs = {"key": keys["OWLISH"], "verdict": "accept", "doi": "10.5555/owlish", "seen": ""}
        assert pages.post("/spot-check/answer", theirs, "ed").status_code == 400
        assert pages.get("/spot-check", "ed", key=keys["OWLISH"]).status_code == 400
        assert [pages.post("/spot-check/answer", theirs).status_code for _ in range(2)] == [200, 409]
        assert "its spot check has too few answers" in pages.get("/spot-check", "ed").text

        asked = len(services.requests)
        for name in ("RIGHT", "DOUBTFUL"):
            pair = Page(pages.get("/spot-check", "ed", key=keys[name])).text.partition("Is this the same paper?")[2]
            assert "5 cases left" in pair and not re.search(r"%|Published|to check|Against|sure", pair)
        search = pages.get("/spot-check", "ed", key=keys["ABSENT"])
        [link, *_] = [address for address, _ in Page(search).links if "scholar" in address]
        assert parse_qs(urlsplit(link).query)["q"] == [f"{ABSENT[0]} & {HOSTILE}"]
        assert HOSTILE not in search.text and search.text.count('rel="noopener noreferrer">') >= 3
        assert len(services.requests) == asked


@pytest.mark.slow
def test_finding_nothing_hides_no_paper_that_appears_later(services, settings, tmp_path):
    succeed("track", write_csv(tmp_path / "e.csv", [row("MISSED", *MISSED)]), "--as-of", "2021-09-01")
    succeed("review", "--sample", 1, "--as-of", "2021-09-01", answer=typing(MISSED="x"))
    services.works.append(record("late", *MISSED, created=stamped("2022-02-10")))
    succeed("track", "--as-of", "2022-04-01")
    assert table(settings, "outcomes")["doi"].tolist() == ["10.5555/late"]
    assert table(settings, "spot_checks")[["wrong", "added_or_changed"]].drop_duplicates().values.tolist() == [[0, 1]]
    assert "looked for its paper and found nothing" in succeed("review", "MISSED", answer=lambda _: "q")


@pytest.mark.slow
def test_renaming_withdrawal_and_erasure_reach_the_check(keys, settings, tmp_path):
    answers = typing(RIGHT="a", WRONG="r x", MISSED="w", ABSENT="x", DOUBTFUL="c", OWLISH="a")
    assert "In 1 case the person could not tell" in succeed("review", "--sample", 60, answer=answers)

    def counts():
        assert_as_rebuilt(settings.home)
        rows = table(settings, "spot_checks").query("stratum == 'all'").fillna({"journal": ""})
        return {one.journal: (one.manuscripts, one.decided, one.wrong) for one in rows.itertuples()}

    succeed("journals", "rename", OWLS, "Owl Notes")
    assert counts() == {"": (6, 5, 2), VOLES: (5, 4, 2), "Owl Notes": (1, 1, 0)}
    succeed("withdraw", "voles.csv")
    assert counts() == {"": (1, 1, 0), "Owl Notes": (1, 1, 0)}
    succeed("track", write_csv(tmp_path / "other.csv", [row("RIGHT", *RETITLED, journal=VOLES)]))
    assert counts() == {"": (1, 1, 0), "Owl Notes": (1, 1, 0)}  # another paper under its id was not drawn
    succeed("withdraw", "other.csv")
    succeed("track", tmp_path / "voles.csv")
    assert counts()[VOLES] == (5, 4, 2)
    succeed("erase", "--manuscript", "WRONG", "--yes")
    assert counts()[VOLES] == (4, 3, 1)
    assert files_that_say(settings.home, "10.5555/wrong") == []
    assert all(name.startswith("facts/erasures/") for name in files_that_say(settings.home, keys["WRONG"]))


@pytest.mark.slow
def test_bad_input_and_a_no_draw_nothing(keys, settings):
    for arguments, remedy in (
        (["--sample", 5000], "from 1 to 300"),
        (["--sample", 5, "--journal", "Voles"], VOLES),
        (["--sample", 5, "RIGHT"], "either an ID or --sample"),
        (["--journal", VOLES], "give --sample too"),
    ):
        status, said = command("review", *arguments, answer=lambda _: "y")
        assert status == 2 and remedy in said
    assert "Nothing was drawn" in succeed("review", "--sample", 5, answer=lambda _: "n")
    assert table(settings, "spot_checks").empty


@pytest.mark.slow
def test_the_board_and_the_workbook_of_whole_journals_give_the_error(services, settings, tmp_path):
    made = papers(12)
    services.works = [record(f"p{number}", *paper) for number, paper in enumerate(made[:11])]
    succeed("track", write_csv(tmp_path / "e.csv", [row(f"M{number}", *paper) for number, paper in enumerate(made)]))

    def summary(pages, **query):
        book = openpyxl.load_workbook(io.BytesIO(pages.get("/download/outcomes.xlsx", **query).content))
        return str(list(book["Summary"].values))

    with served() as pages:
        assert "is not known" in pages.get("/download/board.html").text and "is not known" in summary(pages)
        succeed("review", "--sample", 12, answer=typing(**{f"M{number}": "a" for number in range(11)}, M11="x"))
        corrected = "an estimated 92% (all were checked)"
        assert corrected in pages.get("/download/board.html").text and corrected in summary(pages)
        assert "no article was found, too few have been checked" in pages.get("/download/board.html").text
        assert "spot check" not in summary(pages, status="published")


def test_an_editor_makes_a_check_with_the_keyboard(keys, settings, browser):
    presses = {"RIGHT": ["a"], "WRONG": ["r", "u", "r", "x"], "ABSENT": ["c"], "DOUBTFUL": ["a"], "MISSED": ["w"]}
    with served() as pages:
        page = browser.new_page(extra_http_headers={"Authorization": "Bearer ed"})
        page.goto(f"{pages.url}/report?journal={VOLES}")
        page.get_by_role("link", name="Make a spot check").click()
        with page.expect_navigation():
            page.get_by_role("button", name="Draw the sample").click()
        while "key=" in page.url:
            name = page.locator(".card .aside").first.inner_text().split()[0]
            with page.expect_navigation():
                page.keyboard.press(presses[name].pop(0))
        assert not any(presses.values()) and "In 1 case the person could not tell" in page.inner_text("main")
        assert page.evaluate("window.hacked") is None
    refresh(settings)
    assert table(settings, "spot_checks").query("stratum == 'all'")["decided"].tolist() == [4, 4]
