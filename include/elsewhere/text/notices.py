"""Tells a retracted or withdrawn paper from the notice that announces it.

What happened to a paper, `retracted`, `withdrawn` or `reinstated`, is its fate. Publishers' links between a paper and
its notice point either way or both, and some retitle the paper itself as a notice. So labels, links and dates are
weighed together, and no one sign decides.
"""

from dataclasses import replace
from typing import NamedTuple

from rapidfuzz import fuzz

from elsewhere.records import Work
from elsewhere.text.journals import journal_key
from elsewhere.text.labels import Label, read_label
from elsewhere.text.titles import comparable

REINSTATED = "reinstated"
# By Crossref's update type.
FATES = {"retraction": "retracted", "withdrawal": "withdrawn", "removal": "withdrawn", "reinstatement": REINSTATED}
_SAME_TITLE = 95  # edit ratio, out of 100


class Update(NamedTuple):
    """Says what befell a paper, and when. `Work.updates` holds it as the text `fate doi` or `fate:day doi`.

    An update with the work's own DOI is part of its history, and any other is one that it announces as a notice.
    """

    fate: str
    doi: str  # of the paper
    day: str = ""  # a period, or "" if it is not known

    def __str__(self) -> str:
        return f"{self.fate}:{self.day} {self.doi}" if self.day else f"{self.fate} {self.doi}"

    @classmethod
    def parse(cls, text: str) -> "Update":
        dated_fate, _, doi = text.partition(" ")
        fate, _, day = dated_fate.partition(":")
        return cls(fate, doi, day)


def announced_updates(work: Work) -> dict[str, Update]:
    """Returns, by DOI, the latest of what the work says has befallen each other record."""
    updates = sorted(map(Update.parse, work.updates), key=lambda update: update.day)
    return {update.doi: update for update in updates if update.doi != work.doi}


def _history(work: Work) -> list[Update]:
    return [update for update in map(Update.parse, work.updates) if update.doi == work.doi]


def _fates_in_force(history: list[Update]) -> set[str]:
    """Returns the retractions and withdrawals that no reinstatement has ended. To outlast one takes a later date."""
    blows = [update for update in history if update.fate != REINSTATED]
    reinstated_on = [update.day for update in history if update.fate == REINSTATED]
    if not reinstated_on:
        return {update.fate for update in blows}
    return {update.fate for update in blows if _is_later_period(update.day, max(reinstated_on))}


def is_reinstated(work: Work) -> bool:
    """Returns whether the last thing that is known to have befallen the work is its reinstatement."""
    history = _history(work)
    return bool(history) and not _fates_in_force(history)


def with_own_updates(work: Work, updates: list[Update]) -> Work:
    """Returns the work with these updates added to its history, and with the fate that follows from all of it."""
    if not updates:
        return work
    work = replace(work, updates=tuple(dict.fromkeys([*work.updates, *map(str, updates)])))
    fates = _fates_in_force(_history(work))
    if not fates:
        return replace(work, retracted=False, withdrawn=False, has_update=False)
    return replace(with_fate(work, "retracted" if "retracted" in fates else "withdrawn"), has_update=True)


def with_fate_of(earlier: Work, later: Work) -> Work:
    """Returns a paper's earlier form with the fate of its later record, which a notice has overwritten."""
    history = _history(later)
    if is_reinstated(later):
        return with_own_updates(earlier, history)
    fate = "retracted" if later.retracted else _label_of(later).fate or "withdrawn"
    return with_own_updates(earlier, history or [Update(fate, earlier.doi)])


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
    is_headed_as_notice = work.is_notice and label.is_noun
    if is_reinstated(work) and not is_headed_as_notice:  # its title may still bear the label
        title = read_label(work.title).title or work.title
        return replace(work, title=title, is_notice=False)
    if label.fate == REINSTATED:  # only a deposit or a notice ends a retraction
        return work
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
        may_be_notice = announced_updates(notice) or read_label(notice.full_title).is_noun
        if not may_be_notice:
            continue
        for paper_at, paper in enumerate(judged):
            if paper_at != notice_at and (fate := _announced_fate(notice, paper)):
                announcements.append((notice_at, paper_at, Update(fate, paper.doi, _announced_day(notice, paper))))

    for _, paper_at, update in announcements:
        paper = with_own_updates(judged[paper_at], [update])
        judged[paper_at] = replace(paper, is_notice=False)
    for _, paper_at, _ in announcements:
        if is_reinstated(judged[paper_at]):
            judged[paper_at] = judged_alone(judged[paper_at])
    # Last, so that a record which is both counts as a notice.
    for notice_at, _, _ in announcements:
        judged[notice_at] = replace(judged[notice_at], is_notice=True, retracted=False, withdrawn=False)
    return judged


def _announced_day(notice: Work, paper: Work) -> str:
    """Returns the date that a notice gives for the paper's fate, or else the notice's own."""
    update = announced_updates(notice).get(paper.doi)
    if update and update.day:
        return update.day
    return notice.online or notice.issued or notice.created


def _announced_fate(notice: Work, paper: Work) -> str:
    """Returns the fate that the first record announces for the second, or "" if it is not that one's notice."""
    label = read_label(notice.full_title)
    paper_label = read_label(paper.full_title)
    if paper_label.is_noun and paper_label.fate == REINSTATED and _repeats_title_of(notice, paper):
        return ""  # two notices of one paper
    # Of two records that are both headed like notices, the earlier is the retitled paper.
    if paper.is_notice and paper_label.is_noun and not (label.is_noun and _is_later(notice, paper)):
        return ""

    announced = announced_updates(notice)
    if paper.doi not in announced:
        is_unlinked_notice = label.is_noun and not announced
        is_its_notice = is_unlinked_notice and _repeats_title_of(notice, paper) and _is_in_one_journal(notice, paper)
        return label.fate if is_its_notice else ""
    linked_fate = announced[paper.doi].fate
    if notice.doi in announced_updates(paper):  # each points at the other
        return linked_fate if _likeness_to_notice(notice) > _likeness_to_notice(paper) else ""
    if label.fate and not label.is_noun and linked_fate != REINSTATED:
        # Some notices are headed "Retracted:". But a withdrawn duplicate points at the article that stands.
        return linked_fate if label.fate == "retracted" and _repeats_title_of(notice, paper) else ""
    return linked_fate


def _date(work: Work) -> str:
    return work.created or work.online or work.issued


def _is_later(a: Work, b: Work) -> bool:
    return _is_later_period(_date(a), _date(b))


def _is_later_period(a: str, b: str) -> bool:
    """Returns whether the first period is the later one, at the precision that both have. An empty one never is."""
    length = min(len(a), len(b))
    return a[:length] > b[:length]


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
