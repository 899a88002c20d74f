"""The evidence for a match, as an editor would put it."""

from elsewhere.matching.features import Candidate
from elsewhere.matching.teams import SAME_ID
from elsewhere.matching.timing import published_on
from elsewhere.records import Manuscript
from elsewhere.text.periods import first_day, is_day
from elsewhere.text.plain import counted

KIND_NAMES = {
    "notice": "a correction or other notice",
    "reply": "a comment or reply",
    "review_report": "a review report",
    "book_review": "a book review",
    "abstract": "a meeting abstract",
    "supplement": "supplementary material",
    "not_a_paper": "a data set, figure or other record that is not a paper",
}


def _title(candidate: Candidate) -> str:
    features = candidate.features
    if features["title_ratio"] == 1:
        return "same title"
    if features["title_ratio"] >= 0.9:
        return "title nearly the same"
    shared = features["words_kept"] + features["words_inherited"]
    return "title reworded" if shared >= 1.2 else "titles share some words" if shared >= 0.5 else "title different"


def _abstract(candidate: Candidate) -> str:
    features = candidate.features
    if "abstract_cosine" not in features:
        return ""
    if features["abstract_runs"] >= 0.8:
        return "same abstract" if features["abstract_cosine"] > 0.999 else "abstract nearly the same"
    if features["abstract_cosine"] < 0.3:
        return "abstract different"
    is_rewritten = features.get("abstract_sentences", 0) >= 0.45
    numbers = int(features.get("abstract_numbers_shared", 0))
    said = "abstract rewritten" if is_rewritten else "abstracts on a related topic"
    return f"{said}, with {'several' if numbers > 2 else 'two'} figures in common" if numbers > 1 else said


def _authors(manuscript: Manuscript, candidate: Candidate) -> str:
    shared = candidate.authors
    ours, matched = len(shared.ours.names), len(shared.pairs)
    if not ours:
        return "no authors are given"
    if not shared.comparable:
        return "a group stands as author" if shared.theirs.names else "the record names no authors"
    if not matched:
        return "no author matches"
    if matched < ours:
        said = f"{matched:,} of {ours:,} authors {'matches' if matched == 1 else 'match'}"
    else:
        said = {1: "the author matches", 2: "both authors match"}.get(ours, f"all {ours:,} authors match")
    by_id = sum(strength == SAME_ID for _, _, strength in shared.pairs)
    added = len(shared.theirs.names) - matched if manuscript.all_authors else 0
    return said + (f" ({by_id} by ORCID iD)" if by_id else "") + (f", {added:,} added" if added else "")


def _timing(manuscript: Manuscript, candidate: Candidate) -> str:
    period, start = published_on(candidate.work), manuscript.decided or manuscript.submitted
    if not period or not start or len(period) == 4 or not manuscript.is_submission:
        return f"appeared in {period[:4]}" if period else ""
    day, event = first_day(period), "the decision" if manuscript.decided else "submission"
    months = (day.year - start.year) * 12 + day.month - start.month
    if is_day(period) and abs((day - start).days) < 60:
        distance, span = (day - start).days, counted(abs((day - start).days), "day")
    else:
        distance = months
        span = counted(abs(months), "month") if abs(months) < 36 else counted(abs(months) // 12, "year")
    return f"{span} later" if distance > 0 else f"{span} before {event}" if distance else f"at the time of {event}"


def evidence(manuscript: Manuscript, candidate: Candidate) -> str:
    parts = [_title(candidate), _abstract(candidate), _authors(manuscript, candidate), _timing(manuscript, candidate)]
    return "; ".join(filter(None, parts))
