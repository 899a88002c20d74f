"""Crossref, arXiv, OpenAlex and Europe PMC as real HTTP servers on loopback."""

import email
import email.policy
import json
import re
import threading
import time
import uuid
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, unquote, urlsplit
from xml.sax.saxutils import escape

from aiosmtpd.controller import Controller

from airflow_processes import free_port


def _words(text):
    return set(re.findall(r"\w+", text.lower()))


def _dois(params):
    if "filter" in params:
        return params["filter"].removeprefix("doi:").split("|")
    return re.findall(r'DOI:"([^"]+)"', params["query"])


def _day_of(work, kind):
    """A record is indexed when it is deposited, and deposited when it is created, unless it says otherwise."""
    fields = ["indexed", "deposited", "created"][["index", "update", "created"].index(kind) :]
    return next((work[field].get("date-time", "")[:10] for field in fields if field in work), "")


def _filtered(works, filters):
    for name, value in filters:
        if dated := re.fullmatch(r"(from|until)-(\w+)-date", name):
            first, last = (value, "9") if dated[1] == "from" else ("", value)
            works = [work for work in works if first <= _day_of(work, dated[2]) <= last]
    if kinds := {value for name, value in filters if name == "update-type"}:
        works = [work for work in works if any(update["type"] in kinds for update in work.get("update-to", ()))]
    return works


def inverted(text):
    index = {}
    for position, word in enumerate(text.split()):
        index.setdefault(word, []).append(position)
    return dict(sorted(index.items())) or None


def oai_page(body, day="2026-03-01"):
    return f'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><responseDate>{day}T09:00:00Z</responseDate>{body}</OAI-PMH>'


def oai_record(paper):
    fields = [("title", paper["title"]), *(("creator", name) for name in paper["authors"].split("; "))]
    fields += [("date", paper["date"]), *([("identifier", f"doi:{paper['doi']}")] if paper.get("doi") else [])]
    fields += [("description", paper[name]) for name in ("abstract", "comment") if name in paper]
    dc = "".join(f"<d:{tag}>{escape(text)}</d:{tag}>" for tag, text in fields)
    return (
        f"<record><header><identifier>oai:arXiv.org:{paper['id']}</identifier></header><metadata>"
        f'<o:dc xmlns:o="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:d="http://purl.org/dc/elements/1.1/">{dc}'
        "</o:dc></metadata></record>"
    )


