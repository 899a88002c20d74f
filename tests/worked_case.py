"""A small case, worked out in full.

Six manuscripts were rejected on 1 January 2022, and it is now 1 January 2026.

    id  journal  stage     fate                                           citations
    1   A        desk      out after 20 days, in Own (in house)           8
    2   A        desk      not found, last searched after 40 days
    3   A        reviewed  out after 80 days, in Rival, retracted         20
    4   B        reviewed  out after 1,095 days, in Rival                 1
    5   B        reviewed  to review, last searched after 1,461 days
    6   B        desk      pending, and so not watched

Unpublished: 4/5 after day 20; 4/5 × 2/3 = 8/15 after day 80; 8/15 × 1/2 = 4/15 after day 1,095.
"""

from datetime import date, timedelta

from elsewhere.analytics.tables import analyse
from elsewhere.reports.figures import Choice, Figures
from elsewhere.store.schemas.tracking import OUTCOMES

DECIDED, TODAY = date(2022, 1, 1), date(2026, 1, 1)


def after(days):
    return DECIDED + timedelta(days)


def outcome(id, journal, stage, status, days, where=None, citations=None, flags=None, **more):
    found = status == "published"
    return {
        "manuscript_id": id, "journal": journal, "stage": stage, "status": status, "decided": DECIDED, "flags": flags,
        "match_journal": where, "citations": citations, "appeared_about": after(days) if found else None, "reason": "",
        "last_searched": TODAY if found else after(days), "doi": f"10.1/{id}" if found else None,
    } | more  # fmt: skip


def paper(id, where="Rival", citations=None, journal="A", days=0, **more):
    return outcome(id, journal, None, "published", days, where, citations, **more)


REJECTED = [
    outcome("1", "A", "desk", "published", 20, "Own", 8, "in_house"),
    outcome("2", "A", "desk", "not_found", 40),
    outcome("3", "A", "reviewed", "published", 80, "Rival", 20, "retracted"),
    outcome("4", "B", "reviewed", "published", 1095, "Rival", 1),
    outcome("5", "B", "reviewed", "review", 1461),
    outcome("6", "B", "desk", "pending", 0),
]
ACCEPTED = [
    outcome("7", "A", None, "published", 0, "The A", 12),
    outcome("8", "A", None, "not_found", 400),
    outcome("9", "A", None, "not_found", 30),  # too soon to count as missed
]
WITHOUT_DATES = [
    outcome("10", "A", None, "not_found", 400, decided=None),
    outcome("11", "A", None, "not_found", 400, decided=None, submitted=DECIDED),
    outcome("12", "A", None, "not_found", 400, decided=None, submitted=DECIDED),
]


def tables(rejected=REJECTED, accepted=ACCEPTED):
    return analyse(OUTCOMES.build(rejected), OUTCOMES.build(accepted), TODAY)


def figures(rejected=REJECTED, accepted=ACCEPTED, **choice):
    return Figures(tables(rejected, accepted), TODAY, Choice(**choice))


def pick(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]
