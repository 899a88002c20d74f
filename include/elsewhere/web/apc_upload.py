"""Uploading a sheet of payments."""

from typing import Annotated

from fastapi import APIRouter, Depends, Response
from fastapi.responses import HTMLResponse

from elsewhere.apc.documents import fields_of
from elsewhere.apc.ingest import store_charges
from elsewhere.apc.sheets.account import headline, row_account, sums
from elsewhere.apc.sheets.decimal_mark import AmbiguousAmounts
from elsewhere.apc.sheets.reader import Charges, NoCurrency, read_charges
from elsewhere.errors import AmbiguousDates, InputError
from elsewhere.reports.reading import first_few, unused_columns
from elsewhere.text.plain import counted
from elsewhere.web.access import WITHOUT_MANUSCRIPTS, Who
from elsewhere.web.host import LEDGER, TheHost
from elsewhere.web.rendering import render
from elsewhere.web.site import Site
from elsewhere.web.upload import MAX_UPLOAD, Uploaded, ask_for_order

router = APIRouter(tags=[LEDGER], dependencies=WITHOUT_MANUSCRIPTS)


def _read(
    upload: Uploaded, institution: str = "", period: str = "", currency: str = "", decimal_mark: str = ""
) -> Charges:
    given = (institution[:200], period.strip(), currency.strip(), decimal_mark)
    try:
        return read_charges(upload.name, upload.data, upload.settings, *given)
    except AmbiguousDates as error:
        raise ask_for_order(error) from None
    except AmbiguousAmounts as error:
        raise InputError(f"{error.finding} Choose the decimal mark above.") from None
    except NoCurrency as error:
        raise InputError(f"{error.finding} Enter the currency above, such as EUR.") from None


Read = Annotated[Charges, Depends(_read)]


@router.get("/ledger/upload")
def page(site: Site) -> Response:
    return HTMLResponse(render("upload.html", site, limit=MAX_UPLOAD, for_ledger=True))


@router.post("/ledger/upload/check")
def check(charges: Read) -> dict[str, str]:
    sample = [
        {"Institution": paid["institution"], "Article": record["title"] or record["doi"],
         "Publisher": record["publisher"], "Paid on": paid["paid_on"] or paid["period"], "Amount": sums([paid])}
        for record in map(fields_of, list(charges.records.values())[:5])
        for paid in record["payments"]
    ]  # fmt: skip
    complaints = [*first_few(charges.lines("doubt")), *first_few(charges.lines("bad_row", "bad_cell"))]
    html = render(
        "reading.html", headline=headline(charges), complaints=complaints,
        columns=charges.columns, account=row_account(charges), notes=[*charges.notes, *unused_columns(charges.columns)],
        sample=sample, effect=None, asked_columns=[], asked_words=[],
        action=f"Import {counted(len(charges.records), 'record')}",
    )  # fmt: skip
    return {"html": html}


@router.post("/ledger/upload/confirm")
def confirm(host: TheHost, upload: Uploaded, charges: Read, who: Who) -> dict[str, str]:
    if not (added := store_charges(upload.settings, charges, upload.data, who.name, who.is_admin)):
        return {"said": "This file holds nothing new."}
    host.trigger(LEDGER, who.name)
    return {"said": f"{counted(added, 'record')} imported. They are in the ledger's report now."}
