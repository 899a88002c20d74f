"""From scored candidates to a status. Wherever there is doubt, a person decides."""

from collections.abc import Sequence
from dataclasses import replace

from elsewhere.matching.features import Candidate, are_versions, matrix
from elsewhere.matching.model import Model
from elsewhere.matching.reasons import KIND_NAMES, evidence
from elsewhere.matching.references import best_fitting, misfit
from elsewhere.matching.timing import ACCUSING, appeared_about, flags
from elsewhere.matching.titles import ratio
from elsewhere.records import Manuscript, Match, Review, Work

ACCUSE_AT = 0.98  # a match that would raise an accusing flag must be this sure
_SAME_TEAM = 0.6  # share of the manuscript's authors above which a team is substantially the same
_ACCEPTED = "accepted by a person"
_TELLING_TITLE = 12  # summed rarity, about two uncommon words, below which a title alone proves nothing


def score(candidates: list[Candidate], model: Model) -> None:
    """Many manuscripts' candidates at once, since the model is vectorised."""
    for candidate, probability in zip(candidates, model.probabilities(matrix(candidates)), strict=True):
        candidate.probability = round(float(probability), 5)


def standing(reviews: Sequence[Review]) -> list[Review]:
    """The verdicts that have not been undone, oldest first."""
    stack: list[Review] = []
    for review in reviews:
        stack = stack[:-1] if review.verdict == "undo" else [*stack, review]
    return stack


def verdicts(reviews: Sequence[Review]) -> tuple[Review | None, set[str]]:
    """The acceptance that holds, and the refused DOIs."""
    latest = {review.doi: review for review in standing(reviews)}
    accepted = [review for review in standing(reviews) if review.verdict == "accept" and latest[review.doi] is review]
    return accepted[-1] if accepted else None, {doi for doi, review in latest.items() if review.verdict == "refuse"}


def is_ruled_out(candidate: Candidate) -> bool:
    """Not a paper, or wholly by other people."""
    shared = candidate.authors
    by_others = shared.comparable and not shared.pairs
    return not candidate.is_paper or (by_others and min(len(shared.ours.names), len(shared.theirs.names)) > 1)


def is_beyond_doubt(candidate: Candidate) -> bool:
    """Sure enough to accuse. An early date lowers the model's probability, so plain sameness counts too."""
    return candidate.probability >= ACCUSE_AT or (
        candidate.features["title_ratio"] >= 0.95 and candidate.authors.share > _SAME_TEAM
    )


def is_exact_article(candidate: Candidate) -> bool:
    """A journal article with the very title, by substantially the same team where teams can be compared."""
    is_journal_article = candidate.kind == "article" and candidate.work.type == "journal-article"
    is_same_team = not candidate.authors.comparable or candidate.authors.share > _SAME_TEAM
    return is_journal_article and candidate.features["title_ratio"] == 1 and is_same_team


def is_exact(match: Match, candidates: list[Candidate]) -> bool:
    """Whether a published match needs no further watching, because nothing better can appear."""
    if match.status != "published" or not match.work:
        return False
    # `match.review` is only the latest verdict, which may be about another candidate.
    if match.reason.startswith(_ACCEPTED):
        return True
    return any(candidate.work.doi == match.work.doi and is_exact_article(candidate) for candidate in candidates)


def _doubt(manuscript: Manuscript, best: Candidate, others: list[Candidate], model: Model) -> str:
    if best.conflict:
        return best.conflict
    if best.probability < (model.accept_at if best.authors.comparable else model.accept_title_at):
        return "not sure enough"
    if best.authors.comparable and not best.authors.pairs:
        return "it may be by other people"
    if not best.authors.comparable and best.features["words_shared_weight"] < _TELLING_TITLE:
        return "the title is too general to go by alone"
    for other in others:
        if other is not best and other.probability >= model.accept_at and not other.conflict:
            teams = [{name.family for name in c.authors.theirs.names} for c in (best, other)]
            if not best.authors.comparable and all(teams) and teams[0].isdisjoint(teams[1]):
                return "other people published under this title too"
    if manuscript.decision == "reference":
        return misfit(manuscript, best)
    accuses = best.kind == "article" and any(flag in ACCUSING for flag in flags(manuscript, best.work))
    return "its date would flag the authors" if accuses and not is_beyond_doubt(best) else ""


def is_sure(manuscript: Manuscript, candidate: Candidate, model: Model) -> bool:
    """For a pair that is judged on its own."""
    return not is_ruled_out(candidate) and not _doubt(manuscript, candidate, [], model)


def _preferred_version(best: Candidate, accepted: list[Candidate]) -> Candidate:
    """The journal article before a conference paper or chapter, and then the likeliest, and then the first out."""
    versions = [c for c in accepted if c is best or are_versions(best, c) or c.probability >= ACCUSE_AT]
    return min(
        versions,
        key=lambda c: (c.work.type != "journal-article", -round(c.probability, 2), -c.features["title_ratio"],
                       -c.probability, str(appeared_about(c.work)), c.work.doi),
    )  # fmt: skip


