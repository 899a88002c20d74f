"""Works out what other publishers were paid for the rejected papers."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from statistics import median

import pyarrow.compute as pc

from elsewhere.apc.money import in_pennies
from elsewhere.apc.spellings import journal_key
from elsewhere.journal_metrics.fetching import list_prices
from elsewhere.store import derived
from elsewhere.store.home import Home
from elsewhere.store.schemas.apc import PAYMENTS, REJECTION_APCS
from elsewhere.store.schemas.tracking import OUTCOMES
from elsewhere.text.issns import issns_in

Sums = dict[str, dict[str, Decimal]]  # currency -> article -> paid


def _journal_names(journal: str | None, issns: list[str]) -> list[str]:
    return [*issns, *([journal_key(journal)] if journal else [])]


def _estimate(sums: Sums) -> list[dict]:
    """Returns a journal's median charge in its commonest currency, if any. Waived and prepaid articles are no price."""
    prices = {currency: [paid for paid in articles.values() if paid > 0] for currency, articles in sums.items()}
    currency = max(sorted(prices), key=lambda currency: len(prices[currency]), default="")
    if not prices.get(currency):
        return []
    amount = in_pennies(median(prices[currency]))
    about = {"is_estimate": True, "basis": "journal_median", "articles": len(prices[currency])}
    return [{"amount": amount, "currency": currency, **about}]


def _lost_papers(home: Home) -> list[dict]:
    columns = [name for name in REJECTION_APCS.schema.names if name in OUTCOMES.schema.names]
    outcomes = derived.read(home, OUTCOMES, [*columns, "flags", "match_issns"], ("status", ["published"]))
    return [paper for paper in outcomes.to_pylist() if "in_house" not in (paper["flags"] or "")]


def _from_the_ledger(home: Home) -> Iterator[dict]:
    columns = ["article_id", "journal", "issns", "amount", "currency", "repeat_of"]
    payments = derived.read(home, PAYMENTS, columns)
    by_name: dict[str, Sums] = defaultdict(lambda: defaultdict(lambda: defaultdict(Decimal)))
    for row in payments.filter(pc.field("repeat_of").is_null() & pc.field("amount").is_valid()).to_pylist():
        for name in (row["article_id"], *_journal_names(row["journal"], row["issns"])):
            by_name[name][row["currency"]][row["article_id"]] += row["amount"]
    estimates = {}
    for paper in _lost_papers(home):
        if (doi := paper["doi"]) in by_name:
            for currency, paid in by_name[doi].items():
                yield paper | {"amount": paid[doi], "currency": currency, "is_estimate": False, "basis": "paid"}
            continue
        names = tuple(_journal_names(paper["match_journal"], (paper["match_issns"] or "").split()))
        if names not in estimates:
            sums: Sums = defaultdict(dict)
            for currency, articles in (item for name in names for item in by_name.get(name, {}).items()):
                sums[currency] |= articles
            estimates[names] = _estimate(sums)
        yield from (paper | estimate for estimate in estimates[names])


def _from_list_prices(home: Home, prices: dict[str, float]) -> Iterator[dict]:
    for paper in _lost_papers(home):
        if price := next(filter(None, map(prices.get, issns_in(paper["match_issns"] or ""))), None):
            amount = in_pennies(Decimal(str(price)))
            yield paper | {"amount": amount, "currency": "USD", "is_estimate": True, "basis": "list_price"}


def publish_rejection_apcs(home: Home) -> None:
    """Publishes the charges by the ledger, or by the journals' list prices if that holds no payment."""
    has_payments = len(derived.read(home, PAYMENTS, ["payment_id"]))
    charges = _from_the_ledger(home) if has_payments else _from_list_prices(home, list_prices(home))
    derived.publish(home, {REJECTION_APCS: list(charges)})
