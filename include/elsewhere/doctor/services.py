"""Tests what Elsewhere assumes of the services other than Crossref, and chooses which services to test."""

import time
from collections.abc import Iterator
from datetime import timedelta

from elsewhere.doctor import public_papers as papers
from elsewhere.doctor.crossref import check_crossref
from elsewhere.doctor.findings import Checks, Finding, expect
from elsewhere.services.abstract_services import AbstractService
from elsewhere.services.arxiv import Arxiv
from elsewhere.services.budget_state import open_state
from elsewhere.services.europepmc import EuropePmc
from elsewhere.services.openalex import OpenAlex
from elsewhere.settings import Settings


def _check_abstracts(service: AbstractService) -> Finding:
    started = time.monotonic()
    records = service.abstracts([papers.ARTICLE, papers.RETRACTED])
    seconds = time.monotonic() - started
    with_abstract = {doi for doi, text in records if text}
    return expect(
        papers.ARTICLE in with_abstract,
        f"It gives abstracts for a batch of DOIs, in {seconds:.1f} s.",
        f"It gives no abstract for {papers.ARTICLE}.",
    )


def _check_openalex(settings: Settings) -> Iterator[Finding]:
    openalex = OpenAlex(settings)
    yield _check_abstracts(openalex)
    impact = openalex.field_impacts([papers.ARTICLE])
    yield expect(impact, "It gives a paper's citations against its field.", f"It gives no fwci for {papers.ARTICLE}.")
    issn = papers.ARTICLES_ISSN
    journal = openalex.journals([issn]).get(issn, {})
    for field, what in (("citedness", "mean citedness"), ("list_price", "list price")):
        yield expect(journal.get(field), f"It gives a journal's {what}.", f"It gives no {what} for {issn}.")


def _check_europepmc(settings: Settings) -> Iterator[Finding]:
    yield _check_abstracts(EuropePmc(settings))


def _check_arxiv(settings: Settings) -> Iterator[Finding]:
    arxiv = Arxiv(settings, retries=0)  # its retries take minutes
    first = str(settings.today - timedelta(days=8))
    last = str(settings.today - timedelta(days=1))
    started = time.monotonic()
    page = arxiv.list_records(first, last, subject="")
    seconds = time.monotonic() - started
    yield expect(
        page.papers,
        f"A page of {len(page.papers):,} records came in {seconds:.1f} s.",
        "It lists no record for the last week.",
    )
    has_fields = any(paper.dois and paper.manuscript.authors and paper.manuscript.submitted for paper in page.papers)
    yield expect(has_fields, "Records give authors, a date and a DOI.", "No record gives authors, a date and a DOI.")
    if page.token:
        next_page = arxiv.list_records(first, last, subject="", token=page.token)
        leads_on = next_page.papers and next_page.papers != page.papers
        yield expect(leads_on, "A token leads on.", "A token leads nowhere, or back.")


def _check_redis(settings: Settings) -> Iterator[Finding]:
    its_time = open_state("doctor", settings.redis_url).update(lambda state, now: now)
    ahead = its_time - time.time()
    yield Finding("ok", f"It can hold the request budget. Its clock is {ahead:+.1f} s from this one.")


def live_checks(settings: Settings) -> dict[str, Checks]:
    """Returns the checks of each service that these settings use, by the service's name."""
    # A home without an address or a key for Crossref is offline, and does not retrain from arXiv either.
    is_online = bool(settings.mailto or settings.crossref_token)
    checks: dict[str, Checks] = {}
    if settings.redis_url:
        checks["Redis"] = _check_redis
    if is_online:
        checks["Crossref"] = check_crossref
    if OpenAlex.name in settings.enrich:
        checks["OpenAlex"] = _check_openalex
    if EuropePmc.name in settings.enrich:
        checks["Europe PMC"] = _check_europepmc
    if is_online:
        checks["arXiv"] = _check_arxiv
    return checks
