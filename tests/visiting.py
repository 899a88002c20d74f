"""A running Airflow's pages, as a program and as a person reach them."""

import requests


def call(live, method, path, user="editor", headers=None, **options):
    login = {"Authorization": f"Bearer {live.token(user)}"} if user else {}
    return requests.request(
        method, f"{live.url}/elsewhere{path}", headers=login | (headers or {}), timeout=60, **options
    )


def logged_in(live, browser):
    page = browser.new_page(viewport={"width": 1280, "height": 800})
    page.goto(live.url)
    page.fill("[name=username]", "editor")
    page.fill("[name=password]", live.passwords["editor"])
    page.click("[type=submit]")
    page.get_by_role("link", name="Elsewhere", exact=True).click()
    return page
