"""Institutions' records into articles, and their payments into those that count and those reported again."""

from collections import Counter, defaultdict
from typing import Any

from elsewhere.apc.documents import Fields
from elsewhere.apc.spellings import journal_key, name_key, publisher_key, usual_spellings
from elsewhere.linking.grouping import group, pairs_of
from elsewhere.records import digest
from elsewhere.text.titles import comparable

_AGREED = (
    "pmid",
    "pmcid",
    "title",
    "publisher",
    "journal",
    "oa_type",
    "publication_type",
    "accepted_on",
    "published_on",
)
_POOLED = ("issns", "authors", "orcids")


def _article_ids(records: list[Fields]) -> list[str]:
    """A PubMed id never joins two DOIs, since it is the likelier to be mistyped."""
    dois, first, links = defaultdict(set), dict[str, int](), []
    names = [[f"{kind}:{record[kind]}" for kind in ("pmid", "pmcid") if record[kind]] for record in records]
    for at, record in enumerate(records):
        for name in names[at]:
            if record["doi"]:
                dois[name].add(record["doi"])
            else:
                links.append((first.setdefault(name, at), at))
    groups, known_as = group(len(records), [pairs_of(links)], pairs_of([])).tolist(), defaultdict(set)
    for number, own in zip(groups, names, strict=True):
        known_as[number].update(own)
    ids = []
    for number, record in zip(groups, records, strict=True):
        pointed_to = {doi for name in known_as[number] for doi in dois[name]}
        by_name = max(known_as[number], default=f"record:{record['record_id']}")
        ids.append(record["doi"] or (pointed_to.pop() if len(pointed_to) == 1 else by_name))
    return ids


def _commonest(values: list[Any]) -> Any:
    return next(iter(Counter(v for v in values if v not in ("", None)).most_common(1)), [None])[0]


def _unify_names(records: list[Fields]) -> None:
    payments = [payment for record in records for payment in record["payments"]]
    for record in records:
        record["original_publisher"] = record["publisher"]
    for rows, name, key in (
        (records, "publisher", publisher_key),
        (records, "journal", journal_key),
        (records, "publication_type", name_key),
        (payments, "institution", name_key),
    ):
        usual = usual_spellings((row[name] for row in rows), key)
        for row in rows:
            row[name] = usual[row[name]]
    for rows, name in ((records, "funders"), (payments, "funds")):
        usual = usual_spellings(value for row in rows for value in row[name])
        for row in rows:
            row[name] = sorted({usual[value] for value in row[name]})


def _article(article_id: str, records: list[Fields]) -> Fields:
    licences = [record["licence"] for record in records]
    return {
        "article_id": article_id,
        "doi": article_id if article_id.startswith("10.") else None,
        **{name: _commonest([record[name] for record in records]) for name in (*_AGREED, "licence_applied")},
        **{name: sorted({value for record in records for value in record[name]}) for name in _POOLED},
        "licence": _commonest([name for name in licences if name.startswith("CC")] or licences),
        "payments": [],
    }


def _is_repeat(payment: Fields, earlier: Fields) -> bool:
    """Of one article, institution and amount. Other dates make instalments, and other funds make co-funding."""
    a, b = sorted(one["paid_on"] or one["period"] or "" for one in (payment, earlier))
    same_date = b.startswith(a) and bool(a) == bool(b)
    same_fund = payment["funds"] == earlier["funds"] or not (payment["funds"] and earlier["funds"])
    return same_date and same_fund and payment["record_id"] != earlier["record_id"]


def _subject(record: Fields, article_id: str, seen: Counter[tuple[str, str]]) -> str:
    """What a payment was for. A row that names nothing is a repeat only of the very same row in another file."""
    if not article_id.startswith("record:"):
        return article_id
    if title := comparable(record["title"]):
        return f"title:{title}"
    content = digest(record["document"])
    seen[record["import_id"], content] += 1
    return f"{content}:{seen[record['import_id'], content]}"


def merge(records: list[Fields]) -> tuple[list[Fields], list[Fields]]:
    """The articles, and all payments with their articles' columns. Of two reports, the earlier record's counts."""
    _unify_names(records)
    members: dict[str, list[Fields]] = defaultdict(list)
    ids = _article_ids(records)
    for article_id, record in zip(ids, records, strict=True):
        members[article_id].append(record)
    articles = {article_id: _article(article_id, its) for article_id, its in members.items()}
    counted: dict[tuple, list[Fields]] = defaultdict(list)
    payments, seen = [], Counter[tuple[str, str]]()
    for article_id, record in zip(ids, records, strict=True):
        article, subject = articles[article_id], _subject(record, article_id, seen)
        for number, own in enumerate(record["payments"], 1):
            payment = {name: None if value == "" else value for name, value in (record | article | own).items()}
            dates = (payment[name] for name in ("paid_on", "period", "applied_on", "published_on"))
            payment |= {"payment_id": f"{record['record_id']}.{number}", "spent_on": next(filter(None, dates), None)}
            # One report may have pounds where the other has only the currency that was paid.
            sums = {(payment[f"{p}amount"], payment[f"{p}currency"]) for p in ("", "original_")}
            alike = [
                counted[subject, payment["institution"], *money] for money in sorted(s for s in sums if None not in s)
            ]
            payment["repeat_of"] = next(
                (e["payment_id"] for some in alike for e in some if _is_repeat(payment, e)), None
            )
            for some in () if payment["repeat_of"] else alike:
                some.append(payment)
            payments.append(payment)
            article["payments"].append(payment)
    for article in articles.values():
        article["institutions"] = sorted({payment["institution"] for payment in article["payments"]} - {None})
    return list(articles.values()), payments