def _published(manuscript: Manuscript, work: Work, probability: float | None, reason: str) -> Match:
    return Match("published", reason, work, probability, flags=flags(manuscript, work))


def _by_link(
    manuscript: Manuscript, preprint: Candidate, candidates: list[Candidate], refused: set[str]
) -> Match | None:
    """The article that a publisher has declared to be this preprint's, however it was retitled."""
    said = f"its preprint ({evidence(manuscript, preprint)}) links to this article"
    linked = [c for c in candidates if c.work.doi in preprint.work.preprint_of or preprint.work.doi in c.work.preprints]
    articles = [c.work for c in linked if c.kind == "article" and c.work.doi not in refused]
    if articles:
        work = min(articles, key=lambda work: work.type != "journal-article")
        match = _published(manuscript, work, preprint.probability, said)
        if not is_beyond_doubt(preprint) and set(match.flags) & set(ACCUSING):
            return Match("review", f"{said}; its date would flag the authors", work, preprint.probability)
        return match
    for doi in preprint.work.preprint_of:
        if doi not in refused and all(c.work.doi != doi for c in linked):
            return Match("review", f"{said}, whose record was not found", Work(doi), preprint.probability)
    return None


def _nothing(candidates: list[Candidate], refused: set[str]) -> Match:
    if refused:
        return Match("not_found", "a person refused what was found, and nothing else fits")
    for candidate in candidates:
        if candidate.features["words_kept"] > 0.9 and is_ruled_out(candidate):
            what = KIND_NAMES.get(candidate.kind, "a paper by other people")
            return Match("not_found", f"only {what} has this title")
    return Match("not_found", "nothing found has a close enough title and team")


def decide(manuscript: Manuscript, candidates: list[Candidate], model: Model, reviews: Sequence[Review] = ()) -> Match:
    acceptance, refused = verdicts(reviews)
    candidates = sorted(candidates, key=lambda c: (-c.probability, -c.features["title_ratio"], c.work.doi))
    likely = [
        c for c in candidates if c.probability >= model.review_at and not is_ruled_out(c) and c.work.doi not in refused
    ]
    if manuscript.decision == "reference":
        likely = best_fitting(manuscript, likely)
    articles, preprints = ([c for c in likely if c.kind == kind] for kind in ("article", "preprint"))
    # Whether a preprint is the manuscript's is worth a person's time only if it is likelier than not.
    preprints = [c for c in preprints if c.probability >= 0.5]
    sure_articles = [c for c in articles if not _doubt(manuscript, c, articles, model)]
    sure_preprints = [c for c in preprints if not _doubt(manuscript, c, preprints, model)]
    chosen = next((c for c in candidates if acceptance and c.work.doi == acceptance.doi), None)
    if chosen and chosen.kind == "preprint":
        sure_preprints = [chosen]
    preprint = sure_preprints[0] if sure_preprints else None
    links = (_by_link(manuscript, c, candidates, refused) for c in sure_preprints)
    link = next(filter(None, links), None)

    if acceptance and chosen and chosen is not preprint:
        said = f"{_ACCEPTED}; {evidence(manuscript, chosen)}"
        match = _published(manuscript, chosen.work, chosen.probability, said)
    elif (
        link
        and link.status == "published"
        and all(c.work is not link.work for c in sure_articles)
        and not (sure_articles and link.work and link.work.type != "journal-article")
    ):
        match = link
    elif sure_articles and (sure_articles[0] is articles[0] or _outranks(sure_articles[0], articles[0])):
        best = _preferred_version(sure_articles[0], sure_articles)
        match = _published(manuscript, best.work, best.probability, evidence(manuscript, best))
    elif link:
        match = link
    elif articles or (preprints and not preprint):
        doubtful = articles or preprints
        best = doubtful[0]
        said = f"{evidence(manuscript, best)}; {_doubt(manuscript, best, doubtful, model)}"
        match = Match("review", said if articles else f"a preprint; {said}", best.work, best.probability)
    elif preprint:
        match = Match("preprint_only", f"only a preprint; {evidence(manuscript, preprint)}", None, preprint.probability)
    else:
        match = _nothing(candidates, refused)
    if preprint:
        match = replace(match, preprint=preprint.work)
    elif match.status == "published" and match.work and match.work.preprints:
        match = replace(match, preprint=Work(match.work.preprints[0]))
    held = standing(reviews)
    return replace(match, review=held[-1]) if held else match


def _outranks(sure: Candidate, doubtful: Candidate) -> bool:
    """Whether a sure match stands although a doubtful one scored higher."""
    return bool(doubtful.conflict) or ratio(sure.title, doubtful.title) > 0.9
