"""Puts the evidence for a match into an editor's words, such as "same title; both authors match; 8 months later"."""

from datetime import date

from elsewhere.matching.features import Candidate
from elsewhere.matching.teams import SAME_ID
from elsewhere.matching.timing import published_on
from elsewhere.matching.titles import NEARLY_SAME_TITLE
from elsewhere.records import Manuscript
from elsewhere.text.periods import first_day, is_day, is_year
from elsewhere.text.plain import counted

KIND_NAMES = {
    "notice": "a correction or other notice",
    "reply": "a comment or reply",
    "review_report": "a review report",
    "book_review": "a book review",
    "abstract": "a meeting abstract",
    "supplement": "supplementary material",
    "news": "a news item or digest",
    "summary": "a summary",
    "video": "a video or podcast",
    "deleted": "a deleted record",
    "not_a_paper": "a data set, figure or other record that is not a paper",
}

# These thresholds only choose the words. No status depends on them.
_REWORDED_TITLE = 1.2  # the sum of both titles' shares of words in common
_RELATED_TITLE = 0.5
_NEARLY_SAME_ABSTRACT = 0.8  # share of four-word runs
_SAME_ABSTRACT = 0.999  # cosine
_RELATED_ABSTRACT = 0.3  # cosine
_REWRITTEN_ABSTRACT = 0.45  # mean likeness of the sentences
_TOLD_IN_DAYS = 60  # a longer time is told in months
_TOLD_IN_MONTHS = 36  # a longer time is told in years


def evidence(manuscript: Manuscript, candidate: Candidate) -> str:
    """Describes how the candidate's title, abstract, authors and date compare with the manuscript's."""
    parts = [
        _describe_title(candidate),
        _describe_abstract(candidate),
        _describe_authors(manuscript, candidate),
        _describe_date(manuscript, candidate),
    ]
    return "; ".join(filter(None, parts))


def _describe_title(candidate: Candidate) -> str:
    features = candidate.features
    if features["title_ratio"] == 1:
        return "same title"
    if features["title_ratio"] >= NEARLY_SAME_TITLE:
        return "title nearly the same"
    shared = features["words_kept"] + features["words_inherited"]
    if shared >= _REWORDED_TITLE:
        return "title reworded"
    if shared >= _RELATED_TITLE:
        return "titles share some words"
    return "title different"


def _describe_abstract(candidate: Candidate) -> str:
    features = candidate.features
    if "abstract_cosine" not in features:
        return ""
    if features["abstract_runs"] >= _NEARLY_SAME_ABSTRACT:
        return "same abstract" if features["abstract_cosine"] > _SAME_ABSTRACT else "abstract nearly the same"
    if features["abstract_cosine"] < _RELATED_ABSTRACT:
        return "abstract different"
    is_rewritten = features.get("abstract_sentences", 0) >= _REWRITTEN_ABSTRACT
    likeness = "abstract rewritten" if is_rewritten else "abstracts on a related topic"
    shared_numbers = features.get("abstract_numbers_shared", 0)
    if shared_numbers > 2:
        return f"{likeness}, with several figures in common"
    if shared_numbers == 2:
        return f"{likeness}, with two figures in common"
    return likeness


def _describe_authors(manuscript: Manuscript, candidate: Candidate) -> str:
    authors = candidate.authors
    if not authors.ours.names:
        return "no authors are given"
    if not authors.comparable:
        return "a group stands as author" if authors.theirs.names else "the record names no authors"
    if not authors.pairs:
        return "no author matches"

    matched = len(authors.pairs)
    description = _count_matches(matched, len(authors.ours.names))
    by_id = sum(pair.agreement == SAME_ID for pair in authors.pairs)
    if by_id:
        description += f" ({by_id} by ORCID iD)"
    added = len(authors.theirs.names) - matched
    if added and manuscript.all_authors:
        description += f", {added:,} added"
    return description


def _count_matches(matched: int, team_size: int) -> str:
    if matched < team_size:
        verb = "matches" if matched == 1 else "match"
        return f"{matched:,} of {team_size:,} authors {verb}"
    if team_size == 1:
        return "the author matches"
    if team_size == 2:
        return "both authors match"
    return f"all {team_size:,} authors match"


def _describe_date(manuscript: Manuscript, candidate: Candidate) -> str:
    period = published_on(candidate.work)
    if not period:
        return ""
    start = manuscript.decided or manuscript.submitted
    if not start or is_year(period) or not manuscript.is_submission:
        return f"appeared in {period[:4]}"

    event = "the decision" if manuscript.decided else "submission"
    distance, unit = _distance(start, period)
    if distance > 0:
        return f"{counted(distance, unit)} later"
    if distance < 0:
        return f"{counted(-distance, unit)} before {event}"
    return f"at the time of {event}"


def _distance(start: date, period: str) -> tuple[int, str]:
    """Returns the time from `start` to the period, and the unit that suits it. It is negative for an earlier period."""
    day = first_day(period)
    days = (day - start).days
    if is_day(period) and abs(days) < _TOLD_IN_DAYS:
        return days, "day"
    months = (day.year - start.year) * 12 + day.month - start.month
    if abs(months) < _TOLD_IN_MONTHS:
        return months, "month"
    return int(months / 12), "year"
