"""What Elsewhere assumes of Crossref, put to the test through the client that tracking and syncing use."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta

from elsewhere.doctor import public_papers as papers
from elsewhere.doctor.findings import Finding, expect
from elsewhere.services.crossref import BadCursor, Crossref
from elsewhere.settings import Settings
from elsewhere.snapshot.sync.windows import FIRST_PAGE

_TIMED_SEARCHES = 6


def _searching(crossref: Crossref) -> Iterator[Finding]:
    for doi, manuscript, how in (
        (papers.ARTICLE, papers.ARTICLE_AS_MANUSCRIPT, "its title and authors"),
        (papers.ACCENTED, papers.ACCENTED_AS_MANUSCRIPT, "a name with an accent"),
    ):
        found = [work.doi for work in crossref.search(manuscript)]
        yield expect(doi in found, f"A search finds a paper by {how}.", f"A search by {how} does not find {doi}.")
    if {"list", "slots"} <= (limits := crossref.announced).keys():
        yield Finding("ok", f"It announces {limits['list']:g} searches a second, and {limits['slots']:g} at once.")
    else:
        yield Finding("FAIL", "Its replies announce no limits, so Elsewhere keeps to those that it was built with.")


def _records(crossref: Crossref) -> Iterator[Finding]:
    wanted = [papers.ARTICLE, papers.RETRACTED, papers.PREPRINT]
    batch = {record["DOI"].lower() for records in crossref.records(wanted) for record in records}
    yield expect(batch == set(wanted), "Several DOIs can be fetched at once.", "A batch of DOIs comes back incomplete.")
    works = crossref.fetch(wanted)
    article, retracted, preprint = (works.get(doi) for doi in wanted)
    for holds, doi, what in (
        (article and article.authors and article.journal and article.issns, papers.ARTICLE, "authors and a journal"),
        (article and article.issued and article.created, papers.ARTICLE, "days of publication and registration"),
        (article and article.citations, papers.ARTICLE, "a citation count"),
        (article and article.abstract, papers.ARTICLE, "an abstract"),
        (article and article.received, papers.ARTICLE, "the day of receipt"),
        (retracted and retracted.retracted and retracted.has_update, papers.RETRACTED, "a retraction"),
        (preprint and preprint.type == "posted-content" and preprint.preprint_of, papers.PREPRINT, "a preprint's link"),
    ):
        yield expect(holds, f"A record gives {what}.", f"The record of {doi} does not give {what}.")
    unknown = crossref.fetch([papers.NOT_CROSSREFS])
    yield expect(not unknown, "Another agency's DOI is unknown.", f"{papers.NOT_CROSSREFS} has a record.")


def _syncing(crossref: Crossref, day: date) -> Iterator[Finding]:
    one_day = f"from-created-date:{day},until-created-date:{day}"
    count, started = crossref.count(one_day), time.monotonic()
    first = crossref.page(one_day, FIRST_PAGE)
    seconds = time.monotonic() - started
    days = {record.get("created", {}).get("date-time", "")[:10] for record in first.records}
    yield expect(
        days == {str(day)},
        f"A day can be listed: {day} has {count:,} records, and {len(first.records):,} came in {seconds:.1f} s.",
        f"The list of {day} is empty, or holds records of other days.",
    )
    try:
        second = crossref.page(one_day, first.cursor).records if first.cursor else []
    except BadCursor:
        second = []
    repeats = {record["DOI"] for record in first.records} & {record["DOI"] for record in second}
    goes_on = bool(second) or first.total <= len(first.records)
    yield expect(goes_on and not repeats, "A cursor leads on.", "A cursor leads nowhere, or back. Syncs will fail.")
    deposited = crossref.count(f"from-update-date:{day},until-update-date:{day}")
    yield expect(deposited, "A day's deposits can be listed.", f"It lists no deposits for {day}.")
    notices = crossref.count("update-type:retraction")
    yield expect(notices, f"It lists {notices:,} retraction notices.", "It lists no retraction notices.")


def _pace(crossref: Crossref) -> Finding:
    started = time.monotonic()
    with ThreadPoolExecutor(_TIMED_SEARCHES) as threads:
        list(threads.map(crossref.search, [papers.ARTICLE_AS_MANUSCRIPT] * _TIMED_SEARCHES))
    pace = _TIMED_SEARCHES / (time.monotonic() - started)
    return Finding(
        "ok", f"It answered {pace:.1f} searches a second, so 10,000 would take {10_000 / pace / 3600:.1f} h."
    )


def check_crossref(settings: Settings) -> Iterator[Finding]:
    crossref = Crossref(settings)
    yield from _searching(crossref)
    yield _pace(crossref)
    yield from _records(crossref)
    yield from _syncing(crossref, settings.today - timedelta(days=7))