class FakeServices(ThreadingHTTPServer):
    """`fault(path, params)` may return (status, body[, headers]) to send instead of the right answer."""

    request_queue_size = 128

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.works, self.papers, self.requests, self.arrivals = [], [], [], []
        self.openalex, self.europepmc = {}, {}  # abstracts by DOI
        self.impacts, self.journals = {}, []  # OpenAlex's `fwci` by DOI, and its sources
        self.fault = lambda path, params: None
        self.rate, self.slots, self.latency, self.page_size, self.oai_day = 5000, 20, 0, 10, "2026-03-01"
        self.flying = self.most_flying = 0
        self.guard = threading.Lock()
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.variables = {
            "ELSEWHERE_CROSSREF_URL": self.url,
            "ELSEWHERE_ARXIV_URL": f"{self.url}/oai",
            "ELSEWHERE_OPENALEX_URL": f"{self.url}/openalex",
            "ELSEWHERE_EUROPEPMC_URL": f"{self.url}/europepmc",
            "ELSEWHERE_MAILTO": f"{uuid.uuid4().hex[:8]}@example.org",  # a budget of its own
        }

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def handle_error(self, *_):
        """Tests kill clients on purpose."""

    @property
    def searches(self):
        return [params["query.bibliographic"] for _, params, _ in self.requests if "query.bibliographic" in params]

    def asked(self, service):
        """The DOIs of each request for abstracts to `openalex` or `europepmc`."""
        asked = [params for path, params, _ in self.requests if path.startswith(f"/{service}/")]
        return [_dois(params) for params in asked if "abstract" in params.get("select", "abstract")]

    def answer(self, path, params):
        if path == "/openalex/sources":
            issns = set(params["filter"].removeprefix("issn:").split("|"))
            return 200, json.dumps({"results": [one for one in self.journals if issns & set(one["issn"])]})
        if path == "/openalex/works" and params["select"] == "doi,fwci":
            results = [{"doi": f"https://doi.org/{doi}", "fwci": self.impacts.get(doi)} for doi in _dois(params)]
            return 200, json.dumps({"results": results})
        if path == "/openalex/works":
            dois = _dois(params)
            if len(dois) > 100 or "," in params["filter"]:
                return 400, json.dumps({"error": "Invalid query parameters error."})
            held = [doi for doi in dois if doi in self.openalex]
            results = [
                {"doi": f"https://doi.org/{doi}", "abstract_inverted_index": inverted(self.openalex[doi])}
                for doi in held
            ]
            return 200, json.dumps({"meta": {"count": len(results)}, "results": results})
        if path == "/europepmc/search":
            held = [doi for doi in _dois(params) if doi in self.europepmc and params["resultType"] == "core"]
            results = [{"doi": doi.upper(), "abstractText": self.europepmc[doi]} for doi in held]
            return 200, json.dumps({"version": "6.9", "hitCount": len(results), "resultList": {"result": results}})
        if path == "/oai":
            return 200, oai_page(self._list_records(params), self.oai_day)
        if path != "/works":
            found = [work for work in self.works if work["DOI"] == unquote(path.removeprefix("/works/"))]
            return (200, json.dumps({"message": found[0]})) if found else (404, "Resource not found.")
        filters = [part.split(":", 1) for part in params.get("filter", "").split(",") if part]
        works = _filtered(self.works, filters)
        for name, field in (("type", "type"), ("doi", "DOI")):
            if wanted := {value for key, value in filters if key == name}:
                works = [work for work in works if work[field] in wanted]
        if query := _words(params.get("query.bibliographic", "")):
            texts = (
                " ".join(
                    work["title"]
                    + work.get("original-title", [])
                    + [a.get("family", "") for a in work.get("author", [])]
                )
                for work in works
            )
            ranked = sorted(zip((-len(query & _words(text)) for text in texts), range(len(works)), strict=True))
            works = [works[at] for shared, at in ranked if shared]
        selected = params["select"].split(",")
        start = int(params.get("cursor", "*").replace("*", "0").removeprefix("at+"))  # the plus needs URL-encoding
        page = works[start : start + int(params["rows"])]
        items = [{name: work[name] for name in selected if name in work} for work in page]
        more = {"next-cursor": f"at+{start + len(page)}"} if page and "cursor" in params else {}
        return 200, json.dumps({"message": {"items": items, "total-results": len(works), **more}})

    def _list_records(self, params):
        first, last, skip = params.get("from", "0"), params.get("until", "9"), "0"
        if "resumptionToken" in params:
            assert set(params) == {"verb", "resumptionToken"}
            day, first, last, skip = params["resumptionToken"].split("|")
            if day != self.oai_day:
                return '<error code="badResumptionToken">expired</error>'
        papers = [paper for paper in self.papers if first <= paper.get("modified", paper["date"]) <= last]
        if not papers:
            return '<error code="noRecordsMatch"/>'
        end = int(skip) + self.page_size
        token = f"{self.oai_day}|{first}|{last}|{end}" if end < len(papers) else ""
        records = "".join(map(oai_record, papers[int(skip) : end]))
        return f"<ListRecords>{records}<resumptionToken>{token}</resumptionToken></ListRecords>"


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def log_message(self, *_):
        pass

    def do_GET(self):
        fake, url = self.server, urlsplit(self.path)
        params = dict(parse_qsl(url.query))
        with fake.guard:
            fake.requests.append((url.path, params, self.headers))
            fake.arrivals.append(time.monotonic())
            fake.flying += 1
            fake.most_flying = max(fake.most_flying, fake.flying)
        time.sleep(fake.latency)
        too_long = (414, "too long") if len(self.requestline) > 4096 else None
        status, body, *extra = too_long or fake.fault(url.path, params) or fake.answer(url.path, params)
        with fake.guard:
            fake.flying -= 1
        limits = {"x-rate-limit-limit": fake.rate, "x-rate-limit-interval": "1s", "x-concurrency-limit": fake.slots}
        self.send_response(status)
        for name, value in {"Content-Length": len(body.encode()), **limits, **(extra[0] if extra else {})}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body.encode())


class Mailbox:
    """A real SMTP server on loopback."""

    def __init__(self):
        self.port, self._messages = free_port(), []
        self._server = Controller(self, "127.0.0.1", self.port, server_hostname="localhost", ready_timeout=30)

    def __enter__(self):
        self._server.start()
        return self

    def __exit__(self, *_):
        self._server.stop()

    async def handle_DATA(self, server, session, envelope):
        self._messages.append(
            (envelope.rcpt_tos, email.message_from_bytes(envelope.content, policy=email.policy.default))
        )
        return "250 OK"

    def of(self, address):
        """Each message's subject and HTML."""
        return [(one["Subject"], one.get_body().get_content()) for to, one in self._messages if to == [address]]
