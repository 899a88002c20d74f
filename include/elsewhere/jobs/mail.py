"""Mails digests to editors, and word of a failure to the operator. A mail server that is down fails no run."""

import logging
from collections.abc import Callable
from datetime import date, timedelta

from elsewhere.desk.accounts import all_accounts, journals_visible_to
from elsewhere.errors import ElsewhereError
from elsewhere.reports.digest import write_digest
from elsewhere.reports.rendering import render
from elsewhere.runs.log import find_run
from elsewhere.settings import Settings
from elsewhere.store import facts
from elsewhere.store.home import Home, exact_moment, stamp
from elsewhere.store.home_settings import stored_settings
from elsewhere.store.locks import Lock
from elsewhere.store.schemas.desk import MAIL_LOG
from elsewhere.store.table import Row

log = logging.getLogger(__name__)
Send = Callable[[str, str, str], object]  # to whom, the subject, and the HTML
OPERATOR = "operator_email"  # among the home's settings
_FIRST_DIGEST = timedelta(days=31)


def _sent(send: Send, address: str, subject: str, html: str) -> bool:
    try:
        send(address, subject, html)
    except Exception as error:  # whatever the mail library raises
        log.warning("An e-mail could not be sent (%s). Check the connection smtp_default.", type(error).__name__)
        return False
    return True


def _send_once(home: Home, entry: Row, send: Send, *mail: str) -> bool:
    """Sends a mail unless it has been tried before. After a broken connection, nobody knows whether it went."""
    with home.lock(Lock.MAIL):
        earlier = facts.read(home, MAIL_LOG, ["account"], ("occasion", [entry["occasion"]]))["account"].to_pylist()
        if entry["account"] in earlier:
            return False
        facts.append(home, MAIL_LOG, [{**entry, "sent": False, "stamp": stamp()}])
    if is_sent := _sent(send, *mail):
        facts.append(home, MAIL_LOG, [{**entry, "sent": True, "stamp": stamp()}])
    facts.compact(home, MAIL_LOG)
    return is_sent


def digests_of(home: Home, account: str) -> list[Row]:
    """Returns the log's entries for an account's digests, oldest first."""
    return list(facts.read(home, MAIL_LOG, where=("account", [account])).sort_by("stamp").to_pylist())


def _told_until(settings: Settings, account: str) -> date:
    """Returns up to when the last digest that arrived has told the news, so that a lost one leaves no hole."""
    sent = [entry["until"] for entry in digests_of(Home.of(settings), account) if entry["sent"]]
    return exact_moment(sent[-1]) if sent else settings.today - _FIRST_DIGEST


def send_digests(settings: Settings, run: str, address: str, send: Send, only_news: bool = False) -> int:
    """Sends each account its digest, and returns how many went. `address` is that of the pages."""
    home = Home.of(settings)
    count = 0
    with home.lock(Lock.TABLES):  # a publication dates its changes from its start, so none may be under way
        until = stamp()
    for account in (account for account in all_accounts(home) if account["email"] and account["journals"] != []):
        entry = {"occasion": run, "account": account["account"], "until": until}
        digest = write_digest(
            settings, journals_visible_to(home, account), _told_until(settings, account["account"]), address
        )
        if digest.has_news or not only_news:
            count += _send_once(home, entry, send, account["email"], digest.subject, digest.html)
    return count


def tell_operator(
    settings: Settings, dag_id: str, run: str, link: str, send: Send, once_a_day: bool = False, why: str = ""
) -> None:
    subject = f"Elsewhere: {dag_id} has failed"
    try:
        home = Home.of(settings)
        operator = stored_settings(home).get(OPERATOR) or settings.mailto
        logged = find_run(home, run)
        html = render("failure.html", dag_id=dag_id, why=why or (logged and logged["why"]), link=link)
        entry = {"occasion": f"{dag_id} {date.today() if once_a_day else run}", "account": ""}
        if operator:
            _send_once(home, entry, send, operator, subject, html)
    except (ElsewhereError, OSError):  # the home is what has failed, and that must be told most of all
        if settings.mailto:
            html = render("failure.html", dag_id=dag_id, why="The home cannot be read or written.", link=link)
            _sent(send, settings.mailto, subject, html)
