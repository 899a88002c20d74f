"""The plugin's routes, behind the real login."""

import re

import pytest

from airflow_processes import Airflow
from elsewhere.web.app import create_app
from elsewhere.web.colleagues import USERS
from elsewhere.web.host import Host
from made_up import HOSTILE, row, write_csv
from visiting import call, logged_in

ROUTES = [
    (method, re.sub(r"\{.*?\}", "x", route.path))
    for route in create_app(Host(lambda: None, print)).routes
    for method in route.methods
]
ADD_A_LINK = """document.body.appendChild(Object.assign(document.createElement("a"),
    {className: "doi", href: "https://doi.org/10.5555/x"})).click()"""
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
    cookie = {"_token": live.token("admin")}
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


def test_the_pages_work_in_airflows_frame_and_its_links_open(live, browser):
    page = logged_in(live, browser)
    page.frame_locator("iframe").get_by_role("navigation").get_by_role("link", name="Flags").click()
    page.frames[1].wait_for_url("**/flags")
    page.context.route("https://doi.org/**", lambda route: route.fulfill(body="the publisher"))
    with page.context.expect_page() as opened:
        page.frames[1].evaluate(ADD_A_LINK)
    opened.value.wait_for_url("https://doi.org/10.5555/x")


def test_a_colleague_who_is_added_can_log_in_until_removed(live):
    fields = {"name": "Nell", "role": "viewer", "sees": "some", "other_journals": "Nowhere"}
    assert call(live, "POST", "/accounts/add", json=fields).status_code == 403
    assert call(live, "POST", "/accounts/add", "admin", json=fields | {"role": "admin"}).status_code == 400
    live.passwords["nell"] = call(live, "POST", "/accounts/add", "admin", json=fields).json()["said"].split()[-1]
    assert call(live, "POST", "/accounts/add", "admin", json=fields | {"name": "editor"}).status_code == 400
    assert call(live, "GET", "/manuscripts", "nell").json()["total"] == 0
    restarted = Airflow(live.folder, live.port, {})
    assert restarted.environment[USERS] == "nell:viewer,admin:admin" and restarted.passwords == live.passwords
    assert call(live, "POST", "/accounts/remove", "admin", json={"name": "nell"}).ok
    assert call(live, "GET", "/ledger", "nell").status_code == 401
