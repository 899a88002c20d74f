"""The ledger behind the real login. Anonymous, Viewer and foreign requests are tried on every route in test_pages."""

import json
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

from made_up import HOSTILE, write_csv
from visiting import call, logged_in


def apc(doi, institution, amount=1200.5, **more):
    return {
        "dc:identifier": [{"type": "doi", "id": f"10.5555/{doi}"}],
        "dc:title": f"Paper {doi}",
        "dc:source": {"name": "Annals A/B", "identifier": [{"type": "issn", "id": "1234-5679"}], "oa_type": "hybrid"},
        "dcterms:publisher": {"name": "Imaginary Press"},
        "jm:dateApplied": "2021-01-10T09:00:00Z",
        "rioxxterms:author": [{"name": "Ada", "identifier": [{"type": "orcid", "id": "0000-0002-1825-0097"}]}],
        "jm:apc": [{"name": institution, "amount": amount, "currency": "EUR", "date_paid": "2021-05-02"}],
        **more,
    }


def post(live, body, slug=""):
    reply = call(live, "POST", "/apc", headers={"Slug": slug} if slug else {}, json=body)
    assert reply.status_code == 201, reply.text
    return reply.headers["Location"].removeprefix("/elsewhere")


def results(live, path, **params):
    reply = call(live, "GET", path, "viewer", params=params)
    assert reply.ok, reply.text
    return reply.json()["results"]


def test_a_records_life_and_its_owner(live):
    sent = apc("life", "Life College", **{"@context": {"x": "y"}, "own:key": [1.10, None, {"deep": "é"}]})
    path = post(live, sent, "2021%2F7")
    assert call(live, "GET", path, "viewer").json() == call(live, "GET", "/local/2021/7").json() == sent
    assert call(live, "GET", "/local/2021/7", "colleague").status_code == 404
    assert call(live, "POST", "/apc", headers={"Slug": "2021/7"}, json=sent).status_code == 409
    [hit] = results(live, "/search", q="https://doi.org/10.5555/LIFE college")
    assert (hit["record"], hit["owner"], f"/apc/{hit['id']}") == (sent, "editor", path)

    changed = apc("life", "Life College", 10)
    for method in ("PUT", "DELETE"):
        assert call(live, method, path, "colleague", json=changed).status_code == 403
    assert call(live, "PUT", path, "admin", json=changed).status_code == 204
    assert call(live, "PUT", path, json=changed).status_code == 204
    assert results(live, "/stats/institution/life college")[0]["total"] == 10
    assert call(live, "DELETE", path).status_code == 204
    assert {call(live, method, path, json=changed).status_code for method in ("GET", "PUT", "DELETE")} == {404}
    [last] = [one for one in results(live, "/changes", **{"from": hit["changed"]}) if one["id"] == hit["id"]]
    assert last["deleted"] and last["changed"] > hit["changed"]
    assert not results(live, "/changes", until="2020-01-01") and not results(live, "/search", q="10.5555/life")


@pytest.mark.parametrize(
    "body",
    ["[]", "{}", "{", '{"jm:apc": [{"amount": NaN}]}', '{"jm:apc": [{"amount": 5}]}', '{"jm:apc": "5"}',
     '{"dc:title": "T", "jm:dateApplied": "May"}', '{"jm:apc": [{"amount_gbp": 1e400}]}', "[" * 100_000],
    ids=range(9),
)  # fmt: skip
def test_a_bad_record_is_refused_with_a_reason(live, body):
    reply = call(live, "POST", "/apc", data=body)
    assert reply.status_code == 400 and reply.json()["detail"]


def test_odd_text_cannot_break_the_ledger(live):
    post(live, apc("odd", "Odd \ud800 College", **{"dc:title": f"\x00\udfff {HOSTILE}"}))
    post(live, apc("hostile", HOSTILE, **{"dcterms:publisher": {"name": HOSTILE}}))
    for path in ("/ledger", "/ledger/download", f"/ledger?institution={HOSTILE}&journal={HOSTILE}"):
        reply = call(live, "GET", path)
        assert reply.ok and HOSTILE not in reply.text and "&lt;script&gt;window" in reply.text
    for path in ("/search?q=odd", "/stats/publisher"):
        headers = call(live, "GET", path).headers
        assert (headers["Content-Type"], headers["X-Content-Type-Options"]) == ("application/json", "nosniff")


