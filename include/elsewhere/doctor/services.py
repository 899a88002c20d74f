"""What Elsewhere assumes of the other services, and which of them a home has set."""

import time
from collections.abc import Callable, Iterator
from datetime import timedelta

from elsewhere.doctor import public_papers as papers
from elsewhere.doctor.crossref import check_crossref
from elsewhere.doctor.findings import Finding, expect
from elsewhere.services.arxiv import Arxiv
from elsewhere.services.budget_state import open_state
from elsewhere.services.europepmc import EuropePmc
from elsewhere.services.openalex import OpenAlex
from elsewhere.settings import Settings


def _abstracts(service: OpenAlex | EuropePmc) -> Finding:
    started = time.monotonic()
    found = {doi for doi, text in service.abstracts([papers.ARTICLE, papers.RETRACTED]) if text}
    return expect(
        papers.ARTICLE in found,
        f"It gives abstracts for a batch of DOIs, in {time.monotonic() - started:.1f} s.",
        f"It gives no abstract for {papers.ARTICLE}.",
    )


def _check_openalex(settings: Settings) -> Iterator[Finding]:
    openalex = OpenAlex(settings)
    yield _abstracts(openalex)
    impact = openalex.field_impacts([papers.ARTICLE])
    yield expect(impact, "It gives a paper's citations against its field.", f"It gives no fwci for {papers.ARTICLE}.")
    journal = openalex.journals([papers.ARTICLES_ISSN]).get(papers.ARTICLES_ISSN, {})
    for name, what in (("citedness", "mean citedness"), ("list_price", "list price")):
        yield expect(
            journal.get(name), f"It gives a journal's {what}.", f"It gives no {what} for {papers.ARTICLES_ISSN}."
        )


def _check_europepmc(settings: Settings) -> Iterator[Finding]:
    yield _abstracts(EuropePmc(settings))


def _check_arxiv(settings: Settings) -> Iterator[Finding]:
    arxiv, started = Arxiv(settings, retries=0), time.monotonic()
    week = (str(settings.today - timedelta(days=8)), str(settings.today - timedelta(days=1)))
    page = arxiv.list_records(*week, "")
    said = f"A page of {len(page.papers):,} records came in {time.monotonic() - started:.1f} s."
    yield expect(page.papers, said, "It lists no record for the last week.")
    is_whole = any(one.dois and one.manuscript.authors and one.manuscript.submitted for one in page.papers)
    yield expect(is_whole, "Records give authors, a date and a DOI.", "No record gives authors, a date and a DOI.")
    if page.token:
        goes_on = arxiv.list_records(*week, "", page.token).papers
        yield expect(goes_on and goes_on != page.papers, "A token leads on.", "A token leads nowhere, or back.")


def _check_redis(settings: Settings) -> Iterator[Finding]:
    clock = open_state("doctor", settings.redis_url).update(lambda _, now: now)
    yield Finding("ok", f"It can hold the request budget. Its clock is {clock - time.time():+.1f} s from this one.")


def live_checks(settings: Settings) -> dict[str, Callable[[Settings], Iterator[Finding]]]:
    """A home without an address or a key for Crossref is offline, and does not retrain from arXiv either."""
    is_online = bool(settings.mailto or settings.crossref_token)
    checks = (
        ("Redis", _check_redis, settings.redis_url),
        ("Crossref", check_crossref, is_online),
        ("OpenAlex", _check_openalex, OpenAlex.name in settings.enrich),
        ("Europe PMC", _check_europepmc, EuropePmc.name in settings.enrich),
        ("arXiv", _check_arxiv, is_online),
    )
    return {name: check for name, check, is_set in checks if is_set}
