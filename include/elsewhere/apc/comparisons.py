"""The report's questions that are not about sums: licences, and articles that several institutions paid for."""

from collections import Counter, defaultdict

from elsewhere.apc.documents import Fields


def licence_compliance(payments: list[Fields]) -> list[Fields]:
    """Articles by publisher, the largest first."""
    counts: dict[str | None, Counter[str]] = defaultdict(Counter)
    for article in {payment["article_id"]: payment for payment in payments}.values():
        licence = article["licence"]
        kind = "no_licence" if not licence else "cc_by" if licence in ("CC BY", "CC0") else "other_licence"
        applied = {True: "applied", False: "not_applied", None: "not_checked"}[article["licence_applied"]]
        counts[article["publisher"]].update(["articles", kind, applied])
    names = ("articles", "cc_by", "other_licence", "no_licence", "applied", "not_applied", "not_checked")
    rows = [{"publisher": publisher} | {name: its[name] for name in names} for publisher, its in counts.items()]
    return sorted(rows, key=lambda row: (-(row["articles"] or 0), str(row["publisher"])))


def paid_by_several(payments: list[Fields], chosen: list[Fields]) -> list[list[Fields]]:
    """For each chosen article that another institution also reported: all its payments, chosen or not."""
    wanted, by_article = {payment["article_id"] for payment in chosen}, defaultdict(list)
    for payment in payments:
        if payment["article_id"] in wanted and not payment["repeat_of"]:
            by_article[payment["article_id"]].append(payment)
    return [its for its in by_article.values() if len({payment["institution"] for payment in its} - {None}) > 1]