def test_concurrent_writes_lose_nothing_and_answer_questions(live):
    with ThreadPoolExecutor(6) as pool:
        paths = set(pool.map(lambda n: post(live, apc(f"many{n}", "Busy College", 0.1)), range(18)))
    pages = [results(live, "/changes", size=7, page=page) for page in range(1, 6)]
    assert len(paths) == 18 and paths <= {f"/apc/{one['id']}" for page in pages for one in page}
    only = {"institution": "Busy College"}
    whole = {"currency": "EUR", "count": 18, "total": 1.8, "mean": 0.1, "min": 0.1, "max": 0.1}
    for subject in ("journal/1234-5679", "journal/Annals A/B"):
        assert results(live, f"/stats/{subject}", **only) == [{"value": "Annals A/B", **whole}]
    author = "/hist/author/0000-0002-1825-0097"
    assert results(live, f"{author}/expenditure", interval="quarter", **only) == [{"value": "2021-Q2", **whole}]
    assert results(live, f"{author}/count", interval="month", until="2021-05", **only)[0]["count"] == 18
    assert not results(live, "/stats/publisher", date_applied_from="2021-01-11", **only)
    wrong = ["/stats/colour", "/stats/funder/Nobody", "/stats/funder?instituton=x", f"{author}/count?interval=week"]
    assert [call(live, "GET", path).status_code for path in wrong] == [404, 404, 400, 400]


def test_a_librarian_uploads_a_sheet_in_the_browser(live, browser, tmp_path):
    rows = [["10.5555/up", "1500.25", f"Uploaded {HOSTILE}"]]
    sheet = write_csv(tmp_path / "apcs.csv", rows, ["DOI", "APC paid (£)", "Publisher"])
    page = logged_in(live, browser)
    frame = page.frame_locator("iframe")
    frame.get_by_role("link", name="Upload").click()
    frame.locator("[type=file]").set_input_files(sheet)
    frame.get_by_role("link", name="Upload it to the ledger").click()
    frame.locator("[name=institution]").fill("Upload College")
    frame.locator("[type=file]").set_input_files(sheet)
    frame.get_by_role("cell", name="Upload College").wait_for()
    frame.get_by_role("button", name="Import 1 record").click()
    frame.get_by_text("1 record imported").wait_for()
    assert live.finished_runs("ingest_apcs")[-1]["state"] == "success"
    frame.get_by_role("link", name="Upload", exact=True).click()
    frame.get_by_role("link", name="Ledger").click()
    frame.locator("select[name=institution]").select_option("Upload College")
    frame.get_by_text("1 payment for 1 article: GBP 1,500.25.").wait_for()
    frame.locator("[data-chart=GBP] svg").first.wait_for()
    assert page.frames[1].evaluate("window.hacked") is None
    again = call(live, "POST", "/ledger/upload/confirm?institution=Other", "colleague", data=sheet.read_bytes())
    assert again.status_code == 403


def test_the_upload_page_asks_for_what_a_sheet_leaves_open(live):
    def checked(query):
        sheet = b"DOI;Betrag\n10.5555/a;1.650\n10.5555/b;2.50\n"
        return call(live, "POST", f"/ledger/upload/check?{query}", data=sheet).text

    assert "Choose the decimal mark above." in checked("currency=&decimal_mark=")
    assert "Enter the currency above" in checked("decimal_mark=comma")
    assert "EUR 1,650.00" in checked("decimal_mark=comma&currency=eur")
    assert "Is the total right?" in checked("decimal_mark=point&currency=eur")


def test_a_sheet_in_the_inbox_reaches_the_tables(live):
    (live.home / "apc/inbox").mkdir(parents=True, exist_ok=True)
    (live.home / "apc/inbox/s.json").write_text(json.dumps([{"doi": "10.5555/inbox", "APC": "99.000"}]))
    live.trigger("ingest_apcs", institution="Inbox College", period="2020", currency="EUR", decimal_mark="point")
    assert live.finished_runs("ingest_apcs")[-1]["state"] == "success"
    paid = pd.read_parquet(live.home / "tables/apc_payments.parquet").query("doi == '10.5555/inbox'")
    assert paid[["institution", "period", "amount"]].values.tolist() == [["Inbox College", "2020", 99]]
