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
_LONGEST = 200


def _accounts(home: Home, host: Host) -> list[dict[str, Any]]:
    """A name that was mistyped limits nobody, so the page says which accounts have never been seen."""
    logins, renamed = host.colleagues.logins() if host.colleagues else {}, renamings(home)
    known = {name: {"journals": None, "email": None} for name in logins} | {
        row["account"]: dict(row) for row in all_accounts(home) if not host.colleagues or row["account"] in logins
    }
    return [
        {
            "name": name,
            "email": row["email"],
            "journals": row["journals"] and [current_name(journal, "", renamed) for journal in row["journals"]],
            "role": logins.get(name),
            "is_removable": bool(host.colleagues and name in host.colleagues.added()),
            "has_visited": has_visited(home, name),
        }
        for name, row in sorted(known.items())
    ]


@router.get("/settings", dependencies=BY_JOURNAL)
def page(settings: Current, visible: Visible, who: Who, host: TheHost, site: Site) -> Response:
    home, is_admin = Home.of(settings), who.is_admin and not visible.is_restricted
    page = render(
        "settings.html",
        site,
        own=account(home, who.name),
        last_digest=next(reversed(digests_of(home, account_name(who.name))), None),
        words=own_words(home, visible),
        labels={"heading": FIELDS, "decision": MEANINGS},
        home=None if visible.is_restricted else with_home_settings(settings),
        given=settings,
        accounts=_accounts(home, host) if is_admin else None,
        journals=[journal.name for journal in list_journals(home) if journal.name] if is_admin else [],
        operator=stored_settings(home).get(OPERATOR) if is_admin else None,
        roles=ROLES if host.colleagues else None,
    )
    return HTMLResponse(page)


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
    """What a variable gives is left alone, since the next run would put it back."""
    entries = filter(None, map(plain, sent.text("in_house").replace(";", "\n").splitlines()))
    asked = {"in_house": "; ".join(entries), "track_accepted": bool(sent.texts("track_accepted"))}
    before = with_home_settings(settings)
    changed = {n: v for n, v in asked.items() if getattr(settings, n) is None and v != getattr(before, n)}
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
    named = [*sent.texts("journals"), *sent.text("other_journals", "").split(";")]
    journals = sorted({plain(name)[:_LONGEST] for name in named if journal_key(name)})
    sees = sent.text("sees")
    if sees not in ("all", "some") or (sees == "some") != bool(journals):
        raise InputError('Choose "All journals" and tick none, or "Only these" and at least one.')
    return {"journals": journals or None, "email": checked_address(sent.text("email", ""))}


@router.post("/accounts", dependencies=ADMINISTRATORS)
def set_account(sent: Sent, settings: Current, who: Who) -> dict[str, str]:
    name, fields = account_name(sent.text("name"))[:_LONGEST], _account_fields(sent)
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
    """The limit comes first, so that the login never works without it."""
    name, role, colleagues = account_name(sent.text("name")), sent.text("role"), _colleagues(host)
    colleagues.check_new(name, role)
    change_account(Home.of(settings), name, who.name, **_account_fields(sent))
    return {"said": f"{name} can log in with this password, which is not shown again: {colleagues.add(name, role)}"}


@router.post("/accounts/remove", dependencies=ADMINISTRATORS)
def remove_colleague(sent: Sent, settings: Current, who: Who, host: TheHost) -> dict[str, str]:
    name = account_name(sent.text("name"))
    _colleagues(host).remove(name)
    change_account(Home.of(settings), name, who.name, journals=[], email=None)
    return {"next": "/settings#accounts"}
