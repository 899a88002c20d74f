"""Serves the settings page: the home's own settings, the digest, and the accounts."""

from typing import Any

from fastapi import APIRouter, Response
from fastapi.responses import HTMLResponse

from elsewhere.desk.accounts import account, account_name, all_accounts, change_account, checked_address
from elsewhere.desk.visits import has_visited
from elsewhere.errors import InputError
from elsewhere.exports.taught import FIELDS, MEANINGS
from elsewhere.jobs.mail import OPERATOR, digests_of
from elsewhere.register.journals import list_journals
from elsewhere.register.log import current_name, renamings
from elsewhere.register.taught_words import forget, own_words
from elsewhere.store.home import Home
from elsewhere.store.home_settings import store_settings, stored_settings, with_home_settings
from elsewhere.text.journals import journal_key
from elsewhere.text.plain import plain
from elsewhere.web.access import ADMINISTRATORS, BY_JOURNAL, WHOLE_HOME, WITHOUT_MANUSCRIPTS, Current, Visible, Who
from elsewhere.web.bodies import Form, Sent
from elsewhere.web.colleagues import ROLES, Colleagues
from elsewhere.web.host import TRACKING, Host, TheHost
from elsewhere.web.rendering import render
from elsewhere.web.run_status import refresh_soon, start
from elsewhere.web.site import Site

router = APIRouter()
_SAVED = {"said": "Saved."}
_LONGEST_NAME = 200


def _accounts(home: Home, host: Host) -> list[dict[str, Any]]:
    """Returns what the page shows of each account, in order of name.

    It says which have never visited, since journals that are set under a mistyped name restrict nobody.
    """
    roles = host.colleagues.logins() if host.colleagues else {}
    renamed = renamings(home)
    accounts: dict[str, dict[str, Any]] = {name: {"journals": None, "email": None} for name in roles}
    for stored in all_accounts(home):
        is_removed = host.colleagues and stored["account"] not in roles
        if not is_removed:
            accounts[stored["account"]] = dict(stored)

    shown = []
    for name, row in sorted(accounts.items()):
        journals = row["journals"]  # None stands for all of them
        if journals:
            journals = [current_name(journal, "", renamed) for journal in journals]
        shown.append(
            {
                "name": name,
                "email": row["email"],
                "journals": journals,
                "role": roles.get(name),
                "is_removable": bool(host.colleagues and name in host.colleagues.added()),
                "has_visited": has_visited(home, name),
            }
        )
    return shown


@router.get("/settings", dependencies=BY_JOURNAL)
def page(settings: Current, visible: Visible, who: Who, host: TheHost, site: Site) -> Response:
    home = Home.of(settings)
    is_admin = who.is_admin and not visible.is_restricted
    digests = digests_of(home, account_name(who.name))
    html = render(
        "settings.html",
        site,
        own=account(home, who.name),
        last_digest=digests[-1] if digests else None,
        words=own_words(home, visible),
        labels={"heading": FIELDS, "decision": MEANINGS},
        home=None if visible.is_restricted else with_home_settings(settings),
        given=settings,
        accounts=_accounts(home, host) if is_admin else None,
        journals=[journal.name for journal in list_journals(home) if journal.name] if is_admin else [],
        operator=stored_settings(home).get(OPERATOR) if is_admin else None,
        roles=ROLES if host.colleagues else None,
    )
    return HTMLResponse(html)


@router.post("/settings/digest", dependencies=WITHOUT_MANUSCRIPTS)
def set_digest(sent: Sent, settings: Current, who: Who) -> dict[str, str]:
    change_account(Home.of(settings), who.name, who.name, email=checked_address(sent.text("email")))
    return _SAVED


@router.post("/settings/forget", dependencies=BY_JOURNAL)
def forget_word(sent: Sent, settings: Current, visible: Visible, who: Who) -> dict[str, str]:
    forget(Home.of(settings), sent.text("lesson"), who.name, visible)
    return {"next": "/settings#words"}


@router.post("/settings/home", dependencies=WHOLE_HOME)
def set_home(sent: Sent, settings: Current, who: Who, host: TheHost) -> dict[str, str]:
    """Stores the home's own settings, and starts whatever work follows from the change.

    A setting that an environment variable gives is left alone, since the next run would put it back.
    """
    lines = sent.text("in_house").replace(";", "\n").splitlines()
    in_house = [name for name in map(plain, lines) if name]
    asked = {"in_house": "; ".join(in_house), "track_accepted": bool(sent.texts("track_accepted"))}
    before = with_home_settings(settings)
    changed = {}
    for name, value in asked.items():
        is_given_by_variable = getattr(settings, name) is not None
        if not is_given_by_variable and value != getattr(before, name):
            changed[name] = value
    store_settings(Home.of(settings), changed)
    if changed.get("track_accepted"):
        start(host, TRACKING, who.name)
    elif changed:
        refresh_soon(settings, host, who.name, "run")
    return _SAVED


@router.post("/settings/operator", dependencies=ADMINISTRATORS)
def set_operator(sent: Sent, settings: Current) -> dict[str, str]:
    store_settings(Home.of(settings), {OPERATOR: checked_address(sent.text("email"))})
    return _SAVED


def _account_fields(sent: Form) -> dict[str, Any]:
    """Reads an account's journals and e-mail address from the form. `journals` is None if it sees them all."""
    named = [*sent.texts("journals"), *sent.text("other_journals", "").split(";")]
    journals = sorted({plain(name)[:_LONGEST_NAME] for name in named if journal_key(name)})
    sees = sent.text("sees")
    if sees != ("some" if journals else "all"):
        raise InputError('Choose "All journals" and tick none, or "Only these" and at least one.')
    return {"journals": journals or None, "email": checked_address(sent.text("email", ""))}


@router.post("/accounts", dependencies=ADMINISTRATORS)
def set_account(sent: Sent, settings: Current, who: Who) -> dict[str, str]:
    name = account_name(sent.text("name"))[:_LONGEST_NAME]
    fields = _account_fields(sent)
    if not name:
        raise InputError("Give the account's user name.")
    if name == account_name(who.name) and fields["journals"]:
        raise InputError("You could not lift a limit on your own account. Ask another administrator to set it.")
    change_account(Home.of(settings), name, who.name, **fields)
    return {"next": "/settings#accounts"}


def _colleagues(host: Host) -> Colleagues:
    if not host.colleagues:
        raise InputError("Logins are kept by Airflow here. Add or remove them under Security in its side bar.")
    return host.colleagues


@router.post("/accounts/add", dependencies=ADMINISTRATORS)
def add_colleague(sent: Sent, settings: Current, who: Who, host: TheHost) -> dict[str, str]:
    """Adds a login, and shows its password once. Its journals are stored first, so that it never sees any others."""
    name = account_name(sent.text("name"))
    role = sent.text("role")
    colleagues = _colleagues(host)
    colleagues.check_new(name, role)
    change_account(Home.of(settings), name, who.name, **_account_fields(sent))
    password = colleagues.add(name, role)
    return {"said": f"{name} can log in with this password, which is not shown again: {password}"}


@router.post("/accounts/remove", dependencies=ADMINISTRATORS)
def remove_colleague(sent: Sent, settings: Current, who: Who, host: TheHost) -> dict[str, str]:
    name = account_name(sent.text("name"))
    _colleagues(host).remove(name)
    change_account(Home.of(settings), name, who.name, journals=[], email=None)
    return {"next": "/settings#accounts"}
