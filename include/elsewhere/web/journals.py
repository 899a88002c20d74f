"""Serves the page on journals' metrics."""

from fastapi import APIRouter, Response
from fastapi.responses import HTMLResponse

from elsewhere.errors import InputError
from elsewhere.journal_metrics.catalogue import CHOSEN_KIND
from elsewhere.journal_metrics.choosing import AUTOMATIC, choose_kind, kinds_held
from elsewhere.journal_metrics.imports import give_issns, metric_imports, withdraw_metrics
from elsewhere.reports.journal_metrics import own_journals, without_metric
from elsewhere.store.home import Home
from elsewhere.store.home_settings import stored_settings
from elsewhere.web.access import BY_JOURNAL, WHOLE_HOME, Current, Visible, Who
from elsewhere.web.bodies import Sent
from elsewhere.web.host import TheHost
from elsewhere.web.rendering import render
from elsewhere.web.run_status import refresh_soon
from elsewhere.web.site import Site

router = APIRouter()
_SAVED = {"said": "Saved. The figures follow in a moment."}


@router.get("/journals", dependencies=BY_JOURNAL)
def page(settings: Current, visible: Visible, site: Site) -> Response:
    home = Home.of(settings)
    html = render(
        "journals.html",
        site,
        own=own_journals(home, visible),
        lacking=without_metric(home, visible),
        tables=metric_imports(home),
        kinds=kinds_held(home),
        chosen=stored_settings(home).get(CHOSEN_KIND) or AUTOMATIC,
        AUTOMATIC=AUTOMATIC,
    )
    return HTMLResponse(html)


@router.post("/journals/issn", dependencies=WHOLE_HOME)
def set_issns(sent: Sent, settings: Current, who: Who, host: TheHost) -> dict[str, str]:
    give_issns(Home.of(settings), sent.text("journal"), sent.text("issns"))
    refresh_soon(settings, host, who.name, "run")
    return _SAVED


@router.post("/journals/kind", dependencies=WHOLE_HOME)
def set_kind(sent: Sent, settings: Current, who: Who, host: TheHost) -> dict[str, str]:
    """Chooses the kind of metric by which journals are compared."""
    choose_kind(Home.of(settings), sent.text("kind"))
    refresh_soon(settings, host, who.name, "run")
    return _SAVED


@router.post("/journals/withdraw", dependencies=WHOLE_HOME)
def withdraw(sent: Sent, settings: Current, who: Who, host: TheHost) -> dict[str, str]:
    """Takes an imported table of metrics back."""
    home = Home.of(settings)
    identifier = sent.text("import_id")
    if all(entry["import_id"] != identifier for entry in metric_imports(home)):
        raise InputError("There is no such table, or it has been withdrawn already.")
    withdraw_metrics(home, identifier)
    refresh_soon(settings, host, who.name, "run")
    return {"next": "/journals"}
