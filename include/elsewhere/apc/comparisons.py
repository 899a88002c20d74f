"""Answers the ledger report's questions that are not about sums: on licences, and on articles with several payers."""

from collections import Counter, defaultdict

from elsewhere.apc.documents import Fields

_LICENCE_COUNTS = ("articles", "cc_by", "other_licence", "no_licence", "applied", "not_applied", "not_checked")
_WHETHER_APPLIED = {True: "applied", False: "not_applied", None: "not_checked"}


def _licence_kind(licence: str | None) -> str:
    if not licence:
        return "no_licence"
    return "cc_by" if licence in ("CC BY", "CC0") else "other_licence"


def licence_compliance(payments: list[Fields]) -> list[Fields]:
    """Counts each publisher's articles by their licence, and by whether it was applied. The largest comes first."""
    articles = {payment["article_id"]: payment for payment in payments}
    by_publisher: dict[str | None, Counter[str]] = defaultdict(Counter)
    for article in articles.values():
        counts = by_publisher[article["publisher"]]
        counts["articles"] += 1
        counts[_licence_kind(article["licence"])] += 1
        counts[_WHETHER_APPLIED[article["licence_applied"]]] += 1
    rows: list[Fields] = [
        {"publisher": publisher} | {name: counts[name] for name in _LICENCE_COUNTS}
        for publisher, counts in by_publisher.items()
    ]
    return sorted(rows, key=lambda row: (-row["articles"], str(row["publisher"])))


def _count_institutions(payments: list[Fields]) -> int:
    return len({payment["institution"] for payment in payments} - {None})


def paid_by_several(payments: list[Fields], chosen: list[Fields]) -> list[list[Fields]]:
    """Returns, for each chosen article that several institutions paid for, all its payments, chosen or not."""
    chosen_articles = {payment["article_id"] for payment in chosen}
    by_article = defaultdict(list)
    for payment in payments:
        if payment["article_id"] in chosen_articles and not payment["repeat_of"]:
            by_article[payment["article_id"]].append(payment)
    return [group for group in by_article.values() if _count_institutions(group) > 1]
