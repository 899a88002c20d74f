"""Which of a person's verdicts on a manuscript still hold."""

from collections.abc import Sequence

from elsewhere.records import Review


def verdicts_in_force(reviews: Sequence[Review]) -> list[Review]:
    """The verdicts that have not been undone, oldest first."""
    stack: list[Review] = []
    for review in reviews:
        stack = stack[:-1] if review.verdict == "undo" else [*stack, review]
    return stack


def verdicts(reviews: Sequence[Review]) -> tuple[Review | None, set[str]]:
    """The acceptance that holds, and the refused DOIs."""
    latest = {review.doi: review for review in verdicts_in_force(reviews)}
    accepted = [
        review for review in verdicts_in_force(reviews) if review.verdict == "accept" and latest[review.doi] is review
    ]
    return accepted[-1] if accepted else None, {doi for doi, review in latest.items() if review.verdict == "refuse"}
