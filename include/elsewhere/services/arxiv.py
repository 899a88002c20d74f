"""arXiv's OAI-PMH endpoint. Only `oai_dc` has split authors, the DOI and the first version's date together."""

import logging
import re
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from xml.etree.ElementTree import Element

import requests

from elsewhere.errors import ElsewhereError, InputError, SourceDown
from elsewhere.records import Author, Manuscript, digest
from elsewhere.services.budget import Budget
from elsewhere.services.budget_state import open_state
from elsewhere.services.oai_xml import OAI, read_reply
from elsewhere.settings import Settings
from elsewhere.text.abstracts import clean_abstract
from elsewhere.text.dois import clean_doi

log = logging.getLogger(__name__)
PACE = 3.0  # seconds between requests, from all machines together
BACK_OFF = (3, 6, 12, 24, 48, 96)
FIRST_DAY = date(2005, 9, 16)
_TIME_OUT = (10, 180)  # a page can take 90 seconds
_BROKEN_PAGE = "its page is cut short or broken"
_DC = "{http://purl.org/dc/elements/1.1/}"


class TokenExpired(ElsewhereError):
    """Resumption tokens last until midnight UTC."""


class BrokenPage(SourceDown):
    """arXiv answers, with a page from which its list cannot go on."""


@dataclass(frozen=True)
class Paper:
    manuscript: Manuscript
    dois: tuple[str, ...]


@dataclass(frozen=True)
class Page:
    papers: list[Paper]
    token: str
    answered_on: str
    datestamps: list[str]  # when each record was last modified


def _texts(record: Element, tag: str) -> list[str]:
    return [text for element in record.iter(_DC + tag) if (text := " ".join((element.text or "").split()))]


def _abstract(record: Element, title: str) -> str:
    """The authors' comment is a description too."""
    descriptions = (text for text in _texts(record, "description") if not text.startswith("Comment:"))
    return clean_abstract(next(descriptions, ""), title)


def _papers(root: Element) -> Iterator[Paper]:
    for record in root.iter(f"{OAI}record"):
        titles, days = _texts(record, "title"), _texts(record, "date")
        identifier = record.findtext(f"{OAI}header/{OAI}identifier", "").rpartition(":")[2]
        if not (titles and identifier):  # a deleted record has only its header
            continue
        names = (name.partition(",") for name in _texts(record, "creator"))
        authors = tuple(Author(family.strip(), given.strip()) for family, _, given in names if family.strip())
        listed = " ".join(text for text in _texts(record, "identifier") if text.lower().startswith("doi:"))
        dois = tuple(dict.fromkeys(filter(None, map(clean_doi, re.split(r"\s+|[;,](?=10\.)", listed)))))
        try:
            submitted = date.fromisoformat(days[0][:10])
        except (IndexError, ValueError):
            submitted = None
        abstract = _abstract(record, titles[0])
        yield Paper(Manuscript(identifier, titles[0], authors, "arXiv", submitted, abstract=abstract), dois)


def parse_page(data: bytes) -> Page:
    """Raises ValueError for what is not an OAI-PMH reply."""
    root, lost = read_reply(data)
    if lost:
        log.warning("Records of an arXiv page that could not be read, and were left out: %d.", lost)
    answered_on = root.findtext(f"{OAI}responseDate", "").strip()[:10]
    if not answered_on:
        raise ValueError("unreadable reply")
    for error in root.iter(f"{OAI}error"):  # these come with HTTP 200
        if error.get("code") == "badResumptionToken":
            raise TokenExpired("arXiv no longer knows its own resumption token. The next run starts that list again.")
        if error.get("code") != "noRecordsMatch":
            raise InputError(
                f"arXiv refused the request ({error.get('code')}: {error.text}). Check the dates and sets."
            )
    token = root.findtext(f".//{OAI}resumptionToken", "").strip()
    return Page(list(_papers(root)), token, answered_on, [stamp.text or "" for stamp in root.iter(f"{OAI}datestamp")])


class Arxiv:
    def __init__(self, settings: Settings, retries: int | None = None) -> None:
        self._retries = retries
        self._url, self._session = settings.arxiv_url, requests.Session()
        self._session.headers["User-Agent"] = (
            f"Elsewhere/1 (mailto:{settings.mailto})" if settings.mailto else "Elsewhere/1"
        )
        shared = open_state(digest(self._url), settings.redis_url)
        self._budget = Budget(shared, {"page": 1 / PACE}, 1, sum(_TIME_OUT), background=False)

    def list_records(self, first: str, last: str, subject: str, token: str = "") -> Page:
        """One page. `first` and `last` are days of last modification, not of submission."""
        asked = {"metadataPrefix": "oai_dc", "from": first, "until": last, "set": subject}
        params = {"resumptionToken": token} if token else {name: value for name, value in asked.items() if value}
        for pause in (*BACK_OFF[: self._retries], None):
            wait = 0
            try:
                with self._budget.request("page", threading.Event()):
                    reply = self._session.get(self._url, params={"verb": "ListRecords", **params}, timeout=_TIME_OUT)
                if reply.status_code == 200:
                    return parse_page(reply.content)
                cause, retry_after = f"HTTP {reply.status_code}", reply.headers.get("Retry-After", "")
                wait = min(int(retry_after), 600) if retry_after.isdecimal() else 0
                if reply.status_code in (401, 403, 404):
                    break
            except requests.RequestException:
                cause = "connection failed"
            except ValueError:
                cause = _BROKEN_PAGE if b"<OAI-PMH" in reply.content else "unreadable reply"  # as from a proxy
            if pause is not None:
                time.sleep(max(pause, wait))  # Retry-After can say 0
        failure = BrokenPage if cause == _BROKEN_PAGE else SourceDown
        raise failure(f"arXiv at {self._url} does not answer ({cause}). The next run resumes the harvest.")
