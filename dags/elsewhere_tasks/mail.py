"""Sends e-mail through Airflow's Connection `smtp_default`, and tells the operator of a run that failed."""

import logging
from typing import Any
from urllib.parse import quote

from airflow.sdk.configuration import conf

from elsewhere.errors import InputError
from elsewhere.settings import Settings

log = logging.getLogger(__name__)
_TIMED_OUT = (
    "The run took too long and was ended. If a task never started, its pool is missing. Create it with: "
    'airflow pools set crossref 5 "Tasks that ask Crossref"'
)


def base_url() -> str:
    """Returns the address of Airflow's UI, for the links in an e-mail."""
    return str(conf.get("api", "base_url", fallback="") or "http://localhost:8080").rstrip("/")


def send_mail(to: str, subject: str, html: str) -> None:
    from airflow.providers.smtp.hooks.smtp import SmtpHook

    class OneAttempt(SmtpHook):
        smtp_retry_limit = 0  # the hook would send again after a time-out, when the mail may have gone

    with OneAttempt() as smtp:
        smtp.send_email_smtp(to=to, subject=subject, html_content=html)


def tell_operator(context: Any, once_a_day: bool = False) -> None:
    """Mails the operator a link to the run that has failed. It is the DAGs' `on_failure_callback`."""
    from elsewhere.jobs import mail

    dag_id = context["dag"].dag_id
    run_id = context["run_id"]
    try:
        settings = Settings.load()
    except InputError:  # which may be why the run has failed
        settings = Settings.load_some("home", "mailto")
    link = f"{base_url()}/dags/{dag_id}/runs/{quote(run_id, safe='')}"
    why = _TIMED_OUT if context.get("reason") == "timed_out" else ""
    if why:
        log.error(why)
    mail.tell_operator(settings, dag_id, run_id, link, send_mail, once_a_day, why)


def tell_operator_once_a_day(context: Any) -> None:
    """Does as `tell_operator`, but at most once a day, which suits a DAG that runs every hour."""
    tell_operator(context, once_a_day=True)
