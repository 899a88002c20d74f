"""Tells a retracted or withdrawn paper from the notice that announces it.

What happened to a paper, `retracted` or `withdrawn`, is its fate. Publishers' links between a paper and its notice
point either way or both, and some retitle the paper itself as a notice. So labels, links and dates are weighed
together, and no one sign decides.
"""

from dataclasses import replace

from rapidfuzz import fuzz

from elsewhere.records import Work
from elsewhere.text.journals import journal_key
from elsewhere.text.labels import Label, read_label
from elsewhere.text.titles import comparable

FATES = {"retraction": "retracted", "withdrawal": "withdrawn", "removal": "withdrawn"}  # by Crossref's update type
_SAME_TITLE = 95  # edit ratio, out of 100


def with_fate(work: Work, fate: str) -> Work:
    """Returns the work with this fate added. Of a work that has both, only the graver is told: the retraction."""
    retracted = work.retracted or fate == "retracted"
    withdrawn = work.withdrawn or fate == "withdrawn"
    return replace(work, retracted=retracted, withdrawn=withdrawn and not retracted)


def _label_of(work: Work) -> Label:
    """Returns the first label that any of the work's titles has."""
    for title in (work.full_title, work.title, *work.other_titles):
        label = read_label(title)
        if label.fate:
            return label
    return Label(work.full_title)


def judged_alone(work: Work) -> Work:
    """Returns the work with its fate and `is_notice` settled, as far as its own titles and deposits show them.

    On the way in, `is_notice` only says that the work updates some other record.
    """
    label = _label_of(work)
    has_fate = work.retracted or work.withdrawn
    if not label.fate:
        # A retracted paper may point at its own notice.
        return replace(work, is_notice=False) if has_fate and work.is_notice else work

    if not label.is_noun:  # "Retracted: …" heads the paper itself
        if not has_fate or label.fate == "retracted":
            work = with_fate(work, label.fate)
        return replace(work, is_notice=False)

    # "Retraction: …" heads a notice. But some retitle the paper itself so, and IEEE does even without a deposit.
    is_ieee_style = work.type == "proceedings-article" and work.title.lower().startswith("notice of")
    is_retitled_paper = (has_fate or is_ieee_style) and label.title and not work.is_notice
    if is_retitled_paper:
        return work if has_fate else with_fate(work, label.fate)
    return replace(work, is_notice=True) if label.fate == "retracted" else work


def judged_together(works: list[Work]) -> list[Work]:
    """Returns the works, in their order, with each paper given the fate that any notice among them announces."""
    judged = list(map(judged_alone, works))
    announcements = []
    for notice_at, notice in enumerate(judged):
        may_be_notice = notice.updates or read_label(notice.full_title).is_noun
        if not may_be_notice:
            continue
        for paper_at, paper in enumerate(judged):
            if paper_at != notice_at and (fate := _announced_fate(notice, paper)):
                announcements.append((notice_at, paper_at, fate))

    for _, paper_at, fate in announcements:
        judged[paper_at] = replace(with_fate(judged[paper_at], fate), is_notice=False, has_update=True)
    # Last, so that a record which is both counts as a notice.
    for notice_at, _, _ in announcements:
        judged[notice_at] = replace(judged[notice_at], is_notice=True, retracted=False, withdrawn=False)
    return judged


def _announced_fate(notice: Work, paper: Work) -> str:
    """Returns the fate that the first record announces for the second, or "" if it is not that one's notice."""
    label = read_label(notice.full_title)
    is_paper_a_notice = paper.is_notice and read_label(paper.full_title).is_noun
    # Of two records that are both headed like notices, the earlier is the retitled paper.
    if is_paper_a_notice and not (label.is_noun and _is_later(notice, paper)):
        return ""

    linked_fate = notice.updated_dois.get(paper.doi, "")
    if not linked_fate:
        is_unlinked_notice = label.is_noun and not notice.updates
        is_its_notice = is_unlinked_notice and _repeats_title_of(notice, paper) and _is_in_one_journal(notice, paper)
        return label.fate if is_its_notice else ""
    if notice.doi in paper.updated_dois:  # each points at the other
        return linked_fate if _likeness_to_notice(notice) > _likeness_to_notice(paper) else ""
    if label.fate and not label.is_noun:
        # Some notices are headed "Retracted:". But a withdrawn duplicate points at the article that stands.
        return linked_fate if label.fate == "retracted" and _repeats_title_of(notice, paper) else ""
    return linked_fate


def _date(work: Work) -> str:
    return work.created or work.online or work.issued


def _is_later(a: Work, b: Work) -> bool:
    """Returns whether the first record is the later one, at the precision that both dates have."""
    length = min(len(_date(a)), len(_date(b)))
    return _date(a)[:length] > _date(b)[:length]


def _repeats_title_of(notice: Work, paper: Work) -> bool:
    """Returns whether the notice has the paper's title, labels apart, and did not come before it."""
    notice_title = comparable(read_label(notice.full_title).title)
    paper_title = comparable(read_label(paper.full_title).title)
    is_same_title = bool(notice_title) and fuzz.ratio(notice_title, paper_title) >= _SAME_TITLE
    return is_same_title and not _is_later(paper, notice)


def _is_in_one_journal(a: Work, b: Work) -> bool:
    if set(a.issns) & set(b.issns):
        return True
    key = journal_key(a.journal)
    return bool(key) and key == journal_key(b.journal)


def _likeness_to_notice(work: Work) -> tuple[bool, str, bool, int]:
    """Returns a key that is the greater for the notice, of two records that point at each other."""
    label = read_label(work.full_title)
    return (
        label.is_noun,  # it is headed "Retraction"
        _date(work),  # it came later
        not label.fate,  # it is not headed "Retracted"
        -(work.citations or 0),  # it is cited less
    )
