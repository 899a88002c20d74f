"""The plugin's routes, behind the real login."""

import re
from pathlib import Path

import pandas as pd
import pytest

from airflow_processes import wait_for
from elsewhere.web.access import Host
from elsewhere.web.app import create_app
from made_up import HOSTILE, TITLE, record, row, write_csv
from visiting import call, logged_in

ROUTES = [
    (method, re.sub(r"\{.*?\}", "x", route.path))
    for route in create_app(Host(lambda: None, print)).routes
    for method in route.methods
]
WRITES = [route for route in ROUTES if route[0] != "GET"]


@pytest.mark.parametrize(("method", "path"), ROUTES)
def test_anonymous_is_refused(live, method, path):
    assert call(live, method, path, user=None).status_code == 401


@pytest.mark.parametrize(("method", "path"), WRITES)
def test_a_viewer_and_a_foreign_origin_cannot_write(live, method, path):
    assert call(live, method, path, "viewer").status_code == 403
    cookie = {"_token": live.token("editor")}
    for headers in ({"Origin": "http://127.0.0.1:1"}, {"Origin": "null"}, {"Sec-Fetch-Site": "same-site"}, {}):
        assert call(live, method, path, None, headers, cookies=cookie).status_code == 403
    assert call(live, method, path, None, {"Origin": live.url}, cookies=cookie).status_code in (400, 404, 422)


def test_there_is_no_unguarded_documentation(live):
    assert {call(live, "GET", path, None).status_code for path in ("/docs", "/redoc", "/openapi.json")} == {404}


def test_an_upload_is_bounded_and_cannot_choose_a_path(live, tmp_path):
    assert call(live, "POST", "/upload/check", data=(bytes(2**20) for _ in range(101))).status_code == 413
    before = set(live.home.parent.rglob("*.csv"))
    data = write_csv(tmp_path / "e.csv", [row("1", HOSTILE)]).read_bytes()
    html = call(live, "POST", "/upload/check", params={"name": "../../x.csv"}, data=data).json()["html"]
    assert "<h2>x.csv" in html and "&lt;script&gt;" in html and HOSTILE not in html
    assert set(live.home.parent.rglob("*.csv")) == before


def test_an_editor_uploads_waits_and_decides_in_the_browser(live, browser, tmp_path):
    title = f"=1+1 {TITLE} on quarry floors {HOSTILE}"
    live.services.works.append(record("part2", f"{title}. Part II", "Windlesham, Uri; Oakhollow, Tala"))
    rows = [
        row(
            "UP-1",
            f"{title}. Part I",
            "Windlesham, Uri; Oakhollow, Tala",
            "04/03/2021",
            "06/05/2021",
            journal="Uploads",
        )
    ]
    page, errors = logged_in(live, browser), []
    page.on("pageerror", lambda error: errors.append(error) if "/elsewhere/" in error.stack else None)
    frame = page.frame_locator("iframe")

    frame.get_by_role("link", name="Upload").click()
    frame.locator("[type=file]").set_input_files(write_csv(tmp_path / "e.csv", rows))
    frame.get_by_text("could be day first or month first").wait_for()
    frame.locator("[name=date_order]").select_option("dmy")
    frame.get_by_text("04 Mar 2021").wait_for()
    frame.get_by_role("button", name="Track 1 manuscript").click()
    frame.get_by_text("A run has started").wait_for()
    last = live.finished_runs("track_rejections")[-1]
    assert (last["state"], last["triggering_user_name"]) == ("success", "editor")

    frame.get_by_role("link", name="Report", exact=True).click()
    frame.locator("select[name=journal]").select_option("Uploads")
    frame.get_by_text("Of 1 rejected manuscript,").wait_for()
    frame.locator("[data-chart=fate] svg").first.wait_for()
    with page.expect_download() as download:
        frame.get_by_role("link", name="CSV").click()
    assert f"'{title}" in Path(download.value.path()).read_text()
    frame.locator("#manuscripts").get_by_role("link", name="Review").click()
    frame.locator("mark").first.wait_for()
    assert frame.locator("mark").all_inner_texts() == ["I", "II"]
    page.context.route("https://doi.org/**", lambda route: route.fulfill(body="the publisher"))
    with page.context.expect_page() as opened:
        frame.locator("a.doi").click()
    opened.value.wait_for_url("https://doi.org/10.5555/part2")
    opened.value.close()

    def press(key, then):
        page.frames[1].wait_for_load_state()
        with page.frames[1].expect_navigation():
            page.keyboard.press(key)
        frame.get_by_text(then).wait_for()

    press("r", "UP-1 is now: not found")
    press("u", "To review")
    press("a", "UP-1 is now: published")
    assert page.frames[1].evaluate("window.hacked") is None and not errors

    def decided():
        return (
            pd.read_parquet(live.home / "tables/outcomes.parquet")
            .query("manuscript_id == 'UP-1' and status == 'published'")
            .to_dict("records")
        )

    [outcome] = wait_for(decided, "the verdict in outcomes")
    assert (outcome["doi"], outcome["reviewed_by"], outcome["title"]) == ("10.5555/part2", "editor", f"{title}. Part I")
    for path in (
        "/report",
        f"/review?key={outcome['manuscript_key']}",
        "/download/report.html",
        f"/report?journal={HOSTILE}",
    ):
        reply = call(live, "GET", path, "viewer")
        assert reply.ok and HOSTILE not in reply.text
