"""Tests what Elsewhere assumes of Crossref, through the same client that tracking and syncing use."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta

from elsewhere.doctor import public_papers as papers
from elsewhere.doctor.findings import Finding, expect
from elsewhere.records import Manuscript, Work
from elsewhere.services.budget import SLOTS
from elsewhere.services.crossref import FIRST_PAGE, LIST, BadCursor, Crossref, Page
from elsewhere.settings import Settings

_TIMED_SEARCHES = 6


def _check_search(crossref: Crossref, manuscript: Manuscript, doi: str, by: str) -> Finding:
    found = [work.doi for work in crossref.search(manuscript)]
    return expect(doi in found, f"A search finds a paper by {by}.", f"A search by {by} does not find {doi}.")


def _check_announced_limits(crossref: Crossref) -> Finding:
    """Reports the limits in the last reply, which must be that to a search."""
    limits = crossref.announced
    if LIST in limits and SLOTS in limits:
        return Finding("ok", f"It announces {limits[LIST]:g} searches a second, and {limits[SLOTS]:g} at once.")
    return Finding("FAIL", "Its replies announce no limits, so Elsewhere keeps to those that it was built with.")


def _measure_pace(crossref: Crossref) -> Finding:
    started = time.monotonic()
    with ThreadPoolExecutor(_TIMED_SEARCHES) as threads:
        list(threads.map(crossref.search, [papers.ARTICLE_AS_MANUSCRIPT] * _TIMED_SEARCHES))
    pace = _TIMED_SEARCHES / (time.monotonic() - started)
    hours = 10_000 / pace / 3600
    return Finding("ok", f"It answered {pace:.1f} searches a second, so 10,000 would take {hours:.1f} h.")


def _expect_field(work: Work, what: str, is_given: object) -> Finding:
    return expect(is_given, f"A record gives {what}.", f"The record of {work.doi} does not give {what}.")


def _check_records(crossref: Crossref) -> Iterator[Finding]:
    """Checks that records can be fetched by DOI, and that they have the fields which matching reads."""
    wanted = [papers.ARTICLE, papers.RETRACTED, papers.PREPRINT]
    batch = {record["DOI"].lower() for records in crossref.records(wanted) for record in records}
    yield expect(batch == set(wanted), "Several DOIs can be fetched at once.", "A batch of DOIs comes back incomplete.")

    works = {doi: Work(doi) for doi in wanted} | crossref.fetch(wanted)  # a missing record lacks every field
    article = works[papers.ARTICLE]
    yield _expect_field(article, "authors and a journal", article.authors and article.journal and article.issns)
    yield _expect_field(article, "days of publication and registration", article.issued and article.created)
    yield _expect_field(article, "a citation count", article.citations)
    yield _expect_field(article, "an abstract", article.abstract)
    yield _expect_field(article, "the day of receipt", article.received)
    retracted = works[papers.RETRACTED]
    yield _expect_field(retracted, "a retraction", retracted.retracted and retracted.has_update)
    preprint = works[papers.PREPRINT]
    yield _expect_field(preprint, "a preprint's link", preprint.type == "posted-content" and preprint.preprint_of)

    foreign = crossref.fetch([papers.NOT_CROSSREFS])
    yield expect(not foreign, "Another agency's DOI is unknown.", f"{papers.NOT_CROSSREFS} has a record.")


def _check_cursor(crossref: Crossref, filter: str, first_page: Page) -> Finding:
    """Checks that a list's first page is all of it, or leads to a second with other records."""
    try:
        next_records = crossref.page(filter, first_page.cursor).records if first_page.cursor else []
    except BadCursor:
        next_records = []
    is_only_page = first_page.total <= len(first_page.records)
    repeated = {record["DOI"] for record in first_page.records} & {record["DOI"] for record in next_records}
    leads_on = (next_records or is_only_page) and not repeated
    return expect(leads_on, "A cursor leads on.", "A cursor leads nowhere, or back. Syncs will fail.")


def _check_sync_lists(crossref: Crossref, day: date) -> Iterator[Finding]:
    """Checks the three lists that a sync asks for: a day's registrations, its deposits, and the notices."""
    registered = f"from-created-date:{day},until-created-date:{day}"
    count = crossref.count(registered)
    started = time.monotonic()
    page = crossref.page(registered, FIRST_PAGE)
    seconds = time.monotonic() - started
    days = {record.get("created", {}).get("date-time", "")[:10] for record in page.records}
    yield expect(
        days == {str(day)},
        f"A day can be listed: {day} has {count:,} records, and {len(page.records):,} came in {seconds:.1f} s.",
        f"The list of {day} is empty, or holds records of other days.",
    )
    yield _check_cursor(crossref, registered, page)

    deposited = crossref.count(f"from-update-date:{day},until-update-date:{day}")
    yield expect(deposited, "A day's deposits can be listed.", f"It lists no deposits for {day}.")
    notices = crossref.count("update-type:retraction")
    yield expect(notices, f"It lists {notices:,} retraction notices.", "It lists no retraction notices.")


def check_crossref(settings: Settings) -> Iterator[Finding]:
    crossref = Crossref(settings)
    yield _check_search(crossref, papers.ARTICLE_AS_MANUSCRIPT, papers.ARTICLE, by="its title and authors")
    yield _check_search(crossref, papers.ACCENTED_AS_MANUSCRIPT, papers.ACCENTED, by="a name with an accent")
    yield _check_announced_limits(crossref)
    yield _measure_pace(crossref)
    yield from _check_records(crossref)
    yield from _check_sync_lists(crossref, settings.today - timedelta(days=7))
