"""Works out what the verdicts on a drawn manuscript say of it. So an undo, given anywhere, reopens its case."""

from collections.abc import Sequence
from typing import NamedTuple

from elsewhere.matching.decision import verdicts
from elsewhere.matching.kinds import is_preprint
from elsewhere.records import CANNOT_TELL, FOUND_NOTHING, FOUND_UNLISTED, WITHOUT_CANDIDATE, Review
from elsewhere.spot_check.entries import MATCHED, Check, Entry, verdicts_since


class Answer(NamedTuple):
    """What is known of a drawn manuscript. None stands for "not known"."""

    is_published: bool | None = None
    is_wrong: bool | None = None  # whether its match was false, or else whether its paper was missed
    is_open: bool = False  # whether it still waits for a person


def answer_to(entry: Entry, reviews: Sequence[Review]) -> Answer:
    acceptance, refused = verdicts(reviews)
    is_match = entry.stratum == MATCHED
    if acceptance and not (acceptance.work and is_preprint(acceptance.work)):
        return Answer(is_published=True, is_wrong=not is_match or acceptance.doi != entry.doi)
    given = verdicts_since(entry, reviews)
    conclusion = next((verdict for verdict in reversed(given) if verdict in WITHOUT_CANDIDATE), "")
    if conclusion == FOUND_UNLISTED:
        return Answer(is_published=True, is_wrong=True)
    if conclusion == FOUND_NOTHING:
        return Answer(is_published=False, is_wrong=is_match)
    # The manuscript of a false match may still be published under another DOI.
    is_false_match = is_match and entry.doi in refused
    return Answer(is_wrong=True if is_false_match else None, is_open=given[-1:] != [CANNOT_TELL])


def answers_in(check: Check) -> dict[str, Answer]:
    """Returns the answer for each drawn manuscript, by its key."""
    return {entry.manuscript_key: answer_to(entry, check.reviews_of(entry.manuscript_key)) for entry in check.drawn()}
