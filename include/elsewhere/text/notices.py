"""Telling a retracted or withdrawn paper from its notice. Publishers' links point both ways, so no one sign decides."""

from dataclasses import replace

from rapidfuzz import fuzz

from elsewhere.records import Work
from elsewhere.text.journals import journal_key
from elsewhere.text.labels import read_label
from elsewhere.text.titles import comparable

FATES = {"retraction": "retracted", "withdrawal": "withdrawn", "removal": "withdrawn"}  # by Crossref's update type


def with_fate(work: Work, fate: str) -> Work:
    """A retraction is the graver, and is the only one told."""
    retracted = work.retracted or fate == "retracted"
    return replace(work, retracted=retracted, withdrawn=not retracted and (work.withdrawn or fate == "withdrawn"))


def judged_alone(work: Work) -> Work:
    """By its own title and deposits. `is_notice` comes in as whether it updates any other record."""
    label = read_label(work.full_title)
    if not label.fate:
        label = next((found for found in map(read_label, (work.title, *work.other_titles)) if found.fate), label)
    has_fate = work.retracted or work.withdrawn
    if not label.fate:
        return replace(work, is_notice=False) if has_fate and work.is_notice else work
    if not label.is_noun:
        return replace(work if has_fate and label.fate == "withdrawn" else with_fate(work, label.fate), is_notice=False)
    # IEEE retitles the paper itself, with or without a deposit.
    is_retitled = has_fate or (work.type == "proceedings-article" and work.title.lower().startswith("notice of"))
    if is_retitled and label.title and not work.is_notice:
        return work if has_fate else with_fate(work, label.fate)
    return replace(work, is_notice=True) if label.fate == "retracted" else work


def _date(work: Work) -> str:
    return work.created or work.online or work.issued


def _is_later(a: Work, b: Work) -> bool:
    """At the precision that both dates have."""
    length = min(len(_date(a)), len(_date(b)))
    return _date(a)[:length] > _date(b)[:length]


def _have_one_title(a: Work, b: Work) -> bool:
    ours, theirs = (comparable(read_label(work.full_title).title) for work in (a, b))
    return bool(ours) and fuzz.ratio(ours, theirs) >= 95


def _is_in_one_journal(a: Work, b: Work) -> bool:
    return bool(set(a.issns) & set(b.issns)) or journal_key(a.journal) == journal_key(b.journal) != ""


def _weight_as_notice(work: Work) -> tuple[bool, str, bool, int]:
    label = read_label(work.full_title)
    return label.is_noun, _date(work), not label.fate, -(work.citations or 0)


def _fate_told(notice: Work, paper: Work) -> str:
    """What the first record says has happened to the second; empty unless it is that one's notice."""
    label, fate = read_label(notice.full_title), notice.updated_dois.get(paper.doi, "")
    if read_label(paper.full_title).is_noun and paper.is_notice and not (label.is_noun and _is_later(notice, paper)):
        return ""
    if fate and notice.doi in paper.updated_dois:
        return fate if _weight_as_notice(notice) > _weight_as_notice(paper) else ""
    if fate and label.fate and not label.is_noun:
        # Some notices are headed "Retracted:". A withdrawn duplicate points at the article that stands.
        return (
            fate
            if label.fate == "retracted" and _have_one_title(notice, paper) and not _is_later(paper, notice)
            else ""
        )
    if fate:
        return fate
    is_unlinked_notice = label.is_noun and not notice.updates and _have_one_title(notice, paper)
    is_its_notice = is_unlinked_notice and _is_in_one_journal(notice, paper) and not _is_later(paper, notice)
    return label.fate if is_its_notice else ""


def judged_together(works: list[Work]) -> list[Work]:
    """Each paper with what any notice among them says of it."""
    judged = list(map(judged_alone, works))
    pointing = [at for at, work in enumerate(judged) if work.updates or read_label(work.full_title).is_noun]
    told = [
        (at, other, fate)
        for at in pointing
        for other, paper in enumerate(judged)
        if other != at and (fate := _fate_told(judged[at], paper))
    ]
    for _, paper, fate in told:
        judged[paper] = replace(with_fate(judged[paper], fate), is_notice=False, has_update=True)
    for notice, _, _ in told:
        judged[notice] = replace(judged[notice], is_notice=True, retracted=False, withdrawn=False)
    return judged
