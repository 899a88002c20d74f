"""What the rejected papers earned elsewhere."""

from collections import defaultdict
from decimal import Decimal
from statistics import median

import pyarrow.compute as pc

from elsewhere.apc.money import in_pennies
from elsewhere.apc.spellings import journal_key
from elsewhere.settings import Settings
from elsewhere.store import derived
from elsewhere.store.apc_schemas import PAYMENTS, REJECTION_APCS
from elsewhere.store.home import Home
from elsewhere.store.schemas import OUTCOMES

Sums = dict[str, dict[str, Decimal]]  # currency -> article -> paid


def _journal_names(journal: str | None, issns: list[str]) -> list[str]:
    return [*issns, *([journal_key(journal)] if journal else [])]


def _estimate(sums: Sums) -> list[dict]:
    """In the currency that most of the journal's charges are in. Waived and prepaid articles are no price."""
    prices = {currency: [paid for paid in articles.values() if paid > 0] for currency, articles in sums.items()}
    currency = max(sorted(prices), key=lambda currency: len(prices[currency]), default="")
    if not prices.get(currency):
        return []
    amount = in_pennies(median(prices[currency]))
    return [{"amount": amount, "currency": currency, "is_estimate": True, "articles": len(prices[currency])}]


def publish_rejection_apcs(settings: Settings) -> None:
    """Does nothing for a home without both outcomes and a ledger."""
    home = Home(settings.home)
    if not (derived.edition_of(home, PAYMENTS) and derived.edition_of(home, OUTCOMES)):
        return
    with home.lock("rejection-apcs"):
        columns = ["article_id", "journal", "issns", "amount", "currency", "repeat_of"]
        payments = derived.read(home, PAYMENTS, columns).filter(
            pc.field("repeat_of").is_null() & pc.field("amount").is_valid()
        )
        by_name: dict[str, Sums] = defaultdict(lambda: defaultdict(lambda: defaultdict(Decimal)))
        for row in payments.to_pylist():
            for name in (row["article_id"], *_journal_names(row["journal"], row["issns"])):
                by_name[name][row["currency"]][row["article_id"]] += row["amount"]
        columns = [name for name in REJECTION_APCS.schema.names if name in OUTCOMES.schema.names]
        outcomes = derived.read(home, OUTCOMES, [*columns, "flags", "match_issns"], ("status", ["published"]))
        rows, estimates = [], {}
        for paper in outcomes.to_pylist():
            doi, names = (
                paper["doi"],
                tuple(_journal_names(paper["match_journal"], (paper["match_issns"] or "").split())),
            )
            if "in_house" in (paper["flags"] or ""):
                continue
            if doi in by_name:
                rows += [
                    paper | {"amount": paid[doi], "currency": c, "is_estimate": False}
                    for c, paid in by_name[doi].items()
                ]
                continue
            if names not in estimates:
                sums: Sums = defaultdict(dict)
                for currency, articles in (item for name in names for item in by_name.get(name, {}).items()):
                    sums[currency] |= articles
                estimates[names] = _estimate(sums)
            rows += [paper | estimate for estimate in estimates[names]]
        derived.publish(home, {REJECTION_APCS: rows})
