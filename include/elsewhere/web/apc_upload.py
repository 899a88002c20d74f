"""Serves the page on which a sheet of payments is previewed, and then imported into the ledger."""

from typing import Annotated, Any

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
    """Reads the uploaded sheet. Where it leaves something open, the error points to the page's field for that."""
    try:
        return read_charges(
            upload.name,
            upload.data,
            upload.settings,
            institution=institution[:200],
            period=period.strip(),
            currency=currency.strip(),
            decimal_mark=decimal_mark,
        )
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


def _sample(charges: Charges) -> list[dict[str, Any]]:
    """Returns the payments of the first few records, as rows for the preview's table."""
    rows = []
    for document in list(charges.records.values())[:5]:
        record = fields_of(document)
        for payment in record["payments"]:
            rows.append(
                {
                    "Institution": payment["institution"],
                    "Article": record["title"] or record["doi"],
                    "Publisher": record["publisher"],
                    "Paid on": payment["paid_on"] or payment["period"],
                    "Amount": sums([payment]),
                }
            )
    return rows


@router.post("/ledger/upload/check")
def check(charges: Read) -> dict[str, str]:
    doubts = first_few(charges.lines("doubt"))
    faults = first_few(charges.lines("bad_row", "bad_cell"))
    html = render(
        "reading.html",
        headline=headline(charges),
        complaints=[*doubts, *faults],
        columns=charges.columns,
        account=row_account(charges),
        notes=[*charges.notes, *unused_columns(charges.columns)],
        sample=_sample(charges),
        effect=None,
        asked_columns=[],
        asked_words=[],
        action=f"Import {counted(len(charges.records), 'record')}",
    )
    return {"html": html}


@router.post("/ledger/upload/confirm")
def confirm(host: TheHost, upload: Uploaded, charges: Read, who: Who) -> dict[str, str]:
    added = store_charges(upload.settings, charges, upload.data, who.name, who.is_admin)
    if not added:
        return {"said": "This file holds nothing new."}
    host.trigger(LEDGER, who.name)
    return {"said": f"{counted(added, 'record')} imported. They are in the ledger's report now."}
