"""Serves the line about runs, and the button that starts one."""

from fastapi import APIRouter

from elsewhere.errors import InputError
from elsewhere.web.access import BY_JOURNAL, Who
from elsewhere.web.bodies import Sent
from elsewhere.web.host import REPUBLISHING, TRACKING, TheHost
from elsewhere.web.rendering import render
from elsewhere.web.run_status import start
from elsewhere.web.site import Site

router = APIRouter(dependencies=BY_JOURNAL)


@router.get("/runs")
def status(site: Site) -> dict[str, object]:
    return {"html": render("runs.html", site), "going": bool(site["runs"].doing)}


@router.post("/runs")
def start_run(sent: Sent, host: TheHost, who: Who) -> dict[str, str]:
    if (dag_id := sent.text("dag_id")) not in (TRACKING, REPUBLISHING):
        raise InputError(f"dag_id must be {TRACKING} or {REPUBLISHING}.")
    start(host, dag_id, who.name)
    return {}
