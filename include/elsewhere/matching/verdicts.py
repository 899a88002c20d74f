"""Works out which of people's verdicts on a manuscript still hold."""

from collections.abc import Sequence

from elsewhere.records import Review


def verdicts_in_force(reviews: Sequence[Review]) -> list[Review]:
    """Returns the verdicts that have not been undone, oldest first. Each undo takes back the latest that is left."""
    in_force: list[Review] = []
    for review in reviews:
        if review.verdict != "undo":
            in_force.append(review)
        elif in_force:
            in_force.pop()
    return in_force


def verdicts(reviews: Sequence[Review]) -> tuple[Review | None, set[str]]:
    """Returns the latest acceptance that holds, and the refused DOIs. Only the last verdict on each DOI counts."""
    in_force = verdicts_in_force(reviews)
    last_on = {review.doi: review for review in in_force}
    acceptances = [review for review in in_force if review.verdict == "accept" and last_on[review.doi] is review]
    acceptance = acceptances[-1] if acceptances else None
    refused = {doi for doi, review in last_on.items() if review.verdict == "refuse"}
    return acceptance, refused
