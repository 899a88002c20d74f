"""Merges institutions' records into articles, and finds the payments that were reported twice.

Several records can describe one article: two institutions shared its charge, or one sent the same row in two files.
The first must be added up, and the second must count once.
"""

from collections import Counter, defaultdict
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from elsewhere.apc.documents import Fields
from elsewhere.apc.spellings import journal_key, name_key, publisher_key, usual_spellings
from elsewhere.linking.grouping import group, pairs_of
from elsewhere.records import digest
from elsewhere.text.titles import comparable

# An article takes the commonest of its records' values for these fields.
_BY_MAJORITY = (
    "pmid",
    "pmcid",
    "title",
    "publisher",
    "journal",
    "oa_type",
    "publication_type",
    "accepted_on",
    "published_on",
    "licence_applied",
)
# For these it takes all their values.
_POOLED = ("issns", "authors", "orcids")
# A payment is dated by the first of these that it has.
_SPENDING_DATES = ("paid_on", "period", "applied_on", "published_on")


class _ArticleId(NamedTuple):
    text: str  # as it is stored: a DOI, "pmid:…", "pmcid:…" or "record:…"
    kind: Literal["doi", "pubmed", "record"]  # "record" is for an article without any identifier


def _pubmed_ids(record: Fields) -> list[str]:
    return [f"{kind}:{record[kind]}" for kind in ("pmid", "pmcid") if record[kind]]


def _group_by_pubmed_ids(records: list[Fields]) -> list[int]:
    """Returns a group's number for each record. Records without a DOI are in one group if they share a PubMed id."""
    first_with_id: dict[str, int] = {}
    links = []
    for position, record in enumerate(records):
        if not record["doi"]:
            for pubmed_id in _pubmed_ids(record):
                first = first_with_id.setdefault(pubmed_id, position)
                links.append((first, position))
    return list(group(len(records), [pairs_of(links)], never=pairs_of([])).tolist())


def _article_ids(records: list[Fields]) -> list[_ArticleId]:
    """Returns the id of each record's article.

    A record without a DOI borrows one through its PubMed ids, if they lead to exactly one. A PubMed id never joins
    two DOIs, since it is the likelier to be mistyped.
    """
    groups = _group_by_pubmed_ids(records)
    pubmed_ids_of_group = defaultdict(set)
    dois_of_pubmed_id = defaultdict(set)
    for number, record in zip(groups, records, strict=True):
        for pubmed_id in _pubmed_ids(record):
            pubmed_ids_of_group[number].add(pubmed_id)
            if record["doi"]:
                dois_of_pubmed_id[pubmed_id].add(record["doi"])
    ids = []
    for number, record in zip(groups, records, strict=True):
        pubmed_ids = pubmed_ids_of_group[number]
        dois = {doi for pubmed_id in pubmed_ids for doi in dois_of_pubmed_id[pubmed_id]}
        if record["doi"]:
            ids.append(_ArticleId(record["doi"], "doi"))
        elif len(dois) == 1:
            ids.append(_ArticleId(dois.pop(), "doi"))
        elif pubmed_ids:
            ids.append(_ArticleId(max(pubmed_ids), "pubmed"))  # a pmid sorts after a pmcid
        else:
            ids.append(_ArticleId(f"record:{record['record_id']}", "record"))
    return ids


def _respell(rows: list[Fields], field: str, key: Callable[[str], str]) -> None:
    usual = usual_spellings((row[field] for row in rows), key)
    for row in rows:
        row[field] = usual[row[field]]


def _respell_lists(rows: list[Fields], field: str) -> None:
    usual = usual_spellings(name for row in rows for name in row[field])
    for row in rows:
        row[field] = sorted({usual[name] for name in row[field]})


def _unify_names(records: list[Fields]) -> None:
    """Gives every name in the records its usual spelling, in place."""
    payments = [payment for record in records for payment in record["payments"]]
    for record in records:
        record["original_publisher"] = record["publisher"]
    _respell(records, "publisher", publisher_key)
    _respell(records, "journal", journal_key)
    _respell(records, "publication_type", name_key)
    _respell(payments, "institution", name_key)
    _respell_lists(records, "funders")
    _respell_lists(payments, "funds")


def _commonest(values: list[Any]) -> Any:
    """Returns the commonest value that is not empty, the earliest in a tie, or None if all are empty."""
    counts = Counter(value for value in values if value not in ("", None))
    return counts.most_common(1)[0][0] if counts else None


