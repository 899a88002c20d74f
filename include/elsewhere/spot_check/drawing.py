"""Says what a further sample could show, and draws it. A draw is a fact, and cannot be taken back."""

from dataclasses import dataclass, replace

import pyarrow as pa
import pyarrow.compute as pc

from elsewhere.errors import InputError
from elsewhere.register.manuscripts import read_manuscripts
from elsewhere.register.visible_journals import VisibleJournals
from elsewhere.settings import Settings
from elsewhere.spot_check.answers import Answer, answers_in
from elsewhere.spot_check.entries import DOUBTFUL, MATCHED, OF_AN_OUTCOME, Check, Entry, read_check, table_of
from elsewhere.spot_check.sampling import Draw, entries_after
from elsewhere.spot_check.tally import Tally, tallies_of
from elsewhere.store import facts
from elsewhere.store.erasures import holding_off_erasures
from elsewhere.store.home import Home, stamp
from elsewhere.store.schemas.analytics import UNKNOWN
from elsewhere.store.schemas.spot_checks import SPOT_CHECK_ENTRIES
from elsewhere.store.table import among, with_columns
from elsewhere.tracking.current import current_outcomes
from elsewhere.tracking.dossiers import read_reviews

USUAL_SIZE = 60
LARGEST_SIZE = 300  # a draw must be answered before the next, so a slip of the finger must not cost days


@dataclass(frozen=True)
class Forecast:
    """What a draw would ask of a person, and what the check would show if they then found no error."""

    cases: list[str]  # the stratum of each
    tallies: dict[str, Tally]
    replaced: int  # earlier cases that would no longer count


def current_check(settings: Settings, journal: str = "", visible: VisibleJournals = VisibleJournals()) -> Check:
    """Reads the check of one journal, or of all that are visible."""
    outcomes = visible.filter(current_outcomes(settings, OF_AN_OUTCOME))
    if journal:
        names = pc.fill_null(outcomes["journal"], UNKNOWN)
        outcomes = outcomes.filter(pc.equal(names, journal))
        if not len(outcomes):
            known = "; ".join(sorted(pc.unique(names).to_pylist())[:30]) or "none yet"
            raise InputError(f"No tracked manuscript has that journal. Journals: {known}.")
    return read_check(Home.of(settings), outcomes)


def _plan(settings: Settings, check: Check, size: int) -> tuple[Check, list[Entry]]:
    """Returns the check as a draw would leave it, and the entries that the draw would choose."""
    if not 0 < size <= LARGEST_SIZE:
        raise InputError(f"A draw has from 1 to {LARGEST_SIZE} cases. Later draws add to it.")
    home = Home.of(settings)
    register = read_manuscripts(home, ["manuscript_key", "query"])
    queries = dict(zip(register["manuscript_key"].to_pylist(), register["query"].to_pylist(), strict=True))
    # The outcomes may still hold manuscripts that have just been withdrawn.
    registered = among(check.outcomes, "manuscript_key", register["manuscript_key"])
    check = replace(check, outcomes=registered, reviews=check.reviews or read_reviews(home))
    # The seed is the day, so that a copy of the home, or one that is restored, draws the same cases.
    draw = Draw(size, settings.today, stamp(), seed=settings.today.isoformat())
    entries = entries_after(check, queries, draw)
    chosen = [entry for entry in entries if entry.draw == draw.stamp]
    if not chosen:
        raise InputError(
            "There is nothing to draw: every manuscript is already checked, or has yet to be searched. "
            "Try again after the next run."
        )
    return replace(check, entries=table_of(entries)), chosen


def forecast(settings: Settings, check: Check, size: int) -> Forecast:
    """Says what a draw of this size could show, without storing it. It supposes every other doubtful match right."""
    after, chosen = _plan(settings, check, size)
    answers = answers_in(after)
    doubtful = [entry.manuscript_key for entry in chosen if entry.stratum == DOUBTFUL]
    right_after_all = set(doubtful[::2])
    for entry in chosen:
        is_missed = entry.manuscript_key in right_after_all
        answers[entry.manuscript_key] = Answer(is_published=is_missed or entry.stratum == MATCHED, is_wrong=is_missed)
    kept = len(answers) - len(chosen)
    return Forecast([entry.stratum for entry in chosen], tallies_of(after.entries, answers), len(check.drawn()) - kept)


def draw_sample(settings: Settings, size: int, journal: str = "", visible: VisibleJournals = VisibleJournals()) -> int:
    """Draws and stores a sample, and returns its size. While earlier cases are open it draws none, and returns 0."""
    home = Home.of(settings)
    # The lock also makes a second draw wait, which then finds this one's cases open.
    with holding_off_erasures(home, stamp()):
        check = current_check(settings, journal, visible)
        if any(answer.is_open for answer in answers_in(check).values()):
            return 0
        after, chosen = _plan(settings, check, size)
        facts.append(
            home, SPOT_CHECK_ENTRIES, with_columns(after.entries, stamp=pa.repeat(stamp(), len(after.entries)))
        )
        facts.compact(home, SPOT_CHECK_ENTRIES)
    return len(chosen)
