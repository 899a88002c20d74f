"""An editor's two months in Chromium, on a real Airflow, without a terminal."""

from pathlib import Path

import pandas as pd
from playwright.sync_api import expect

from airflow_processes import wait_for
from desk_home import Page
from made_up import HOSTILE, TITLE, papers, record, row, write_csv
from visiting import call

JOURNAL, TEAM = "Uploads", "Windlesham, Uri; Oakhollow, Tala"
DOUBTFUL = f"=1+1 {TITLE} on quarry floors {HOSTILE}"
FOUND, EARLY, WRONG, LATER = papers(4, seed=21)
A_RUN = 180_000  # milliseconds


class Editor:
    def __init__(self, live, browser, folder):
        self.live, self.folder, self.errors = live, folder, []
        self.page = page = browser.new_page(viewport={"width": 1280, "height": 900})
        page.on("pageerror", lambda error: self.errors.append(error) if "/elsewhere/" in error.stack else None)
        page.goto(f"{live.url}/elsewhere/")
        page.fill("[name=username]", "editor")
        page.fill("[name=password]", live.passwords["editor"])
        page.click("[type=submit]")
        page.wait_for_url("**/elsewhere/report")

    def open(self, name):
        self.page.get_by_role("navigation").get_by_role("link", name=name, exact=True).click()

    def sees(self, text, timeout=30_000):
        self.page.get_by_text(text).first.wait_for(timeout=timeout)

    def clicks(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def presses(self, key, then):
        self.page.wait_for_load_state()
        with self.page.expect_navigation():
            self.page.keyboard.press(key)
        self.sees(then)

    def chooses_file(self, name, rows):
        self.open("Upload")
        self.page.locator("[type=file]").set_input_files(write_csv(self.folder / name, rows))

    def opens_report(self, then):
        """It follows a run that is going, without a reload."""
        self.page.goto(f"{self.live.url}/elsewhere/report?journal={JOURNAL}")
        self.sees(then, A_RUN)


def ours(identifier, title, team, decision="Reject"):
    return row(identifier, title, team, "04/03/2021", "06/05/2021", decision, JOURNAL)


def uploads_and_waits(editor):
    rows = [ours("UP-1", f"{DOUBTFUL}. Part I", TEAM), ours("UP-2", *FOUND), ours("UP-3", *EARLY, "Zapped")]
    editor.chooses_file("january.csv", rows)
    editor.sees("could be day first or month first")
    editor.page.locator("[name=date_order]").select_option("dmy")
    editor.sees("2 new, 0 changed")
    editor.page.get_by_label("What “Zapped” means").select_option("rejected")
    editor.clicks("Track 3 manuscripts")
    expect(editor.page.locator("#runs")).to_contain_text("A run is", timeout=30_000)
    editor.opens_report("Of 3 rejected manuscripts, 2 have been found")
    assert editor.live.finished_runs("track_rejections")[-1]["triggering_user_name"] == "editor"


def drills_down(editor):
    page = editor.page
    bar = page.locator("[data-chart=journal] .bars .point path").first
    bar.scroll_into_view_if_needed()
    bar.click(force=True)
    editor.sees("2 papers")
    page.go_back()
    page.get_by_role("link", name="2 Published").click()
    editor.sees("2 manuscripts")
    page.locator("[name=status]").focus()
    page.keyboard.press("ArrowDown")
    page.wait_for_url("**status=review*")
    expect(page.locator("[name=status]")).to_be_focused()
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    assert f"'{DOUBTFUL}" in (shown := Path(download.value.path()).read_text()) and "UP-2" not in shown
    page.get_by_role("link", name=DOUBTFUL).click()
    editor.sees("Imported from january.csv")


def decides(editor):
    editor.page.get_by_role("link", name="Check this match").click()
    editor.page.locator("mark").first.wait_for()
    assert editor.page.locator("mark").all_inner_texts() == ["I", "II"]
    editor.presses("r", "UP-1 is now: not found")
    editor.presses("u", "not the same")
    editor.presses("a", "UP-1 is now: published")
    editor.opens_report("3 have been found")
    outcome = pd.read_parquet(editor.live.home / "tables/outcomes.parquet").set_index("manuscript_id").loc["UP-1"]
    assert (outcome["doi"], outcome["reviewed_by"]) == ("10.5555/part2", "editor")


def closes_a_flag_by_keyboard(editor):
    editor.page.goto(f"{editor.live.url}/elsewhere/flags?journal={JOURNAL}")
    editor.page.get_by_label("Note").fill(f"Asked the authors {HOSTILE}")
    for key in ("Tab", "Tab", "Enter"):
        editor.page.keyboard.press(key)
    editor.sees("Dismissed by editor")
    expect(editor.page.locator("[data-card] h3")).to_be_focused()


def uploads_while_crossref_refuses_and_takes_the_file_back(editor):
    editor.live.services.fault = lambda *_: (403, "blocked")
    editor.chooses_file("wrong.csv", [row("UP-9", *WRONG, journal=JOURNAL)])
    editor.clicks("Track 1 manuscript")
    editor.sees("Crossref could not be reached, or refused our searches", A_RUN)
    editor.live.services.fault = lambda *_: None
    editor.open("Imports")
    editor.page.get_by_role("link", name="Withdraw wrong.csv").click()
    editor.sees("1 manuscript will no longer be tracked")
    editor.clicks("Withdraw this import")
    editor.sees("withdrawn on")
    editor.page.get_by_role("button", name="Try again").click(timeout=A_RUN)
    expect(editor.page.locator("#runs .idle")).to_contain_text("The next is due", timeout=A_RUN)
    editor.opens_report("Of 3 rejected manuscripts")


def gets_the_digest(editor):
    live = editor.live
    editor.open("Settings")
    editor.page.get_by_label("E-mail me").fill("editor@example.org")
    editor.page.keyboard.press("Enter")
    editor.sees("Saved.")
    write_csv(live.home / "inbox/february.csv", [row("UP-4", *LATER, decision="Zapped", journal=JOURNAL)])
    live.trigger("ingest_exports")
    [(_, html)] = wait_for(lambda: live.mailbox.of("editor@example.org"), "the digest")
    assert "UP-" not in html and LATER[0] not in html
    editor.page.goto(next(href for href, text in Page(html).links if JOURNAL in href and "Newly found: 4" in text))
    editor.sees("4 manuscripts")


def test_two_months(live, browser, tmp_path):
    live.services.works += [record("part2", f"{DOUBTFUL}. Part II", TEAM), record("found", *FOUND)]
    live.services.works += [record("early", *EARLY, issued="2021-04-01"), record("later", *LATER)]
    assert call(live, "POST", "/settings/operator", "admin", json={"email": "operator@example.org"}).ok
    editor = Editor(live, browser, tmp_path)
    try:
        uploads_and_waits(editor)
        drills_down(editor)
        decides(editor)
        closes_a_flag_by_keyboard(editor)
        uploads_while_crossref_refuses_and_takes_the_file_back(editor)
        gets_the_digest(editor)
    finally:
        live.services.fault = lambda *_: None
    editor.page.goto(f"{live.url}/elsewhere/flags?journal={JOURNAL}&state=dismissed")
    editor.sees(f"Asked the authors {HOSTILE}")
    assert editor.page.evaluate("window.hacked") is None and not editor.errors

    def failures():  # word of the sync that fails in the test before may have come late
        mails = live.mailbox.of("operator@example.org")
        return [(subject, html) for subject, html in mails if subject != "Elsewhere: sync_snapshot has failed"]

    [(subject, html)] = wait_for(failures, "word of the failure", 60)
    assert subject == "Elsewhere: track_rejections has failed" and "HTTP 403" in html