def _article(article_id: _ArticleId, records: list[Fields]) -> Fields:
    """Returns an article's fields from those of its records. Its payments are still to be added."""
    licences = [record["licence"] for record in records]
    creative_commons = [licence for licence in licences if licence.startswith("CC")]
    return {
        "article_id": article_id.text,
        "doi": article_id.text if article_id.kind == "doi" else None,
        **{name: _commonest([record[name] for record in records]) for name in _BY_MAJORITY},
        **{name: sorted({value for record in records for value in record[name]}) for name in _POOLED},
        "licence": _commonest(creative_commons or licences),
        "payments": [],
    }


def _payment_row(record: Fields, article: Fields, reported: Fields, number: int) -> Fields:
    """Returns the record's payment of this number, with the columns of its record and of its article."""
    payment = {name: None if value == "" else value for name, value in (record | article | reported).items()}
    payment["payment_id"] = f"{record['record_id']}.{number}"
    payment["spent_on"] = next((payment[name] for name in _SPENDING_DATES if payment[name]), None)
    return payment


def _have_same_date(payment: Fields, other: Fields) -> bool:
    """Tells whether both payments are undated, or one's date lies within the other's, as 2018-03-01 does in 2018."""
    date = payment["paid_on"] or payment["period"]
    other_date = other["paid_on"] or other["period"]
    if not date or not other_date:
        return not date and not other_date
    return bool(date.startswith(other_date) or other_date.startswith(date))


def _is_repeat(payment: Fields, earlier: Fields) -> bool:
    """Tells whether two payments for one article, by one institution and of one amount, are the same payment.

    With different dates they are instalments, and from different funds they are co-funding.
    """
    if payment["record_id"] == earlier["record_id"]:
        return False
    have_different_funds = payment["funds"] and earlier["funds"] and payment["funds"] != earlier["funds"]
    return _have_same_date(payment, earlier) and not have_different_funds


class _Repeats:
    """Finds the payments that repeat an earlier one. It must be shown the records in order, each once."""

    def __init__(self) -> None:
        # The payments that count, by subject, institution, amount and currency.
        self._counted: dict[tuple, list[Fields]] = defaultdict(list)
        self._copies_in_import = Counter[tuple[str, str]]()

    def subject_of(self, record: Fields, article_id: _ArticleId) -> str:
        """Returns a key for what a record paid for: its article's identifier, or else its title.

        A row with neither can only repeat the very same row in another file. Identical rows within one file are
        separate payments, so they are numbered.
        """
        if article_id.kind != "record":
            return article_id.text
        if title := comparable(record["title"]):
            return f"title:{title}"
        content = digest(record["document"])
        self._copies_in_import[record["import_id"], content] += 1
        return f"{content}:{self._copies_in_import[record['import_id'], content]}"

    def find_or_add(self, payment: Fields, subject: str) -> str | None:
        """Returns the id of the payment that this one repeats. If there is none, this one counts from now on."""
        # One report may have pounds where the other has only the currency that was paid.
        sums = {(payment["amount"], payment["currency"]), (payment["original_amount"], payment["original_currency"])}
        known_sums = sorted(money for money in sums if None not in money)
        keys = [(subject, payment["institution"], amount, currency) for amount, currency in known_sums]
        for key in keys:
            for earlier in self._counted[key]:
                if _is_repeat(payment, earlier):
                    return str(earlier["payment_id"])
        for key in keys:
            self._counted[key].append(payment)
        return None


def merge(records: list[Fields]) -> tuple[list[Fields], list[Fields]]:
    """Returns the articles, and all payments with their articles' columns. Names in `records` are respelt in place.

    Of two reports of one payment, the earlier record's counts, and the later names it under `repeat_of`.
    """
    _unify_names(records)
    ids = _article_ids(records)
    records_by_article: dict[_ArticleId, list[Fields]] = defaultdict(list)
    for article_id, record in zip(ids, records, strict=True):
        records_by_article[article_id].append(record)
    articles = {article_id: _article(article_id, members) for article_id, members in records_by_article.items()}

    payments = []
    repeats = _Repeats()
    for article_id, record in zip(ids, records, strict=True):
        article = articles[article_id]
        subject = repeats.subject_of(record, article_id)
        for number, reported in enumerate(record["payments"], 1):
            payment = _payment_row(record, article, reported, number)
            payment["repeat_of"] = repeats.find_or_add(payment, subject)
            payments.append(payment)
            article["payments"].append(payment)

    for article in articles.values():
        article["institutions"] = sorted({payment["institution"] for payment in article["payments"]} - {None})
    return list(articles.values()), payments
