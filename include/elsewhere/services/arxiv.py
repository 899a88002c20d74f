"""Reads pages of papers from arXiv's OAI-PMH endpoint.

It asks for the format `oai_dc`, the only one that has split authors, the DOI and the first version's date together.
"""

import logging
import math
import re
from dataclasses import dataclass
from datetime import date
from xml.etree.ElementTree import Element

from elsewhere.errors import ElsewhereError, InputError, RequestFailed, SourceDown
from elsewhere.records import Author, Manuscript, digest
from elsewhere.services.budget import SLOTS, Budget
from elsewhere.services.budget_state import open_state
from elsewhere.services.http import Client, PassingFault, Reply, Request, Service, user_agent
from elsewhere.services.oai_xml import OAI, read_reply
from elsewhere.settings import Settings
from elsewhere.text.abstracts import clean_abstract
from elsewhere.text.dois import clean_doi

log = logging.getLogger(__name__)
PACE = 3.0  # seconds between requests, from all machines together
FIRST_DAY = date(2005, 9, 16)  # the earliest that a list may start
TIME_OUT = (10, 180)  # a page can take 90 seconds
_PAGE = "page"  # the only kind of request
_DC = "{http://purl.org/dc/elements/1.1/}"
_BETWEEN_DOIS = re.compile(r"\s+|[;,](?=10\.)")  # a DOI can hold a semicolon or a comma itself


class TokenExpired(ElsewhereError):
    """arXiv no longer knows a resumption token. They last until midnight UTC."""


class BrokenPage(SourceDown):
    """arXiv answers, with a page from which its list cannot go on."""


class _UnreadablePage(PassingFault):
    """A reply comes from arXiv itself, and cannot be read."""


@dataclass(frozen=True)
class Paper:
    manuscript: Manuscript
    dois: tuple[str, ...]


@dataclass(frozen=True)
class Page:
    papers: list[Paper]
    token: str  # leads to the next page; empty on the last
    answered_on: str
    datestamps: list[str]  # when each record was last modified


def _texts(record: Element, tag: str) -> list[str]:
    """Returns the texts of a record's Dublin Core elements with this tag, each on one line, without empty ones."""
    texts = (" ".join((element.text or "").split()) for element in record.iter(_DC + tag))
    return [text for text in texts if text]


def _authors(record: Element) -> tuple[Author, ...]:
    authors = []
    for name in _texts(record, "creator"):
        family, _, given = name.partition(",")
        if family.strip():
            authors.append(Author(family.strip(), given.strip()))
    return tuple(authors)


def _dois(record: Element) -> tuple[str, ...]:
    """Returns the distinct DOIs that a record lists. One identifier can hold several."""
    listed = " ".join(text for text in _texts(record, "identifier") if text.lower().startswith("doi:"))
    dois = (clean_doi(part) for part in _BETWEEN_DOIS.split(listed))
    return tuple(dict.fromkeys(doi for doi in dois if doi))


def _submitted(record: Element) -> date | None:
    """Returns the day of the first version, which is the first of a record's dates."""
    try:
        return date.fromisoformat(_texts(record, "date")[0][:10])
    except (IndexError, ValueError):
        return None


def _abstract(record: Element, title: str) -> str:
    """Returns the first description that is not the authors' comment."""
    descriptions = (text for text in _texts(record, "description") if not text.startswith("Comment:"))
    return clean_abstract(next(descriptions, ""), title)


def _papers(root: Element) -> list[Paper]:
    papers = []
    for record in root.iter(f"{OAI}record"):
        titles = _texts(record, "title")
        oai_identifier = record.findtext(f"{OAI}header/{OAI}identifier", "")  # such as oai:arXiv.org:2001.00001
        arxiv_id = oai_identifier.rpartition(":")[2]
        if not (titles and arxiv_id):  # a deleted record has only its header
            continue
        title = titles[0]
        abstract = _abstract(record, title)
        manuscript = Manuscript(arxiv_id, title, _authors(record), "arXiv", _submitted(record), abstract=abstract)
        papers.append(Paper(manuscript, _dois(record)))
    return papers


def _raise_protocol_errors(root: Element) -> None:
    """Raises for the errors that OAI-PMH reports with HTTP 200. An empty list is not one."""
    for error in root.iter(f"{OAI}error"):
        code = error.get("code")
        if code == "badResumptionToken":
            raise TokenExpired("arXiv no longer knows its own resumption token. The next run starts that list again.")
        if code != "noRecordsMatch":
            raise InputError(f"arXiv refused the request ({code}: {error.text}). Check the dates and sets.")


def parse_page(data: bytes) -> Page:
    """Reads one page of a list of records. Raises ValueError for what is not a whole OAI-PMH reply."""
    root, lost_records = read_reply(data)
    if lost_records:
        log.warning("Records of an arXiv page that could not be read, and were left out: %d.", lost_records)
    answered_on = root.findtext(f"{OAI}responseDate", "").strip()[:10]
    if not answered_on:
        raise ValueError("unreadable reply")
    _raise_protocol_errors(root)
    return Page(
        papers=_papers(root),
        token=root.findtext(f".//{OAI}resumptionToken", "").strip(),
        answered_on=answered_on,
        datestamps=[stamp.text or "" for stamp in root.iter(f"{OAI}datestamp")],
    )


def _read_page(reply: Reply) -> Page:
    try:
        return parse_page(reply.content)
    except ValueError:
        if b"<OAI-PMH" in reply.content:
            raise _UnreadablePage("its page is cut short or broken") from None
        raise  # something else answered, such as a proxy, which says nothing about this page


class Arxiv:
    """Asks arXiv for pages. `retries` lowers the number of times that a failed request is tried again."""

    def __init__(self, settings: Settings, retries: int | None = None) -> None:
        self._url = settings.arxiv_url
        service = Service(
            label="arXiv",
            url=self._url,
            headers=user_agent(settings.mailto),
            follows_redirects=True,
            time_out=TIME_OUT,
            # It answers 503 when it is busy, for minutes, and a harvest has no other page to go on with.
            patience=math.inf,
            retries=retries,
            back_off_factor=12,  # so that the first pause is as long as its pace
            refusals={status: self._no_answer(f"HTTP {status}") for status in (401, 403, 404)},
        )
        shared = open_state(digest(self._url), settings.redis_url)
        self._client = Client(service, Budget(shared, {_PAGE: 1 / PACE, SLOTS: 1}, lease=sum(TIME_OUT)))

    def list_records(self, first: str, last: str, subject: str, token: str = "") -> Page:
        """Returns the first page of a list, or the page that `token` leads to.

        `first` and `last` are days of last modification, not of submission. A request that fails raises SourceDown,
        since the list cannot go on without it.
        """
        params = {"verb": "ListRecords"}
        if token:
            params["resumptionToken"] = token  # which must be sent without the bounds
        else:
            bounds = {"from": first, "until": last, "set": subject}
            params["metadataPrefix"] = "oai_dc"
            params |= {name: value for name, value in bounds.items() if value}
        try:
            return self._client.get(Request("", params, _PAGE), _read_page)
        except _UnreadablePage as failure:
            raise BrokenPage(self._no_answer(str(failure))) from None
        except RequestFailed as failure:
            raise SourceDown(self._no_answer(str(failure))) from None

    def _no_answer(self, cause: str) -> str:
        return f"arXiv at {self._url} does not answer ({cause}). The next run resumes the harvest."
